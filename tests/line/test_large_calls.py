"""A large call is sorted or tabulated, and one case is kept ready. No user should notice."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
SLURRY = rd.HerschelBulkley(yield_stress=4, consistency=0.05, n=0.7, density=1300)
CARREAU = rd.Carreau(zero_shear_viscosity=0.3, time_constant=0.5, n=0.3, density=1000)
FLUIDS = [SLURRY, CARREAU, rd.PolymerSolution(base=WATER, relaxation_time=3e-3)]
LINE = rd.Line(
    [
        rd.Entrance(),
        rd.Pipe(80, rd.Circle(0.08), 4.5e-5, rise=0.5),
        rd.Fitting("elbow", count=3),
        rd.Contraction(),
        rd.Pipe(20, rd.Circle(0.05), 0.003),
    ]
)
FLOW = np.random.default_rng(0).choice([1, -1], 20_000) * np.geomspace(1e-5, 0.1, 20_000)


def in_pieces(function, fluid, given):
    return np.concatenate([function(fluid, part) for part in np.split(given, 5)])


def counts(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return sum(warning.message.count for warning in caught)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_a_table_gives_the_same_numbers_and_warnings(fluid, isa):
    flow = FLOW.copy()
    flow[[5, 6]] = 0, np.nan
    drop = in_pieces(LINE.pressure_drop, fluid, flow)
    at_rest = LINE.pressure_drop(fluid, 0.0)
    tabulated = LINE.pressure_drop(fluid, flow)
    assert not np.array_equal(tabulated, drop, equal_nan=True)  # So a table was used.
    assert_allclose(tabulated - at_rest, drop - at_rest, rtol=1e-10, atol=1e-11)
    assert_allclose(LINE.flow_rate(fluid, drop), flow, rtol=1e-9)
    whole = counts(lambda: LINE.pressure_drop(fluid, flow))
    assert whole == counts(lambda: in_pieces(LINE.pressure_drop, fluid, flow)) > 0


def test_results_do_not_depend_on_the_threads():
    before, answers = rd.get_threads(), []
    try:
        for threads in (1, 3):
            rd.set_threads(threads)
            answers.append(LINE.pressure_drop(SLURRY, np.tile(FLOW, 4)))
    finally:
        rd.set_threads(before)
    assert_array_equal(*answers)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_one_case_is_the_same_alone_and_among_others(fluid, isa):
    flow = FLOW[::200]
    drop = LINE.pressure_drop(fluid, flow)
    assert_array_equal([LINE.pressure_drop(fluid, q) for q in flow.tolist()], drop)
    assert_array_equal(
        [LINE.flow_rate(fluid, p) for p in drop.tolist()], LINE.flow_rate(fluid, drop)
    )


def test_a_kept_line_still_warns_and_raises():
    rough = rd.Line([rd.Pipe(1, rd.Circle(0.05), 0.004)])
    assert counts(lambda: [rough.pressure_drop(WATER, 0.01) for _ in range(3)]) == 3
    with pytest.raises(ValueError, match="flow_rate must be finite"):
        rough.pressure_drop(WATER, np.inf)


@pytest.mark.parametrize("model", [rd.Carreau, rd.Cross])
def test_the_tabulated_laminar_integral_is_the_long_rules(model, isa):
    random = np.random.default_rng(1)
    n, rate = random.uniform(0.02, 1.6, 3000), 10 ** random.uniform(-2, 4, 3000)
    fluid = model(
        zero_shear_viscosity=1,
        time_constant=10 ** random.uniform(-14, 14, 3000),
        n=n,
        infinite_shear_viscosity=10 ** random.uniform(-12, 0, 3000),
        density=1e-90,
    )
    stress = rd.Line([rd.Pipe(0.25, rd.Circle(1))]).pressure_drop(fluid, rate * np.pi / 32)
    assert_allclose(stress, fluid.pipe_law(rate).wall_stress, rtol=1e-10)


def test_a_widening_line_is_inverted_far_below_its_peak():
    fluid = rd.HerschelBulkley(yield_stress=1.107, consistency=0.2994, n=0.2874, density=1143)
    narrow, wide = (rd.Pipe(2.73, rd.Circle(bore)) for bore in (0.0327, 0.0654))
    line, flow = rd.Line([narrow, rd.Expansion(), wide]), np.geomspace(1e-6, 2e-4, 60)
    assert_allclose(line.flow_rate(fluid, line.pressure_drop(fluid, flow)), flow, rtol=1e-9)


@pytest.mark.parametrize("law", ["dodge_metzner", "wilson_thomas", "api_13d"])
def test_flow_starts_at_the_restart_pressure(law):
    line = rd.Line(LINE.elements, law)
    restart = line.restart_pressure(SLURRY)
    assert line.pressure_drop(SLURRY, 1e-40) == pytest.approx(restart, rel=1e-12)
    flow = line.flow_rate(SLURRY, restart * np.array([0.9, 1, 1 + 1e-9, 1 + 1e-6, 1.01]))
    assert_array_equal(flow[:2], 0)
    assert 0 < flow[2] < 1e-3 * flow[3] < 1e-6 * flow[4]


@pytest.mark.parametrize("model", [rd.HerschelBulkley, rd.Casson, rd.Carreau, rd.Cross])
def test_a_sketch_of_laminar_flow_never_hides_transition(model, isa):
    """A report finds the laminar flow exactly, which a pressure drop skips where it can."""
    uniform, size = np.random.default_rng(0).uniform, 3000
    curve = model._bent_at(10 ** uniform(-1, 4, size), uniform(0.1, 1, size))
    if "infinite_shear_viscosity" in curve:
        curve["infinite_shear_viscosity"] = curve["zero_shear_viscosity"] * 10 ** uniform(
            -4, -1, size
        )
    fluid, line = model(density=1000, **curve), rd.Line([rd.Pipe(1, rd.Circle(0.05), 1e-5)])
    flow = line.transition_flow_rate(fluid) * uniform(1.2, 4, size)
    assert_allclose(
        line.pressure_drop(fluid, flow), line.report(fluid, flow).pressure_drop, rtol=1e-10
    )
