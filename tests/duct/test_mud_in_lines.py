"""Fluids with a yield stress, in lines of every section."""

import csv
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd

with (Path(__file__).parents[1] / "data" / "duct_yield_stress.csv").open() as file:
    ROWS = list(csv.DictReader(file))
MUD = rd.HerschelBulkley(yield_stress=5, consistency=0.3, n=0.7, density=1300)
INCH = 0.0254
ANNULUS = rd.Annulus(5 * INCH, 8.5 * INCH)
SECTIONS = {
    "concentric": ANNULUS,
    "eccentric": rd.Annulus(5 * INCH, 8.5 * INCH, 0.5),
    "rectangle": rd.Rectangle(0.2, 0.1),
}


def case_of(row):
    """A consistency and a gradient of 1."""
    shape = float(row["shape"])
    section = {
        "rectangle": lambda: rd.Rectangle(1, shape),
        "triangle": lambda: rd.IsoscelesTriangle(1, shape),
        "ellipse": lambda: rd.Ellipse(1, shape),
        "annulus": lambda: rd.Annulus(shape, 1, float(row["eccentricity"])),
    }[row["section"]]()
    fluid = rd.HerschelBulkley(
        yield_stress=float(row["yield_stress"]), consistency=1, n=float(row["n"]), density=1e-3
    )
    return fluid, section, float(row["mean_velocity"]) * section.area


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:5]))
def test_the_reference_rows(row):
    fluid, section, flow_rate = case_of(row)
    assert rd.duct.flow(fluid, section, flow_rate).pressure_gradient == pytest.approx(1, rel=1e-4)
    if fluid.n != 1 or not fluid.yield_stress:  # A series for each of the others takes a second.
        drop = rd.Line([rd.Pipe(1, section)]).pressure_drop(fluid, flow_rate)
        assert drop == pytest.approx(1, rel=1e-4)


def test_mud_in_an_annulus_is_near_the_slot_approximation():
    drop = rd.Line([rd.Pipe(100, ANNULUS)]).pressure_drop(MUD, 0.02)
    assert drop == pytest.approx(71e3, rel=0.02)
    assert drop == pytest.approx(100 * rd.duct.flow(MUD, ANNULUS, 0.02).pressure_gradient, rel=1e-9)


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
@pytest.mark.parametrize("name", SECTIONS)
def test_flow_starts_at_the_restart_pressure_and_inverts_in_every_regime(name):
    line = rd.Line([rd.Pipe(100, SECTIONS[name])])
    restart = line.restart_pressure(MUD)
    assert restart == pytest.approx(100 * 5 * SECTIONS[name]._cheeger(), rel=1e-12)
    assert line.flow_rate(MUD, restart * (1 - 1e-9)) == 0

    drop = restart * (1 + np.geomspace(1e-9, 100, 400))
    flow_rate = line.flow_rate(MUD, drop)
    assert 0 < flow_rate[0] < 1e-18
    assert (np.diff(flow_rate) > 0).all()
    assert rd.duct.flow(MUD, ANNULUS, flow_rate[-1]).generalised_reynolds > 1e4
    assert_allclose(line.pressure_drop(MUD, flow_rate), drop, rtol=1e-9)


def test_duct_flow_goes_down_to_the_threshold():
    section = SECTIONS["rectangle"]
    gradient = rd.duct.flow(MUD, section, [0, 1e-300, -1e-9, np.nan]).pressure_gradient
    threshold = 5 * section._cheeger()
    assert_allclose(gradient[[0, 1, 3]], [0, threshold, np.nan], rtol=1e-12)
    assert threshold < -gradient[2] < 1.01 * threshold


def test_beyond_the_last_solve_the_gradient_is_within_1e_3():
    section, flow_rate = SECTIONS["eccentric"], 6e-7
    solved = rd.duct.solve(section, fluid=MUD, flow_rate=flow_rate, rtol=1e-3).pressure_gradient
    assert solved < 1.02 * 5 * section._cheeger()
    assert rd.duct.flow(MUD, section, flow_rate).pressure_gradient == pytest.approx(
        solved, rel=1e-3
    )


def test_an_uncertain_eccentricity_across_the_kink():
    # Below 0.2 the whole annulus starts at once; above it, only a crescent.
    eccentricity = np.linspace(0.197, 0.207, 50)
    drop = rd.Line([rd.Pipe(1, rd.Annulus(0.12, 0.2, eccentricity))]).pressure_drop(MUD, 3e-3)
    direct = rd.duct.flow(MUD, rd.Annulus(0.12, 0.2, eccentricity[::7]), 3e-3)
    assert_allclose(drop[::7], direct.pressure_gradient, rtol=1e-4)


@pytest.mark.parametrize("name", ["concentric", "rectangle"])
def test_pulsation_follows_the_steady_law(name):
    section, phase = SECTIONS[name], (np.arange(16) + 0.5) * np.pi / 16
    cycle = rd.pulsating.cycle(MUD, section, 0.5, 0.4, 0.01, law="steady")
    steady = rd.duct.flow(MUD, section, 0.5 * (1 + 0.4 * np.cos(phase)) * section.area)
    assert cycle.mean_wall_stress == pytest.approx(steady.mean_wall_stress.mean(), rel=1e-4)
