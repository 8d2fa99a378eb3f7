"""Regulating valves, and links that only some cases close."""

import dataclasses
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from network.graphs import FLUIDS, WATER, check, pipe, random_network, with_valves
from twins import twin

pytestmark = pytest.mark.filterwarnings("ignore:.*(undetermined|negative):rheoduct.RangeWarning")
OIL, LINE = rd.Newtonian(viscosity=1.0, density=900), pipe(10, 0.05)
RESISTANCE = 128 * 10 / (math.pi * 0.05**4)  # Of LINE to OIL, by Poiseuille's law.


def chain(*valves, high=3e5, low=1e5):
    """Equal links between two fixed pressures."""
    nodes = {k: rd.Node() for k in range(len(valves))}
    nodes |= {0: rd.Node(pressure=high), len(valves): rd.Node(pressure=low)}
    links = {k: rd.Link(k, k + 1, LINE, valve=valve) for k, valve in enumerate(valves)}
    return rd.Network(nodes, links)


@pytest.mark.parametrize(
    ("valves", "states", "drops", "middle"),
    [
        ((rd.PressureReducing([5e4, 1.5e5, 2.5e5]), None), "cao", [0, 5e4, 1e5], [1, 1.5, 2]),
        ((None, rd.PressureSustaining([4e5, 2.5e5, 1e4])), "cao", [0, 5e4, 1e5], [3, 2.5, 2]),
        (
            (rd.FlowControl(np.array([0, 5e4, 3e5]) / RESISTANCE), None),
            "aao",
            [0, 5e4, 1e5],
            [1, 1.5, 2],
        ),
    ],
)
def test_each_state_of_each_valve(valves, states, drops, middle, isa):
    state = chain(*valves).solve(OIL)
    assert_allclose(state.flow_rate[0], np.array(drops) / RESISTANCE, rtol=1e-9)
    assert_allclose(state.pressure[1], np.array(middle) * 1e5, rtol=1e-9)
    (found,) = state.valve.values()
    assert "".join(word[0] for word in found) == states
    assert not state.undetermined[1].any()


@pytest.mark.parametrize(
    ("valve", "flow", "word"),
    [
        (rd.PressureReducing(9e5), 0, "closed"),
        (rd.PressureSustaining(0), 0, "closed"),
        (rd.FlowControl(1e-6), -1e5 / RESISTANCE, "open"),
    ],
)
def test_only_a_flow_control_passes_a_backward_flow(valve, flow, word):
    state = chain(valve, None, high=1e5, low=3e5).solve(OIL)
    assert (state.flow_rate[0], state.valve[0]) == (pytest.approx(flow, rel=1e-9, abs=0), word)


def test_the_stricter_of_two_valves_governs():
    state = chain(rd.FlowControl(1.2e-3), rd.FlowControl([1e-3, 1.4e-3])).solve(OIL)
    assert_allclose(state.flow_rate[0], [1e-3, 1.2e-3], rtol=1e-10)
    assert state.valve[0].tolist() == ["open", "active"]
    nodes = {"a": rd.Node(pressure=5e5), "b": rd.Node(demand=[1e-3, 3.5e5 / RESISTANCE])}
    links = {x: rd.Link("a", "b", LINE, valve=rd.PressureReducing(x)) for x in (2e5, 3e5)}
    state = rd.Network(nodes, links).solve(OIL)
    assert_allclose(state.pressure["b"], [3e5, 2e5], rtol=1e-9)
    assert [x.tolist() for x in state.valve.values()] == [["closed", "active"], ["active", "open"]]


@pytest.mark.parametrize("length", [0, 10])
def test_a_dead_end_fills_to_the_setting(length):
    nodes = {"a": rd.Node(pressure=3e5), "b": rd.Node()}
    link = rd.Link("a", "b", pipe(length, 0.05), valve=rd.PressureReducing([1e5, 4e5]))
    state = rd.Network(nodes, {"x": link}).solve(WATER)
    assert_allclose(state.pressure["b"], [1e5, 3e5], rtol=1e-9)
    assert not state.undetermined["b"].any()


@pytest.mark.parametrize(
    ("valves", "message"),
    [
        (
            (rd.FlowControl(1e-3), None),
            "demand at node 2 .* flow control of link 0 lets only 0.001",
        ),
        ((None, rd.PressureSustaining(2.99e5)), "valves in link 1: 1 keeps the pressure before"),
        ((rd.PressureReducing(1e5), rd.PressureSustaining(2e5)), "valves in link.* 1 keeps"),
    ],
)
def test_valves_that_cannot_meet_the_demand_are_named(valves, message):
    network = chain(*valves)
    network = rd.Network({**network.nodes, 2: rd.Node(demand=2e-3)}, network.links)
    with pytest.raises(ValueError, match=message):
        network.solve(OIL)
    with rd.errstate(invalid="nan"):
        state = network.solve(OIL)
    assert math.isnan(state.pressure[2])
    assert set(state.valve.values()) == {""}


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
@pytest.mark.parametrize("name", FLUIDS)
def test_random_networks(name):
    for seed in range(8):
        check(with_valves(random_network(seed, 12, machines=seed % 2), seed).solve(FLUIDS[name]))


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
def test_a_case_does_not_depend_on_its_neighbours(isa):
    network, factors = with_valves(random_network(5, 20), 5, 0.8), np.geomspace(0.01, 10, 40)

    def solved(factor):
        free = {k: x for k, x in network.nodes.items() if x.demand}
        nodes = {k: dataclasses.replace(x, demand=x.demand * factor) for k, x in free.items()}
        return rd.Network({**network.nodes, **nodes}, network.links).solve(WATER)

    together = solved(factors)
    assert any(len(set(words)) > 1 for words in together.valve.values())
    for k in (0, 23, 39):
        alone = solved(factors[k])
        assert dict(alone.flow_rate) == {name: x[k] for name, x in together.flow_rate.items()}


def test_the_reference_agrees():
    nodes = {"high": rd.Node(pressure=5e5), "a": rd.Node(demand=1e-3), "low": rd.Node(pressure=0)}
    links = {
        0: rd.Link("high", "a", LINE, valve=rd.PressureReducing(2e5)),
        1: rd.Link("a", "low", LINE, valve=rd.FlowControl(1e-3)),
        2: rd.Link("a", "low", LINE, valve=rd.PressureSustaining(2.5e5)),
    }
    parts = ({k: twin(x) for k, x in items.items()} for items in (nodes, links))
    slow, fast = rd.reference.Network(*parts).solve(twin(OIL)), rd.Network(nodes, links).solve(OIL)
    assert dict(fast.flow_rate) == pytest.approx(slow.flow_rate, abs=1e-10)
    assert dict(fast.pressure) == pytest.approx(slow.pressure, rel=1e-7)


def test_labels_nan_and_pickling():
    settings = pd.Series([1.5e5, np.nan, 2.5e5], index=list("xyz"))
    network = pickle.loads(pickle.dumps(chain(rd.PressureReducing(settings), None)))
    state = pickle.loads(pickle.dumps(network.solve(OIL)))
    assert state.valve[0].to_dict() == {"x": "active", "y": "", "z": "open"}
    assert state.to_dataframes()[1]["valve"].tolist() == ["active", "", "", "", "open", ""]
    with pytest.raises(KeyError, match="no link with a valve named 1"):
        state.valve[1]


@pytest.mark.parametrize("fluid", [OIL, FLUIDS["bingham"]])
def test_a_link_may_be_closed_in_some_cases(fluid):
    def solved(closed):
        network = chain(None, None)
        links = {
            "twin": rd.Link(0, 1, LINE, closed=closed),
            "spur": rd.Link(1, "end", LINE, closed=closed),
        }
        return rd.Network({**network.nodes, "end": rd.Node()}, {**network.links, **links}).solve(
            fluid
        )

    both = solved([False, True])
    for k, alone in enumerate(map(solved, (False, True))):
        assert_allclose([x[k] for x in both.flow_rate.values()], list(alone.flow_rate.values()))
        assert_allclose(both.pressure[1][k], alone.pressure[1])
    assert np.isnan(both.pressure["end"]).tolist() == [False, True]
    assert both.to_dataframes()[1]["regime"][1, "twin"] == "closed"
    nodes = {0: rd.Node(pressure=1e5), 1: rd.Node(demand=1e-4)}
    with pytest.raises(ValueError, match="cut off the demand at node 1 at index 1"):
        rd.Network(nodes, {0: rd.Link(0, 1, LINE, closed=[False, True])}).solve(fluid)


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
@pytest.mark.parametrize(
    ("seed", "size", "fluid"),
    [
        (20, 20, FLUIDS["very thinning"]),  # A dead end behind a closed valve.
        (316, 70, rd.HerschelBulkley(yield_stress=9.4, consistency=0.3, n=0.2, density=1300)),
        (136, 40, rd.HerschelBulkley(yield_stress=4.5, consistency=0.96, n=0.36, density=1300)),
    ],
)
def test_networks_that_are_hard_to_settle(seed, size, fluid):
    check(with_valves(random_network(seed, size, machines=True), seed).solve(fluid))
