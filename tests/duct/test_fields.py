import math

import numpy as np
import pytest

import rheoduct as rd

INF = math.inf
HEIGHT = math.sqrt(3)


@pytest.mark.parametrize(
    "section", [rd.IsoscelesTriangle(2, 30), rd.Polygon([(1, 0), (-1, 0), (0, HEIGHT)])]
)
def test_equilateral_triangle_has_its_cubic(section):
    y, z = np.meshgrid(np.linspace(-1.2, 1.2, 23), np.linspace(-0.1, 1.9, 24))
    inside = (z > 0) & (HEIGHT - z > HEIGHT * abs(y))
    scale = 15 / HEIGHT**3
    speed = scale * z * ((HEIGHT - z) ** 2 - 3 * y**2)
    rate = scale * np.hypot(6 * y * z, (HEIGHT - z) * (HEIGHT - 3 * z) - 3 * y**2) * 2 / HEIGHT
    result = rd.duct.solve(section)
    np.testing.assert_allclose(result.velocity(y, z), np.where(inside, speed, np.nan), atol=1e-9)
    np.testing.assert_allclose(result.shear_rate(y, z), np.where(inside, rate, np.nan), atol=1e-8)
    base = result.wall_points[:, 1] == 0
    parabola = 1.5 * (1 - result.wall_points[base, 0] ** 2)
    np.testing.assert_allclose(result.wall_stress[base], parabola, atol=1e-8)


@pytest.mark.parametrize(
    ("section", "shear"),
    [
        (rd.Rectangle(3, 1), "invariant"),
        (rd.Rectangle(1, 3), "componentwise"),
        (rd.IsoscelesTriangle(2, 10), "componentwise"),
        (rd.IsoscelesTriangle(2, 70), "invariant"),
        (rd.Polygon([(-1, -1), (1, -1), (1, 0), (0, 0), (0, 1), (-1, 1)]), "invariant"),
        (rd.Polygon([(-1, -1), (2, -1), (1.5, 1), (0, 1.2)]), "componentwise"),
        (rd.Annulus(1, 3), "invariant"),
        (rd.Annulus(1, 3, 0.6), "invariant"),
        (rd.Annulus(1, 3, 1), "invariant"),
        (rd.Ellipse(1, 3), "invariant"),
        (rd.Circle(3), "invariant"),
        (rd.ParallelPlates(1, 3), "invariant"),
    ],
)
def test_fields_balance_the_flow_and_the_force(section, shear):
    result = rd.duct.solve(section, 0.6, 2, shear=shear, rtol=1e-5)
    low, high = result.wall_points.min(axis=0), result.wall_points.max(axis=0)
    y, z = (low + (high - low) * ((np.arange(80)[:, None] + 0.5) / 80)).T
    speed = result.velocity(y[:, None], z)
    assert np.nansum(speed) * np.prod((high - low) / 80) == pytest.approx(section.area, rel=3e-3)
    assert result.wall_stress.mean() == pytest.approx(1, rel=2e-3)
    np.testing.assert_allclose(result.velocity(*result.wall_points.T), 0, atol=1e-8)
    assert np.isnan(result.velocity([10, math.nan, INF], 0.1)).all()


@pytest.mark.parametrize("n", [0.2, 1, 1.5])
def test_power_law_profiles(n):
    x = np.linspace(0, 1, 11)
    shape = 1 - x ** (1 + 1 / n)
    pipe = rd.duct.solve(rd.Circle(2), n, INF)
    np.testing.assert_allclose(pipe.velocity(0, x), (3 * n + 1) / (n + 1) * shape, atol=1e-9)
    slit = rd.duct.solve(rd.ParallelPlates(2, 9), n, INF)
    np.testing.assert_allclose(slit.velocity(4, -x), (2 * n + 1) / (n + 1) * shape, atol=1e-9)


def test_newtonian_annulus_profile():
    radius, ratio = np.linspace(0.1, 1, 10), 0.1
    slope = (1 - ratio**2) / math.log(1 / ratio)
    speed = 2 * (1 - radius**2 + slope * np.log(radius)) / (1 + ratio**2 - slope)
    np.testing.assert_allclose(
        rd.duct.solve(rd.Annulus(0.2, 2)).velocity(radius, 0), speed, atol=1e-9
    )
