"""The reference's lines against closed forms, a peer, and the laws as they are published."""

import math
from dataclasses import replace

import fluids
import mpmath as mp
import pytest

from rheoduct import reference as ref

WATER = ref.Newtonian(viscosity=1e-3, density=1000)
MUD = ref.HerschelBulkley(yield_stress=6, consistency=0.05, n=0.7, density=1300)
BORE = ref.Circle(0.1)
DOSED = ref.PolymerSolution(
    base=WATER, dose_wppm=20, max_drag_reduction=0.6, half_dose_wppm=10, decay_length=400
)
WEIGHT = 1000 * 9.80665


def wall_stress(fluid, speed, law, section=BORE):
    line = ref.Line([ref.Pipe(section.hydraulic_diameter / 4, section)], law)
    return line.pressure_drop(fluid, speed * section.area)


@pytest.mark.parametrize("mass_flow", [0.01, 1, 30])
def test_water_agrees_with_fluids(mass_flow):
    line = ref.Line([ref.Fitting("globe valve", 2), ref.Pipe(80, ref.Circle(0.05248), 4.5e-5, 7)])
    speed = mass_flow / 1000 / (math.pi * 0.05248**2 / 4)
    k = fluids.Darby3K(NPS=2, Re=speed * 0.05248e6, name="Valve, Globe valve, standard, β = 1")
    straight = fluids.one_phase_dP(mass_flow, 1000, 1e-3, 0.05248, 4.5e-5, 80)
    expected = straight + 2 * k * 500 * speed**2 + 7 * WEIGHT
    assert line.pressure_drop(WATER, mass_flow / 1000) == pytest.approx(expected, rel=1e-12)


def test_valves_by_their_rating_agree_with_fluids():
    def loss(valve):
        return ref.Line([ref.Pipe(0, BORE), valve]).pressure_drop(WATER, 2 * BORE.area)

    assert loss(ref.Fitting(kv=3600 * 2 * BORE.area)) == pytest.approx(1e5)
    assert loss(ref.Fitting(cv=90)) == pytest.approx(loss(ref.Fitting(kv=fluids.Cv_to_Kv(90))))
    # fluids rounds the constant in K = 1.599e9 D⁴/Kv².
    assert loss(ref.Fitting(kv=80)) == pytest.approx(fluids.Kv_to_K(80, 0.1) * 2000, rel=1e-3)
    assert loss(ref.Fitting(k=3, diameter=0.05)) == pytest.approx(3 * 16 * 2000)
    assert loss(ref.Nozzle(BORE.area / 10, 0.8)) == pytest.approx(500 * 25**2)


def test_a_fitting_with_its_own_bore_loses_as_it_would_on_such_a_pipe():
    fluid, small = ref.PowerLaw(consistency=2, n=0.4, density=1000), ref.Circle(0.03)
    own = ref.Line([ref.Pipe(0, BORE), ref.Fitting("ball valve", diameter=0.03)])
    borrowed = ref.Line([ref.Pipe(0, small), ref.Fitting("ball valve")])
    assert own.pressure_drop(fluid, 2e-4) == pytest.approx(borrowed.pressure_drop(fluid, 2e-4))


@pytest.mark.parametrize("speed", [4, 9])
def test_wilson_and_thomas(speed):
    wall = wall_stress(MUD, speed, "wilson_thomas")
    plug, friction_speed = 6 / wall, math.sqrt(wall / 1300)
    alpha, viscosity = 2 * (1 + 0.7 * plug) / 1.7, wall / ((wall - 6) / 0.05) ** (1 / 0.7)
    expected = (
        2.5 * math.log(1300 * 0.1 * friction_speed / (viscosity * alpha))
        + 11.6 * (alpha - 1)
        + 2.5 * math.log(1 - plug)
        + 2.5 * plug * (1 + plug / 2)
    )
    assert speed / friction_speed == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("speed", [0.05, 1.6, 2, 8])
@pytest.mark.parametrize(("section", "s"), [(BORE, 0), (ref.Annulus(0.1, 0.2), 1)])
def test_api_13d(section, s, speed):
    n = 0.7
    rate = 80 * speed * (1 + s / 2) * ((3 - s) * n + 1) / ((4 - s) * n)
    re = 8 * 1300 * speed**2 / (((4 - s) / (3 - s)) ** n * 6 + 0.05 * rate**n)
    turbulent = (math.log10(n) + 3.93) / 50 / re ** ((1.75 - math.log10(n)) / 7)
    transitional = 16 * re / (3470 - 1370 * n) ** 2
    fanning = ((16 / re) ** 12 + (transitional**-8 + turbulent**-8) ** -1.5) ** (1 / 12)
    expected = fanning * 1300 * speed**2 / 2
    assert wall_stress(MUD, speed, "api_13d", section) == pytest.approx(expected, rel=1e-11)


def test_dodge_and_metzner_take_k_prime_and_n_prime_at_the_turbulent_stress():
    fluid = ref.Bingham(yield_stress=3, plastic_viscosity=0.01, density=1000)
    wall = wall_stress(fluid, 4, "dodge_metzner")
    plug = 3 / wall
    buckingham = 1 - 4 * plug / 3 + plug**4 / 3
    n = buckingham / (1 - plug**4)
    re = 8000 * 16 / (wall * (320 / (wall / 0.01 * buckingham)) ** n)
    assert wall == pytest.approx(ref.friction.darcy(re, 0, n) * 2000, rel=1e-11)


@pytest.mark.parametrize("base", [WATER, MUD])
@pytest.mark.parametrize("law", ["dodge_metzner", "wilson_thomas"])
def test_a_dormant_polymer_is_its_base_and_none_passes_virks_asymptote(base, law):
    def stress(**polymer):
        return wall_stress(ref.PolymerSolution(base=base, **polymer), 9, law)

    plain = pytest.approx(wall_stress(base, 9, law), rel=1e-12)
    assert stress(relaxation_time=0) == plain
    assert stress(onset_stress=1e5, slope_increment=9) == plain
    assert stress(drag_reduction=0) == plain
    for strong in ({"relaxation_time": 100}, {"onset_stress": 1e-3, "slope_increment": 60}):
        assert stress(**strong) >= stress(saturated=True) * (1 - 1e-12)


@pytest.mark.parametrize("speed", [0.06, 3])  # At the first, the fresh dose saturates the flow.
def test_a_decaying_dose(speed):
    re, fluid = speed * 1e5, replace(DOSED, dose_wppm=200)
    plain, least = fluids.friction.Colebrook(re, 0), ref.friction.virk(re)
    most = 1 - least / plain
    kink = [400 * math.log(20 * (0.6 / most - 1))] if most < 0.6 else []
    assert bool(kink) == (speed < 1)

    def f(x):
        return max(least, plain * (1 - 0.6 / (1 + 10 / (200 * mp.exp(-x / 400)))))

    expected = float(mp.quad(f, [0, *kink, 3000])) / 0.1 * 500 * speed**2
    for lengths in ([3000], [100, 0, 900, 2000]):
        line = ref.Line([ref.Pipe(length, BORE) for length in lengths])
        assert line.pressure_drop(fluid, speed * BORE.area) == pytest.approx(expected, rel=1e-11)


def test_a_pump_destroys_the_dose_and_an_injection_renews_it():
    pipe, idle = ref.Pipe(300, BORE), ref.Pump([0, 1], [0, 0])
    dosed, plain = (ref.Line([pipe]).pressure_drop(fluid, 0.02) for fluid in (DOSED, WATER))
    line = ref.Line([pipe, idle, pipe, ref.Injection(), pipe])
    assert line.pressure_drop(DOSED, 0.02) == pytest.approx(2 * dosed + plain)
    backwards = ref.Line([pipe, pipe, idle, pipe]).pressure_drop(DOSED, -0.02)
    assert backwards == pytest.approx(-dosed - 2 * plain)


def test_the_required_dose():
    line, fluid = ref.Line([ref.Pipe(300, BORE)]), replace(DOSED, decay_length=math.inf)
    plain = line.pressure_drop(WATER, 0.02)
    assert ref.required_dose(line, fluid, 0.02, 0.6 * plain) == pytest.approx(20, rel=1e-11)
    assert ref.required_dose(line, fluid, 0.02, 1.1 * plain) == 0
    with pytest.raises(ValueError, match=f"best, {0.4 * plain:g} Pa"):
        ref.required_dose(line, fluid, 0.02, 0.3 * plain)


@pytest.mark.parametrize("speed_ratio", [1, 0.8])
@pytest.mark.parametrize("hump", [0, 900])
def test_the_duty_point_on_a_parabola(speed_ratio, hump):
    flows = [0, 0.004, 0.015, 0.03]
    pump = ref.Pump(flows, [40 + hump * q - 6e4 * q**2 for q in flows], speed_ratio=speed_ratio)
    line = ref.Line([pump, ref.Pipe(0, BORE), ref.Fitting(k=30)])
    lift = speed_ratio**2 * (41 if hump else 25)  # With a hump, two flows give it.
    a, b = 6e4 + 30 / BORE.area**2 / (2 * 9.80665), hump * speed_ratio
    larger = (b + math.sqrt(b * b + 4 * a * (40 * speed_ratio**2 - lift))) / (2 * a)
    assert line.flow_rate(WATER, -lift * WEIGHT) == pytest.approx(larger, rel=1e-11)
    with pytest.raises(ValueError, match="pressure_drop"):
        line.flow_rate(WATER, -50 * WEIGHT)


def test_a_pumps_curve_does_not_overshoot_its_points():
    flows, heads = [0, 1, 2, 3, 4], [30, 30, 29.9, 12, 11.5]
    line = ref.Line([ref.Pump(flows, heads), ref.Pipe(0, BORE)])
    curve = [-line.pressure_drop(WATER, k / 20) / WEIGHT for k in range(-20, 120)]
    assert curve[20:101:20] == pytest.approx(heads)
    assert curve == pytest.approx(sorted(curve, reverse=True), abs=1e-12)


def test_the_restart_pressure_is_the_limit_of_the_drop():
    annulus = ref.Annulus(0.1, 0.16)
    pipes = [ref.Pipe(50, BORE, rise=4), ref.Pipe(30, annulus)]
    held = 4 * 6 * (50 / 0.1 + 30 / 0.06) + 1300 * 9.80665 * 4
    assert ref.Line(pipes).restart_pressure(MUD) == pytest.approx(held, rel=1e-14)
    for law in ("dodge_metzner", "api_13d"):
        line = ref.Line([ref.Entrance(), ref.Fitting("elbow"), *pipes, ref.Exit()], law)
        restart = line.restart_pressure(MUD)
        assert line.pressure_drop(MUD, 1e-30) == pytest.approx(restart, rel=1e-10)
        assert line.flow_rate(MUD, restart * (1 - 1e-12)) == 0
        assert 0 < line.flow_rate(MUD, restart * (1 + 1e-6)) < 1e-8


def test_the_transition_flow_rate_is_that_of_the_narrowest_pipe():
    line = ref.Line([ref.Pipe(1, BORE), ref.Pipe(1, ref.Circle(0.04))])
    assert line.transition_flow_rate(WATER) == pytest.approx(2100e-6 * math.pi * 0.04 / 4)


def test_hagen_and_poiseuilles_diameter():
    diameter = (128 * 1e-3 * 50 * 1e-6 / (math.pi * 20)) ** 0.25
    assert ref.size_pipe(WATER, 1e-6, 20, 50) == pytest.approx(diameter, rel=1e-12)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ref.Newtonian(viscosity=-1, density=1), "viscosity must be positive"),
        (lambda: ref.PolymerSolution(base=WATER), "exactly one of"),
        (lambda: ref.PolymerSolution(base=WATER, drag_reduction=30), "not a percentage"),
        (lambda: ref.Annulus(1, 2, 0.5), "eccentricity"),
        (lambda: ref.Pipe(1, BORE, roughness=0.05), "roughness"),
        (lambda: ref.Fitting(k=1, kv=2), "one of k, kv and cv"),
        (lambda: ref.Pump([1, 0], [1, 2]), "flow_rate"),
        (lambda: ref.Line([]), "at least one Pipe"),
        (lambda: ref.Line([ref.Exit(), ref.Pipe(1, BORE)]), "after the last Pipe"),
        (lambda: ref.Line([ref.Pipe(1, BORE)], "blasius"), "turbulent_law"),
        (lambda: ref.Line([ref.Pipe(0, BORE)]).flow_rate(WATER, 1), "one that a flow gives"),
        (lambda: ref.size_pipe(WATER, 1e-9, 1e9, 1, 1e-3), "one that a bore gives"),
    ],
)
def test_impossible_inputs(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize("law", ["dodge_metzner", "wilson_thomas", "api_13d"])
def test_nan_gives_nan(law):
    line = ref.Line([ref.Entrance(), ref.Pipe(9, BORE), ref.Fitting("elbow")], law)
    for fluid in (MUD, DOSED):
        assert math.isnan(line.pressure_drop(fluid, math.nan))
        assert math.isnan(line.flow_rate(fluid, math.nan))
        assert math.isnan(line.diameter(fluid, 0.01, math.nan))
    assert math.isnan(line.pressure_drop(replace(MUD, n=math.nan), 0.01))
