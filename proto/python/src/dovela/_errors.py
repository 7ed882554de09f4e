"""Exceptions, and the diagnostics that they carry."""

import warnings
from collections.abc import Iterable, Sequence
from typing import cast

import grpc
from google.protobuf.descriptor import EnumDescriptor
from google.rpc import error_details_pb2, status_pb2

from dovela.results import Diagnostic, Results
from dovela.v1 import diagnostic_pb2, structure_pb2

_ERRORS_SHOWN = 10


class Error(Exception):
    """The base of Dovela's exceptions. `diagnostics` holds the errors and the warnings that came."""

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics: tuple[Diagnostic, ...] = tuple(diagnostics)


class InputError(Error):
    """The model, or the inputs of a calculation, or an argument, were refused."""


class NotFound(InputError):
    """There is no such job or calculation, or a filter names what the results do not have."""


class AnalysisError(Error):
    """The work could not be completed, as on a mechanism. `results` holds what was finished before."""

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = (), results: Results | None = None) -> None:
        super().__init__(message, diagnostics)
        self.results = results


class Cancelled(Error):
    """The run or the job was cancelled, so it has no results."""


class ServerError(Error):
    """The server could not be started, or cannot do this as it stands, or there is a fault in it or in a plugin."""


class Unavailable(ServerError):
    """The server could not be reached, or went away, or is stopping."""


class AccessDenied(ServerError):
    """The server needs a token, or does not know this one, or keeps this call for its operators."""


class ResourceExhausted(ServerError):
    """The server's queue or disk is full, or the work is over its limit on memory or on results."""


class DeadlineExceeded(ServerError):
    """The work ran past the server's limit on time."""


_SERVER_ERRORS: dict[grpc.StatusCode, type[ServerError]] = {
    grpc.StatusCode.UNAVAILABLE: Unavailable,
    grpc.StatusCode.UNAUTHENTICATED: AccessDenied,
    grpc.StatusCode.PERMISSION_DENIED: AccessDenied,
    grpc.StatusCode.RESOURCE_EXHAUSTED: ResourceExhausted,
    grpc.StatusCode.DEADLINE_EXCEEDED: DeadlineExceeded,
}


class ModelWarning(UserWarning):
    """A warning of the server's, issued so that a script which never reads `diagnostics` still shows it."""


def warn(diagnostics: Iterable[Diagnostic]) -> None:
    for found in diagnostics:
        warnings.warn(str(found), ModelWarning, stacklevel=3)


def word(enum: EnumDescriptor, number: int) -> str:
    """A value as the model file spells it; `unknown` if it is newer than this client."""
    value = enum.values_by_number.get(number)
    prefix = enum.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return "unknown" if value is None else str(value.name.removeprefix(prefix).lower())


def diagnostic(message: diagnostic_pb2.Diagnostic, has_lines: bool = True) -> Diagnostic:
    return Diagnostic(
        severity="warning" if message.severity == diagnostic_pb2.SEVERITY_WARNING else "error",
        reason=word(diagnostic_pb2.Reason.DESCRIPTOR, message.reason),
        message=message.message,
        help=message.help,
        path=message.path,
        collection=message.collection,
        object=message.object,
        field=message.field,
        line=message.line if has_lines and message.line else None,
        motions={
            motion.node: tuple(word(structure_pb2.Freedom.DESCRIPTOR, freedom) for freedom in motion.freedoms)
            for motion in message.motions
        },
    )


def from_status(status: grpc.RpcError, diagnostics: Sequence[Diagnostic] = (), *, is_work: bool = False) -> Error:
    """FAILED_PRECONDITION speaks of the model if the call `is_work`, and otherwise of the server."""
    errors = [str(found) for found in diagnostics if found.severity == "error"]
    if len(errors) > _ERRORS_SHOWN:
        errors[_ERRORS_SHOWN:] = [f"and {len(errors) - _ERRORS_SHOWN} more"]
    message = "\n".join(errors) or status.details() or status.code().name
    if not errors:
        diagnostics = [*diagnostics, *_details(status)]
    match status.code():
        case grpc.StatusCode.INVALID_ARGUMENT | grpc.StatusCode.ALREADY_EXISTS | grpc.StatusCode.OUT_OF_RANGE:
            return InputError(message, diagnostics)
        case grpc.StatusCode.NOT_FOUND:
            return NotFound(message, diagnostics)
        case grpc.StatusCode.FAILED_PRECONDITION if is_work:
            return AnalysisError(message, diagnostics)
        case code:
            return _SERVER_ERRORS.get(code, ServerError)(f"{code.name}: {message}", diagnostics)


def _details(status: grpc.RpcError) -> list[Diagnostic]:
    """A calculation's errors come only in its status, which gives the reason of the first alone."""
    trailers = dict(cast(Iterable[tuple[str, bytes]], status.trailing_metadata() or ()))
    first, request = error_details_pb2.ErrorInfo(), error_details_pb2.BadRequest()
    for detail in status_pb2.Status.FromString(trailers.get("grpc-status-details-bin", b"")).details:
        _ = detail.Unpack(first) or detail.Unpack(request)
    return [
        Diagnostic(
            severity="error",
            reason="unknown" if index else first.reason.removeprefix("REASON_").lower(),
            message=violation.description,
            path=violation.field,
            field=violation.field,
        )
        for index, violation in enumerate(request.field_violations)
    ]
