import dataclasses
import pickle
from functools import partial

import mpmath as mp
import numpy as np
import pandas as pd
import pint
import pytest

import rheoduct as rd
from rheoduct._series import mean_wall_stress as wall_stress

RHO = {"density": 1000}
PLATEAU = {"zero_shear_viscosity": 2, "time_constant": 3, **RHO}


def fluids_with_their_viscosities(n):
    """Each fluid beside its definition, written again for mpmath."""
    return [
        (rd.Newtonian(viscosity=2, **RHO), lambda g: 2),
        (rd.PowerLaw(consistency=2, n=n, **RHO), lambda g: 2 * g ** (n - 1)),
        (
            rd.HerschelBulkley(yield_stress=7, consistency=2, n=n, **RHO),
            lambda g: 7 / g + 2 * g ** (n - 1),
        ),
        (
            rd.ModifiedPowerLaw(zero_shear_viscosity=2, consistency=5, n=n, **RHO),
            lambda g: 2 / (1 + 0.4 * g ** (1 - n)),
        ),
        (
            rd.Carreau(n=n, infinite_shear_viscosity=0.01, **PLATEAU),
            lambda g: 0.01 + 1.99 * (1 + (3 * g) ** 2) ** ((n - 1) / 2),
        ),
        (
            rd.Cross(n=n, infinite_shear_viscosity=0.01, **PLATEAU),
            lambda g: 0.01 + 1.99 / (1 + (3 * g) ** (1 - n)),
        ),
        (rd.Sutterby(n=n, **PLATEAU), lambda g: 2 * (mp.asinh(3 * g) / (3 * g)) ** (1 - n)),
    ]


CASES = [
    pytest.param(fluid, viscosity, id=f"{type(fluid).__name__}-{n}")
    for n in (0.2, 1.5)
    for fluid, viscosity in fluids_with_their_viscosities(n)
]


@pytest.mark.parametrize(("fluid", "viscosity"), CASES)
def test_flow_curve(fluid, viscosity, isa):
    rates = np.geomspace(1e-9, 1e9, 37)
    expected = np.array([float(viscosity(mp.mpf(rate))) for rate in rates])
    np.testing.assert_allclose(fluid.apparent_viscosity(rates), expected, rtol=1e-13)
    np.testing.assert_allclose(fluid.stress(-rates), -rates * expected, rtol=1e-13)
    assert fluid.stress(0) == getattr(fluid, "yield_stress", 0)


@pytest.mark.parametrize(("fluid", "viscosity"), CASES)
@pytest.mark.parametrize("plates", [False, True])
def test_rabinowitsch_mooney_integral(fluid, viscosity, plates):
    """Γ = (p+1) τw^-p ∫ τ^(p-1) γ̇ dτ, as the paper has it, for a chosen wall shear rate."""
    p, section = (2, rd.ParallelPlates(0.5, 9)) if plates else (3, rd.Circle(1))

    def stress(g):
        return g * viscosity(g)

    def integrand(u, wall):
        g = mp.exp(u)
        return stress(g) ** (p - 1) * g * mp.diff(lambda v: stress(mp.exp(v)), u) / wall**p

    for ln_rate in (-4, 0.5, 5):
        wall = stress(mp.exp(ln_rate))
        edges = [ln_rate - depth for depth in (40, 15, 7, 3, 0)]
        nominal = (p + 1) * mp.quad(partial(integrand, wall=wall), edges, method="gauss-legendre")
        velocity = float(nominal) / (12 if plates else 8)
        assert abs(wall_stress(fluid, section, velocity) / wall - 1) < 1e-11
        if not plates:
            index = 1 / (4 * mp.exp(ln_rate) / nominal - 3)
            assert fluid.pipe_law(float(nominal)).n_prime == pytest.approx(float(index), rel=1e-8)


@pytest.mark.parametrize(
    ("n", "beta", "f_re"),
    [(0.5, 1, 36.295852631), (0.7, 10, 38.308202415), (0.4, 0.1, 54.004713283)],
)
def test_modified_power_law_in_a_circle(n, beta, f_re, isa):
    fluid = rd.ModifiedPowerLaw(zero_shear_viscosity=1, consistency=1 / beta, n=n, density=1)
    assert 64 / fluid.reynolds(1, 1) * (1 + beta) == pytest.approx(f_re, rel=1e-10)


def test_power_law_has_its_closed_forms():
    n = np.linspace(0.1, 1.9, 10)
    fluid = rd.PowerLaw(consistency=3, n=n, **RHO)
    k_prime = 3 * ((3 * n + 1) / (4 * n)) ** n
    np.testing.assert_allclose(fluid.pipe_law(50)[:2], [k_prime, n], rtol=1e-13)
    reynolds = 1000 * 0.1**n * 2 ** (2 - n) / (k_prime * 8 ** (n - 1))
    np.testing.assert_allclose(fluid.reynolds(-2, 0.1), reynolds, rtol=1e-13)
    assert not fluid.reynolds(0, 0.1).any()


@pytest.mark.parametrize(("fluid", "viscosity"), CASES)
def test_wall_stress_rises_over_sixty_decades(fluid, viscosity, isa):
    stress = fluid.pipe_law(np.geomspace(1e-30, 1e30, 121)).wall_stress
    assert np.isfinite(stress).all()
    assert (np.diff(stress) >= 0).all()


def test_polyacrylamide_matches_kim_and_ryus_table():
    fluid = rd.polyacrylamide([500, 1000], 10)
    np.testing.assert_allclose(fluid.consistency / 9.80665, [0.269e-3, 0.621e-3], rtol=1e-3)
    np.testing.assert_allclose(fluid.n, [0.776, 0.725], atol=2e-3)
    with pytest.raises(ValueError, match=r"concentration_wppm.*200"):
        rd.polyacrylamide(200, 10)


def test_parameters_are_checked_copied_and_frozen():
    with pytest.raises(ValueError, match=r"viscosity must be positive.*-1.0 at index 1"):
        rd.Newtonian(viscosity=[1, -1], **RHO)
    with pytest.raises(ValueError, match=r"at most zero_shear_viscosity \(2.0\); got 3.0"):
        rd.Cross(n=0.5, infinite_shear_viscosity=3, **PLATEAU)
    with pytest.raises(ValueError, match=r"consistency \(2,\), n \(3,\)"):
        rd.PowerLaw(consistency=[1, 2], n=[1, 1, 1], **RHO)
    with rd.errstate(invalid="nan"):
        np.testing.assert_equal(rd.Newtonian(viscosity=[1, -1], **RHO).stress(2), [2, np.nan])

    mine = np.ones(2)
    fluid = rd.Newtonian(viscosity=mine, **RHO)
    mine[0] = -1
    assert fluid == pickle.loads(pickle.dumps(fluid)) == rd.Newtonian(viscosity=[1, 1], **RHO)
    with pytest.raises(dataclasses.FrozenInstanceError):
        fluid.viscosity = 2


def test_parameters_take_quantities_and_keep_their_index():
    units = pint.UnitRegistry()
    fluid = rd.PowerLaw(
        consistency=units.Quantity(20, "dyn/cm**2 * s**0.45"), n=0.45, density=units("1 g/mL")
    )
    assert (fluid.consistency, fluid.density) == pytest.approx((2, 1000))
    with pytest.raises(TypeError, match=r"consistency must be convertible to Pa\*s\*\*n"):
        rd.PowerLaw(consistency=units("20 cP"), n=0.45, **RHO)
    stress = rd.Newtonian(viscosity=pd.Series([1, 2], ["a", "b"]), **RHO).stress(3)
    assert stress.to_dict() == {"a": 3, "b": 6}


@pytest.mark.parametrize(
    "given", [{}, {"saturated": True, "relaxation_time": 1}, {"onset_stress": 1}]
)
def test_a_polymer_needs_exactly_one_description(given):
    with pytest.raises(ValueError, match="exactly one of"):
        rd.PolymerSolution(base=rd.Newtonian(viscosity=1, **RHO), **given)


@pytest.mark.parametrize(
    ("section", "area", "perimeter"),
    [
        (rd.Circle(2), np.pi, 2 * np.pi),
        (rd.Annulus(2, 4), 3 * np.pi, 6 * np.pi),
        (rd.ParallelPlates(0.1, 5), 0.5, 10),
        (rd.Rectangle(2, 3), 6, 10),
        (rd.IsoscelesTriangle(2, 30), 3**0.5, 6),
        (rd.Polygon(np.array([(0, 0), (0, 4), (3, 0)]) + 1e8), 6, 12),
    ],
)
def test_sections(section, area, perimeter):
    measures = section.area, section.perimeter, section.hydraulic_diameter
    assert measures == pytest.approx((area, perimeter, 4 * area / perimeter), rel=1e-14)
    assert {pickle.loads(pickle.dumps(section)), section} == {section}


def test_an_annulus_needs_a_gap():
    with pytest.raises(ValueError, match=r"inner_diameter must be below outer_diameter \(2.0\)"):
        rd.Annulus([1, 3], 2)
