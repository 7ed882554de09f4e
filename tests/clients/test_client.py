"""Models, errors, cancelling, and the life of a local server."""

import json
import os
import socket
import subprocess
import threading
import warnings

import numpy as np
import pytest
from pytest import approx
from structures import (
    DEPTH,
    FORCE,
    LENGTH,
    TIP_DEFLECTION,
    WIDTH,
    E,
    cantilever,
    long_run,
    oscillator,
    typed_cantilever,
)

import dovela


def tip(client, model):
    return client.run(model).results().analyses["static"].cases["P"].displacements["B"][2]


def is_listening(address):
    host, port = address.split(":")
    with socket.socket() as probe:
        return probe.connect_ex((host, int(port))) == 0


def test_a_typed_model(client):
    model = typed_cantilever()
    model.load_cases.add(id="P").nodal.add(nodes=["B"], fz=-FORCE)
    assert client.validate(model).model.nodes == 2
    assert tip(client, model) == approx(-TIP_DEFLECTION)


def test_a_mapping_takes_units_and_numpy(client):
    loads = {"P": {"nodal": [{"node": np.str_("B"), "fz": "-10 kN", "fx": np.float32(0)}]}}
    assert tip(client, cantilever(np.array([4, 0, 0]), load_cases=loads)) == approx(-TIP_DEFLECTION)


@pytest.mark.parametrize(
    ("nodes", "path"),
    [({"B": [1, np.nan, 0]}, "nodes.B[1]"), ({"B": {1, 2}}, "nodes.B"), ({1: [0, 0, 0], "1": [1, 0, 0]}, "nodes.1")],
)
def test_what_json_cannot_hold_is_refused_with_its_place(nodes, path):
    with pytest.raises(dovela.InputError) as caught:
        dovela.Model({"nodes": nodes})
    assert caught.value.diagnostics[0].path == path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_brings_its_records(client, tmp_path, encoding):
    shake = {"type": "time_history", "excitations": [{"record": "r", "ground": "x"}]}
    model = oscillator(1000, records={"r": {"file": "site/r.csv", "unit": "g"}}, analyses={"shake": shake})
    (tmp_path / "site").mkdir()
    (tmp_path / "site/r.csv").write_text("0,0\n1,0.1\n")
    (tmp_path / "model.json").write_text(json.dumps(model), encoding)
    assert client.validate(dovela.Model.load(tmp_path / "model.json")).valid
    assert [found.reason for found in client.validate(model).diagnostics if found.severity == "error"] == ["missing"]


@pytest.mark.parametrize(
    "record",
    [
        "\n    file: site/el centro.csv  # file: other.csv\n    unit: g",
        "{unit: g, file: site/el centro.csv}",
        """{"file": "site/el centro.csv", unit: g}""",
        "\r\n    unit: g\r\n    file: 'site/el centro.csv'\r",
    ],
)
def test_a_yaml_file_brings_its_records_and_nothing_else(client, tmp_path, record):
    shake = {"type": "time_history", "excitations": [{"record": "r", "ground": "x"}]}
    model = oscillator(1000, analyses={"shake": shake}, title="not a file: other.csv, this")
    lines = [f"{key}: {json.dumps(value)}" for key, value in model.items()]
    (tmp_path / "site").mkdir()
    for name in "site/el centro.csv", "other.csv":
        (tmp_path / name).write_text("0,0\n1,0.1\n")
    (tmp_path / "model.yaml").write_text("\n".join([*lines, "records:", f"  r: {record}", ""]))
    loaded = dovela.Model.load(tmp_path / "model.yaml")
    assert client.validate(loaded).valid
    assert [own.name for own in loaded._request.attachments] == ["site/el centro.csv"]


@pytest.mark.parametrize("extension", ["xlsx", "dxf"])
def test_an_exported_file_keeps_its_answer(client, program, tmp_path, extension):
    (tmp_path / "model.json").write_text(json.dumps(cantilever()))
    file = tmp_path / f"model.{extension}"
    subprocess.run([program, "export", tmp_path / "model.json", "-o", file], check=True, capture_output=True)
    with warnings.catch_warnings(action="ignore", category=dovela.ModelWarning):
        assert tip(client, dovela.Model.load(file)) == approx(-TIP_DEFLECTION)


def test_a_mapping_gives_a_drawing_its_sections(client, tmp_path):
    line = ["0", "LINE", "8", "arms", "10", "0", "20", "0", "30", "0", "11", "4000", "21", "0", "31", "0"]
    point = ["0", "POINT", "8", "roots", "10", "0", "20", "0", "30", "0"]
    drawing = ["0", "SECTION", "2", "ENTITIES", *line, *point, "0", "ENDSEC", "0", "EOF", ""]
    (tmp_path / "arm.dxf").write_text("\n".join(drawing))
    mapping = {
        "sections": cantilever()["sections"],
        "materials": {"steel": {"e": E, "density": 7850}},
        "layers": {"arms": {"section": "bar", "material": "steel"}, "roots": {"support": "fixed"}},
    }
    (tmp_path / "layers.json").write_text(json.dumps(mapping))
    assert not client.validate(dovela.Model.load(tmp_path / "arm.dxf", length_unit="mm")).valid
    model = dovela.Model.load(tmp_path / "arm.dxf", length_unit="mm", mapping=tmp_path / "layers.json")
    with warnings.catch_warnings(action="ignore", category=dovela.ModelWarning):
        results = client.run(model, mesh=True).results()
    assert (results.model.members, results.mesh.nodes.array.max()) == (1, approx(LENGTH))


def test_import_options_reach_the_server(client):
    model = dovela.Model.from_bytes("frame.dxf", b"", length_unit="kN", tolerance=-1)
    assert {found.path for found in client.validate(model).diagnostics} == {"length_unit", "tolerance"}
    with pytest.raises(dovela.InputError, match="no unit of length"):
        client.run(model).results()


def test_bad_input_carries_its_diagnostics(client):
    model = cantilever(members={"arm": {"nodes": ["A", "Z"], "section": "bar", "material": "steel"}})
    run = client.run(model)
    for read in run.results, lambda: list(run):
        with pytest.raises(dovela.InputError, match=r"members\.arm\.nodes") as caught:
            read()
        found = caught.value.diagnostics[0]
        assert (found.reason, found.collection, found.object, found.line) == ("unknown_name", "members", "arm", None)
    verdict = client.validate(dovela.Model.from_bytes("model.toml", b'title = "x"\nnodes = ['))
    assert not verdict
    assert (verdict.valid, verdict.model, verdict.diagnostics[0].line) == (False, None, 2)


def test_a_mechanism_lists_its_motions(client):
    with pytest.raises(dovela.AnalysisError) as caught:
        client.run(cantilever(supports={"A": "pinned"})).results()
    (found,) = caught.value.diagnostics
    assert found.reason == "mechanism" and "uz" in found.motions["B"]


def test_warnings_are_issued(client):
    with pytest.warns(dovela.ModelWarning) as issued:
        results = client.run(cantilever(materials={"steel": {"e": 210_000}})).results()
    assert results.diagnostics[0].reason == "implausible"
    assert "materials.steel.e" in str(issued[0].message) and issued[0].filename == __file__


def test_reading_goes_on_after_a_break(client):
    run = client.run(cantilever())
    assert next(iter(run)).analysis == "static"
    results = run.results()
    run.cancel()
    assert run.results() is results and list(run) == []


@pytest.mark.parametrize("way", ["loop", "thread", "block"])
def test_cancelling_stops_the_server_and_gives_no_results(serve, way):
    server = serve()
    with dovela.connect(server.address) as client:
        with client.run(long_run()) as run:
            for progress in run:
                if progress.step == 3 and progress.time > 0:
                    if way == "block":
                        break
                    run.cancel() if way == "loop" else threading.Thread(target=run.cancel).start()
        with pytest.raises(dovela.Cancelled):
            run.results()
        assert "Cancelled" in next(line for line in server.stderr if " ended " in line)
        assert tip(client, cantilever()) == approx(-TIP_DEFLECTION)
    assert server.poll() is None


def test_a_server_that_dies_gives_no_results(serve):
    server = serve()
    with dovela.connect(f"http://{server.address}") as client:
        run = client.run(long_run())
        next(iter(run))
        server.kill()
        with pytest.raises(dovela.ServerError, match="UNAVAILABLE"):
            run.results()


def test_a_calculation(client):
    section = {"type": "rectangle", "b": "100 mm", "h": np.float64(DEPTH)}
    outcome = client.calculate("sections.properties", {"section": section})
    assert outcome.values["iy"] == approx(WIDTH * DEPTH**3 / 12)
    assert outcome.units["iy"] == "m4"


def test_a_calculation_returns_arrays_and_working(client):
    inputs = {"agr_g": 0.2, "ground_type": "A", "periods": np.array([0, 0.3])}
    outcome = client.calculate("ec8.spectrum", inputs, steps=True)
    # EN 1998-1 3.2.2.2: the ground's own acceleration, and 2.5 times that on the plateau.
    assert outcome.values["elastic"] / 9.80665 == approx([0.2, 0.5], rel=1e-3)
    assert outcome.steps


def test_a_refused_calculation(client):
    with pytest.raises(dovela.InputError, match="sections.properties"):
        client.calculate("sections.propertes")
    with pytest.raises(dovela.InputError) as caught:
        client.calculate("sections.properties", {"section": {"type": "rectangle", "b": "1 kN", "h": 1}})
    assert [(found.reason, found.path) for found in caught.value.diagnostics] == [("invalid_value", "section.b")]


def test_plugins_are_listed(client):
    assert "sections.properties" in [own.name for plugin in client.plugins().plugins for own in plugin.calculations]


def test_the_program_is_found_by_argument_then_variable_then_path(program, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(program.parent))
    monkeypatch.setenv("DOVELA_PROGRAM", str(tmp_path / "absent"))
    with pytest.raises(dovela.ServerError, match="absent"):
        dovela.start()
    dovela.start(program).close()
    monkeypatch.delenv("DOVELA_PROGRAM")
    with dovela.start(threads=1) as client:
        assert client.address.startswith("127.0.0.1:") and is_listening(client.address)
    assert not is_listening(client.address)
    with pytest.raises(dovela.ServerError, match="closed"):
        client.plugins()


def test_a_server_that_cannot_start_says_why(program):
    with pytest.raises(dovela.ServerError, match="`threads` is 5000"):
        dovela.start(program, threads=5000)


def test_a_port_with_no_server():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(dovela.ServerError, match="no Dovela server answers"):
            dovela.connect(f"127.0.0.1:{held.getsockname()[1]}", timeout=0.2)


def test_a_run_keeps_its_server(program):
    run = dovela.start(program).run(cantilever())
    assert run.results().completed


@pytest.mark.parametrize("ending", ["pass", "os._exit(1)"])
def test_the_server_stops_with_its_script(python, program, tmp_path, ending):
    # The server inherits the writing end of this pipe, so reading ends only when it does.
    alive = tmp_path / "alive"
    os.mkfifo(alive)
    wrapper = tmp_path / "wrapper"
    wrapper.write_text(f'#!/bin/sh\nexec "{program}" "$@" 3>"{alive}"\n')
    wrapper.chmod(0o755)
    with subprocess.Popen(["cat", alive]) as reader:
        try:
            done = python("-c", f"import os, dovela; client = dovela.start({str(wrapper)!r}); {ending}")
            assert done.stderr == ""
            assert reader.wait(300) == 0
        finally:
            reader.kill()
