"""What is refused, and what is warned of."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from network.graphs import WATER, check, pipe
from rheoduct._network import topology

LINE, TANK, TAP = pipe(10, 0.05), rd.Node(pressure=1e5), rd.Node(demand=1e-3)


def link(ends, line=LINE, **options):
    return {ends: rd.Link(*ends, line, **options)}


@pytest.mark.parametrize(
    ("nodes", "links", "message"),
    [
        ({"a": TAP, "b": TAP}, link("ab"), "from nodes 'a' and 'b' to a node of fixed pressure"),
        ({"a": TANK, "b": TAP, "c": rd.Node()}, link("ab"), "from node 'c' to"),
        ({"a": TANK}, link("az"), "no node 'z', to which link 'az' leads"),
        ({"a": TANK, "b": TAP}, link("ab", closed=True), "cut off the demand at node 'b'"),
        ({"a": TANK, "b": TAP}, link("ab", pipe(10, 0.05, rise=1)), "rise of link 'ab'.*node 'b'"),
        ({}, {}, "at least one Node"),
        (
            {"a": TANK, "b": rd.Node(demand=[1, 2])},
            link("ab", pipe([1, 2, 3], 0.05)),
            r"node 'b' \(2,\), link 'ab' \(3,\)",
        ),
    ],
)
def test_impossible_networks(nodes, links, message):
    with pytest.raises(ValueError, match=message):
        rd.Network(nodes, links)


@pytest.mark.parametrize(
    ("build", "error", "message"),
    [
        (lambda: rd.Link("a", "a", LINE), ValueError, "both its ends are 'a'"),
        (lambda: rd.Link("a", "b", LINE.elements[0]), TypeError, "must be a Line"),
        (lambda: rd.Link(TANK, "b", LINE), TypeError, "name of a node"),
        (lambda: rd.Link("a", "b", LINE, closed="no"), TypeError, "True or False"),
        (lambda: rd.Node(demand=1, pressure=0), ValueError, "not both"),
        (lambda: rd.Node(demand=[0, np.inf]), ValueError, "demand .* at index 1"),
        (lambda: rd.Node(position=(1, 2, 3)), ValueError, "two finite numbers"),
        (lambda: rd.Network([TANK], {}), TypeError, "dict of Nodes"),
        (lambda: rd.Network({"a": TANK}, {"x": LINE}), TypeError, r"links\['x'\] must be a Link"),
        (lambda: rd.Network({"a": TANK}, {}).solve("water"), TypeError, "fluid"),
    ],
)
def test_impossible_parts(build, error, message):
    with pytest.raises(error, match=message):
        build()


def test_the_limit_of_size(monkeypatch):
    monkeypatch.setattr(topology, "MOST_LINKS", 1)
    with pytest.raises(ValueError, match="up to 1 links; got 2"):
        rd.Network({"a": TANK, "b": TAP}, link("ab") | link("ba"))


@pytest.mark.parametrize("valves", [1, 2])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_demand_behind_check_valves(valves, sign):
    nodes = {"a": TANK, "b": rd.Node(demand=sign * np.array([-1e-3, 1e-3]))}
    ends = "ba" if sign > 0 else "ab"
    network = rd.Network(nodes, {k: rd.Link(*ends, LINE, check_valve=True) for k in range(valves)})
    with pytest.raises(ValueError, match="at node 'b' at index 1 would have to flow backwards"):
        network.solve(WATER)
    with rd.errstate(invalid="nan"):
        assert_allclose(network.solve(WATER).flow_rate[0], [1e-3 / valves, np.nan])


def test_errstate_spoils_only_the_case_whose_rise_is_wrong():
    nodes = {"a": TANK, "b": rd.Node(demand=1e-3, elevation=[1, 2])}
    with rd.errstate(invalid="nan"):
        state = rd.Network(nodes, link("ab", pipe(10, 0.05, rise=1))).solve(WATER)
    assert_allclose(state.flow_rate["ab"], [1e-3, np.nan])


def test_a_node_behind_a_closed_link_has_no_pressure():
    network = rd.Network(
        {"a": TANK, "b": TAP, "c": rd.Node(), "d": rd.Node()},
        link("ab") | link("bc", closed=True) | link("cd"),
    )
    with pytest.warns(rd.RangeWarning, match="nodes 'c' and 'd' undetermined"):
        state = network.solve(WATER)
    assert np.isnan(state.pressure["d"])
    assert state.flow_rate["cd"] == 0
    check(state)


def test_a_negative_absolute_pressure_warns():
    nodes = {"a": rd.Node(pressure=0), "b": rd.Node(demand=1e-4, elevation=[9, 11, 12])}
    with pytest.warns(rd.RangeWarning, match="negative at node 'b'.* for 2 cases"):
        rd.Network(nodes, link("ab", pipe(20, 0.05))).solve(WATER)


def test_a_law_warns_once_and_counts_cases():
    nodes = {"a": TANK, "b": rd.Node(demand=[1e-6, 1e-3, 2e-3]), "c": rd.Node(demand=1e-6)}
    rough = pipe(1, 0.05, 4e-3)
    network = rd.Network(nodes, link("ab", rough) | link("ba", rough) | link("bc", rough))
    with pytest.warns(rd.RangeWarning, match="colebrook: 2 cases") as caught:
        network.solve(WATER)
    assert [warning.filename for warning in caught] == [__file__]
