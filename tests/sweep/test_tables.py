"""A summary's units, and its tables."""

import csv
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pint
import pytest
from scipy import stats

import rheoduct as rd

u = pint.UnitRegistry()
INPUTS = {"p": stats.uniform(0, 1e6)}


def test_quantities_are_converted_and_containers_kept():
    summary = rd.sweep(lambda p: p, INPUTS, 2**16, method="sobol")
    assert summary.cdf(5 * u.bar) == pytest.approx(0.5, abs=1e-3)
    assert summary.cdf([1 * u.bar, 0.9 * u.MPa]) == pytest.approx([0.1, 0.9], abs=1e-3)
    assert summary.quantile(1 * u.percent) == pytest.approx(1e4, rel=0.01)
    assert summary.quantile_error(1 * u.percent) == summary.quantile_error(0.01)
    assert summary.cdf(pd.Series([2e5], ["limit"]))["limit"] == pytest.approx(0.2, abs=1e-3)
    assert summary.quantile(np.ma.array([0.5, 95], mask=[0, 1])).mask.tolist() == [False, True]
    with pytest.raises(TypeError, match="q must be dimensionless"):
        summary.quantile(1 * u.bar)


def test_an_output_with_units_is_in_si_whatever_the_registry_prefers():
    cgs = pint.UnitRegistry(system="cgs")
    summary = rd.sweep(lambda p: cgs.Quantity(p / 1e5, "bar"), INPUTS, 2**16, method="sobol")
    assert summary.mean == pytest.approx(5e5, rel=1e-4)
    assert summary.cdf(cgs("2 bar")) == pytest.approx(0.2, abs=1e-3)
    with pytest.raises(TypeError, match="value must be convertible"):
        summary.cdf(cgs("2 m"))


def test_a_distribution_with_units_is_refused():
    with pytest.raises(TypeError, match="'p' has parameters with units"):
        rd.sweep(lambda p: p, {"p": stats.uniform(0, u("5 bar"))}, 10)


def test_tables_hold_the_statistics_and_keep_names_as_text(tmp_path):
    name = "=<b>p</b>"
    result = rd.sweep(lambda p: {name: p, "half": p / 2}, INPUTS, 2**16, method="sobol")
    frame = result.to_dataframe()
    assert list(frame) == [name, "half"]
    rows = ["count", "mean", "std", "95%", "sensitivity to p"]
    assert frame.loc[rows, name].tolist() == pytest.approx([2**16, 5e5, 288675, 9.5e5, 1], 1e-3)
    assert result["half"].to_dataframe()["value"].tolist() == frame["half"].tolist()

    for shown in (result._repr_html_(), result[name]._repr_html_()):
        assert "<b>" not in shown
        assert ">500,000<" in shown
    assert "=&lt;b&gt;p" in result._repr_html_()

    result.to_csv(tmp_path / "sweep.csv")
    head, *body = csv.reader((tmp_path / "sweep.csv").read_text("utf-8").splitlines())
    assert head == ["statistic", f"'{name}", "half"]
    assert [float(row[2]) for row in body] == frame["half"].tolist()
    assert pickle.loads(pickle.dumps(result)) == dict(result)


def test_many_inputs_get_a_smaller_chunk():
    def sizes(count):
        seen, uniform = set(), stats.uniform()
        inputs = {f"x{k}": uniform for k in range(count)}
        rd.sweep(lambda x0, **_: seen.add(len(x0)) or x0, inputs, 2**17 if count < 999 else 2**15)
        return seen

    assert sizes(100) == {2**17}
    tracemalloc.start()
    try:
        assert sizes(1000) == {2**13}
        assert tracemalloc.get_traced_memory()[1] < 120e6 * min(rd.get_threads(), 4)
    finally:
        tracemalloc.stop()
