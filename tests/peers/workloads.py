"""The models and inputs that are timed."""

import math
import random

from programs import Table


def building(bays: int, storeys: int, factor: float = 1.0) -> Table:
    """A square moment frame with fixed bases, gravity on its beams and wind on its nodes."""
    places = [(i, j, k) for k in range(storeys + 1) for j in range(bays + 1) for i in range(bays + 1)]
    names = {place: "n{}_{}_{}".format(*place) for place in places}
    members: Table = {}
    for (i, j, k), name in names.items():
        for kind, other in (("c", (i, j, k - 1)), ("x", (i - 1, j, k)), ("y", (i, j - 1, k))):
            if k > 0 and other in names:
                section = "column" if kind == "c" else "beam"
                members[kind + name] = {"nodes": [names[other], name], "section": section, "material": "steel"}
    return {
        "materials": {"steel": {"e": 210e9, "g": 81e9}},
        "sections": {
            "column": {"type": "general", "a": 2.4e-2, "iy": 5.8e-4, "iz": 5.8e-4, "it": 9e-4},
            "beam": {"type": "general", "a": 8.4e-3, "iy": 2.3e-4, "iz": 1.3e-5, "it": 5e-7},
        },
        "nodes": {name: [6.0 * i, 6.0 * j, 3.5 * k] for (i, j, k), name in names.items()},
        "members": members,
        "supports": {name: {"fix": ["ux", "uy", "uz", "rx", "ry", "rz"]} for at, name in names.items() if at[2] == 0},
        "load_cases": {
            "L": {
                "nodal": [
                    {"node": name, "fx": 2e3 * factor, "fy": 1e3 * factor} for at, name in names.items() if at[2] > 0
                ],
                "member": [
                    {"member": name, "direction": "z", "q": -1e4 * factor} for name in members if name[0] != "c"
                ],
            }
        },
    }


def linear_frame(bays: int = 15, storeys: int = 30) -> Table:
    return building(bays, storeys) | {
        "analyses": {"run": {"type": "linear", "results": ["displacements", "reactions"]}}
    }


def modal_frame(bays: int = 10, storeys: int = 20) -> Table:
    """Each joint above the ground has the mass of its share of the floor."""
    model = building(bays, storeys)
    return model | {
        "materials": {"steel": model["materials"]["steel"] | {"density": 0}},
        "masses": {name: {"mass": 1.2e4} for name, at in model["nodes"].items() if at[2] > 0},
        "load_cases": {},
        "analyses": {"run": {"type": "modal", "modes": 12, "results": ["displacements"]}},
    }


def large_displacements(bays: int = 5) -> Table:
    """Loaded to over a quarter of its critical load."""
    analysis = {"type": "nonlinear", "load": "L", "steps": 10, "results": ["displacements", "reactions"]}
    return building(bays, 12, 3.0) | {"analyses": {"run": analysis}}


def steel_building(bays: int = 22) -> Table:
    """Some 20,000 rolled members, with six load cases in 100 combinations."""
    model = building(bays, 13)
    members, nodes = model["members"], [name for name, at in model["nodes"].items() if at[2] > 0]
    floors = [[name for name in members if name[0] == kind] for kind in "xy"]
    cases: Table = {
        "G": {"self_weight": True, "member": [{"member": floors[0] + floors[1], "direction": "z", "q": -5e3}]},
        "Qx": {"member": [{"member": floors[0], "direction": "z", "q": -4e3}]},
        "Qy": {"member": [{"member": floors[1], "direction": "z", "q": -4e3}]},
        "P": {"member": [{"member": floors[0], "direction": "z", "p": -5e3, "at": 2}]},
        "Wx": {"nodal": [{"node": nodes, "fx": 1e3}]},
        "Wy": {"nodal": [{"node": nodes, "fy": 1e3}]},
    }
    chance = random.Random(1)
    factors = [{name: round(chance.uniform(-1.5 * (name[0] == "W"), 1.5), 2) for name in cases} for _ in range(100)]
    return model | {
        "materials": {"steel": "S275"},
        "sections": {"column": "HEM 400", "beam": "IPE 500"},
        "load_cases": cases,
        "combinations": {f"U{i}": {"factors": each} for i, each in enumerate(factors)},
        "analyses": {"run": {"type": "linear", "results": ["displacements", "reactions"]}},
    }


def fibre_frame(bays: int = 3, storeys: int = 8) -> Table:
    """Filled columns and steel box beams, loaded until the beams have plastic hinges."""
    model = building(bays, storeys, 4.0)
    for name, member in model["members"].items():
        member |= {"type": "fibre_beam", "material": "filled" if name[0] == "c" else "steel"}
    case, steel = model["load_cases"]["L"], {"fy": 355e6, "hardening": 0.01, "unloading": True}
    case["member"] = [{"member": load["member"], "direction": "z", "p": -2.2e5, "at": 3} for load in case["member"]]
    return model | {
        "materials": {"steel": steel, "filled": steel | {"fck": 30e6, "gamma_c": 1}},
        "sections": {
            "column": {"type": "filled_rhs", "h": 0.35, "b": 0.35, "t": 0.01},
            "beam": {"type": "rhs", "h": 0.3, "b": 0.15, "t": 0.008},
        },
        "analyses": {"run": {"type": "nonlinear", "load": "L", "steps": 20, "results": ["displacements", "reactions"]}},
    }


def surface() -> Table:
    """Of an encased I. The neutral axis stays within the section, where both programs have the same limit of strain."""
    bars = [{"d": 0.02, "y": 0.16 * i, "z": 0.16 * j} for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]
    profile = {"type": "welded_i", "h": 0.24, "b": 0.24, "tw": 0.01, "tf": 0.017}
    return {
        "section": {"type": "encased_i", "h": 0.4, "b": 0.4, "profile": profile, "bars": bars},
        "axial_forces": [2e6 - 1e6 * i for i in range(9)],
        # None is along an edge, where the peer's own answers on opposite sides differ by up to 0.3 %.
        "directions": [math.pi * ((i + 0.5) / 12 - 1) for i in range(24)],
    } | {"fy": 355e6, "fck": 30e6, "fsk": 500e6, "gamma_c": 1, "gamma_s": 1}


def curved_shell(count: int = 150, rise: float = 4.5) -> Table:
    """A shallow dome on a square plan, clamped all round, under its weight; with no rise, a slab."""
    places = [(i, j) for j in range(count + 1) for i in range(count + 1)]
    names = {place: "n{}_{}".format(*place) for place in places}

    def position(i: int, j: int) -> list[float]:
        x, y = 30 * (i / count - 0.5), 30 * (j / count - 0.5)
        return [x, y, rise * (1 - (x * x + y * y) / 450)]

    corners = {f"e{i}_{j}": [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)] for i, j in places if i and j}
    shell = {"type": "shell", "material": "concrete", "thickness": 0.15}
    return {
        "materials": {"concrete": {"e": 30e9, "nu": 0.2}},
        "nodes": {name: position(*place) for place, name in names.items()},
        "elements": {name: shell | {"nodes": [names[at] for at in own]} for name, own in corners.items()},
        "supports": {name: "fixed" for place, name in names.items() if {0, count} & set(place)},
        "load_cases": {"L": {"nodal": [{"node": list(names.values()), "fz": -4e3 * (30 / count) ** 2}]}},
        "analyses": {"run": {"type": "linear", "results": ["displacements", "reactions"]}},
    }


def flat_slab(count: int = 150) -> Table:
    return curved_shell(count, 0)
