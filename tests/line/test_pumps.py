"""Centrifugal pumps from their data sheets: derating, reports, speed, and curves with a dip."""

import math
import pickle
import random

import numpy as np
import pandas as pd
import pint
import pytest
from scipy.optimize import brentq

import rheoduct as rd
import twins
from rheoduct._fluids import MODELS
from twins import spread, twin

G = 9.80665
WATER = rd.Newtonian(viscosity=1e-3, density=998)
FLOWS = np.array([0, 66, 88, 110, 132]) / 3600
HEADS = np.array([92, 87.3, 83, 77, 69.7])
EFFICIENCIES = np.array([0, 0.602, 0.66, 0.68, 0.66])
NPSH = [2, 2.5, 3, 4, 6]
STUB = rd.Pipe(0, rd.Circle(0.1))
MAIN = rd.Pipe(300, rd.Circle(0.1), 4.5e-5, rise=15)
quiet = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def pump(**changes):
    sheet = {"flow_rate": FLOWS, "head": HEADS, "efficiency_curve": EFFICIENCIES}
    return rd.Pump(**sheet | {"speed_rpm": 2950} | changes)


def oil(centistokes):
    return rd.Newtonian(viscosity=centistokes * 900e-6, density=900)


def at(element, fluid, flow, **ends):
    return rd.Line([element, STUB]).report(fluid, flow, **ends).elements[0]


def factors(centistokes, flow=110, head=77, speed=2950):
    b = 16.5 * centistokes**0.5 * head**0.0625 / (flow**0.375 * speed**0.25)
    return 2.71 ** (-0.165 * math.log10(b) ** 3.15), b ** (-0.0547 * b**0.69)


def test_the_standards_example(isa):
    found = at(pump(), oil(120), 0.937762 * 110 / 3600)
    assert (found.viscous_ratio, found.head / 77) == pytest.approx((0.937762, 0.937762), rel=1e-6)
    assert found.efficiency / 0.68 == pytest.approx(0.738007, rel=1e-6)
    assert found.best_efficiency_ratio == pytest.approx(1, rel=1e-6)


@quiet
@pytest.mark.parametrize("centistokes", [8, 120, 3000])
@pytest.mark.parametrize(("speed", "stages", "count"), [(1, 1, 1), (0.7, 3, 2)])
def test_every_point_moves_as_the_standard_says(centistokes, speed, stages, count):
    of_flow, of_efficiency = factors(centistokes, 110 * speed, 77 * speed**2 / stages, 2950 * speed)
    flows = FLOWS[1:] * of_flow * speed * count
    found = at(pump(speed_ratio=speed, stages=stages, count=count), oil(centistokes), flows)
    heads = HEADS[1:] * speed**2 * (1 - (1 - of_flow) * (FLOWS[1:] / FLOWS[3]) ** 0.75)
    assert found.head == pytest.approx(heads, rel=1e-10)
    power = 900 * G * flows * heads / (EFFICIENCIES[1:] * of_efficiency)
    assert found.shaft_power == pytest.approx(power, rel=1e-10)


def test_water_keeps_the_curve_of_even_a_small_pump():
    small = pump(flow_rate=FLOWS / 50, speed_rpm=1450)
    assert factors(1, 2.2, 77, 1450)[1] < 0.95
    found = at(small, WATER, FLOWS[3] / 50)
    assert (found.head, found.efficiency) == pytest.approx((77, 0.68))


def test_a_fluid_that_thins_counts_with_its_viscosity_in_the_impeller():
    sauce = rd.HerschelBulkley(yield_stress=10, consistency=2, n=0.55, density=900)
    stokes = (10 + 2 * 1000**0.55) / 1000 / 900e-6
    assert at(pump(), sauce, 0.028).viscous_ratio == pytest.approx(factors(stokes)[0])


def test_what_cannot_be_derated_warns():
    for lacking in ("speed_rpm", "efficiency_curve"):
        with pytest.warns(rd.RangeWarning, match="speed_rpm and its efficiency_curve"):
            rd.Line([pump(**{lacking: None}), MAIN]).flow_rate(oil(120), 0)
    with pytest.warns(rd.RangeWarning, match="ends at B = 40"):
        rd.Line([pump(), MAIN]).flow_rate(oil(8000), 0)


def test_npsh_scales_with_the_speed_and_the_report_warns_of_a_poor_margin():
    fast = pump(npsh_required=NPSH, speed_ratio=1.2, count=2)
    flow = FLOWS[3] * 2.4
    found = at(fast, WATER, flow, inlet_pressure=1e5, vapour_pressure=3e3)
    available = 97e3 / (998 * G) + (flow / STUB.section.area) ** 2 / (2 * G)
    assert (found.npsh_required, found.npsh_margin) == pytest.approx((5.76, available - 5.76))
    for spare, words in ((0.3, "It may cavitate"), (-1, "It will cavitate")):
        inlet = 1e5 - (found.npsh_margin - spare) * 998 * G
        with pytest.warns(rd.RangeWarning, match=words):
            at(fast, WATER, flow, inlet_pressure=inlet, vapour_pressure=3e3)


def test_the_report_warns_far_from_the_best_efficiency():
    with pytest.warns(rd.RangeWarning, match="is 60 % of that at its best.* at index 1"):
        assert at(pump(), WATER, FLOWS[[3, 1]]).best_efficiency_ratio == pytest.approx([1, 0.6])
    assert "efficiency" in str(rd.Line([pump(npsh_required=3), MAIN]).report(WATER, 0.03))


@quiet
def test_curves_at_their_own_flows_and_in_any_order():
    own = pump(
        efficiency_curve=[0.5, 0.8, 0.7],
        efficiency_flows=[0.01, 0.02, 0.03],
        npsh_required=[5, 3],
        npsh_flows=[0.03, 0.01],
    )
    found = at(own, WATER, [0.005, 0.02, 0.035])
    assert found.efficiency == pytest.approx([0.25, 0.8, 0.7])
    assert found.npsh_required == pytest.approx([3, 4, 5.5])
    backwards = rd.Pump(FLOWS[::-1], HEADS[::-1], 1, 1, EFFICIENCIES[::-1], None, 2950)
    assert backwards == pump() == pickle.loads(pickle.dumps(pump()))


def test_at_shut_off_a_pump_still_takes_power():
    trickle = 1e-7
    with pytest.warns(rd.RangeWarning, match="best efficiency"):
        still, moving = at(pump(), WATER, [0, trickle]).shaft_power
    assert still == pytest.approx(moving, rel=1e-4)
    assert still > 1e4


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"efficiency_curve": EFFICIENCIES * 100}, "efficiency_curve must be from 0 to 1"),
        ({"efficiency_curve": [0.5, 0.6]}, "a value for each flow_rate; got 5 flows and 2"),
        ({"efficiency_curve": [0] * 5}, "rises from its first point"),
        ({"efficiency": 0.7}, "not both"),
        ({"npsh_required": -1}, "npsh_required must be zero or positive"),
        ({"npsh_flows": [0, 1]}, "goes only with npsh_required"),
        ({"count": 1.5}, "count must be a whole number"),
        ({"stages": [1, 0]}, "stages must be a whole number.* at index 1"),
        ({"speed_rpm": 0}, "speed_rpm must be positive"),
    ],
)
def test_mistakes(changes, words):
    with pytest.raises(ValueError, match=words):
        pump(**changes)


@quiet
def test_containers():
    units = pint.UnitRegistry()
    expected = rd.Line([pump(), MAIN]).flow_rate(oil(120), 0)
    for speed in ("2950 rpm", "2950 / min", f"{2950 / 60} Hz"):
        line = rd.Line([pump(speed_rpm=units(speed)), MAIN])
        assert line.flow_rate(oil(120), 0) == pytest.approx(expected)
    counts = pd.Series([1, 2, np.nan], list("abc"))
    line = rd.Line([pump(count=counts), MAIN])
    flows = line.flow_rate(oil(120), 0)
    assert flows["a"] == pytest.approx(expected)
    assert flows["b"] > expected
    assert np.isnan(flows["c"])
    assert line.report(oil(120), flows).elements[0].efficiency.index.equals(counts.index)
    curves = np.array([EFFICIENCIES, [0, 0.6, 0.7, 0.65, 0.6]])
    ratios = at(pump(efficiency_curve=curves), WATER, FLOWS[3]).best_efficiency_ratio
    assert ratios == pytest.approx([1, 1.25])


@quiet
@pytest.mark.parametrize("model", MODELS)
def test_against_the_reference(model, isa):
    rng = random.Random(model.__name__)
    fluid = twins.random_fluid(rng, model)
    own = pump(speed_ratio=rng.uniform(0.8, 1.2), count=rng.choice([1, 2]), head_ratio=0.95)
    line = rd.Line([own, rd.Pipe(spread(rng, 20, 100), rd.Circle(0.1), 4.5e-5, rise=15)])
    flow = line.flow_rate(twin(fluid, rd), 0)
    assert twin(line).pressure_drop(fluid, flow) == pytest.approx(0, abs=0.01)
    efficiency = line.report(twin(fluid, rd), flow).elements[0].efficiency
    assert efficiency == pytest.approx(twin(own)._efficiency(fluid, flow))
    slope = twin(line).slope(fluid, flow)
    assert line.slope(twin(fluid, rd), flow) == pytest.approx(slope, rel=1e-5)


def test_the_speed_for_a_flow_on_a_parabola():
    flows = np.array([0, 0.01, 0.02])
    line = rd.Line([rd.Pump(flows, 40 - 5e4 * flows**2, speed_ratio=3), MAIN])
    wanted = np.array([0.004, 0.012, 0.03])
    head = (rd.Line([MAIN]).pressure_drop(WATER, wanted) + 2e4) / (998 * G)
    expected = np.sqrt((head + 5e4 * wanted**2) / 40)
    assert line.speed_ratio(WATER, wanted, -2e4) == pytest.approx(expected, rel=1e-10)


def test_the_speed_of_one_derated_pump_of_two():
    def line(speed):
        return rd.Line([pump(), MAIN, pump(speed_ratio=speed, label="booster"), MAIN])

    speed = line(1).speed_ratio(oil(120), 0.024, pump="booster")
    assert speed == line(2).speed_ratio(oil(120), 0.024, pump=2)
    assert line(speed).flow_rate(oil(120), 0) == pytest.approx(0.024, rel=1e-9)
    assert speed == pytest.approx(twin(line(1)).speed_ratio(twin(oil(120)), 0.024, pump=2))


def test_no_speed():
    line = rd.Line([pump(), MAIN])
    with pytest.raises(ValueError, match="carries without the pump"):
        line.speed_ratio(WATER, 0.01, 5e5)
    with rd.errstate(invalid="nan"):
        assert list(np.isnan(line.speed_ratio(WATER, [0.02, 0.02, -1], [0, 9e5, 0]))) == [0, 1, 1]
    with pytest.raises(ValueError, match="no pump"):
        rd.Line([MAIN]).speed_ratio(WATER, 0.01)
    with pytest.raises(ValueError, match="place or the label"):
        line.speed_ratio(WATER, 0.01, pump=1)


@quiet
@pytest.mark.parametrize(
    "heads",
    [[40, 31, 27, 30, 34, 30, 15], [30, 26, 25, 30, 36, 30, 15], [40, 30, 33, 28, 31, 25, 5]],
)
@pytest.mark.parametrize("fluid", [WATER, oil(60)])
def test_a_curve_with_a_dip_gives_its_greatest_duty_point(heads, fluid):
    sheet = {"efficiency_curve": [0, 0.3, 0.5, 0.65, 0.75, 0.8, 0.7], "speed_rpm": 1450}
    line = rd.Line([rd.Pump(np.linspace(0, 0.06, 7), heads, **sheet), rd.Pipe(30, rd.Circle(0.2))])
    grid = np.linspace(1e-9, 0.07, 20_001)
    drops = line.pressure_drop(fluid, grid)
    given = np.linspace(drops.min() * 0.9999, -20 * G * fluid.density, 60)
    expected, several = [], 0
    for drop in given:
        crossings = np.flatnonzero(np.diff(drops > drop))
        several += len(crossings) > 2
        bracket = grid[crossings[-1] + np.arange(2)]
        expected.append(brentq(lambda q, p=drop: line.pressure_drop(fluid, q) - p, *bracket))
    assert several
    assert line.flow_rate(fluid, given) == pytest.approx(expected, rel=1e-7)
