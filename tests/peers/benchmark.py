"""Times Dovela beside its peers, each as a whole process from input file to JSON, and checks that they agree."""

import argparse
import functools
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import workloads
from programs import HERE, PROGRAM, Table
from timing import timed


@dataclass
class Workload:
    model: Callable[[], Table]
    # The greatest share of the peer's time, and of difference between the answers.
    most_ratio: float
    most_difference: float
    most_megabytes: float
    peer: str = "opensees_frame.py"
    tables: tuple[str, ...] = ("displacements", "reactions")


WORKLOADS = {
    "linear": Workload(workloads.linear_frame, 0.5, 1e-6, 500),
    "modal": Workload(workloads.modal_frame, 0.4, 1e-6, 500),
    # The peer's elements leave out the bending between their nodes, so the answers agree less closely.
    "large": Workload(workloads.large_displacements, 0.15, 5e-3, 500),
    "fibre": Workload(workloads.fibre_frame, 0.3, 1e-2, 500),
    # The two programs' elements differ, so single reactions do too, by up to 1 % of the greatest at the corners.
    "shell": Workload(workloads.curved_shell, 0.25, 1e-2, 1200, "opensees_shell.py", ("displacements",)),
    "slab": Workload(workloads.flat_slab, 0.25, 1e-2, 1200, "opensees_shell.py", ("displacements",)),
}
MOST_PARDISO_RATIO = 1.15
MOST_DESIGN_RATIO = 3
MOST_SURFACE_RATIO = 0.01
MOST_SURFACE_DIFFERENCE = 2e-3


def peer_environment() -> dict[str, str]:
    """OpenSees at its best: OpenBLAS with its own choice of kernels, in place of the reference BLAS that it ships."""
    openblas = next(Path("/usr/lib").glob("*/openblas-pthread"), None)
    if openblas is None:
        sys.exit("install libopenblas0-pthread: without it OpenSees is no fair peer")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    return environment | {"LD_LIBRARY_PATH": str(openblas), "LD_PRELOAD": str(openblas / "libblas.so.3")}


def difference(ours: Table, theirs: Table) -> float:
    """The worst of the tables, each against its greatest value."""
    errors = []
    for table, nodes in theirs.items():
        pairs = [pair for node, values in nodes.items() for pair in zip(ours[table][node], values, strict=True)]
        errors.append(max(abs(a - b) for a, b in pairs) / max(abs(b) for _, b in pairs))
    return float(max(errors))


def measure(name: str, workload: Workload, repeats: int, folder: Path) -> bool:
    model = folder / f"{name}.json"
    model.write_text(json.dumps(workload.model()))
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(timed([str(PROGRAM), "run", str(model), "--json"], folder / "ours.json"))
        peer = [sys.executable, str(HERE / workload.peer), str(model)]
        theirs.append(timed(peer, folder / "theirs.json", peer_environment()))
    found, answers = json.loads(ours[0].output.read_text())["analyses"]["run"], json.loads(theirs[0].output.read_text())
    if "frequencies" in answers:
        apart = max(abs(a / b - 1) for a, b in zip(found["frequencies"], answers["frequencies"], strict=True))
    else:
        apart = difference(found["cases"]["L"], {table: answers[table] for table in workload.tables})
    seconds = [statistics.median(run.seconds for run in runs) for runs in (ours, theirs)]
    memory = [max(run.megabytes for run in runs) for runs in (ours, theirs)]
    ratio = seconds[0] / seconds[1]
    met = ratio <= workload.most_ratio and apart <= workload.most_difference and memory[0] < workload.most_megabytes
    print(
        f"{name}: Dovela {seconds[0]:.2f} s, {memory[0]:.0f} MB; OpenSees {seconds[1]:.2f} s, {memory[1]:.0f} MB; "
        f"ratio {ratio:.3f} (at most {workload.most_ratio}); answers {apart:.0e} apart; {'met' if met else 'MISSED'}"
    )
    return met


def measure_limit(repeats: int, folder: Path) -> bool:
    """Our whole process, against PARDISO's analysis, factorisation and solve alone."""
    model = folder / "linear.json"
    model.write_text(json.dumps(workloads.linear_frame()))
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(timed([str(PROGRAM), "run", str(model), "--json"], folder / "ours.json"))
        peer = timed([sys.executable, str(HERE / "pardiso_frame.py"), str(model)], folder / "theirs.json")
        theirs.append(json.loads(peer.output.read_text()))
    found = json.loads(ours[0].output.read_text())["analyses"]["run"]["cases"]["L"]
    apart = difference(found, {"displacements": theirs[0]["displacements"]})
    seconds = statistics.median(run.seconds for run in ours), statistics.median(run["seconds"] for run in theirs)
    ratio = seconds[0] / seconds[1]
    met = ratio <= MOST_PARDISO_RATIO and apart <= WORKLOADS["linear"].most_difference
    print(
        f"pardiso: Dovela {seconds[0]:.2f} s; PARDISO alone {seconds[1]:.2f} s; ratio {ratio:.2f} "
        f"(at most {MOST_PARDISO_RATIO}); answers {apart:.0e} apart; {'met' if met else 'MISSED'}"
    )
    return met


def measure_design(repeats: int, folder: Path) -> bool:
    """The linear analysis and the design, against that analysis alone."""
    model = folder / "design.json"
    model.write_text(json.dumps(workloads.steel_building()))
    command = [str(PROGRAM), "run", str(model), "--json"]
    alone, checked = [], []
    for _ in range(repeats):
        alone.append(timed(command, folder / "alone.json"))
        checked.append(timed([*command, "--code", "ec3"], folder / "checked.json"))
    design = json.loads(checked[0].output.read_text())["design"]
    count = sum(member["status"] != "not_checked" for member in design["members"].values())
    seconds = [statistics.median(run.seconds for run in runs) for runs in (checked, alone)]
    ratio = seconds[0] / seconds[1]
    print(
        f"design: {count} members under {len(design['combinations'])} combinations, {seconds[0]:.2f} s, "
        f"{checked[0].megabytes:.0f} MB; analysis alone {seconds[1]:.2f} s, {alone[0].megabytes:.0f} MB; "
        f"ratio {ratio:.2f} (at most {MOST_DESIGN_RATIO}); {'met' if ratio <= MOST_DESIGN_RATIO else 'MISSED'}"
    )
    return ratio <= MOST_DESIGN_RATIO


def measure_surface(repeats: int, folder: Path) -> bool:
    """The peer takes angles of the neutral axis, so answers are compared afterwards, in its moments' directions."""
    given, file = workloads.surface(), folder / "surface.json"
    file.write_text(json.dumps(given))
    command = [str(PROGRAM), "calc", "sections.interaction", "--input", str(file), "--json"]
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(timed(command, folder / "ours.json"))
        peer = [sys.executable, str(HERE / "concrete_surface.py"), str(file)]
        theirs.append(timed(peer, folder / "theirs.json"))
    errors: list[float] = []
    for force, points in zip(given["axial_forces"], json.loads(theirs[0].output.read_text()), strict=True):
        directions = [math.atan2(mz, my) for my, mz in points]
        file.write_text(json.dumps(given | {"axial_forces": [force], "directions": directions}))
        moments = json.loads(subprocess.check_output(command))["values"]["m_rd"]
        errors += [abs(moment / math.hypot(*point) - 1) for moment, point in zip(moments, points, strict=True)]
    seconds = [statistics.median(run.seconds for run in runs) for runs in (ours, theirs)]
    ratio = seconds[0] / seconds[1]
    met = ratio <= MOST_SURFACE_RATIO and max(errors) <= MOST_SURFACE_DIFFERENCE
    print(
        f"surface: {len(errors)} points; Dovela {seconds[0]:.3f} s; concreteproperties {seconds[1]:.1f} s; ratio "
        f"{ratio:.5f} (at most {MOST_SURFACE_RATIO}); answers {max(errors):.0e} apart; {'met' if met else 'MISSED'}"
    )
    return met


def main() -> None:
    measures: dict[str, Callable[[int, Path], bool]] = {
        name: functools.partial(measure, name, workload) for name, workload in WORKLOADS.items()
    }
    measures |= {"pardiso": measure_limit, "design": measure_design, "surface": measure_surface}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(measures), help="run one workload")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each program; the median is reported")
    parser.add_argument("--keep", type=Path, help="leave the models and the results in this existing folder")
    arguments = parser.parse_args()
    chosen = [each for name, each in measures.items() if arguments.only in (None, name)]
    with tempfile.TemporaryDirectory() as scratch:
        met = [each(arguments.repeats, arguments.keep or Path(scratch)) for each in chosen]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
