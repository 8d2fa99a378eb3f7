"""Inputs that depend on each other: a Gaussian copula, and several values drawn as one object."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import rheoduct as rd

NORMALS = dict.fromkeys("abc", stats.norm())


def drawn(inputs, samples, **options):
    chunks = []
    rd.set_threads(1)
    rd.sweep(lambda **arrays: chunks.append(arrays) or 0.0, inputs, samples, **options)
    return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in inputs}


@pytest.fixture(autouse=True)
def _threads_restored():
    before = rd.get_threads()
    yield
    rd.set_threads(before)


@pytest.mark.parametrize("method", ["random", "sobol"])
@pytest.mark.parametrize("samples", [3000, 30_001])
def test_samples_are_the_copulas_transform_of_independent_scores(method, samples):
    matrix = np.array([[1, -0.7, 0.2], [-0.7, 1, 0], [0.2, 0, 1]])
    inputs = {"c": stats.randint(0, 9), "b": stats.lognorm(0.8), "a": stats.triang(0.3)}
    correlation = {("b", "a"): -0.7, ("a", "c"): 0.2}
    x = drawn(inputs, samples, method=method, correlation=correlation, chunk_size=7777)
    scores = np.linalg.cholesky(matrix) @ list(drawn(NORMALS, samples, method=method).values())
    for name, z in zip("abc", scores, strict=True):
        assert_allclose(x[name], inputs[name].ppf(stats.norm.cdf(z)), rtol=1e-7)
    assert x["c"].dtype == np.int64


def test_ranks_correlate_as_documented_and_each_input_keeps_its_distribution():
    inputs = {"a": stats.gamma(2), "b": stats.uniform()}
    x = drawn(inputs, 100_000, correlation={("a", "b"): 0.6})
    rank = stats.spearmanr(x["a"], x["b"]).statistic
    assert rank == pytest.approx(6 / np.pi * np.arcsin(0.3), abs=0.008)
    assert all(stats.kstest(x[name], inputs[name].cdf).pvalue > 1e-3 for name in inputs)


def test_what_is_not_correlated_keeps_its_samples():
    correlation = {("a", "b"): 0.5, ("b", "a"): 0.5, ("a", "c"): 0, ("c", "c"): 1}
    assert_array_equal(drawn(NORMALS, 99, correlation=correlation)["c"], drawn(NORMALS, 99)["c"])


def test_a_correlated_inputs_sensitivity_includes_what_it_tells_of_its_partners():
    total = rd.sweep(lambda a, b, c: a + c, NORMALS, 2**18, correlation={("a", "b"): 0.8})
    assert total.sensitivity == pytest.approx({"a": 0.5, "b": 0.32, "c": 0.5}, abs=0.01)


@pytest.mark.parametrize(
    ("correlation", "error", "message"),
    [
        ({("a", "b"): 0.9, ("b", "c"): 0.9}, ValueError, "not positive definite: 'a', 'b' and 'c'"),
        ({("a", "b"): 1}, ValueError, "strictly between -1 and 1"),
        ({("a", "b"): np.nan}, ValueError, "correlation of 'a' and 'b' must be finite"),
        ({("a", "b"): "high"}, TypeError, "must be a real number"),
        ({("a", "b"): 0.1, ("b", "a"): 0.2}, ValueError, "given twice"),
        ({("a", "a"): 0.5}, ValueError, "can only be 1"),
        ({("a", "fixed"): 0.5}, ValueError, "names 'fixed'.*'a', 'b' and 'c'"),
        ({"ab": 0.5}, TypeError, "pairs of names"),
        (np.eye(3), TypeError, "must be a dict.*got an ndarray"),
    ],
)
def test_an_impossible_correlation_is_refused(correlation, error, message):
    with pytest.raises(error, match=message):
        rd.sweep(lambda **_: 0.0, NORMALS | {"fixed": 1}, 10, correlation=correlation)


@dataclass
class UncertainOil:
    names = ("viscosity", "density")

    def _joint(self):
        return self

    def draw(self, scores):
        viscosity, density = 50 + 3 * scores[0], 900 + 4 * (0.6 * scores[0] + 0.8 * scores[1])
        return rd.Newtonian(viscosity=viscosity, density=density)


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_a_joint_input_reaches_the_model_as_one_object_with_one_sensitivity(method):
    inputs = {"oil": UncertainOil(), "x": stats.norm(0, 5)}
    total = rd.sweep(lambda oil, x: oil.viscosity + oil.density + x, inputs, 2**18, method=method)
    of_oil = 9 + 16 + 2 * 0.6 * 3 * 4
    assert (total.mean, total.std) == pytest.approx((950, np.sqrt(of_oil + 25)), abs=0.05)
    share = of_oil / (of_oil + 25)
    assert total.sensitivity == pytest.approx({"oil": share, "x": 1 - share}, abs=0.01)


def test_a_joint_input_alone_causes_all_the_variance():
    def product(oil):
        return (oil.viscosity - 50) * (oil.density - 900)

    assert rd.sweep(product, {"oil": UncertainOil()}, 10_000).sensitivity == {"oil": 1}
