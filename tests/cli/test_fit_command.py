"""`rheoduct fit`."""

import csv
import tomllib
from pathlib import Path

import numpy as np
import pytest

import rheoduct as rd

CURVES = Path(__file__).parents[1] / "data" / "flow-curves"
EXPORTS = CURVES.parent / "exports"


def test_a_fitted_fluid_goes_into_a_case_file(rheoduct, case):
    outcome = rheoduct(
        *("fit", CURVES / "semicolons.csv", "--model", "modified-power-law"),
        *("--density", "1.2 g/cm3", "--output", "fluid.toml", "--json"),
    )
    exact = {"density": 1200, "zero_shear_viscosity": 0.8, "consistency": 2.5, "n": 0.45}
    assert outcome.json["fits"][0]["parameters"] == pytest.approx(exact, rel=1e-3)

    file = case("", edit=("format = 1\n\n[fluid]", Path("fluid.toml").read_text("utf-8")))
    line = rd.Line([rd.Pipe(length=100, section=rd.Circle(0.12))])
    expected = line.pressure_drop(rd.ModifiedPowerLaw(**exact), 10 / 3600)
    assert rheoduct("run", file, "--json").json["pressure_drop"] == pytest.approx(
        expected, rel=1e-3
    )


def test_fit_with_a_fixed_parameter(rheoduct):
    Path("mud.csv").write_text("shear rate (1/s),stress (Pa)\n10,5.2\n100,7\n500,15\n900,23\n")
    arguments = ("fit", "mud.csv", "--model", "herschel-bulkley", "--fix", "n=1")
    (result,) = rheoduct(*arguments, "--fix", "consistency=20 cP", "--json").json["fits"]
    assert list(result["stderr"]) == ["yield_stress"]
    assert result["parameters"]["yield_stress"] == pytest.approx(5)


def test_fit_ranks_the_models(rheoduct):
    out = rheoduct("fit", CURVES / "plain.csv").out
    assert out.index("\nmodified-power-law") < out.index("\npower-law") < out.index("\nnewtonian")


def test_an_ambiguous_flow_curve_names_the_option_that_settles_it(rheoduct):
    Path("data.txt").write_text("1 20\n10 200\n100 2000\n")
    assert "--column shear_rate=1 --column stress=2" in rheoduct("fit", "data.txt").error
    result = rheoduct(
        *("fit", "data.txt", "--model", "newtonian", "--json"),
        *("--column", "shear_rate=1", "--column", "stress=2"),
        *("--unit", "shear_rate=1/s", "--unit", "stress=mPa"),
    ).json
    assert result["fits"][0]["parameters"]["viscosity"] == pytest.approx(0.02)


def test_the_output_begins_a_case_file_and_keeps_range_and_covariance(rheoduct):
    outcome = rheoduct("fit", EXPORTS / "haake-segments.csv", "-o", "fluid.toml", "--json")
    written = tomllib.loads(text := Path("fluid.toml").read_text("utf-8"))
    assert written["format"] == 1
    assert written["fluid"]["fitted_range"] == ["0.1 1/s", "200 1/s"]
    assert written["fluid"]["covariance"] == outcome.json["fits"][0]["covariance"]
    assert "density was assumed" in text
    assert "density of 1000 kg/m^3 was assumed" in outcome.err
    assert rheoduct("fit", CURVES / "plain.csv", "--density", "998 kg/m3").err == ""


def test_an_oil_with_an_offset_gives_a_fluid_that_runs(rheoduct, case):
    outcome = rheoduct("fit", EXPORTS / "newtonian-oil-negative-offset.csv", "-o", "oil.toml")
    assert "2 points at the lowest shear rates" in outcome.err
    assert "undetermined" in outcome.out
    file = case(
        "",
        'flow_rate = "1 m^3/h"',
        edit=("format = 1\n\n[fluid]", Path("oil.toml").read_text("utf-8")),
    )
    poiseuille = 128 * 0.02 * 100 / 3600 / (np.pi * 0.12**4)
    result = rheoduct("run", file, "--json").json
    assert result["pressure_drop"] == pytest.approx(poiseuille, rel=0.02)


def test_run_and_sweep_take_the_output(rheoduct, case):
    arguments = ("--model", "power-law", "--density", "1 kg/L", "-o", "gel.toml", "--json")
    (fit,) = rheoduct("fit", EXPORTS / "haake-segments.csv", *arguments).json["fits"]
    file = case(line=['type = "pipe"\nlength = "100 m"\ndiameter = "100 mm"'])
    drop = rheoduct("run", file, "--fluid", "gel.toml", "--json").json["pressure_drop"]
    k, n = fit["parameters"]["consistency"], fit["parameters"]["n"]

    def ln_drop(ln_k, n):  # a power law's laminar flow
        return ln_k + np.log(4000) + n * np.log((3 * n + 1) / n * 8 / 360 / (np.pi * 0.1**3))

    assert np.log(drop) == pytest.approx(ln_drop(np.log(k), n))
    gradient = np.array([1, (ln_drop(0, n + 1e-5) - ln_drop(0, n - 1e-5)) / 2e-5])
    swept = rheoduct("sweep", file, "--fluid", "gel.toml", "--samples", 20_000, "--json").json
    spread = np.sqrt(gradient @ fit["covariance"]["matrix"] @ gradient)
    assert swept["outputs"]["pressure_drop"]["std"] / drop == pytest.approx(spread, rel=0.03)


def test_a_fluid_that_no_line_takes_is_not_written(rheoduct):
    Path("starch.csv").write_text("rate (1/s),stress (Pa)\n1,1\n2,5.7\n4,32\n8,181\n16,1024\n")
    assert "n = 2.5" in rheoduct("fit", "starch.csv", "-o", "starch.toml").error
    assert not Path("starch.toml").exists()
    assert "is an input" in rheoduct("fit", "starch.csv", "-o", "starch.csv", "--force").error


def test_dial_readings_show_the_fields_values(rheoduct):
    outcome = rheoduct("fit", EXPORTS / "fann-dial.csv", "--density", "10 ppg")
    assert "PV = 25 cP, YP = 21 lbf/100 ft²" in outcome.out
    assert "standard rotor" in outcome.err
    field = rheoduct("fit", EXPORTS / "fann-dial.csv", "--json").json["field_values"]
    assert field == pytest.approx({"plastic_viscosity": 0.025, "yield_point": 10.055}, rel=1e-4)


def test_csv_and_plot(rheoduct):
    Path("gel.csv").write_text("Sample:,=1+1\n" + (CURVES / "plain.csv").read_text("utf-8"))
    assert rheoduct("fit", "gel.csv", "--csv", "fits.csv", "--plot", "fit.svg").status == 0
    best, *others = csv.DictReader(Path("fits.csv").read_text("utf-8").splitlines())
    assert (best["sample"], best["model"]) == ("'=1+1", "modified-power-law")
    assert float(best["zero_shear_viscosity [Pa*s]"]) == pytest.approx(0.8, rel=1e-4)
    assert "bingham" in [row["model"] for row in others]
    assert all(
        label in Path("fit.svg").read_text("utf-8") for label in ("Shear stress", "Viscosity")
    )
