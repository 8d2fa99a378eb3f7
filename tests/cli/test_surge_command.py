"""A [surge] table, against the same calculation in Python."""

import csv
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd
from rheoduct._support.tables import heading

EXAMPLE = Path(__file__).parents[2] / "examples" / "pump_trip.toml"
WATER = rd.Newtonian(viscosity=1.022e-3, density=1000)
PIPE = 'type = "pipe"\nlength = "2 km"\ndiameter = "300 mm"\nrating = "16 bar"'
ELASTIC = PIPE + '\nwave_speed = "1000 m/s"'
LINE = rd.Line([rd.Pipe(2000, rd.Circle(0.3), rating=16e5, wave_speed=1000)])
CLOSURE = 'event = "valve_closure"\ntime = "5 s"'


@pytest.fixture
def surge(case):
    def write(table=CLOSURE, flow='"140 L/s"', ends='inlet_pressure = "10 bar"', line=ELASTIC):
        operation = f"flow_rate = {flow}\n{ends}\n[surge]\n{table}"
        return case(operation=operation, line=[line])

    return write


@pytest.mark.parametrize(
    ("table", "event"),
    [
        (CLOSURE, rd.surge.ValveClosure(5)),
        (
            CLOSURE + '\nopening = [1, 0.2, 0]\nmoments = [0, 0.3, 1]\nback_pressure = "2 barg"',
            rd.surge.ValveClosure(5, [1, 0.2, 0], [0, 0.3, 1], back_pressure=301325),
        ),
        (
            'event = "oscillation"\namplitude_ratio = 0.1\nfrequency = "0.2 Hz"\nat = "inlet"',
            rd.surge.Oscillation(0.1, 0.2, at="inlet"),
        ),
    ],
)
def test_the_keys_are_the_librarys_arguments(rheoduct, surge, table, event):
    options = '\nduration = "0.5 min"\nreaches = 20\nunsteady_friction = false'
    found = rheoduct("run", surge(table + options), "--json").json["surge"]
    expected = rd.surge.simulate(
        LINE, WATER, 0.14, event, 30, inlet_pressure=10e5, reaches=20, unsteady_friction=False
    )
    np.testing.assert_allclose(found["history"]["pressure"], expected.pressure, rtol=1e-9)
    np.testing.assert_allclose(found["envelope"]["highest"], expected.envelope.highest, rtol=1e-9)
    assert found["surge_margin"] == pytest.approx(expected.margin)


def test_tables_plots_and_the_report(rheoduct, surge):
    shown = rheoduct("run", surge(), "--plot", "x.svg", "--csv", "x.csv", "--report", "x.html")
    assert "The surge after the valve closure" in shown.out
    assert "rating is exceeded" in shown.out
    assert "Above the rating" in Path("x.svg").read_text("utf-8")
    rows = list(csv.DictReader(Path("x.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) == 51
    assert float(rows[-1][heading("margin", "kPa")]) < 0
    page = Path("x.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("surge.time", "Zielke", "wave_speed"))
    assert rheoduct("run", surge(), "--plot", "x.svg", "--plot-kind", "history").status == 0
    assert "At the outlet" in Path("x.svg").read_text("utf-8")


def test_a_closure_without_a_time_seeks_the_shortest(rheoduct, surge):
    path = surge('event = "valve_closure"')
    expected = rd.surge.shortest_closing_time(LINE, WATER, 0.14, inlet_pressure=10e5)
    solution = rd.read_case(path).solve()
    assert solution.closing_time == solution.event.time == pytest.approx(expected)
    assert 0 <= solution.surge.margin < 0.1e5
    assert f"keeps within the rating is {expected:.2f} s" in rheoduct("run", path).out


def test_a_list_gives_a_row_for_each_value(rheoduct, surge):
    path = surge('event = "valve_closure"\ntime = { values = [5, 10, 20], unit = "s" }')
    result = rheoduct("run", path, "--json", "--csv", "x.csv", "--plot", "x.svg").json
    assert (np.diff(result["surge"]["surge_highest_pressure"]) < 0).all()
    assert len(Path("x.csv").read_text(encoding="utf-8").splitlines()) == 4
    assert "exceeded in 1 of the cases" in rheoduct("run", path).out


def test_a_sweep_gives_the_chance_of_exceeding_the_rating(rheoduct, surge):
    limit = rd.surge.shortest_closing_time(LINE, WATER, 0.14, inlet_pressure=10e5, reaches=10)
    time = '{ distribution = "uniform", low = "7 s", high = "12 s" }'
    path = surge(f'event = "valve_closure"\ntime = {time}\nreaches = 10')
    result = rheoduct("sweep", path, "--json", "--plot", "x.svg").json
    assert result["samples"] == 10_000
    assert result["share_over_rating_in_surge"] == pytest.approx((limit - 7) / 5, abs=0.02)
    assert next(iter(result["outputs"])) == "surge_highest_pressure"
    assert "The column parts in none" in rheoduct("sweep", path, "--samples", "100").out


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"line": PIPE}, "wave_speed of every pipe, and the pipe (line[1]) has none"),
        ({"table": 'event = "earthquake"'}, "surge.event"),
        ({"table": CLOSURE + '\ninertia = "3 kg*m^2"'}, "surge.inertia"),
        ({"table": 'event = "pump_trip"\ninertia = "3 kg*m^2"'}, "surge.duration"),
        ({"table": CLOSURE + "\nreaches = 1_000_000"}, "reaches must be from 1 to 100,000"),
        (
            {"ends": 'outlet_pressure = "1 bar"', "line": ELASTIC + '\nrise = "-100 m"'},
            "outlet_pressure must be above 8",
        ),
    ],
)
def test_a_mistake_names_its_field(rheoduct, surge, changes, message):
    assert message in " ".join(rheoduct("run", surge(**changes)).error.split())


def test_the_pump_trip_of_the_gallery(rheoduct):
    result = rheoduct("run", EXAMPLE, "--json", "--plot", "x.svg").json
    assert all(note.startswith("without polymer: ") for note in result["notes"])
    surge, distance = result["surge"], np.array(result["surge"]["envelope"]["distance"])
    assert surge["surge_margin"] > 0
    assert 110e3 < distance[np.argmin(surge["envelope"]["lowest"])] < 125e3
    assert "The column parts" in Path("x.svg").read_text("utf-8")


def test_a_calculation_in_python_has_its_plot():
    arguments = LINE, WATER, 0.14, rd.surge.ValveClosure(5), 30
    sheet = rd.calculate(rd.surge.simulate, *arguments, inlet_pressure=10e5)
    assert list(sheet.plots) == ["surge"]
    assert "rating is exceeded" in str(sheet)
