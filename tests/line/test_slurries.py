"""Settling slurries, against Wilson's formulas and the values of DHLLDV."""

import math
import pickle
import random
import re

import numpy as np
import pandas as pd
import pytest
from fluids.friction import Clamond
from scipy.optimize import brentq

import rheoduct as rd
import twins
from rheoduct._fluids import MODELS
from twins import spread, twin

G = 9.80665
WATER = rd.Newtonian(viscosity=1.003e-6 * 998.2, density=998.2)
BORE = rd.Circle(0.2)
LEVEL = rd.Line([rd.Pipe(100, BORE, 4.5e-5)])
quiet = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def sand(**changes):
    usual = {"particle_diameter": 4e-4, "solids_density": 2650, "volume_fraction": 0.2}
    return rd.SettlingSlurry(**{"carrier": WATER} | usual | changes)


def darcy(speed, bore):
    return Clamond(speed * bore / 1.003e-6, 4.5e-5 / bore)


def wilson(speed, bore, d50, d85, fraction):
    """The head of carrier that is lost in each metre."""
    r, nu = 2650 / 998.2 - 1, 1.003e-6

    def lifting(d):
        fall = 10 * nu / d * (math.sqrt(1 + r * G * d**3 / (100 * nu**2)) - 1)
        return (0.9 * fall + 2.7 * (r * G * nu) ** (1 / 3)) * math.cosh(60 * d / bore)

    half = brentq(lambda v: v - lifting(d50) * math.sqrt(8 / darcy(v, bore)), 0.5, 50, xtol=1e-14)
    power = min((0.25 + 13 * math.log10(lifting(d85) / lifting(d50)) ** 2) ** -0.5, 1.7)
    liquid = darcy(speed, bore) * speed**2 / (2 * G * bore)
    return liquid + 0.2 * r * fraction * (half / speed) ** power


@pytest.mark.parametrize(
    "case", [(6.3, 0.65, 7e-4, 1e-3, 0.2), (3, 0.1, 2e-4, 9e-4, 0.35), (4, 0.15, 2e-3, 2e-3, 0.05)]
)
def test_wilsons_friction(case, isa):
    speed, bore, d50, d85, fraction = case
    line = rd.Line([rd.Pipe(1, rd.Circle(bore), 4.5e-5)])
    slurry = sand(particle_diameter=d50, d85=d85, volume_fraction=fraction)
    found = line.pressure_drop(slurry, speed * rd.Circle(bore).area) / (998.2 * G)
    assert found == pytest.approx(wilson(*case), rel=1e-10)
    if bore == 0.65:  # DHLLDV has Swamee and Jain's friction, which is 0.7 % higher.
        assert found == pytest.approx(0.066378, rel=2e-3)


@pytest.mark.parametrize(("bore", "size"), [(0.6, 7e-4), (0.1, 1.4e-3), (0.3, 1.6e-4)])
def test_the_deposit_limit(bore, size):
    r, d = 2650 / 998.2 - 1, size * 1e3
    chart = 8.8 * (0.4 * r / 0.66) ** 0.55 * bore**0.7 * d**1.75 / (d**2 + 0.11 * bore**0.7)
    froude = math.sqrt(2 * G * bore * r)
    cap = brentq(lambda v: v - (0.018 / darcy(v, bore)) ** 0.13 * froude, 0.5, 20, xtol=1e-14)
    if bore == 0.6:
        assert (chart, cap) == pytest.approx((5.824667, 4.651712), rel=2e-3)
    line = rd.Line([rd.Pipe(1, rd.Circle(bore / 2)), rd.Pipe(1, rd.Circle(bore), 4.5e-5)])
    limit = line.deposit_flow_rate(sand(particle_diameter=size))
    assert limit / rd.Circle(bore).area == pytest.approx(min(chart, cap), rel=1e-10)


@pytest.mark.parametrize("model", MODELS)
@quiet
def test_with_no_solids_it_is_its_carrier(model):
    rng = random.Random(model.__name__)
    carrier, line = twin(twins.random_fluid(rng, model), rd), twin(twins.random_line(rng), rd)
    clear, flows = sand(carrier=carrier, volume_fraction=0), np.array([-0.01, 1e-5, 1e-3, 0.3])
    drops = line.pressure_drop(carrier, flows)
    assert line.pressure_drop(clear, flows) == pytest.approx(drops, rel=1e-12)
    assert line.flow_rate(clear, drops) == pytest.approx(line.flow_rate(carrier, drops))
    assert line.deposit_flow_rate(clear) == line.deposit_flow_rate(carrier) == 0


@pytest.mark.parametrize("rise", [100, 60, -30, -100])
def test_a_sloping_pipe_carries_the_weight(rise):
    liquid = LEVEL.pressure_drop(WATER, 0.12)
    solids = (LEVEL.pressure_drop(sand(), 0.12) - liquid) * math.sqrt(1 - (rise / 100) ** 2)
    expected = liquid + solids + (998.2 * 0.8 + 2650 * 0.2) * G * rise
    for run in (rd.Pipe(100, BORE, 4.5e-5, rise), rd.Route([0, 100], [0, rise], BORE, 4.5e-5)):
        assert rd.Line([run]).pressure_drop(sand(), 0.12) == pytest.approx(expected)


def test_at_rest_it_has_only_its_weight():
    assert (LEVEL.pressure_drop(sand(), 0), LEVEL.flow_rate(sand(), 0)) == (0, 0)
    assert LEVEL.slope(sand(), 0) == math.inf


def test_a_fitting_loses_velocity_heads_of_the_mixture():
    line = rd.Line([rd.Pipe(0, BORE), rd.Fitting(k=2)])
    assert line.pressure_drop(sand(), 0.12) == pytest.approx(1328.56 * (0.12 / BORE.area) ** 2)


def test_every_question_warns_below_the_limit():
    slurry = sand(volume_fraction=0.03)
    limit = LEVEL.deposit_flow_rate(slurry)
    LEVEL.report(slurry, limit)
    flow = 0.98 * limit
    with pytest.warns(rd.RangeWarning, match="below its deposit limit"):
        drop = LEVEL.pressure_drop(slurry, flow)
    pumped = rd.Line([rd.Pump([0, 0.2], [9, 5]), *LEVEL.elements])
    for question in (
        *(lambda f=f: f(slurry, flow) for f in (LEVEL.report, LEVEL.profile, LEVEL.slope)),
        lambda: LEVEL.pressure_drop(slurry, np.full(10_000, -flow)),
        lambda: LEVEL.flow_rate(slurry, drop),
        lambda: LEVEL.diameter(slurry, flow, drop),
        lambda: LEVEL.compare_laws(slurry, flow),
        lambda: rd.size_pipe(slurry, flow, drop, 100, 4.5e-5),
        lambda: pumped.speed_ratio(slurry, flow),
        lambda: LEVEL.restart_pressure(slurry),
    ):
        with pytest.warns(rd.RangeWarning, match="deposit limit") as caught:
            question()
        assert len(caught) == 1


@quiet
@pytest.mark.parametrize("size", [2e-4, 1e-3, 3e-3])
def test_of_two_answers_the_stable_one_is_given(size):
    slurry, flows = sand(particle_diameter=size), np.geomspace(0.02, 0.6, 9001)
    drops = LEVEL.pressure_drop(slurry, flows)
    least = drops.argmin()
    assert 0 < least < len(flows) - 1
    found = LEVEL.flow_rate(slurry, drops)
    assert found[least + 5 :] == pytest.approx(flows[least + 5 :], rel=1e-7)
    assert found.min() >= flows[least - 1]
    assert LEVEL.pressure_drop(slurry, found) == pytest.approx(drops, rel=1e-9)
    fast = flows[least + 1500 :: 100]
    assert LEVEL.diameter(slurry, fast, drops[least + 1500 :: 100]) == pytest.approx(0.2)
    with pytest.raises(ValueError, match="Its loss has a minimum") as caught:
        LEVEL.flow_rate(slurry, [drops[-1], 0.999 * drops[least]])
    quoted = re.search(r"least drop is (\S+) Pa", str(caught.value))[1]
    assert float(quoted) == pytest.approx(drops[least], rel=1e-4)
    with pytest.raises(ValueError, match="Its loss has a minimum"):
        LEVEL.diameter(slurry, flows[least], 0.3 * drops[least])


@quiet
def test_no_inverse_misses_an_answer():
    rng = np.random.default_rng(2)

    def between(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), 20_000))

    size, bore = between(5e-5, 4e-3), between(0.05, 0.8)
    carrier = rd.PowerLaw(consistency=between(0.003, 0.1), n=between(0.5, 1), density=1000)
    slurry = sand(carrier=carrier, particle_diameter=size, d85=size * between(1, 4))
    line = rd.Line([rd.Entrance(), rd.Pipe(between(10, 3000), rd.Circle(bore)), rd.Exit()])
    flow = line.deposit_flow_rate(slurry) * between(1, 4)
    drop = line.pressure_drop(slurry, flow)
    assert (line.flow_rate(slurry, drop) > flow * (1 - 1e-6)).all()
    assert (line.diameter(slurry, flow, drop) < bore * (1 + 1e-6)).all()


@quiet
def test_a_pump_runs_at_its_greatest_duty_point():
    line = rd.Line([rd.Pump([0, 0.1, 0.2], [12, 10, 4]), *LEVEL.elements])
    grid = np.linspace(1e-3, 0.2, 20_000)
    drops = line.pressure_drop(sand(), grid)
    given = drops.min() + np.geomspace(1, 1e5, 40)
    expected = [grid[np.flatnonzero(drops < drop)[-1]] for drop in given]
    assert line.flow_rate(sand(), given) == pytest.approx(expected, abs=1.1e-5)


def test_a_yield_stress_that_holds_the_particles_makes_one_fluid():
    slurry = sand(
        carrier=rd.Bingham(yield_stress=10, plastic_viscosity=0.02, density=1200),
        volume_fraction=0.3,
    )
    thomas = 3.051645
    mixture = rd.Bingham(
        yield_stress=10 * math.sqrt(0.7 * thomas), plastic_viscosity=0.02 * thomas, density=1635
    )
    flows = [1e-4, 0.02, 0.3]
    assert slurry.is_supported
    assert LEVEL.deposit_flow_rate(slurry) == 0
    assert LEVEL.pressure_drop(slurry, flows) == pytest.approx(LEVEL.pressure_drop(mixture, flows))
    assert LEVEL.restart_pressure(slurry) == pytest.approx(LEVEL.restart_pressure(mixture))
    assert "holds the particles up" in str(LEVEL.report(slurry, 0.02))
    custom = rd.CustomFluid(lambda rate: 10 + 0.02 * rate, 1200)
    drops = LEVEL.pressure_drop(sand(carrier=custom, volume_fraction=0.3), flows[:2])
    assert drops == pytest.approx(LEVEL.pressure_drop(mixture, flows[:2]))


def test_a_yield_stress_that_does_not_hold_them_needs_turbulence():
    carrier = rd.Bingham(yield_stress=[3, 30], plastic_viscosity=0.3, density=1200)
    slurry = sand(carrier=carrier, particle_diameter=2.9e-3)
    assert list(slurry.is_supported) == [False, True]
    limit = LEVEL.deposit_flow_rate(slurry)
    assert limit == pytest.approx([LEVEL.transition_flow_rate(carrier)[0], 0])
    with pytest.warns(rd.RangeWarning, match="a bed will form") as caught:
        LEVEL.pressure_drop(slurry, 0.99 * limit[0])
    assert caught[0].message.count == 1
    assert "too low to hold" in " ".join(LEVEL.report(slurry, 3 * limit[0]).notes)


def test_fines_thicken_the_carrier_and_the_range_warns():
    thick = rd.Newtonian(viscosity=WATER.viscosity * 3.051645, density=998.2 * 0.7 + 2650 * 0.3)
    with pytest.warns(rd.RangeWarning, match="outside the range of Wilson's law"):
        drop = LEVEL.pressure_drop(sand(particle_diameter=2e-5, volume_fraction=0.3), 0.05)
    assert drop == pytest.approx(LEVEL.pressure_drop(thick, 0.05))
    for changes in ({"particle_diameter": 4e-3}, {"volume_fraction": 0.5}):
        with pytest.warns(rd.RangeWarning, match="outside the range of Wilson's law"):
            LEVEL.pressure_drop(sand(**changes), 0.2)


def test_what_has_no_law_for_settling_solids_warns():
    for question in (
        lambda: rd.duct.flow(sand(), BORE, 1e-5),
        lambda: rd.pulsating.cycle(sand(), BORE, 4, 0.1, 1, law="steady"),
    ):
        with pytest.warns(rd.RangeWarning, match="solids settle, but"):
            question()


def test_the_report_counts_the_solids():
    fractions = pd.Series([0.2, 0, np.nan], list("abc"))
    report = LEVEL.report(pickle.loads(pickle.dumps(sand(volume_fraction=fractions))), 0.12)
    assert list(report.solids_rate) == pytest.approx([63.6, 0, np.nan], nan_ok=True)
    kilowatt_hours = report.pressure_drop["a"] * 0.12 / 1e3 / (63.6 * 3.6 * 0.1)
    assert report.specific_energy["a"] / 3.6 == pytest.approx(kilowatt_hours)
    assert f"solids 229.0 t/h, at {kilowatt_hours:.3f} kWh" in str(LEVEL.report(sand(), 0.12))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"volume_fraction": 20}, "not a percentage"),
        ({"particle_diameter": 0.7}, "not millimetres"),
        ({"solids_density": [2650, 900]}, "above the carrier's density; got 900.0 at index 1"),
        ({"d85": 1e-4}, "at most d85"),
        ({"carrier": rd.PolymerSolution(base=WATER, saturated=True)}, "plain fluid"),
    ],
)
def test_mistakes(changes, words):
    with pytest.raises((ValueError, TypeError), match=words):
        sand(**changes)


@quiet
@pytest.mark.parametrize("model", MODELS)
def test_against_the_reference(model):
    rng = random.Random(model.__name__)
    for _ in range(3):
        carrier = twins.random_fluid(rng, model)
        size = spread(rng, 3e-5, 3e-3)
        slurry = rd.reference.SettlingSlurry(
            carrier=carrier,
            particle_diameter=size,
            d85=size * rng.uniform(1, 3),
            solids_density=rng.uniform(2000, 5000),
            volume_fraction=rng.uniform(0, 0.4),
        )
        route = rd.Route([0, 40, 90, 100], [0, 20, 2, 11], rd.Circle(0.3), 1e-5)
        line = rd.Line([route, rd.Fitting("elbow"), rd.Pipe(10, rd.Circle(0.3), rise=10)])
        own, limit = twin(slurry, rd), twin(line).deposit_flow_rate(slurry)
        assert line.deposit_flow_rate(own) == pytest.approx(limit, rel=1e-7)
        flow = spread(rng, 1.5, 3) * max(limit, 0.2)
        drop = twin(line).pressure_drop(slurry, flow)
        assert line.pressure_drop(own, flow) == pytest.approx(drop, rel=1e-8)
        assert line.slope(own, flow) == pytest.approx(twin(line).slope(slurry, flow), rel=1e-5)


@quiet
def test_the_references_inverses():
    line = twin(LEVEL)
    drop = line.pressure_drop(twin(sand()), 0.03)
    assert LEVEL.flow_rate(sand(), drop) == pytest.approx(line.flow_rate(twin(sand()), drop))
    bore = line.diameter(twin(sand()), 0.03, drop)
    assert LEVEL.diameter(sand(), 0.03, drop) == pytest.approx(bore)
    assert bore < 0.15
