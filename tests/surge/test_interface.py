"""Arrays, containers, mistakes and limits."""

import _thread
import pickle
import tracemalloc
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from scipy import stats

import rheoduct as rd
from rheoduct.surge import Oscillation, PumpTrip, ValveClosure, shortest_closing_time, simulate

WATER = rd.Newtonian(viscosity=1e-3, density=1000)
PIPE = rd.Pipe(1000, rd.Circle(0.3), 5e-5, wave_speed=1000, rating=25e5)
LINE = rd.Line([PIPE])
PUMP = rd.Pump(flow_rate=[0, 0.05, 0.1], head=[220, 205, 160], efficiency=0.75, speed_rpm=2950)
QUIET = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
FLUIDS = [
    WATER,
    rd.HerschelBulkley(yield_stress=5, consistency=0.3, n=0.6, density=1200),
    rd.Carreau(zero_shear_viscosity=2, time_constant=1, n=0.5, density=1000),
    rd.PolymerSolution(
        base=WATER, dose_wppm=20, max_drag_reduction=0.6, half_dose_wppm=10, decay_length=900
    ),
    rd.SettlingSlurry(
        carrier=WATER, particle_diameter=3e-4, solids_density=2650, volume_fraction=0.1
    ),
]


def run(line=LINE, fluid=WATER, flow=0.07, event=None, duration=8, **options):
    options.setdefault("inlet_pressure", 15e5)
    return simulate(line, fluid, flow, event or ValveClosure(1), duration, **options)


def varied_line(speed=900.0, length=700.0, law="dodge_metzner"):
    route = rd.Route([0, 800, 2000], [0, 40, 10], rd.Circle(0.25), wave_speed=1100, rating=30e5)
    elements = [
        *(rd.Entrance(), rd.Pipe(5, rd.Circle(0.3), wave_speed=1000), PUMP, rd.Injection()),
        *(rd.Fitting(k=2), route, rd.Contraction()),
        rd.Pipe(length, rd.Circle(0.2), rise=5, wave_speed=speed),
        *(rd.Nozzle(0.02), rd.Pipe(300, rd.Annulus(0.1, 0.3), wave_speed=1200), rd.Exit()),
    ]
    return rd.Line(elements, law)


@QUIET
@pytest.mark.parametrize("fluid", FLUIDS, ids=lambda fluid: type(fluid).__name__)
@pytest.mark.parametrize(
    "event",
    [ValveClosure(np.inf), PumpTrip(np.inf), Oscillation(0, 1), Oscillation(0, 1, at="inlet")],
)
def test_the_lines_own_steady_state_stays_steady(fluid, event, isa):
    line = varied_line()
    envelope = run(line, fluid, 0.05, event, 60, inlet_pressure=35e5).envelope
    np.testing.assert_allclose(envelope.highest, envelope.steady, rtol=1e-11)
    np.testing.assert_allclose(envelope.lowest, envelope.steady, rtol=1e-11)
    profile = line.profile(fluid, 0.05, outlet_pressure=envelope.steady[-1])
    ours, theirs = (np.append(np.diff(x.element) > 0, True) for x in (envelope, profile))
    for name, other in (("steady", "pressure"), ("distance",) * 2, ("elevation",) * 2):
        expected = getattr(profile, other)[theirs]
        np.testing.assert_allclose(getattr(envelope, name)[ours], expected, rtol=1e-9)


@QUIET
@pytest.mark.parametrize("fluid", FLUIDS[:2], ids=["water", "mud"])
def test_a_line_at_rest_stays_so(fluid):
    for event in (ValveClosure(1), Oscillation(1, 1)):
        envelope = run(varied_line(), fluid, 0, event).envelope
        np.testing.assert_allclose(envelope.highest, envelope.lowest, rtol=1e-12)


@QUIET
@pytest.mark.parametrize("kind", [ValveClosure, PumpTrip])
def test_a_case_is_the_same_alone_and_on_any_threads(kind, isa):
    """They differ in their grids, their steps and their cavities."""
    rng = np.random.default_rng(3)
    speed, length, size, flow, stress, duration = (
        rng.uniform(*ends, 21)
        for ends in ((800, 1000), (650, 750), (0, 3), (0.02, 0.08), (0, 3), (10, 20))
    )

    def of(k):
        mud = rd.Bingham(yield_stress=stress[k], plastic_viscosity=0.01, density=1100)
        line = varied_line(speed[k], length[k])
        surge = run(line, mud, flow[k], kind(size[k]), duration[k], inlet_pressure=2e5)
        return np.array([surge.highest, surge.lowest, surge.cavity_volume, surge.time_step])

    together, before = of(slice(None)), rd.get_threads()
    np.testing.assert_allclose(together[:, ::4].T, [of(k) for k in range(0, 21, 4)], rtol=1e-9)
    try:
        rd.set_threads(3)
        np.testing.assert_array_equal(of(slice(None, None, -1))[:, ::-1], together)
    finally:
        rd.set_threads(before)


def test_many_cases_run_in_pieces():
    flow = np.linspace(0.03, 0.09, 1500).reshape(3, 500)
    surge = run(flow=flow, reaches=4)
    assert surge.pressure.shape == (3, 500, 17)
    assert surge.envelope.highest.shape == (3, 500, 5)
    np.testing.assert_array_equal(surge.pressure[2, -1], run(flow=0.09, reaches=4).pressure)
    np.testing.assert_array_equal(surge.pressure.max(axis=-1), surge.highest)
    assert run(flow=np.empty((0, 2))).highest.shape == (0, 2)


def test_histories_share_the_finest_time_and_end_with_their_durations():
    line = rd.Line([rd.Pipe(1000, rd.Circle(0.3), wave_speed=[1000, 630])])
    surge = run(line, duration=[8, 5])
    np.testing.assert_allclose(surge.time, 0.04 * np.arange(201))
    alone = run(rd.Line([rd.Pipe(1000, rd.Circle(0.3), wave_speed=630)]), duration=5)
    expected = np.interp(surge.time[:126], alone.time, alone.pressure)
    np.testing.assert_allclose(surge.pressure[1, :126], expected, rtol=1e-12)
    assert np.isnan(surge.pressure[1, 126:]).all()


def test_containers_units_and_pickles():
    plain, units = run(flow=np.array([0.05, 0.07])), pint.UnitRegistry()
    series = run(flow=pd.Series([0.05, 0.07], index=["low", "high"]))
    assert series.margin["high"] == plain.margin[1]
    assert set(series.envelope.to_dataframe()["case"]) == {"low", "high"}
    times = xr.DataArray([1.0, 3.0, 5.0], dims="closing")
    labelled = run(flow=xr.DataArray([0.05, 0.07], dims="flow"), event=ValveClosure(times))
    np.testing.assert_array_equal(labelled.pressure.isel(closing=0), plain.pressure)
    np.testing.assert_array_equal(labelled.pressure.time, plain.time)
    masked = run(flow=np.ma.MaskedArray([-1, 0.07], [True, False]))
    assert (
        masked.lowest.mask.tolist() == masked.envelope.lowest.mask[:, 0].tolist() == [True, False]
    )
    event = ValveClosure(1000 * units.ms)
    given = run(flow=70 * units("L/s"), event=event, inlet_pressure=15 * units.bar)
    assert type(given.highest) is float
    assert given.highest == pytest.approx(plain.highest[1], rel=1e-12)
    copy, same_event = pickle.loads(pickle.dumps((plain, event)))
    np.testing.assert_array_equal(copy.envelope.highest, plain.envelope.highest)
    assert same_event == event


def test_nan_passes_and_errstate_spares_the_other_cases():
    expected = run().highest
    for missing in (
        {"flow": [np.nan, 0.07]},
        {"event": ValveClosure([np.nan, 1])},
        {"duration": [np.nan, 8]},
        {"vapour_pressure": [np.nan, 0]},
        {"line": rd.Line([rd.Pipe(1000, rd.Circle(0.3), 5e-5, wave_speed=[np.nan, 1000])])},
    ):
        np.testing.assert_array_equal(run(**missing).highest, [np.nan, expected])
    with rd.errstate(invalid="nan"):
        for bad in ({"flow": [-1, 0.07]}, {"inlet_pressure": [1, 15e5]}, {"duration": [1e20, 8]}):
            np.testing.assert_array_equal(run(**bad).highest, [np.nan, expected])
    assert np.isnan(run(flow=np.nan).highest)
    assert "Pa" in str(run(flow=np.nan))


HILL = rd.Line([rd.Route([0, 400, 900], [0, 160, 0], rd.Circle(0.3), wave_speed=1000)])
UNTURNED = rd.Line([rd.Pump(flow_rate=[0, 0.1], head=[50, 30], label="main"), PIPE])
DOWNHILL = rd.Line([rd.Pipe(1000, rd.Circle(0.3), rise=-20, wave_speed=1000, rating=25e5)])
DISPLACING = rd.Line([rd.DisplacementPump(0.07), PIPE])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: run(rd.Line([PIPE, rd.Pipe(9, PIPE.section)])), r"wave_speed.*elements\[1\]"),
        (lambda: run(HILL), r"inlet_pressure must be above 1.5\d+e\+06 Pa.*slack.* 400 m"),
        (lambda: run(flow=[0.07, -0.07]), "flow_rate must be zero or positive.*index 1"),
        (lambda: run(duration=0), "duration must be positive"),
        (lambda: run(duration=1e12, history=False), "duration must be at most 8e\\+07 s"),
        (lambda: run(duration=1e7), "history=False"),
        (lambda: run(flow=np.full(10**4, 0.07), duration=1e7, history=False), "fewer cases"),
        (lambda: run(reaches=10**9), "reaches must be from 1 to 100,000"),
        (lambda: run(reaches=2.5), "reaches must be one whole number"),
        (lambda: run(rd.Line([rd.Pipe(0, PIPE.section)])), "length must be above zero"),
        (lambda: run(event="shut"), "event must be a ValveClosure"),
        (lambda: run(PIPE), "line must be a Line"),
        (lambda: run(event=PumpTrip(1)), "this line has none"),
        (lambda: run(UNTURNED, event=PumpTrip(1)), "speed_rpm of the pump 'main'"),
        (lambda: run(UNTURNED, event=PumpTrip(0, pump="spare")), "which are 'main'"),
        (lambda: run(DISPLACING, event=PumpTrip(1)), "inertia of 0"),
        (lambda: run(event=Oscillation(0.1, 50)), "frequency must be below 12.5 Hz"),
        (lambda: run(event=ValveClosure(1, back_pressure=20e5)), "back_pressure must be at most"),
        (lambda: ValveClosure(-1), "time must be zero or positive"),
        (lambda: ValveClosure(1, [100, 0]), "not a percentage"),
        (lambda: ValveClosure(1, [0, 1]), "start with 1"),
        (lambda: ValveClosure(1, [1, 0.5, 0], [0, 1]), "2 moments and 3 openings"),
        (lambda: ValveClosure(1, [1, 0.5, 0], [0, 0, 1]), "rise from 0 to 1"),
        (lambda: rd.Pipe(1, PIPE.section, wave_speed=0), "wave_speed must be positive"),
        (lambda: rd.surge.wave_speed(2e9, 1e3, 0.1, 0, 2e11), "wall_thickness must be positive"),
        (lambda: shortest_closing_time(HILL, WATER, 0.07, inlet_pressure=30e5), "needs a rating"),
        (lambda: shortest_closing_time(DOWNHILL, WATER, 0.2, inlet_pressure=25e5), "even if"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_what_is_left_out_or_in_doubt_warns_once():
    with pytest.warns(rd.RangeWarning, match="fewer than 12 time steps"):
        run(event=Oscillation(0.1, 5))
    with pytest.warns(rd.RangeWarning, match="settling as the flow slows.*2 cases") as caught:
        run(fluid=FLUIDS[-1], flow=[0.3, 0.31], duration=1)
    assert len(caught) == 1
    downhill = rd.Line([rd.Pipe(60, rd.Circle(0.3), wave_speed=1000)])
    with pytest.warns(rd.RangeWarning, match="partly drains"):
        run(downhill, flow=0.7, event=ValveClosure(0), inlet_pressure=1.2e5, duration=20)


def test_the_result_says_how_the_grid_was_fitted():
    pipes = [rd.Pipe(length, rd.Circle(0.3), wave_speed=1000) for length in (330, 3, 667)]
    surge = run(rd.Line(pipes), reaches=10)
    assert surge.wave_speed_adjustment == pytest.approx(0.1)
    assert surge.rigid_length == 3
    assert "adjusted by up to 10 %" in str(surge)
    assert "3 m in all" in surge._repr_html_()


def test_many_short_pipes_are_one_long_one():
    pieces = rd.Line([rd.Pipe(5, PIPE.section, 5e-5, wave_speed=1000)] * 200)
    np.testing.assert_allclose(run(pieces).pressure, run().pressure, atol=0.02 * 1e6)


def test_without_a_history_memory_does_not_grow():
    def peak(duration):
        tracemalloc.start()
        try:
            surge = run(duration=duration, history=False, reaches=4)
            assert surge.time is surge.pressure is None
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1e5) < peak(10) + 20_000


def test_progress_is_shown_on_request(capsys):
    run(progress=True)
    assert "Following the surge" in capsys.readouterr().err
    run()
    assert not capsys.readouterr().err


def test_ctrl_c_stops_a_run_of_hours_once_it_has_told_its_progress(monkeypatch):
    shares = []

    def advance(share):
        shares.append(share)
        _thread.interrupt_main()

    monkeypatch.setattr("rheoduct.surge._simulate.progress_bar", lambda *_: nullcontext(advance))
    with pytest.raises(KeyboardInterrupt):
        run(flow=[0.07] * 20, duration=5e7, history=False, progress=True)
    assert 0 < shares[0] < 1


def test_the_shortest_closing_time_just_keeps_within_the_rating():
    flow = np.array([0.05, 0.1, 0.15, np.nan])
    times = shortest_closing_time(LINE, WATER, flow, inlet_pressure=15e5, reaches=20)
    assert times[0] == 0
    assert np.isnan(times[3])

    def margins(factor):
        event = ValveClosure(times[1:3] * factor)
        return run(flow=flow[1:3], event=event, duration=60, reaches=20).margin

    assert (margins(np.array([[1], [1.1], [1.5], [3]])) >= 0).all()
    assert (margins(0.995) < 0).all()
    staged = ValveClosure(1, [1, 0.5, 0], [0, 0.9, 1])
    assert shortest_closing_time(LINE, WATER, 0.15, staged, inlet_pressure=15e5) > times[2]


def test_a_sweep_of_the_peak():
    def model(flow, speed):
        line = rd.Line([rd.Pipe(10, rd.Circle(1), wave_speed=speed)])
        return run(line, flow=flow, event=ValveClosure(0), duration=0.01, reaches=4).highest

    inputs = {"flow": stats.uniform(0.5, 0.2), "speed": stats.uniform(900, 200)}
    summary = rd.sweep(model, inputs, samples=4096, method="sobol")
    assert summary.mean - 15e5 == pytest.approx(1000 * 1000 * 0.6 / (np.pi / 4), rel=3e-3)
