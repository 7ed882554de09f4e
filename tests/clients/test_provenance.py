"""What results rest on: the program, its plugins, and the whole of the model."""

import hashlib
import json
import shutil
import subprocess
import warnings
from pathlib import Path

import pytest
from structures import cantilever

import dovela


def beam(force=1e3, **more):
    """An HEB 200 in S275 has a plastic moment of 177 kN·m."""
    return {
        "nodes": {"A": [0, 0, 0], "B": [2, 0, 0]},
        "members": {"arm": {"nodes": ["A", "B"], "section": "HEB 200", "material": "S275"}},
        "supports": {"A": "fixed"},
        "load_cases": {"G": {"category": "permanent", "nodal": [{"node": "B", "fz": -force}]}},
    } | more


def hash_of(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def test_results_and_calculations_name_the_program_and_its_plugins(client, program):
    version = subprocess.run([program, "--version"], capture_output=True, text=True).stdout.split()[1]
    expected = [(own.name, own.version, hash_of(own.path or program)) for own in client.plugins().plugins]
    for outcome in client.run(cantilever()).results(), client.calculate("sections.properties", {"section": "IPE 200"}):
        assert outcome.version == version
        assert [(own.name, own.version, own.hash) for own in outcome.plugins] == expected != []


def test_a_reload_changes_the_plugins_of_new_work_alone(program, tmp_path):
    def ec3(plugins):
        return next(own.hash for own in plugins if own.name == "ec3")

    (directory := tmp_path / "plugins").mkdir()
    with dovela.start(program, plugin_path=directory, data=tmp_path / "data") as client:
        job = client.submit(cantilever()).wait()
        original = next(own.path for own in client.plugins().plugins if own.name == "ec3")
        # A loader ignores what follows a library's end.
        with open(copy := shutil.copy(original, directory), "ab") as library:
            library.write(b"changed")
        changed = hash_of(copy)
        assert ec3(client.reload_plugins()) == changed != hash_of(original)
        Path(copy).write_text("broken")
        with pytest.raises(dovela.ServerError, match="ec3"):
            client.reload_plugins()
        assert ec3(client.run(cantilever()).results().plugins) == changed
        assert ec3(job.results().plugins) == hash_of(original)


def test_only_a_whole_checked_run_passes(program, tmp_path):
    with dovela.start(program, data=tmp_path) as client:
        job = client.submit(beam(), codes="ec3")
        assert job.results().passes
        assert not job.results(objects="arm").passes
        assert not client.run(beam()).results().passes
        assert not client.run(beam(100e3), codes="ec3").results().passes


@pytest.mark.parametrize("is_lacking", [False, True])
def test_an_import_that_left_something_out_does_not_pass(client, program, tmp_path, is_lacking):
    # IFC has no place for a second-order analysis.
    more = {"analyses": {"sway": {"type": "second_order"}}} if is_lacking else {}
    (tmp_path / "beam.json").write_text(json.dumps(beam(**more)))
    subprocess.run([program, "export", "beam.json", "-o", "beam.ifc"], cwd=tmp_path, check=True, capture_output=True)
    with warnings.catch_warnings(action="ignore", category=dovela.ModelWarning):
        results = client.run(dovela.Model.load(tmp_path / "beam.ifc"), codes="ec3").results()
    assert results.designs["ec3"].members["arm"].status == "passes"
    assert (results.passes, bool(results.left_out)) == (not is_lacking, is_lacking)
