"""Surroundings, heaters, shutdowns and batches in case files, against closed forms."""

import csv
import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rheoduct as rd

G = 9.80665
AREA = math.pi * 0.1**2 / 4
PIPE = 'type = "pipe"\nlength = "100 m"\ndiameter = "0.1 m"\n'
FLOW = 'flow_rate = "1 L/s"\n'
THERMAL = """model = "bingham"
density = "1000 kg/m^3"
plastic_viscosity = "20 cP"
temperature = "60 degC"
heat_capacity = "4 kJ/(kg K)"
measured = [
  { temperature = "0 degC", yield_stress = "0.08 Pa" },
  { temperature = "80 degC", yield_stress = "0 Pa" },
]"""
SOIL = 'surroundings = { temperature = "10 degC", overall_coefficient = "40 W/(m^2 K)" }\n'
LEFT = math.exp(-40 * math.pi * 0.1 * 100 / 4000)  # Of the excess over the soil, behind the pipe.
SECONDS = 1000 * 4000 * 0.1 / (4 * 40)  # In which that excess falls by e at rest.
LEVEL = 'type = "route"\ndiameter = "0.1 m"\ndistance = ["0 m", "50 m", "100 m"]\n'
LEVEL += 'elevation = ["0 m", "0 m", "0 m"]\n'


def restart(seconds):
    mean = 10 + 50 * (1 - LEFT) / -math.log(LEFT) * math.exp(-seconds / SECONDS)
    return 4 * 100 / 0.1 * 0.001 * (80 - mean)


@pytest.mark.parametrize(
    ("own", "top"), [(SOIL, ""), ("", SOIL), (SOIL, SOIL.replace("10 d", "30 d"))]
)
def test_a_pipe_cools(rheoduct, case, own, top):
    file = case(THERMAL, FLOW, [PIPE + own], top=top + 'display.temperature = "degF"')
    result = rheoduct("run", file, "--json").json
    assert result["outlet_temperature"] == pytest.approx(283.15 + 50 * LEFT, abs=0.01)
    shown = rheoduct("run", file, "--plot", "x.svg", "--plot-kind", "temperature").out
    assert re.search(rf"Outlet temperature, degF +{50 + 90 * LEFT:.1f}", shown)


def test_a_heater_and_a_sweep_of_the_outlet(rheoduct, case):
    heater = 'type = "heater"\npower = { distribution = "normal", mean = "40 kW", std = "4 kW" }'
    file = case(THERMAL, FLOW, [PIPE + SOIL, heater])
    arguments = ("sweep", file, "--samples", 1024, "--method", "sobol")
    outlet = rheoduct(*arguments, "--json").json["outputs"]["outlet_temperature"]
    assert (outlet["mean"], outlet["std"]) == pytest.approx((293.15 + 50 * LEFT, 1), abs=0.02)
    assert re.search(
        rf"Outlet temperature, °C +{20 + 50 * LEFT:.1f}\d +(1.00|0.99)", rheoduct(*arguments).out
    )


def test_a_list_as_long_as_the_survey_is_still_a_list(rheoduct, case):
    soils = SOIL.replace('"10 degC"', '["10 degC", "20 degC", "30 degC"]')
    expected = [273.15 + soil + (60 - soil) * LEFT for soil in (10, 20, 30)]
    for own, top in ((soils, ""), ("", soils)):
        result = rheoduct("run", case(THERMAL, FLOW, [LEVEL + own], top=top), "--json").json
        assert result["outlet_temperature"] == pytest.approx(expected, abs=0.01)


def following(inlet, first, last):
    """The outlet's °C where the surroundings change linearly along the pipe."""
    lag = (last - first) / -math.log(LEFT)
    return last - lag + (inlet - first + lag) * LEFT


def test_a_temperature_along_a_route_that_is_cut(rheoduct, case):
    along = SOIL.replace('"10 degC"', '["10 degC", "30 degC"], distance = ["0 m", "100 m"]')
    line = [LEVEL + along + 'to = "30 m"', 'type = "route"\ndiameter = "0.1 m"\n' + along]
    result = rheoduct("run", case(THERMAL, FLOW, line), "--json").json
    assert result["outlet_temperature"] == pytest.approx(273.15 + following(60, 10, 30), abs=0.01)


def test_a_shared_gradient_counts_from_the_inlet_of_the_line(rheoduct, case):
    rock = SOIL.replace(" }", ', gradient = "20 degC/100 m" }')
    line = [PIPE + 'rise = "-100 m"', PIPE + 'rise = "100 m"']
    result = rheoduct("run", case(THERMAL, FLOW, line, top=rock), "--json").json
    expected = following(following(60, 10, 30), 30, 10)
    assert result["outlet_temperature"] == pytest.approx(273.15 + expected, abs=0.01)


def test_the_safe_shutdown_time(rheoduct, case):
    top = f'{SOIL}shutdown = {{ pressure_drop = "{restart(3600)} Pa", duration = "2 h" }}'
    file = case(THERMAL, FLOW, [PIPE], top=top)
    result = rheoduct("run", file, "--json").json
    assert result["shutdown_time"] == pytest.approx(3600, rel=1e-3)
    assert result["restart_pressure"] == pytest.approx(restart(7200), rel=1e-4)
    curve = result["shutdown"]
    assert curve["restart_pressure"] == pytest.approx([restart(t) for t in curve["time"]], rel=1e-3)
    assert ["cannot be restarted" in note for note in result["notes"]] == [True]
    assert "restarts the line for 1.00 hours" in rheoduct("run", file).out
    file = case(THERMAL, FLOW, [PIPE], top=f'{SOIL}shutdown.pressure_drop = "1 bar"')
    assert re.search("Safe shutdown time, h +no limit", rheoduct("run", file).out)


def test_the_chance_of_no_restart(rheoduct, case):
    stood = '{ distribution = "normal", mean = "50 min", std = "10 min" }'
    top = f'{SOIL}shutdown = {{ pressure_drop = "{restart(3600)} Pa", duration = {stood} }}'
    options = ("--samples", 1024, "--method", "sobol", "--json")
    result = rheoduct("sweep", case(THERMAL, FLOW, [PIPE], top=top), *options).json
    assert result["share_no_restart"] == pytest.approx(stats.norm.sf(1), abs=3e-3)


def test_a_line_that_stands_colder_than_was_measured_is_warned_of(rheoduct, case):
    file = case(THERMAL, FLOW, [PIPE + SOIL.replace("10 d", "-10 d")])
    assert "extrapolated" in rheoduct("run", file).err


def test_a_polymer_is_compared_with_the_same_thermal_fluid(rheoduct, case):
    file = case(THERMAL + '\npolymer.drag_reduction = "30 %"', FLOW, [PIPE + SOIL])
    baseline = rheoduct("run", file, "--json").json["baseline"]
    assert baseline["outlet_temperature"] == pytest.approx(283.15 + 50 * LEFT, abs=0.01)


def test_the_bore_of_a_buried_line(case):
    fluid = THERMAL + '\nconductivity = "0.6 W/(m K)"'
    soil = SOIL.replace('overall_coefficient = "40 W/(m^2 K)"', 'burial_depth = "1 m"')
    soil = soil.replace(" }", ', soil_conductivity = "1 W/(m K)" }')
    drop = rd.read_case(case(fluid, 'flow_rate = "20 L/s"', [PIPE], top=soil)).solve().pressure_drop
    both = f'flow_rate = "20 L/s"\npressure_drop = "{drop} Pa"'
    file = case(fluid, both, ['type = "pipe"\nlength = "100 m"'], top=soil)
    assert rd.read_case(file).solve().diameter == pytest.approx(0.1, rel=1e-5)


def test_the_curve_of_a_flow_that_is_sought(rheoduct, case):
    file = case(THERMAL, 'pressure_drop = "1 kPa"', [PIPE + SOIL])
    assert rheoduct("run", file, "--plot", "x.svg").status == 0
    assert "This case" in Path("x.svg").read_text("utf-8")


OIL = 'model = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = "0.5 Pa*s"'
SLUG = (
    '[[batch]]\nlabel = "syrup"\nvolume = "400 L"\nmodel = "newtonian"\ndensity = "1400 kg/m^3"\n'
    'viscosity = "2 Pa*s"\n[[batch]]\nvolume = "1 m^3"\n'
)
RISER = PIPE + 'rise = "10 m"'


def with_slug(pumped):
    """Hagen and Poiseuille's drop with each fluid's weight, once so much has been pumped."""
    syrup = np.clip(pumped / AREA, 0, 100) - np.clip((pumped - 0.4) / AREA, 0, 100)
    friction = 128e-3 / (math.pi * 0.1**4)
    return syrup * (2 * friction + 140 * G) + (100 - syrup) * (0.5 * friction + 90 * G)


def test_a_batch_on_its_way_through(rheoduct, case):
    file = case(OIL, FLOW + SLUG, [RISER])
    result = rheoduct("run", file, "--json", "--csv", "x.csv", "--report", "x.html").json
    pumped = np.array(result["job"]["pumped"])
    assert pumped[[0, -1]] == pytest.approx([0, 1.4])
    assert result["job"]["pressure_drop"] == pytest.approx(with_slug(pumped))
    assert result["pressure_drop"] == pytest.approx(with_slug(1.4))
    with open("x.csv", newline="", encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    assert max(float(x["pressure_drop [kPa]"]) for x in rows) == pytest.approx(with_slug(0.4) / 1e3)
    assert re.search(
        rf"end of syrup.* 0.4000 +{with_slug(0.4) / 1e3:.1f}", rheoduct("run", file).out
    )


def test_a_given_volume_or_a_list_of_them(case):
    for typed, volume in (('"0.2 m^3"', 0.2), ('["0.2 m^3", "1 m^3"]', np.array([0.2, 1]))):
        found = rd.read_case(case(OIL, f"{FLOW}pumped = {typed}\n{SLUG}", [RISER])).sheet()
        assert found.result.pressure_drop == pytest.approx(with_slug(volume))


def test_the_bottom_of_a_well_through_a_job(rheoduct, case):
    annulus = 'section = { shape = "annulus", inner_diameter = "0.1 m", outer_diameter = "0.2 m" }'
    line = [PIPE + 'rise = "-100 m"', f'type = "pipe"\nlength = "100 m"\nrise = "100 m"\n{annulus}']
    result = rheoduct("run", case(OIL, FLOW + SLUG, line, top="well = {}"), "--json").json
    friction, height = 95.2502 * (1e-3 / (3 * AREA)) / (2 * 0.1**2), 0.4 / (3 * AREA)
    start = 100 * (0.5 * friction + 900 * G)
    end = start + height * (1.5 * friction + 500 * G)
    bottom = result["job"]["bottom_hole_pressure"]
    assert [bottom[0], bottom[-1]] == pytest.approx([start, end], rel=1e-5)
    assert result["bottom_hole_pressure"] == pytest.approx(end, rel=1e-5)
    # It falls freely once the syrup's extra weight outweighs all the friction.
    pipe = 128e-3 / (math.pi * 0.1**4)
    begins = AREA * 50 * (friction + pipe) / (500 * G - 1.5 * pipe)
    (note,) = result["notes"]
    assert float(re.search(r"falls freely between (\S+)", note)[1]) == pytest.approx(
        begins, abs=0.008
    )


@pytest.mark.parametrize(
    ("fluid", "operation", "element", "message"),
    [
        (OIL, FLOW, PIPE + SOIL, r"line\[1\].*heat_capacity"),
        (OIL, FLOW + "[shutdown]", PIPE, "shutdown: needs a fluid with a yield stress"),
        (OIL, FLOW + 'pumped = "1 m^3"', PIPE, r"operation.pumped: needs \[\[batch\]\]"),
        (OIL, 'flow_rate = "3 t/h"\n' + SLUG, PIPE, "must be a volume flow"),
        (OIL, FLOW + SLUG.replace("400 L", "400 kg"), PIPE, r"batch\[1\].volume: .*a volume"),
        (OIL, FLOW + SLUG.replace("viscosity", "visc"), PIPE, r"batch\[1\].visc: unknown key"),
        (THERMAL, FLOW, PIPE + SOIL.replace(" }", ', distance = ["0 m"] }'), "is for a route"),
        (
            THERMAL,
            FLOW,
            PIPE + 'surroundings = { temperature = "5 degC", burial_depth = "2 cm", '
            'soil_conductivity = "1 W/(m K)" }',
            r"line\[1\]: burial_depth .*above the ground",
        ),
    ],
)
def test_mistakes(rheoduct, case, fluid, operation, element, message):
    assert re.search(message, rheoduct("run", case(fluid, operation, [element])).error)
