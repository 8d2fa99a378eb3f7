"""A line's numbers against hand calculations on the reference laws, a peer and measurements."""

import math

import fluids
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
laws = rd.reference.friction
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
SATURATED = rd.PolymerSolution(base=WATER, saturated=True)
D, AREA = 0.05, math.pi * 0.05**2 / 4


def friction(fluid, speed, roughness=0.0, section=None):
    section = section or rd.Circle(D)
    line = rd.Line([rd.Pipe(section.hydraulic_diameter, section, roughness)])
    return line.pressure_drop(fluid, speed * section.area) / (fluid.density * speed**2 / 2)


@np.vectorize
def relaxed(re, deborah, roughness=0.0):
    """The table's share of the solvent's friction, down to Virk's asymptote."""
    left = laws.deborah_fit(re, deborah) / laws.deborah_fit(re, 0)
    return max(laws.colebrook(re, roughness) * left, laws.virk(re, roughness))


def test_water_in_a_rough_pipe(isa):
    water = rd.Newtonian(viscosity=1.022e-3, density=1000)
    pipe = rd.Line([rd.Pipe(1, rd.Circle(0.12), 2e-3)]).report(water, 10 / 3600).elements[0]
    assert (round(pipe.friction_factor, 6), pipe.regime, pipe.law) == (
        0.046882,
        "turbulent",
        "colebrook",
    )


def test_a_newtonian_line_agrees_with_fluids(isa):
    line = rd.Line([rd.Fitting(k=0.4, count=3), rd.Pipe(80, rd.Circle(D), 4.5e-5, rise=7)])
    mass_flow = np.array([0.01, 1, 30])
    straight = [fluids.one_phase_dP(m, 1000, 1e-3, D, 4.5e-5, 80) for m in mass_flow]
    expected = straight + 1.2 * 500 * (mass_flow / 1000 / AREA) ** 2 + 1000 * 9.80665 * 7
    np.testing.assert_allclose(line.pressure_drop(WATER, mass_flow / 1000), expected, rtol=1e-12)


@pytest.mark.parametrize("n", [0.2, 0.6, 1, 1.4])
def test_a_power_law_follows_darcy_in_every_regime(n, isa):
    re = np.geomspace(100, 1e6, 41)
    k_prime = 0.01 * ((3 * n + 1) / (4 * n)) ** n
    speed = (re * k_prime * 8 ** (n - 1) / (1000 * D**n)) ** (1 / (2 - n))
    expected = [laws.darcy(value, 2e-3, n) for value in re]
    # Without a yield stress, a Herschel-Bulkley fluid takes the general path to the same answer.
    for fluid in (
        rd.PowerLaw(consistency=0.01, n=n, density=1000),
        rd.HerschelBulkley(yield_stress=0, consistency=0.01, n=n, density=1000),
    ):
        np.testing.assert_allclose(friction(fluid, speed, 1e-4), expected, rtol=1e-10)


@pytest.mark.parametrize("speed", [4.0, 12.0])
@pytest.mark.parametrize(
    ("fluid", "stress"),
    [
        (
            rd.Carreau(zero_shear_viscosity=0.05, time_constant=0.02, n=0.5, density=1000),
            lambda g: 0.05 * g * (1 + (0.02 * g) ** 2) ** -0.25,
        ),
        (
            rd.HerschelBulkley(yield_stress=3, consistency=0.02, n=0.8, density=1000),
            lambda g: 3 + 0.02 * g**0.8,
        ),
    ],
)
def test_turbulent_flow_takes_k_prime_and_n_prime_at_its_own_wall_stress(fluid, stress, speed):
    f = friction(fluid, speed)
    wall = f * 1000 * speed**2 / 8

    def rate(tau):
        return brentq(lambda g: stress(g) - tau, 0, 1e9, rtol=1e-14)

    nominal = 4 * quad(lambda tau: tau**2 * rate(tau), stress(0), wall, epsrel=1e-11)[0] / wall**3
    n = 1 / (4 * rate(wall) / nominal - 3)
    re = 1000 * D**n * speed ** (2 - n) / (wall / nominal**n * 8 ** (n - 1))
    assert f == pytest.approx(laws.darcy(re, 0, n), rel=1e-8)
    report = rd.Line([rd.Pipe(1, rd.Circle(D))]).report(fluid, speed * AREA).elements[0]
    assert (report.reynolds, report.flow_index) == pytest.approx((re, n), rel=1e-8)


def test_bingham_flow_obeys_buckingham_and_reiner():
    fluid = rd.HerschelBulkley(yield_stress=10, consistency=0.5, n=1, density=1000)
    wall = np.array([5, 10, 10.01, 12, 50])
    plug = np.minimum(10 / wall, 1)
    expected = AREA * D / 8 * wall / 0.5 * (1 - plug) ** 2 * (plug**2 + 2 * plug + 3) / 3
    flow = rd.Line([rd.Pipe(1, rd.Circle(D))]).flow_rate(fluid, 4 * wall / D * (1 - 1e-15))
    np.testing.assert_allclose(flow, expected, rtol=1e-9, atol=0)


@pytest.mark.parametrize("roughness", [0, 5e-4])
def test_polymer_laws(roughness, isa):
    speed = np.geomspace(0.1, 10, 23)
    onset = rd.PolymerSolution(base=WATER, onset_stress=0.4, slope_increment=9)
    onset_re_tau = math.sqrt(0.4 / 1000) * D / 2 / 1e-6
    for fluid, law in (
        (SATURATED, lambda re: laws.virk(re, roughness / D)),
        (onset, lambda re: laws.polymeric(re, onset_re_tau, 9, roughness / D)),
    ):
        expected = [law(re) for re in speed * D / 1e-6]
        np.testing.assert_allclose(friction(fluid, speed, roughness), expected, rtol=1e-12)


@pytest.mark.parametrize("roughness", [0, 5e-5])
def test_deborah_number_and_wall_stress_are_solved_together(roughness, isa):
    speed, time = np.geomspace(0.1, 10, 31), np.r_[0, np.geomspace(1e-6, 10, 22)][:, None]
    f = friction(rd.PolymerSolution(base=WATER, relaxation_time=time), speed, roughness)
    re, deborah = speed * D / 1e-6, time * f * speed**2 / 8 / 1e-6
    np.testing.assert_allclose(f, relaxed(re, deborah, roughness / D), rtol=1e-12)


def test_on_a_thinning_base_the_deborah_number_follows_the_wall_shear_rate(isa):
    speed = np.geomspace(1, 10, 19)
    re = 1000 * D**0.7 * speed**1.3 / (0.01 * (3.1 / 2.8) ** 0.7 * 8**-0.3)
    for base in (
        rd.PowerLaw(consistency=0.01, n=0.7, density=1000),
        rd.HerschelBulkley(yield_stress=0, consistency=0.01, n=0.7, density=1000),
    ):
        f = friction(rd.PolymerSolution(base=base, relaxation_time=3e-3), speed)
        deborah = 3e-3 * (f * 1000 * speed**2 / 8 / 0.01) ** (1 / 0.7)
        np.testing.assert_allclose(f, relaxed(re, deborah), rtol=1e-10)


def test_polymer_laws_join_the_laminar_line():
    halfway = math.sqrt(2100 * 4000)
    f = friction(SATURATED, np.array([1000, halfway]) * 1e-6 / D)
    np.testing.assert_allclose(f, [0.064, math.sqrt(64 / 2100 * laws.virk(4000))], rtol=1e-12)


def test_below_its_onset_a_polymer_leaves_a_thinning_base_as_it_is():
    base = rd.polyacrylamide(1000)
    dormant = rd.PolymerSolution(base=base, onset_stress=1e6, slope_increment=10)
    line = rd.Line([rd.Pipe(9, rd.Circle(D)), rd.Fitting("tee")])
    assert line.pressure_drop(dormant, 4e-3) == pytest.approx(
        line.pressure_drop(base, 4e-3), rel=1e-12
    )


@pytest.mark.parametrize(("fluid", "measured"), [(WATER, 1.35), (SATURATED, 1.85)])
def test_kim_and_ryus_contraction(fluid, measured):
    narrow = rd.Circle(0.026)
    line = rd.Line([rd.Pipe(0, rd.Circle(0.052)), rd.Contraction(), rd.Pipe(0, narrow)])
    assert line.pressure_drop(fluid, 0.6 * narrow.area) / (500 * 0.36) == pytest.approx(
        measured, rel=0.03
    )


def test_expansions_and_tanks():
    narrow, wide = rd.Pipe(0, rd.Circle(D)), rd.Pipe(0, rd.Circle(2 * D))
    heads = [
        rd.Line(elements).pressure_drop(WATER, AREA) / 500
        for elements in (
            [narrow, rd.Expansion(), wide],
            [narrow, wide],
            [rd.Entrance(), narrow],
            [rd.Entrance(), narrow, rd.Exit()],
        )
    ]
    assert heads == pytest.approx([-2 * 0.25 * 0.75, 1 / 16 - 1, 1.55, 1.55])


def test_a_fitting_takes_the_bore_before_it_and_its_polymer_ratio():
    narrow, wide = rd.Pipe(0, rd.Circle(D)), rd.Pipe(0, rd.Circle(2 * D))
    line = rd.Line([rd.Fitting("elbow"), narrow, rd.Fitting(k=2), wide, rd.Fitting(k=2)])
    water, polymer = (line.report(fluid, 4 * AREA).elements for fluid in (WATER, SATURATED))
    assert [water[k].loss / 8000 for k in (0, 2, 4)] == pytest.approx(
        [0.931 + 800 / 2e5, 2, 2 / 16]
    )
    assert polymer[0].loss / 8000 == pytest.approx(1.113 + 800 / 2e5, rel=1e-3)
    assert polymer[2].loss == water[2].loss


@pytest.mark.parametrize(("name", "aspect"), [("square", 1), ("rectangular", 8)])
def test_huebschers_ducts(name, aspect, measured):
    rows = measured(f"huebscher-1947-{name}.csv")
    re, f = (np.array([float(row[column]) for row in rows]) for column in ("R_e", "f"))
    section = rd.Rectangle(aspect, 1)
    ours = friction(WATER, re * 1e-6 / section.hydraulic_diameter, section=section)
    assert np.sqrt(np.mean((ours / f - 1) ** 2)) < 0.025


def test_laminar_flow_in_other_sections(expected):
    rows = [row for row in expected("duct_f_re.csv") if row["half_apex_deg_or_aspect"] == "45"]
    rows = [row for row in rows if (row["shear"], row["n"]) == ("invariant", "0.5")]
    assert len(rows) == 10
    section = rd.IsoscelesTriangle(1, 45)
    rate = 0.01 / section.hydraulic_diameter
    for row in rows:
        beta = float(row["beta"])
        if math.isinf(beta):
            fluid, viscosity = rd.PowerLaw(consistency=1, n=0.5, density=1), rate**-0.5
        else:
            fluid = rd.ModifiedPowerLaw(
                zero_shear_viscosity=beta * rate**-0.5, consistency=1, n=0.5, density=1
            )
            viscosity = fluid.zero_shear_viscosity / (1 + beta)
        re = 0.01 * section.hydraulic_diameter / viscosity
        assert friction(fluid, 0.01, section=section) * re == pytest.approx(
            float(row["f_re_darcy"]), rel=1e-5
        )
    assert friction(WATER, 1e-3, section=rd.ParallelPlates(0.05, 2)) == pytest.approx(0.96)
    assert friction(WATER, 1e-3, section=rd.Annulus(0.1, 0.2)) == pytest.approx(0.952502, rel=1e-6)


@pytest.mark.parametrize("kind", [rd.Carreau, rd.Cross, rd.Sutterby])
def test_the_series_for_a_section_matches_direct_solutions(kind):
    floor = {} if kind is rd.Sutterby else {"infinite_shear_viscosity": 2e-3}
    fluid = kind(zero_shear_viscosity=5, time_constant=30, n=[[0.3], [0.97]], density=1e-9, **floor)
    section, flow = rd.Annulus(0.02, 0.1), np.geomspace(1e-9, 10, 25)
    direct = rd.duct.flow(fluid, section, flow).pressure_gradient
    np.testing.assert_allclose(
        rd.Line([rd.Pipe(1, section)]).pressure_drop(fluid, flow), direct, rtol=1e-5
    )
