"""Puts the chunks of an analysis, or of the mesh, back together."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Literal, TypeVar

import numpy as np
from google.protobuf.message import Message

from dovela import results
from dovela._arrays import Array, MemberValues, NodeValues, joined, matrix, node_values, vector
from dovela._errors import word
from dovela.v1 import results_pb2 as pb

_Item = TypeVar("_Item")
_Key = TypeVar("_Key", bound=Hashable)


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def optional(message: Message, field: str) -> float | None:
    """Protobuf reads a missing number as zero, which would pass for a result."""
    return getattr(message, field) if message.HasField(field) else None


def analysis(chunks: Sequence[pb.ResultChunk]) -> results.Analysis:
    kinds = grouped(_without_replaced_steps(chunks), lambda chunk: chunk.WhichOneof("content"))

    def states(kind: str) -> tuple[results.Case, ...]:
        parts: list[pb.CaseResult] = [getattr(chunk, kind) for chunk in kinds.get(kind, [])]
        return tuple(map(_case, grouped(parts, lambda part: (part.load, part.number)).values()))

    envelopes = grouped((chunk.envelope for chunk in kinds.get("envelope", [])), lambda part: part.id)
    return results.Analysis(
        cases={case.load: case for case in states("case_result")},
        envelopes={name: _envelope(parts) for name, parts in envelopes.items()},
        modes=states("mode"),
        shapes=states("shape"),
        last_converged=next(reversed(states("last_converged")), None),
        buckling=_buckling([chunk.buckling for chunk in kinds["buckling"]]) if "buckling" in kinds else None,
        modal=_modal(kinds["modal"][-1].modal) if "modal" in kinds else None,
        path=_path([chunk.step for chunk in kinds["step"]]) if "step" in kinds else None,
        history=_history([chunk.time_step for chunk in kinds["time_step"]]) if "time_step" in kinds else None,
    )


def _without_replaced_steps(chunks: Sequence[pb.ResultChunk]) -> list[pb.ResultChunk]:
    """A step replaces the steps and the shapes that came before it with its number or a later one."""
    kept, replaced_from = [], float("inf")
    for chunk in reversed(chunks):
        if chunk.HasField("step"):
            if chunk.step.step >= replaced_from:
                continue
            replaced_from = chunk.step.step
        elif chunk.HasField("shape") and chunk.shape.number >= replaced_from:
            continue
        kept.append(chunk)
    return kept[::-1]


def _case(parts: Sequence[pb.CaseResult]) -> results.Case:
    first = parts[0]
    lines = grouped((line for part in parts for line in part.line_reactions), lambda line: line.line_support)
    return results.Case(
        load=first.load,
        load_factor=first.load_factor,
        number=first.number or None,
        displacements=node_values(node for part in parts for node in part.displacements),
        reactions=node_values(node for part in parts for node in part.reactions),
        line_reactions={name: _line_reaction(pieces) for name, pieces in lines.items()},
        members=_members(member for part in parts for member in part.members),
        regions=regions(region for part in parts for region in part.regions),
        equilibrium=_equilibrium(first.equilibrium) if first.HasField("equilibrium") else None,
        seismic=_seismic(first.seismic) if first.HasField("seismic") else None,
    )


def _line_reaction(parts: Sequence[pb.LineReaction]) -> results.LineReaction:
    per_length = node_values(node for part in parts for node in part.per_length)
    return results.LineReaction(total=vector(parts[0].total), per_length=per_length)


def _members(parts: Iterable[pb.MemberResult]) -> dict[str, MemberValues]:
    return {name: MemberValues(own) for name, own in grouped(parts, lambda part: part.member).items()}


def regions(parts: Iterable[pb.RegionResult]) -> dict[str, results.RegionValues]:
    return {name: _region(own) for name, own in grouped(parts, lambda part: part.region).items()}


def _region(parts: Sequence[pb.RegionResult]) -> results.RegionValues:
    fields = grouped((field for part in parts for field in part.fields), lambda field: field.name)
    at_nodes = {name: joined(piece.at_nodes for piece in pieces) for name, pieces in fields.items()}
    at_centres = {name: joined(piece.at_centres for piece in pieces) for name, pieces in fields.items()}
    return results.RegionValues(
        nodes=tuple(node for part in parts for node in part.nodes),
        at_nodes={name: values for name, values in at_nodes.items() if values.size},
        elements=tuple(element for part in parts for element in part.elements),
        at_centres={name: values for name, values in at_centres.items() if values.size},
    )


def _equilibrium(sums: pb.Equilibrium) -> results.Equilibrium:
    return results.Equilibrium(applied=vector(sums.applied), reactions=vector(sums.reactions), error=sums.error)


def _seismic(sums: pb.SeismicResult) -> results.Seismic:
    return results.Seismic(
        accelerations=vector(sums.accelerations),
        base_shear=vector(sums.base_shear),
        levels=vector(storey.level for storey in sums.storeys),
        heights=vector(storey.height for storey in sums.storeys),
        shears=matrix([storey.shear for storey in sums.storeys], 2),
        drifts=matrix([storey.drift for storey in sums.storeys], 2),
        thetas=matrix([storey.theta for storey in sums.storeys], 2),
    )


def _envelope(parts: Sequence[pb.EnvelopeResult]) -> results.Envelope:
    loads = tuple(load for part in parts for load in part.loads)
    displacements = [node for part in parts for node in part.displacements]
    reactions = [node for part in parts for node in part.reactions]
    members = [member for part in parts for member in part.members]

    def bound(side: Literal["min", "max"]) -> results.Bound:
        governing = f"{side}_load"

        def loads_by_node(nodes: Iterable[pb.NodeEnvelope]) -> dict[str, tuple[str, ...]]:
            return {own.node: tuple(loads[index] for index in getattr(own, governing)) for own in nodes}

        return results.Bound(
            displacements=NodeValues([(own.node, getattr(own, side)) for own in displacements]),
            reactions=NodeValues([(own.node, getattr(own, side)) for own in reactions]),
            members=_members(getattr(own, side) for own in members),
            regions=regions(getattr(own, side) for part in parts for own in part.regions),
            displacement_loads=loads_by_node(displacements),
            reaction_loads=loads_by_node(reactions),
            member_loads={
                member.min.member: {own.quantity: loads[getattr(own, governing)] for own in member.governing}
                for member in members
                if member.governing
            },
        )

    return results.Envelope(loads=loads, min=bound("min"), max=bound("max"))


def _buckling(parts: Sequence[pb.BucklingResult]) -> results.Buckling:
    lengths = {
        own.member: results.BucklingLength(n=own.n, y=optional(own, "y"), z=optional(own, "z"))
        for part in parts
        for own in part.members
    }
    return results.Buckling(load=parts[0].load, factors=vector(parts[0].factors), lengths=lengths)


def _modal(found: pb.ModalResult) -> results.Modal:
    return results.Modal(
        frequencies=vector(mode.frequency for mode in found.modes),
        periods=vector(mode.period for mode in found.modes),
        masses=vector(found.masses),
        participation_factors=matrix([mode.participation_factors for mode in found.modes], 6),
        effective_masses=matrix([mode.effective_masses for mode in found.modes], 6),
        mass_ratios=matrix([mode.mass_ratios for mode in found.modes], 6),
        rayleigh_mass=optional(found, "rayleigh_mass"),
        rayleigh_stiffness=optional(found, "rayleigh_stiffness"),
    )


def _path(steps: Sequence[pb.PathStep]) -> results.LoadPath:
    return results.LoadPath(
        loads=tuple(step.load for step in steps),
        load_factors=vector(step.load_factor for step in steps),
        iterations=tuple(step.iterations for step in steps),
        residuals=vector(step.residual for step in steps),
        stable=np.array([step.stable for step in steps], np.bool_),
        critical=tuple(word(pb.CriticalPoint.DESCRIPTOR, step.critical) if step.critical else None for step in steps),
        critical_members=tuple(step.member or None for step in steps),
        watched=_watched(steps),
        collapsed=steps[-1].collapse,
    )


def _history(steps: Sequence[pb.TimeStep]) -> results.History:
    return results.History(
        times=vector(step.time for step in steps),
        base_shear=matrix([step.base_shear for step in steps], 3),
        watched=_watched(steps),
    )


def _watched(steps: Sequence[pb.PathStep | pb.TimeStep]) -> dict[str, Array]:
    """A row is NaN if its step did not report the node, so that rows always match steps."""
    watched: dict[str, Array] = {}
    for row, step in enumerate(steps):
        for own in step.watched:
            if own.node not in watched:
                watched[own.node] = np.full((len(steps), 6), np.nan)
            watched[own.node][row] = vector(own.values)
    return watched


def mesh(parts: Sequence[pb.Mesh]) -> results.Mesh:
    members = [member for part in parts for member in part.members]
    pieces = grouped((region for part in parts for region in part.regions), lambda region: region.region)
    return results.Mesh(
        nodes=NodeValues([(node.id, node.position) for part in parts for node in part.nodes], 3),
        member_nodes={own.member: tuple(own.nodes) for own in members},
        member_points={own.member: vector(own.points).reshape(-1, 3) for own in members},
        regions={name: _region_mesh(own) for name, own in pieces.items()},
    )


def _region_mesh(parts: Sequence[pb.RegionMesh]) -> results.RegionMesh:
    corners = tuple(corner for part in parts for corner in part.corners)
    spans = pairwise(accumulate((count for part in parts for count in part.node_counts), initial=0))
    elements = (element for part in parts for element in part.elements)
    return results.RegionMesh(
        solid=parts[0].solid,
        nodes=tuple(node for part in parts for node in part.nodes),
        elements={name: corners[start:end] for name, (start, end) in zip(elements, spans, strict=True)},
    )
