"""What a run returns, in SI. Only the client makes these objects, and later versions may add attributes.

What was not asked for, or cannot be worked out, is absent from its mapping or is None. It is never zero.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from dovela._arrays import Array, Flags, MemberValues, NodeValues
from dovela.v1.analysis_pb2 import ModelSummary
from dovela.v1.plugin_pb2 import Step

__all__ = [
    "Analysis",
    "Bound",
    "Buckling",
    "BucklingLength",
    "Case",
    "Check",
    "Combination",
    "Design",
    "Diagnostic",
    "Envelope",
    "Equilibrium",
    "History",
    "LineReaction",
    "LoadPath",
    "MemberValues",
    "Mesh",
    "Modal",
    "NodeValues",
    "Notice",
    "PluginVersion",
    "RegionMesh",
    "RegionValues",
    "Results",
    "Seismic",
    "SourceIds",
    "Verdict",
]


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """Something wrong or doubtful. Its `reason`, such as `mechanism`, is stable, and its wording is not."""

    severity: Literal["error", "warning"]
    reason: str
    message: str
    help: str = ""
    path: str = ""
    collection: str = ""
    object: str = ""
    line: int | None = None
    #: Of a mechanism: the freedoms in which each node moves.
    motions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    field: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, [f"line {self.line}" if self.line else "", self.path]))
        return (f"{place}: " if place else "") + self.message + (f"; {self.help}" if self.help else "")


@dataclass(frozen=True, kw_only=True)
class PluginVersion:
    name: str
    version: str
    #: The SHA-256 of its library in hexadecimal, or of the program if it is built in.
    hash: str


@dataclass(frozen=True, eq=False, kw_only=True)
class RegionValues:
    """Arrays by quantity, such as `mx`. A node where values jump is listed once for each side."""

    nodes: tuple[str, ...]
    at_nodes: Mapping[str, Array]
    elements: tuple[str, ...]
    at_centres: Mapping[str, Array]


@dataclass(frozen=True, eq=False, kw_only=True)
class LineReaction:
    total: Array
    per_length: NodeValues


@dataclass(frozen=True, eq=False, kw_only=True)
class Equilibrium:
    applied: Array
    reactions: Array
    error: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Seismic:
    """The sums of a response spectrum. Storeys are rows, from the ground up, and X and Y are columns."""

    accelerations: Array
    base_shear: Array
    levels: Array
    heights: Array
    shears: Array
    drifts: Array
    thetas: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """The state under one load, or of one mode or step, whose `number` counts from 1."""

    load: str
    load_factor: float
    number: int | None
    displacements: NodeValues
    reactions: NodeValues
    line_reactions: Mapping[str, LineReaction]
    members: Mapping[str, MemberValues]
    regions: Mapping[str, RegionValues]
    equilibrium: Equilibrium | None
    seismic: Seismic | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Bound:
    """The least or the greatest of each value, and the loads that give them."""

    displacements: NodeValues
    reactions: NodeValues
    members: Mapping[str, MemberValues]
    regions: Mapping[str, RegionValues]
    displacement_loads: Mapping[str, tuple[str, ...]]
    reaction_loads: Mapping[str, tuple[str, ...]]
    #: By member and quantity, for the extreme over the whole member.
    member_loads: Mapping[str, Mapping[str, str]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Envelope:
    loads: tuple[str, ...]
    min: Bound
    max: Bound


@dataclass(frozen=True, kw_only=True)
class BucklingLength:
    n: float
    y: float | None
    z: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Buckling:
    load: str
    factors: Array
    lengths: Mapping[str, BucklingLength]


@dataclass(frozen=True, eq=False, kw_only=True)
class Modal:
    """Modes are rows. The six columns are along X, Y and Z, and about them."""

    frequencies: Array
    periods: Array
    masses: Array
    participation_factors: Array
    effective_masses: Array
    mass_ratios: Array
    rayleigh_mass: float | None
    rayleigh_stiffness: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class LoadPath:
    """The converged steps of a nonlinear analysis, one to a row."""

    loads: tuple[str, ...]
    load_factors: Array
    iterations: tuple[int, ...]
    residuals: Array
    stable: Flags
    #: `limit`, `bifurcation` or `section_limit`, at the steps that lie at one.
    critical: tuple[str | None, ...]
    critical_members: tuple[str | None, ...]
    watched: Mapping[str, Array]
    #: The analysis ran to collapse, which is its last step.
    collapsed: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """The steps of a time history, one to a row."""

    times: Array
    base_shear: Array
    watched: Mapping[str, Array]


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    cases: Mapping[str, Case]
    envelopes: Mapping[str, Envelope]
    modes: tuple[Case, ...]
    shapes: tuple[Case, ...]
    last_converged: Case | None
    buckling: Buckling | None
    modal: Modal | None
    path: LoadPath | None
    history: History | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Check:
    """The worst that one check found: at `x` on a member, or at a `place` on a surface."""

    name: str
    utilisation: float
    combination: str
    x: float | None
    place: str | None
    second_order: bool
    values: tuple[Step, ...]
    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """Judge by `status`: what is not checked has no utilisation, and nor has what fails for want of equilibrium."""

    status: Literal["passes", "fails", "not_checked"]
    utilisation: float | None
    #: The code that checked it, or the type of a foundation.
    checked_by: str
    #: The one that governs is first.
    checks: tuple[Check, ...]
    not_checked: tuple[str, ...]
    #: The reason and the combination of each want of equilibrium.
    failures: tuple[tuple[str, str], ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Combination:
    limit_state: str
    factors: Mapping[str, float]
    critical_factor: float | None
    second_order: bool


@dataclass(frozen=True, kw_only=True)
class Notice:
    """What the verdicts rest on. `members` are the first of the `member_count` that it touches."""

    message: str
    help: str
    members: tuple[str, ...]
    member_count: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    standards: tuple[str, ...]
    combinations: Mapping[str, Combination]
    critical_factor_bound: float | None
    members: Mapping[str, Verdict]
    surfaces: Mapping[str, Verdict]
    #: By foundation, and then by its support, member or surface.
    foundations: Mapping[str, Mapping[str, Verdict]]
    reinforcement: Mapping[str, RegionValues]
    not_checked: tuple[str, ...]
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class RegionMesh:
    solid: bool
    nodes: tuple[str, ...]
    #: Each element's corners, as indices into `nodes`.
    elements: Mapping[str, tuple[int, ...]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Mesh:
    nodes: NodeValues
    member_nodes: Mapping[str, tuple[str, ...]]
    #: Points along each member's axis, one to a row.
    member_points: Mapping[str, Array]
    regions: Mapping[str, RegionMesh]


@dataclass(frozen=True, eq=False, kw_only=True)
class SourceIds:
    """From ids in the model to those at its source, such as IFC GUIDs. The pieces of a divided member share one."""

    nodes: Mapping[str, str]
    members: Mapping[str, str]
    surfaces: Mapping[str, str]
    load_cases: Mapping[str, str]
    combinations: Mapping[str, str]


@dataclass(frozen=True, eq=False, kw_only=True)
class Results:
    #: False only of the results that an `AnalysisError` carries.
    completed: bool
    #: There are verdicts, and all pass. Never true if anything is unchecked, unfinished, filtered or `left_out`.
    passes: bool
    #: What the import could not take from the file. Every number and verdict lacks it, and may be unsafe.
    left_out: tuple[Diagnostic, ...]
    model: ModelSummary
    #: Of Dovela.
    version: str
    plugins: tuple[PluginVersion, ...] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...]
    analyses: Mapping[str, Analysis] = field(repr=False)
    #: By code. Codes that work together on different materials share one, such as `ec3+ec2`.
    designs: Mapping[str, Design] = field(repr=False)
    mesh: Mesh | None = field(repr=False)
    source_ids: SourceIds = field(repr=False)
