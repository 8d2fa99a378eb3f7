"""`rheoduct fit`, `duct` and `friction`, and what every subcommand shares."""

import subprocess
import sys
import warnings
from pathlib import Path

import fluids
import pytest

import rheoduct as rd
from rheoduct._report import noting

CURVES = Path(__file__).parents[1] / "data" / "flow-curves"
L_SHAPE = ["-1,-1", "1,-1", "1,0", "0,0", "0,1", "-1,1"]


def test_version(rheoduct):
    assert rheoduct("--version") == (0, f"rheoduct {rd.__version__}\n", "")


def test_another_librarys_deprecation_is_no_note():
    class Outdated(UserWarning, DeprecationWarning):
        pass

    with noting() as caught:
        warnings.warn("renamed", Outdated, stacklevel=1)
        warnings.warn("assumed", UserWarning, stacklevel=1)
    assert [str(each.message) for each in caught] == ["assumed"]


def test_the_example_sweep_loads_no_heavy_library():
    script = (
        "import sys; from rheoduct.cli import main;"
        "assert main(['sweep', '--example', '--samples', '10']) == 0;"
        "print({'scipy.stats', 'pint', 'matplotlib', 'dask'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split()[-1] == b"set()"


def test_friction(rheoduct):
    result = rheoduct("friction", 1000, "1e5", "--roughness", 1e-3, "--json").json
    assert result["friction_factor"] == pytest.approx([0.064, fluids.friction_factor(1e5, 1e-3)])
    assert "0.0179898" in rheoduct("friction", "1e5").out


def test_friction_with_a_polymer_shows_the_drag_reduction(rheoduct):
    result = rheoduct("friction", "1e4", "--law", "deborah_fit", "--deborah", 5, "--json").json
    (f,) = result["friction_factor"]
    assert f == rd.friction.deborah_fit(1e4, 5)
    assert result["drag_reduction"] == pytest.approx([1 - f / fluids.friction_factor(1e4)])


def test_friction_out_of_range_is_a_note(rheoduct):
    outcome = rheoduct("friction", 100, 200, "--law", "prandtl", "--json")
    assert outcome.err == f"note: {outcome.json['notes'][0]}\n"
    assert "prandtl: 2 cases are outside the checked range" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "f_re"),
    [
        (["circle"], 64),
        (["plates"], 96),
        (["annulus", 1, 2], 95.2502),
        (["rectangle", 3, 3], 56.9083),
        (["triangle", 30], 160 / 3),
        (["polygon", *L_SHAPE], 63.061775),
        (["circle", "--n", 0.5, "--beta", 1], 36.295852631),
        (["circle", "--n", 0.5], 64 * 8**-0.5 * 1.25**0.5),
    ],
)
def test_duct(rheoduct, arguments, f_re):
    assert rheoduct("duct", *arguments, "--json").json["f_re"] == pytest.approx(f_re, rel=2e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["friction", -5], "re must be positive"),
        (["friction", "nan"], "expected numbers"),
        (["friction", "1e5", "--law", "blasius"], "Expected one of: darcy"),
        (["friction", "1e5", "--deborah", 3], "takes no --deborah"),
        (["friction", "1e5", "--law", "polymeric"], "needs --onset-re-tau"),
        (["duct", "rectangle", 1], "rectangle WIDTH HEIGHT"),
        (["duct", "rectangle", 1, "x"], "rectangle WIDTH HEIGHT"),
        (["duct", "polygon", 1, 2], "joined by a comma"),
        (["duct", "annulus", 2, 1], "inner_diameter"),
        (["duct", "triangle", 30, "--method", "guess"], "'newton' or 'relaxation'"),
        (["fit", "absent.csv"], "absent.csv: No such file"),
        (["fit", CURVES / "plain.csv", "--model", "carreu"], "Did you mean carreau?"),
        (["fit", CURVES / "plain.csv", "--density", "998"], '--density: "998" has no unit'),
        (["fit", CURVES / "plain.csv", "--unit", "cP"], "--unit cP: expected"),
    ],
)
def test_bad_arguments(rheoduct, arguments, message):
    assert message in rheoduct(*arguments).error


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["run", "--example"], "without polymer"),
        (["sweep", "--example", "--samples", 1000], "Pressure drop, kPa"),
        (["fit", CURVES / "plain.csv", "--model", "power-law"], "PowerLaw"),
        (["duct", "triangle", 30], "53.3333"),
        (["friction", "1e5"], "darcy"),
    ],
)
def test_plot(rheoduct, arguments, text):
    pytest.importorskip("matplotlib")
    assert rheoduct(*arguments, "--plot", "plot.svg").status == 0
    assert text in Path("plot.svg").read_text("utf-8")


def test_plot_without_matplotlib_names_the_extra(rheoduct, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "rheoduct.plot", raising=False)
    assert "`plot` extra" in rheoduct("friction", "1e5", "--plot", "plot.png").error
