"""Displacement pumps, derated pumps and settling slurries in networks."""

import math

import numpy as np
import pytest

import rheoduct as rd

WATER = rd.Newtonian(viscosity=1e-3, density=998)
SYRUP = rd.Newtonian(viscosity=2, density=1300)
SAUCE = rd.HerschelBulkley(yield_stress=18, consistency=9, n=0.38, density=1110)
SAND = rd.SettlingSlurry(
    carrier=WATER, particle_diameter=4e-4, solids_density=2650, volume_fraction=0.2
)
quiet = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def pipe(length, bore=0.05):
    return rd.Pipe(length, rd.Circle(bore))


def fork(feed, branch, pressure=0):
    """Two equal branches behind `feed`. Each carries half its flow."""
    ends = {name: rd.Node(pressure=0) for name in "xy"}
    links = {name: rd.Link("fork", name, rd.Line([branch])) for name in ends}
    nodes = {"tank": rd.Node(pressure=pressure), "fork": rd.Node(), **ends}
    return rd.Network(nodes, links | {"feed": rd.Link("tank", "fork", rd.Line(feed))})


def chain(first, second, pressure=0):
    nodes = {"tank": rd.Node(pressure=pressure), "joint": rd.Node(), "end": rd.Node(pressure=0)}
    links = {
        "a": rd.Link("tank", "joint", rd.Line(first)),
        "b": rd.Link("joint", "end", rd.Line(second)),
    }
    return rd.Network(nodes, links)


@quiet
@pytest.mark.parametrize("fluid", [WATER, SYRUP, SAUCE])
@pytest.mark.parametrize("slip", [0, 1e-14, 1e-10])
def test_a_displacement_pump_runs_as_in_its_line(fluid, slip):
    rng = np.random.default_rng(0)
    relief = np.append(np.geomspace(1e5, 1e8, 59), math.inf)
    feed = [rd.DisplacementPump(rng.uniform(3e-4, 3e-3, 60), slip, relief), pipe(5)]
    supply = rng.choice([0, 0, 5e5], 60)
    state = chain(feed, [pipe(30)], supply).solve(fluid)
    line = rd.Line([*feed, pipe(30)])
    flows = line.flow_rate(fluid, supply)
    assert state.flow_rate["a"] == pytest.approx(flows, rel=1e-7)
    ends = {"inlet_pressure": supply + 101325, "outlet_pressure": 101325}
    power = line.report(fluid, flows, **ends).elements[0].shaft_power
    assert state.report("a").elements[0].shaft_power == pytest.approx(power, rel=1e-4, abs=1e-3)


def test_a_displacement_pump_feeds_a_fork():
    state = fork([rd.DisplacementPump(1e-3, max_pressure=1e6), pipe(5)], pipe(30)).solve(SYRUP)
    assert state.pressure["fork"] == pytest.approx(128 * 2 * 30 * 5e-4 / (math.pi * 0.05**4))


@pytest.mark.parametrize(("demand", "slip"), [(5e-4, 0), (2e-3, 0), (2e-3, 1e-10)])
def test_a_demand_that_it_cannot_meet(demand, slip):
    feed = rd.Link("tank", "tap", rd.Line([rd.DisplacementPump(1e-3, slip), pipe(1)]))
    nodes = {"tank": rd.Node(pressure=0), "tap": rd.Node(demand=[1e-3, demand])}
    network = rd.Network(nodes, {"feed": feed})
    with pytest.raises(ValueError, match=r"link 'feed' displaces 0.001 m³/s.* at index 1"):
        network.solve(SYRUP)
    with rd.errstate(invalid="nan"):
        assert list(np.isnan(network.solve(SYRUP).pressure["tap"])) == [False, True]


def test_a_derated_pump():
    sheet = {"efficiency_curve": [0, 0.6, 0.68, 0.66], "speed_rpm": 2950, "count": [1, 2]}
    feed = [rd.Pump([0, 0.02, 0.03, 0.04], [92, 87, 77, 68], **sheet), pipe(5, 0.1)]
    oil = rd.Newtonian(viscosity=0.1, density=900)
    flows = rd.Line([*feed, pipe(300, 0.1)]).flow_rate(oil, 0)
    assert chain(feed, [pipe(300, 0.1)]).solve(oil).flow_rate["a"] == pytest.approx(flows)


@quiet
@pytest.mark.parametrize("size", [2e-4, 4e-4, 2e-3])
@pytest.mark.parametrize("pump", [[], [rd.Pump([0, 0.1, 0.3], [30, 24, 0])]])
def test_a_slurry_has_the_stable_flow_of_its_line(size, pump):
    slurry = rd.SettlingSlurry(
        carrier=WATER, particle_diameter=size, solids_density=2650, volume_fraction=0.2
    )
    first, second = [*pump, pipe(100, 0.2)], [pipe(200, 0.2)]
    line = rd.Line(first + second)
    drops = line.pressure_drop(slurry, line.deposit_flow_rate(slurry) * np.linspace(1.01, 3, 200))
    drops = drops[drops > drops.min() + 1e-3 * np.ptp(drops)]  # At the least, two roots meet.
    flows = chain(first, second, drops).solve(slurry).flow_rate["a"]
    assert flows == pytest.approx(line.flow_rate(slurry, drops), rel=1e-5)


def test_a_slurry_in_a_fork_and_the_links_in_which_it_deposits():
    feed, branch = pipe(100, 0.28), pipe(100, 0.2)
    drops = rd.Line([feed]).pressure_drop(SAND, 0.4), rd.Line([branch]).pressure_drop(SAND, 0.2)
    assert fork([feed], branch, sum(drops)).solve(SAND).flow_rate["x"] == pytest.approx(0.2)
    with pytest.warns(rd.RangeWarning, match="deposit limit.* This is in links"):
        fork([feed], branch, 5e4).solve(SAND)


def test_a_demand_below_the_limit_has_the_loss_of_its_line():
    line = rd.Line([pipe(100, 0.2)])
    nodes = {"tank": rd.Node(pressure=5e5), "tap": rd.Node(demand=0.05)}
    with pytest.warns(rd.RangeWarning, match="deposit limit"):
        state = rd.Network(nodes, {"a": rd.Link("tank", "tap", line)}).solve(SAND)
    with pytest.warns(rd.RangeWarning, match="deposit limit"):
        assert 5e5 - state.pressure["tap"] == pytest.approx(line.pressure_drop(SAND, 0.05))
