"""Networks in case files and on the command line."""

import csv
import math
from pathlib import Path

import pytest

import rheoduct as rd

EXAMPLE = Path(__file__).parents[2] / "examples" / "network.toml"
OIL = 'format = 1\n[fluid]\nmodel = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = "0.5 Pa*s"\n'
PAIR = """
[[node]]
name = "tank"
pressure = "2 barg"
[[node]]
name = "tap"
demand = "0.9 kg/s"
[[link]]
name = "short"
from = "tank"
to = "tap"
length = "10 m"
diameter = "50 mm"
[[link]]
name = "long"
from = "tap"
to = "tank"
[[link.line]]
type = "pipe"
length = "30 m"
diameter = "50 mm"
"""
DROP = 128 * 0.5 * 10 * 7.5e-4 / (math.pi * 0.05**4)


def write(old="", new=""):
    assert old in PAIR
    Path("net.toml").write_text(OIL + PAIR.replace(old, new, 1))
    return "net.toml"


def test_run(rheoduct):
    result = rheoduct("run", write(), "--json", "--csv", "out.csv", "--plot", "map.png").json
    assert result["links"]["long"]["flow_rate"] == pytest.approx(-2.5e-4)
    assert result["nodes"]["tap"]["pressure"] == pytest.approx(2e5 - DROP)
    rows = list(csv.DictReader(Path("out.csv").read_text("utf-8-sig").splitlines()))
    assert float(rows[2]["flow_rate [m³/h]"]) == pytest.approx(2.7)
    assert Path("map.png").stat().st_size > 5000
    assert "3.600 m³/h flows through the network" in rheoduct("run", "net.toml").out
    case = rd.read_case("net.toml")
    assert dict(case.network.solve(case.fluid).pressure) == dict(case.solve().pressure)


def test_a_list_of_values(rheoduct):
    result = rheoduct("run", write('"0.9 kg/s"', '["1 L/s", "2 L/s"]'), "--json").json
    assert result["nodes"]["tap"]["pressure"] == pytest.approx([2e5 - DROP, 2e5 - 2 * DROP])
    assert "node[2].demand" in rheoduct("run", "net.toml").out


def test_sweep(rheoduct):
    write('"0.9 kg/s"', '{ distribution = "normal", mean = "1 L/s", std = "0.1 L/s" }')
    outputs = rheoduct("sweep", "net.toml", "--json", "--csv", "out.csv").json["outputs"]
    assert outputs["lowest_pressure"]["mean"] == pytest.approx(2e5 - DROP, rel=1e-3)
    assert outputs["flow_rate[short]"]["std"] == pytest.approx(7.5e-5, rel=0.03)
    assert "Flow in riser" in rheoduct("sweep", EXAMPLE, "--samples", 500, "--plot", "h.png").out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('to = "tap"', 'to = "tpa"', "link[1].to"),
        ('name = "long"', 'name = "short"', "is the name of link[1] too"),
        ('pressure = "2 barg"', "", "nodes 'tank' and 'tap'"),
        ("2 barg", "2 bara", "node[1].pressure"),
        ('"30 m"', "30", "link[2].line[1].length"),
        ('length = "10 m"', 'lenght = "10 m"', "link[1].lenght"),
        ("[[node]]", '[operation]\nflow_rate = "1 L/s"\n[[node]]', "is for a single line"),
        ("[[node]]", '[sweep]\nnodes = ["tpa"]\n[[node]]', "sweep.nodes[1]"),
    ],
)
def test_mistakes(rheoduct, old, new, message):
    assert message in rheoduct("run", write(old, new)).error


def test_an_epanet_file(rheoduct):
    from network.epanet import shipped

    Path("oil.toml").write_text(OIL)
    Path("net.inp").write_bytes(shipped("Net1").read_bytes())
    assert "--fluid" in rheoduct("run", "net.inp").error
    assert (
        "Hazen-Williams"
        in rheoduct("run", "net.inp", "--fluid", "oil.toml", "--json").json["notes"][0]
    )
    arguments = "--fluid", "oil.toml", "--roughness", "0.1 mm", "--json"
    result = rheoduct("run", "net.inp", *arguments).json
    assert result["nodes"]["11"]["demand"] == pytest.approx(150 * 6.30902e-5)

    tables = '[network]\nepanet = "net.inp"\nroughness = "0.1 mm"\ndemand_factor = 0.5\n'
    Path("case.toml").write_text(OIL + tables + '[[node]]\nname = "11"\ndemand = "2 L/s"\n')
    node = rheoduct("run", "case.toml", "--json").json["nodes"]["11"]
    assert (node["demand"], node["elevation"]) == pytest.approx((1e-3, 710 * 0.3048))

    Path("case.toml").write_text(OIL + tables + 'time = ["0 h", "2 h"]\n')
    demands = rheoduct("run", "case.toml", "--json").json["nodes"]["11"]["demand"]
    assert demands == pytest.approx([75 * 6.30902e-5, 1.2 * 75 * 6.30902e-5])


def test_a_valve(rheoduct):
    valve = 'name = "short"\nvalve = { type = "flow_control", flow_rate = ["0.09 kg/s", "9 kg/s"] }'
    link = rheoduct("run", write('name = "short"', valve), "--json").json["links"]["short"]
    assert (link["valve"], link["flow_rate"][0]) == (["active", "open"], pytest.approx(1e-4))
    valve = 'name = "short"\nvalve = { type = "pressure_reducing", pressure = "0.1 barg" }'
    assert "closed" in rheoduct("run", write('name = "short"', valve), "--report", "a.html").out
    valve = valve.replace("pressure =", "flow_rate =")
    assert "link[1].valve.flow_rate" in rheoduct("run", write('name = "short"', valve)).error


def test_a_dose_that_is_mixed(rheoduct):
    polymer = '[fluid.polymer]\ndose = "20 ppm"\nmax_drag_reduction = 0.5\nhalf_dose = "10 ppm"\n'
    path = write(
        "[[node]]",
        polymer + '[[node]]\ndose = { distribution = "normal", mean = "8 ppm", std = "1 ppm" }',
    )
    result = rheoduct("run", path, "--json", "--plot", "map.png", "--plot-kind", "dose").json
    assert result["nodes"]["tap"]["dose_wppm"] == pytest.approx(8)
    assert "Dose at tap" in rheoduct("sweep", path, "--samples", 200).out


def test_temperatures_and_shared_surroundings(rheoduct):
    heating = EXAMPLE.with_name("district_heating.toml")
    nodes = rheoduct("run", heating, "--json", "--report", "heat.html").json["nodes"]
    assert nodes["incinerator"]["temperature"] == pytest.approx(345.15)
    # The quay's 6 kg/s cools towards 6 °C; friction gives back about 0.01 K.
    left = math.exp(-1.2 * math.pi * 0.1 * 1200 / (6 * 4190))
    expected = 279.15 + (nodes["hospital"]["temperature"] - 279.15) * left
    assert nodes["harbour"]["temperature"] == pytest.approx(expected, abs=0.03)
    assert "Temperature at harbour" in rheoduct("sweep", heating, "--samples", 100).out

    town = Path(__file__).parents[1] / "data" / "faults" / "epanet" / "older-syntax.inp"
    Path("town.inp").write_bytes(town.read_bytes())
    text = heating.read_text("utf-8").partition("[[node]]")[0] + '[network]\nepanet = "town.inp"\n'
    Path("town.toml").write_text(text)
    assert 355 < rheoduct("run", "town.toml", "--json").json["nodes"]["yard"]["temperature"] < 363
