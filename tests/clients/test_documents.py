"""The manual's Python runs, the package is whole, and the protos suit other languages."""

import importlib
import re
import tomllib
from pathlib import Path

import pytest
from structures import ROOT

import dovela

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCKS = {
    f"{page.stem}-{number}": block
    for page in PAGES
    for number, block in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL), 1)
}


@pytest.mark.parametrize("name", BLOCKS)
def test_the_python_in_the_manual_runs(python, name):
    done = python("-c", BLOCKS[name], cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_installed_package_is_typed_and_current():
    installed, source = Path(dovela.__file__).parent, ROOT / "proto/python/src/dovela"
    assert (installed / "py.typed").exists()
    for module in source.glob("*.py"):
        assert module.read_text() == (installed / module.name).read_text(), "run tests/clients/setup"


def test_the_package_has_the_version_of_the_server():
    package, server = (
        tomllib.loads((ROOT / path).read_text()) for path in ("proto/python/pyproject.toml", "Cargo.toml")
    )
    assert package["project"]["version"] == server["workspace"]["package"]["version"]


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("proto/dovela/v1/*.proto")))
def test_each_proto_has_its_csharp_and_java_options(name):
    options = importlib.import_module(f"dovela.v1.{name}_pb2").DESCRIPTOR.GetOptions()
    assert (options.csharp_namespace, options.java_package) == ("Dovela.V1", "org.dovela.v1")
    assert options.java_multiple_files
    assert options.java_outer_classname == name.title().replace("_", "") + "Proto"
