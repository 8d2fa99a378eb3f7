"""The names, sizes and constants that `rheoduct.fittings` and a line's kernel share."""

from functools import cache

import numpy as np

from rheoduct._support.convert import Array

# Our short name for each fitting in `fluids.fittings.Darby`.
DARBY_NAMES = {
    "threaded elbow": "Elbow, 90°, threaded, standard, (r/D = 1)",
    "threaded long radius elbow": "Elbow, 90°, threaded, long radius, (r/D = 1.5)",
    "flanged elbow": "Elbow, 90°, flanged, welded, bends, (r/D = 1)",
    "bend r/D 2": "Elbow, 90°, (r/D = 2)",
    "bend r/D 4": "Elbow, 90°, (r/D = 4)",
    "bend r/D 6": "Elbow, 90°, (r/D = 6)",
    "mitred elbow": "Elbow, 90°, mitered, 1 weld, (90°)",
    "mitred elbow 2 welds": "Elbow, 90°, 2 welds, (45°)",
    "mitred elbow 3 welds": "Elbow, 90°, 3 welds, (30°)",
    "45 elbow": "Elbow, 45°, threaded standard, (r/D = 1)",
    "long radius 45 elbow": "Elbow, 45°, long radius, (r/D = 1.5)",
    "mitred 45 elbow": "Elbow, 45°, mitered, 1 weld, (45°)",
    "mitred 45 elbow 2 welds": "Elbow, 45°, mitered, 2 welds, (22.5°)",
    "threaded return bend": "Elbow, 180°, threaded, close-return bend, (r/D = 1)",
    "flanged return bend": "Elbow, 180°, flanged, (r/D = 1)",
    "long radius return bend": "Elbow, 180°, all, (r/D = 1.5)",
    "threaded tee branch": "Tee, Through-branch, (as elbow), threaded, (r/D = 1)",
    "long radius tee branch": "Tee, Through-branch,(as elbow), (r/D = 1.5)",
    "flanged tee branch": "Tee, Through-branch, (as elbow), flanged, (r/D = 1)",
    "stub-in tee branch": "Tee, Through-branch, (as elbow), stub-in branch",
    "threaded tee run": "Tee, Run-through, threaded, (r/D = 1)",
    "flanged tee run": "Tee, Run-through, flanged, (r/D = 1)",
    "stub-in tee run": "Tee, Run-through, stub-in branch",
    "45 angle valve": "Valve, Angle valve, 45°, full line size, β = 1",
    "angle valve": "Valve, Angle valve, 90°, full line size, β = 1",
    "globe valve": "Valve, Globe valve, standard, β = 1",
    "plug valve branch": "Valve, Plug valve, branch flow",
    "plug valve": "Valve, Plug valve, straight through",
    "three-way plug valve": "Valve, Plug valve, three-way (flow through)",
    "standard gate valve": "Valve, Gate valve, standard, β = 1",
    "ball valve": "Valve, Ball valve, standard, β = 1",
    "diaphragm valve": "Valve, Diaphragm, dam type",
    "swing check valve": "Valve, Swing check",
    "lift check valve": "Valve, Lift check",
}

# Kim and Ryu's 1.35 and 1.85 at an area ratio of 1/4, less the acceleration 0.9375.
CONTRACTION_LOSS = 0.55
CONTRACTION_POLYMER_RATIO = (1.85 - 0.9375) / (1.35 - 0.9375)


@cache
def _nominal_sizes() -> tuple[Array, Array]:
    """Bores in m and their sizes in inches: schedule 40, and in proportion beyond it."""
    from fluids.piping import NPS40, S40i

    return np.array([0, *S40i, 1e6 * S40i[-1]]) / 1000, np.array([0, *NPS40, 1e6 * NPS40[-1]])


def nominal_size(diameter: Array) -> Array:
    return np.asarray(np.interp(diameter, *_nominal_sizes()))


@cache
def nominal_size_table() -> tuple[Array, Array]:
    """The same, as cpp/numerics/piecewise.hpp takes it."""
    bores, sizes = _nominal_sizes()
    bores, sizes = np.append(bores[:-1], 2 * bores[-2]), np.append(sizes[:-1], 2 * sizes[-2])
    return bores, np.column_stack([sizes[1:] + sizes[:-1], np.diff(sizes)]) / 2
