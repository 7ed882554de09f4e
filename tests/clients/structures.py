"""Models whose answers have closed forms."""

from pathlib import Path

from dovela.v1 import model_pb2, structure_pb2

ROOT = Path(__file__).parents[2]
E, WIDTH, DEPTH, LENGTH, FORCE = 200e9, 0.1, 0.2, 4.0, 10e3
EI = E * WIDTH * DEPTH**3 / 12
TIP_DEFLECTION = FORCE * LENGTH**3 / (3 * EI)
STIFFNESS = 3 * EI / LENGTH**3


def cantilever(tip=(LENGTH, 0, 0), **more):
    return {
        "plane": "xz",
        "materials": {"steel": {"e": E, "density": 0}},
        "sections": {"bar": {"type": "rectangle", "b": WIDTH, "h": DEPTH}},
        "nodes": {"A": [0, 0, 0], "B": tip},
        "members": {"arm": {"nodes": ["A", "B"], "section": "bar", "material": "steel"}},
        "supports": {"A": "fixed"},
        "load_cases": {"P": {"nodal": [{"node": "B", "fz": -FORCE}]}},
    } | more


def typed_cantilever(**more):
    """As a message, and with no load."""
    model = model_pb2.Model(**more)
    model.materials.add(id="steel", e=E)
    model.sections.add(id="bar", type="rectangle").parameters.update({"b": WIDTH, "h": DEPTH})
    model.nodes.add(id="A", position=[0, 0, 0])
    model.nodes.add(id="B", position=[LENGTH, 0, 0])
    model.members.add(id="arm", nodes=["A", "B"], section="bar", material="steel")
    model.supports.add(node="A", fix=[structure_pb2.FREEDOM_FIXED])
    return model


def oscillator(mass, **more):
    """An upright cantilever with one freedom."""
    return cantilever((0, 0, LENGTH), masses={"B": {"mass": mass, "directions": ["x"]}}, **more)


def long_run():
    """It sends more than any buffer holds, so it cannot end while its reader waits."""
    steps = {
        "type": "time_history",
        "duration": 1000,
        "time_step": 0.001,
        "excitations": [{"record": "r", "ground": "x"}],
    }
    return oscillator(1000, records={"r": {"times": [0, 1000], "values": [1, 1]}}, analyses={"shake": steps})
