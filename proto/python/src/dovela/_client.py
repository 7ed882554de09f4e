"""What a server can be asked."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import grpc
from google.protobuf.message import Message

from dovela import _errors, _job
from dovela._calculation import Calculation, calculation
from dovela._connection import Connection, remote
from dovela._events import plugin_versions
from dovela._job import Job, JobState
from dovela._model import Model, ModelSource, StrPath, names, plain
from dovela._run import Run
from dovela._server import LocalServer
from dovela.results import Diagnostic, PluginVersion
from dovela.v1 import analysis_pb2, plugin_pb2

_Response = TypeVar("_Response", bound=Message)


@dataclass(frozen=True, eq=False, kw_only=True)
class Validation:
    valid: bool
    diagnostics: tuple[Diagnostic, ...]
    model: analysis_pb2.ModelSummary | None

    def __bool__(self) -> bool:
        return self.valid


class Client:
    """Made by `connect` or `start`. Threads may share one."""

    def __init__(self, connection: Connection) -> None:
        self.address = connection.address
        self._connection = connection

    def run(
        self,
        model: ModelSource,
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
        return Run(self._connection, _request(model, codes, working, mesh), model._has_lines)

    def submit(
        self,
        model: ModelSource,
        *,
        key: str | None = None,
        codes: str | Iterable[str] = (),
        working: str | Iterable[str] = (),
        mesh: bool = False,
    ) -> Job:
        """Stores a run on the server, with the options of `run`. A bad model makes a job that fails.

        A `key` makes a retry safe: the same key and run give the same job, and another run is refused.
        """
        model = model if isinstance(model, Model) else Model(model)
        return _job.submit(self._connection, _request(model, codes, working, mesh), key or "", model._has_lines)

    def job(self, id: str) -> Job:
        """A job as it stands."""
        return _job.find(self._connection, id)

    def jobs(self, *, states: JobState | Iterable[JobState] = ()) -> Iterator[Job]:
        """This token's jobs, the newest first. They are fetched a page at a time, as they are read."""
        return _job.listed(self._connection, names(states))

    def validate(self, model: ModelSource) -> Validation:
        """Reports all that is wrong with a model without solving it, so it finds no mechanism."""
        model = model if isinstance(model, Model) else Model(model)
        request = analysis_pb2.ValidateRequest(**{field.name: value for field, value in model._request.ListFields()})
        response = self._call("AnalysisService/Validate", request, analysis_pb2.ValidateResponse, is_work=True)
        return Validation(
            valid=response.valid,
            diagnostics=tuple(_errors.diagnostic(found, model._has_lines) for found in response.diagnostics),
            model=response.model if response.HasField("model") else None,
        )

    def calculate(self, name: str, inputs: Mapping[str, Any] | None = None, *, steps: bool = False) -> Calculation:
        """Runs a calculation such as `sections.properties`. A quantity is an SI number, or text with its unit."""
        request = plugin_pb2.CalculateRequest(name=name, steps=steps)
        request.inputs.update(plain(inputs or {}))
        outcome = calculation(
            self._call("PluginService/Calculate", request, plugin_pb2.CalculateResponse, is_work=True)
        )
        _errors.warn(outcome.diagnostics)
        return outcome

    def plugins(self) -> plugin_pb2.ListPluginsResponse:
        """What each plugin offers, and the libraries that were not loaded."""
        return self._call("PluginService/ListPlugins", plugin_pb2.ListPluginsRequest(), plugin_pb2.ListPluginsResponse)

    def reload_plugins(self) -> tuple[PluginVersion, ...]:
        """Has the server read its plugin directories again, and returns the plugins now in use.

        Work that has begun keeps its plugins. If a library cannot be loaded, this raises and nothing changes.
        """
        request = plugin_pb2.ReloadPluginsRequest()
        response = self._call("PluginService/ReloadPlugins", request, plugin_pb2.ReloadPluginsResponse)
        return plugin_versions(response.plugins)

    def close(self) -> None:
        """Ends its runs, though not its jobs, and stops the server if `start` made it."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _call(self, method: str, request: Message, response: type[_Response], *, is_work: bool = False) -> _Response:
        try:
            return self._connection.call(method, request, response)
        except grpc.RpcError as status:
            raise _errors.from_status(status, is_work=is_work) from None


def connect(
    address: str | None = None,
    *,
    token: str | None = None,
    ca: StrPath | None = None,
    credentials: grpc.ChannelCredentials | None = None,
    timeout: float = 10,
    patience: float = 60,
) -> Client:
    """Connects to HOST:PORT, or with TLS to https://HOST:PORT, waiting `timeout` seconds for it.

    `address`, `token` and `ca` are by default DOVELA_SERVER, DOVELA_TOKEN and DOVELA_CA. `ca` is a PEM file to trust
    in place of the system's authorities, and `credentials` are for any other TLS. Calls about jobs wait `patience`
    seconds for a server that has gone away.
    """
    connection = remote(address, token, ca, credentials, patience)
    connection.greet(timeout)
    return Client(connection)


def start(
    program: StrPath | None = None,
    *,
    threads: int | None = None,
    plugin_path: StrPath | Iterable[StrPath] = (),
    data: StrPath | None = None,
    timeout: float = 60,
) -> Client:
    """Starts a server on a free loopback port. It stops when the client is closed, or this process ends.

    The program is `program`, or else the variable DOVELA_PROGRAM, or else `dovela` on PATH. It keeps jobs only if it
    has a directory `data`.
    """
    directories = [plugin_path] if isinstance(plugin_path, str | os.PathLike) else plugin_path
    flags = [f"--plugin-path={os.fspath(directory)}" for directory in directories]
    if threads is not None:
        flags.append(f"--threads={threads}")
    if data is not None:
        flags.append(f"--data={os.fspath(data)}")
    server = LocalServer(program, flags, timeout)
    connection = Connection(server.address, server=server)
    connection.greet(timeout)
    return Client(connection)


def _request(
    model: Model, codes: str | Iterable[str], working: str | Iterable[str], mesh: bool
) -> analysis_pb2.RunRequest:
    request = analysis_pb2.RunRequest(codes=names(codes), working=names(working), mesh=mesh)
    request.MergeFrom(model._request)
    return request
