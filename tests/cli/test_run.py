"""`rheoduct run` on good case files."""

import math
import re
from pathlib import Path

import fluids
import pytest

import rheoduct as rd

FORMAT_1 = Path(__file__).with_name("format-1.toml")
OIL = 'model = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = "0.5 Pa*s"'
UNSIZED = 'type = "pipe"\nlength = "100 m"\nroughness = "2 mm"'
SATURATED = ("[operation]", "[fluid.polymer]\nsaturated = true\n[operation]")


def water_drop(diameter, k=0):
    """The default case by `fluids`."""
    velocity = 10 / 3600 / (math.pi * diameter**2 / 4)
    f = fluids.friction_factor(1000 * velocity * diameter / 1.022e-3, 0.002 / diameter)
    return (f * 100 / diameter + k) * 1000 * velocity**2 / 2


def test_pressure_drop(rheoduct, case):
    result = rheoduct(
        "run", case(operation='flow_rate = "10 m^3/h"\npump_efficiency = 0.5'), "--json"
    ).json
    assert result["elements"][0]["friction_factor"] == pytest.approx(0.046882, abs=1e-6)
    assert result["pressure_drop"] == pytest.approx(water_drop(0.12), rel=1e-9)
    assert result["pump_power"] == pytest.approx(water_drop(0.12) * 10 / 3600 / 0.5)
    assert (result["solved_for"], result["notes"]) == ("pressure_drop", [])


def test_flow_rate(rheoduct, case):
    file = case(operation=f'pressure_drop = "{water_drop(0.12)} Pa"')
    assert rheoduct("run", file, "--json").json["flow_rate"] == pytest.approx(10 / 3600, rel=1e-9)


@pytest.mark.parametrize("diameter", [0.045, 0.12, 0.6])
def test_diameter_counts_fittings_and_rise(rheoduct, case, diameter):
    drop = water_drop(diameter, k=12) - 1000 * 9.80665 * 0.01
    file = case(
        operation=f'flow_rate = "10 m^3/h"\npressure_drop = "{drop} Pa"',
        line=[UNSIZED + '\nrise = "-1 cm"', 'type = "fitting"\nk = 4\ncount = 3'],
    )
    assert rheoduct("run", file, "--json").json["diameter"] == pytest.approx(diameter, rel=1e-9)


@pytest.mark.parametrize(
    ("entries", "model", "parameters"),
    [
        ('"power-law"\nconsistency = "2 Pa*s^n"', "PowerLaw", {"consistency": 2}),
        (
            '"Herschel–Bulkley"\nconsistency = "2 Pa*s^n"\nyield_stress = "3 Pa"',
            "HerschelBulkley",
            {"consistency": 2, "yield_stress": 3},
        ),
        (
            '"modified power law"\nconsistency = "2 Pa*s^n"\nzero_shear_viscosity = "800 cP"',
            "ModifiedPowerLaw",
            {"consistency": 2, "zero_shear_viscosity": 0.8},
        ),
        *(
            (
                f'"{name}"\nzero_shear_viscosity = "1 Pa*s"\ntime_constant = "200 ms"',
                name,
                {"zero_shear_viscosity": 1, "time_constant": 0.2},
            )
            for name in ("Carreau", "Cross", "Sutterby")
        ),
    ],
)
def test_every_fluid(rheoduct, case, entries, model, parameters):
    file = case(f'model = {entries}\nn = 0.6\ndensity = "1.1 kg/L"')
    fluid = getattr(rd, model)(n=0.6, density=1100, **parameters)
    wall_stress = fluid.pipe_law(32 * 10 / 3600 / (math.pi * 0.12**3)).wall_stress
    result = rheoduct("run", file, "--json").json
    assert result["pressure_drop"] == pytest.approx(4 * wall_stress * 100 / 0.12)


def test_polyacrylamide_against_water(rheoduct, case):
    solution = 'model = "polyacrylamide"\nconcentration = "0.1 %"\ntemperature = "50 degF"'
    water = '[baseline]\nmodel = "newtonian"\ndensity = "1 kg/L"\nviscosity = "1.022 cP"'
    file = case(f"{solution}\n{water}", edit=SATURATED)
    result = rheoduct("run", file, "--json").json
    line = rd.Line([rd.Pipe(length=100, section=rd.Circle(0.12), roughness=0.002)])
    fluid = rd.PolymerSolution(base=rd.polyacrylamide(1000, 10), saturated=True)
    assert result["pressure_drop"] == pytest.approx(line.pressure_drop(fluid, 10 / 3600))
    assert result["baseline"]["pressure_drop"] == pytest.approx(water_drop(0.12))


@pytest.mark.parametrize(
    ("section", "f_re", "area", "diameter"),
    [
        ('"circle", diameter = "1 m"', 64, math.pi / 4, 1),
        ('"annulus", inner_diameter = "1 m", outer_diameter = "2 m"', 95.2502, 0.75 * math.pi, 1),
        ('"parallel-plates", gap = "50 cm", width = "9 m"', 96, 4.5, 1),
        ('"rectangle", width = "1 m", height = "1 m"', 56.9083, 1, 1),
        ('"isosceles-triangle", side = "1 m", half_apex = "30°"', 160 / 3, 3**0.5 / 4, 3**-0.5),
        (
            '"polygon", unit = "dm", vertices = [[0,0], [20,0], [20,10], [10,10], [10,20], [0,20]]',
            *(63.061775, 3, 1.5),
        ),
    ],
)
def test_every_section(rheoduct, case, section, f_re, area, diameter):
    pipe = f'type = "pipe"\nlength = "100 m"\nsection = {{ shape = {section} }}'
    expected = f_re * 0.5 * (10 / 3600 / area) * 100 / (2 * diameter**2)
    result = rheoduct("run", case(OIL, line=[pipe]), "--json").json
    assert result["pressure_drop"] == pytest.approx(expected, rel=2e-5)


def test_a_polymer_pays_in_a_long_pipe_but_not_among_fittings(rheoduct, case):
    pipe = 'type = "pipe"\nlength = "{} m"\ndiameter = "50 mm"'
    valves = 'type = "fitting"\nname = "gate valve"\ncount = 4'
    assert (
        "The polymer pays"
        in rheoduct("run", case(line=[pipe.format(200), valves], edit=SATURATED)).out
    )
    short = rheoduct("run", case(line=[pipe.format(1), valves], edit=SATURATED)).out
    assert "The polymer does not pay: it raises the pressure drop" in short
    # Yoo and Kim's gate valves lose 75 % more.
    rise = re.search(r"by \+(\S+) % in other elements", short)
    assert round(float(rise[1])) == 75
    assert "makes no difference" in rheoduct("run", case(OIL, edit=SATURATED)).out


@pytest.mark.parametrize(
    ("operation", "bore", "verdict"),
    [
        ('pressure_drop = "1 bar"', 'diameter = "5 cm"', "raises the flow rate"),
        ('pressure_drop = "-1 bar"', 'diameter = "5 cm"', "raises the flow rate"),
        ('flow_rate = "-3 L/s"', 'diameter = "5 cm"', "lowers the pressure drop"),
        ('pressure_drop = "1 bar"\nflow_rate = "3 L/s"', "", "lowers the diameter"),
    ],
)
def test_the_gain_is_in_whatever_was_sought(rheoduct, case, operation, bore, verdict):
    file = case(
        operation=operation, line=[f'type = "pipe"\nlength = "99 m"\n{bore}'], edit=SATURATED
    )
    assert f"The polymer pays: it {verdict}" in rheoduct("run", file).out


def test_zero_flow(rheoduct, case):
    file = case(operation='flow_rate = "0 L/s"', edit=SATURATED)
    assert rheoduct("run", file, "--json").json["pressure_drop"] == 0
    assert rheoduct("run", file)[::2] == (0, "")


def test_tables_use_the_units_of_the_case(rheoduct, case):
    out = rheoduct(
        "run", case(operation='flow_rate = "44.0287 gpm"\n[display]\npressure = "mbar"')
    ).out
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert "Flow rate, gpm 44.03" in lines
    assert f"Pressure drop, mbar (solved) {water_drop(0.12) / 100:.2f}" in lines


def test_a_range_warning_is_one_tidy_note(rheoduct, case):
    status, _, err = rheoduct("run", case(edit=('"2 mm"', '"9 mm"')))
    assert status == 0
    assert err.startswith("note: ")
    assert "outside the checked range (" in err
    assert len(err.splitlines()) == 1


def test_a_title_stays_text(rheoduct, case):
    out = rheoduct("run", case(top='title = "[red]x[/bold] \\u001b[2J"')).out
    assert out.startswith("[red]x[/bold] \\x1b[2J\n")


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_format_1_opens_however_it_was_saved(rheoduct, tmp_path, encoding, newline):
    (tmp_path / "saved.toml").write_text(FORMAT_1.read_text("utf-8"), encoding, newline=newline)
    line = rd.Line(
        [
            rd.Entrance(),
            rd.Pipe(
                length=30.48, section=rd.nominal_pipe(2, "80"), roughness="commercial steel", rise=3
            ),
            rd.Fitting("elbow", count=2),
            rd.Contraction(),
            rd.Pipe(length=5, section=rd.Circle(0.0254), roughness=1.5e-6),
            rd.Fitting(k=0.9, polymer_ratio=1.2),
            rd.Expansion(),
            rd.Pipe(length=2, section=rd.ParallelPlates(0.01, 0.2)),
            rd.Exit(),
        ]
    )
    base = rd.PowerLaw(consistency=0.5, n=0.8, density=1000)
    fluid = rd.PolymerSolution(base=base, onset_stress=2, slope_increment=10)
    result = rheoduct("run", "saved.toml", "--json").json
    assert result["pressure_drop"] == pytest.approx(line.pressure_drop(fluid, 3.15450982e-4))


def test_the_written_example_runs_without_a_note(rheoduct):
    assert rheoduct("example", "case.toml").status == 0
    assert Path("case.toml").read_text("utf-8") == rheoduct("example").out
    written = rheoduct("run", "case.toml")
    assert written == rheoduct("run", "--example")
    assert (written.status, written.err) == (0, "")


def test_example_replaces_a_file_only_when_forced(rheoduct):
    Path("case.toml").write_text("mine")
    assert "--force" in rheoduct("example", "case.toml").error
    assert Path("case.toml").read_text("utf-8") == "mine"
    assert rheoduct("example", "case.toml", "--force").status == 0
    assert [path.name for path in Path().iterdir()] == ["case.toml"]
    assert "format = 1" in Path("case.toml").read_text("utf-8")


def test_the_case_in_the_manual_runs(rheoduct):
    manual = (Path(__file__).parents[2] / "docs" / "case-files.md").read_text(encoding="utf-8")
    Path("case.toml").write_text(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1])
    assert rheoduct("run", "case.toml", "--json").json["title"] == "Slurry transfer"
