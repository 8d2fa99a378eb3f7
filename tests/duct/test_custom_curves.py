"""Any smooth, rising flow curve works in any section, in lines as in ducts."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize

import rheoduct as rd

CURVES = {
    "yield": lambda g: 0.668 + 0.642 * g**0.85 + 0.014 * g,
    "thickening": lambda g: 0.5 * g + 0.05 * g**1.8,
    "two plateaus": lambda g: g * (0.05 + 10 * (1 + g * g) ** -0.4),
    "yield, then thickening": lambda g: 1 + g**0.3 + 1e-4 * g**1.7,
    "yield, then two plateaus": lambda g: 1e-3 + g * (1e-3 + 10 * (1 + g * g) ** -0.4),
    "two bends": lambda g: g * (1e-3 + 1e3 / (1 + (1e3 * g) ** 0.9) + 1 / (1 + (g / 100) ** 0.8)),
    "thinning, then thickening": lambda g: g * (10 / (1 + g**0.7) + g * g / (1e6 + g * g)),
}
SECTIONS = {
    "rectangle": rd.Rectangle(2, 1),
    "eccentric": rd.Annulus(1, 2, 0.6),
    "L": rd.Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]),
}


def flow_in_annulus(stress, gradient, inner, outer):
    """By quadrature of the inverted curve, about the radius at which both walls give one peak."""
    at_rest = stress(0.0)

    def rate(radius, peak):
        wanted = gradient / 2 * abs(radius - peak**2 / radius)
        if wanted <= stress(math.exp(-60)):
            return 0.0
        return math.exp(optimize.brentq(lambda x: stress(math.exp(x)) - wanted, -60, 60))

    def halves(peak, power):
        plug = math.hypot(peak, at_rest / gradient) + np.array([-1, 1]) * at_rest / gradient
        ends = (inner, max(plug[0], inner)), (min(plug[1], outer), outer)
        return [
            integrate.quad(lambda r: r**power * rate(r, peak), *end, epsrel=1e-9, epsabs=0)[0]
            for end in ends
        ]

    peak = optimize.brentq(lambda r: np.subtract(*halves(r, 0)), inner, outer, xtol=1e-11)
    return math.pi * -np.subtract(*halves(peak, 2))


@pytest.mark.parametrize("name", CURVES)
def test_a_concentric_annulus_against_quadrature(name):
    fluid = rd.CustomFluid(stress=CURVES[name], density=1e-9)
    gradients = 80 * CURVES[name](np.array([0.3, 30, 3e4]))
    flows = [flow_in_annulus(CURVES[name], gradient, 0.025, 0.05) for gradient in gradients]
    line = rd.Line([rd.Pipe(1, rd.Annulus(0.05, 0.1))])
    assert_allclose(line.pressure_drop(fluid, flows), gradients, rtol=1e-6)
    assert_allclose(line.pressure_drop(fluid, line.flow_rate(fluid, gradients)), gradients, 1e-9)


# From NGSolve, with elements of order 5 and of size 0.1, and rates rounded off below 1e-4.
@pytest.mark.parametrize(
    ("shape", "name", "gradient", "flow"),
    [
        ("rectangle", "yield", 12, 2.112069),
        ("rectangle", "thickening", 60, 6.939724),
        ("rectangle", "two plateaus", 60, 5.651736),
        ("eccentric", "yield", 12, 1.220683),
        ("eccentric", "thickening", 60, 4.755860),
        ("eccentric", "two plateaus", 60, 2.132843),
        ("L", "yield", 12, 4.195886),
        ("L", "thickening", 60, 12.453367),
        ("L", "two plateaus", 60, 15.478598),
    ],
)
def test_other_sections_against_ngsolve(shape, name, gradient, flow):
    fluid, section = rd.CustomFluid(stress=CURVES[name], density=1e-9), SECTIONS[shape]
    in_line = rd.Line([rd.Pipe(1, section)]).pressure_drop(fluid, flow)
    direct = rd.duct.flow(fluid, section, flow).pressure_gradient
    assert_allclose([in_line, direct], gradient, rtol=1e-4 if name == "yield" else 1e-5)
