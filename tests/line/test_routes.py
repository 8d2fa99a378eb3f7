"""Lines over hills: slack flow, ratings and profiles, against closed forms and the reference."""

import math
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import rheoduct as rd
from rheoduct import reference as ref

G, AIR = 9.80665, 101325.0
OPEN = {"outlet_pressure": AIR}
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
OIL = rd.Newtonian(viscosity=0.5, density=900)
SLURRY = rd.Bingham(yield_stress=5, plastic_viscosity=0.02, density=1400)
HILL = rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25))
quiet = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def poiseuille(flow, length, bore=0.25):
    return 128 * 0.5 * length * flow / (math.pi * bore**4)


def rough_ground(seed, points=40, length=20e3):
    rng = np.random.default_rng(seed)
    distance = np.append(0, np.sort(rng.uniform(0, length, points - 1)))
    return distance, np.append(0, np.cumsum(np.diff(distance) * rng.normal(0, 0.06, points - 1)))


def test_the_crest_sets_the_inlet_until_friction_fills_the_pipe():
    flow = np.array([1e-3, 0.02, 0.05])
    over = 900 * G * 80 + poiseuille(flow, 2000) + 3e4 - AIR
    full = 900 * G * 20 + poiseuille(flow, 5000)
    assert (over > full).tolist() == [True, True, False]
    line, ends = rd.Line([HILL]), OPEN | {"vapour_pressure": 3e4}
    drop = np.maximum(over, full)
    assert_allclose(line.pressure_drop(OIL, flow, **ends), drop, rtol=1e-12)
    assert_allclose(line.flow_rate(OIL, drop, **ends), flow, rtol=1e-8)
    assert_allclose(line.diameter(OIL, flow, drop, **ends), 0.25, rtol=1e-8)
    assert_allclose(line.slope(OIL, flow, **ends), poiseuille(1, np.array([2000, 2000, 5000])))
    assert_allclose(line.report(OIL, flow, **ends).slack, drop - full, atol=1e-6)


def test_a_slurry_restarts_over_the_crest():
    needed = 1400 * G * 80 + 4 * 5 * 2000 / 0.25 - AIR
    line = rd.Line([HILL])
    assert line.restart_pressure(SLURRY, **OPEN) == pytest.approx(needed)
    assert needed == pytest.approx(1157e3, rel=1e-4)
    assert line.flow_rate(SLURRY, 0.999 * needed, **OPEN) == 0
    assert line.flow_rate(SLURRY, 1.001 * needed, **OPEN) > 0


def test_a_pump_of_70_m_does_not_deliver_over_a_hill_of_100():
    hill = rd.Route([0, 1000, 2000], [0, 100, 0], rd.Circle(0.15))
    line = rd.Line([rd.Pump([0, 0.03, 0.06], [70, 60, 30]), hill])
    with pytest.raises(ValueError, match="over every crest"):
        line.flow_rate(WATER, 0.0, **OPEN)
    with pytest.warns(rd.RangeWarning, match="crest"):
        line.flow_rate(WATER, 0.0)


@pytest.mark.parametrize(
    "ask",
    [
        lambda line: line.pressure_drop(WATER, 0.05),
        lambda line: line.pressure_drop(WATER, [0.05, 0.06]),
        lambda line: line.flow_rate(WATER, 4e5),
        lambda line: line.diameter(WATER, 0.05, 4e5),
        lambda line: line.smallest_nominal_pipe(WATER, 0.05, 4e5),
        lambda line: line.restart_pressure(SLURRY),
        lambda line: line.slope(WATER, 0.05),
        lambda line: line.compare_laws(WATER, 0.05),
        lambda line: line.report(WATER, 0.05),
    ],
)
def test_every_question_warns_of_an_impossible_crest(ask):
    pipes = [rd.Pipe(2000, HILL.section, rise=80), rd.Pipe(3000, HILL.section, rise=-60)]
    for elements in ([HILL], pipes):
        with pytest.warns(rd.RangeWarning, match="crest.*at 2000 m"):
            ask(rd.Line(elements))


@quiet
@pytest.mark.parametrize("seed", range(3))
def test_the_hull_finds_what_every_point_does(seed):
    distance, elevation = rough_ground(seed, 500)
    flow = np.geomspace(1e-4, 0.06, 50)
    fall = poiseuille(flow[:, None], distance) + 900 * G * elevation
    behind = np.maximum.accumulate(fall[:, ::-1], axis=1)[:, ::-1]
    pressure = np.maximum(AIR + fall[:, -1:], behind) - fall
    line = rd.Line([rd.Route(distance, elevation, HILL.section, rating=2e6)])
    assert_allclose(line.pressure_drop(OIL, flow, **OPEN), pressure[:, 0] - AIR, atol=1e-5)
    margin = 2e6 + AIR - pressure
    assert_allclose(line.rating_margin(OIL, flow).in_flow, margin.min(axis=1), atol=1e-5)
    profile = line.profile(OIL, flow)
    assert_allclose(profile.pressure, pressure, atol=1e-5)
    assert_allclose(profile.margin, margin, atol=1e-5)
    assert (profile.slack == (pressure < 1e-6)).all()


def crude_line(m, seed):
    distance, elevation = (x.tolist() for x in rough_ground(seed, 12))
    wide, narrow = m.Circle(0.3), m.Circle(0.25)
    return m.Line(
        [
            m.Entrance(),
            m.Route(distance, elevation, wide, 4e-5, rating=9e6),
            m.Fitting(k=3),
            m.Pump([0, 0.1, 0.3], [60, 55, 20]),
            m.Injection(),
            m.Pipe(3000, narrow, rise=150, rating=8e6),
            m.Expansion(),
            m.Pipe(4000, wide, rise=-400),
        ]
    )


def fluid_of(m, name):
    oil = m.Newtonian(viscosity=8e-3, density=860)
    dose = {"max_drag_reduction": 0.6, "half_dose_wppm": 10, "decay_length": 15e3}
    return {
        "dosed": m.PolymerSolution(base=oil, dose_wppm=15, **dose),
        "mud": m.HerschelBulkley(yield_stress=3, consistency=0.05, n=0.8, density=1200),
    }[name]


@quiet
@pytest.mark.parametrize(("name", "seed"), [("dosed", 0), ("dosed", 1), ("mud", 2)])
def test_a_slack_line_agrees_with_the_reference(name, seed):
    line, fluid = crude_line(rd, seed), fluid_of(rd, name)
    twin, plain = crude_line(ref, seed), fluid_of(ref, name)
    ends = {"outlet_pressure": 2e5, "vapour_pressure": 4e4}
    drop = twin.pressure_drop(plain, 0.1, **ends)
    assert drop > twin.pressure_drop(plain, 0.1) + 1e5
    assert line.pressure_drop(fluid, 0.1, **ends) == pytest.approx(drop, rel=1e-7)
    assert line.flow_rate(fluid, drop, **ends) == pytest.approx(0.1, rel=1e-6)
    assert line.slope(fluid, 0.1, **ends) == pytest.approx(twin.slope(plain, 0.1, **ends), rel=1e-5)
    assert line.restart_pressure(fluid, **ends) == pytest.approx(
        twin.restart_pressure(plain, **ends)
    )
    assert line.compare_laws(fluid, 0.1, **ends) == pytest.approx(
        twin.compare_laws(plain, 0.1, **ends), rel=1e-6
    )
    profile, expected = line.profile(fluid, 0.1, **ends), twin.profile(plain, 0.1, **ends)
    for field in ("distance", "elevation", "pressure", "head", "slack", "margin"):
        assert_allclose(getattr(profile, field), getattr(expected, field), rtol=1e-6, atol=1e-6)
    if name == "dosed":
        assert_allclose(profile.dose_wppm, expected.dose_wppm)
        assert rd.required_dose(line, fluid, 0.1, drop, **ends) == pytest.approx(15, rel=1e-5)


def test_the_references_inverses_follow_the_crest():
    line = ref.Line([ref.Route(HILL.distance, HILL.elevation, ref.Circle(0.25))])
    oil = ref.Newtonian(viscosity=0.5, density=900)
    drop = 900 * G * 80 + poiseuille(0.01, 2000) - AIR
    assert line.flow_rate(oil, drop, **OPEN) == pytest.approx(0.01)
    assert line.diameter(oil, 0.01, drop, **OPEN) == pytest.approx(0.25)
    assert line.flow_rate(oil, 5e5, **OPEN) == rd.Line([HILL]).flow_rate(OIL, 5e5, **OPEN) == 0


def test_a_rating_is_checked_in_flow_at_rest_and_at_shut_off():
    def valley(rating):
        return rd.Route([0, 1000, 2000], [0, -100, -5], rd.Circle(0.2), rating=rating, label="dip")

    with pytest.warns(rd.RangeWarning, match="at 1000 m, in the route 'dip'.*at rest"):
        rd.Line([valley(9.8e5)]).pressure_drop(WATER, 1e-3, **OPEN)
    pumped = rd.Line([rd.Pump([0, 0.05, 0.1], [80, 50, 0]), valley(1.5e6)])
    with pytest.warns(rd.RangeWarning, match="at 1000 m.*shut-off"):
        duty = pumped.flow_rate(WATER, 0.0, **OPEN)
    margins = pumped.rating_margin(WATER, duty)
    assert margins.at_rest == pytest.approx(1.5e6 - 1000 * G * 100)
    assert margins.least == margins.at_shut_off == pytest.approx(1.5e6 - 1000 * G * 180)
    with pytest.warns(rd.RangeWarning, match="at the inlet, in flow"):
        rd.Line([rd.Pipe(1000, HILL.section, rating=1e5)]).pressure_drop(OIL, 0.05)


def test_a_rating_from_the_wall():
    for m in (rd, ref):
        assert m.pressure_rating(0.11, 0.01, 8e6, plastic=True) == pytest.approx(16e5)
        assert m.pressure_rating(0.5, 0.01, 250e6) == pytest.approx(1e7)


def test_a_sweep_gives_the_chance_that_the_rating_is_exceeded():
    from scipy import stats

    line = rd.Line([rd.Pipe(1000, HILL.section, rating=poiseuille(0.03, 1000))])
    flows = stats.uniform(0, 0.04).rvs(4000, random_state=1)
    assert (line.rating_margin(OIL, flows).least < 0).tolist() == (flows > 0.03).tolist()


def test_a_suction_that_boils_and_a_valve_that_chokes():
    lift = rd.Pipe(20, rd.Circle(0.1), rise=9.5)
    line = rd.Line([lift, rd.Pump([0, 0.05], [40, 20], label="P-1"), rd.Pipe(500, lift.section)])
    with pytest.warns(rd.RangeWarning) as caught:
        line.report(WATER, 0.02, inlet_pressure=AIR, vapour_pressure=3e3)
    assert any("suction of the pump 'P-1'" in str(each.message) for each in caught)

    throttled = rd.Line([rd.Pipe(1, rd.Circle(0.1)), rd.Fitting(kv=15)])
    with pytest.warns(rd.RangeWarning, match="chokes"):
        throttled.flow_rate(WATER, 10e5, **OPEN)
    throttled.flow_rate(WATER, 2e5, **OPEN)


def test_a_pump_that_could_not_restart_follows_one_rule():
    pump = rd.Pump([0, 0.01, 0.02, 0.03], [30, 34, 32, 20])
    thin = {"yield_stress": 1, "plastic_viscosity": 2e-3, "density": 1000}
    for lift in (30.02, 30.5):
        line = rd.Line([pump, rd.Pipe(40, rd.Circle(0.2), rise=lift)])
        with pytest.warns(rd.RangeWarning, match="could not restart"):
            flow = line.flow_rate(rd.Bingham(**thin), 0.0)
        twin = ref.Line(
            [ref.Pump(pump.flow_rate, pump.head), ref.Pipe(40, ref.Circle(0.2), 0, lift)]
        )
        assert flow == pytest.approx(twin.flow_rate(ref.Bingham(**thin), 0.0), rel=1e-7)
        assert flow > 0.02


def test_a_pump_warns_of_arrays_that_read_two_ways():
    with pytest.warns(rd.RangeWarning, match="list of 3 arrays"):
        rd.Pump([0, 0.01, 0.02], [np.full(3, head) for head in (30.0, 25, 10)])
    with pytest.warns(rd.RangeWarning, match="separate cases"):
        rd.Pump([0, 0.01, 0.02], [30, 25, 10], efficiency=[0.5, 0.7, 0.6])


def test_a_deviated_well_has_a_circulating_density_at_every_depth():
    string = rd.Route([0, 1000, 2500], [0, -1000, -1800], rd.Circle(0.1))
    slot = rd.Annulus(0.127, 0.216)
    profile = rd.Line([string, string.reversed(slot)]).profile(OIL, 0.01)
    a, b = 0.127 / 2, 0.216 / 2
    gradient = 8 * 0.5 * 0.01 / (math.pi * (b**4 - a**4 - (b * b - a * a) ** 2 / math.log(b / a)))
    expected = 900 + gradient * np.array([2500 / 1800, 1]) / G
    assert_allclose(profile.equivalent_circulating_density[-3:-1], expected, rtol=1e-6)


def test_a_profile_keeps_labels_units_and_missing_cases():
    line = rd.Line([HILL])
    plain = line.profile(WATER, [0.03, 0.05])
    labelled = line.profile(WATER, xr.DataArray([0.03, 0.05], {"day": [1, 2]}))
    assert labelled.pressure.dims == ("day", "point")
    assert_allclose(labelled.pressure, plain.pressure)
    frame = line.profile(WATER, pd.Series([0.03, 0.05], ["low", "high"])).to_dataframe()
    assert frame["case"].tolist() == ["low"] * 3 + ["high"] * 3
    assert np.isnan(line.profile(WATER, [np.nan, 0.05]).pressure[0]).all()
    unit = pint.UnitRegistry()
    route = rd.Route([0, 2, 5] * unit.km, [0, 80, 20], HILL.section)
    assert route == HILL == pickle.loads(pickle.dumps(HILL))
    assert line.pressure_drop(WATER, 0.05, outlet_pressure=1 * unit.atm) == plain.pressure_drop[1]


def test_long_lines_print_what_governs():
    line = rd.Line([rd.Route(*rough_ground(0, 5000), HILL.section)])
    assert len(str(line.profile(WATER, 0.05)).splitlines()) < 20
    pipes = rd.Line([rd.Pipe(length, HILL.section) for length in range(430)])
    assert len(str(pipes.report(WATER, 0.05)).splitlines()) < 25


@pytest.mark.parametrize(
    ("distance", "elevation", "message"),
    [
        ([0, 10, 10], [0, 1, 2], "must rise.*row 2"),
        ([0, 10, 20], [0, 11, 2], "steeper than vertical at row 1"),
        ([0, 10, 20], [0, np.nan, 2], "elevation in row 1"),
        ([0, 10, 20], [0, 1], "distance"),
    ],
)
def test_an_impossible_survey_names_the_row(distance, elevation, message):
    with pytest.raises(ValueError, match=message):
        rd.Route(distance, elevation, HILL.section)


def test_memory_does_not_grow_with_points_times_cases():
    line = rd.Line([rd.Route(*rough_ground(1, 20_000), HILL.section, rating=1e9)])
    flow = np.linspace(0.01, 0.1, 20_000)
    tracemalloc.start()
    line.pressure_drop(WATER, flow, **OPEN)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50 * flow.nbytes


def test_a_report_gives_the_range_of_the_laws_and_says_what_is_transitional():
    mud = rd.HerschelBulkley(yield_stress=2, consistency=0.1, n=0.6, density=1000)
    line = rd.Line([rd.Pipe(100, rd.Circle(0.05))])
    onset = line.transition_flow_rate(mud)
    assert line.report(mud, 0.9 * onset).notes == ()
    assert "transitional" in str(line.report(mud, 1.1 * onset))
    drops = line.compare_laws(mud, 0.01)
    assert f"{100 * drops['tung'] / drops['dodge_metzner']:.0f} % (tung)" in str(
        line.report(mud, 0.01)
    )
