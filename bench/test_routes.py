"""Routes, for 100,000 cases in which every parameter varies. The peer is one plain pipe."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from test_line import Draws

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
CASES, OPEN = 100_000, {"outlet_pressure": 101325.0}


def survey(points):
    """Two passes, with rough ground over them."""
    share = np.linspace(0, 1, points)
    noise = np.random.default_rng(1).normal(0, 100 / points, points).cumsum()
    return 2e4 * share, 150 * np.sin(2 * np.pi * share) ** 2 * (1 + share) + noise


@pytest.mark.parametrize("rated", [False, True])
@pytest.mark.parametrize("model", [rd.Newtonian, rd.HerschelBulkley, rd.Carreau])
def test_a_route_of_a_thousand_points(compare, model, rated):
    draws, (distance, elevation) = Draws(CASES), survey(1000)
    fluid, bore, roughness = (
        draws.fluid(model),
        rd.Circle(draws.even(0.2, 0.5)),
        draws.even(0, 1e-4),
    )
    pipe = rd.Line([rd.Pipe(2e4, bore, roughness)])
    rating = draws.even(1e10, 2e10) if rated else np.inf
    route = rd.Line([rd.Route(distance, elevation, bore, roughness, rating=rating)])
    flow = draws.flow(pipe, fluid)

    weight = 9.80665 * fluid.density[:500, None] * (elevation - elevation[0])
    falls = pipe.pressure_drop(fluid, flow)[:500, None] * distance / 2e4 + weight
    expected = np.maximum(falls[:, -1], falls.max(axis=1) - 101325)
    assert_allclose(route.pressure_drop(fluid, flow, **OPEN)[:500], expected, rtol=1e-9)
    compare(
        f"{model.__name__} over 1,000 points{', with a rating' * rated}: one pipe",
        lambda: route.pressure_drop(fluid, flow, **OPEN),
        lambda: pipe.pressure_drop(fluid, flow),
        within=5,
        cases=CASES,
    )


def test_memory_does_not_grow_with_the_points(record):
    draws, peaks = Draws(CASES), []
    fluid, flow = draws.fluid(rd.Newtonian), draws.even(0.01, 0.2)
    for points in (10, 10_000):
        line = rd.Line([rd.Route(*survey(points), rd.Circle(0.3))])
        tracemalloc.start()
        line.pressure_drop(fluid, flow, **OPEN)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    record("Memory for 10,000 points: for 10", peaks[1] / peaks[0], "× the memory", at_most=2)
