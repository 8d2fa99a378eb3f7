import inspect
import math

import numpy as np
import pandas as pd
import pytest

import rheoduct as rd
from rheoduct import _duct, _series
from rheoduct._series import constants

INF = math.inf
RIGHT = rd.IsoscelesTriangle(1, 45)


@pytest.fixture
def solves(monkeypatch):
    """Counts the cases that reach the solver, starting with empty caches."""
    _series.clear_caches()
    counts, solve_cases = [], _duct.solve_cases

    def counted(*arguments, **options):
        result = solve_cases(*arguments, **options)
        counts.append(result.size)
        return result

    monkeypatch.setattr(_duct, "solve_cases", counted)
    return counts


def cases(count, most_n=1.0):
    rng = np.random.default_rng(1)
    n, beta = rng.uniform(0.2, most_n, count), 10 ** rng.uniform(-3, 4, count)
    n[:12], beta[:12] = np.repeat([0.2, most_n], 6), [0, 1e-300, 10, 100, 1e300, INF] * 2
    return n, beta


@pytest.mark.parametrize(
    ("section", "most_n"),
    [
        (RIGHT, 1.5),
        (rd.IsoscelesTriangle(1, 89), 1),
        (rd.Rectangle(1, 100), 1),
        (rd.Annulus(1, 9), 1.5),
    ],
)
def test_surrogate_is_within_1e_5_of_solve(section, most_n, solves):
    n, beta = cases(10_000, most_n)
    values = rd.duct.f_re(section, n, beta)
    assert sum(solves) < (700 if section._is_one_dimensional() else 300)
    direct = [rd.duct.solve(section, *case).f_re for case in zip(n[:50], beta[:50], strict=True)]
    np.testing.assert_allclose(
        values[:50], direct, rtol=1e-9 if section._is_one_dimensional() else 1e-5
    )


def test_surrogate_on_a_polygon(isa):
    polygon = rd.Polygon([(-1, 0), (1, 0), (0, 1)])
    values = rd.duct.f_re(polygon, 0.5, np.append([0, 1, 100, INF], np.arange(97)))
    np.testing.assert_allclose(
        values[:4], [52.61024628, 29.92568154, 21.11732116, 20.99354108], rtol=1e-5
    )


@pytest.mark.parametrize(
    ("make", "sizes"),
    [
        (lambda angle: rd.IsoscelesTriangle(1, angle), np.linspace(1, 89, 5000)),
        (lambda height: rd.Rectangle(1, height), np.geomspace(0.01, 3, 5000)),
        (lambda inner: rd.Annulus(inner, 1), np.geomspace(1e-3, 0.999, 5000)),
    ],
)
def test_an_array_of_shapes_costs_few_solves(make, sizes, solves):
    values = rd.duct.f_re(make(sizes), 0.5, 2)
    assert sum(solves) < 80
    direct = [rd.duct.solve(make(size), 0.5, 2).f_re for size in sizes[::357]]
    np.testing.assert_allclose(values[::357], direct, rtol=1e-5)


def test_a_tolerance_study_varies_shape_and_fluid_together(solves):
    angle, n, beta = np.random.default_rng(2).normal([30, 0.5, 2], [0.5, 0.01, 0.2], (9000, 3)).T
    values = rd.duct.f_re(rd.IsoscelesTriangle(1, angle), n, beta)
    assert sum(solves) < 150
    for k in range(10):
        direct = rd.duct.solve(rd.IsoscelesTriangle(1, angle[k]), n[k], beta[k])
        assert values[k] == pytest.approx(direct.f_re, rel=1e-5)


def test_few_cases_are_solved_once_each(solves):
    n = np.tile([0.5, 0.7, 0.9], 100)
    values = rd.duct.f_re(RIGHT, n, 1)
    np.testing.assert_allclose(values[:3], [29.92568154, 38.50498661, 47.83035886], rtol=2e-6)
    values[:] = 0
    assert rd.duct.f_re(RIGHT, n, 1).min() > 29
    assert solves == [3]


@pytest.mark.parametrize(("beta", "limit"), [(1e-40, 52.61024628), (1e30, 20.99354108)])
def test_many_cases_that_are_all_at_one_limit(beta, limit):
    values = rd.duct.f_re(RIGHT, 0.5, beta * np.arange(1, 100))
    np.testing.assert_allclose(values, limit, rtol=1e-6)


def test_sides_scaled_together_are_one_shape(solves):
    size = np.linspace(1, 2, 9000)
    np.testing.assert_allclose(
        rd.duct.f_re(rd.Rectangle(0.3 * size, 0.6 * size)), 62.1922246, rtol=1e-6
    )
    assert solves == [1]


def test_results_do_not_depend_on_history_threads_or_order():
    n, beta = cases(5000)
    n = 0.6 + n / 3
    before = rd.get_threads()
    try:
        _series.clear_caches()
        rd.set_threads(1)
        first, single = rd.duct.f_re(RIGHT, n, beta), rd.duct.f_re(RIGHT, 0.7, 1)
        _series.clear_caches()
        rd.set_threads(3)
        rd.duct.f_re(RIGHT, np.append(n, 0.5), np.append(beta, 1))
        np.testing.assert_array_equal(rd.duct.f_re(RIGHT, n[::-1], beta[::-1])[::-1], first)
        assert rd.duct.f_re(RIGHT, 0.7, 1) == single
    finally:
        rd.set_threads(before)


def test_cases_are_halved_when_no_surrogate_fits(monkeypatch):
    _series.clear_caches()
    monkeypatch.setattr(constants, "fit", lambda *_: None)
    n = np.append(np.linspace(0.95, 0.6, 29), 0.5)
    values = rd.duct.f_re(RIGHT, n, 1)
    _series.clear_caches()
    np.testing.assert_allclose(values[-2:], [34.09545730, 29.92568154], rtol=2e-6)


def test_a_flow_index_without_beta_warns():
    with pytest.warns(rd.RangeWarning, match="beta=inf") as caught:
        values = rd.duct.f_re(RIGHT, n=[0.5, 1, 1.2, math.nan])
    assert [warning.message.count for warning in caught] == [2]
    np.testing.assert_allclose(values, [*[52.61024628] * 3, math.nan], rtol=1e-6)
    assert rd.duct.f_re(RIGHT, 0.5, 0) == rd.duct.f_re(RIGHT, n=1) == values[0]  # In silence.
    default = inspect.signature(rd.duct.f_re).parameters["beta"].default
    assert (default, repr(default)) == (0, "0")


def test_a_missing_size_is_missing_though_only_the_shape_counts():
    assert list(np.isnan(rd.duct.f_re(rd.IsoscelesTriangle([1, math.nan], 30)))) == [0, 1]


def test_round_pipes_plates_and_annuli():
    pipe = rd.duct.f_re(rd.Circle(0.3), [0.5, 0.7, 0.4], [1, 10, 0.1])
    np.testing.assert_allclose(pipe, [36.295852631, 38.308202415, 54.004713283], rtol=1e-10)
    n = np.array([0.2, 1, 1.5])
    slit = 8 * (4 * (2 * n + 1) / n) ** n
    np.testing.assert_allclose(rd.duct.f_re(rd.ParallelPlates(1, 5), n, INF), slit, rtol=1e-10)
    np.testing.assert_allclose(rd.duct.f_re(rd.ParallelPlates(1, 5), n, 0), 96, rtol=1e-10)
    np.testing.assert_allclose(rd.duct.f_re(rd.Annulus(1 - 1e-12, 1), n, INF), slit, rtol=1e-10)
    ratio = np.array([1e-30, 1e-6, 0.1, 0.25, 0.5, 0.75])
    exact = 64 * (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / np.log(ratio))
    np.testing.assert_allclose(rd.duct.f_re(rd.Annulus(ratio, 1)), exact, rtol=1e-10)


def test_the_annulus_converges_on_any_core():
    n, beta = np.array([0.2, 0.6, 1.5])[:, None], np.array([0, 1e-3, 1, 100, INF])
    values = rd.duct.f_re(rd.Annulus(np.geomspace(1e-20, 0.99, 30)[:, None, None], 1), n, beta)
    assert (values > rd.duct.f_re(rd.Circle(1), n, beta) * (1 - 1e-9)).all()
    assert (values < rd.duct.f_re(rd.ParallelPlates(1, 1), n, beta)).all()


@pytest.mark.parametrize("section", [RIGHT, rd.Circle(1), rd.Annulus(1, 2)])
def test_array_conventions(section):
    assert type(rd.duct.f_re(section)) is float
    assert rd.duct.f_re(section, []).shape == (0,)
    assert rd.duct.f_re(section, [[0.5], [1]], [0, 1, INF]).shape == (2, 3)
    assert list(np.isnan(rd.duct.f_re(section, [0.5, math.nan, 1], [1, 1, math.nan]))) == [0, 1, 1]
    assert list(rd.duct.f_re(section, pd.Series([0.5, 1], index=["a", "b"]), 1).index) == ["a", "b"]
    out = np.zeros(2)
    assert rd.duct.f_re(section, 1, [0, 1], out=out) is out
    assert out.min() > 50
    with pytest.raises(ValueError, match=r"beta must be zero or positive; got -1\.0 at index 1"):
        rd.duct.f_re(section, 0.5, [1, -1])
    with rd.errstate(invalid="nan"):
        assert list(np.isnan(rd.duct.f_re(section, [-1, 1], 0))) == [1, 0]
