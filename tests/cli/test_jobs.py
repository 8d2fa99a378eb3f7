"""Whole jobs through `rheoduct run` and `sweep`, against closed forms."""

import csv
import math
from pathlib import Path

import fluids
import pytest
from scipy import stats

G = 9.80665
OIL = 'model = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = "0.5 Pa*s"'
PASTE = 'model = "BINGHAM"\ndensity = "1 kg/L"\nyield_stress = "10 Pa"\nplastic_viscosity = "1 P"'
PIPE = 'type = "pipe"\nlength = "100 m"\ndiameter = "0.1 m"'
AREA = math.pi * 0.1**2 / 4
# Hagen and Poiseuille's drop for each m³/s of that oil in that pipe.
RESISTANCE = 128 * 0.5 * 100 / (math.pi * 0.1**4)
# The parabola H = 40 m − 1e5 Q².
PUMP = 'type = "pump"\nflow_rate = ["0 L/s", "10 L/s", "20 L/s"]\nhead = ["40 m", "30 m", "0 m"]'
DOSED = '\n[fluid.polymer]\nmax_drag_reduction = "50 %"\nhalf_dose = "10 ppm"\n'
WATER = 'model = "newtonian"\ndensity = "1000 kg/m^3"\nviscosity = "1 cP"'


def rows_of(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def totals(out):
    """The number that ends each line, by the rest of the line."""
    pairs = (line.rsplit(None, 1) for line in out.splitlines() if len(line.split()) > 1)
    return {label.strip(): number.replace(",", "") for label, number in pairs}


def duty(speed=1.0, lift=10):
    linear = RESISTANCE / (900 * G)
    return (math.sqrt(linear**2 + 4e5 * (40 * speed**2 - lift)) - linear) / 2e5


def test_a_kinematic_viscosity_and_a_mass_flow_go_through_the_density(rheoduct, case):
    file = case(OIL.replace('"0.5 Pa*s"', '"500 cSt"'), 'flow_rate = "3.24 t/h"', [PIPE])
    result = rheoduct("run", file, "--json").json
    assert result["pressure_drop"] == pytest.approx(0.9 * RESISTANCE * 1e-3)
    assert totals(rheoduct("run", file).out)["Mass flow rate, t/h"] == "3.240"


def test_they_follow_an_uncertain_density(rheoduct, case):
    density = '{ distribution = "uniform", low = "800 kg/m^3", high = "1000 kg/m^3" }'
    oil = OIL.replace('"0.5 Pa*s"', '"500 cSt"').replace('"900 kg/m^3"', density)
    file = case(oil, 'flow_rate = "3.24 t/h"', [PIPE])
    drop = rheoduct("sweep", file, "--samples", 64, "--json").json["outputs"]["pressure_drop"]
    # The density cancels in laminar flow.
    assert [drop["minimum"], drop["maximum"]] == pytest.approx([0.9 * RESISTANCE * 1e-3] * 2)


@pytest.mark.parametrize("flow", [2, -2])
def test_the_rows_add_up_to_the_drop(rheoduct, case, flow):
    narrow = 'type = "pipe"\nlength = "1 m"\ndn = 50'
    line = [PIPE + '\nrise = "3 m"', PUMP, 'type = "contraction"', narrow]
    shown = totals(rheoduct("run", case(OIL, f'flow_rate = "{flow} L/s"', line)).out)
    parts = ("lost in pipes", "lost in other elements", "elevation", "velocity head")
    total = sum(float(shown[part]) for part in (*parts, "gained in pumps"))
    assert total == pytest.approx(float(shown["Pressure drop, kPa (solved)"]), abs=0.15)
    assert float(shown["elevation"]) == pytest.approx(900 * G * 3 / 1000, abs=0.01)


def test_a_very_rough_wall_in_millimetres_is_believed(rheoduct, case):
    tunnel = 'type = "pipe"\nlength = "1 km"\ndiameter = "3 m"\nroughness = "15 mm"'
    assert rheoduct("run", case(WATER, 'flow_rate = "9 m^3/s"', [tunnel])).err == ""


def test_a_note_says_when_it_is_only_about_the_baseline(rheoduct, case):
    polymer = WATER + '\n[fluid.polymer]\ndrag_reduction = "50 %"'
    inlet = 0.75 * fluids.one_phase_dP(20, 1000, 1e-3, 0.1, 0, 100)
    file = case(polymer, f'flow_rate = "20 L/s"\ninlet_pressure = "{inlet} Pa"', [PIPE])
    (note,) = rheoduct("run", file, "--json").json["notes"]
    assert note.startswith("without polymer: ")
    assert "end of the pipe (line[1])" in note


def test_a_falling_line_has_a_surplus_and_needs_no_power(rheoduct, case):
    file = case(OIL, 'flow_rate = "1 L/s"', [PIPE + '\nrise = "-9 m"'])
    shown = totals(rheoduct("run", file).out)
    assert shown["Pump power, W"] == "0"
    surplus = 900 * G * 9 - RESISTANCE * 1e-3
    assert float(shown["Surplus pressure, kPa"]) == pytest.approx(surplus / 1000, abs=0.01)


@pytest.mark.parametrize(("drop", "is_helped"), [("0.3 bar", True), ("0 bar", False)])
def test_a_pump_power_says_when_it_has_an_outside_pump(rheoduct, case, drop, is_helped):
    out = rheoduct("run", case(OIL, f'pressure_drop = "{drop}"', [PUMP, PIPE])).out
    assert ("a pump outside the line" in out) == is_helped


def test_a_line_that_is_held_still_says_so(rheoduct, case):
    out = rheoduct("run", case(PASTE, 'pressure_drop = "0.3 barg"', [PIPE])).out
    assert "holds the fluid still. It starts at a drop of 0.4000 bar." in out
    assert totals(out)["held by the yield stress"] == "0.3000"


def test_a_sweep_gives_the_share_that_is_held(rheoduct, case):
    spread = '{ distribution = "normal", mean = "10 Pa", std = "1 Pa" }'
    file = case(PASTE.replace('"10 Pa"', spread), 'pressure_drop = "44 kPa"', [PIPE])
    arguments = ("sweep", file, "--samples", 4096, "--method", "sobol")
    share = rheoduct(*arguments, "--json").json["share_held"]
    assert share == pytest.approx(stats.norm.sf(1), abs=1e-3)
    assert "holds the fluid still in 15.9 % of the samples" in rheoduct(*arguments).out


def test_the_duty_point_with_its_power_and_npsh(rheoduct, case):
    operation = 'pressure_drop = "0 bar"\ninlet_pressure = "0.5 barg"\nvapour_pressure = "2 kPa"'
    line = [PUMP + '\nefficiency = "60 %"\nlabel = "P-1"', PIPE + '\nrise = "10 m"']
    result = rheoduct("run", case(OIL, operation, line), "--json").json
    flow, pump = duty(), result["elements"][0]
    head = 40 - 1e5 * flow**2
    assert (result["flow_rate"], pump["head"], pump["label"]) == pytest.approx((flow, head, "P-1"))
    assert result["pump_power"] == pytest.approx(900 * G * head * flow / 0.6)
    assert result["elements"][1]["outlet_pressure"] == pytest.approx(151325)
    npsh = (151325 - 2000) / (900 * G) + (flow / AREA) ** 2 / (2 * G)
    assert pump["npsh_available"] == pytest.approx(npsh)


def test_a_list_gives_a_table_with_gaps_where_there_is_no_solution(rheoduct, case):
    line = [PUMP + "\nspeed_ratio = [0.3, 0.8, 1]", PIPE + '\nrise = "10 m"']
    file = case(OIL, 'pressure_drop = "0 bar"', line)
    outcome = rheoduct("run", file, "--csv", "speeds.csv", "--plot", "speeds.svg")
    assert "the blank rows have no solution" in outcome.err
    assert f"{3600 * duty(0.8):.2f}" in outcome.out
    flows = [row["flow_rate [m³/h]"] for row in rows_of("speeds.csv")]
    assert flows[0] == ""
    assert list(map(float, flows[1:])) == pytest.approx([3600 * duty(0.8), 3600 * duty()])
    assert "line[1].speed_ratio" in Path("speeds.svg").read_text("utf-8")


def test_a_list_of_nominal_sizes(rheoduct, case):
    file = case(OIL, 'flow_rate = "1 L/s"', [PIPE.replace('diameter = "0.1 m"', "nps = [2, 4]")])
    result = rheoduct("run", file, "--json").json
    expected = [RESISTANCE * 1e-3 * (100 / bore) ** 4 for bore in (52.48, 102.26)]
    assert result["pressure_drop"] == pytest.approx(expected)
    assert result["listed"] == {"field": "line[1].nps", "values": [2, 4], "unit": "in"}


def test_catalogue_sizing(rheoduct, case):
    operation = f'flow_rate = "1 L/s"\npressure_drop = "{RESISTANCE * 1e-3} Pa"\nschedule = 40'
    file = case(OIL, operation, ['type = "pipe"\nlength = "100 m"'])
    result = rheoduct("run", file, "--json").json
    assert (result["nps"], result["diameter"]) == pytest.approx((4, 0.10226))
    assert result["pressure_drop"] == pytest.approx(RESISTANCE * 1e-3 / 1.0226**4)


@pytest.mark.parametrize(
    ("element", "loss"),
    [
        ('type = "fitting"\nkv = 18', 1e5 * (36 / 18) ** 2),
        ('type = "fitting"\ncv = 11.560992283536566', 1e5 * (36 / 10) ** 2),
        ('type = "fitting"\nk = 2\ndiameter = "50 mm"', 1000 * (0.04 / AREA) ** 2),
        ('type = "nozzle"\njets = ["1 cm", "1 cm"]', 500 * (0.01 / (0.95 * AREA / 50)) ** 2),
        ('type = "nozzle"\narea = "5 cm^2"\ndischarge_coefficient = 0.8', 500 * 25**2),
    ],
)
def test_valves_and_nozzles(rheoduct, case, element, loss):
    result = rheoduct("run", case(WATER, 'flow_rate = "10 L/s"', [PIPE, element]), "--json").json
    assert result["elements"][1]["loss"] == pytest.approx(loss)


def test_the_required_dose(rheoduct, case):
    untreated = fluids.one_phase_dP(20, 1000, 1e-3, 0.1, 0, 100)
    operation = 'flow_rate = "20 L/s"\npressure_drop = "{} Pa"'
    file = case(WATER + DOSED, operation.format(0.7 * untreated), [PIPE])
    result = rheoduct("run", file, "--json").json
    # 0.5 / (1 + 10/15) is 0.3.
    assert (result["solved_for"], result["dose_wppm"]) == ("dose_wppm", pytest.approx(15))
    assert result["baseline"]["pressure_drop"] == pytest.approx(untreated)
    assert "lowers the pressure drop by 30.0 %" in rheoduct("run", file).out
    error = rheoduct("run", case(WATER + DOSED, operation.format(0.4 * untreated), [PIPE])).error
    assert "operation: " in error
    assert f"{0.5 * untreated:.0f}"[:4] in error.replace(",", "")


def test_a_pump_destroys_the_dose_and_an_injection_adds_one(rheoduct, case):
    line = [PIPE, PUMP, PIPE, 'type = "injection"\ndose = "10 ppm"', PIPE]
    file = case(WATER + DOSED + 'dose = "15 wppm"', 'flow_rate = "15 L/s"', line)
    elements = rheoduct("run", file, "--json").json["elements"]
    assert [pipe["drag_reduction"] for pipe in elements[::2]] == pytest.approx([0.3, 0, 0.25])


def test_a_well(rheoduct, case):
    annulus = 'section = { shape = "annulus", inner_diameter = "0.1 m", outer_diameter = "0.2 m" }'
    line = [
        PIPE + '\nrise = "-80 m"',
        'type = "nozzle"\narea = "1 cm^2"',
        f'type = "pipe"\nlength = "100 m"\nrise = "80 m"\n{annulus}',
    ]
    operation = 'flow_rate = "1 L/s"\n[well]\nback_pressure = "1 barg"'
    result = rheoduct("run", case(OIL, operation, line), "--json").json
    lost = 95.2502 * 0.5 * (1e-3 / (3 * AREA)) * 100 / (2 * 0.1**2)
    ecd = 900 + (lost + 1e5) / (G * 80)
    assert result["equivalent_circulating_density"] == pytest.approx(ecd, rel=1e-6)
    standpipe = 1e5 + lost + RESISTANCE * 1e-3 + 450 * (10 / 0.95) ** 2
    assert result["standpipe_pressure"] == pytest.approx(standpipe, rel=1e-4)
    assert "well: the line must come back up" in rheoduct("run", case(OIL, operation)).error


def test_the_turbulent_law(rheoduct, case):
    operation = 'flow_rate = "20 L/s"\nturbulent_law = ["API 13D", "dodge-metzner"]'
    result = rheoduct("run", case(WATER, operation, [PIPE]), "--json").json
    blasius = 4 * 0.0786 / (0.02 / AREA * 1e5) ** 0.25
    assert result["elements"][0]["friction_factor"] == pytest.approx(blasius, rel=1e-6)
    colebrook = fluids.one_phase_dP(20, 1000, 1e-3, 0.1, 0, 100)
    assert result["laws"]["dodge_metzner"]["pressure_drop"] == pytest.approx(colebrook)


def test_a_fitted_fluid_is_used_without_pasting(rheoduct, case):
    Path("oil.csv").write_text("shear rate (1/s),stress (Pa)\n0.01,0.01\n0.1,0.1\n1,1\n")
    assert rheoduct("fit", "oil.csv", "--model", "newtonian", "-o", "oil.toml").status == 0
    file = case(WATER + "\n[fluid.polymer]\nsaturated = true", 'flow_rate = "2 L/s"', [PIPE])
    result = rheoduct("run", file, "--fluid", "oil.toml", "--json").json
    assert result["baseline"]["pressure_drop"] == pytest.approx(2 * RESISTANCE * 2e-3)
    assert "0.01 to 1 1/s" in result["notes"][0]


def test_csv_has_units_and_keeps_a_label_as_text(rheoduct, case):
    file = case(OIL, 'flow_rate = "1 L/s"', [PIPE + '\nlabel = "=1+1"'])
    assert rheoduct("run", file, "--csv", "out.csv").status == 0
    (row,) = rows_of("out.csv")
    assert (row["label"], float(row["flow_rate [L/s]"])) == ("'=1+1", 1)
    assert float(row["loss [kPa]"]) == pytest.approx(RESISTANCE * 1e-6)
    assert "is an input" in rheoduct("run", file, "--csv", file).error


def test_csv_of_a_sweep(rheoduct, case):
    flow = 'flow_rate = { distribution = "uniform", low = "1 L/s", high = "3 L/s" }'
    options = ("--samples", 1024, "--method", "sobol", "--csv", "out.csv")
    assert rheoduct("sweep", case(OIL, flow, [PIPE]), *options).status == 0
    drop = {row["statistic"]: float(row["pressure_drop [kPa]"]) for row in rows_of("out.csv")}
    assert drop["count"] == 1024
    assert drop["25%"] == pytest.approx(RESISTANCE * 1.5e-6, rel=1e-2)
