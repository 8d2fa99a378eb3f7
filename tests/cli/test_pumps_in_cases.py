"""Data sheets, displacement pumps, slurries and catalogues in case files."""

import math
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd

EXAMPLES = Path(__file__).parents[2] / "examples"
OIL = 'model = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = "120 cSt"'
PIPE = 'type = "pipe"\nlength = "300 m"\ndiameter = "100 mm"'
PUMP = """type = "pump"
flow_rate = { values = [0, 66, 110, 132], unit = "m^3/h" }
head = ["92 m", "87 m", "77 m", "70 m"]
efficiency_curve = [0, "60 %", 0.68, "66 %"]
speed_rpm = "2950 rpm"
npsh_required = "3 m"
"""
LIFT = 'pressure_drop = "-1 bar"'


def read(fluid=OIL, operation=LIFT, line=(PUMP, PIPE)):
    elements = "".join(f"[[line]]\n{element}\n" for element in line)
    Path("x.toml").write_text(
        f"format = 1\n[fluid]\n{fluid}\n[operation]\n{operation}\n{elements}", "utf-8"
    )
    return rd.read_case("x.toml")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("speed", ['"2950 rpm"', "2950", '"2950 1/min"'])
def test_a_data_sheet(speed):
    sheet = PUMP.replace('"2950 rpm"', speed) + "stages = 2\ncount = 3"
    pump = read(line=(sheet, PIPE)).line.elements[0]
    assert list(pump.efficiency_curve) == pytest.approx([0, 0.6, 0.68, 0.66])
    assert (pump.speed_rpm, pump.npsh_required, pump.stages, pump.count) == (2950, 3, 2, 3)


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ('"77 m"', '{ distribution = "normal", mean = "77 m", std = "1 m" }', "head[3]"),
        (
            "speed_rpm",
            'head_ratio = { distribution = "uniform", low = 0.92, high = 1 }\nspeed_rpm',
            "head_ratio",
        ),
    ],
)
def test_an_uncertain_curve(old, new, field):
    case = read(line=(PUMP.replace(old, new), PIPE))
    assert case.uncertain == (f"line[1].{field}",)
    flows = case.sweep(samples=2000)["flow_rate"]
    assert flows.quantile(0.5) == pytest.approx(case.solve().flow_rate, rel=2e-3)
    assert 1e-3 < flows.std / flows.mean < 0.05


def test_a_distribution_of_a_whole_curve_says_what_to_write():
    sheet = PUMP.replace('["92 m", "87 m", "77 m", "70 m"]', '{ distribution = "normal" }')
    with pytest.raises(rd.CaseError, match=r"line\[1\].head.*head_ratio"):
        read(line=(sheet, PIPE))


def test_the_speed_for_a_flow(rheoduct):
    line = PUMP + 'speed_ratio = "find"', PIPE
    case = read(operation=f'{LIFT}\nflow_rate = ["80 m^3/h", "100 m^3/h"]', line=line)
    assert case.line.flow_rate(case.fluid, -1e5) * 3600 == pytest.approx([80, 100])
    assert "Speed ratio" in rheoduct("run", "x.toml").out
    with pytest.raises(rd.CaseError, match="give the wanted flow"):
        read(line=line)


def test_a_pump_without_slip_works_against_the_cases_pressures(rheoduct):
    ends = 'inlet_pressure = "0 barg"\noutlet_pressure = "2 barg"'
    read(operation=ends, line=('type = "displacement_pump"\nflow_rate = "1 L/s"', PIPE))
    result = rheoduct("run", "x.toml", "--json", "--plot", "x.svg").json
    across = 2e5 + 128 * 0.108 * 300 * 1e-3 / (math.pi * 0.1**4)
    assert (result["flow_rate"], result["pump_power"]) == pytest.approx((1e-3, across * 1e-3))
    assert result["elements"][0]["outlet_pressure"] == pytest.approx(101325 + across)
    assert "to spare" not in rheoduct("run", "x.toml").out


def test_api_gravity():
    def case(density):
        return read(OIL.replace('"900 kg/m^3"', density), 'flow_rate = "1 L/s"', [PIPE])

    assert case('"35 °API"').fluid.density == pytest.approx(999.016 * 141.5 / 166.5)
    listed = case('{ from = "10 API", to = "40 API", points = 4 }')
    assert listed.listed.values == pytest.approx([10, 20, 30, 40])
    assert listed.fluid.density == pytest.approx(rd.api_density([10, 20, 30, 40]))
    uncertain = case('{ distribution = "normal", mean = "35 API", std = "1 API" }')
    drops = uncertain.sweep(samples=4000)["pressure_drop"]
    assert drops.std / drops.mean == pytest.approx(1 / 166.5, rel=0.05)


def test_a_line_is_sized_in_polyethylene(rheoduct):
    sizing = 'flow_rate = "20 L/s"\npressure_drop = "90 bar"\nschedule = "SDR 17"'
    read(operation=sizing, line=['type = "pipe"\nlength = "1 km"'])
    result = rheoduct("run", "x.toml", "--json").json
    assert result["diameter"] == rd.nominal_pipe(result["nps"], "SDR 17").diameter
    assert result["rating_margin"] == pytest.approx(10e5 - result["pressure_drop"])
    assert 0 < result["rating_margin"] < 5e5
    assert "Nominal size, mm" in rheoduct("run", "x.toml").out


def test_solids_by_mass():
    solids = '\n[fluid.solids]\nparticle_diameter = "0.3 mm"\nsolids_density = "2700 kg/m^3"\n'
    slurry = read(OIL + solids + 'mass_fraction = "50 %"').fluid
    assert (slurry.volume_fraction, slurry.density) == pytest.approx((0.25, 1350))
    with pytest.raises(rd.CaseError, match=r"fluid.solids.volume_fraction: missing"):
        read(OIL + solids)


def test_the_sauce(rheoduct):
    result = rheoduct("run", EXAMPLES / "sauce.toml", "--json", "--plot", "x.svg").json
    across = -result["elements"][2]["pressure_drop"]
    delivered = 7.2 * result["speed_ratio"] - 0.04 * across / 1e5
    assert (delivered * 1.11, result["notes"]) == (pytest.approx(5.5), [])
    assert "System" in Path("x.svg").read_text("utf-8")


def test_the_tailings(rheoduct):
    path = EXAMPLES / "tailings.toml"
    result = rheoduct("run", path, "--json", "--plot", "x.svg", "--report", "x.html").json
    assert result["flow_rate"] > result["deposit_flow_rate"]
    assert result["solids_rate"] == pytest.approx(0.3 * result["mass_flow_rate"])
    assert (result["rating_margin"] > 0, result["notes"]) == (True, [])
    assert "Deposit limit" in Path("x.svg").read_text("utf-8")
    assert "Wilson" in Path("x.html").read_text("utf-8")
    assert np.isfinite(rheoduct("sweep", path, "--samples", "500", "--json").json["share_deposits"])
