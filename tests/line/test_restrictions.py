"""Nozzles and rated valves in viscous flow, against Sampson's limit and IEC 60534-2-1."""

import math

import numpy as np
import pytest

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
HOLE = math.pi / 4 * 0.005**2
PIPE = rd.Pipe(0, rd.Circle(0.05))
MODELS = {
    "Newtonian": {"viscosity": 2.0},
    "PowerLaw": {"consistency": 20.0, "n": 0.2},
    "Bingham": {"yield_stress": 80.0, "plastic_viscosity": 0.02},
    "HerschelBulkley": {"yield_stress": 30.0, "consistency": 4.0, "n": 0.15},
    "Casson": {"yield_stress": 10.0, "plastic_viscosity": 0.3},
}
ELEMENTS = [
    ("Nozzle", {"area": 3 * HOLE, "jet_count": 3}),
    ("Fitting", {"kv": 10}),
    ("Fitting", {"kv": 100, "pressure_recovery": 1.0, "count": 2}),
    ("Fitting", {"cv": 20, "diameter": 0.03, "pressure_recovery": 0.6, "style_modifier": 0.98}),
]
every_fluid = pytest.mark.parametrize("model", MODELS)
every_element = pytest.mark.parametrize(("kind", "fields"), ELEMENTS)


def oil(viscosity):
    return rd.Newtonian(viscosity=viscosity, density=1000)


def built(package, model, kind, fields, length=0.0):
    pipe = package.Pipe(length, package.Circle(0.05))
    fluid = getattr(package, model)(density=1100, **MODELS[model])
    return package.Line([pipe, getattr(package, kind)(**fields)]), fluid


def standard(kv, bore, flow, viscosity, recovery=0.9, style=0.46):
    """The drop and the valve's Reynolds number, in the standard's own units."""
    hourly, size = 3600 * flow, kv / (1000 * bore) ** 2
    re = 0.0707 * style * hourly / (viscosity / 1000 * np.sqrt(kv * recovery))
    re = re * (1 + (recovery * size) ** 2 / 0.0016) ** 0.25
    n = 0.0016 / min(size, 0.04) ** 2 if size >= 0.01384 else 1 + 140 * size ** (2 / 3)
    laminar = np.minimum(1, 0.026 / recovery * np.sqrt(n * re))
    transitional = 1 + 0.33 * np.sqrt(recovery) / n**0.25 * np.log10(re / 1e4)
    factor = np.where(re < 10, laminar, np.minimum(laminar, transitional))
    return 1e5 / 0.9991 * (hourly / (kv * factor)) ** 2, re


@pytest.mark.parametrize("section", [rd.Circle(0.05), rd.Annulus(0.1, 0.2), rd.Rectangle(1, 0.1)])
@pytest.mark.parametrize("jets", [1, 3, 40])
def test_each_jet_meets_sampsons_limit(section, jets):
    line = rd.Line([rd.Pipe(0, section), rd.Nozzle(jets * HOLE, jet_count=jets)])
    flow = np.array([1e-12, 1e-3 / 60, -1e-3 / 60])
    assert line.pressure_drop(oil(5), jets * flow) == pytest.approx(120 * flow / 0.005**3, rel=1e-3)


@pytest.mark.parametrize("n", [0.2, 0.5, 0.8, 1.3])
def test_a_creeping_power_law_loses_in_a_hole_what_it_does_in_two_steps(n):
    fluid, wide = rd.PowerLaw(consistency=1e3, n=n, density=1000), rd.Pipe(0, rd.Circle(1))
    steps = [rd.Contraction(), rd.Pipe(0, rd.Circle(0.005)), rd.Expansion()]
    expected = rd.Line([wide, *steps, wide]).pressure_drop(fluid, 1e-7)
    drop = rd.Line([wide, rd.Nozzle(HOLE)]).pressure_drop(fluid, 1e-7)
    assert drop == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize(
    ("bore", "kilopascals"),
    [(0.025, [25.02, 44.25, 85.85, 8585]), (0.05, [25.02, 47.15, 121.9, 12192])],
)
def test_a_valve_takes_its_size_from_the_pipe_or_from_its_own_bore(bore, kilopascals):
    fluid = oil(np.array([0.001, 0.1, 1, 100]))
    ring = rd.Annulus(bore, bore * math.sqrt(2))
    for elements in (
        [rd.Pipe(0, rd.Circle(bore)), rd.Fitting(kv=10)],
        [rd.Pipe(0, ring), rd.Fitting(kv=10)],
        [rd.Pipe(0, rd.Circle(0.3)), rd.Fitting(kv=10, diameter=bore)],
    ):
        drop = rd.Line(elements).pressure_drop(fluid, 5 / 3600)
        assert drop / 1000 == pytest.approx(kilopascals, rel=0.04)


@pytest.mark.parametrize(("recovery", "style"), [(0.9, 0.46), (0.6, 0.98), (0.98, 0.1)])
@pytest.mark.parametrize("kv", [0.05, 5, 33, 34.5, 35, 60, 90, 100, 300])
def test_a_valve_meets_the_standard_but_for_its_jump(kv, recovery, style):
    viscosity = np.geomspace(1e-5, 1e4, 2000)
    expected, re = standard(kv, 0.05, 1e-3, viscosity, recovery, style)
    valve = rd.Fitting(kv=kv, pressure_recovery=recovery, style_modifier=style)
    drop = rd.Line([PIPE, valve]).pressure_drop(oil(viscosity), 1e-3)
    spike = (re >= 10) & (re < 20) & (not 1 < kv < 90)  # The standard's drop falls with the flow.
    assert drop[~spike] == pytest.approx(expected[~spike], rel=0.1)
    assert drop[re > 1.01e4] == pytest.approx(1e5 * (3.6 / kv) ** 2, rel=1e-13)


def test_a_turbulent_jet_does_not_feel_viscosity():
    mud = rd.Bingham(yield_stress=10, plastic_viscosity=0.02, density=1000)
    line = rd.Line([PIPE, rd.Nozzle(10 * HOLE, 0.8)])
    for fluid in (oil(1e-3), mud):
        assert line.pressure_drop(fluid, 800 * HOLE) == pytest.approx(500 * 100**2, rel=1e-13)


@every_fluid
@every_element
def test_the_drop_rises_without_a_corner(model, kind, fields):
    line, fluid = built(rd, model, kind, fields)
    flow = np.geomspace(1e-9, 10, 20_000)
    slope = np.diff(np.log(line.pressure_drop(fluid, flow))) / np.diff(np.log(flow))
    assert slope.min() > 0
    assert np.abs(np.diff(slope)).max() < 0.03


@every_fluid
@every_element
def test_the_twin_agrees_in_flow_and_at_the_start(isa, model, kind, fields):
    line, fluid = built(rd, model, kind, fields)
    twin, same = built(rd.reference, model, kind, fields)
    flow = [0.0, *np.geomspace(1e-8, 1, 25)]
    expected = [twin.pressure_drop(same, each) for each in flow]
    assert line.pressure_drop(fluid, flow) == pytest.approx(expected, rel=1e-10)
    restart = line.restart_pressure(fluid)
    assert restart == pytest.approx(twin.restart_pressure(same), rel=1e-12)
    assert (restart > 0) == ("yield_stress" in MODELS[model])
    assert line.pressure_drop(fluid, 1e-90) == pytest.approx(restart, rel=1e-9, abs=1e-9)
    assert line.flow_rate(fluid, 0.999 * restart) == 0


@every_fluid
@every_element
@pytest.mark.parametrize("length", [0.0, 0.5, 30.0])
def test_the_inverses_return_to_the_drop(model, kind, fields, length):
    line, fluid = built(rd, model, kind, fields, length)
    flow = np.geomspace(1e-7, 0.1, 300)
    drop = line.pressure_drop(fluid, flow)
    assert line.flow_rate(fluid, drop) == pytest.approx(flow, rel=1e-8)
    if length:
        bore = line.diameter(fluid, flow, drop)
        sized = rd.Line([rd.Pipe(length, rd.Circle(bore)), line.elements[1]])
        assert sized.pressure_drop(fluid, flow) == pytest.approx(drop, rel=1e-8)


def test_a_fitted_curve_is_doubted_at_the_shear_rate_of_a_jet():
    fluid = rd.PowerLaw(consistency=5, n=0.5, density=1000, fitted_range=(0.01, 100))
    line = rd.Line([PIPE, rd.Nozzle(HOLE / 100)])
    with pytest.warns(rd.RangeWarning, match="fitted"):
        line.pressure_drop(fluid, 2e-7)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rd.Fitting(k=2, pressure_recovery=0.6), "give its kv or cv"),
        (lambda: rd.Fitting(kv=2, style_modifier=46), "at most 1"),
        (lambda: rd.Nozzle(HOLE, jet_count=0), "1 or more"),
    ],
)
def test_mistakes_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_the_least_bore_is_found_though_a_wider_valve_body_loses_more():
    line = rd.Line([rd.Pipe(0.05, rd.Circle(0.2)), rd.Fitting(kv=[[10], [30], [100]])])
    flow = np.geomspace(1e-5, 1e-3, 5)
    drop = line.pressure_drop(oil(20), flow)
    bore = line.diameter(oil(20), flow, drop)
    sized = rd.Line([rd.Pipe(0.05, rd.Circle(bore)), line.elements[1]])
    assert sized.pressure_drop(oil(20), flow) == pytest.approx(drop, rel=1e-8)
    assert (bore < 0.1).all()
