"""Each worked example runs without a warning, and gives the same in Python as in its case file."""

import math
import re
import runpy
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def both(rheoduct, capsys):
    def run(name, command="run"):
        names = runpy.run_path(str(EXAMPLES / f"{name}.py"))
        capsys.readouterr()
        shown = rheoduct(command, EXAMPLES / f"{name}.toml", "--plot", "x.svg", "--csv", "x.csv")
        assert shown.status == 0, shown.err
        return names, rheoduct(command, EXAMPLES / f"{name}.toml", "--json").json

    return run


def test_pump(both):
    python, file = both("pump")
    assert (file["flow_rate"], file["notes"]) == (pytest.approx(python["duty"], rel=1e-9), [])
    assert "System, without polymer" in Path("x.svg").read_text("utf-8")


def test_dose(both):
    python, file = both("dose")
    assert (file["dose_wppm"], file["notes"]) == (pytest.approx(python["dose"], rel=1e-8), [])
    assert "Drag reduction" in Path("x.svg").read_text("utf-8")


def test_uncertainty(both):
    python, file = both("uncertainty", "sweep")
    own, other = python["results"]["drop"], file["outputs"]["pressure_drop"]
    assert (other["mean"], other["std"]) == pytest.approx((own.mean, own.std), rel=0.01)
    assert file["notes"] == []


def test_well(both):
    python, file = both("well")
    for law, (standpipe, ecd) in python["results"].items():
        point = file["laws"].get(law, file)
        assert point["turbulent_law"] == law
        assert point["standpipe_pressure"] == pytest.approx(standpipe.m_as("Pa"), rel=1e-6)
        assert point["equivalent_circulating_density"] == pytest.approx(ecd.m_as("kg/m^3"))
    # The reader says which viscometer it assumed, and nothing else is said.
    assert ["rotor" in note for note in file["notes"]] == [True]


def test_the_two_sweeps_agree_with_the_reference(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["two_sweeps.py", "--samples", "2e4", "--checked", "30"])
    runpy.run_path(str(EXAMPLES / "two_sweeps.py"), run_name="__main__")
    out, err = capsys.readouterr()
    differences = re.findall(r"\dx +(\S+)$", out, re.MULTILINE)
    assert [float(difference) < 1e-8 for difference in differences] == [True, True]
    assert (out.count("20,000 random samples"), err) == (2, "")


def test_crude(rheoduct):
    result = rheoduct("run", EXAMPLES / "crude.toml", "--json", "--plot", "x.svg").json
    assert result["rating_margin"] > 0 > result["baseline"]["rating_margin"]
    assert all(note.startswith("without polymer: ") for note in result["notes"])
    # The second pass sets the pressure, and the booster renews a dose that has decayed.
    assert [x["distance"] for x in result["governing_points"] if "lowest" in x["point"]] == [119500]
    assert result["elements"][1]["dose_wppm"] == pytest.approx(20 * math.exp(-78 / 90))
    assert "Slack flow" in Path("x.svg").read_text("utf-8")


def test_hot_oil(rheoduct):
    result = rheoduct("run", EXAMPLES / "hot_oil.toml", "--json", "--plot", "x.svg").json
    # Cold, at 6 °C, its yield stress is 35.1 Pa.
    cold = 4 * 35.1 * 30e3 / 0.30318 + 880 * 9.80665 * 25
    assert (result["shutdown"]["cold"], result["notes"]) == (pytest.approx(cold, rel=1e-4), [])
    assert f"Safe for {result['shutdown_time'] / 3600:.3g} hours" in Path("x.svg").read_text(
        "utf-8"
    )


def test_cement(rheoduct):
    result = rheoduct("run", EXAMPLES / "cement.toml", "--json", "--plot", "x.svg").json
    # At the end, 3,485 ft of cement and 896 ft of spacer stand against 77 ft of cement.
    lift = (5.3 * (3485 - 77) + 1.5 * 896) * 119.826 * 0.3048 * 9.80665
    assert result["elevation"] == pytest.approx(lift, rel=1e-3)
    assert ["falls freely between" in note for note in result["notes"]] == [True]
    assert "Free fall" in Path("x.svg").read_text("utf-8")
