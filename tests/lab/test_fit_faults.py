"""Curves that are short, narrow or spoilt by the instrument."""

import numpy as np
import pytest

import rheoduct as rd
from lab.lab_support import DATA

FITS = DATA / "fits"


def test_three_points_are_a_power_law():
    ranked = rd.rank_models(rd.read_flow_curve(FITS / "three-points.csv"))
    assert type(ranked[0].fluid) is rd.PowerLaw
    assert ranked[0].parameters == pytest.approx({"consistency": 3.2, "n": 0.45}, rel=0.005)
    assert type(ranked[-1].fluid) is rd.Newtonian


@pytest.mark.filterwarnings("ignore::rheoduct.FitWarning")
@pytest.mark.parametrize("points", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("law", [lambda g: 3 * g**0.45, lambda g: 20 + 0.3 * g**0.7])
def test_a_short_curve_is_never_won_by_a_bad_miss(points, law):
    rate = np.geomspace(1, 1000, points)
    stress = law(rate) * np.random.default_rng(points).lognormal(0, 0.003, points)
    assert rd.rank_models(rd.FlowCurve(rate, stress))[0].rms < 0.06


@pytest.mark.parametrize("points", [2, 3, 4])
def test_a_short_curve_of_an_oil_stays_newtonian(points):
    rate = np.geomspace(10, 1000, points)
    curve = rd.FlowCurve(rate, 0.1 * rate * np.array([1.01, 0.99, 1.005, 0.995])[:points])
    assert type(rd.rank_models(curve)[0].fluid) is rd.Newtonian


def test_an_aborted_sweep_is_warned_of():
    curve = rd.FlowCurve([200, 186], [187.9, 184.6])
    for fitting in (rd.rank_models, lambda curve: rd.fit(curve, rd.Newtonian)):
        with pytest.warns(rd.FitWarning, match="span only 8 %, from 186 to 200 1/s"):
            fitting(curve)


def test_repeats_at_two_rates_are_two_rates():
    rate = np.repeat([80.0, 400.0], 5) * np.linspace(1, 1.002, 10)
    with pytest.raises(ValueError, match="only 2 shear rates"):
        rd.fit(rd.FlowCurve(rate, rate**0.5), rd.HerschelBulkley)


def test_a_curve_that_no_model_fits_is_warned_of():
    rate = np.tile(np.geomspace(1, 100, 6), 2)
    with pytest.warns(rd.FitWarning, match="Even the best model misses"):
        rd.rank_models(rd.FlowCurve(rate, np.repeat([1, 2], 6) * rate**0.5), [rd.PowerLaw])


@pytest.mark.filterwarnings("ignore::rheoduct.DataWarning")
def test_an_oil_with_an_offset_in_the_torque():
    curve = rd.read_flow_curve(FITS / "oil-with-torque-offset.csv")
    with pytest.warns(rd.FitWarning, match="at the lowest shear rates, up to 1.47 1/s"):
        fluid = rd.rank_models(curve)[0].fluid
    assert fluid.apparent_viscosity(np.array([10, 30, 100])) == pytest.approx(0.035, rel=0.02)


@pytest.mark.filterwarnings("ignore::rheoduct.FitWarning")
@pytest.mark.parametrize("offset", [-1e-3, -4e-3, -1e-2, -2e-2, 1e-3, 1e-2])
def test_other_offsets(offset):
    rate = np.geomspace(0.01, 100, 25)
    stress = 0.035 * rate * np.random.default_rng(2).lognormal(0, 0.003, 25) + offset
    fluid = rd.rank_models(rd.FlowCurve(rate[stress > 0], stress[stress > 0]))[0].fluid
    assert fluid.apparent_viscosity(np.array([30, 100])) == pytest.approx(0.035, rel=0.02)
