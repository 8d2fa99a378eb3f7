"""Many cases in one call, and what comes back."""

import csv
import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import rheoduct as rd
from network.graphs import FLUIDS, WATER, grid, pipe


def ring(demand=4e-3, bore=0.06, height=20.0, pressure=0.0):
    nodes = {
        "tank": rd.Node(pressure=pressure, elevation=height),
        "a": rd.Node(demand=1e-3),
        "b": rd.Node(demand=demand, elevation=2),
        "c": rd.Node(demand=5e-4),
    }
    links = {
        "feed": rd.Link("tank", "a", pipe(50, 0.08)),
        "cross": rd.Link("b", "a", pipe(40, bore)),
        "direct": rd.Link("tank", "b", pipe(120, 0.05)),
        "spur": rd.Link("b", "c", pipe(10, bore)),
        "shut": rd.Link("a", "c", pipe(10, 0.05), closed=True),
    }
    return rd.Network(nodes, links)


def test_every_kind_of_parameter_broadcasts(isa):
    def solve(demand, bore, height, stress):
        mud = rd.Bingham(yield_stress=stress, plastic_viscosity=0.02, density=1000 + stress)
        return ring(demand, bore, height).solve(mud)

    inputs = np.ix_([2e-3, 4e-3, 6e-3], [0.05, 0.07], [20.0, 30.0], [0.0, 1.0, 5.0])
    state = solve(*inputs)
    for index in np.ndindex(3, 2, 2, 3):
        one = solve(*(x.ravel()[k] for x, k in zip(inputs, index, strict=True)))
        assert type(one.pressure["c"]) is float
        assert state.pressure["c"][index] == pytest.approx(one.pressure["c"], rel=1e-8)
        assert state.flow_rate["cross"][index] == pytest.approx(one.flow_rate["cross"], rel=1e-7)


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
@pytest.mark.parametrize("name", ["water", "sludge"])
def test_neither_threads_nor_places_change_a_result(name):
    demands, before = np.linspace(0.05, 0.5, 37), rd.get_threads()
    try:
        rd.set_threads(1)
        first = rd.Network(*grid(6, demands)).solve(FLUIDS[name])
        rd.set_threads(3)
        second = rd.Network(*grid(6, demands[::-1])).solve(FLUIDS[name])
    finally:
        rd.set_threads(before)
    alone = rd.Network(*grid(6, demands[5])).solve(FLUIDS[name])
    for link, flows in first.flow_rate.items():
        assert_array_equal(flows, second.flow_rate[link][::-1])
        assert flows[5] == alone.flow_rate[link]


@pytest.mark.parametrize("argument", ["demand", "bore", "height", "pressure"])
def test_nan_spoils_only_its_own_case(argument):
    value = {"demand": 4e-3, "bore": 0.06, "height": 20.0, "pressure": 0.0}[argument]
    state = ring(**{argument: np.array([np.nan, value] * 9)}).solve(WATER)
    assert_allclose(state.pressure["c"], [np.nan, ring().solve(WATER).pressure["c"]] * 9)
    assert ring(**{argument: np.zeros(0)}).solve(WATER).flow_rate["feed"].shape == (0,)


def test_containers_come_back():
    demands, bores = np.array([2e-3, 4e-3]), np.array([0.05, 0.07])
    expected = ring(demands, bores).solve(WATER).pressure["c"]
    state = ring(pd.Series(demands, ["x", "y"]), pd.Series(bores[::-1], ["y", "x"])).solve(WATER)
    assert_allclose(state.pressure["c"][["x", "y"]], expected)
    assert state.to_dataframes()[0].loc[("y", "c"), "pressure"] == pytest.approx(expected[1])
    assert state.report("spur").pressure_drop.index.tolist() == ["x", "y"]

    table = ring(xr.DataArray(demands, dims="d"), xr.DataArray(bores, dims="b")).solve(WATER)
    assert table.pressure["c"].isel(d=1, b=1) == pytest.approx(expected[1])
    masked = ring(np.ma.array(demands, mask=[1, 0]), bores).solve(WATER).pressure["c"]
    assert masked.tolist() == [None, pytest.approx(expected[1])]
    assert_allclose(ring(da.from_array(demands), bores).solve(WATER).pressure["c"], expected)
    litres = pint.UnitRegistry().Quantity(demands * 1e3, "L/s")
    assert_allclose(ring(litres, bores).solve(WATER).pressure["c"], expected)


def test_networks_and_states_pickle():
    network = ring()
    state = pickle.loads(pickle.dumps(network.solve(WATER)))
    assert pickle.loads(pickle.dumps(network)) == network
    assert dict(pickle.loads(pickle.dumps(network)).solve(WATER).pressure) == dict(state.pressure)
    assert pickle.loads(pickle.dumps(state.flow_rate)) == dict(state.flow_rate)


def test_a_sweep():
    def model(demand):
        return ring(demand).solve(WATER).pressure["c"]

    summary = rd.sweep(model, {"demand": stats.uniform(3e-3, 2e-3)}, 4096, method="sobol")
    assert summary.quantile(0.5) == pytest.approx(model(4e-3), rel=1e-3)


def test_a_report_has_the_rise_of_the_nodes():
    state = ring().solve(WATER)
    report = state.report("direct")
    assert report.pressure_drop == pytest.approx(-state.pressure["b"], rel=1e-8)
    assert report.elements[0].outlet_pressure == pytest.approx(state.pressure["b"] + 101325)
    assert state.line("direct").elements[0].rise == -18
    with pytest.raises(KeyError, match="no link 'tank'"):
        state.report("tank")


def test_tables(tmp_path):
    state = ring().solve(WATER)
    nodes, links = state.to_dataframes()
    assert nodes["demand"].tolist() == pytest.approx([-5.5e-3, 1e-3, 4e-3, 5e-4])
    assert nodes.loc["b", "head"] == pytest.approx(2 + state.pressure["b"] / 9806.65)
    speed = 5e-4 / (np.pi * 0.03**2)
    assert links.loc["spur", ["velocity", "reynolds"]].tolist() == pytest.approx(
        [speed, speed * 6e4]
    )
    assert links["regime"].tolist() == ["turbulent"] * 4 + ["closed"]
    assert links.loc["cross", "velocity"] < 0
    assert "cross" in str(state)
    assert "<table>" in state._repr_html_()

    many = ring([2e-3, 4e-3]).solve(WATER)
    many.to_csv(tmp_path / "all.csv")
    rows = list(csv.DictReader((tmp_path / "all.csv").read_text("utf-8").splitlines()))
    found = {(row["kind"], row["name"], row["case"]): row for row in rows}
    assert len(found) == 18
    assert float(found["link", "cross", "1"]["flow_rate [m^3/s]"]) == state.flow_rate["cross"]
    assert float(found["node", "c", "1"]["pressure [Pa]"]) == state.pressure["c"]


def test_names_stay_text(tmp_path):
    nodes = {"=1+1": rd.Node(pressure=0), "<b>\x1b": rd.Node(demand=1e-4)}
    state = rd.Network(nodes, {"@x": rd.Link(*nodes, pipe(1, 0.1))}).solve(WATER)
    state.to_csv(tmp_path / "x.csv")
    assert ",=1" not in (tmp_path / "x.csv").read_text("utf-8")
    assert "\x1b" not in str(state)
    assert "<b>" not in state._repr_html_()


@pytest.mark.parametrize("by", ["flow_rate", "pressure", "regime"])
def test_the_plot(by):
    from matplotlib.figure import Figure

    state = ring().solve(WATER)
    ax = rd.plot.network(state, by, ax=Figure().add_subplot())
    ax.figure.draw_without_rendering()
    assert len(ax.collections[0].get_segments()) == 5
    if by == "flow_rate":
        assert ax.collections[0].get_array()[3] == pytest.approx(1.8)
    if by == "regime":
        assert [x.get_text() for x in ax.get_legend().get_texts()] == ["turbulent", "closed"]
    with pytest.raises(ValueError, match="one case"):
        rd.plot.network(ring([1e-3, 2e-3]).solve(WATER), by, ax=ax)
