"""Every kind of result, against its closed form."""

from math import pi, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from structures import DEPTH, EI, FORCE, LENGTH, ROOT, STIFFNESS, TIP_DEFLECTION, WIDTH, E, cantilever, oscillator

import dovela
from dovela import _chunks
from dovela.v1 import results_pb2

pytestmark = pytest.mark.filterwarnings("ignore::dovela.ModelWarning")
MASS = 1000
OMEGA = sqrt(STIFFNESS / MASS)


def analyse(client, model, **analysis):
    return client.run(model | {"analyses": {"own": analysis}}).results().analyses["own"]


def test_a_static_case(client):
    results = client.run(cantilever(), mesh=True).results()
    case = results.analyses["static"].cases["P"]
    assert results.completed and results.model.members == 1
    assert case.displacements.nodes == ("A", "B")
    assert_allclose(case.displacements.array[:, 2], [0, -TIP_DEFLECTION])
    assert_allclose(case.reactions["A"], [0, 0, FORCE, 0, -FORCE * LENGTH, 0], atol=1e-6)
    assert_allclose(case.equilibrium.applied, [0, 0, -FORCE, 0, FORCE * LENGTH, 0], atol=1e-6)
    arm = case.members["arm"]
    assert_allclose(arm["my"], -FORCE * (LENGTH - arm.x), atol=1e-6)
    assert_allclose(results.mesh.member_points["arm"], [[0, 0, 0], [LENGTH, 0, 0]])
    assert_allclose(results.mesh.nodes["B"], [LENGTH, 0, 0])


def test_what_was_not_asked_for_is_absent(client):
    analysis = analyse(client, cantilever(), type="linear", results=["member_forces"])
    case = analysis.cases["P"]
    assert case.displacements.array.shape == (0, 6)
    assert "my" in case.members["arm"] and "uz" not in case.members["arm"]
    with pytest.raises(KeyError, match="it has n, "):
        case.members["arm"]["uz"]
    assert (analysis.buckling, analysis.modal, analysis.path, analysis.history, case.seismic) == (None,) * 5


def test_an_envelope_names_its_loads(client):
    combinations = {"down": {"factors": {"P": 2}}, "up": {"factors": {"P": -3}}}
    envelope = analyse(client, cantilever(combinations=combinations), type="linear").envelopes["combinations"]
    assert envelope.loads == ("down", "up")
    for bound, factor, load, other in (envelope.min, -2, "down", "up"), (envelope.max, 3, "up", "down"):
        assert bound.displacements["B"][2] == approx(factor * TIP_DEFLECTION)
        assert bound.members["arm"]["my"][0] == approx(factor * FORCE * LENGTH)
        assert bound.displacement_loads["B"][2] == bound.member_loads["arm"]["my"] == load
        assert bound.reaction_loads["A"][2] == other


def test_buckling(client):
    analysis = analyse(client, cantilever((0, 0, LENGTH)), type="buckling", modes=2)
    euler = pi**2 * EI / (2 * LENGTH) ** 2
    assert_allclose(analysis.buckling.factors * FORCE, [euler, 9 * euler], rtol=1e-3)
    assert analysis.buckling.lengths["arm"].y == approx(2 * LENGTH, rel=1e-3)
    assert analysis.buckling.lengths["arm"].z is None
    assert [mode.number for mode in analysis.modes] == [1, 2]
    assert abs(analysis.modes[0].displacements["B"][0]) == approx(1)


def test_second_order(client):
    thrust = 1e6
    model = cantilever(load_cases={"P": {"nodal": [{"node": "B", "fx": -thrust, "fz": -FORCE}]}})
    k = sqrt(thrust / EI)
    case = analyse(client, model, type="second_order").cases["P"]
    assert case.reactions["A"][4] == approx(-FORCE * np.tan(k * LENGTH) / k, rel=1e-3)


def test_a_nonlinear_path_rolls_a_half_circle(client):
    model = cantilever(load_cases={"M": {"nodal": [{"node": "B", "my": pi * EI / LENGTH}]}})
    analysis = analyse(client, model, type="nonlinear", shapes=True, watch=["B"])
    path = analysis.path
    angles = pi * path.load_factors
    assert np.all(np.diff(angles) > 0) and angles[-1] == approx(pi)
    assert_allclose(path.watched["B"][:, 2], -LENGTH * (1 - np.cos(angles)) / angles, rtol=2e-3)
    assert_allclose([shape.displacements["B"][4] for shape in analysis.shapes], angles, rtol=1e-5)
    assert path.stable.all() and not path.collapsed


def test_a_path_that_stops_keeps_its_steps_in_the_error(client):
    euler = pi**2 * EI / (2 * LENGTH) ** 2
    model = cantilever((0, 0, LENGTH), load_cases={"P": {"nodal": [{"node": "B", "fz": -2 * euler}]}})
    with pytest.raises(dovela.AnalysisError) as caught:
        analyse(client, model, type="nonlinear")
    partial = caught.value.results
    analysis = partial.analyses["own"]
    assert not partial.completed and not analysis.cases
    assert analysis.last_converged.load_factor == approx(0.5, rel=1e-2)
    assert analysis.path.critical[-1] == "bifurcation"


def test_a_step_replaces_those_from_its_number_on():
    def step(number, factor):
        yield results_pb2.ResultChunk(step={"step": number, "load_factor": factor})
        for node in "AB":
            values = [{"node": node, "values": [factor] * 6}]
            yield results_pb2.ResultChunk(shape={"number": number, "displacements": values})

    sent = [(1, 10), (2, 20), (3, 30), (1, 11), (2, 21), (2, 22)]
    analysis = _chunks.analysis([chunk for own in sent for chunk in step(*own)])
    assert list(analysis.path.load_factors) == [11, 22]
    assert [list(shape.displacements.array[:, 0]) for shape in analysis.shapes] == [[11, 11], [22, 22]]


def test_modes(client):
    analysis = analyse(client, oscillator(MASS), type="modal", modes=1)
    assert_allclose(analysis.modal.frequencies, [OMEGA / (2 * pi)])
    assert_allclose(analysis.modal.effective_masses[:, 0], [MASS])
    assert abs(analysis.modes[0].displacements["B"][0]) == approx(1 / sqrt(MASS))


def test_a_response_spectrum(client):
    model = oscillator(MASS, spectra={"flat": {"periods": [0, 10], "accelerations": [3, 3]}})
    case = analyse(client, model, type="response_spectrum", levels=[0, LENGTH]).cases["x"]
    assert case.seismic.base_shear[0] == approx(3 * MASS)
    assert_allclose(case.seismic.heights, [LENGTH])
    assert_allclose(case.seismic.shears[:, 0], [3 * MASS])
    assert_allclose(case.seismic.drifts[:, 0], [3 / OMEGA**2])


def test_a_time_history_from_an_attachment(client):
    shake = {"type": "time_history", "damping": 0, "excitations": [{"record": "step", "ground": "x"}], "watch": ["B"]}
    model = oscillator(MASS, records={"step": {"file": "step.csv", "unit": "m/s2"}}, analyses={"shake": shake})
    run = client.run(dovela.Model(model, attachments={"step.csv": b"0,2\n0.5,2\n"}))
    times = [progress.time for progress in run if progress.watched]
    history = run.results().analyses["shake"].history
    assert list(history.times) == times and times[-1] == approx(0.5, abs=0.01)
    within = history.times < 0.5
    expected = -2 / OMEGA**2 * (1 - np.cos(OMEGA * history.times[within]))
    assert_allclose(history.watched["B"][within, 0], expected, atol=1e-9)
    assert_allclose(history.base_shear[within, 0], -STIFFNESS * expected, atol=1e-3)


def test_a_region_in_many_chunks(client):
    """A long wall, hung from its top: ny grows with the height, so any slip between the lists shows."""
    height, weight, columns, rows = 2.0, 5e3, 600, 8
    model = {
        "materials": {"plain": {"e": E, "nu": 0}},
        "surfaces": {
            "wall": {
                "outline": [[0, 0, 0], [150, 0, 0], [150, 0, height], [0, 0, height]],
                "material": "plain",
                "thickness": 0.1,
                "divisions": [columns, rows],
            }
        },
        "line_supports": {"top": {"surface": "wall", "edge": "3", "fix": "fixed"}},
        "load_cases": {"G": {"surface": [{"surface": "wall", "direction": "z", "q": -weight}]}},
        "combinations": {"less": {"factors": {"G": 0.5}}, "more": {"factors": {"G": 2}}},
    }
    results = client.run(model).results()
    analysis, mesh = results.analyses["static"], results.mesh.regions["wall"]
    heights = np.array([results.mesh.nodes[node][2] for node in mesh.nodes])
    centres = np.array([heights[list(corners)].mean() for corners in mesh.elements.values()])
    envelope = analysis.envelopes["combinations"]
    for state, factor in (analysis.cases["G"], 1), (envelope.min, 0.5), (envelope.max, 2):
        wall = state.regions["wall"]
        assert (wall.nodes, wall.elements) == (mesh.nodes, tuple(mesh.elements))
        assert len(wall.elements) == columns * rows
        assert_allclose(wall.at_centres["ny"], factor * weight * centres, rtol=0.02)
        inside = (heights > 0.1) & (heights < height - 0.1)
        assert_allclose(wall.at_nodes["ny"][inside], factor * weight * heights[inside], rtol=0.05)
    top = analysis.cases["G"].line_reactions["top"]
    assert top.total[2] == approx(weight * height * 150)
    assert_allclose(top.per_length.array[:, 2], np.full(columns + 1, weight * height), rtol=0.02)


def test_a_member_in_many_chunks(client):
    places = np.linspace(0, LENGTH, 4502)[1:-1]
    loads = [{"member": "arm", "direction": "z", "p": -1, "at": at} for at in places]
    combinations = {"once": {"factors": {"P": 1}}, "twice": {"factors": {"P": 2}}}
    model = cantilever(load_cases={"P": {"member": loads}}, combinations=combinations)
    analysis = analyse(client, model, type="linear")
    envelope = analysis.envelopes["combinations"]
    for state, factor in (analysis.cases["P"], 1), (envelope.min, 2):
        arm = state.members["arm"]
        assert len(arm.x) > 2 * len(places) and np.all(np.diff(arm.x) >= 0)
        moments = [-factor * np.maximum(places - x, 0).sum() for x in arm.x]
        assert_allclose(arm["my"], moments, atol=1e-4)
    assert envelope.min.member_loads["arm"]["my"] == "twice"


def test_verdicts(client):
    def tie(y, section, material):
        return {"nodes": [f"a{y}", f"b{y}"], "section": section, "material": material, "type": "truss"}

    pull, area = 300e3, pi * (0.1016**2 - 0.0916**2) / 4
    model = {
        "materials": {"timber": {"e": "11 GPa"}},
        "sections": {
            "tube": "CHS 101.6x5",
            "plank": {"type": "rectangle", "b": WIDTH, "h": DEPTH},
        },
        "nodes": {f"{end}{y}": [x, y, 0] for y in range(3) for end, x in (("a", 0), ("b", 2))},
        "members": {"sound": tie(0, "tube", "S275"), "weak": tie(1, "tube", "S275"), "wood": tie(2, "plank", "timber")},
        "supports": {f"a{y}": "pinned" for y in range(3)} | {f"b{y}": ["uy", "uz"] for y in range(3)},
        "load_cases": {
            "G": {
                "category": "permanent",
                "nodal": [{"node": ["b0", "b1", "b2"], "fx": pull}, {"node": "b1", "fx": pull}],
            }
        },
        "combinations": {"ULS": {"factors": {"G": 1}}},
        "source_ids": {"members": {"sound": "a-guid"}},
    }
    results = client.run(model, codes=["ec3", "cte"], working="sound").results()
    assert results.source_ids.members == {"sound": "a-guid"}
    for code, gamma in ("ec3", 1), ("cte", 1.05):
        design = results.designs[code]
        sound, weak, wood = design.members.values()
        assert (sound.status, weak.status, wood.status) == ("passes", "fails", "not_checked")
        assert [sound.utilisation, weak.utilisation] == approx([n * pull * gamma / (area * 275e6) for n in (1, 2)])
        assert wood.utilisation is None and wood.not_checked
        assert sound.checks[0].steps and not weak.checks[0].steps
        combination = design.combinations[sound.checks[0].combination]
        assert (combination.limit_state, combination.factors) == ("ultimate", {"G": 1})


def test_surfaces_and_foundations_have_verdicts(client):
    results = client.run(dovela.Model.load(ROOT / "examples/raft.toml")).results()
    design = results.designs["ec2"]
    for verdict in design.surfaces["raft"], design.foundations["mat"]["raft"]:
        assert verdict.utilisation == max(check.utilisation for check in verdict.checks)
    steel = design.reinforcement["raft"]
    assert steel.nodes == results.mesh.regions["raft"].nodes
    assert {len(values) for values in steel.at_nodes.values()} == {len(steel.nodes)}
