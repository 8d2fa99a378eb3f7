"""`rheoduct calibrate`."""

import csv
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd
from twins import twin

EXAMPLE = Path(__file__).parents[2] / "examples" / "calibration.toml"
READINGS = EXAMPLE.with_suffix(".csv")
WATER = rd.Newtonian(viscosity=1e-3, density=998)
ONSET = 'onset_stress = "500 Pa"\nslope_increment = 1'


def drop(bore, flow, length=10, **polymer):
    line = rd.Line([rd.Pipe(length, rd.Circle(bore))])
    return twin(line).pressure_drop(twin(rd.PolymerSolution(base=WATER, **polymer)), flow)


def test_the_example_with_its_files(rheoduct, case):
    files = ("--output", "polymer.toml", "--csv", "points.csv", "--plot", "fit.svg")
    outcome = rheoduct("calibrate", EXAMPLE, READINGS, *files, "--json")
    result = outcome.json
    for name, truth in [("onset_stress", 3), ("slope_increment", 8)]:  # which made its readings
        assert abs(result["parameters"][name] - truth) < 3 * result["stderr"][name] < 0.3 * truth
    assert [line["name"] for line in result["lines"]] == ["25 mm", "50 mm"]
    assert outcome.err == ""
    assert "Without polymer" in Path("fit.svg").read_text("utf-8")
    points = list(csv.reader(Path("points.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (len(points), points[0][2]) == (17, "pressure drop [kPa]")
    assert float(points[1][3]) == pytest.approx(result["lines"][0]["fitted"][0] / 1e3)

    pipe = 'type = "pipe"\nlength = "10 m"\ndiameter = "40 mm"'
    plant = case(operation='flow_rate = "18 m^3/h"', line=[pipe])
    swept = rheoduct("sweep", plant, "--fluid", "polymer.toml", "--samples", 2000, "--json").json
    summary = swept["outputs"]["pressure_drop"]
    truth = drop(0.04, 0.005, onset_stress=3, slope_increment=8)
    assert abs(summary["mean"] - truth) < 3 * summary["std"] < 0.03 * truth


def test_pairs_of_files(rheoduct):
    for name, bore in [("narrow", 25), ("wide", 50)]:
        Path(f"{name}.toml").write_text(EXAMPLE.read_text("utf-8").replace("25 mm", f"{bore} mm"))
        flows = np.geomspace(1, 4, 5) * (bore / 25) ** 2 * 5e-4
        rows = [
            f"{998 * q};{drop(bore / 1e3, q, onset_stress=2, slope_increment=6)}" for q in flows
        ]
        Path(f"{name}.csv").write_text("\n".join(["Massenstrom [kg/s];Δp [Pa]", *rows]), "utf-8")
    files = ("narrow.toml", "narrow.csv", "wide.toml", "wide.csv")
    out = rheoduct("calibrate", *files, "--vary", "onset-stress,slope_increment").out
    assert all(text in out for text in ("10 points", "2.000", "6.000", "wide.csv"))


def test_a_column_of_doses(rheoduct):
    start = 'dose = "7 ppm"\nmax_drag_reduction = 0.1\nhalf_dose = "300 ppm"'
    Path("dose.toml").write_text(EXAMPLE.read_text("utf-8").replace(ONSET, start))
    truth = {"max_drag_reduction": 0.5, "half_dose_wppm": 12}
    rows = [f"{dose},2,{drop(0.025, 2e-3, dose_wppm=dose, **truth)}" for dose in (0, 3, 10, 40)]
    Path("doses.csv").write_text("\n".join(["Dose (ppm),Q (L/s),dp (Pa)", *rows]))
    vary = ("--vary", "half_dose", "--vary", "max_drag_reduction", "--plot", "doses.png")
    result = rheoduct("calibrate", "dose.toml", "doses.csv", *vary, "--json").json["parameters"]
    assert {name: result[name] for name in truth} == pytest.approx(truth, rel=1e-5)
    assert result["dose_wppm"] == 7
    assert "the dose varies" in rheoduct("calibrate", EXAMPLE, "doses.csv").error


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([EXAMPLE], "a case file and a file of measurements"),
        ([EXAMPLE, "absent.csv"], "No such file"),
        ([EXAMPLE, EXAMPLE], "--column flow_rate=... --column pressure_drop=..."),
        ([EXAMPLE, READINGS, "--vary", "n"], "no parameter 'n' to vary"),
        ([EXAMPLE, READINGS, "--csv", READINGS], "is an input"),
    ],
)
def test_bad_arguments(rheoduct, arguments, message):
    assert message in rheoduct("calibrate", *arguments).error
