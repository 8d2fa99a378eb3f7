"""The reference's laminar flow against closed forms and mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

import rheoduct as rd
from rheoduct import reference as ref

CURVES = {
    "modified power law": (
        ref.ModifiedPowerLaw(zero_shear_viscosity=0.8, consistency=2.5, n=0.45, density=1),
        lambda g: 0.8 * g / (1 + 0.32 * g**0.55),
    ),
    "sutterby": (
        ref.Sutterby(zero_shear_viscosity=2, time_constant=30, n=0.1, density=1),
        lambda g: 2 * g * (mp.asinh(30 * g) / (30 * g)) ** 0.9,
    ),
    "carreau": (
        ref.Carreau(
            zero_shear_viscosity=5, time_constant=9, n=0.2, infinite_shear_viscosity=0.01, density=1
        ),
        lambda g: g * (0.01 + 4.99 * (1 + (9 * g) ** 2) ** -0.4),
    ),
    "cross": (
        ref.Cross(zero_shear_viscosity=1, time_constant=0.1, n=1.4, density=1),
        lambda g: g / (1 + (0.1 * g) ** -0.4),
    ),
    "herschel-bulkley": (
        ref.HerschelBulkley(yield_stress=7, consistency=0.3, n=0.6, density=1),
        lambda g: 7 + 0.3 * g**0.6,
    ),
}


def gradient(fluid, section, flow):
    return ref.Line([ref.Pipe(1, section)]).pressure_drop(fluid, flow)


@pytest.mark.parametrize("wall_rate", [1e-3, 3.0, 1e4])
@pytest.mark.parametrize("name", CURVES)
def test_rabinowitsch_and_mooneys_integral(name, wall_rate):
    fluid, stress = CURVES[name]
    wall = stress(mp.mpf(wall_rate))
    edges = [wall_rate * 10.0**k for k in (-18, -9, -6, -4, -2, -1, 0)]
    moment = mp.quad(
        lambda g: stress(g) ** 2 * g * mp.diff(stress, g, h=g * 1e-9) / wall**3 / wall_rate,
        edges,
        method="gauss-legendre",
        maxdegree=4,
    )
    nominal = float(4 * moment * wall_rate)
    law = fluid.pipe_law(nominal)
    assert law.wall_stress == pytest.approx(float(wall), rel=1e-11)
    assert law.n_prime == pytest.approx(1 / (4 * wall_rate / nominal - 3), rel=1e-10)


@pytest.mark.parametrize(
    ("n", "beta", "f_re"),
    [(0.5, 1, 36.295852631), (0.7, 10, 38.308202415), (0.4, 0.1, 54.004713283)],
)
def test_the_modified_power_law_in_a_circle(n, beta, f_re):
    fluid = ref.ModifiedPowerLaw(zero_shear_viscosity=1, consistency=1 / beta, n=n, density=1)
    f = 2 * gradient(fluid, ref.Circle(1), math.pi / 4)
    assert f * (1 + beta) == pytest.approx(f_re, rel=1e-10)


@pytest.mark.parametrize("plug", [0.01, 0.5, 0.999])
def test_bingham_flow_in_a_pipe_and_between_plates(plug):
    fluid, wall = ref.Bingham(yield_stress=10, plastic_viscosity=2, density=1), 10 / plug
    pipe, slit = ref.Circle(0.01), ref.ParallelPlates(0.005, 1)
    in_pipe = 0.01 / 8 * wall / 2 * (1 - plug) ** 2 * (plug**2 + 2 * plug + 3) / 3
    in_slit = 0.01 / 12 * wall / 2 * (1 - plug) ** 2 * (plug + 2) / 2
    for section, speed in ((pipe, in_pipe), (slit, in_slit)):
        flow = ref.Line([ref.Pipe(1, section)]).flow_rate(fluid, 400 * wall)
        assert flow == pytest.approx(speed * section.area, rel=1e-10, abs=0)


@pytest.mark.parametrize("ratio", [0.01, 0.1, 0.5, 0.9])
def test_the_newtonian_annulus(ratio):
    section, fluid = ref.Annulus(2 * ratio, 2), ref.Newtonian(viscosity=1, density=1e-3)
    flow = math.pi / 8 * (1 - ratio**4 + (1 - ratio**2) ** 2 / math.log(ratio))
    assert gradient(fluid, section, flow) == pytest.approx(1, rel=1e-11)


@pytest.mark.parametrize(
    ("plug", "reduced_flow"), [(0.1, 0.0888537354), (0.25, 0.0396300764), (0.4, 0.0071565341)]
)
def test_bingham_flow_in_an_annulus(plug, reduced_flow):
    fluid = ref.Bingham(yield_stress=plug / 2, plastic_viscosity=1, density=1e-3)
    flow = ref.Line([ref.Pipe(1, ref.Annulus(1, 2))]).flow_rate(fluid, 1)
    assert 8 * flow / math.pi == pytest.approx(reduced_flow, abs=6e-11)


@pytest.mark.parametrize("name", CURVES)
def test_a_narrow_annulus_is_a_slit(name):
    annulus = ref.Annulus(0.99999, 1.00001)
    slit = ref.ParallelPlates(1e-5, math.pi)
    fluid = CURVES[name][0]
    assert gradient(fluid, annulus, 1e-9) == pytest.approx(gradient(fluid, slit, 1e-9), rel=1e-9)


@pytest.mark.parametrize("name", CURVES)
def test_the_flow_index_of_an_annulus_is_the_slope_of_its_curve(name):
    fluid, section = CURVES[name][0], ref.Annulus(0.02, 0.1)
    below, at, above = (section._at_speed(fluid, 0.05 * math.exp(x)) for x in (-1e-4, 0, 1e-4))
    assert at.n_prime == pytest.approx(math.log(above.stress / below.stress) / 2e-4, rel=1e-7)


@pytest.mark.parametrize("flow", [1e-7, 1e-3, 0.1])
@pytest.mark.parametrize("name", ["carreau", "herschel-bulkley"])
def test_a_function_flows_as_the_model_that_it_spells_out(name, flow):
    model, stress = CURVES[name]
    custom, pipe = ref.CustomFluid(stress=stress, density=1), ref.Circle(0.05)
    assert gradient(custom, pipe, flow) == pytest.approx(gradient(model, pipe, flow), rel=1e-10)


def test_measured_points_are_joined_as_scipy_joins_them():
    rates, stresses = np.array([0.1, 0.5, 7, 10, 300]), np.array([1, 3, 4, 9, 20])
    fluid = ref.CustomFluid(stress=rd.FlowCurve(rates, stresses), density=1)
    between = PchipInterpolator(np.log(rates), np.log(stresses))
    for rate in (0.5, 0.6, 3, 8, 10):
        assert fluid.stress(rate) == pytest.approx(np.exp(between(np.log(rate))), rel=1e-13)
    assert fluid.stress(0.02) == pytest.approx(1 / 3)


def test_a_curve_that_falls_is_refused():
    with pytest.raises(ValueError, match=r"does not at 10 1/s"):
        ref.CustomFluid(stress=lambda rate: rate / (100 + rate * rate), density=1)
