"""The plots of routes, of lines that cool, and of batches."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
COOLING = rd.Line(
    [rd.Pipe(20e3, rd.Circle(0.3), surroundings=rd.Surroundings(280, overall_coefficient=3))]
)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def drawn(ax):
    return {line.get_label(): line.get_xydata().T for line in ax.lines}


def thermal(cold, warm):
    return rd.ThermalFluid(measured={275: cold, 355: warm}, temperature=345, heat_capacity=2e3)


def test_the_grade_line_meets_the_ground_where_it_runs_slack(ax):
    line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25), rating=1e6)])
    curves = drawn(rd.plot.profile(line.profile(WATER, 0.05, vapour_pressure=101325), ax=ax))
    x, head = curves["Hydraulic grade line"]
    assert_allclose(head[1:], np.interp(x[1:], [0, 2, 5], [0, 80, 20]))
    assert_allclose(curves["Rating"][1], np.array([0, 80, 20]) + 1e6 / 9806.65)


def test_the_curve_of_a_cooling_line_crosses_its_drop_three_times(ax):
    oil = thermal(*(rd.Newtonian(viscosity=mu, density=900) for mu in (200, 0.2)))
    rd.plot.system_curve(COOLING, oil, COOLING.pressure_drop(oil, 0.15), ax=ax)
    level, system = ax.lines[0].get_ydata(), ax.lines[-1].get_ydata()
    assert np.count_nonzero(np.diff(system > level)) == 3


def test_the_safe_time_is_where_the_restart_reaches_what_is_available(ax):
    wax = thermal(
        *(rd.Bingham(yield_stress=y, plastic_viscosity=0.02, density=880) for y in (9, 0))
    )
    hours, bar = drawn(rd.plot.restart(COOLING, wax, 0.1, 15e5, ax=ax))["Needed to restart"]
    assert f"Safe for {np.interp(15, bar, hours):.3g} hours" in ax.get_legend_handles_labels()[1]
    assert rd.plot.temperature(COOLING.profile(wax, 0.1), ax=ax).lines[-1].get_ydata()[
        0
    ] == pytest.approx(71.85)


def test_a_well_shows_its_bottom_and_its_free_fall(ax):
    string = rd.Route([0, 1000], [0, -1000], rd.Circle(0.2))
    well, pumped = rd.Line([string, string.reversed()]), np.linspace(0, 30, 7)
    brine = rd.Newtonian(viscosity=1e-3, density=1300)
    curves = drawn(
        rd.plot.pumping(well.profile(rd.Batches([brine, WATER], [pumped]), 1e-4), pumped, ax=ax)
    )
    assert_allclose(curves["At the bottom of the hole"][1], 98.0665, rtol=1e-5)
    assert "Free fall" in ax.get_legend_handles_labels()[1]
    density, depth = drawn(rd.plot.circulating_density(well.profile(WATER, 1e-4), ax=ax))[
        "Circulating"
    ]
    assert depth.max() == 1000
    assert_allclose(density, 1000, rtol=1e-5)
