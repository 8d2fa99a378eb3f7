"""The duct solver against NGSolve and the reference. Every solve starts from the bare section."""

import math

import numpy as np
import pytest

import ngsolve_peer as peer
import ngsolve_yield_peer as yield_peer
import rheoduct as rd
from rheoduct._series import clear_caches
from rheoduct.reference import duct as reference

L_SHAPE = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
TRIANGLE = rd.IsoscelesTriangle(1, 45)
SIZE = 1_000_000


def solve_triangle():
    return rd.duct.solve(TRIANGLE, 0.5, 1).f_re


def ngsolve_triangle():
    return peer.f_re(peer.BEST_TRIANGLE, 0.5, 1)


@pytest.fixture(scope="module")
def cases():
    rng = np.random.default_rng(0)
    return rng.uniform(0.2, 1, SIZE), 10 ** rng.uniform(-4, 4, SIZE)


def test_triangle_against_ngsolve(compare):
    assert [solve_triangle(), ngsolve_triangle()] == pytest.approx(
        [peer.TRIANGLE_F_RE] * 2, rel=1e-6
    )
    label = "`duct.solve` to 1e-6, 45° triangle, n = 0.5, β = 1, against NGSolve"
    compare(label, solve_triangle, ngsolve_triangle, faster=25)


def test_triangle_against_the_reference(compare):
    def slow():
        return reference.solve(TRIANGLE, 0.5, 1, rtol=1e-3).f_re

    assert slow() == pytest.approx(peer.TRIANGLE_F_RE, rel=1e-3)
    compare("The same solve, against the reference to 1e-3", solve_triangle, slow, faster=100)


@pytest.mark.parametrize(("n", "beta"), peer.BEST_L)
def test_l_shape_against_ngsolve(compare, n, beta):
    polygon = rd.Polygon(L_SHAPE)

    def ours():
        return rd.duct.solve(polygon, n, beta).f_re

    def theirs():
        return peer.f_re(peer.BEST_L[n, beta], n, beta)

    assert [ours(), theirs()] == pytest.approx([peer.L_F_RE[n, beta]] * 2, rel=1e-6)
    fluid = "Newtonian" if n == 1 else f"n = {n}, β = {beta}"
    compare(f"`duct.solve` to 1e-6, L shape, {fluid}, against NGSolve", ours, theirs, faster=10)


def test_a_thin_quadrilateral_against_a_stout_one(compare):
    thin, stout = (rd.Polygon([(0, 0), (a, 0), (a - 0.3, 1), (0.2, 1.1)]) for a in (100, 3))

    def solve(section, rtol=1e-6):
        return rd.duct.solve(section, 0.5, math.inf, rtol=rtol).f_re

    for section in thin, stout:
        assert solve(section) == pytest.approx(solve(section, 1e-8), rel=1e-6)
    label = "`duct.solve`, power law, a quadrilateral of 1 to 100 against one of 1 to 3"
    compare(label, lambda: solve(thin), lambda: solve(stout), within=10)


@pytest.mark.parametrize("case", yield_peer.BEST, ids=["Bingham", "Herschel-Bulkley"])
def test_a_yield_stress_against_ngsolve(compare, case):
    section = rd.Rectangle(1, case.height)
    fluid = rd.HerschelBulkley(yield_stress=case.yield_stress, consistency=1, n=case.n, density=1)

    def ours():
        flow_rate = case.velocity * case.height
        return rd.duct.solve(section, fluid=fluid, flow_rate=flow_rate).pressure_gradient

    def theirs():
        return yield_peer.pressure_gradient(case, yield_peer.BEST[case])

    assert [ours(), theirs()] == pytest.approx([1, 1], rel=1e-4)
    what = f"n = {case.n}, rectangle of 1 to {1 / case.height:g}"
    compare(f"`duct.solve` to 1e-4, yield stress, {what}, against NGSolve", ours, theirs, faster=5)


def test_a_million_cases_on_a_new_shape(compare, cases):
    def cold():
        clear_caches()
        return rd.duct.f_re(TRIANGLE, *cases)

    for value, n, beta in zip(cold()[:50], *cases, strict=False):
        assert value == pytest.approx(rd.duct.solve(TRIANGLE, n, beta).f_re, rel=1e-5)
    label = "`duct.f_re`, 10⁶ cases and their surrogate, against one NGSolve solve"
    compare(label, cold, ngsolve_triangle, within=300)


def test_cases_on_a_known_shape(compare, cases):
    def warm():
        return rd.duct.f_re(TRIANGLE, *cases)

    assert warm()[-1] == pytest.approx(
        rd.duct.solve(TRIANGLE, cases[0][-1], cases[1][-1]).f_re, rel=1e-5
    )
    label = "`duct.f_re`, 10⁶ cases, surrogate built, against `np.log`"
    compare(label, warm, lambda: np.log(cases[1]), within=40, cases=SIZE)


def test_a_tolerance_study(compare):
    angle, n = np.random.default_rng(0).normal([45, 0.5], [0.5, 0.01], (SIZE, 2)).T
    triangles = rd.IsoscelesTriangle(1, angle)

    def cold():
        clear_caches()
        return rd.duct.f_re(triangles, n, math.inf)

    direct = rd.duct.solve(rd.IsoscelesTriangle(1, angle[0]), n[0], math.inf)
    assert cold()[0] == pytest.approx(direct.f_re, rel=1e-5)
    label = "`duct.f_re`, 10⁶ apex angles and their surrogate, against one NGSolve solve"
    compare(label, cold, ngsolve_triangle, within=300)
