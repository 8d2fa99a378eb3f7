"""Streaming statistics against NumPy on the same samples, and against closed forms."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import rheoduct as rd

FRACTIONS = np.array([0, 1e-4, 0.01, 0.05, 0.3, 0.5, 0.8, 0.95, 0.999, 1])
SHAPES = {
    "positive": lambda z: np.exp(0.3 * z),
    "both signs": lambda z: z + 0.5,
    "negative": lambda z: -np.exp(z),
    "small spread on a large value": lambda z: 1e9 + 1e-2 * z,
    "many decades": lambda z: 10.0 ** (3 * z),
    "often zero": lambda z: np.maximum(z, 0),
    "two values": lambda z: z > 1,
}


def summarise(values, chunk_size):
    """The summary of given numbers, fed to a sweep chunk by chunk."""
    chunks = {}
    for start in range(0, len(values), chunk_size):
        chunks[start] = values[start : start + chunk_size]
    return rd.sweep(
        lambda x: chunks.pop(min(chunks)),
        {"x": stats.uniform()},
        len(values),
        chunk_size=chunk_size,
    )


@pytest.fixture(autouse=True)
def one_thread(monkeypatch):
    monkeypatch.setattr("rheoduct._sweep.workers.get_threads", lambda: 1)


@pytest.mark.parametrize("shape", SHAPES)
def test_statistics_match_numpy(isa, shape):
    values = SHAPES[shape](np.random.default_rng(0).standard_normal(100_001))
    summary = summarise(values, 4099)
    values = values.astype(float)
    assert (summary.count, summary.invalid) == (100_001, 0)
    assert (summary.minimum, summary.maximum) == (values.min(), values.max())
    assert summary.mean == pytest.approx(math.fsum(values) / len(values), rel=1e-13)
    # A mean near 1e9 is rounded to 1e-7, which limits the spread about it.
    assert summary.std == pytest.approx(values.std(ddof=1), rel=1e-7 if "large" in shape else 1e-12)

    exact = np.quantile(values, FRACTIONS)
    bin_width = np.minimum(np.ptp(values) / 4096, np.abs(exact) / 256)
    assert np.all(np.abs(summary.quantile(FRACTIONS) - exact) <= bin_width)
    np.testing.assert_allclose(summary.cdf(exact), [np.mean(values <= x) for x in exact], atol=1e-4)

    counts, edges = summary.histogram
    assert counts.sum() == summary.count
    np.testing.assert_allclose(counts, np.histogram(values, edges)[0], atol=30)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.floats() | st.floats(-10, 10), min_size=1, max_size=30), st.integers(1, 30))
def test_any_numbers_are_counted_and_ordered(numbers, chunk_size):
    values = np.array(numbers)
    finite = values[np.isfinite(values)]
    summary = summarise(values, chunk_size)
    assert (summary.count, summary.invalid) == (len(finite), len(values) - len(finite))
    if len(finite):
        assert (summary.quantile(0), summary.quantile(1)) == (finite.min(), finite.max())
        middle = np.sort(finite)[len(finite) // 2]
        if len(finite) % 2:
            assert summary.quantile(0.5) == pytest.approx(middle, rel=1 / 16, abs=1e-300)


def test_the_stated_errors_cover_the_truth_about_95_times_in_100():
    distribution, q = stats.lognorm(0.5), np.array([0.05, 0.5, 0.99])
    runs = [rd.sweep(lambda x: x, {"x": distribution}, 4000, seed=seed) for seed in range(300)]
    missed = np.array([np.abs(run.quantile(q) - distribution.ppf(q)) for run in runs])
    stated = np.array([run.quantile_error(q) for run in runs])
    assert np.all(np.mean(missed <= stated, axis=0) > 0.93)
    assert np.all(np.mean(missed <= stated / 2, axis=0) < 0.85)
    covered = np.mean([abs(run.mean - distribution.mean()) <= run.mean_error for run in runs])
    assert 0.92 < covered < 0.98


def test_a_quantile_beyond_the_samples_has_no_bound():
    assert rd.sweep(lambda x: x, {"x": stats.norm()}, 100).quantile_error(0.999) == math.inf


def test_a_constant_output_is_exact():
    summary = rd.sweep(lambda x: 0.1, {"x": stats.norm()}, 200_000)
    assert (summary.mean, summary.std, summary.quantile(0.3)) == (0.1, 0, 0.1)
    assert (summary.cdf(0.1), summary.cdf(0.099)) == (1, 0)
    assert summary.sensitivity == {"x": 0}
    assert summary.histogram.counts.max() == 200_000


def test_no_valid_sample_gives_nan():
    summary = rd.sweep(lambda x: np.sqrt(x), {"x": stats.uniform(-2, 1)}, 1000)
    assert (summary.count, summary.invalid) == (0, 1000)
    results = [summary.mean, summary.std, summary.minimum, summary.mean_error, summary.cdf(0)]
    results += [summary.quantile(0.5), summary.quantile_error(0.5), summary.sensitivity["x"]]
    assert np.isnan(results).all()
    assert summary.histogram.counts.sum() == 0


def test_a_percentage_is_refused():
    with pytest.raises(ValueError, match="from 0 to 1"):
        rd.sweep(lambda x: x, {"x": stats.norm()}, 10).quantile(95)


def test_a_summary_pickles():
    summary = rd.sweep(lambda x: x, {"x": stats.norm()}, 1000)
    assert pickle.loads(pickle.dumps(summary)) == summary


@pytest.mark.parametrize(("samples", "tolerance"), [(3000, 0.05), (1_200_000, 0.004)])
def test_sensitivity_of_the_ishigami_function(samples, tolerance):
    a, b = 7, 0.1
    first, second = (1 + b * np.pi**4 / 5) ** 2 / 2, a**2 / 8
    variance = first + second + 8 * b**2 * np.pi**8 / 225
    summary = rd.sweep(
        lambda x, y, z: 1e6 + np.sin(x) * (1 + b * z**4) + a * np.sin(y) ** 2,
        dict.fromkeys("xyz", stats.uniform(-np.pi, 2 * np.pi)),
        samples,
    )
    assert list(summary.sensitivity) == ["y", "x", "z"]
    expected = {"x": first / variance, "y": second / variance, "z": 0}
    assert summary.sensitivity == pytest.approx(expected, abs=tolerance)


def test_sensitivity_leaves_out_impossible_samples():
    inputs = dict.fromkeys("xy", stats.uniform())
    summary = rd.sweep(
        lambda x, y: np.where(x < 0.5, x + y, np.nan), inputs, 200_000, chunk_size=999
    )
    assert summary.sensitivity == pytest.approx({"y": 0.8, "x": 0.2}, abs=0.01)
