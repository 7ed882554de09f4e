"""Times a whole process."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: Path


def timed(command: list[str], output: Path, environment: dict[str, str] | None = None) -> Timing:
    """Standard error goes beside the output, in a `.log` file."""
    with output.open("wb") as file, output.with_suffix(".log").open("wb") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file, stderr=log, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{' '.join(command)} failed:\n{output.with_suffix('.log').read_text()[-2000:]}")
    return Timing(seconds, usage.ru_maxrss * 1024 / 1e6, output)
