"""A run that is under way."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol, Self

import grpc

from dovela import _chunks, _errors
from dovela._arrays import NodeValues, node_values
from dovela._design import design
from dovela._errors import AnalysisError, Cancelled, Error, ServerError
from dovela.results import Diagnostic, Results, SourceIds
from dovela.v1 import analysis_pb2, design_result_pb2, model_pb2, results_pb2


class Stream(Protocol):
    def __next__(self) -> analysis_pb2.RunResponse: ...
    def cancel(self) -> bool: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Progress:
    """How far the work has come. What a stage does not report is empty or zero."""

    analysis: str
    stage: str
    load: str
    step: int
    step_count: int
    load_factor: float
    iterations: int
    residual: float
    time: float
    watched: NodeValues


class Run:
    """Iterate over it for progress, and ask it for its `results`. The server works only as fast as it is read.

    Leaving a `with` block cancels it, unless it has ended. Only `cancel` may be called from another thread.
    """

    def __init__(self, stream: Stream, has_lines: bool, client: object) -> None:
        self._stream = stream
        self._has_lines = has_lines
        # A local server lives as long as its client.
        self._client = client
        self._events = _Events()
        self._is_cancelled = False
        self._outcome: Results | Error | None = None
        self._has_warned = False

    def __iter__(self) -> Iterator[Progress]:
        """Ends with the run, or once it is cancelled. Raises as `results` does if the run fails."""
        while self._outcome is None:
            try:
                progress = self._read()
            except BaseException:
                # An interrupt may have lost an event, and results with a gap must never be returned.
                self.cancel()
                raise
            if progress is not None:
                yield progress
        if isinstance(self._outcome, Error) and not isinstance(self._outcome, Cancelled):
            raise self._outcome

    def results(self) -> Results:
        """Waits for the end, and issues the run's warnings. Raises an `Error` unless every result has come."""
        for _ in self:
            pass
        if isinstance(self._outcome, Error):
            raise self._outcome
        assert self._outcome is not None
        if not self._has_warned:
            _errors.warn(self._outcome.diagnostics)
            self._has_warned = True
        return self._outcome

    def cancel(self) -> None:
        """Stops the work on the server. It does nothing to a run that has been read to its end."""
        self._is_cancelled = True
        self._stream.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()

    def _read(self) -> Progress | None:
        if self._is_cancelled:
            self._end(None)
            return None
        try:
            return self._events.absorb(next(self._stream), self._has_lines)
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
            error = _errors.from_status(status, events.diagnostics)
            if isinstance(error, AnalysisError):
                error.results = events.results()
            self._outcome = error
        elif events.completed:
            self._outcome = events.results()
        else:
            self._outcome = ServerError("the server ended the run before it was complete", events.diagnostics)
        self._events = _Events()


class _Events:
    def __init__(self) -> None:
        self.completed = False
        self.diagnostics: list[Diagnostic] = []
        self.model = analysis_pb2.ModelSummary()
        self.source_ids = model_pb2.SourceIds()
        self.mesh: list[results_pb2.Mesh] = []
        self.analyses: dict[str, list[results_pb2.ResultChunk]] = {}
        self.designs: dict[str, list[design_result_pb2.DesignResult]] = {}

    def absorb(self, response: analysis_pb2.RunResponse, has_lines: bool) -> Progress | None:
        match response.WhichOneof("event"):
            case "progress":
                return _progress(response.progress)
            case "diagnostic":
                self.diagnostics.append(_errors.diagnostic(response.diagnostic, has_lines))
            case "started":
                self.model = response.started.model
            case "source_ids":
                self.source_ids.MergeFrom(response.source_ids)
            case "mesh":
                self.mesh.append(response.mesh)
            case "result":
                self.analyses.setdefault(response.result.analysis, []).append(response.result)
            case "design":
                self.designs.setdefault(response.design.code, []).append(response.design)
            case "completed":
                self.completed = True
                self.analyses = {name: [] for name in self.model.analyses} | self.analyses
        return None

    def results(self) -> Results:
        def sources(collection: str) -> dict[str, str]:
            return {own.id: own.source for own in getattr(self.source_ids, collection)}

        return Results(
            completed=self.completed,
            model=self.model,
            diagnostics=tuple(self.diagnostics),
            analyses={name: _chunks.analysis(chunks) for name, chunks in self.analyses.items()},
            designs={code: design(parts) for code, parts in self.designs.items()},
            mesh=_chunks.mesh(self.mesh) if self.mesh else None,
            source_ids=SourceIds(
                nodes=sources("nodes"),
                members=sources("members"),
                surfaces=sources("surfaces"),
                load_cases=sources("load_cases"),
                combinations=sources("combinations"),
            ),
        )


def _progress(message: analysis_pb2.Progress) -> Progress:
    return Progress(
        analysis=message.analysis,
        stage=message.stage,
        load=message.load,
        step=message.step,
        step_count=message.step_count,
        load_factor=message.load_factor,
        iterations=message.iterations,
        residual=message.residual,
        time=message.time,
        watched=node_values(message.watched),
    )
