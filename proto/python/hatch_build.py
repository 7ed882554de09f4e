"""Generates the stubs at every build, so that they cannot drift from the protos."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class GenerateStubs(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        # A source distribution carries its own copy of the protos.
        include = root / "protos" if (root / "protos").is_dir() else root.parent
        protos = sorted(path.relative_to(include).as_posix() for path in include.glob("dovela/v1/*.proto"))
        if not protos:
            raise FileNotFoundError(f"there are no protos in {include / 'dovela' / 'v1'}")
        for stale in root.glob("src/dovela/v1/*_pb2.py*"):
            stale.unlink()
        outputs = [f"--python_out={root / 'src'}", f"--pyi_out={root / 'src'}"]
        subprocess.run([sys.executable, "-m", "grpc_tools.protoc", "-I.", *outputs, *protos], cwd=include, check=True)
