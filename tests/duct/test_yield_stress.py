"""The solver with a yield stress: against NGSolve's table, closed forms and quadrature."""

import math
import pickle

import numpy as np
import pytest
from scipy import integrate, optimize

import rheoduct as rd
from rheoduct._fluids import MODELS

SQUARE = rd.Rectangle(1, 1)
DISC = rd.Ellipse(2, 2)


def plastic(yield_stress, n=1):
    return rd.HerschelBulkley(yield_stress=yield_stress, consistency=1, n=n, density=1e-6)


def solve(section, fluid, velocity, **options):
    return rd.duct.solve(section, fluid=fluid, flow_rate=velocity * section.area, **options)


def section_of(row):
    size = float(row["shape"])
    return {
        "rectangle": lambda: rd.Rectangle(1, size),
        "triangle": lambda: rd.IsoscelesTriangle(1, size),
        "ellipse": lambda: rd.Ellipse(1, size),
        "annulus": lambda: rd.Annulus(size, 1, float(row["eccentricity"])),
    }[row["section"]]()


def moment(yield_stress, n, power):
    """V over the half width, at a wall stress of 1: power 2 in a pipe and 1 in a slot."""
    rest, m = 1 - yield_stress, 1 / n
    terms = (math.comb(power, k) * yield_stress ** (power - k) * rest**k for k in range(power + 1))
    return rest ** (m + 1) * sum(term / (m + k + 1) for k, term in enumerate(terms))


def in_annulus(rate_at, yield_stress, inner):
    """The mean velocity for an outer radius of 1 and a gradient of 2, from the inverse curve."""

    def halves(peak, weight):
        def integrand(r):
            return weight(r) * rate_at(abs(r - peak**2 / r))

        middle = math.hypot(peak, yield_stress / 2)
        ends = (
            (inner, max(inner, middle - yield_stress / 2)),
            (min(1, middle + yield_stress / 2), 1),
        )
        return [integrate.quad(integrand, *end, epsabs=0, epsrel=1e-11)[0] for end in ends]

    peak = optimize.brentq(lambda r: np.subtract(*halves(r, lambda _: 1)), inner, 1, xtol=1e-15)
    return sum(halves(peak, lambda r: abs(r**2 - peak**2))) / (1 - inner**2)


def test_reference_table(expected, isa):
    for row in expected("duct_yield_stress.csv"):
        fluid = plastic(float(row["yield_stress"]), float(row["n"]))
        result = solve(section_of(row), fluid, float(row["mean_velocity"]))
        assert result.error_estimate <= (1e-4 if fluid.yield_stress else 1e-6)
        # The table has its own error, and eight digits.
        allowed = result.error_estimate + float(row["mesh_change"]) + 1e-7
        assert abs(result.pressure_gradient - 1) <= allowed, row


@pytest.mark.parametrize("n", [0.3, 1, 1.3])
@pytest.mark.parametrize("share", [1e-9, 0.02, 0.26, 0.47, 0.503, 0.74, 0.9])
@pytest.mark.parametrize(
    ("section", "power"),
    [(DISC, 2), (rd.Rectangle(2e8, 2), 1), (rd.Annulus(2e5, 2e5 + 4, 1e-7), 1)],
    ids=["pipe", "slot", "narrow annulus"],
)
def test_the_estimate_is_honest_where_a_plug_runs_along_the_mesh(section, power, share, n):
    result = solve(section, plastic(share, n), moment(share, n, power))
    assert result.error_estimate <= 1e-4
    # The slot has ends, 1e8 gaps apart.
    assert abs(result.mean_wall_stress - 1) <= result.error_estimate + 1e-8


@pytest.mark.parametrize(("share", "n"), [(0.28825, 1.3957), (0.29063, 1.4889)])
def test_the_estimate_is_honest_at_the_sharp_plug_of_a_thickening_fluid(share, n):
    result = solve(DISC, plastic(share, n), moment(share, n, 2))
    assert abs(result.mean_wall_stress - 1) <= result.error_estimate <= 1e-4


@pytest.mark.parametrize("rtol", [1e-2, 1e-3, 1e-5, 1e-6])
def test_the_estimate_covers_the_smoothing_at_any_tolerance(rtol):
    result = solve(DISC, plastic(0.4), moment(0.4, 1, 2), rtol=rtol)
    assert abs(result.mean_wall_stress - 1) <= result.error_estimate <= rtol


def test_a_fine_polygon_is_nearly_a_pipe():
    angle = np.arange(120) * 2 * np.pi / 120
    # The pipe of equal area has the same flow to third order in the angle.
    radius = math.sqrt(angle[1] / math.sin(angle[1]))
    polygon = rd.Polygon(radius * np.column_stack([np.cos(angle), np.sin(angle)]))
    result = solve(polygon, plastic(0.5, 0.7), moment(0.5, 0.7, 2))
    assert result.pressure_gradient == pytest.approx(2, rel=1e-4)


def test_next_to_the_threshold():
    result = solve(DISC, plastic(0.98), moment(0.98, 1, 2))
    assert abs(result.mean_wall_stress - 1) <= result.error_estimate <= 1e-3
    with pytest.raises(rd.ConvergenceError, match="too thin to mesh"):
        solve(SQUARE, plastic(1), 1e-12)


@pytest.mark.parametrize(
    ("share", "flow"), [(0.1, 0.0888537354), (0.25, 0.0396300764), (0.4, 0.0071565341)]
)
def test_bingham_in_a_concentric_annulus(share, flow):
    result = rd.duct.solve(rd.Annulus(1, 2), fluid=plastic(share), flow_rate=flow * math.pi / 4)
    assert result.pressure_gradient == pytest.approx(2, rel=3e-9)


@pytest.mark.parametrize("n", [0.25, 0.7, 1.4])
@pytest.mark.parametrize(("inner", "share"), [(1e-4, 0.3), (0.05, 0.9), (0.6, 0.999), (0.98, 0.5)])
def test_concentric_annulus_against_quadrature(inner, share, n):
    limit = share * (1 - inner)
    velocity = in_annulus(lambda stress: max(stress - limit, 0) ** (1 / n), limit, inner)
    result = solve(rd.Annulus(2 * inner, 2), plastic(limit, n), velocity)
    assert result.pressure_gradient == pytest.approx(2, rel=1e-9)
    # The forces on the plug balance only if it is 2 τ_y/G wide.
    radius = inner + (1 - inner) * (np.arange(500) + 0.5) / 500
    rigid = result.plug(radius, 0)
    assert rigid.mean() == pytest.approx(share, abs=0.003)
    assert result.plug_fraction == pytest.approx(np.average(rigid, weights=radius), abs=0.004)


@pytest.mark.parametrize("velocity", [1e-14, 1e-20, 1e-24, 1e-30, 1e-200])
def test_a_concentric_annulus_tends_to_its_threshold(velocity):
    # Across the two wall layers the stress changes at the rates k = G ± τ_y/r, 6 and 3. Each is
    # √(2V/k) thick, and the plug between them is 2 τ_y/G wide.
    layers = math.sqrt(velocity / 3) + math.sqrt(2 * velocity / 3)
    excess = solve(rd.Annulus(1, 2), plastic(1), velocity).mean_wall_stress - 1
    assert excess == pytest.approx(2 * layers, abs=1e-10)


def test_a_custom_fluid_with_a_yield_stress():
    fluid = rd.CustomFluid(stress=lambda rate: (0.2**0.5 + np.sqrt(rate)) ** 2, density=1e-6)

    def rate_at(stress):
        return max(math.sqrt(stress) - 0.2**0.5, 0) ** 2

    in_pipe = integrate.quad(lambda stress: stress**2 * rate_at(stress), 0.2, 1)[0]
    assert solve(DISC, fluid, in_pipe).mean_wall_stress == pytest.approx(1, rel=1e-4)
    result = solve(rd.Annulus(1, 2), fluid, in_annulus(rate_at, 0.2, 0.5))
    assert result.pressure_gradient == pytest.approx(2, rel=1e-7)


@pytest.mark.parametrize(("section", "power"), [(DISC, 2), (rd.Rectangle(2e8, 2), 1)])
@pytest.mark.parametrize("share", [0.3, 0.503, 0.8])
def test_a_curve_that_all_but_has_a_yield_stress(section, power, share):
    fluid = rd.CustomFluid(stress=lambda rate: rate - share * np.expm1(-1e8 * rate), density=1e-6)
    result = solve(section, fluid, moment(share, 1, power))
    assert result.mean_wall_stress == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_every_listed_model_matches_its_round_pipe(model):
    fluid = model(**model._bent_at(3.0, 0.6), density=1e-6)
    result = solve(DISC, fluid, 1.0)
    assert result.mean_wall_stress == pytest.approx(
        fluid.pipe_law(4).wall_stress, rel=result.error_estimate + 1e-9
    )


@pytest.mark.parametrize("section", [DISC, rd.Circle(2)])
@pytest.mark.parametrize(("share", "n"), [(0.15, 1), (0.5, 0.5), (0.85, 1)])
def test_the_plug_of_a_pipe(section, share, n):
    mean = moment(share, n, 2)
    result = solve(section, plastic(share, n), mean)
    radius = np.linspace(0.005, 0.995, 100)
    clear = abs(radius - share) > 0.02
    y, z = 0.6 * radius, -0.8 * radius
    assert np.array_equal(result.plug(y, z)[clear], (radius < share)[clear])
    assert not result.stagnant(y, z).any()
    assert math.sqrt(result.plug_fraction) == pytest.approx(share, abs=0.01)
    power = 1 + 1 / n
    speed = ((1 - share) ** power - np.maximum(radius - share, 0) ** power) / power
    np.testing.assert_allclose(result.velocity(y, z), speed / mean, atol=3e-3)
    np.testing.assert_allclose(
        result.stress(y, z)[radius > share], radius[radius > share], atol=0.02
    )
    assert (result.plug(2, 0), result.stagnant(2, 0)) == (False, False)


def test_a_square_tends_to_its_cheeger_set():
    # At the threshold the moving part is the square with its corners rounded at the radius 1/h.
    radius = 1 / (2 + math.sqrt(math.pi))
    result = solve(SQUARE, plastic(0.99 * radius), 4e-5)
    assert result.stagnant_fraction == pytest.approx((4 - math.pi) * radius**2, rel=0.35)
    assert result.stagnant([0.49, 0.4, 0], [-0.49, 0.4, 0.499]).tolist() == [True, False, False]
    assert result.plug_fraction > 0.85


def test_mud_stands_still_on_the_narrow_side_only_when_it_is_narrow_enough():
    def narrow_side(eccentricity):
        result = solve(rd.Annulus(1.2, 2, eccentricity), plastic(0.2, 0.7), 0.004)
        middle = -1 + 0.2 * (1 - eccentricity)
        assert result.plug(0, 1 - 0.2 * (1 + eccentricity))
        return result.plug(0, middle), result.stagnant(0, middle)

    assert narrow_side(0.1) == (True, False)
    assert narrow_side(0.8) == (False, True)


def test_a_fluid_without_a_yield_stress_has_no_plug():
    result = solve(SQUARE, plastic(0, 0.3), 1)
    assert (result.plug(0, 0), result.stagnant(0.5, 0.5)) == (False, False)
    assert result.plug_fraction == result.stagnant_fraction == 0
    assert result.f_re == pytest.approx(rd.duct.solve(SQUARE, 0.3, math.inf).f_re, rel=1e-9)


def test_a_solution_pickles_with_its_plug():
    result = solve(rd.Annulus(1, 2, 0.6), plastic(0.2), 0.01)
    share = result.plug_fraction
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.plug_fraction, copy.plug(0, 0.6)) == (share, True)


def test_turbulent_flow_warns():
    with pytest.warns(rd.RangeWarning, match="laminar flow"):
        solve(SQUARE, rd.Newtonian(viscosity=1e-3, density=1000), 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"flow_rate": None}, "needs its flow_rate"),
        ({"fluid": None}, "needs a fluid"),
        ({"flow_rate": 0}, "flow_rate must be positive"),
        ({"flow_rate": [1, 2]}, "one case.*flow_rate"),
        ({"fluid": plastic([1, 2])}, "one case.*yield_stress"),
        ({"fluid": plastic(math.nan)}, "yield_stress must be finite"),
        ({"n": 0.5}, "either a fluid"),
        ({"beta": 1}, "either a fluid"),
        ({"method": "relaxation"}, "yield stress needs"),
        ({"shear": "componentwise"}, "yield stress needs"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        rd.duct.solve(SQUARE, **{"fluid": plastic(1), "flow_rate": 1} | arguments)
