"""`rheoduct duct` with curved shapes and real fluids."""

import math
from pathlib import Path

import pytest

BINGHAM = """format = 1
[fluid]
model = "bingham"
density = "1 kg/m^3"
yield_stress = "0.06 Pa"
plastic_viscosity = "1 Pa*s"
"""


@pytest.fixture
def duct(rheoduct):
    Path("mud.toml").write_text(BINGHAM)
    return lambda *words: rheoduct("duct", *words, "--fluid", "mud.toml")


def test_curved_shapes_without_dimensions(rheoduct):
    assert rheoduct("duct", "ellipse", 3, 3, "--json").json["f_re"] == pytest.approx(64, rel=1e-6)
    result = rheoduct("duct", "annulus", 0.5, 1, "--eccentricity", 0.5, "--json").json
    assert result["f_re"] == pytest.approx(0.5 / 7.0737759e-03, rel=1e-6)


def test_mud_in_an_eccentric_annulus(duct):
    flow = 5.6081905e-03 * 3 * math.pi / 16  # From duct_yield_stress.csv, for 1 Pa/m.
    words = ["annulus", "500mm", "1 m", "--eccentricity", 0.9, "--flow-rate"]
    result = duct(*words, f"{1e3 * flow} L/s", "--json").json
    assert result["pressure_gradient"] == pytest.approx(1, rel=1e-4)
    assert 0 < result["stagnant_fraction"] < result["plug_fraction"] < 0.2
    shown = duct(*words, f"{flow} kg/s", "--plot", "mud.svg").out
    assert "Pressure gradient, Pa/m" in shown
    assert "Area that is stagnant" in shown
    assert "Stagnant" in Path("mud.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "area"),
    [
        (["circle", "2m"], math.pi),
        (["plates", "10cm", "2m"], 0.2),
        (["triangle", 45, "1m"], 0.5),
        (["polygon", "0,0", "1m,0", "0,50cm"], 0.25),
    ],
)
def test_every_shape_takes_its_true_size(duct, words, area):
    assert duct(*words, "--flow-rate", "1 m^3/s", "--json").json["area"] == pytest.approx(area)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["circle", "1m"], "go together"),
        (["circle", "--flow-rate", "1 L/s"], "circle DIAMETER"),
        (["circle", 1, "--flow-rate", "1 L/s"], "'1' has no unit"),
        (["circle", "1m", "--flow-rate", "1"], "'1' has no unit"),
        (["circle", "1m", "--flow-rate", "fast"], "not a number"),
        (["circle", "1m", "--flow-rate", "1 bar"], "volume flow rate"),
        (["circle", "1m", "--flow-rate", "0 L/s"], "must be positive"),
        (["circle", "1m", "--flow-rate", "1 L/s", "--n", 0.5], "either --fluid"),
        (["circle", "1m", "--flow-rate", "1 L/s", "--eccentricity", 0.5], "annulus"),
        (["annulus", "1m", "2m", "--flow-rate", "1 L/s", "--eccentricity", 2], "from 0 to 1"),
    ],
)
def test_mistakes_name_their_cause(duct, words, cause):
    assert cause in duct(*words).error
