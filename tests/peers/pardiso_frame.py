"""Times MKL PARDISO alone on a frame's equations: `pardiso_frame.py MODEL.json` prints the time and the displacements.

It reads what the linear workload uses: `general` sections, fixed supports, nodal loads and uniform vertical ones.
"""

import json
import sys
import time

import numpy as np
import scipy.sparse as sparse
from numpy.typing import NDArray
from programs import Table
from pypardiso import PyPardisoSolver

Array = NDArray[np.float64]

FORCES = ["fx", "fy", "fz", "mx", "my", "mz"]
POSITIVE_DEFINITE = 2


def member_stiffness(section: Table, material: Table, chord: Array) -> Array:
    length = float(np.linalg.norm(chord))
    local = np.zeros((12, 12))
    for first, rigidity in ((0, material["e"] * section["a"]), (3, material["g"] * section["it"])):
        local[first::6, first::6] = rigidity / length * np.array([[1, -1], [-1, 1]])
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    for freedoms, inertia, arm in (([1, 5, 7, 11], "iz", length), ([2, 4, 8, 10], "iy", -length)):
        arms = np.array([1, arm, 1, arm])
        rigidity = material["e"] * section[inertia]
        local[np.ix_(freedoms, freedoms)] = rigidity / length**3 * bending * np.outer(arms, arms)
    x = chord / length
    y = np.cross([0, 0, 1], x) if np.hypot(x[0], x[1]) > 1e-6 else np.array([0.0, 1.0, 0.0])
    y /= np.linalg.norm(y)
    turn = np.kron(np.eye(4), np.array([x, y, np.cross(x, y)]))
    return np.asarray(turn.T @ local @ turn)


def equations(model: Table, free: list[str]) -> tuple[sparse.csr_matrix, Array]:
    """The upper triangle, in whole blocks of nodes, which PARDISO orders best; and the loads."""
    # Supported nodes all take one spare block, which is then cut off.
    size, blocks = 6 * len(free), {name: i for i, name in enumerate(free)}
    loads, known, freedoms, chords, matrices = np.zeros(size + 6), {}, {}, {}, []
    for name, member in model["members"].items():
        chords[name] = np.subtract(*(model["nodes"][node] for node in reversed(member["nodes"])))
        freedoms[name] = np.concatenate([6 * blocks.get(node, len(free)) + np.arange(6) for node in member["nodes"]])
        key = (member["section"], member["material"], *chords[name])
        if key not in known:
            known[key] = member_stiffness(model["sections"][key[0]], model["materials"][key[1]], chords[name])
        matrices.append(known[key])
    (case,) = model["load_cases"].values()
    for load in case["nodal"]:
        loads[6 * blocks[load["node"]] :][:6] += [load.get(key, 0) for key in FORCES]
    for load in case["member"]:
        chord = chords[load["member"]]
        half = np.array([0, 0, load["q"] * np.linalg.norm(chord) / 2])
        moment = np.cross(chord, half) / 6
        np.add.at(loads, freedoms[load["member"]], np.concatenate([half, moment, half, -moment]))
    places = np.array(list(freedoms.values()))
    rows, columns = np.repeat(places, 12, axis=1).ravel(), np.tile(places, 12).ravel()
    kept = (rows <= columns) & (columns < size)
    entries = (np.ravel(matrices)[kept], (rows[kept], columns[kept]))
    return sparse.csr_matrix(entries, shape=(size, size)), loads[:size]


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        model = json.load(file)
    free = [name for name in model["nodes"] if name not in model["supports"]]
    matrix, loads = equations(model, free)
    # Loading MKL and starting its threads are not part of its time.
    PyPardisoSolver(mtype=POSITIVE_DEFINITE).solve(matrix[:600, :600], loads[:600])
    solver = PyPardisoSolver(mtype=POSITIVE_DEFINITE)
    start = time.perf_counter()
    solution = solver.solve(matrix, loads)
    seconds = time.perf_counter() - start
    displacements = dict(zip(free, solution.reshape(-1, 6).tolist(), strict=True))
    json.dump({"seconds": seconds, "displacements": displacements}, sys.stdout)


if __name__ == "__main__":
    main()
