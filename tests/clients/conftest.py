import os
import subprocess
import sys
from pathlib import Path

import pytest

import dovela

ROOT = Path(__file__).parents[2]
PROGRAM = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).absolute() / "debug" / "dovela"


# Whoever runs the tests may have a server of their own.
for variable in "DOVELA_SERVER", "DOVELA_TOKEN", "DOVELA_CA":
    os.environ.pop(variable, None)


@pytest.fixture(scope="session")
def client():
    with dovela.start(PROGRAM) as client:
        yield client


@pytest.fixture(scope="session")
def program():
    return PROGRAM


@pytest.fixture
def python(tmp_path):
    """Runs a script as its user would, with the installed package."""

    def run(*arguments, cwd=tmp_path):
        variables = {"DOVELA_PROGRAM": str(PROGRAM), "PYTHONPATH": str(Path(dovela.__file__).parents[1])}
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=cwd, env=os.environ | variables, capture_output=True, text=True, timeout=300)

    return run


@pytest.fixture
def serve():
    """Starts `dovela serve` with some flags, and returns its process, whose `address` is set."""
    processes = []

    def start(*flags, listen="127.0.0.1:0", **options):
        command = [PROGRAM, "serve", "--listen", listen, *flags]
        processes.append(process := subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options))
        process.address = next(line for line in process.stderr if line.startswith("listening on ")).split()[-1]
        return process

    yield start
    for process in processes:
        process.kill()
        process.communicate()
