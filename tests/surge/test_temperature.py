"""A line that cools keeps its steady temperatures through a surge."""

import numpy as np
import pytest
from scipy.linalg import expm

import rheoduct as rd
from rheoduct.surge import PumpTrip, ValveClosure, simulate

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
GROUND = rd.Surroundings(283, overall_coefficient=4)
BORE = rd.Circle(0.2)


def oil(temperature=340.0, warm_density=860):
    cold = rd.Newtonian(viscosity=0.8, density=900)
    warm = rd.Newtonian(viscosity=0.06, density=warm_density)
    return rd.ThermalFluid(
        measured={280: cold, 345: warm}, temperature=temperature, heat_capacity=2000
    )


@pytest.mark.parametrize("event", [ValveClosure(np.inf), PumpTrip(np.inf)])
def test_it_starts_from_the_lines_own_profile(event):
    route = rd.Route([0, 2e3, 6e3], [0, 150, 60], BORE, surroundings=GROUND, wave_speed=1100)
    last = rd.Pipe(3e3, rd.Circle(0.25), rise=-40, surroundings=GROUND, wave_speed=1000)
    pump = rd.Pump([0, 0.02, 0.04], [300, 270, 200])
    line = rd.Line([pump, route, rd.Fitting("elbow", 5), rd.Heater(power=3e5), last])
    fluid = oil(np.array([320.0, 340.0]))
    envelope = simulate(line, fluid, 0.015, event, 60, inlet_pressure=20e5).envelope
    np.testing.assert_allclose(envelope.highest, envelope.lowest, rtol=1e-11)
    profile = line.profile(fluid, 0.015, outlet_pressure=envelope.steady[:, -1])
    ours, theirs = (np.append(np.diff(x.element) > 0, True) for x in (envelope, profile))
    np.testing.assert_allclose(envelope.steady[:, ours], profile.pressure[:, theirs], rtol=1e-5)
    crests = [x.elevation[0].argmax() for x in (envelope, profile)]
    np.testing.assert_allclose(envelope.steady[:, crests[0]], profile.pressure[:, crests[1]], 0.01)


def test_each_place_keeps_the_friction_of_its_steady_temperature():
    """In laminar flow the problem is linear, whatever the viscosity at each place."""
    pipe = rd.Pipe(8e3, BORE, surroundings=GROUND, wave_speed=1000)
    fluid, start = oil(warm_density=900), {"inlet_pressure": 30e5, "unsteady_friction": False}
    surge = simulate(rd.Line([pipe]), fluid, 0.005, ValveClosure(0), 60, reaches=64, **start)

    profile = rd.Line([pipe]).profile(fluid, 0.005)
    viscosity = fluid.at(np.asarray(profile.temperature)).viscosity
    assert viscosity[-1] > 5 * viscosity[0]
    # The same line as 64 masses, dashpots and springs, by its matrix exponential.
    count, reach = 64, 8e3 / 64
    drag = np.diag(32 * (viscosity[1:] + viscosity[:-1]) / 2 / (900 * 0.2**2))
    slope = (np.eye(count) - np.eye(count, k=-1)) / reach
    stiffness = 900 * 1000**2 * np.diag([1] * (count - 1) + [2])
    system = np.block([[-drag, -slope / 900], [stiffness @ slope.T, 0 * drag]])
    speed = np.full(count, 0.005 / BORE.area)
    state = np.concatenate([speed, -np.cumsum(900 * reach * drag @ speed)])
    for step in (80, 160, 240):
        expected = (expm(system * surge.time[step]) @ state)[-1]
        assert surge.pressure[step] - 30e5 == pytest.approx(expected, abs=0.015 * -state[-1])


def test_batches_are_refused():
    water = rd.Newtonian(viscosity=1e-3, density=1000)
    line, batches = (
        rd.Line([rd.Pipe(100, BORE, wave_speed=1000)]),
        rd.Batches([water] * 2, volumes=[1]),
    )
    with pytest.raises(ValueError, match="Batches is not modelled"):
        simulate(line, batches, 0.01, ValveClosure(1), 5, inlet_pressure=5e5)
