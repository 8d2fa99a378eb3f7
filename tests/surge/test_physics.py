"""Surges against closed forms, independent integrations and Bergant and Simpson's rig."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import jn_zeros, jve

import rheoduct as rd
from rheoduct.surge import Oscillation, PumpTrip, ValveClosure, simulate
from rheoduct.surge._unsteady import exponentials

G = 9.80665
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
# So thin, in so wide a pipe, that its friction is a millionth of a surge.
IDEAL = rd.Newtonian(viscosity=1e-9, density=1000)
STEADY = {"unsteady_friction": False}
SHUT = ValveClosure(0)


def pipe(length, diameter, wave_speed=1000, **more):
    return rd.Pipe(length, rd.Circle(diameter), wave_speed=wave_speed, **more)


def area(diameter):
    return np.pi / 4 * diameter**2


def wave_of(surge, frequency, cycles):
    """The mean, and the fundamental as a multiple of exp(iωt), over the last cycles."""
    late = surge.time > surge.time[-1] - cycles / frequency
    found = rd.pulsating.decompose(surge.time[late], surge.pressure[late], frequency, harmonics=4)
    return found.mean, found.amplitude * np.exp(1j * found.phase)


@pytest.mark.parametrize("time", [0, 0.5, 1.9])
def test_joukowskys_square_wave(time, isa):
    line = rd.Line([pipe(100, 20, wave_speed=100)])
    surge = simulate(line, IDEAL, area(20), ValveClosure(time), 9, inlet_pressure=5e5, **STEADY)
    assert surge.highest == pytest.approx(6e5, rel=1e-4)
    assert surge.lowest == pytest.approx(4e5, rel=1e-4)
    if time == 0:
        expected = 5e5 + 1e5 * np.sign(np.sin(np.pi / 2 * (surge.time[1:] - 1e-6)))
        np.testing.assert_allclose(surge.pressure[1:], expected, rtol=1e-4)
        np.testing.assert_allclose(surge.envelope.highest[1:], 6e5, rtol=1e-4)


def test_a_slow_closure_follows_allievis_chain():
    line, time = rd.Line([pipe(100, 20, wave_speed=100)]), 12
    surge = simulate(
        line, IDEAL, area(20), ValveClosure(time), time, inlet_pressure=151325, **STEADY
    )
    head, speed, expected = 1.0, 1.0, []  # Over their steady values; ρaV is twice that head.
    for trip in range(1, 7):
        opening, arriving = 1 - trip / 6, 2 - head + 2 * speed
        root = np.sqrt(opening**2 + arriving) - opening
        head, speed = root**2, opening * root
        expected.append(101325 + 50000 * head)
    np.testing.assert_allclose(surge.pressure[50::50], expected, rtol=2e-4)


def test_friction_packs_the_line():
    """To first order, the valve regains the whole steady loss evenly over 2L/a."""
    line, flow = rd.Line([pipe(2000, 0.5, roughness=1e-4)]), 2 * area(0.5)
    loss = line.pressure_drop(WATER, flow)
    surge = simulate(line, WATER, flow, SHUT, 4, inlet_pressure=30e5, reaches=200, **STEADY)
    packed = surge.pressure[1:] - (30e5 - loss) - 2e6
    np.testing.assert_allclose(packed / loss, surge.time[1:] / 4, atol=0.01)


def test_a_change_of_pipe_reflects_and_passes_a_wave():
    line = rd.Line([pipe(240, 30, wave_speed=120), pipe(100, 20, wave_speed=100)])
    surge = simulate(line, IDEAL, 0.01 * area(20), SHUT, 3.5, inlet_pressure=5e5, reaches=30)
    wide, narrow = 120 / area(30), 100 / area(20)
    reflected = (wide - narrow) / (wide + narrow)
    assert surge.wave_speed_adjustment == 0
    assert surge.pressure[-1] - 5e5 == pytest.approx(1e3 * (1 + 2 * reflected), abs=1)
    assert surge.envelope.highest[10] - 5e5 == pytest.approx(1e3 * (1 + reflected), abs=1)


def test_the_error_falls_as_the_square_of_the_reach():
    line = rd.Line([pipe(20e3, 0.3, rise=30)])
    oil, event = rd.Newtonian(viscosity=0.4, density=900), Oscillation(0.5, 0.005)
    ends = [
        simulate(line, oil, 0.14, event, 240, inlet_pressure=80e5, reaches=n, **STEADY).pressure
        for n in (10, 20, 40, 640)
    ]
    errors = [np.abs(x - ends[-1][:: 640 // n]).max() for x, n in zip(ends, (10, 20, 40))]  # noqa: B905
    assert errors[0] < 0.02 * np.ptp(ends[-1])
    np.testing.assert_allclose(np.divide(errors[:2], errors[1:]), 4, rtol=0.1)


def test_a_closure_converges():
    line = rd.Line([pipe(3000, 0.3, roughness=1e-4), rd.Contraction(), pipe(1234, 0.25, 1170)])
    mud = rd.HerschelBulkley(yield_stress=2, consistency=0.05, n=0.7, density=1200)
    peaks = [
        simulate(line, mud, 0.1, ValveClosure(12), 40, inlet_pressure=40e5, reaches=n).highest
        for n in (12, 50, 200, 800)
    ]
    errors = np.abs(np.array(peaks[:-1]) / peaks[-1] - 1)
    assert errors[0] > errors[1] > errors[2]
    assert errors[1] < 5e-3


@pytest.mark.parametrize(("frequency", "viscosity"), [(0.02, 0.1), (0.3, 0.1), (1.1, 0.02)])
def test_womersleys_oscillation_in_an_elastic_pipe(frequency, viscosity, isa):
    oil, length, bore, flow = rd.Newtonian(viscosity=viscosity, density=900), 300, 0.05, 2e-4
    line, event = rd.Line([pipe(length, bore)]), Oscillation(2, frequency)
    duration = 3 / frequency + 90
    surge = simulate(line, oil, flow, event, duration, inlet_pressure=30e5, reaches=40)
    omega = 2 * np.pi * frequency
    z = 1j**1.5 * bore / 2 * np.sqrt(omega * 900 / viscosity)
    series = 1j * omega * 900 / area(bore) / (1 - 2 * jve(1, z) / (z * jve(0, z)))
    shunt = 1j * omega * area(bore) / (900 * 1000**2)
    impedance = np.sqrt(series / shunt) * np.tanh(np.sqrt(series * shunt) * length)
    mean, wave = wave_of(surge, frequency, 2)
    assert wave == pytest.approx(-impedance * -2j * flow, rel=5e-3)
    assert 30e5 - mean == pytest.approx(128 * viscosity * length * flow / (np.pi * bore**4), 1e-3)


def test_the_exponentials_are_zielkes_and_vardy_and_browns_weights():
    tau = np.geomspace(1e-7, 0.1, 40)[:, None]
    rates, weights = (x[:, 0] for x in exponentials(np.array([1e3]), np.array([False])))
    exact = np.exp(-(jn_zeros(2, 6000) ** 2) * tau).sum(axis=1)
    np.testing.assert_allclose(np.exp(-rates * tau) @ weights, exact, rtol=4.1e-3)
    rates, weights = (x[:, 0] for x in exponentials(np.array([1e5]), np.array([True])))
    b, tau = 1e5 ** np.log10(15.29 / 1e5**0.0567) / 12.86, tau[tau[:, 0] < 3e-4]
    exact = np.exp(-b * tau) / (2 * np.sqrt(np.pi * tau))
    np.testing.assert_allclose(np.exp(-rates * tau) @ weights, exact[:, 0], rtol=1e-2)


@pytest.mark.parametrize("at", ["outlet", "inlet"])
@pytest.mark.parametrize("fluid", [WATER, rd.PowerLaw(consistency=0.02, n=0.7, density=1100)])
def test_a_short_stiff_line_is_parks_cycle(fluid, at):
    duct, length, frequency = rd.Rectangle(0.04, 0.04), 4, 0.5
    line = rd.Line([rd.Pipe(length, duct, wave_speed=1400)])
    event, flow = Oscillation(0.6, frequency, at=at), 3 * duct.area
    surge = simulate(line, fluid, flow, event, 6, inlet_pressure=5e5, reaches=4, **STEADY)
    cycle = rd.pulsating.cycle(fluid, duct, 3, 0.6, frequency, law="steady")
    late = surge.time > 2
    drop = length * cycle.gradient(2 * np.pi * frequency * surge.time[late] - np.pi / 2)
    held = 5e5 - line.pressure_drop(fluid, flow)
    found = 5e5 - surge.pressure[late] if at == "outlet" else surge.pressure[late] - held
    np.testing.assert_allclose(found, drop, atol=2e-3 * np.ptp(drop))


@pytest.mark.parametrize("unsteady_friction", [False, True])
@pytest.mark.parametrize("reaches", [16, 50, 64, 256])
def test_bergant_and_simpsons_rig(measured, reaches, unsteady_friction):
    def features(time, pressure):
        later = (time > 0.2) & (time < 0.55)
        return pressure[time < 0.1].max(), time[later & (pressure > 1e6)][0], pressure[later].max()

    rows = measured("bergant-water-hammer.csv")
    expected = features(*(np.array([float(row[x]) for row in rows]) for x in ("time", "pressure")))
    speed = rd.surge.wave_speed(2.19e9, 998.2, 0.0221, 0.00163, 117e9, 0.34)
    assert speed == pytest.approx(1319, rel=1e-3)
    surge = simulate(
        rd.Line([pipe(37.23, 0.0221, speed, rise=2.03)]),
        rd.Newtonian(viscosity=1e-3, density=998.2),
        1.4 * area(0.0221),
        ValveClosure(0.009),
        0.6,
        inlet_pressure=101325 + 22 * 998.2 * G,
        vapour_pressure=2340,
        reaches=reaches,
        unsteady_friction=unsteady_friction,
    )
    errors = np.abs(np.divide(features(surge.time, surge.pressure), expected) - 1)
    np.testing.assert_array_less(errors, [0.04, 0.09, 0.2])
    assert 2340 <= surge.lowest < 2400


def test_a_cavity_lasts_as_long_as_a_rigid_column_needs_to_return():
    """The column leaves at V, and the 0.4 bar across it turn it round."""
    line, options = rd.Line([pipe(100, 20)]), {"inlet_pressure": 0.4e5, "reaches": 10}
    surge = simulate(line, IDEAL, 2 * area(20), SHUT, 12, **options, **STEADY)
    collapse = surge.time[(surge.time > 1) & (surge.pressure > 2e5)][0]
    assert collapse - 0.2 == pytest.approx(2 * 1000 * 100 * 2 / 0.4e5, rel=5e-3)
    halfway = simulate(line, IDEAL, 2 * area(20), SHUT, 5.2, **options, **STEADY)
    assert halfway.final_cavity_volume == pytest.approx(surge.cavity_volume, rel=1e-3)
    assert "still open" in str(halfway)
    assert (
        simulate(line, IDEAL, 2 * area(20), SHUT, 10.3, **options, **STEADY).final_cavity_volume
        == 0
    )
    assert surge.cavity_volume == pytest.approx(area(20) * 2**2 / (2 * 0.4), rel=2e-3)


@pytest.mark.parametrize("unsteady_friction", [False, True])
@pytest.mark.parametrize("time", [0, 3.3])
def test_a_yield_stress_brings_the_line_to_rest_and_holds_it(time, unsteady_friction, isa):
    paste = rd.Bingham(yield_stress=60, plastic_viscosity=0.1, density=1600)
    line, options = rd.Line([pipe(1000, 0.15)]), {"unsteady_friction": unsteady_friction}
    surge = simulate(line, paste, 0.03, ValveClosure(time), 60, inlet_pressure=50e5, **options)
    late = surge.pressure[surge.time > 30]
    assert np.ptp(late) <= 1e-6
    assert 1e4 < abs(late[0] - 50e5) < 4 * 60 * 1000 / 0.15


@pytest.mark.parametrize(("reaches", "tolerance"), [(1, 0.5), (4, 0.05), (50, 2e-3)])
def test_a_thick_fluid_diffuses_at_any_step(reaches, tolerance):
    """An explicit friction would need 128 reaches."""
    tar, length, bore = rd.Newtonian(viscosity=10, density=1000), 1000, 0.05
    line, flow = rd.Line([pipe(length, bore)]), 1e-6
    loss = line.pressure_drop(tar, flow)
    slowest = 32 * 10 / bore**2 / 1e9 * (2 * length / np.pi) ** 2
    options = {"inlet_pressure": 30e5, "reaches": reaches}
    surge = simulate(line, tar, flow, SHUT, 3 * slowest, **options, **STEADY)
    odd, late = np.arange(1, 200, 2)[:, None], surge.time > 0.3 * slowest
    exact = 8 / np.pi**2 * (np.exp(-(odd**2) * surge.time[late] / slowest) / odd**2).sum(axis=0)
    np.testing.assert_allclose((30e5 - surge.pressure[late]) / loss, exact, atol=tolerance)
    assert (np.diff(surge.pressure) >= -1e-6).all()
    assert surge.highest <= 30e5


def test_a_pump_that_stops_at_once_sends_joukowskys_fall():
    pump = rd.Pump(flow_rate=[0, 300, 450], head=[60, 50, 37.5])
    line = rd.Line([pump, pipe(100, 20, wave_speed=100)])
    surge = simulate(line, IDEAL, area(20), PumpTrip(0), 3.9, inlet_pressure=1e5, **STEADY)
    start = surge.pressure[0]
    assert (surge.lowest, surge.highest) == pytest.approx((start - 1e5, start + 1e5), rel=1e-4)
    assert not surge.flow_rate[1:].any()


@pytest.mark.parametrize("count", [1, 2])
def test_a_heavy_pump_runs_down_as_a_rigid_column_does(count):
    """Its power is nearly the same at any flow, since the efficiency follows Q H."""
    flows = np.linspace(0, 0.1, 11)
    heads = 60 - 3000 * flows**2
    power, turning, inertia = 50e3, 1480 * np.pi / 30, 60
    efficiency = 1000 * G * flows * heads / power
    pump = rd.Pump(flows, heads, efficiency_curve=efficiency, speed_rpm=1480, count=count)
    line = rd.Line([pump, pipe(200, 0.2, 1400, rise=25)])
    flow = line.flow_rate(WATER, 0, outlet_pressure=101325) if count == 2 else 0.08
    surge = simulate(line, WATER, flow, PumpTrip(inertia), 30, inlet_pressure=101325, **STEADY)
    level = rd.Line([pipe(200, 0.2)])
    lift = 1000 * G * (60 - 3000 * (flow / count) ** 2) - level.pressure_drop(WATER, flow)

    def acceleration(time, q):
        speed = 1 / (1 + time * power / (inertia * turning**2))
        given = 1000 * G * (60 * speed**2 - 3000 * (q / count) * abs(q / count))
        return (given - lift - level.pressure_drop(WATER, q)) * area(0.2) / (1000 * 200)

    rigid = solve_ivp(acceleration, (0, 30), [flow], t_eval=surge.time[:-1], rtol=1e-6).y[0]
    np.testing.assert_allclose(surge.flow_rate[:-1], np.maximum(rigid, 0), atol=0.01 * flow)
    assert surge.flow_rate[-1] == 0


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
def test_a_displacement_pump_raises_a_shut_line_to_its_relief():
    oil = rd.Newtonian(viscosity=0.5, density=900)
    for slip in (0, 1e-10):
        line = rd.Line([rd.DisplacementPump(1e-3, slip, max_pressure=40e5), pipe(300, 0.05)])
        flow = line.flow_rate(oil, 0)
        surge = simulate(line, oil, flow, SHUT, 20, inlet_pressure=1e5)
        assert surge.envelope.highest[1] == pytest.approx(41e5, rel=1e-3)
        assert surge.pressure[-1] == pytest.approx(41e5, rel=1e-3)
        stopped = simulate(line, oil, flow, PumpTrip(0), 20, inlet_pressure=10e5, **STEADY)
        fall = 900 * 1000 * flow / area(0.05)
        assert stopped.pressure[0] - stopped.pressure[1] == pytest.approx(fall, rel=0.08)


def test_a_short_narrow_pipe_keeps_its_inertia():
    line = rd.Line([pipe(1000, 20, wave_speed=1e5), pipe(8, 5, wave_speed=1e5)])
    surge = simulate(line, IDEAL, 1, Oscillation(0.5, 0.5), 6, inlet_pressure=5e5, **STEADY)
    assert surge.rigid_length == 8
    inertia = 1000 * (1000 / area(20) + 8 / area(5))
    assert wave_of(surge, 0.5, 2)[1] == pytest.approx(-inertia * 0.5 * np.pi, rel=2e-3)


def test_a_crest_between_two_nodes_boils_first():
    route = rd.Route([0, 1020, 1050, 1080, 2000], [0, 0, 25, 0, 0], rd.Circle(1), wave_speed=1000)
    options = {"inlet_pressure": 8e5, "vapour_pressure": 2e3, "reaches": 10}
    surge = simulate(rd.Line([route]), WATER, 0.65 * area(1), SHUT, 7, **options, **STEADY)
    assert surge.cavity_volume > 0.01
    assert surge.envelope.distance[surge.envelope.lowest.argmin()] == 1050


@pytest.mark.parametrize("flow", [1e-2, 1e-4, 1e-6])
def test_a_throttled_pump_gives_no_more_than_its_curve(flow):
    pump = rd.Pump([0, 1, 2], [50, 49, 46])
    line = rd.Line([pump, pipe(100, 0.5)])
    surge = simulate(line, WATER, flow, Oscillation(100, 0.5), 10, inlet_pressure=90e5)
    assert surge.envelope.lowest[1] == pytest.approx(90e5 + 1000 * G * 50, abs=1.2e4)
