"""A run that is under way."""

from collections.abc import Iterator
from typing import Self

import grpc

from dovela import _errors
from dovela._connection import Connection
from dovela._errors import Cancelled, Error, ServerError
from dovela._events import Events, Progress, progress
from dovela.results import Results
from dovela.v1 import analysis_pb2


class Run:
    """Iterate over it for progress, and ask it for its `results`. The server works only as fast as it is read.

    Leaving a `with` block cancels it, unless it has ended. Only `cancel` may be called from another thread.
    """

    def __init__(self, connection: Connection, request: analysis_pb2.RunRequest, has_lines: bool) -> None:
        self._stream = connection.stream("AnalysisService/Run", request, analysis_pb2.RunResponse)
        self._has_lines = has_lines
        # A local server lives as long as its connection.
        self._connection = connection
        self._events = Events(has_lines)
        self._is_cancelled = False
        self._outcome: Results | Error | None = None
        self._has_warned = False

    def __iter__(self) -> Iterator[Progress]:
        """Ends with the run, or once it is cancelled. Raises as `results` does if the run fails."""
        while self._outcome is None:
            try:
                found = self._read()
            except BaseException:
                # An interrupt may have lost an event, and results with a gap must never be returned.
                self.cancel()
                raise
            if found is not None:
                yield found
        if isinstance(self._outcome, Error) and not isinstance(self._outcome, Cancelled):
            raise self._outcome

    def results(self) -> Results:
        """Waits for the end, and issues the run's warnings. Raises an `Error` unless every result has come."""
        results = self._results()
        if not self._has_warned:
            _errors.warn(results.diagnostics)
            self._has_warned = True
        return results

    def cancel(self) -> None:
        """Stops the work on the server. It does nothing to a run that has been read to its end."""
        self._is_cancelled = True
        self._stream.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def _results(self) -> Results:
        for _ in self:
            pass
        if isinstance(self._outcome, Error):
            raise self._outcome
        assert self._outcome is not None
        return self._outcome

    def _read(self) -> Progress | None:
        if self._is_cancelled:
            self._end(None)
            return None
        try:
            response = next(self._stream)
            if response.HasField("progress"):
                return progress(response.progress)
            self._events.absorb(response)
        except StopIteration:
            self._end(None)
        except grpc.RpcError as status:
            self._end(status)
        return None

    def _end(self, status: grpc.RpcError | None) -> None:
        events = self._events
        if self._is_cancelled:
            self._outcome = Cancelled("the run was cancelled", events.diagnostics)
        elif status is not None:
            self._outcome = events.failure(status)
        elif events.completed:
            self._outcome = events.results()
        else:
            self._outcome = ServerError("the server ended the run before it was complete", events.diagnostics)
        self._events = Events(self._has_lines)
