"""Tung's asymptote: its formula, and its place as the floor of every description of a polymer."""

import pickle

import numpy as np
import pytest

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
BASES = [
    WATER,
    rd.PowerLaw(consistency=0.8, n=0.22, density=1000),  # Its transition ends beyond Re′ 5,497.
    rd.HerschelBulkley(yield_stress=11.3, consistency=1.85, n=0.35, density=1000),
    rd.Carreau(zero_shear_viscosity=0.3, time_constant=0.5, n=0.5, density=1000),
]
STRONGEST = [
    {"saturated": True},
    {"drag_reduction": 0.99},
    {"dose_wppm": 1e4, "max_drag_reduction": 0.99, "half_dose_wppm": 1},
    {"onset_stress": 1e-4, "slope_increment": 200},
]
SPEEDS = np.geomspace(0.02, 30, 400)


def formula(re):
    return 4 * np.maximum(16 / re, 0.332 * re**-0.55)


def friction(fluid, section, speed, roughness=0.0):
    line = rd.Line([rd.Pipe(section.hydraulic_diameter, section, roughness)])
    return line.pressure_drop(fluid, speed * section.area) / (fluid.density * speed**2 / 2)


def test_the_function(isa):
    re = np.geomspace(1e-3, 1e12, 61)
    np.testing.assert_allclose(rd.friction.tung(re), formula(re), rtol=1e-13)
    assert rd.reference.friction.tung(1e4) == pytest.approx(formula(1e4), rel=1e-14)
    with pytest.warns(rd.RangeWarning, match="tung: 1 case"):
        rd.friction.tung([100, 2e4, 3e4])


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("section", [rd.Circle(0.02), rd.Annulus(0.03, 0.05)])
def test_a_saturated_solution_follows_it_through_transition(base, section, isa):
    fluid = rd.PolymerSolution(base=base, saturated=True, asymptote="tung")
    laminar = rd.duct.flow(base, section, SPEEDS * section.area).pressure_gradient
    re = 32 * base.density * SPEEDS**2 / (laminar * section.hydraulic_diameter)
    expected = np.minimum(formula(re), friction(base, section, SPEEDS))
    rtol = 1e-9 if isinstance(section, rd.Circle) else 2e-5
    np.testing.assert_allclose(friction(fluid, section, SPEEDS), expected, rtol=rtol)


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("description", [*STRONGEST, {"relaxation_time": 1e3}])
def test_it_is_the_floor_and_the_drop_rises_and_inverts(base, description, isa):
    bore = rd.Circle(0.02)
    fluid = rd.PolymerSolution(base=base, asymptote="tung", **description)
    re, f = base.reynolds(SPEEDS, 0.02), friction(fluid, bore, SPEEDS)
    floor = np.minimum(formula(re), friction(base, bore, SPEEDS))
    assert (f >= floor * (1 - 1e-9)).all()
    if description in STRONGEST:
        np.testing.assert_allclose(f[re > 1e4], floor[re > 1e4], rtol=1e-9)
    line, flow = rd.Line([rd.Pipe(3, bore, 1e-4), rd.Fitting("elbow")]), SPEEDS * bore.area
    drop = line.pressure_drop(fluid, flow)
    assert (np.diff(drop) > 0).all()
    np.testing.assert_allclose(line.flow_rate(fluid, drop), flow, rtol=1e-9)
    np.testing.assert_allclose(line.diameter(fluid, flow, drop), 0.02, rtol=1e-9)


def test_a_rough_pipe_leaves_it_with_a_warning():
    fluid, bore = rd.PolymerSolution(base=WATER, saturated=True, asymptote="tung"), rd.Circle(0.02)
    with pytest.warns(rd.RangeWarning, match="tung.*sublayer"):
        f = friction(fluid, bore, np.array([1.0, 1.2]), 1e-3)
    # Re √φ = 23.4 √2 / ε at ε = 0.05.
    re = (23.4 * 2**0.5 / 0.05 / 0.332**0.5) ** (1 / 0.725)
    np.testing.assert_allclose(f, formula(re), rtol=1e-12)


def test_virks_is_the_default_and_no_other_name_is_taken():
    assert rd.PolymerSolution(base=WATER, saturated=True).asymptote == "virk"
    fluid = pickle.loads(
        pickle.dumps(rd.PolymerSolution(base=WATER, saturated=True, asymptote="tung"))
    )
    assert rd.Line([rd.Pipe(1, rd.Circle(0.05))]).report(fluid, 5e-4).elements[0].law == "tung"
    for wrong in ("Tung", None, ["tung"]):
        with pytest.raises(ValueError, match="asymptote must be 'virk' or 'tung'"):
            rd.PolymerSolution(base=WATER, saturated=True, asymptote=wrong)
