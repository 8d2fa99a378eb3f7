"""Ellipses and eccentric annuli, against closed forms."""

import math

import mpmath
import numpy as np
import pytest

import rheoduct as rd
from rheoduct import _duct
from rheoduct._series import job_of

INF = math.inf


def ellipse_f_re(ratio):
    return float(8 * mpmath.pi**2 * (1 + ratio**2) / mpmath.ellipe(1 - ratio**2) ** 2)


def eccentric_f_re(inner, eccentricity):
    """From the series for the flow in bipolar coordinates, or its limit for walls that touch."""
    with mpmath.workdps(40):
        b = mpmath.mpf(inner)
        c = eccentricity * (1 - b)
        if eccentricity == 1:
            flow = 1 - b**4 - 4 * b**2 * mpmath.psi(1, 1 / c)
        else:
            f = (1 - b**2 + c**2) / (2 * c)
            m = mpmath.sqrt(f**2 - 1)
            alpha, beta = mpmath.atanh(m / f), mpmath.atanh(m / (f - c))
            terms = range(1, int(45 / beta) + 2)
            total = mpmath.fsum(
                k * mpmath.exp(-k * (beta + alpha)) / mpmath.sinh(k * (beta - alpha)) for k in terms
            )
            flow = 1 - b**4 - 4 * (c * m) ** 2 * (1 / (beta - alpha) + 2 * total)
        return float(64 * (1 - b) ** 2 * (1 - b**2) / flow)


@pytest.mark.parametrize("rtol", [1e-3, 1e-6, 1e-10])
@pytest.mark.parametrize("ratio", [1, 0.5, 0.02, 1e-6])
def test_newtonian_ellipse(ratio, rtol):
    for section in rd.Ellipse(3, 3 * ratio), rd.Ellipse(ratio, 1):
        result = rd.duct.solve(section, rtol=rtol)
        assert abs(result.f_re / ellipse_f_re(ratio) - 1) <= result.error_estimate <= rtol


@pytest.mark.parametrize("eccentricity", [1e-6, 0.3, 0.9, 0.999, 1])
@pytest.mark.parametrize("inner", [1e-3, 0.05, 0.5, 0.98])
def test_newtonian_eccentric_annulus(inner, eccentricity):
    exact = eccentric_f_re(inner, eccentricity)
    for rtol in 1e-6, 1e-9:
        result = rd.duct.solve(rd.Annulus(inner, 1, eccentricity), rtol=rtol)
        assert abs(result.f_re / exact - 1) <= result.error_estimate <= rtol


@pytest.mark.parametrize(
    ("section", "fluid", "exact"),
    [
        (rd.Ellipse(2, 1), rd.Newtonian(viscosity=1, density=1), ellipse_f_re(0.5) / 8),
        (rd.Annulus(1, 2, 0.7), rd.Newtonian(viscosity=1, density=1), eccentric_f_re(0.5, 0.7) / 8),
        (
            rd.Ellipse(1, 1),
            gel := rd.Carreau(zero_shear_viscosity=1, time_constant=0.2, n=0.5, density=1),
            gel.pipe_law(8).wall_stress,
        ),
    ],
)
def test_the_error_falls_exponentially_with_the_order(section, fluid, exact):
    job = job_of(section, fluid, 1.0, 0.0)
    errors = np.array([abs(_duct.solve_uniform(job, p, 0) / exact - 1) for p in (2, 4, 6, 8)])
    assert np.all(errors[1:] < errors[:-1] / 30)


@pytest.mark.parametrize(("n", "beta"), [(0.2, INF), (0.5, 1), (1.5, INF)])
def test_the_meshes_agree_with_the_one_dimensional_solutions(n, beta):
    pairs = [(rd.Ellipse(1, 1), rd.Circle(1))]
    pairs += [(rd.Annulus(ratio, 1, 1e-9), rd.Annulus(ratio, 1)) for ratio in (0.05, 0.98)]
    for meshed, exact in pairs:
        value = rd.duct.solve(meshed, n, beta).f_re
        assert value == pytest.approx(rd.duct.solve(exact, n, beta).f_re, rel=1e-6)


@pytest.mark.parametrize("eccentricity", [0.4, 1])
def test_a_narrow_eccentric_annulus_is_a_slot_of_varying_gap(eccentricity):
    n, gap = 0.4, 1 + eccentricity * np.cos(np.linspace(0, 2 * np.pi, 400, endpoint=False))
    plates = 8 * (4 * (2 * n + 1) / n) ** n
    result = rd.duct.solve(rd.Annulus(1 - 1e-7, 1, eccentricity), n, INF)
    assert result.f_re == pytest.approx(plates / np.mean(gap ** (2 + 1 / n)) ** n, rel=1e-6)


@pytest.mark.parametrize(("width", "height"), [(4, 2), (2, 4)])
def test_the_fields_of_an_ellipse(width, height):
    result = rd.duct.solve(rd.Ellipse(width, height), rtol=1e-10)
    y, z = np.meshgrid(np.linspace(-2.2, 2.2, 14), np.linspace(-2.3, 2.3, 16))
    speed = 2 - 8 * (y / width) ** 2 - 8 * (z / height) ** 2
    rate = 16 * np.hypot(y / width**2, z / height**2) * result.section.hydraulic_diameter
    np.testing.assert_allclose(result.velocity(y, z), np.where(speed > 0, speed, np.nan), atol=1e-6)
    np.testing.assert_allclose(
        result.shear_rate(y, z), np.where(speed > 0, rate, np.nan), atol=1e-4
    )


def test_the_inner_pipe_lies_low():
    result = rd.duct.solve(rd.Annulus(1, 2, 1))
    assert np.isnan(result.velocity(0, [-0.01, -0.99])).all()
    assert result.velocity(0, 0.5) > 1
    assert result.velocity(0, -1) == pytest.approx(0, abs=1e-9)
