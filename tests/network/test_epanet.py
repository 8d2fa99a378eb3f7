"""EPANET's files, and its answers for water."""

import dataclasses

import numpy as np
import pytest

import rheoduct as rd
from network.epanet import WATER, Epanet, darcy_weisbach, distance, flows_of, shipped, wntr
from network.graphs import check

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "ky4", "ky10"])
def test_water_agrees_with_epanet(name, tmp_path):
    model = darcy_weisbach(name)
    state = rd.Network.from_wntr(model).solve(WATER)
    check(state)
    with Epanet(model, tmp_path, accuracy=1e-6) as epanet:
        epanet.solve()
        assert distance(flows_of(state, model), epanet.flows()) < 0.01
        heads = state.to_dataframes()[0]["head"][model.node_name_list]
        assert np.abs(heads - epanet.heads()).max() < 0.01 * np.ptp(heads)


@pytest.mark.parametrize(
    "fluid", [WATER, rd.Bingham(yield_stress=500, plastic_viscosity=0.01, density=1500)]
)
def test_valves_that_lose_nothing_settle_at_any_demand(fluid):
    town, rng = rd.Network.from_wntr(darcy_weisbach("ky10")), np.random.default_rng(0)
    level = np.geomspace(0.2, 2, 96)
    demands = {
        name: x.demand * level * rng.uniform(0.5, 1.5, 96)
        for name, x in town.nodes.items()
        if x.demand
    }
    nodes = {name: dataclasses.replace(town.nodes[name], demand=x) for name, x in demands.items()}
    state = rd.Network({**town.nodes, **nodes}, town.links).solve(fluid)
    supplied = sum(state.demand[name] for name, x in town.nodes.items() if x.pressure is not None)
    assert -supplied == pytest.approx(sum(demands.values()), rel=1e-9)


def test_epanet_differs_by_swamee_and_jains_approximation(tmp_path):
    model = darcy_weisbach("Net1")
    with Epanet(model, tmp_path, accuracy=1e-6) as epanet:
        epanet.solve()
        heads = dict(zip(model.node_name_list, epanet.heads(), strict=True))
        flows = dict(zip(model.link_name_list, epanet.flows(), strict=True))
    for name, pipe in model.pipes():
        bore = pipe.diameter
        speed = abs(flows[name]) / (np.pi / 4 * bore**2)
        term = pipe.roughness / (3.7 * bore) + 5.74 / WATER.reynolds(speed, bore) ** 0.9
        loss = 0.25 / np.log10(term) ** 2 * pipe.length / bore * speed**2 / (2 * 32.2 * 0.3048)
        found = heads[pipe.start_node_name] - heads[pipe.end_node_name]
        assert abs(found) == pytest.approx(loss, rel=1e-4)


def small_model():
    model = wntr.network.WaterNetworkModel()
    with pytest.warns(UserWarning, match="headloss"):
        model.options.hydraulic.headloss = "D-W"
    model.add_pattern("day", [1.5, 0.5])
    model.add_reservoir("lake", base_head=10)
    model.add_tank("tank", elevation=30, init_level=2, max_level=5)
    for name in "abc":
        model.add_junction(name, base_demand=0.004, demand_pattern="day")
    model.add_pipe("ab", "a", "b", 300, 0.15, 1e-4, minor_loss=4)
    model.add_pipe("ct", "c", "tank", 200, 0.15, 1e-4)
    return model


@pytest.mark.parametrize(
    "curve",
    [[(0.03, 35)], [(0, 50), (0.03, 38), (0.05, 12)], [(0, 45), (0.02, 41), (0.04, 30), (0.06, 5)]],
)
@pytest.mark.parametrize("level", [0, 2, 5])
def test_pumps_throttles_and_tanks_at_their_limits(curve, level, tmp_path):
    model = small_model()
    model.add_curve("curve", "HEAD", curve)
    model.add_pump("pump", "lake", "a", "HEAD", "curve", speed=0.9)
    model.add_valve("bc", "b", "c", 0.1, "TCV", initial_setting=12)
    model.get_node("tank").init_level = level
    state = rd.Network.from_wntr(model).solve(WATER)
    with Epanet(model, tmp_path, accuracy=1e-6) as epanet:
        epanet.solve()
        assert distance(flows_of(state, model), epanet.flows()) < 0.01
    assert rd.Network.from_wntr(model, time=3600).nodes["a"].demand == 0.002


def test_what_is_not_modelled_is_named():
    model = small_model()
    model.add_pipe("feed", "lake", "a", 10, 0.2, 1e-4)
    model.add_valve("reducer", "b", "c", 0.1, "PRV", initial_setting=12)
    model.get_node("b").emitter_coefficient = 0.01
    model.options.hydraulic.demand_model = "PDD"
    with pytest.warns(rd.DataWarning, match="PRV valve 'reducer'.*emitter at node 'b'.*driven"):
        rd.Network.from_wntr(model)


def test_hazen_williams_needs_a_roughness():
    with pytest.raises(ValueError, match=r"Hazen-Williams.*roughness="):
        rd.Network.from_wntr(shipped("Net1"))
    with pytest.raises(ValueError, match="roughness of pipes '11'"):
        rd.Network.from_wntr(shipped("Net1"), {"10": 1e-4})
    with pytest.warns(rd.DataWarning, match="controls and rules of link '9'"):
        network = rd.Network.from_wntr(shipped("Net1"), "cast iron")
    assert network.links["10"].line.elements[0].roughness == rd.material_roughness("cast iron")


def test_a_file_in_feet_has_its_roughness_in_thousandths(tmp_path):
    (tmp_path / "us.inp").write_text(
        "[JUNCTIONS]\na 0 100\n[RESERVOIRS]\nr 100\n[PIPES]\np r a 1000 6 0.5\n"
        "[OPTIONS]\nUnits GPM\nHeadloss D-W\n[END]\n"
    )
    pipe = rd.Network.from_wntr(tmp_path / "us.inp").links["p"].line.elements[0]
    assert (pipe.length, pipe.roughness) == pytest.approx((304.8, 0.5e-3 * 0.3048))
    (tmp_path / "bad.inp").write_text("[PIPES]\np r\n")
    with pytest.raises(ValueError, match="not an EPANET file"):
        rd.Network.from_wntr(tmp_path / "bad.inp")
