"""The turbulent laws beside each other: their common Newtonian limit, and what one leaves out."""

import warnings

import numpy as np
import pytest

import rheoduct as rd
from rheoduct._developed.laws import rival_laws, warn_of_ignored_walls

WATER = rd.Newtonian(viscosity=1e-3, density=1000)
SECTIONS = [
    rd.Circle(0.1),
    rd.ParallelPlates(0.05, 2),
    rd.Annulus(0.1, 0.2),
    rd.Annulus(0.1, 0.2, 0.9),
    rd.Rectangle(0.4, 0.05),
    rd.IsoscelesTriangle(0.2, 10),
]


def drop(law, section, re, roughness=0.0):
    flow = re * 1e-6 / section.hydraulic_diameter * section.area
    return rd.Line([rd.Pipe(1, section, roughness)], law).pressure_drop(WATER, flow)


@pytest.mark.parametrize("section", SECTIONS)
@pytest.mark.parametrize("roughness", [0, 1e-4])
def test_wilson_and_thomas_give_water_colebrooks_friction(section, roughness, isa):
    re = np.geomspace(1e4, 1e7, 13)
    ratio = drop("wilson_thomas", section, re, roughness) / drop(
        "dodge_metzner", section, re, roughness
    )
    np.testing.assert_allclose(ratio, 1, atol=0.02)


@pytest.mark.parametrize("section", SECTIONS[:3])
def test_api_13d_gives_water_colebrooks_friction_where_it_does_not_warn(section):
    re = np.r_[10, 1000, np.geomspace(1e4, 9.9e4, 5)]
    np.testing.assert_allclose(
        drop("api_13d", section, re), drop("dodge_metzner", section, re), rtol=0.04
    )


def test_api_13d_warns_where_its_power_of_re_leaves_colebrooks_law():
    with pytest.warns(rd.RangeWarning, match="api_13d: 1 case.*Re ≤ 1e5"):
        assert drop("api_13d", SECTIONS[0], 1e6) < 0.9 * drop("dodge_metzner", SECTIONS[0], 1e6)


@pytest.mark.parametrize(
    ("section", "roughness", "words"),
    [
        (rd.Circle(0.1), np.array([0, 1e-5, 1e-4]), "roughness.*2 cases"),
        (rd.Annulus(0.1, 0.2, 0.5), 0.0, "eccentricity"),
        (rd.Annulus(0.01, 0.2), 0.0, "curvature"),
        (rd.Rectangle(0.4, 0.05), 0.0, "shape of the Rectangle"),
    ],
)
def test_api_13d_says_what_it_ignores(section, roughness, words):
    with pytest.warns(rd.RangeWarning, match=words) as caught:
        warn_of_ignored_walls("api_13d", [(section, roughness)] * 2)
    assert len(caught) == 1
    with warnings.catch_warnings(action="error"):
        warn_of_ignored_walls("wilson_thomas", [(section, roughness)])
        warn_of_ignored_walls("api_13d", [(plain, 0.0) for plain in SECTIONS[:3]])


def test_each_rival_can_be_run_on_any_polymer():
    fluid = rd.PolymerSolution(base=WATER, onset_stress=0.01, slope_increment=3)
    pipe, flow = rd.Pipe(0.05, rd.Circle(0.05)), 0.4 * np.pi * 0.05**2 / 4
    f = {
        name: rd.Line([pipe], law).pressure_drop(rival, flow) / 80
        for name, (rival, law) in rival_laws(fluid).items()
    }
    assert list(f) == ["dodge_metzner", "wilson_thomas", "api_13d", "virk", "tung"]
    assert f["tung"] == pytest.approx(1.328 * 2e4**-0.55)
    assert f["virk"] == pytest.approx(rd.reference.friction.virk(2e4))
    assert f["virk"] < f["dodge_metzner"] < f["api_13d"]
