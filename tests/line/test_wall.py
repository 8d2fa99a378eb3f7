"""The wall's own kernel: its stress against the reference, and its slope against differences."""

import random

import numpy as np
import pytest

import rheoduct as rd
import twins
from rheoduct._developed.wall import WallFriction
from rheoduct._fluids import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
ref = rd.reference
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
CASES = [(law, p) for law in ("dodge_metzner", "wilson_thomas") for p in (None, *twins.POLYMERS)]


@pytest.mark.parametrize(("law", "polymer"), [*CASES, ("api_13d", None), ("api_13d", "dose")])
def test_the_stress_and_its_slope(law, polymer, isa):
    rng = random.Random(f"{law} {polymer}")
    for model in MODELS:
        fluid = twins.random_fluid(rng, model)
        fluid = twins.random_polymer(rng, fluid, polymer) if polymer else fluid
        section = rng.choice([ref.Circle(0.08), ref.ParallelPlates(0.04, 1)])
        roughness, length = rng.choice([0, 1e-4, 3e-3]), 1e-12  # No dose decays in so short a pipe.
        wall = WallFriction(*twins.twin((fluid, section), rd), np.array(roughness), law)

        line = ref.Line([ref.Pipe(length, section, roughness)], law)
        flow = twins.random_flow(rng, line, fluid)
        expected = line.pressure_drop(fluid, flow) * section.hydraulic_diameter / (4 * length)
        assert wall.stress(np.array(flow / section.area)) == pytest.approx(expected, rel=1e-8)

        speed = -np.geomspace(1e-3, 50, 200)
        stress, slope = wall.stress_and_slope(speed)
        np.testing.assert_allclose(stress, wall.stress(speed), rtol=1e-12)
        rise = (wall.stress(speed * (1 + 1e-5)) - wall.stress(speed * (1 - 1e-5))) / 2e-5
        np.testing.assert_allclose(slope * speed / stress, rise / stress, atol=2e-5)


def test_at_rest_and_without_a_number():
    wall = WallFriction(WATER, rd.Circle(0.05), np.array(0.0))
    stress, slope = wall.stress_and_slope(np.array([0, np.nan]))
    np.testing.assert_array_equal(stress, [0, np.nan])
    np.testing.assert_allclose(slope, [8e-3 / 0.05, np.nan])
    with pytest.raises(ValueError, match="velocity must be finite"):
        wall.stress(np.array([1, np.inf]))
    with rd.errstate(invalid="nan"):
        assert list(np.isnan(wall.stress(np.array([1, np.inf])))) == [False, True]


def test_it_counts_the_cases_beyond_its_law():
    wall = WallFriction(WATER, rd.Circle(0.05), np.array(5e-3))
    with pytest.warns(rd.RangeWarning, match="colebrook: 2 cases"):
        wall.stress(np.array([1e-3, 1, -2]))
