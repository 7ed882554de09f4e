"""The connection to a server."""

import os
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import grpc
from google.protobuf.message import Message

from dovela import _errors
from dovela._calculation import Calculation, calculation
from dovela._errors import ServerError
from dovela._model import Model, StrPath, plain
from dovela._run import Run
from dovela._server import LocalServer
from dovela.results import Diagnostic
from dovela.v1 import analysis_pb2, model_pb2, plugin_pb2

_Response = TypeVar("_Response", bound=Message)
_LOOPBACK = ("127.0.0.1:", "localhost:", "[::1]:")


@dataclass(frozen=True, eq=False, kw_only=True)
class Validation:
    valid: bool
    diagnostics: tuple[Diagnostic, ...]
    model: analysis_pb2.ModelSummary | None

    def __bool__(self) -> bool:
        return self.valid


class Client:
    """Made by `connect` or `start`. Threads may share one."""

    def __init__(self, address: str, channel: grpc.Channel, server: LocalServer | None) -> None:
        self.address = address
        self._channel = channel
        self._close = weakref.finalize(self, _close, channel, server, os.getpid())

    def run(
        self,
        model: Model | Mapping[str, Any] | model_pb2.Model,
        *,
        codes: str | Iterable[str] = (),
        working: str | Iterable[str] = (),
        mesh: bool = False,
    ) -> Run:
        """Starts every analysis of a model, and then its design.

        `codes` replace the model's design codes. `working` names the objects whose checks return their steps, or is
        `*`. `mesh` asks for the geometry, which always comes if there are surfaces.
        """
        model = model if isinstance(model, Model) else Model(model)
        request = analysis_pb2.RunRequest(codes=_names(codes), working=_names(working), mesh=mesh)
        request.MergeFrom(model._request)
        call = self._open().unary_stream(
            "/dovela.v1.AnalysisService/Run",
            request_serializer=analysis_pb2.RunRequest.SerializeToString,
            response_deserializer=analysis_pb2.RunResponse.FromString,
        )
        return Run(call(request), model._has_lines, self)

    def validate(self, model: Model | Mapping[str, Any] | model_pb2.Model) -> Validation:
        """Reports all that is wrong with a model without solving it, so it finds no mechanism."""
        model = model if isinstance(model, Model) else Model(model)
        request = analysis_pb2.ValidateRequest(**{field.name: value for field, value in model._request.ListFields()})
        response = self._call("AnalysisService/Validate", request, analysis_pb2.ValidateResponse)
        return Validation(
            valid=response.valid,
            diagnostics=tuple(_errors.diagnostic(found, model._has_lines) for found in response.diagnostics),
            model=response.model if response.HasField("model") else None,
        )

    def calculate(self, name: str, inputs: Mapping[str, Any] | None = None, *, steps: bool = False) -> Calculation:
        """Runs a calculation such as `sections.properties`. A quantity is an SI number, or text with its unit."""
        request = plugin_pb2.CalculateRequest(name=name, steps=steps)
        request.inputs.update(plain(inputs or {}))
        outcome = calculation(self._call("PluginService/Calculate", request, plugin_pb2.CalculateResponse))
        _errors.warn(outcome.diagnostics)
        return outcome

    def plugins(self) -> plugin_pb2.ListPluginsResponse:
        """What each plugin offers, and the libraries that were not loaded."""
        return self._call("PluginService/ListPlugins", plugin_pb2.ListPluginsRequest(), plugin_pb2.ListPluginsResponse)

    def close(self) -> None:
        """Ends its runs, and stops the server if `start` made it."""
        self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self) -> grpc.Channel:
        if not self._close.alive:
            raise ServerError("the client is closed")
        return self._channel

    def _call(self, method: str, request: Message, response: type[_Response]) -> _Response:
        call = self._open().unary_unary(
            f"/dovela.v1.{method}",
            request_serializer=type(request).SerializeToString,
            response_deserializer=response.FromString,
        )
        try:
            return call(request)
        except grpc.RpcError as status:
            raise _errors.from_status(status) from None


def connect(
    address: str = "127.0.0.1:50051", *, credentials: grpc.ChannelCredentials | None = None, timeout: float = 10
) -> Client:
    """Connects to HOST:PORT, waiting `timeout` seconds for it. `credentials` are for a proxy that adds TLS."""
    address = address.removeprefix("http://").removesuffix("/")
    return Client(address, _channel(address, credentials, timeout), None)


def start(
    program: StrPath | None = None,
    *,
    threads: int | None = None,
    plugin_path: StrPath | Iterable[StrPath] = (),
    timeout: float = 60,
) -> Client:
    """Starts a server on a free loopback port. It stops when the client is closed, or this process ends.

    The program is `program`, or else the variable DOVELA_PROGRAM, or else `dovela` on PATH.
    """
    directories = [plugin_path] if isinstance(plugin_path, str | os.PathLike) else plugin_path
    flags = [f"--plugin-path={os.fspath(directory)}" for directory in directories]
    if threads is not None:
        flags.append(f"--threads={threads}")
    server = LocalServer(program, flags, timeout)
    try:
        return Client(server.address, _channel(server.address, None, timeout), server)
    except BaseException:
        server.stop()
        raise


def _channel(address: str, credentials: grpc.ChannelCredentials | None, timeout: float) -> grpc.Channel:
    # Only a run's responses are cut to 4 MiB, and an office's proxy cannot reach this machine's loopback.
    options = [
        ("grpc.max_receive_message_length", -1),
        ("grpc.enable_http_proxy", int(not address.startswith(_LOOPBACK))),
    ]
    if credentials is None:
        channel = grpc.insecure_channel(address, options)
    else:
        channel = grpc.secure_channel(address, credentials, options)
    # Asking Dovela's own service tells it from any other gRPC server on that port.
    ask = channel.unary_unary(
        "/dovela.v1.PluginService/ListPlugins", request_serializer=bytes, response_deserializer=bytes
    )
    try:
        ask(b"", timeout=timeout, wait_for_ready=True)
    except grpc.RpcError as status:
        channel.close()
        raise ServerError(f"no Dovela server answers at {address}: {status.details()}") from None
    return channel


def _close(channel: grpc.Channel, server: LocalServer | None, owner: int) -> None:
    # A forked child inherits this finaliser, but not the server.
    if os.getpid() == owner:
        channel.close()
        if server is not None:
            server.stop()


def _names(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
