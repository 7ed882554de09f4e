"""Times each workload at its own size and at ten times that, and a frame of a million equations.

What lies outside the factorisations should grow as the model does.
"""

import argparse
import json
import re
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import workloads
from programs import PROGRAM, Table
from timing import timed

# Of the time and the memory for each member or element.
MOST_GROWTH = 1.5


@dataclass
class Series:
    model: Callable[..., Table]
    sizes: tuple[tuple[int, ...], tuple[int, ...]]
    # The most that are in memory at once.
    factors: int = 1
    flags: tuple[str, ...] = ()


SERIES = {
    "linear": Series(workloads.linear_frame, ((15, 30), (33, 66))),
    "modal": Series(workloads.modal_frame, ((10, 20), (22, 45)), factors=2),
    "large": Series(workloads.large_displacements, ((5,), (17,)), factors=3),
    "fibre": Series(workloads.fibre_frame, ((3,), (11,)), factors=3),
    "shell": Series(workloads.curved_shell, ((150,), (474,))),
    "slab": Series(workloads.flat_slab, ((150,), (474,))),
    "design": Series(workloads.steel_building, ((22,), (71,)), flags=("--code", "ec3")),
    "million": Series(workloads.linear_frame, ((35, 6), (166, 6))),
}


def write_model(series: Series, size: tuple[int, ...], file: Path) -> int:
    model = series.model(*size)
    file.write_text(json.dumps(model, separators=(",", ":")))
    return len(model.get("members", {})) + len(model.get("elements", {}))


def measure(name: str, series: Series, size: tuple[int, ...], folder: Path) -> list[float]:
    """The time and the memory outside the factorisations, for each member or element."""
    file = folder / f"{name}.json"
    # In another process, since the peak memory of a child begins at that of its parent.
    with ProcessPoolExecutor(1) as pool:
        count = pool.submit(write_model, series, size, file).result()
    run = timed([str(PROGRAM), "run", str(file), "--json", "--log", "debug", *series.flags], folder / "results.json")
    log = run.output.with_suffix(".log").read_text()
    found = re.findall(r"factorised equations=(\d+) entries=(\d+) seconds=(\S+)", log)
    equations, entries = (max(int(each[i]) for each in found) for i in (0, 1))
    seconds = run.seconds - sum(float(each[2]) for each in found)
    megabytes = run.megabytes - series.factors * 8 * entries / 1e6
    print(
        f"{name}: {count} members or elements, {equations} equations; {run.seconds:.2f} s, {run.megabytes:.0f} MB; "
        f"outside the factorisations {seconds:.2f} s, {megabytes:.0f} MB",
        flush=True,
    )
    return [seconds / count, megabytes / count]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(SERIES), help="run one workload")
    parser.add_argument("--keep", type=Path, help="leave the models and the results in this existing folder")
    arguments, is_met = parser.parse_args(), True
    with tempfile.TemporaryDirectory() as scratch:
        for name, series in ((name, each) for name, each in SERIES.items() if arguments.only in (None, name)):
            small, great = (measure(name, series, size, arguments.keep or Path(scratch)) for size in series.sizes)
            time, memory = (after / before for before, after in zip(small, great, strict=True))
            verdict = "met" if max(time, memory) <= MOST_GROWTH else "MISSED"
            print(f"{name}: for each, time × {time:.2f} and memory × {memory:.2f} (at most {MOST_GROWTH}); {verdict}")
            is_met &= verdict == "met"
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main()
