"""`out` may share memory with an input, in any way, as it may in NumPy."""

import inspect

import numpy as np
import pytest

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
SIZE = 400_001
LINE = rd.Line([rd.Pipe(10, rd.Circle(0.05))])
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
OTHERS = {"n": 0.7, "relative_roughness": 1e-4}


def on_reynolds(function):
    names = list(inspect.signature(function).parameters)
    others = {name: value for name, value in OTHERS.items() if name in names}
    return lambda re, out=None: function(re, **others, out=out)


FUNCTIONS = {
    name: on_reynolds(getattr(rd.friction, name))
    for name in ("laminar", "colebrook", "dodge_metzner", "darcy", "virk")
} | {
    "two arrays": lambda x, out=None: rd.friction.colebrook(x, x * 1e-9, out=out),
    "loss_coefficient": lambda x, out=None: rd.fittings.loss_coefficient("tee", re=x, out=out),
    "flow_rate": lambda x, out=None: LINE.flow_rate(WATER, x, out=out),
}
OVERLAPS = {
    "behind": (np.s_[1:], np.s_[:-1]),
    "ahead": (np.s_[:-1], np.s_[1:]),
    "same": (np.s_[:], np.s_[:]),
    "reversed": (np.s_[::-1], np.s_[:]),
    "strided": (np.s_[::2], np.s_[: SIZE // 2 + 1]),
    "broadcast": (np.s_[5:6], np.s_[:]),
}


@pytest.fixture
def three_threads():
    before = rd.get_threads()
    rd.set_threads(3)
    yield
    rd.set_threads(before)


@pytest.mark.parametrize("overlap", OVERLAPS)
@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("invalid", ["raise", "nan"])
def test_the_result_is_that_of_a_copy(three_threads, name, overlap, invalid):
    function, (read, written) = FUNCTIONS[name], OVERLAPS[overlap]
    x = np.geomspace(4e3, 1e7, SIZE)
    expected = function(x[read].copy())
    with rd.errstate(invalid=invalid):
        function(x[read], out=x[written])
    assert (x[written] == expected).all()
