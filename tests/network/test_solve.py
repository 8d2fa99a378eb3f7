"""Answers against closed forms and the reference, and the equations on hard networks."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import rheoduct as rd
from network.graphs import FLUIDS, WATER, check, grid, pipe, random_network
from twins import twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
PIPES = [(30.0, 0.05), (80.0, 0.08), (5.0, 0.02)]
MUD = rd.Bingham(yield_stress=10, plastic_viscosity=0.5, density=1200)


def parallel(pipes, **outlet):
    links = {k: rd.Link("in", "out", pipe(*sizes)) for k, sizes in enumerate(pipes)}
    return rd.Network({"in": rd.Node(pressure=0), "out": rd.Node(**outlet)}, links)


def series(pipes, pressure):
    nodes = {k: rd.Node() for k in range(len(pipes))}
    nodes |= {0: rd.Node(pressure=pressure), len(pipes): rd.Node(pressure=0)}
    return rd.Network(nodes, {k: rd.Link(k, k + 1, pipe(*x)) for k, x in enumerate(pipes)})


def power_law_flow(drop, length, bore, n, consistency=20):
    return (
        math.pi
        * n
        / (3 * n + 1)
        * bore**3
        / 8
        * (drop * bore / (4 * length * consistency)) ** (1 / n)
    )


def buckingham_flow(drop, length, bore):
    ratio = min(4 * length * 10 / (drop * bore), 1)
    return math.pi * bore**4 * drop / (128 * 0.5 * length) * (1 - 4 / 3 * ratio + ratio**4 / 3)


@pytest.mark.parametrize("n", [0.2, 0.5, 1, 1.6])
def test_a_power_law_in_parallel_and_in_series(n, isa):
    fluid = rd.PowerLaw(consistency=20, n=n, density=1000)
    state = parallel(PIPES, demand=1e-4).solve(fluid)
    shares = np.array([power_law_flow(1, *sizes, n) for sizes in PIPES])
    assert list(state.flow_rate.values()) == pytest.approx(1e-4 * shares / shares.sum(), rel=2e-8)
    assert -state.pressure["out"] == pytest.approx((1e-4 / shares.sum()) ** n, rel=1e-8)

    state = series(PIPES, 3e5).solve(fluid)
    assert state.flow_rate[1] == pytest.approx((3e5 / (shares**-n).sum()) ** (1 / n), rel=2e-8)


@pytest.mark.parametrize("drop", [1.2e4, 2.5e4, 3.9e4, 2e5])
def test_a_bingham_fluid_stops_in_some_parallel_pipes(drop, isa):
    flows = [buckingham_flow(drop, *sizes) * (drop > 40 * sizes[0] / sizes[1]) for sizes in PIPES]
    state = parallel(PIPES, demand=sum(flows)).solve(MUD)
    assert -state.pressure["out"] == pytest.approx(drop, rel=1e-8)
    assert list(state.flow_rate.values()) == pytest.approx(flows, rel=1e-6, abs=0)


def test_a_bingham_fluid_in_series():
    drops = [
        brentq(lambda x, sizes=sizes: buckingham_flow(x, *sizes) - 2e-5, 1, 1e7, rtol=1e-14)
        for sizes in PIPES
    ]
    state = series(PIPES, sum(drops)).solve(MUD)
    assert state.flow_rate[0] == pytest.approx(2e-5, rel=1e-7)
    assert state.pressure[2] == pytest.approx(drops[2], rel=1e-8)


@pytest.mark.parametrize("name", ["bingham", "sludge", "paste"])
@pytest.mark.parametrize("share", [0, 0.5, 0.999])
def test_a_series_below_its_restart_pressure_is_still_and_undetermined(name, share):
    restart = sum(4 * FLUIDS[name].yield_stress * length / bore for length, bore in PIPES)
    with pytest.warns(rd.RangeWarning, match="nodes 1 and 2 undetermined"):
        state = series(PIPES, share * restart).solve(FLUIDS[name])
    assert dict(state.flow_rate) == {0: 0, 1: 0, 2: 0}
    assert dict(state.undetermined) == {0: False, 1: True, 2: True, 3: False}
    check(state)


@pytest.mark.parametrize("name", FLUIDS)
def test_a_balanced_bridge_a_dead_end_and_a_dead_loop(name):
    nodes = {name: rd.Node() for name in "lrxyz"}
    nodes |= {"top": rd.Node(pressure=3e5), "foot": rd.Node(demand=4e-3)}
    ends = [("top", "l"), ("r", "top"), ("l", "foot"), ("foot", "r"), "lr", "lx", "ry", "yz", "zr"]
    links = {"-".join(pair): rd.Link(*pair, pipe(20, 0.05)) for pair in ends}
    state = rd.Network(nodes, links).solve(FLUIDS[name])
    check(state)
    assert list(state.flow_rate.values())[:4] == pytest.approx([2e-3, -2e-3, 2e-3, -2e-3], rel=1e-7)
    assert list(state.flow_rate.values())[4:] == pytest.approx([0] * 5, abs=1e-13)


def test_wide_pipes_share_the_flow_of_a_capillary():
    """Their drops are far below the rounding of the pressures, yet they split it as D⁴/L."""
    nodes = {"a": rd.Node(pressure=1e5), "b": rd.Node(), "c": rd.Node(), "d": rd.Node(pressure=0)}
    links = {
        "in": rd.Link("a", "b", pipe(10, 1e-4)),
        "short": rd.Link("b", "c", pipe(1, 1)),
        "long": rd.Link("b", "c", pipe(3, 1)),
        "out": rd.Link("c", "d", pipe(10, 1e-4)),
    }
    state = rd.Network(nodes, links).solve(WATER)
    flow = math.pi * 1e-16 * 1e5 / (128 * 1e-3 * 20)
    expected = [flow, 0.75 * flow, 0.25 * flow, flow]
    assert list(state.flow_rate.values()) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("name", FLUIDS)
@pytest.mark.parametrize(
    "options",
    [{}, {"bores": (1e-4, 1), "lengths": (0.1, 1e3)}, {"machines": True}],
    ids=["pipes", "extremes", "pumps and valves"],
)
def test_random_networks(name, options):
    for seed in range(8):
        check(random_network(seed, 15, **options).solve(FLUIDS[name]))


@pytest.mark.parametrize(("seed", "name"), [(151, "very thinning"), (167, "oil")])
def test_a_valve_that_is_barely_shut_passes_nothing(seed, name):
    network = random_network(seed, 60, bores=(1e-3, 1), lengths=(0.1, 1e3), machines=True)
    check(network.solve(FLUIDS[name]))


@pytest.mark.parametrize("name", ["water", "very thinning", "sludge"])
def test_a_grid(name):
    check(rd.Network(*grid(14, 0.3)).solve(FLUIDS[name]))


@pytest.mark.parametrize("name", ["water", "thinning", "bingham"])
def test_the_reference_agrees(name):
    network, fluid = random_network(3, 6, machines=True), FLUIDS[name]
    parts = ({k: twin(x) for k, x in items.items()} for items in (network.nodes, network.links))
    slow, fast = rd.reference.Network(*parts).solve(twin(fluid)), network.solve(fluid)
    total = max(map(abs, slow.flow_rate.values()))
    assert dict(fast.flow_rate) == pytest.approx(slow.flow_rate, abs=1e-7 * total)
    for node, pressure in slow.pressure.items():
        assert fast.undetermined[node] or fast.pressure[node] == pytest.approx(pressure, rel=1e-7)


@pytest.mark.parametrize("law", ["dodge_metzner", "wilson_thomas", "api_13d"])
@pytest.mark.parametrize("name", ["thinning", "bingham"])
def test_a_link_is_any_line(name, law):
    wide, narrow = rd.Pipe(20, rd.Circle(0.1), rise=1), rd.Pipe(30, rd.Circle(0.05), rise=2)
    lines = [
        [rd.Entrance(), wide, rd.Contraction(), narrow, rd.Fitting(kv=40), rd.Exit()],
        [narrow, rd.Expansion(), wide, rd.Fitting("elbow", 3, diameter=0.08)],
        [rd.Pipe(25, rd.ParallelPlates(gap=0.02, width=0.3)), rd.Nozzle(1e-3)],
        [rd.Pipe(40, rd.Annulus(0.05, 0.12))],
        [rd.Pipe(0, rd.Circle(0.05)), rd.Fitting(k=40)],
    ]
    nodes = {"a": rd.Node(pressure=2e5), "b": rd.Node(demand=0.03, elevation=3)}
    links = {k: rd.Link("a", "b", rd.Line(line, law)) for k, line in enumerate(lines)}
    check(rd.Network(nodes, links).solve(FLUIDS[name]))


@pytest.mark.parametrize(
    ("heads", "lift"),
    [([40, 35, 20], 15), ([40, 35, 20], 45), ([38, 42, 30], 39), ([30, 30, 29], 5)],
)
def test_a_pump_runs_at_its_duty_point_or_stands(heads, lift):
    pump, main = rd.Pump([0, 0.01, 0.02], heads), rd.Pipe(100, rd.Circle(0.1), rise=lift)
    nodes = {
        "sump": rd.Node(pressure=0),
        "a": rd.Node(),
        "tank": rd.Node(pressure=0, elevation=lift),
    }
    links = {
        "pump": rd.Link("sump", "a", rd.Line([pump, rd.Pipe(0, rd.Circle(0.1))])),
        "main": rd.Link("a", "tank", rd.Line([main])),
    }
    expected = twin(rd.Line([pump, main])).flow_rate(twin(WATER), 0) if lift < max(heads) else 0
    flow = rd.Network(nodes, links).solve(WATER).flow_rate["pump"]
    assert flow == pytest.approx(expected, rel=1e-7, abs=0)


def test_a_pump_circulates_in_a_closed_circuit():
    pump, half = rd.Pump([0, 0.01, 0.02], [40, 35, 20]), rd.Pipe(300, rd.Circle(0.1))
    nodes = {"vessel": rd.Node(pressure=2e5), "far": rd.Node()}
    links = {
        "out": rd.Link("vessel", "far", rd.Line([pump, half])),
        "back": rd.Link("far", "vessel", rd.Line([half])),
    }
    state = rd.Network(nodes, links).solve(WATER)
    expected = twin(rd.Line([pump, half, half])).flow_rate(twin(WATER), 0)
    assert state.flow_rate["back"] == pytest.approx(expected, rel=1e-8)
    assert state.demand["vessel"] == pytest.approx(0, abs=1e-12)


def test_a_link_that_loses_nothing_joins_its_nodes():
    state = series([(50, 0.05), (0, 0.05), (50, 0.05)], 1e5).solve(WATER)
    assert state.flow_rate[1] == pytest.approx(twin(pipe(100, 0.05)).flow_rate(twin(WATER), 1e5))
    with pytest.raises(rd.ConvergenceError, match="loses nothing"):
        series([(0, 0.05)], 1e5).solve(WATER)
