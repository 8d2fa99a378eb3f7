"""The plots of pumps and of slurries."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import rheoduct as rd

WATER = rd.Newtonian(viscosity=1e-3, density=998)
MAIN = rd.Pipe(300, rd.Circle(0.1), 4.5e-5, rise=15)


def drawn(plot, *arguments):
    ax = plot(*arguments, ax=Figure().add_subplot())
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_a_derated_pump_has_its_curve_on_water_too():
    flows, heads = np.array([0, 66, 110, 132]) / 3600, [92, 87, 77, 70]
    pump = rd.Pump(flows, heads, efficiency_curve=[0, 0.6, 0.68, 0.66], speed_rpm=2950)
    oil = rd.Newtonian(viscosity=0.108, density=900)
    curves = drawn(rd.plot.system_curve, rd.Line([pump, MAIN]), oil)
    for label, left in (("Pump on water", 1), ("Pump on the fluid", 0.937762)):
        assert np.interp(110 * left, *curves[label].T) == pytest.approx(77 * left, rel=1e-4)
    assert "Pump" in drawn(rd.plot.system_curve, rd.Line([pump, MAIN]), WATER)


@pytest.mark.parametrize("slip", [0, 1e-9])
def test_a_displacement_pump_ends_at_its_relief(slip):
    line = rd.Line([rd.DisplacementPump(0.01, slip, 4e5), MAIN])
    flows, heads = drawn(rd.plot.system_curve, line, WATER)["Pump"].T
    assert (flows[0], heads[0], flows[-1]) == pytest.approx((36, 0, 0))
    assert flows[heads.argmax()] == pytest.approx(36 - 3600 * slip * 4e5)
    assert heads.max() == pytest.approx(4e5 / (998 * 9.80665))


def test_the_gradient_is_that_of_the_pipe_that_deposits_first():
    sand = rd.SettlingSlurry(
        carrier=WATER, particle_diameter=4e-4, solids_density=2650, volume_fraction=0.2
    )
    wide = rd.Pipe(500, rd.Circle(0.2))
    line = rd.Line([MAIN, wide])
    curves = drawn(rd.plot.slurry_gradient, line, sand, 0.12)
    limit = line.deposit_flow_rate(sand) / wide.section.area
    assert curves[f"Deposit limit, {limit:.3g} m/s"][0, 0] == pytest.approx(limit)
    expected = rd.Line([wide]).pressure_drop(sand, 4 * wide.section.area) / 500
    assert np.interp(4, *curves["Slurry"].T) == pytest.approx(expected, rel=1e-4)
    with pytest.raises(ValueError, match="not of an array"):
        rd.plot.slurry_gradient(line, sand, [0.1, 0.2])
