"""Lines against measurements by others. docs/validation.md has the sources and the figures."""

import numpy as np
import pytest

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
GALLON_A_MINUTE = 6.30902e-5


def columns(rows, *names):
    return [np.array([float(row[name]) for row in rows]) for name in names]


def rms(errors):
    return np.sqrt(np.mean(errors**2))


@pytest.fixture
def xanthan(measured):
    def errors(regime, *, annuli=False, asymptote=None):
        rows = [
            row
            for row in measured("xanthan-loop.csv")
            if (row["regime"], float(row["inner_diameter"]) > 0) == (regime, annuli)
            and (not annuli or float(row["flow"]) >= GALLON_A_MINUTE)
        ]
        stress, k, n, flow, gradient = columns(rows, "yield_stress", "k", "n", "flow", "gradient")
        sizes = columns(rows, "inner_diameter", "outer_diameter", "eccentricity")
        fluid = rd.HerschelBulkley(yield_stress=stress, consistency=k, n=n, density=1000)
        if asymptote:
            fluid = rd.PolymerSolution(base=fluid, saturated=True, asymptote=asymptote)
        if annuli:  # One solve for each point is quicker than a line's series for each annulus.
            return rd.duct.flow(fluid, rd.Annulus(*sizes), flow).pressure_gradient / gradient - 1
        return rd.Line([rd.Pipe(1, rd.Circle(sizes[1]))]).pressure_drop(fluid, flow) / gradient - 1

    return errors


@pytest.mark.parametrize(
    ("regime", "points", "most"), [("turbulent", 63, 0.09), ("transitional", 27, 0.1)]
)
def test_tungs_asymptote_meets_xanthan_in_pipes(xanthan, regime, points, most, isa):
    errors = xanthan(regime, asymptote="tung")
    assert errors.size == points
    assert rms(errors) < most


def test_xanthan_lies_below_virks_asymptote_and_at_half_the_default_law(xanthan):
    assert xanthan("turbulent", asymptote="virk").min() > 0
    assert xanthan("turbulent").mean() == pytest.approx(1, abs=0.1)


def test_laminar_xanthan_in_annuli(xanthan):
    errors = xanthan("laminar", annuli=True)
    assert errors.size == 190
    assert rms(errors) < 0.075


def newtonian_errors(re, f, roughness=0.0):
    line, fluid = (
        rd.Line([rd.Pipe(1, rd.Circle(1), roughness)]),
        rd.Newtonian(viscosity=1 / re, density=1),
    )
    return 2 * line.pressure_drop(fluid, np.pi / 4) / f - 1


def test_the_superpipe(measured):
    assert rms(newtonian_errors(*columns(measured("superpipe.csv"), "re", "darcy_f"))) < 0.025


def test_nikuradses_fully_rough_pipes(measured):
    re, f, roughness = columns(measured("nikuradse.csv"), "re", "darcy_f", "relative_roughness")
    fully_rough = re * np.sqrt(f / 8) * roughness > 70
    assert rms(newtonian_errors(re, f, roughness)[fully_rough]) < 0.015
