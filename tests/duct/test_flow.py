import math
import pickle

import numpy as np
import pint
import pytest
from scipy.optimize import brentq

import rheoduct as rd
from rheoduct._series import mean_wall_stress

RIGHT = rd.IsoscelesTriangle(0.02, 45)
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
COMMON = {"zero_shear_viscosity": 2, "time_constant": 0.7, "density": 1e-3}

# Each fluid, with its viscosity written out again.
CURVES = {
    "power law": (rd.PowerLaw(consistency=2, n=0.3, density=1e-3), lambda g: 2 * g**-0.7),
    "thickening": (rd.PowerLaw(consistency=2, n=1.5, density=1e-3), lambda g: 2 * g**0.5),
    "modified": (
        rd.ModifiedPowerLaw(zero_shear_viscosity=2, consistency=3, n=0.4, density=1e-3),
        lambda g: 2 / (1 + 2 / 3 * g**0.6),
    ),
    "carreau": (
        rd.Carreau(n=0.2, infinite_shear_viscosity=0.1, **COMMON),
        lambda g: 0.1 + 1.9 * (1 + (0.7 * g) ** 2) ** -0.4,
    ),
    "cross": (
        rd.Cross(n=0.3, infinite_shear_viscosity=0.1, **COMMON),
        lambda g: 0.1 + 1.9 / (1 + (0.7 * g) ** 0.7),
    ),
    "sutterby": (
        rd.Sutterby(n=0.3, **COMMON),
        lambda g: 2 * (np.arcsinh(0.7 * g) / (0.7 * g)) ** 0.7,
    ),
}


def annulus_flow_rate(viscosity, inner, gradient):
    """The flow inside an outer radius of 1, by inverting the law at each radius."""
    x, w = np.polynomial.legendre.leggauss(60)
    fraction, weight = ((1 + x) / 2) ** 4, 2 * w * ((1 + x) / 2) ** 3

    def integral(peak, power):
        span = np.array([[inner - peak], [1 - peak]])
        radius = peak + span * fraction
        stress = gradient / 2 * abs(span * fraction) * (radius + peak) / radius
        low, high = np.full_like(radius, -200), np.full_like(radius, 20)
        for _ in range(60):
            rate = np.exp(middle := (low + high) / 2)
            above = viscosity(rate) * rate > stress
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return np.sum(weight * span * rate * radius**power)

    peak = brentq(integral, inner + 1e-3, 1 - 1e-3, args=(0,), xtol=1e-14)
    return math.pi * integral(peak, 2)


@pytest.mark.parametrize("inner", [0.05, 0.6])
@pytest.mark.parametrize("name", CURVES)
def test_annulus_against_direct_integration(name, inner):
    fluid, viscosity = CURVES[name]
    result = rd.duct.flow(fluid, rd.Annulus(2 * inner, 2), annulus_flow_rate(viscosity, inner, 20))
    assert result.pressure_gradient == pytest.approx(20, rel=1e-9)


@pytest.mark.parametrize("name", CURVES)
def test_every_law_in_a_slender_rectangle_is_that_of_plates(name, isa):
    fluid = CURVES[name][0]
    duct, slit = (
        rd.duct.flow(fluid, make(1, 1e8), 2e8) for make in (rd.Rectangle, rd.ParallelPlates)
    )
    assert duct.pressure_gradient == pytest.approx(slit.pressure_gradient, rel=2e-6)


def test_flow_in_lees_terms():
    diameter, velocity = RIGHT.hydraulic_diameter, 0.05
    consistency = 0.8 * (velocity / diameter) ** 0.5  # So that beta = 1.
    fluid = rd.ModifiedPowerLaw(
        zero_shear_viscosity=0.8, consistency=consistency, n=0.5, density=900
    )
    result = rd.duct.flow(fluid, RIGHT, velocity * RIGHT.area)
    reynolds = 2 * 900 * velocity * diameter / 0.8
    friction = 29.92568154 / reynolds
    assert result.velocity == pytest.approx(velocity)
    assert result.reynolds == pytest.approx(reynolds, rel=1e-12)
    assert result.generalised_reynolds == pytest.approx(64 / friction, rel=2e-6)
    assert result.mean_wall_stress == pytest.approx(friction * 900 * velocity**2 / 8, rel=2e-6)
    assert result.pressure_gradient == pytest.approx(4 * result.mean_wall_stress / diameter)


@pytest.mark.parametrize("section", [RIGHT, rd.Annulus(0.01, 0.03)])
@pytest.mark.parametrize("name", CURVES)
def test_forty_decades_of_velocity(name, section):
    fluid, velocity = CURVES[name][0], np.geomspace(1e-22, 1e18, 128)
    stress = mean_wall_stress(fluid, section, velocity)
    assert (np.diff(stress) > 0).all()
    for k in (0, 60, 64, 68, 72, 127):
        assert stress[k] == pytest.approx(
            mean_wall_stress(fluid, section, velocity[k]), rel=1e-5, abs=0
        )


@pytest.mark.parametrize("section", [RIGHT, rd.Circle(0.02), rd.Annulus(0.01, 0.03)])
@pytest.mark.parametrize("name", ["power law", "carreau"])
def test_zero_reversed_and_missing_flow(name, section):
    result = rd.duct.flow(CURVES[name][0], section, [0, 1e-6, -1e-6, math.nan])
    forward = result.pressure_gradient[1]
    assert forward > 0
    np.testing.assert_array_equal(result.pressure_gradient, [0, forward, -forward, math.nan])
    np.testing.assert_array_equal(result.reynolds, [0, *[result.reynolds[1]] * 2, math.nan])


def test_no_time_constant_is_newtonian():
    fluid = rd.Cross(zero_shear_viscosity=2, time_constant=0, n=[0.5, 0.9], density=1)
    result = rd.duct.flow(fluid, rd.Rectangle(1, 1), 1)
    np.testing.assert_allclose(result.pressure_gradient, 56.90830755, rtol=1e-6)


def test_a_yield_stress_in_a_round_pipe():
    mud = rd.HerschelBulkley(yield_stress=5, consistency=2, n=1, density=1000)
    flow_rate = math.pi * 0.01**3 * 10 / 8 * (1 - 4 / 3 * 0.5 + 0.5**4 / 3)  # Buckingham, τw = 10.
    assert rd.duct.flow(mud, rd.Circle(0.02), flow_rate).mean_wall_stress == pytest.approx(10)


def test_warns_once_where_the_flow_would_not_be_laminar():
    flow_rate = np.array([2000, 2200, 9000]) * math.pi * 0.02 * 1e-6 / 4
    with pytest.warns(rd.RangeWarning, match="laminar") as caught:
        result = rd.duct.flow(WATER, rd.Circle(0.02), flow_rate)
    assert [warning.message.count for warning in caught] == [2]
    np.testing.assert_allclose(result.reynolds, [2000, 2200, 9000])


def test_warns_well_beyond_the_fitted_range():
    fluid = rd.PowerLaw(consistency=2, n=0.5, density=1e-3, fitted_range=(0.01, 1))
    per_rate = RIGHT.area * RIGHT.hydraulic_diameter / 8
    rd.duct.flow(fluid, RIGHT, np.array([0, 0.002, -5]) * per_rate)
    with pytest.warns(rd.RangeWarning, match="fitted") as caught:
        rd.duct.flow(fluid, RIGHT, np.array([1e-4, 0.1, 300]) * per_rate)
    assert [warning.message.count for warning in caught] == [2]


def test_polymers_units_and_pickling():
    plain = rd.duct.flow(WATER, RIGHT, 1e-6)
    polymer = rd.PolymerSolution(base=WATER, saturated=True)
    result = pickle.loads(pickle.dumps(rd.duct.flow(polymer, RIGHT, pint.Quantity(1, "mL/s"))))
    assert result.pressure_gradient == pytest.approx(plain.pressure_gradient)
    with pytest.raises(TypeError, match="fluid must be"):
        rd.duct.flow(RIGHT, WATER, 1e-6)
    with pytest.raises(ValueError, match="flow_rate must be finite"):
        rd.duct.flow(WATER, RIGHT, math.inf)
