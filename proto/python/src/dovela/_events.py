"""Gathers the events of a run or a job into its results."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import grpc

from dovela import _chunks, _errors
from dovela._arrays import NodeValues, node_values
from dovela._design import design
from dovela._errors import AnalysisError, Error
from dovela.results import Design, Diagnostic, PluginVersion, Results, SourceIds
from dovela.v1 import analysis_pb2, design_result_pb2, model_pb2, plugin_pb2, results_pb2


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


class Events:
    def __init__(self, has_lines: bool, *, is_filtered: bool = False) -> None:
        self._has_lines = has_lines
        self._is_filtered = is_filtered
        self.completed = False
        self.diagnostics: list[Diagnostic] = []
        self.started = analysis_pb2.Started()
        self.source_ids = model_pb2.SourceIds()
        self.mesh: list[results_pb2.Mesh] = []
        self.analyses: dict[str, list[results_pb2.ResultChunk]] = {}
        self.designs: dict[str, list[design_result_pb2.DesignResult]] = {}

    def absorb(self, response: analysis_pb2.RunResponse) -> None:
        match response.WhichOneof("event"):
            case "diagnostic":
                self.diagnostics.append(_errors.diagnostic(response.diagnostic, self._has_lines))
            case "started":
                self.started = response.started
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
                self.analyses = {name: [] for name in self.started.model.analyses} | self.analyses

    def failure(self, status: grpc.RpcError) -> Error:
        error = _errors.from_status(status, self.diagnostics, is_work=True)
        if isinstance(error, AnalysisError):
            error.results = self.results()
        return error

    def results(self) -> Results:
        def sources(collection: str) -> dict[str, str]:
            return {own.id: own.source for own in getattr(self.source_ids, collection)}

        designs = {code: design(parts) for code, parts in self.designs.items()}
        left_out = tuple(found for found in self.diagnostics if found.reason == "left_out")
        is_whole = self.completed and not self._is_filtered and not left_out
        return Results(
            completed=self.completed,
            passes=is_whole and _all_pass(designs, self.started.model),
            left_out=left_out,
            model=self.started.model,
            version=self.started.version,
            plugins=plugin_versions(self.started.plugins),
            diagnostics=tuple(self.diagnostics),
            analyses={name: _chunks.analysis(chunks) for name, chunks in self.analyses.items()},
            designs=designs,
            mesh=_chunks.mesh(self.mesh) if self.mesh else None,
            source_ids=SourceIds(
                nodes=sources("nodes"),
                members=sources("members"),
                surfaces=sources("surfaces"),
                load_cases=sources("load_cases"),
                combinations=sources("combinations"),
            ),
        )


def progress(message: analysis_pb2.Progress) -> Progress:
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


def plugin_versions(messages: Iterable[plugin_pb2.PluginVersion | plugin_pb2.Plugin]) -> tuple[PluginVersion, ...]:
    return tuple(PluginVersion(name=own.name, version=own.version, hash=own.hash) for own in messages)


def _all_pass(designs: Mapping[str, Design], model: analysis_pb2.ModelSummary) -> bool:
    """As `dovela run --strict` has it: what was not checked does not pass."""
    statuses = {
        verdict.status
        for own in designs.values()
        for verdicts in (own.members, own.surfaces, *own.foundations.values())
        for verdict in verdicts.values()
    }
    return statuses == {"passes"} and (not model.elements or all(own.surfaces for own in designs.values()))
