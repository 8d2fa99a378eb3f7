"""One seed gives one answer, wherever the sweep runs and whatever happens to the workers."""

import multiprocessing
import os
import threading
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import rheoduct as rd

# Some samples are impossible, and some lie outside Colebrook's checked range.
INPUTS = {"re": stats.norm(3e4, 1.2e4), "relative_roughness": stats.triang(0.3, 0, 0.01)}
SAMPLES = 300_001


def run(model=rd.friction.colebrook, **options):
    """The summary, and the count in each range warning."""
    with pytest.warns(rd.RangeWarning) as caught:
        summary = rd.sweep(model, INPUTS, SAMPLES, seed=7, chunk_size=4096, **options)
    return summary, [w.message.count for w in caught if w.category is rd.RangeWarning]


@pytest.fixture
def set_threads():
    before = rd.get_threads()
    yield rd.set_threads
    rd.set_threads(before)


def test_impossible_samples_are_counted_and_the_range_warning_comes_once():
    summary, counts = run(method="sobol")
    below_zero, below_range = INPUTS["re"].cdf([0, 4000]) * SAMPLES
    assert summary.count + summary.invalid == SAMPLES
    assert summary.invalid == pytest.approx(below_zero, abs=10)
    assert counts == [pytest.approx(below_range - below_zero, abs=20)]


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_threads_give_identical_summaries(set_threads, method):
    set_threads(1)
    alone = run(method=method)
    set_threads(2)
    assert run(method=method) == alone
    with ThreadPoolExecutor(5) as pool:
        assert run(method=method, executor=pool) == alone


def test_another_seed_gives_another_summary():
    first, second = (rd.sweep(lambda x: x, {"x": stats.norm()}, 100, seed=s) for s in (0, 1))
    assert first != second


def test_processes_give_identical_summaries():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert run(executor=pool) == run()
        with pytest.raises(TypeError, match="top level of a module"):
            rd.sweep(lambda x: x, {"x": 1}, 10, executor=pool)


class Forgetful:
    """A distribution that loses its parameter in a pickle."""

    def __init__(self, mean=0):
        self.mean = mean

    def ppf(self, q):
        return stats.norm.ppf(q, self.mean)

    def __reduce__(self):
        return Forgetful, ()


def test_a_distribution_is_not_trusted_to_pickle(dask_client):
    inputs = {"re": Forgetful(2e4), "relative_roughness": stats.uniform(0, 0.01)}
    choices = [inputs["re"]]
    if hasattr(stats, "Normal"):
        normal = stats.Normal(mu=2e4, sigma=50)
        mixture = stats.Mixture([normal, stats.Normal(mu=3e4, sigma=50)])
        choices += [normal, stats.truncate(normal, 1.99e4), mixture]
    correlation = {tuple(inputs): 0.5}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for re in choices:
            for samples, options in [(300, {}), (30_000, {"correlation": correlation})]:
                arguments = rd.friction.colebrook, inputs | {"re": re}, samples
                options |= {"chunk_size": samples // 2 + 1}
                here = rd.sweep(*arguments, **options)
                assert here.invalid == 0
                for executor in (pool, dask_client):
                    assert rd.sweep(*arguments, executor=executor, **options) == here


def test_a_distribution_that_differs_on_a_worker_is_refused(dask_client):
    class Local:
        def ppf(self, q):
            return q + os.getpid()

    # Pickle finds the class by this name here, and Dask sends it by value.
    Local.__module__, Local.__qualname__ = "__main__", "Local"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("__main__.Local", Local, raising=False)
        with pytest.raises(ValueError, match="'x' is another distribution on a worker"):
            rd.sweep(lambda x: x, {"x": Local()}, 10, executor=dask_client)


def test_dask_gives_identical_summaries_even_when_a_worker_is_killed(dask_client, tmp_path):
    expected = run()
    assert run(executor=dask_client) == expected

    calls, killed = tmp_path / "calls", tmp_path / "killed"

    def dying_model(**inputs):
        with calls.open("a") as log:
            midway = log.write("x") and log.tell() > 30
        if midway:
            try:
                killed.touch(exist_ok=False)
            except FileExistsError:
                pass
            else:
                os._exit(1)
        return rd.friction.colebrook(**inputs)

    before = set(dask_client.run(os.getpid).values())
    assert run(dying_model, executor=dask_client) == expected
    assert len(before - set(dask_client.run(os.getpid).values())) == 1


def test_the_default_runs_a_closure_on_several_threads_at_once(set_threads):
    set_threads(3)
    meeting = threading.Barrier(3, timeout=20)

    def model(x):
        meeting.wait()
        return {"x": x, "twice": 2 * x}

    result = rd.sweep(model, {"x": stats.norm()}, 30, chunk_size=10)
    assert result["twice"].mean == 2 * result["x"].mean


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_error_in_the_model_stops_the_sweep(set_threads, error):
    set_threads(2)
    calls = []

    def model(x):
        calls.append(1)
        raise error

    with pytest.raises(error):
        rd.sweep(model, {"x": stats.norm()}, 1e15)
    assert len(calls) <= 8


def test_after_an_error_the_other_threads_stop_at_their_next_chunk(set_threads):
    set_threads(2)
    first = rd.sweep(lambda x: x, {"x": stats.norm()}, 1).mean
    meeting, failed, calls = threading.Barrier(2, timeout=20), threading.Event(), []

    def model(x):
        calls.append(threading.current_thread())
        if len(calls) <= 2:
            meeting.wait()
        if x[0] == first:
            raise ZeroDivisionError
        failed.wait(20)
        return x

    with pytest.raises(ZeroDivisionError):
        rd.sweep(model, {"x": stats.norm()}, 10_000, chunk_size=1)
    failed.set()
    for thread in set(calls):
        thread.join()
    assert len(calls) <= 3


def test_a_slow_task_does_not_let_results_pile_up(set_threads):
    set_threads(2)
    first = rd.sweep(lambda x: x, {"x": stats.norm()}, 1).mean
    calls, ahead = [], []

    def model(x):
        calls.append(1)
        if x[0] == first:
            time.sleep(0.2)
            ahead.append(len(calls))
        return x

    rd.sweep(model, {"x": stats.norm()}, 40, chunk_size=1)
    assert ahead[0] <= 8


def test_memory_does_not_grow_with_the_samples(set_threads):
    # One thread, so that no reading catches the untouched block that another frees at once.
    set_threads(1)
    held = []

    def model(x):
        held.append(tracemalloc.get_traced_memory()[0])
        return x

    tracemalloc.start()
    try:
        rd.sweep(model, {"x": stats.norm()}, 10**7)
    finally:
        tracemalloc.stop()
    assert max(held) < 8e6


def test_the_sweep_leaves_the_callers_error_state_alone():
    rd.sweep(rd.friction.laminar, {"re": stats.norm()}, 100)
    with pytest.raises(ValueError, match="re"):
        rd.friction.laminar(-1)


def test_masked_and_pint_outputs():
    units = pytest.importorskip("pint").get_application_registry()
    result = rd.sweep(
        lambda x: {"masked": np.ma.masked_less(x, 0.25), "pint": units.Quantity(x, "bar")},
        {"x": stats.uniform()},
        1024,
        method="sobol",
    )
    assert result["masked"].invalid == 256
    assert result["pint"].mean == pytest.approx(0.5e5, rel=1e-3)


@pytest.mark.parametrize(("terminal", "shown"), [(True, True), (False, False)])
def test_the_progress_bar_shows_on_a_terminal_only(monkeypatch, capsys, terminal, shown):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    rd.sweep(lambda x: x, {"x": stats.norm()}, 1000)
    output = capsys.readouterr()
    assert ("Sweeping 1,000 samples" in output.err) == shown
    assert output.out == ""


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"samples": 0}, ValueError, "samples must be a whole number, 1 or more"),
        ({"samples": 2.5}, ValueError, "samples must be a whole number"),
        ({"samples": np.nan}, ValueError, "samples must be a whole number"),
        ({"samples": 1e30}, ValueError, "samples must be at most"),
        ({"samples": "10"}, TypeError, "samples must be a whole number"),
        ({"seed": -1}, ValueError, "seed must be a whole number, 0 or more"),
        ({"chunk_size": 0}, ValueError, "chunk_size must be"),
        ({"method": "latin"}, ValueError, "'random' or 'sobol'"),
        ({"executor": "dask"}, TypeError, "executor must be"),
        ({"inputs": [stats.norm()]}, TypeError, "inputs must be a dict"),
        ({"model": 3}, TypeError, "model must be a function"),
        ({"model": lambda x: None}, TypeError, "real numbers; got None"),
        ({"model": lambda x: {"z": x * 1j}}, TypeError, "output 'z' must be a real number"),
        ({"model": lambda x: (x, x)}, ValueError, r"shape \(10,\); got \(2, 10\)"),
        ({"model": lambda x: {}}, ValueError, "at least one output"),
        ({"model": lambda x: {x[0]: x}, "chunk_size": 5}, ValueError, "the same outputs"),
    ],
)
def test_bad_arguments_are_named(change, error, message):
    arguments = {"model": lambda x: x, "inputs": {"x": stats.norm()}, "samples": 10} | change
    with pytest.raises(error, match=message):
        rd.sweep(**arguments)
