"""Routes, known pressures and ratings in case files, against sums that are done by hand."""

import csv
import math
import re
from pathlib import Path

import pytest
from scipy import stats

import rheoduct as rd

FAULTS = Path(__file__).parents[1] / "data" / "faults"
G, AIR = 9.80665, 101325
OIL = 'model = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = "0.5 Pa*s"'
WEIGHT = 900 * G
GRADIENT = 128 * 0.5 * 1e-3 / (math.pi * 0.1**4)  # Hagen and Poiseuille, at 1 L/s in 100 mm.
FLOW = 'flow_rate = "1 L/s"'
OPEN = FLOW + '\noutlet_pressure = "0 barg"'
ROUTE = 'type = "route"\ndiameter = "100 mm"\n'
HILL = ROUTE + 'survey = "hill.csv"\n'
OVER_THE_HILL = 400 * GRADIENT + 80 * WEIGHT - AIR
PUMP = 'type = "pump"\nflow_rate = ["0 L/s", "1 L/s", "2 L/s"]\nhead = ["40 m", "30 m", "0 m"]'


@pytest.fixture(autouse=True)
def _survey(tmp_path):
    (tmp_path / "hill.csv").write_text("Line 4\nDistance (km);Elevation (m)\n0;10\n0,4;90\n1;30\n")


def rows_of(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_crest_with_an_open_outlet(rheoduct):
    text = (FAULTS / "crest.toml").read_text("utf-8")
    (note,) = rheoduct("run", FAULTS / "crest.toml", "--json").json["notes"]
    assert re.search(r"at 2000 m.*\(line\[1\]\).*Give outlet_pressure", note)
    Path("open.toml").write_text(
        text.replace("[operation]", '[operation]\noutlet_pressure="1 atm"')
    )
    result = rheoduct("run", "open.toml", "--json").json
    assert result["pressure_drop"] == pytest.approx(1203e3, abs=500)
    assert result["restart_pressure"] == pytest.approx(1400 * G * 80 + 4 * 5 * 2000 / 0.25 - AIR)
    assert result["notes"] == []
    assert re.search(r"spent in slack flow +414\.\d", rheoduct("run", "open.toml").out)


def test_the_choked_valve(rheoduct):
    notes = rheoduct("run", FAULTS / "choked-valve.toml", "--json").json["notes"]
    assert [bool(re.search(r"chokes.*line\[2\].*at most 43.[01] m³/h", x)) for x in notes] == [True]


def test_trade_units(rheoduct):
    result = rheoduct("run", FAULTS / "trade-units.toml", "--json").json
    assert (3600 * result["flow_rate"], len(result["notes"])) == (pytest.approx(30), 2)


@pytest.mark.parametrize(
    "line",
    [
        [HILL],
        [HILL + 'to = "0.3 km"', 'type = "fitting"\nk = 0', ROUTE],
        [HILL + 'to = "500 m"', HILL + 'from = "500 m"\nto = "3280.84 ft"'],
        [ROUTE + 'distance = ["0 m", "400 m", "1 km"]\nelevation = ["0 m", "80 m", "20 m"]'],
    ],
)
def test_a_survey_whole_in_stretches_or_inline(rheoduct, case, line):
    result = rheoduct("run", case(OIL, OPEN, line), "--json").json
    assert (result["pressure_drop"], result["notes"]) == (pytest.approx(OVER_THE_HILL), [])
    assert result["inlet_pressure"] == pytest.approx(OVER_THE_HILL + AIR)
    assert [x["distance"] for x in result["governing_points"] if "lowest" in x["point"]] == [400]
    # It fills again where the rest of the fall just makes up the friction and the atmosphere.
    assert result["slack_length"] == pytest.approx(600 - AIR / (0.1 * WEIGHT - GRADIENT))


def test_the_readers_advice_is_in_the_terms_of_a_case(rheoduct, case):
    Path("hill.csv").write_text("KP,Elevation (m)\n0,0\n0.4,300\n")
    advice = 'survey = { file = "hill.csv", horizontal = true }'
    assert advice in rheoduct("run", case(OIL, OPEN, [HILL])).err
    assert rd.read_case(case(OIL, OPEN, [ROUTE + advice])).line.elements[0].length == 500


def test_a_booster_between_two_stretches(rheoduct, case):
    file = case(OIL, OPEN, [HILL + 'to = "100 m"', PUMP, ROUTE])
    drop = rheoduct("run", file, "--json").json["pressure_drop"]
    assert drop == pytest.approx(OVER_THE_HILL - 30 * WEIGHT)


def test_the_pressures_at_both_ends_give_the_flow_or_the_bore(rheoduct, case):
    ends = f'inlet_pressure = "{OVER_THE_HILL} Pag"\noutlet_pressure = "0 barg"'
    assert rheoduct("run", case(OIL, ends, [HILL]), "--json").json["flow_rate"] == pytest.approx(
        1e-3
    )
    sought = 'type = "route"\nsurvey = "hill.csv"\nwall_thickness="2 mm"\nallowed_stress="1e8 Pa"'
    result = rheoduct("run", case(OIL, f"{FLOW}\n{ends}", [sought]), "--json").json
    assert (result["diameter"], result["notes"]) == (pytest.approx(0.1), [])
    assert result["rating_margin"] == pytest.approx(2e8 * 2 / 104 - 80 * WEIGHT, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "bore", "rating"),
    [
        ('diameter = "0.1 m"\nrating = "16 bar"', 0.1, 16e5),
        ('diameter = "0.1 m"\nrating = "17 bara"', 0.1, 17e5 - AIR),
        ('nps = 4\nallowed_stress = "20 ksi"', 0.10226, 2 * 137.895e6 * 6.02 / 114.3),
        ('nps = 4\nwall_thickness = "4 mm"\nallowed_stress = "100 MPa"', 0.1063, 8e8 / 114.3),
        (
            'dn = 100\nschedule = 80\nallowed_stress = "1e8 Pa"\ncorrosion_allowance = "3 mm"',
            0.09718,
            2e8 * 5.56 / 114.3,
        ),
        (
            'outer_diameter="110 mm"\nwall_thickness="10 mm"\nallowed_stress="8 MPa"\nplastic=true',
            0.09,
            16e5,
        ),
    ],
)
def test_a_rating_from_the_wall(case, keys, bore, rating):
    (pipe,) = rd.read_case(case(line=[f'type = "pipe"\nlength = "1 m"\n{keys}'])).line.elements
    assert (pipe.section.diameter, pipe.rating) == pytest.approx((bore, rating), rel=1e-5)


def test_each_of_a_list_of_sizes_has_its_own_wall(case):
    file = case(line=['type = "pipe"\nlength = "1 m"\nnps = [2, 4]\nallowed_stress = "1e8 Pa"'])
    ratings = rd.read_case(file).line.elements[0].rating
    assert ratings == pytest.approx([2e8 * 3.91 / 60.3, 2e8 * 6.02 / 114.3])


def test_the_profile_in_every_form(rheoduct, case):
    file = case(OIL, OPEN, [HILL + 'rating = "6 bar"'], top='display.distance = "km"')
    outcome = rheoduct("run", file, "--profile", "--csv", "x.csv", "--plot", "x.svg")
    assert "The points along the line" in outcome.out
    assert "exceeds the pipe's rating" in outcome.err
    rows = rows_of("x.csv")
    assert [float(row["distance [km]"]) for row in rows] == [0, 0.4, 1]
    assert float(rows[0]["margin [kPa]"]) == pytest.approx(600 - OVER_THE_HILL / 1e3)
    assert "exceeds the pipe's rating" in rows[0]["warnings"]
    assert all(
        word in Path("x.svg").read_text("utf-8") for word in ("Terrain", "Warning: The pressure")
    )
    profile = rheoduct("run", file, "--profile", "--json").json["profile"]
    assert profile["pressure"] == pytest.approx([OVER_THE_HILL + AIR, 0, AIR], abs=1e-6)
    assert profile["slack"] == [False, True, False]


def test_a_flow_that_the_outlet_cannot_drive_leaves_a_gap(rheoduct, case):
    file = case(OIL, OPEN.replace('"1 L/s"', '["-1 L/s", "1 L/s"]'), [HILL])
    result = rheoduct("run", file, "--profile", "--csv", "x.csv", "--json").json
    assert result["pressure_drop"] == [None, pytest.approx(OVER_THE_HILL)]


def test_a_line_that_is_held_shows_no_pressures_that_it_does_not_know(rheoduct):
    text = (FAULTS / "crest.toml").read_text("utf-8")
    ends = 'inlet_pressure = "6 bar"\noutlet_pressure = "1 bar"'
    Path("held.toml").write_text(text.replace('flow_rate = "150 m^3/h"', ends))
    shown = rheoduct("run", "held.toml").out
    assert re.search("Absolute inlet pressure, kPa +600.0", shown)
    assert "slack" not in shown


def test_the_profiles_of_a_list(rheoduct, case):
    file = case(OIL, OPEN.replace('"1 L/s"', '["1 L/s", "2 L/s"]'), [HILL])
    assert rheoduct("run", file, "--profile", "--csv", "x.csv").status == 0
    inlets = [float(row["gauge_pressure [kPa]"]) * 1e3 for row in rows_of("x.csv")[::3]]
    assert inlets == pytest.approx([OVER_THE_HILL, OVER_THE_HILL + 400 * GRADIENT])


@pytest.mark.parametrize("end", ['outlet_pressure = "0 barg"', ""])
def test_the_chance_that_a_rating_is_exceeded(rheoduct, case, end):
    flow = 'flow_rate = { distribution = "normal", mean = "1 L/s", std = "10 %" }'
    pipe = f'type = "pipe"\nlength = "1 km"\ndiameter = "0.1 m"\nrating = "{1100 * GRADIENT} Pa"'
    arguments = (
        "sweep",
        case(OIL, f"{flow}\n{end}", [pipe]),
        "--samples",
        4096,
        "--method",
        "sobol",
    )
    result = rheoduct(*arguments, "--json").json
    assert result["share_over_rating"] == pytest.approx(stats.norm.sf(1), abs=1e-3)
    assert result["outputs"]["rating_margin"]["mean"] == pytest.approx(100 * GRADIENT, rel=1e-2)
    assert "A rating is exceeded in 15.9 % of the samples" in rheoduct(*arguments).out


def test_a_deviated_well(rheoduct, case):
    Path("well.csv").write_text("MD (m),TVD (m)\n0,0\n500,500\n1500,1000\n")
    annulus = 'section = { shape = "annulus", inner_diameter = "0.1 m", outer_diameter = "0.2 m" }'
    back = f'type = "route"\n{annulus}\n'
    line = [ROUTE + 'survey = "well.csv"', back + 'to = "1000 m"', back + 'to = "0 m"']
    file = case(OIL, FLOW, line, top='well.back_pressure = "1 bar"')
    result = rheoduct("run", file, "--profile", "--json", "--plot", "x.svg").json
    gradient = 95.2502 * 0.5 * (1e-3 / (0.03 * math.pi / 4)) / (2 * 0.1**2)
    depths = {1500: 1000, 1000: 750, 500: 500}
    ecd = [900 + (gradient * md + 1e5) / (G * tvd) for md, tvd in depths.items()]
    profile = result["profile"]
    assert profile["measured_depth"][-4:] == pytest.approx([*depths, 0])
    assert profile["equivalent_circulating_density"][-4:-1] == pytest.approx(ecd, rel=1e-6)
    assert (result["equivalent_circulating_density"], result["notes"]) == (
        pytest.approx(ecd[0]),
        [],
    )
    assert "Vertical depth" in Path("x.svg").read_text("utf-8")
    assert re.search(r"highest ECD +3 route +500.0 +500.0", rheoduct("run", file).out)


def test_a_long_line_is_summarised(rheoduct, case):
    line = [f'type = "pipe"\nlength = "{k} m"\ndiameter = "0.1 m"' for k in range(1, 431)]
    outcome = rheoduct("run", case(OIL, FLOW, line), "--csv", "x.csv")
    assert len(outcome.out.splitlines()) < 30
    assert "Of the 430 elements" in outcome.out
    assert len(rows_of("x.csv")) == 430


def test_remarks_on_the_laws_and_on_transition(rheoduct, case):
    thin = 'model = "power-law"\ndensity = "1 kg/L"\nconsistency = "0.05 Pa*s^n"\nn = 0.6'
    pipe = ['type = "pipe"\nlength = "100 m"\ndiameter = "50 mm"']
    outcome = rheoduct("run", case(thin, 'flow_rate = "10 L/s"', pipe))
    assert ("(tung)" in outcome.out, outcome.err) == (True, "")
    drops = rheoduct("run", "case.toml", "--json").json["drops_by_law"]
    tung = thin + '\n[fluid.polymer]\nsaturated = true\nasymptote = "tung"'
    file = case(tung, 'flow_rate = "10 L/s"', pipe)
    assert rheoduct("run", file, "--json").json["pressure_drop"] == pytest.approx(drops["tung"])
    remarks = rheoduct("run", case(operation='flow_rate = "1 m^3/h"'), "--json").json["remarks"]
    assert "transitional in the pipe (line[1])" in remarks[0]


def test_a_further_law_says_what_it_ignores(rheoduct, case):
    file = case(operation='flow_rate = "10 m^3/h"\nturbulent_law = ["dodge_metzner", "api_13d"]')
    assert "api_13d ignores the roughness" in rheoduct("run", file).out


@pytest.mark.parametrize(
    ("operation", "line", "message"),
    [
        (OPEN, [HILL + 'to = "2 km"'], r"line\[1\].to: .*not on the survey.* 0 to 1000 m"),
        (OPEN, [HILL, ROUTE], r"line\[2\].to: the stretch starts and ends at 1000 m"),
        (OPEN, [ROUTE], r"line\[1\].distance: missing.*survey = "),
        (OPEN, [ROUTE + 'survey = "none.csv"'], r"line\[1\].survey: .*not a file"),
        (OPEN, [HILL + 'allowed_stress = "1 MPa"'], r"line\[1\].wall_thickness: missing"),
        (OPEN, [HILL + 'corrosion_allowance = "1 mm"'], "goes only with allowed_stress"),
        (OPEN + '\nvapour_pressure = "2 bar"', [HILL], "vapour_pressure must be at most"),
        (OPEN + '\ninlet_pressure = "9 bar"\npressure_drop = "1 bar"', [HILL], "leave one out"),
        (OPEN + "\n[well]", [HILL], "give its back_pressure"),
    ],
)
def test_mistakes(rheoduct, case, operation, line, message):
    assert re.search(message, rheoduct("run", case(OIL, operation, line)).error)
