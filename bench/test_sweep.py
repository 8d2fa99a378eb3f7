"""The packaged sweep: where its time goes, and how it scales with samples and workers."""

import functools
import json
import multiprocessing
import subprocess
import sys
import time

import numpy as np
import pytest
from scipy import stats

import rheoduct as rd
from rheoduct._sweep.job import Output
from rheoduct._sweep.run import CHUNK_SIZE
from rheoduct._sweep.sampling import Sampler
from rheoduct.cli._options import open_case


@pytest.fixture(scope="module")
def case():
    return open_case(None, example=True)


def test_where_the_time_goes(case, record, monkeypatch):
    seconds = dict.fromkeys(["sampling", "model", "statistics"], 0.0)

    def timed(part, function):
        @functools.wraps(function)
        def wrapper(*args, **kwargs):
            start = time.thread_time()
            result = function(*args, **kwargs)
            seconds[part] += time.thread_time() - start
            return result

        return wrapper

    model, inputs = case._sweep_model()
    expected = rd.sweep(model, inputs, 10**7)
    monkeypatch.setattr(Sampler, "draw", timed("sampling", Sampler.draw))
    monkeypatch.setattr(Output, "add", timed("statistics", Output.add))
    start = time.thread_time()
    result = rd.sweep(timed("model", model), inputs, 10**7)
    total = time.thread_time() - start
    assert result == expected

    seconds["tables, merging and summaries"] = total - sum(seconds.values())
    for part, spent in seconds.items():
        detail = f"{100 * spent:.1f} ns of {100 * total:.1f} ns"
        record(f"Example sweep, share of the time: {part}", 100 * spent / total, "%", detail=detail)


def test_all_but_the_model(compare):
    """As many inputs and outputs as the packaged case has, around a model that does nothing."""
    inputs, samples = dict.fromkeys("abcde", stats.norm()), 2**22

    def ours():
        return rd.sweep(lambda e, **outputs: outputs, inputs, samples)

    def peer():
        generator = np.random.default_rng(0)
        for _ in range(samples // CHUNK_SIZE):
            generator.standard_normal((len(inputs), CHUNK_SIZE))

    for name, output in ours().items():
        assert (output.mean, output.std) == pytest.approx((0, 1), abs=3e-3)
        assert output.sensitivity[name] > 0.99
    label = "Sweep of 5 inputs and 4 outputs, all but the model / NumPy drawing the inputs alone"
    compare(label, ours, peer, within=1, cases=samples)


def test_correlated_sampling(compare):
    inputs = {"a": stats.lognorm(0.5), "b": stats.lognorm(0.2)}
    sampler = Sampler(inputs, 10**7, 0, "random", {("a", "b"): -0.7})
    logarithms = np.log(list(sampler.draw(0, CHUNK_SIZE)[0].values()))
    assert np.corrcoef(logarithms)[0, 1] == pytest.approx(-0.7, abs=0.01)
    normal = stats.multivariate_normal(cov=[[1, -0.7], [-0.7, 1]], seed=0)

    def peer():
        fractions = stats.norm.cdf(normal.rvs(CHUNK_SIZE).T)
        return [each.ppf(row) for each, row in zip(inputs.values(), fractions, strict=True)]

    label = "Sampling two correlated inputs / the same copula in SciPy"
    compare(label, lambda: sampler.draw(0, CHUNK_SIZE), peer, cases=CHUNK_SIZE)


@pytest.mark.parametrize(
    "distribution", [stats.norm(), stats.lognorm(0.5), stats.gamma(2)], ids=lambda d: d.dist.name
)
def test_sampling(compare, distribution):
    sampler = Sampler({"x": distribution}, 10**7, 0, "random")
    assert stats.kstest(sampler.draw(0, CHUNK_SIZE)[0]["x"], distribution.cdf).pvalue > 1e-3
    generator = np.random.default_rng(0)
    compare(
        f"Sampling `{distribution.dist.name}` / SciPy's `rvs`",
        lambda: sampler.draw(0, CHUNK_SIZE),
        lambda: distribution.rvs(CHUNK_SIZE, random_state=generator),
        cases=CHUNK_SIZE,
    )


def test_statistics(compare):
    values = np.random.default_rng(0).lognormal(size=10**6)
    fractions, no_strata = [0.05, 0.5, 0.95], np.empty((0, 0), np.uint8)

    def ours():
        output = Output()
        for start in range(0, len(values), CHUNK_SIZE):
            output.add(values[start : start + CHUNK_SIZE], no_strata)
        summary = output.summary([])
        return [summary.mean, summary.std, *summary.quantile(fractions)], summary.histogram

    def peer():
        moments = [values.mean(), values.std(ddof=1)]
        return [*moments, *np.quantile(values, fractions)], np.histogram(values, 100)

    np.testing.assert_allclose(ours()[0], peer()[0], rtol=1e-4)
    compare("Streaming statistics / NumPy on the whole array", ours, peer, cases=len(values))


def test_scaling(case, record):
    if multiprocessing.cpu_count() < 2:
        pytest.skip("needs two cores")

    def timed(samples, threads):
        rd.set_threads(threads)
        start = time.perf_counter()
        result = rd.sweep(*case._sweep_model(), samples)
        return time.perf_counter() - start, result["pressure_drop"]

    # The three take turns, so that all meet the same noise.
    rounds = [[timed(10**7, 1), timed(10**8, 1), timed(10**8, 2)] for _ in range(2)]
    (_, few), (_, many), (_, shared) = rounds[0]
    assert many == shared
    assert abs(many.mean - few.mean) < 2 * few.mean_error

    short, long, two = (min(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True))
    label = "Example sweep of 10⁸ samples"
    record(
        f"{label} / of 10⁷",
        long / short,
        "× the time",
        at_most=11,
        detail=f"{long:.2f} s / {short:.2f} s",
    )
    record(
        f"{label}, two workers / one",
        long / two,
        "× as fast",
        at_least=1.6,
        detail=f"{two:.2f} s / {long:.2f} s",
    )


def test_memory(record):
    script = (
        "from rheoduct.cli import main;"
        "main(['sweep', '--example', '--samples', '1e8', '--threads', '2', '--json'])"
    )
    # Through a small parent: on Linux a child starts with the peak of the process that made it.
    launcher = (
        "import resource, subprocess, sys;"
        f"subprocess.run([sys.executable, '-c', {script!r}], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    output, peak = subprocess.check_output([sys.executable, "-c", launcher]).rsplit(maxsplit=1)
    assert json.loads(output)["outputs"]["pressure_drop"]["count"] == 10**8
    megabytes = int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6
    record("Example sweep of 10⁸ samples, peak memory of the process", megabytes, "MB", at_most=400)
