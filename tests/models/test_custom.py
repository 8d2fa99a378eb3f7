import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd

RATES = np.geomspace(1e-5, 1e7, 241)


@pytest.mark.parametrize(
    ("function", "rtol"),
    [
        (lambda g: 7 + 2 * np.sqrt(g) + 0.01 * g, 1e-12),
        (lambda g: g * (0.01 + 2 / (1 + (3 * g) ** 0.7)), 1e-12),
        (lambda g: np.minimum(10 * g, 3 + g), 1e-9),
        (lambda g: 5 * (1 - np.exp(-100 * g)) + g, 1e-11),
        (lambda g: (2 * np.sqrt(g)).astype(np.float32), 3e-7),
    ],
)
def test_a_function_is_followed_and_pickles(function, rtol, isa):
    fluid = pickle.loads(pickle.dumps(rd.CustomFluid(stress=function, density=1000)))
    assert_allclose(fluid.stress(RATES), function(RATES), rtol=rtol)
    assert fluid == rd.CustomFluid(function, 1000)


def test_the_limits_at_rest():
    plastic = rd.CustomFluid(lambda g: g * (7 / g + 0.02), 1000)
    plateau = rd.CustomFluid(lambda g: 2 * g / (1 + g * g) ** 0.3, 1000)
    assert (plastic.stress(0), plateau.apparent_viscosity(0)) == pytest.approx((7, 2), rel=1e-12)
    assert rd.Line([rd.Pipe(10, rd.Circle(0.1))]).restart_pressure(plastic) == pytest.approx(2800)


def test_measured_points_are_met_and_remembered():
    fluid = rd.CustomFluid(rd.FlowCurve([1, 1, 10, 100], [1, 4, 5, 50]), density=[900, 1000])
    assert_allclose(fluid.stress([[1], [10], [100], [1000]])[:, 0], [2, 5, 50, 500], rtol=1e-12)
    with pytest.warns(rd.RangeWarning, match="1 to 100 1/s"):
        fluid.stress(1e4)


@pytest.mark.parametrize(
    ("stress", "error", "message"),
    [
        (lambda g: g / (1 + g * g), ValueError, r"must rise.*0\.5 Pa at 1 1/s"),
        (lambda g: np.minimum(g, 40), ValueError, r"must rise.*at 40\.\d+ 1/s"),
        (lambda g: 5 + np.maximum(g - 1, 0), ValueError, "must rise"),
        (lambda g: -g, ValueError, "positive and finite"),
        (lambda g: 3.0, ValueError, "one value for each"),
        (rd.FlowCurve([1, 10, 100], [1, 5, 4]), ValueError, "5 Pa at 10 1/s to 4 Pa at 100 1/s"),
        (rd.FlowCurve([1, 1], [1, 2]), ValueError, "two different"),
        (3.0, TypeError, "function of the shear rate or a FlowCurve"),
    ],
)
def test_a_curve_that_will_not_do_is_refused(stress, error, message):
    with pytest.raises(error, match=message):
        rd.CustomFluid(stress=stress, density=1000)
