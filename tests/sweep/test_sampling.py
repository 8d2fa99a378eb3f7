"""The samples that reach the model follow the distributions asked for."""

import numpy as np
import pytest
from scipy import stats
from scipy.stats import qmc

import rheoduct as rd
from rheoduct import _core
from rheoduct._sweep import sampling

CONTINUOUS = {
    "normal": stats.norm(3, 2),
    "narrow": stats.norm(1e5, 1e-3),
    "lognormal": stats.lognorm(1.5, scale=1e-3),
    "loguniform": stats.loguniform(1e-9, 1e3),
    "triangular": stats.triang(0.3, 2, 5),
    "truncated": stats.truncnorm(-1, 3),
    "cauchy": stats.cauchy(),
    "gamma": stats.gamma(0.2),
    "weibull": stats.weibull_min(0.7),
    "gapped": stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3]), density=False),
}


def drawn(inputs, samples, **options):
    """Every sample of every input, in order."""
    chunks = []

    def record(**arrays):
        chunks.append(arrays)
        return 0.0

    rd.sweep(record, inputs, samples, **{"chunk_size": samples} | options)
    return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in inputs}


def probabilities(samples):
    """What the input named x is drawn from: an input's stream depends on its name alone."""
    return drawn({"x": stats.uniform()}, samples)["x"]


@pytest.mark.parametrize("name", CONTINUOUS)
def test_the_table_gives_the_distributions_own_quantiles(name):
    distribution, u = CONTINUOUS[name], probabilities(40_000)
    x = drawn({"x": distribution}, 40_000)["x"]
    slack = 1e-8 * np.minimum(u, 1 - u) + 1e-15
    rounding = 8 * np.spacing(np.abs(x))
    assert np.all(x >= distribution.ppf(u - slack) - rounding)
    assert np.all(x <= distribution.ppf(u + slack) + rounding)


@pytest.mark.parametrize(
    "distribution", [stats.bernoulli(0.3), stats.randint(0, 4096), stats.randint(2, 7)]
)
def test_discrete_samples_are_exact_integers(distribution):
    x = drawn({"x": distribution}, 50_000)["x"]
    assert x.dtype == np.int64
    np.testing.assert_array_equal(x, distribution.ppf(probabilities(50_000)))


def test_a_discrete_distribution_keeps_its_fractions():
    sizes = stats.rv_discrete(values=([0.5, 1, 1.25], [0.2, 0.5, 0.3]))
    assert set(drawn({"x": sizes}, 1000)["x"]) == {0.5, 1, 1.25}


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs SciPy 1.15")
def test_scipys_newer_distributions_work():
    new = drawn({"x": stats.Normal(mu=3, sigma=2)}, 1000)["x"]
    np.testing.assert_allclose(new, stats.norm(3, 2).ppf(probabilities(1000)), atol=1e-10)


def test_any_object_with_a_quantile_function_works():
    class Square:
        def ppf(self, q):
            return q**2

    x = drawn({"x": Square()}, 30_000)["x"]
    np.testing.assert_allclose(x, probabilities(30_000) ** 2, rtol=1e-9)


def test_random_inputs_are_uniform_and_independent():
    a, b = drawn({"a": stats.uniform(), "b": stats.uniform()}, 400_000).values()
    assert stats.kstest(a, "uniform").pvalue > 0.001
    for x, y in [(a, b), (a[:-1:2], a[1::2])]:
        cells = np.histogram2d(x, y, 32, [[0, 1], [0, 1]])[0]
        assert 0.001 < stats.chisquare(cells.ravel()).pvalue < 0.999


def test_an_input_keeps_its_samples_when_others_are_added():
    alone = drawn({"b": stats.norm()}, 100)["b"]
    np.testing.assert_array_equal(drawn({"a": stats.norm(), "b": stats.norm()}, 100)["b"], alone)
    assert not np.any(drawn({"b": stats.norm()}, 100, seed=1)["b"] == alone)


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_samples_do_not_depend_on_the_chunk_size(method):
    inputs = {"x": stats.uniform()}
    whole, pieces = (drawn(inputs, 5000, method=method, chunk_size=size) for size in (5000, 777))
    np.testing.assert_array_equal(np.sort(whole["x"]), np.sort(pieces["x"]))


def test_sobol_points_are_scipys_under_a_digital_shift():
    points = np.column_stack(
        list(drawn(dict.fromkeys("abcde", stats.uniform()), 4096, method="sobol", seed=3).values())
    )
    expected = qmc.Sobol(5, seed=np.random.default_rng(3)).random(4096)
    shifts = (points * 2**30).astype(int) ^ (expected * 2**30).astype(int)
    assert np.all(shifts == shifts[0])


def test_a_long_sobol_sweep_is_a_series_of_different_balanced_runs(monkeypatch):
    monkeypatch.setattr(sampling, "_SOBOL_ORDER", 9)
    x = drawn({"x": stats.uniform()}, 1024, method="sobol")["x"]
    assert len(set(x)) == 1024
    for run in x.reshape(2, 512):
        assert sorted((run * 512).astype(int)) == list(range(512))


def test_sobol_beats_random_sampling_on_a_smooth_model():
    inputs = dict.fromkeys("abc", stats.uniform())
    product = rd.sweep(lambda a, b, c: a * b * c, inputs, 2**16, method="sobol")
    assert abs(product.mean - 1 / 8) < product.mean_error / 100


def test_constants_are_passed_as_they_are():
    fluid, seen = object(), []
    rd.sweep(lambda x, fluid: seen.append(fluid) or x, {"x": stats.norm(), "fluid": fluid}, 10)
    assert seen == [fluid]


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [
        (stats.norm(0, -1), ValueError, "'x' has impossible parameters"),
        (stats.norm([0, 1]), ValueError, "'x' has array parameters"),
        (stats.gamma, TypeError, "'x' is a distribution without its parameters"),
        (stats.multivariate_normal([0, 0]), TypeError, "'x' has no quantile function"),
    ],
)
def test_a_bad_distribution_is_named(value, error, message):
    with pytest.raises(error, match=message):
        rd.sweep(lambda x: x, {"x": value}, 10)


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_every_vector_path_draws_the_same_samples(isa, method):
    inputs = {"x": CONTINUOUS["triangular"]}
    on_this_path = drawn(inputs, 30_001, method=method)["x"]
    _core.select_isa(0)
    np.testing.assert_array_equal(drawn(inputs, 30_001, method=method)["x"], on_this_path)
