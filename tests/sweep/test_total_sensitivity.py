"""Total Sobol indices, against SciPy's and against closed forms."""

import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy import stats

import rheoduct as rd

sweep = partial(rd.sweep, total_sensitivity=True)
ANGLES = dict.fromkeys("abc", stats.uniform(-np.pi, 2 * np.pi))
NORMALS = dict.fromkeys("abc", stats.norm())


def ishigami(a, b, c):
    return np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)


@pytest.mark.parametrize(("method", "error"), [("random", 0.01), ("sobol", 5e-4)])
def test_ishigamis_function(method, error):
    together = 8 * np.pi**8 / 22500
    parts = np.array([(1 + np.pi**4 / 50) ** 2 / 2 + together, 49 / 8, together])
    peer = stats.sobol_indices(func=lambda x: ishigami(*x), n=2**16, dists=[*ANGLES.values()])
    found = sweep(ishigami, ANGLES, 2**17, method=method).total_sensitivity
    assert list(found) == ["a", "b", "c"]
    assert list(found.values()) == pytest.approx(parts / parts[:2].sum(), abs=error)
    assert list(found.values()) == pytest.approx(peer.total_order, abs=error + 2e-3)


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_the_other_statistics_and_the_warnings_are_unchanged(method):
    inputs = {"re": stats.norm(3e4, 1.2e4), "relative_roughness": stats.uniform(0, 0.01)}
    with pytest.warns(rd.RangeWarning) as caught:
        plain, full = [
            f(rd.friction.colebrook, inputs, 9999, method=method) for f in (rd.sweep, sweep)
        ]
    assert caught[0].message.count == caught[1].message.count
    assert plain.total_sensitivity is None
    assert plain != full == pickle.loads(pickle.dumps(full))
    assert (
        full.to_dataframe().loc["total sensitivity to re", "value"] == full.total_sensitivity["re"]
    )
    full.total_sensitivity = None
    assert plain == full


@pytest.mark.parametrize("method", ["random", "sobol"])
def test_a_correlated_input_keeps_what_the_others_do_not_tell_of_it(method):
    matrix = np.array([[1, 0.8, 0.3, 0], [0.8, 1, -0.2, 0], [0.3, -0.2, 1, 0], [0, 0, 0, 1]])
    slopes = np.array([3, -2, 1, 0.5])
    pairs = {("a", "b"): 0.8, ("a", "c"): 0.3, ("c", "b"): -0.2}
    inputs = NORMALS | {"b": stats.lognorm(1), "d": stats.norm()}

    def model(a, b, c, d):
        return 3 * a - 2 * np.log(b) + c + 0.5 * d

    found = sweep(model, inputs, 2**17, method=method, correlation=pairs).total_sensitivity
    exact = slopes**2 / np.diag(np.linalg.inv(matrix)) / (slopes @ matrix @ slopes)
    assert [found[name] for name in "abcd"] == pytest.approx(exact, rel=0.02)


def test_the_parameters_of_a_fit_count_as_one_input():
    rate = np.geomspace(1, 1000, 12)
    stress = 2 * rate**0.6 * np.exp(np.random.default_rng(0).normal(0, 0.05, 12))
    inputs = {"fluid": rd.fit(rd.FlowCurve(rate, stress), rd.PowerLaw), "x": stats.norm()}

    def model(fluid, x):
        return {"fit": fluid.consistency * fluid.n, "both": (fluid.n - inputs["fluid"].fluid.n) * x}

    found = sweep(model, inputs, 2**15, method="sobol")
    assert found["fit"].total_sensitivity == {"fluid": pytest.approx(1, abs=0.01), "x": 0}
    assert found["both"].total_sensitivity == pytest.approx({"fluid": 1, "x": 1}, abs=0.02)


def test_impossible_samples_are_left_out():
    def model(a, b, c):
        return np.where(c > 0, 1e9 + a + 2 * b, np.where(c > -1, np.inf, np.nan))

    found = sweep(model, NORMALS, 2**16, method="sobol").total_sensitivity
    assert found == pytest.approx({"a": 0.2, "b": 0.8, "c": 0}, abs=5e-3)


def test_a_model_may_overwrite_its_inputs_and_its_output():
    out = np.empty(2**14)

    def model(a, b, c):
        b *= 2
        return np.add(a, b, out=out)

    found = sweep(model, NORMALS, len(out), method="sobol").total_sensitivity
    assert found == pytest.approx({"a": 0.2, "b": 0.8, "c": 0}, abs=5e-3)


def test_outputs_without_a_variance():
    found = sweep(lambda a: {"fixed": 1.0, "none": a * np.nan}, {"a": stats.norm()}, 100)
    assert found["fixed"].total_sensitivity == {"a": 0}
    assert np.isnan(found["none"].total_sensitivity["a"])
    assert np.isnan(sweep(lambda a: a, {"a": stats.norm()}, 1).total_sensitivity["a"])
    assert sweep(lambda a: a, {"a": 1}, 100).total_sensitivity == {}
    with pytest.raises(TypeError, match="total_sensitivity must be True or False; got 'no'"):
        rd.sweep(ishigami, ANGLES, 100, total_sensitivity="no")


class Unpicklable:
    def ppf(self, q):
        return stats.norm.ppf(q)

    def __reduce__(self):
        raise TypeError


def test_workers_of_any_kind_give_identical_indices(dask_client):
    inputs = ANGLES | {"a": Unpicklable(), "c": Unpicklable()}
    options = {"chunk_size": 256, "correlation": {("a", "b"): 0.5}}
    run = partial(sweep, partial(dict), inputs, 1000, **options)
    alone = run()
    assert alone["a"].total_sensitivity["a"] == pytest.approx(0.75, abs=0.1)
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(1, spawn) as processes:
        assert all(run(executor=pool) == alone for pool in (threads, processes, dask_client))


def test_the_cost_and_the_memory_are_bounded():
    sizes = []

    def model(**inputs):
        sizes.append(len(inputs["0"]))
        return inputs["0"] + inputs["1"]

    inputs = dict.fromkeys("01234567", stats.uniform())
    with ThreadPoolExecutor(1) as pool:
        tracemalloc.start()
        sweep(model, inputs, 2**22, executor=pool)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert sum(sizes) == 2**22 + len(inputs) * 2**20
    assert peak < 45e6  # The samples of those inputs would take 270 MB.
