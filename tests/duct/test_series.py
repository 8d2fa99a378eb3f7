"""The series that bring the solver's results to lines, against the solver itself."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rheoduct as rd
from rheoduct import _series
from rheoduct._sections.base import least_ratio
from rheoduct._series import yielding
from rheoduct._series.polynomial import Axis, Tolerance, fit
from rheoduct._support.record import map_arrays

CASES = 300
RNG = np.random.default_rng(0)
N = RNG.uniform(0.4, 0.9, CASES)
RATE = np.exp(RNG.uniform(-7, 12, CASES))
ANNULI = rd.Annulus(RNG.uniform(0.3, 0.8, CASES), 1)
FLOORS = np.append(0, np.geomspace(1e-6, 0.5, CASES - 1))
PLATEAU = {"zero_shear_viscosity": 1, "time_constant": 2, "density": 1}
MUDS = rd.HerschelBulkley(yield_stress=np.arange(CASES) % 7, consistency=1, n=N, density=1)
CUSTOM = rd.CustomFluid(stress=lambda rate: 5 + 2 * rate**0.5 + 0.01 * rate, density=1)
MEASURED = rd.FlowCurve([1, 2, 4, 8, 16, 32, 500], [5, 5.05, 5.6, 5.61, 7, 7.2, 30])

# A fluid, a section and the accuracy of their series.
FAMILIES = {
    "power law": (rd.PowerLaw(consistency=2, n=N, density=1), ANNULI, 1e-9),
    "one fluid": (
        rd.Cross(n=0.3, infinite_shear_viscosity=0.01, **PLATEAU),
        rd.Annulus(1, 3),
        1e-9,
    ),
    "bend": (rd.Carreau(n=N, **PLATEAU), ANNULI, 3e-6),
    "floor": (rd.Carreau(n=N, infinite_shear_viscosity=FLOORS, **PLATEAU), rd.Annulus(1, 3), 1e-5),
    "yield": (MUDS, ANNULI, 1e-8),
    "custom": (CUSTOM, rd.Annulus(1, 3), 1e-6),
    "measured": (rd.CustomFluid(stress=MEASURED, density=1), rd.Annulus(1, 2), 1e-3),
    "kinked": (
        rd.CustomFluid(stress=lambda g: np.minimum(g / 2, 2 * g**0.4), density=1),
        rd.Annulus(1, 2),
        1e-3,
    ),
    "nearly plastic": (
        rd.CustomFluid(stress=lambda g: g / 50 - 8 * np.expm1(-100 * g), density=1),
        rd.Annulus(1, 2),
        1e-3,
    ),
    "few shapes": (rd.Sutterby(n=0.5, **PLATEAU), rd.Rectangle(1, 1 + np.arange(CASES) % 3), 1e-5),
    "triangles": (rd.Carreau(n=0.5, **PLATEAU), rd.IsoscelesTriangle(1, 50 * N), 1e-5),
    "ellipses": (rd.PowerLaw(consistency=2, n=N, density=1), rd.Ellipse(1, N[::-1]), 1e-5),
    "eccentric": (rd.PowerLaw(consistency=2, n=0.6, density=1), rd.Annulus(1, 2, N), 1e-5),
}


def with_derivatives(fluid, section, rate):
    stress, index = fluid._wall(rate)
    index_slope = (
        (fluid._wall(rate * 1.0001)[1] - fluid._wall(rate / 1.0001)[1]) / 2 / np.log(1.0001)
    )
    series = _series.section_series(fluid, section)
    return series.with_derivatives(np.log(rate), np.log(stress), index, index_slope)


@pytest.mark.parametrize("name", FAMILIES)
def test_against_the_solver(name):
    fluid, section, tolerance = FAMILIES[name]
    stress = fluid._wall(RATE)[0] * np.exp(with_derivatives(fluid, section, RATE)[0])
    fluid, section = (map_arrays(lambda _, x: x[:60], "", record) for record in (fluid, section))
    solved = _series.solved_stress(section, fluid, RATE[:60] / 8, 1e-6)
    assert_allclose(stress[:60], solved, rtol=tolerance)


@pytest.mark.parametrize("name", ["bend", "floor", "yield", "few shapes"])
def test_derivatives(name):
    below, at, above = (
        with_derivatives(*FAMILIES[name][:2], RATE * np.exp(step)) for step in (-1e-3, 0, 1e-3)
    )
    assert np.abs(at[1:]).max(axis=1).min() > 1e-3
    assert_allclose(at[1:], (above - below)[:2] / 2e-3, atol=2e-6)


def test_every_instruction_set(isa):
    fluid = rd.Bingham(yield_stress=0.125, plastic_viscosity=1, density=1e-6)
    flow_rate = 0.0396300764 * np.pi / 8  # At 2τy/(GR) = ¼, from the closed form.
    assert rd.Line([rd.Pipe(1, rd.Annulus(1, 2))]).pressure_drop(fluid, flow_rate) == pytest.approx(
        1, rel=1e-9
    )


def test_a_series_does_not_depend_on_earlier_calls():
    _series.clear_caches()
    first = with_derivatives(MUDS, ANNULI, RATE)
    _series.clear_caches()
    with_derivatives(MUDS._with({"n": N / 2}), ANNULI, RATE)
    assert_array_equal(with_derivatives(MUDS, ANNULI, RATE), first)


def test_the_chunks_of_a_sweep_share_their_series():
    tables = {
        _series.section_series(
            rd.Carreau(n=RNG.normal(0.5, 0.02, 20_000), **PLATEAU), rd.Annulus(1, 2)
        )
        .pieces[0]["layers"][0]["coefficients"][0]
        .tobytes()
        for _ in range(20)
    }
    assert len(tables) <= 4


def test_no_yield_stress_or_time_constant_is_the_plain_fluid():
    pipe = rd.Line([rd.Pipe(1, rd.Rectangle(1, 1))])
    mud = rd.HerschelBulkley(yield_stress=0, consistency=2, n=1, density=1e-3)
    gel = rd.Carreau(zero_shear_viscosity=2, time_constant=0, n=0.5, density=1e-3)
    assert_allclose(
        [pipe.pressure_drop(mud, 1), pipe.pressure_drop(gel, 1)], 56.90830755, rtol=1e-6
    )


@pytest.mark.parametrize("count", [3, 5000])
def test_missing_and_no_cases(count):
    n = np.append(np.nan, np.linspace(0.5, 0.6, count))
    line = rd.Line([rd.Pipe(1, rd.Annulus(1, 2))])
    for index in n, n[:1], n[:0]:
        drop = line.pressure_drop(rd.Carreau(n=index, **PLATEAU), 1)
        assert_array_equal(np.isnan(drop), np.isnan(index))


@pytest.mark.parametrize("rough", [False, True])
def test_a_fit_follows_a_smooth_function_and_refuses_a_kink(rough):
    tolerance = Tolerance(1e-6, 1e-6, 100, rough=rough)

    def smooth(points):
        return np.sin(points[:, 0] + points[:, 1] / 3), 1.0

    points = RNG.uniform(-2, 2, (200, 2))
    assert_allclose(fit(smooth, [Axis(65)] * 2, tolerance)(points), smooth(points)[0], atol=3e-6)
    assert fit(lambda points: (abs(points[:, 0] - 0.3), 1.0), [Axis(65)], tolerance) is None


def test_a_fit_that_misses_a_trial_does_not_chase_scatter():
    rng, counts = np.random.default_rng(0), []

    def kinked(points):
        return 2e-3 * np.abs(points.sum(axis=1) - 0.3) ** 2.5

    def scattered(points):
        counts.append(len(points))
        return kinked(points) + rng.normal(0, 1e-5, len(points)), 1.0

    polynomial = fit(scattered, [Axis(65)] * 3, Tolerance(5e-5, 1e-4, 24, at_kinks=2e-4))
    points = rng.uniform(-2, 2, (200, 3))
    assert_allclose(polynomial(points), kinked(points), atol=2e-4)
    assert sum(counts) < 3000


def test_a_mud_of_uncertain_index_in_a_rectangle_of_uncertain_shape(monkeypatch):
    rng, counts, solve_cases = np.random.default_rng(0), [], rd._duct.solve_cases

    def counted(job):
        counts.append(np.size(job["rate"]))
        assert sum(counts) < 1500
        return solve_cases(job)

    monkeypatch.setattr("rheoduct._duct.solve_cases", counted)
    n, height, flow = rng.uniform([0.4, 0.2, 0.1], [1, 1, 1], (100, 3)).T

    def case(count):
        mud = rd.HerschelBulkley(yield_stress=5, consistency=1, n=n[:count], density=1e-6)
        return mud, rd.Rectangle(1, height[:count]), flow[:count] ** 3

    mud, section, flow_rate = case(100)
    drop = rd.Line([rd.Pipe(1, section)]).pressure_drop(mud, flow_rate)
    assert_allclose(drop[:12], rd.duct.flow(*case(12)).pressure_gradient, rtol=1e-4)


@pytest.mark.parametrize("section", [rd.Rectangle(2, [1, 3]), rd.Annulus(1, 2, 0.8)])
def test_the_threshold_alone_takes_no_solve(section, monkeypatch):
    monkeypatch.delattr("rheoduct._duct.solve_cases")
    mud = rd.Bingham(yield_stress=3, plastic_viscosity=1, density=1)
    gradient = 4 * np.exp(_series.threshold_series(mud, section)()) / section.hydraulic_diameter
    assert_allclose(gradient, section._cheeger(), rtol=1e-14)


def test_a_line_restarts_without_a_solve(monkeypatch):
    monkeypatch.delattr("rheoduct._duct.solve_cases")
    mud = rd.Bingham(yield_stress=3, plastic_viscosity=1, density=1)
    square = rd.Polygon([(0, 0), (1, 0), (1, 1), (0, 1)])
    restart = rd.Line([rd.Pipe(10, square)]).restart_pressure(mud)
    assert restart == pytest.approx(3 * 10 * (2 + np.sqrt(np.pi)), rel=1e-9)


def test_a_search_that_fails_raises():
    mud = rd.HerschelBulkley(yield_stress=1, consistency=1, n=0.01, density=1)
    with pytest.raises(rd.ConvergenceError, match="multiple of the yield stress was not found"):
        yielding.rate_at_margin(mud, np.array([20.0]))  # At a rate of e²⁰⁰⁰.
    with pytest.raises(rd.ConvergenceError, match="starts to flow"):
        least_ratio(lambda radius: (2 * radius, np.ones(())), np.ones(()))
