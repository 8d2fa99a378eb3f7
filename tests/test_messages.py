"""Mistakes in the small subjects are named, with what to do about them."""

import numpy as np
import pytest
from scipy import stats

import rheoduct as rd

TUBE = (0.002, 0.5, [1e-8, 1e-7], [1, 2])
TAPS = {"position": [0, 1, 2, 3], "pressure": [0, -1, -2, -3]}
RIG = {"diameter": 0.02, "velocity": 1, "density": 1000}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rd.capillary.reduce(*TUBE, end_correction="auto"), "diameters or 'fit'"),
        (lambda: rd.capillary.reduce(*TUBE, end_correction=[1, 2]), "must be one number"),
        (lambda: rd.entrance.fit_taps(**TAPS, **RIG, developed_from=[1, 2]), "must be one number"),
        (lambda: rd.friction.colebrook(1e4, out=np.broadcast_to(0.0, 2)), "out is read-only"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@pytest.mark.parametrize("unit", ["bar", "Pa", ("bar", 0), (1e5, "bar"), ("bar", np.nan)])
def test_a_plots_unit_is_a_symbol_and_a_size(unit):
    pytest.importorskip("matplotlib")
    summary = rd.sweep(rd.friction.colebrook, {"re": stats.norm(1e5, 1e3)}, 1024)
    with pytest.raises(ValueError, match="a symbol and its positive size"):
        rd.plot.histogram(summary, unit=unit)
