"""One row of a study, and the server that the rows of a process share."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar, cast

from dovela._client import Client
from dovela._errors import Cancelled, Error, Unavailable
from dovela._model import Model, ModelSource
from dovela.results import Diagnostic, PluginVersion, Results

_Parameters = TypeVar("_Parameters")
_Value = TypeVar("_Value")

#: Bounded, since the model may be what kills the server.
_ATTEMPTS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome(Generic[_Parameters, _Value]):
    """One row of a study. `version` and `plugins` are those of its results, and are empty if it had none."""

    parameters: _Parameters
    error: Exception | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    version: str = ""
    plugins: tuple[PluginVersion, ...] = field(default=(), repr=False)
    _value: _Value | None = None

    @property
    def value(self) -> _Value:
        """What `keep` returned. It raises the row's `error`, so that a failure cannot pass for a number."""
        if self.error is not None:
            raise self.error
        return cast(_Value, self._value)


class SharedServer:
    """Started by the first row that needs it, and again if it dies. Threads may share it."""

    def __init__(self, start: Callable[[], Client]) -> None:
        self._start = start
        self._lock = threading.Lock()
        self._client: Client | None = None
        # Closing one would cancel the calls of threads that have yet to find it dead.
        self._dead: list[Client] = []
        self._is_closed = False

    def results(self, run: Callable[[Client], Results]) -> Results:
        for _ in range(_ATTEMPTS - 1):
            client = self._current()
            try:
                return run(client)
            except Unavailable:
                self._forget_if_dead(client)
        return run(self._current())

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            for client in filter(None, [self._client, *self._dead]):
                client.close()

    def _current(self) -> Client:
        with self._lock:
            if self._is_closed:
                raise Cancelled("the study has ended")
            if self._client is None:
                self._client = self._start()
            return self._client

    def _forget_if_dead(self, client: Client) -> None:
        """It may only have lost one of its worker processes."""
        try:
            client.plugins()
        except Unavailable:
            with self._lock:
                if self._client is client:
                    self._dead.append(client)
                    self._client = None


@dataclass(frozen=True)
class Plan(Generic[_Parameters, _Value]):
    build: Callable[[_Parameters], ModelSource]
    keep: Callable[[Results], _Value]
    codes: Sequence[str]
    working: Sequence[str]
    mesh: bool

    def outcome(self, parameters: _Parameters, server: SharedServer) -> Outcome[_Parameters, _Value]:
        try:
            source = self.build(parameters)
            model = source if isinstance(source, Model) else Model(source)
            results = server.results(
                lambda client: client.run(model, codes=self.codes, working=self.working, mesh=self.mesh)._results()
            )
        except Exception as error:
            diagnostics = error.diagnostics if isinstance(error, Error) else ()
            return Outcome(parameters=parameters, error=error, diagnostics=diagnostics)
        value, failure = None, None
        try:
            value = self.keep(results)
        except Exception as error:
            failure = error
        return Outcome(
            parameters=parameters,
            error=failure,
            diagnostics=results.diagnostics,
            version=results.version,
            plugins=results.plugins,
            _value=value,
        )
