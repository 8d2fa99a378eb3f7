"""Temperatures and doses that are carried along the links and mixed at the nodes."""

import dataclasses
import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from network.graphs import WATER, check_mixed, cooled, hot_water, pipe, random_network, with_valves
from twins import twin

GROUND = rd.Surroundings(283.15, overall_coefficient=3.0)
DOSED = rd.PolymerSolution(
    base=WATER, dose_wppm=20, max_drag_reduction=0.6, half_dose_wppm=10, decay_length=800
)
PUMP = rd.Pump([0, 0.01, 0.02], [30, 27, 18], efficiency=0.8)
EVEN = rd.ThermalFluid(measured={275: WATER, 400: WATER}, temperature=350, heat_capacity=4000)


def buried(length, bore, *before):
    return rd.Line([*before, rd.Pipe(length, rd.Circle(bore), surroundings=GROUND)])


def thermal(cold, warm, **options):
    return rd.ThermalFluid(
        measured={278: cold, 370: warm}, temperature=340, heat_capacity=2000, **options
    )


def test_two_wells_mix_by_their_flows_and_cool_on_the_way(isa):
    nodes = {
        "hot": rd.Node(demand=-2e-4, temperature=370),
        "warm": rd.Node(demand=-1e-4),
        "tee": rd.Node(),
        "spur": rd.Node(),
        "plant": rd.Node(pressure=0),
    }
    lengths = {"hot": 300, "warm": 100, "plant": 500, "spur": 10}
    links = {name: rd.Link(name, "tee", buried(x, 0.2)) for name, x in lengths.items()}
    state = rd.Network(nodes, links).solve(EVEN)

    def left(kelvin, length, flow):  # Friction adds less than 1e-5 K.
        return 283.15 + (kelvin - 283.15) * math.exp(-3 * math.pi * 0.2 * length / (4e6 * flow))

    tee = (2 * left(370, 300, 2e-4) + left(350, 100, 1e-4)) / 3
    expected = [370, 350, tee, 283.15, left(tee, 500, 3e-4)]
    assert_allclose(list(state.temperature.values()), expected, atol=2e-5, rtol=0)
    assert set(state.dose_wppm.values()) == {0}


def test_a_dose_decays_is_destroyed_and_is_added_again():
    nodes = {name: rd.Node() for name in "abc"}
    nodes |= {"in": rd.Node(pressure=3e5, dose_wppm=30), "side": rd.Node(demand=-1e-3, dose_wppm=0)}
    nodes["out"] = rd.Node(demand=4e-3)
    links = {
        0: rd.Link("in", "a", pipe(400, 0.08)),
        1: rd.Link("side", "a", pipe(10, 0.05)),
        2: rd.Link("a", "b", rd.Line([PUMP, *pipe(5, 0.08).elements])),
        3: rd.Link("b", "c", rd.Line([rd.Injection(), *pipe(800, 0.08).elements])),
        4: rd.Link("out", "c", pipe(800, 0.08)),
    }
    state = rd.Network(nodes, links).solve(DOSED)
    doses = [state.dose_wppm[name] for name in ("a", "b", "c", "out")]
    assert_allclose(doses, [22.5 * math.exp(-0.5), 0, 20 / math.e, 20 / math.e**2], 1e-9, 1e-12)
    assert math.isnan(state.temperature["a"])


@pytest.mark.parametrize("loss", [0.02, 3])
def test_a_closed_circuit_loses_what_its_boiler_and_its_pump_give(loss):
    main = rd.Pipe(
        600, rd.Circle(0.1), surroundings=rd.Surroundings(283.15, overall_coefficient=loss)
    )
    nodes = {"vessel": rd.Node(pressure=2e5), "far": rd.Node()}
    boiler = rd.Heater(power=1e4 * loss)
    links = {
        "out": rd.Link("vessel", "far", rd.Line([rd.Pump([0, 0.002], [0.3, 0]), boiler, main])),
        "back": rd.Link("far", "vessel", rd.Line([main])),
    }
    state = rd.Network(nodes, links).solve(EVEN)
    check_mixed(state)
    flow = state.flow_rate["out"]
    decay = math.exp(-loss * math.pi * 0.1 * 1200 / (4e6 * flow))
    shed = (1e4 * loss + flow * 9806.65 * 0.3 * (1 - flow / 0.002)) / (4e6 * flow)
    assert state.temperature["vessel"] - 283.15 == pytest.approx(
        shed * decay / (1 - decay), rel=1e-4
    )


def test_warm_water_rises():
    """Two equal risers lose the same by friction, so the warmer one's lightness drives a flow."""
    nodes = {
        "cold": rd.Node(pressure=1e5, temperature=280),
        "top": rd.Node(demand=4e-3, elevation=10),
    }
    nodes["hot"] = rd.Node(pressure=1e5, temperature=360)
    links = {name: rd.Link(name, "top", pipe(10, 0.05)) for name in ("cold", "hot")}
    cold, hot = (rd.Newtonian(viscosity=1.0, density=x) for x in (1000, 900))
    fluid = rd.ThermalFluid(measured={280: cold, 360: hot}, temperature=280)
    nodes = {k: dataclasses.replace(x, pressure=4e5) if x.pressure else x for k, x in nodes.items()}
    state = rd.Network(nodes, links).solve(fluid)
    gained = 100 * 9.80665 * 10 / (128 * 10 / (math.pi * 0.05**4))
    assert state.flow_rate["hot"] / 0.9 - state.flow_rate["cold"] == pytest.approx(gained, rel=1e-6)
    assert state.report("hot").flow_rate == pytest.approx(state.flow_rate["hot"] / 0.9)


FLUIDS = {
    "water": hot_water(),
    "oil": thermal(*(rd.Newtonian(viscosity=x, density=y) for x, y in ((0.2, 900), (0.01, 850)))),
    "waxy": thermal(
        rd.Bingham(yield_stress=3, plastic_viscosity=0.05, density=880),
        rd.Bingham(yield_stress=0, plastic_viscosity=0.01, density=880),
    ),
    "dose": DOSED,
    "both": thermal(DOSED, dataclasses.replace(DOSED, base=hot_water().at(360))),
}


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
@pytest.mark.parametrize("name", FLUIDS)
def test_random_networks(name):
    for seed in range(4):
        network = random_network(seed, 10, machines=seed > 1)
        network = with_valves(network, seed) if seed % 2 else network
        check_mixed((network if name == "dose" else cooled(network, seed)).solve(FLUIDS[name]))


def ring(temperature=None):
    nodes = {"plant": rd.Node(pressure=4e5, temperature=temperature), "a": rd.Node(demand=2e-3)}
    nodes["b"] = rd.Node(demand=1e-3, elevation=6)
    ends = {("plant", "a"): (500, 0.08), ("b", "plant"): (900, 0.05), ("a", "b"): (300, 0.05)}
    return rd.Network(nodes, {pair: rd.Link(*pair, buried(*x)) for pair, x in ends.items()})


def test_arrays_labels_and_nan(isa):
    kelvin = pd.Series(np.append(np.linspace(320, 360, 39), np.nan), np.arange(40) + 100)
    state = ring(kelvin).solve(hot_water())
    assert state.temperature["b"][138] == ring(360).solve(hot_water()).temperature["b"]
    assert math.isnan(state.temperature["b"][139])
    assert state.to_dataframes()[0]["temperature"][100, "plant"] == 320
    assert state.report(("a", "b")).pressure_drop[100] == pytest.approx(
        state.pressure["a"][100] - state.pressure["b"][100], rel=1e-7
    )


def test_the_reference_agrees():
    nodes = {
        "in": rd.Node(pressure=3e5),
        "a": rd.Node(demand=3e-3),
        "b": rd.Node(demand=-1e-3, dose_wppm=5),
    }
    links = {
        pair: rd.Link(*pair, pipe(300, 0.05)) for pair in (("in", "a"), ("a", "b"), ("in", "b"))
    }
    parts = ({k: twin(x) for k, x in items.items()} for items in (nodes, links))
    slow, fast = (
        rd.reference.Network(*parts).solve(twin(DOSED)),
        rd.Network(nodes, links).solve(DOSED),
    )
    assert dict(fast.flow_rate) == pytest.approx(slow.flow_rate, rel=1e-6)
    assert dict(fast.dose_wppm) == pytest.approx(slow.dose_wppm, rel=1e-6)


def test_mistakes():
    plain = rd.Network(ring(350).nodes, {k: rd.Link(*k, pipe(9, 0.05)) for k in ring().links})
    with pytest.raises(ValueError, match=r"temperature of node 'plant' needs .* ThermalFluid"):
        plain.solve(WATER)
    with pytest.raises(ValueError, match="exchanges heat"):
        ring().solve(WATER)
    with pytest.warns(rd.RangeWarning, match="temperature of node 'a' has no effect"):
        rd.Network({**plain.nodes, "a": rd.Node(temperature=300)}, plain.links).solve(EVEN)
    with pytest.warns(rd.RangeWarning, match="extrapolated at nodes 'plant'"):
        ring(410).solve(EVEN)


def test_the_map_shows_the_temperature():
    from matplotlib.figure import Figure

    state = ring().solve(EVEN)
    ax = rd.plot.network(state, "temperature", ax=Figure().subplots())
    norm = ax.collections[0].norm
    assert (norm.vmin, norm.vmax) == pytest.approx((state.temperature["b"] - 273.15, 350 - 273.15))


def test_pandapipes_agrees():
    """pandapipes 0.18, bidirectional with Colebrook's law. It leaves out the heat of friction."""
    water = rd.Newtonian(viscosity=4.5e-4, density=980)
    fluid = rd.ThermalFluid(measured={280: water, 370: water}, temperature=350, heat_capacity=4190)
    nodes = {
        "north": rd.Node(pressure=4e5, temperature=363.15),
        "south": rd.Node(pressure=3.99e5, temperature=343.15),
    } | {name: rd.Node(demand=mass / 980) for name, mass in zip("abc", (1.5, 2, 1), strict=True)}
    ends = [("north", "a"), ("south", "b"), "ab", "ac", "bc"]
    sizes = [(600, 0.1), (500, 0.08), (400, 0.065), (700, 0.05), (300, 0.05)]
    ground = rd.Surroundings(283.15, overall_coefficient=2)
    links = {
        pair: rd.Link(*pair, rd.Line([rd.Pipe(length, rd.Circle(bore), 1e-4, surroundings=ground)]))
        for pair, (length, bore) in zip(ends, sizes, strict=True)
    }
    state = rd.Network(nodes, links).solve(fluid)
    masses = [980 * flow for flow in state.flow_rate.values()]
    assert_allclose(masses, [2.63216, 1.86784, 0.68806, 0.4441, 0.5559], rtol=1e-4)
    assert_allclose([4e5 - state.pressure[x] for x in "abc"], [7856.9, 11521.5, 18370.2], rtol=1e-3)
    assert_allclose(
        [state.temperature[x] for x in "abc"], [360.4616, 345.2781, 346.8244], atol=0.01
    )
