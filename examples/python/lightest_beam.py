"""Finds the lightest IPE that passes Eurocode 3 for each span of a floor beam, on a Dask cluster.

python lightest_beam.py [--scheduler tcp://HOST:PORT]
"""

import argparse
import sys
from functools import partial
from typing import Any

import distributed

import dovela

SPANS = [3, 4, 5, 6]
LIGHTEST_FIRST = [f"IPE {depth}" for depth in (120, 140, 160, 180, 200, 220, 240, 270)]


def beam(row: dict[str, Any]) -> dict[str, Any]:
    """Simply supported, under a floor that holds its top flange."""
    return {
        "nodes": {"A": [0, 0, 0], "B": [row["span"], 0, 0]},
        "members": {"beam": {"nodes": ["A", "B"], "section": row["section"], "material": "S275"}},
        "supports": {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]},
        "design": {"code": "ec3", "laterally_restrained": True},
        "load_cases": {
            "G": {"category": "permanent", "member": [{"member": "beam", "direction": "z", "q": "-10 kN/m"}]}
        },
    }


def verdict(results: dovela.Results) -> tuple[bool, float | None]:
    return results.passes, results.designs["ec3"].members["beam"].utilisation


def main() -> int:
    parser = argparse.ArgumentParser(description="Find the lightest IPE for each span.")
    parser.add_argument("--scheduler", help="by default, a cluster of two workers on this machine")
    scheduler = parser.parse_args().scheduler
    local = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}

    rows = dovela.grid(span=SPANS, section=LIGHTEST_FIRST)
    with distributed.Client(scheduler) if scheduler else distributed.Client(**local) as dask:
        outcomes = dovela.study(beam, rows, verdict, dask=dask, server=partial(dovela.start, threads=1))

    # A row with no answer may be the lightest.
    failed = [own for own in outcomes if own.error]
    for own in failed:
        print(f"{own.parameters}: {own.error}", file=sys.stderr)
    if failed:
        return 2
    for span in SPANS:
        best = next((own for own in outcomes if own.parameters["span"] == span and own.value[0]), None)
        print(f"{span} m: {best.parameters['section']} at {best.value[1]:.2f}" if best else f"{span} m: none passes")
    return 0


if __name__ == "__main__":
    sys.exit(main())
