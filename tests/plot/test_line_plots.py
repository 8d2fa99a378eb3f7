"""The plots of a pump and of a dose show the right numbers."""

import math

import fluids
import numpy as np
import pytest

import rheoduct as rd

Figure = pytest.importorskip("matplotlib.figure").Figure

WATER = rd.Newtonian(viscosity=1e-3, density=1000)
# The parabola H = 40 m − 1e5 Q².
PUMP = rd.Pump(flow_rate=[0, 0.01, 0.02], head=[40, 30, 0])


@pytest.fixture
def ax():
    return Figure().add_subplot()


def curve(ax, label):
    return next(line for line in ax.lines if line.get_label().startswith(label)).get_data()


def test_the_system_curve_with_and_without_polymer(ax):
    line = rd.Line([PUMP, rd.Pipe(500, rd.Circle(0.1), rise=10)])
    treated = rd.PolymerSolution(base=WATER, drag_reduction=0.3)
    rd.plot.system_curve(line, treated, -9806.65, flow_unit=("m³/s", 1), ax=ax)
    flows, heads = curve(ax, "Pump")
    known = flows <= 0.02
    np.testing.assert_allclose(heads[known], 40 - 1e5 * flows[known] ** 2, atol=1e-9)
    friction = fluids.one_phase_dP(1000 * flows[100], 1000, 1e-3, 0.1, 0, 500) / 9806.65
    assert curve(ax, "System, without")[1][100] == pytest.approx(11 + friction)
    assert curve(ax, "System, with ")[1][100] == pytest.approx(11 + 0.7 * friction)


def test_a_system_curve_says_when_there_is_no_duty_point(ax):
    riser = rd.Pipe(500, rd.Circle(0.1), rise=60)
    rd.plot.system_curve(rd.Line([PUMP, riser]), WATER, ax=ax)
    assert curve(ax, "System: no duty point")[1][0] == pytest.approx(60)
    assert ax.get_ylim()[1] > 60


def test_drag_reduction_fades_along_a_pipe(ax):
    dosed = rd.PolymerSolution(
        base=WATER, dose_wppm=20, max_drag_reduction=0.5, half_dose_wppm=10, decay_length=400
    )
    line = rd.Line([rd.Pipe(1000, rd.Circle(0.1), label=r"$\bad{$")])
    rd.plot.drag_reduction(line, dosed, 0.02, unit=("Pa", 1), ax=ax)
    x, percent = curve(ax.figure.axes[1], "Drag reduction")
    np.testing.assert_allclose(percent, 50 / (1 + 0.5 * np.exp(x / 400)), rtol=1e-4)
    mean = 0.5 * 0.4 * math.log(1.5 / (0.5 + math.exp(-2.5)))
    untreated = fluids.one_phase_dP(20, 1000, 1e-3, 0.1, 0, 1000)
    assert curve(ax, "Pressure with ")[1][0] == pytest.approx((1 - mean) * untreated)
    ax.figure.draw_without_rendering()


def test_the_pressure_is_absolute_where_the_inlet_is_known(ax):
    line = rd.Line([rd.Pipe(10, rd.Circle(0.1), rise=5)])
    rd.plot.pressure(line.report(WATER, 0, inlet_pressure=2e5), unit=("Pa", 1), ax=ax)
    np.testing.assert_allclose(ax.lines[0].get_ydata(), [2e5, 2e5 - 5 * 9806.65])
