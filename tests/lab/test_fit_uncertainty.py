"""A fit's covariance, and the fluids that a sweep draws from it."""

import pickle

import numpy as np
import pytest
from scipy import stats

import rheoduct as rd
from rheoduct._lab.fit import Covariance

RATE = np.geomspace(1, 1000, 12)
SCATTER = np.exp(0.03 * np.random.default_rng(5).standard_normal(len(RATE)))


def test_a_power_law_has_the_covariance_of_a_straight_line():
    curve = rd.FlowCurve(RATE, 2 * RATE**0.5 * SCATTER)
    _, expected = np.polyfit(np.log(RATE), np.log(curve.stress), 1, cov=True)
    result = pickle.loads(pickle.dumps(rd.fit(curve, rd.PowerLaw)))
    assert result.covariance.variables == ("ln consistency", "n")
    np.testing.assert_allclose(result.covariance.matrix, expected[::-1, ::-1], rtol=1e-6)

    # The textbook's standard error of a regression's prediction.
    at = np.array([np.log(50), 1])
    summary = rd.sweep(lambda fluid: np.log(fluid.stress(50)), {"fluid": result}, 100_000, seed=1)
    assert summary.std == pytest.approx(np.sqrt(at @ expected @ at), rel=0.01)
    assert summary.mean == pytest.approx(np.log(result.fluid.stress(50)), abs=2e-4)


def test_a_yield_stress_near_zero_is_cut_off_and_the_draws_still_fit():
    result = rd.fit(rd.FlowCurve(RATE, 2 * RATE**0.5 * SCATTER), rd.HerschelBulkley)
    value, error = result.fluid.yield_stress, result.stderr["yield_stress"]
    assert value < 2 * error
    drawn = result._joint().draw(np.random.default_rng(0).standard_normal((3, 50_000)))
    expected = stats.truncnorm(-value / error, np.inf, value, error)
    assert stats.kstest(drawn.yield_stress, expected.cdf).statistic < 0.01
    assert np.std(np.log(drawn.stress(30))) < 0.03
    assert drawn.fitted_range == result.fluid.fitted_range


def test_what_the_data_leave_open_is_held():
    with pytest.warns(rd.FitWarning, match="do not determine zero_shear_viscosity"):
        result = rd.fit(rd.FlowCurve(RATE, 2 * RATE**0.5 / SCATTER), rd.ModifiedPowerLaw)
    with pytest.warns(rd.FitWarning, match="keeps zero_shear_viscosity as fitted"):
        summary = rd.sweep(lambda fluid: fluid.stress(30), {"fluid": result}, 10_000, seed=1)
    assert 0.003 < summary.std / summary.mean < 0.03


@pytest.mark.filterwarnings("ignore::rheoduct.FitWarning")
def test_a_fit_without_a_spare_point_is_not_swept():
    result = rd.fit(rd.FlowCurve([1, 10], [2, 8]), rd.PowerLaw)
    with pytest.raises(ValueError, match="cannot be swept"):
        rd.sweep(lambda fluid: fluid.stress(3), {"fluid": result}, 100)


@pytest.mark.parametrize(
    ("variables", "matrix", "message"),
    [
        (["n", "ln n"], np.eye(2), "each parameter once"),
        (["n"], [[1, 0]], "1 row of 1 finite number"),
        (["n", "a"], [[1, 0], [0]], "2 rows of 2"),
        (["n", "a"], [[1, 0.5], [0, 1]], "symmetric"),
        (["n", "a"], [[1, 2], [2, 1]], "positive definite"),
        (["ln yield_stress"], [[1]], "no logarithm"),
        (["time_constant"], [[1]], "no parameter 'time_constant'"),
    ],
)
def test_bad_covariances(variables, matrix, message):
    fluid = rd.HerschelBulkley(yield_stress=0, consistency=1, n=0.5, density=1000)
    with pytest.raises(ValueError, match=message):
        Covariance(variables, matrix).check(fluid)
