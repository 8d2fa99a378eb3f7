"""EPANET's files, against its own answers for water."""

import dataclasses
import pickle
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from network.epanet import WATER, Epanet, darcy_weisbach, distance, flows_of, random_file, shipped
from network.graphs import check

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
FILES = Path(__file__).parents[1] / "data" / "faults" / "epanet"
REFUSED = {
    "duplicate-id": "ring1",
    "duplicate-id-across-sections": "tie",
    "undefined-pattern": "shift",
}
REGULATING = rd.PressureReducing, rd.PressureSustaining, rd.FlowControl
TOWN = """
[JUNCTIONS]
a 5 4 day
b 8 3
c 2 5 day
d 4 2
[RESERVOIRS]
lake 60
sump 10
[PIPES]
main lake a 600 150 0.1 2
ab a b 300 100 0.1
ac a c 400 100 0.1
cd c d 200 100 0.1
[PATTERNS]
day 1 1.5 0.5
[OPTIONS]
Units LPS
Headloss D-W
"""
TANK = "[TANKS]\ntank 45 {} 1 5 {} 0\n[PIPES]\nriser b tank 100 100 0.1\n"
PUMP = "[PUMPS]\npump sump d {}\n[CURVES]\n"
DUTY = PUMP.format("HEAD duty") + "duty 8 55\n"
HILL = "[JUNCTIONS]\ntop 70\n[PIPES]\nup b top 9 50 0.1\n"
VALVE = "[VALVES]\nv b d 80 {}\n"


@pytest.fixture
def write(tmp_path):
    def written(more="", base=TOWN):
        idle = (
            "" if "sump d" in more or base != TOWN else "[PIPES]\nidle sump d 1 50 0.1 0 Closed\n"
        )
        (path := tmp_path / "town.inp").write_text(base + idle + more)
        return path

    return written


def compare(path, time=0, fluid=WATER, **options):
    """Flows within 1 % of the largest, heads within 1 % of their range, and the same states."""
    state = rd.Network.from_epanet(path, time=time, **options).solve(fluid)
    nodes = state.to_dataframes()[0]
    with Epanet(path) as epanet:
        assert epanet.run_to(time)
        assert distance(flows_of(state), epanet.flows()) < 0.01
        assert distance(nodes["demand"], epanet.demands()) < 0.01
        apart = np.abs(nodes["head"] - epanet.heads())[~nodes["undetermined"]]
        assert apart.max() < 0.01 * np.ptp(nodes["head"].dropna())
        for name, word in state.valve.items():
            if isinstance(state.links[name].valve, REGULATING):
                assert word == epanet.valve(name), name
    return state


@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "ky4"])
def test_the_networks_that_wntr_ships(name, tmp_path):
    state = compare(darcy_weisbach(name, tmp_path))
    if len(state.links) < 200:
        check(state)


@pytest.mark.parametrize("name", ["Net1", "Net3", "ky4"])
def test_hazen_williams_is_converted_and_its_nearness_told(name):
    with pytest.warns(rd.DataWarning, match="Hazen-Williams coefficients of") as caught:
        state = compare(shipped(name))
    told = float(re.search(r"at most (\S+) %", str(caught[0].message))[1])
    with Epanet(shipped(name)) as epanet:
        found = 100 * distance(flows_of(state), epanet.solve().flows())
    assert told == pytest.approx(found, rel=0.1, abs=2e-3)


@pytest.mark.parametrize(("formula", "value"), [("H-W", 120), ("H-W", 10), ("C-M", 0.012)])
def test_a_converted_pipe_loses_what_epanets_does(formula, value, write):
    base = TOWN.replace("D-W", formula).replace(" 0.1", f" {value}")
    path = write("[PIPES]\nidle sump d 1 50 100 0 Closed", base)
    with pytest.warns(rd.DataWarning, match="converted"):
        heads = compare(path, time=3600).to_dataframes()[0]["head"]
    with Epanet(path) as epanet:
        epanet.run_to(3600)
        assert_allclose(60 - heads, 60 - epanet.heads(), rtol=1e-3, atol=1e-9)


def test_a_roughness_for_all_pipes_or_for_some():
    def roughness(network, name):
        return network.links[name].line.elements[0].roughness

    cast = rd.material_roughness("cast iron")
    assert roughness(rd.Network.from_wntr(shipped("Net1"), "cast iron"), "10") == cast
    with pytest.warns(rd.DataWarning, match="of 11 pipes"):
        assert roughness(rd.Network.from_epanet(shipped("Net1"), {"10": 1e-4}), "10") == 1e-4
    with pytest.raises(ValueError, match="no pipe '9'"):
        rd.Network.from_epanet(shipped("Net1"), {"9": 1e-4})


@pytest.mark.parametrize("path", sorted(FILES.glob("*.inp")), ids=lambda path: path.stem)
def test_files_that_other_readers_get_wrong(path):
    if path.stem in REFUSED:
        with pytest.raises(
            ValueError, match=f"not an EPANET file .*Error 2.* {REFUSED[path.stem]}"
        ):
            rd.Network.from_epanet(path)
    elif path.stem == "power-pump-dead-end":
        with pytest.warns(rd.RangeWarning, match="link 'booster'"):
            rd.Network.from_epanet(path).solve(WATER)
    else:
        compare(path)


@pytest.mark.parametrize(
    "more",
    [
        *(TANK.format(level, 8) for level in (1, 3, 5)),
        TANK.format(5, 0),
        DUTY,
        PUMP.format("HEAD k SPEED 0.95") + "k 0 70\nk 6 58\nk 12 20",
        PUMP.format("HEAD k") + "k 0 70\nk 4 64\nk 8 50\nk 12 20",
        PUMP.format("HEAD k") + "k 6 40\nk 8 30\nk 12 10",  # Shut off, as 40 m is too little.
        VALVE.format("TCV 12"),
        VALVE.format("PBV 6"),
        VALVE.format("PBV 0.01 50"),
        VALVE.format("PCV 40 3"),
        VALVE.format("PCV 40 3 k") + "[CURVES]\nk 20 5\nk 60 30",
        VALVE.format("GPV k") + "[CURVES]\nk 0 0\nk 1 0.2\nk 2 1.5",
        VALVE.format("GPV k") + "[CURVES]\nk 0 0.5\nk 5 1",
        VALVE.format("PRV 20 4") + "[STATUS]\nv Open",
        VALVE.format("PRV 20 4") + "[STATUS]\nv Closed",
        VALVE.format("PRV 505") + "[OPTIONS]\nPressure kPa",
        "[EMITTERS]\nb 0.4\nd 0.2\n[OPTIONS]\nEmitter Exponent 0.7",
        HILL + "[EMITTERS]\ntop 0.4",
        HILL + "[EMITTERS]\ntop 1\n[OPTIONS]\nBackflow Allowed No",
        "[LEAKAGE]\nmain 9 0\nab 5 0.5\ncd 0 0.3",
        "[OPTIONS]\nDemand Model PDA\nMinimum Pressure 46\nRequired Pressure 53",
        "[OPTIONS]\nDemand Model PDA\nMinimum Pressure 52\nRequired Pressure 70\n"
        + "Pressure Exponent 1",
        "[DEMANDS]\nb 2 day\nb 1\n[OPTIONS]\nPattern day\nDemand Multiplier 1.3\n"
        + "[TIMES]\nPattern Start 1",
    ],
)
@pytest.mark.parametrize("unit", ["LPS", "GPM"])
def test_each_kind_of_part(more, unit, write):
    path = write(more)
    with Epanet(path) as epanet:
        if unit == "GPM":
            epanet.save_in_gallons(path)
    compare(path)


def test_a_pressure_is_that_of_the_files_liquid(write):
    path = write(VALVE.format("PRV 70") + "[OPTIONS]\nPressure psi\nSpecific Gravity 0.96")
    state = compare(path, fluid=rd.Newtonian(viscosity=0.96 * WATER.viscosity, density=960))
    assert state.pressure["d"] == pytest.approx(70 * 6894.76, rel=1e-3)


@pytest.mark.parametrize(
    ("more", "kilowatts"),
    [
        (PUMP.format("POWER 4") + "[ENERGY]\nGlobal Efficiency 80", 5),
        (PUMP.format("POWER 3") + "e 1 60\ne 50 60\n[ENERGY]\nPump pump Efficiency e", 5),
    ],
)
def test_a_pump_takes_its_power_at_its_efficiency(more, kilowatts, write):
    report = rd.Network.from_epanet(write(more)).solve(WATER).report("pump")
    assert report.elements[0].shaft_power == pytest.approx(1e3 * kilowatts, rel=1e-3)


SCHEDULES = [
    PUMP.format("HEAD duty SPEED 0.5 PATTERN s")
    + "duty 8 55\n[PATTERNS]\ns 1 0 1.1\n[STATUS]\npump Closed",
    DUTY
    + "[TIMES]\nPattern Timestep 30 MIN\n"
    + "[CONTROLS]\nLINK pump CLOSED AT TIME 1\nLINK pump 1.1 AT TIME 2",
    DUTY + "[TIMES]\nStart ClockTime 11 PM\n[CONTROLS]\nLINK pump CLOSED AT CLOCKTIME 1 AM",
    DUTY + TANK.format(3, 900) + "[CONTROLS]\nLINK pump CLOSED IF NODE tank ABOVE 2",
    VALVE.format("FCV 1 3")
    + "[CONTROLS]\nLINK v OPEN AT TIME 1\nLINK v CLOSED AT TIME 2\nLINK v 0.5 AT TIME 3",
    VALVE.format("TCV 90")
    + "[RULES]\nRULE 1\nIF SYSTEM TIME >= 1\nAND SYSTEM TIME < 3\n"
    + "THEN VALVE v SETTING IS 2\nELSE VALVE v SETTING IS 90",
]


@pytest.mark.parametrize("more", SCHEDULES)
def test_patterns_controls_and_rules_at_several_times(more, write):
    path, times = write(more), pd.Series([7200, 0, 10800, 3600], list("wxyz"))
    together = pickle.loads(pickle.dumps(rd.Network.from_epanet(path, time=times))).solve(WATER)
    for label, time in times.items():
        expected = flows_of(compare(path, time))
        assert_allclose([x[label] for x in together.flow_rate.values()], expected, atol=1e-9)


def test_what_depends_on_the_water_or_precedes_epanet_is_told(write):
    with pytest.warns(rd.DataWarning, match="link 'pump' watch a junction"):
        state = compare(write(DUTY + "[CONTROLS]\nLINK pump CLOSED IF NODE a ABOVE 20"))
    assert state.flow_rate["pump"] == 0
    rule = "[RULES]\nRULE 1\nIF TANK tank LEVEL ABOVE 2\nTHEN PUMP pump STATUS IS CLOSED"
    with pytest.warns(rd.DataWarning, match="applied to link 'pump'.* 360 s later"):
        assert rd.Network.from_epanet(write(DUTY + TANK.format(3, 8) + rule)).links["pump"].closed


def test_random_networks_with_valves(tmp_path):
    states = []
    for seed in range(15, 55):
        (path := tmp_path / "random.inp").write_text(random_file(seed))
        states += compare(path).valve.values()
    assert min(map(states.count, ("active", "open", "closed"))) > 20


@pytest.mark.parametrize(
    "fluid", [WATER, rd.Bingham(yield_stress=500, plastic_viscosity=0.01, density=1500)]
)
def test_a_town_with_valves_settles_at_any_demand(fluid):
    town, rng = rd.Network.from_epanet(shipped("ky10"), 2.6e-4), np.random.default_rng(0)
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
    path = darcy_weisbach("Net1", tmp_path)
    with Epanet(path) as epanet:
        heads = dict(zip(epanet.solve().nodes, epanet.heads(), strict=True))
        flows = dict(zip(epanet.links, epanet.flows(), strict=True))
    for name, link in rd.Network.from_epanet(path).links.items():
        if isinstance(pipe := link.line.elements[0], rd.Pipe):
            bore = pipe.section.diameter
            speed = abs(flows[name]) / (np.pi / 4 * bore**2)
            term = 2.6e-4 / (3.7 * bore) + 5.74 / WATER.reynolds(speed, bore) ** 0.9
            loss = 0.25 / np.log10(term) ** 2 * pipe.length / bore * speed**2 / (2 * 32.2 * 0.3048)
            assert abs(heads[link.start] - heads[link.end]) == pytest.approx(loss, rel=1e-4)


def test_a_wntr_model():
    with np.printoptions(), warnings.catch_warnings():  # Its import changes them.
        warnings.simplefilter("ignore")
        import wntr
    model = wntr.network.WaterNetworkModel()
    model.add_reservoir("lake", base_head=60)
    model.add_junction("a", coordinates=(3, 4))
    model.add_junction("b", base_demand=0.004)
    model.add_pipe("main", "lake", "a", 300, 0.15)
    model.add_valve("reducer", "a", "b", 0.1, "PRV", initial_setting=12)
    state = rd.Network.from_wntr(model, 1e-4).solve(WATER)
    assert state.pressure["b"] == pytest.approx(12 * 9806.65)
    assert (state.flow_rate["main"], state.nodes["a"].position) == (pytest.approx(0.004), (3, 4))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_in_any_encoding(encoding, write):
    path = write()
    path.write_bytes(path.read_text("utf-8").replace("lake", "château").encode(encoding))
    assert "château" in rd.Network.from_epanet(path).nodes


def test_mistakes(write, tmp_path):
    with pytest.raises(ValueError, match="time must be zero or more seconds; got -1"):
        rd.Network.from_epanet(write(), time=[0, -1])
    with pytest.raises(ValueError, match="within a year"):
        rd.Network.from_epanet(write(SCHEDULES[1]), time=1e9)
    with pytest.raises(ValueError, match="not an EPANET file"):
        rd.Network.from_epanet(write(base="[PIPES]\np r\n"))
    with pytest.raises(FileNotFoundError):
        rd.Network.from_epanet(tmp_path / "absent.inp")
    rd.Network.from_epanet(write(f"[OPTIONS]\nHydraulics Save {tmp_path / 'saved'}"))
    assert not (tmp_path / "saved").exists()
