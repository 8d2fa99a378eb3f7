"""Lines. The unit of time is a `fluids.numba` loop for water through a pipe with fittings."""

import dataclasses

import fluids
import numpy as np
import pytest
from numpy.testing import assert_allclose

import peers
import rheoduct as rd
from rheoduct._fluids import MODELS
from twins import twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
CASES, MILLION, CHECKED = 200_000, 10**6, 25
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
GRID = "`pressure_drop`: time of a case, and in units of the loop"
INVERSES = "Every parameter varies: time of a case, and in units of the loop"
ONE_CASE = "One turbulent flow in one pipe: time of a call, and over `fluids.one_phase_dP`"
# In units of the loop: where every parameter varies, and where only the flow does.
TARGETS = {rd.Newtonian: (0.33, 0.2), rd.PowerLaw: (1, 0.7)}
WITH_YIELD_STRESS, CURVED = (1.2, 1), (1.8, 1)
# Times the fluid's target where every parameter varies.
DOSED, INVERSE, DUTY_POINT = 3, 3, 4
KNOWN_MISSES = {
    WITH_YIELD_STRESS: (
        1.4,
        "It lies at its target, within a tenth. A fifth of the time goes in reading the cases "
        "twice, to sort them by regime.",
    ),
    CURVED: (
        2.5,
        "The laminar integral has no closed form, and takes about 45 % of the time. Two trials of "
        "the wall stress in place of three would save 5 %, and cost a digit.",
    ),
}
SLOW_DUTY_POINT = (
    1.8,
    "The first guess and the pump's curve take a quarter of the time, and a line with a pump is "
    "solved to a finer last step.",
)


class Draws:
    def __init__(self, count):
        self.count, self.random = count, np.random.default_rng(0)

    def even(self, low, high):
        return self.random.uniform(low, high, self.count)

    def spread(self, low, high):
        return np.exp(self.even(np.log(low), np.log(high)))

    def line(self, *first):
        bore = rd.Circle(self.even(0.03, 0.15))
        pipe = rd.Pipe(self.even(50, 200), bore, self.even(1e-6, 1e-4))
        return rd.Line([*first, pipe, rd.Fitting(k=self.even(1, 8))])

    def fluid(self, model):
        """It bends between 1 and 300 1/s, at a viscosity of 10 to 300 mPa·s."""
        rate, viscosity = self.spread(1, 300), self.spread(0.01, 0.3)
        curve = model._bent_at(rate, self.even(0.35, 0.95))
        for field in dataclasses.fields(model):
            role = field.metadata.get("role")
            if role == "floor":
                curve[field.name] = viscosity * self.even(0, 0.01)
            elif role not in (None, "index", "time"):
                curve[field.name] = curve[field.name] * viscosity * rate
        return model(density=self.even(900, 1300), **curve)

    def flow(self, line, fluid):
        """Shuffled: about two fifths laminar, a tenth in transition, and half turbulent."""
        return line.transition_flow_rate(fluid) * self.spread(0.15, 12)


def case(item, k):
    """Case k of a fluid or a line."""
    if isinstance(item, tuple):
        return tuple(case(part, k) for part in item)
    if not dataclasses.is_dataclass(item):
        return float(item[k]) if isinstance(item, np.ndarray) else item
    fields = [f.name for f in dataclasses.fields(item) if f.init and "points" not in f.metadata]
    return dataclasses.replace(item, **{name: case(getattr(item, name), k) for name in fields})


def check_against_the_reference(line, fluid, flow):
    expected = [
        twin(case(line, k)).pressure_drop(twin(case(fluid, k)), flow[k]) for k in range(CHECKED)
    ]
    assert_allclose(line.pressure_drop(fluid, flow)[:CHECKED], expected, rtol=1e-8, atol=1e-4)


def loop(line, fluid, flow):
    pipe, fitting = line.elements
    peer = peers.pipe_with_fittings if np.isscalar(fitting.k) else peers.pipes_with_fittings
    sizes = pipe.section.diameter, pipe.roughness, pipe.length, fitting.k
    return lambda: peer(flow, fluid.density, fluid.viscosity, *sizes)


@pytest.fixture(scope="module")
def unit():
    """The loop, with every parameter varying."""
    draws = Draws(CASES)
    water = rd.Newtonian(viscosity=draws.even(8e-4, 1.3e-3), density=draws.even(995, 1000))
    line = draws.line()
    flow = line.transition_flow_rate(water) * draws.spread(0.5, 500)
    peer, outside_transition = loop(line, water, flow), flow / line.transition_flow_rate(water)
    same_law = (outside_transition < 0.97) | (outside_transition > 1.91)
    assert_allclose(line.pressure_drop(water, flow)[same_law], peer()[same_law], rtol=1e-12)
    return peer


def targets(fluid):
    return TARGETS.get(type(fluid), WITH_YIELD_STRESS if np.any(fluid.stress(0)) else CURVED)


@pytest.mark.parametrize("model", MODELS)
def test_every_parameter_varies(model, unit, compare):
    draws = Draws(CASES)
    line, fluid = draws.line(), draws.fluid(model)
    flow = draws.flow(line, fluid)
    check_against_the_reference(line, fluid, flow)
    label = GRID, model.__name__, "Every parameter varies"
    target, miss = targets(fluid)[0], KNOWN_MISSES.get(targets(fluid))
    compare(
        label,
        lambda: line.pressure_drop(fluid, flow),
        unit,
        within=target,
        cases=CASES,
        known_miss=miss,
    )


@pytest.mark.parametrize("model", MODELS)
def test_catalogue_fittings(model, unit, compare):
    draws = Draws(CASES)
    line, fluid = draws.line(), draws.fluid(model)
    line = rd.Line([line.elements[0], rd.Fitting("elbow", count=np.round(draws.even(1, 8)))])
    flow = draws.flow(line, fluid)
    check_against_the_reference(line, fluid, flow)
    label = GRID, model.__name__, "The same, with named fittings"
    compare(label, lambda: line.pressure_drop(fluid, flow), unit, within=np.inf, cases=CASES)


@pytest.mark.parametrize("model", MODELS)
def test_only_the_flow_varies(model, unit, compare):
    draws = Draws(CASES)
    line, fluid = case(draws.line(), 0), case(draws.fluid(model), 0)
    flow = draws.flow(line, fluid)
    check_against_the_reference(line, fluid, flow)
    without_table = line.pressure_drop(fluid, flow[:4000])
    assert_allclose(line.pressure_drop(fluid, flow)[:4000], without_table, rtol=1e-10)
    label = GRID, model.__name__, "Only the flow varies"
    compare(
        label, lambda: line.pressure_drop(fluid, flow), unit, within=targets(fluid)[1], cases=CASES
    )


@pytest.mark.parametrize("question", ["flow_rate", "size_pipe"])
@pytest.mark.parametrize("model", MODELS)
def test_the_inverses(model, question, unit, compare):
    draws = Draws(CASES)
    line, fluid = draws.line(), draws.fluid(model)
    flow, pipe = draws.flow(line, fluid), line.elements[0]
    drop = (line if question == "flow_rate" else rd.Line([pipe])).pressure_drop(fluid, flow)
    inverse, expected = {
        "flow_rate": (lambda: line.flow_rate(fluid, drop), flow),
        "size_pipe": (
            lambda: rd.size_pipe(fluid, flow, drop, pipe.length, pipe.roughness),
            pipe.section.diameter,
        ),
    }[question]
    assert_allclose(inverse(), expected, rtol=1e-9)
    label = INVERSES, model.__name__, f"`{question}`"
    compare(label, inverse, unit, within=INVERSE * targets(fluid)[0], cases=CASES)


ONE_LINE = rd.Line([rd.Pipe(120, rd.Circle(0.052), 4.5e-5), rd.Fitting(k=4.6, polymer_ratio=1.2)])
TURBULENT_FLOW = np.random.default_rng(0).uniform(1e-3, 4e-3, MILLION)
OTHERS = {
    "power law": rd.PowerLaw(consistency=0.01, n=0.7, density=1000),
    "saturated polymer": rd.PolymerSolution(base=WATER, saturated=True),
    "polymer with a relaxation time": rd.PolymerSolution(base=WATER, relaxation_time=2e-3),
    "polymer with an onset stress": rd.PolymerSolution(
        base=WATER, onset_stress=0.4, slope_increment=9
    ),
}


def turbulent_water():
    return ONE_LINE.pressure_drop(WATER, TURBULENT_FLOW)


def test_turbulent_water(compare):
    peer = loop(ONE_LINE, WATER, TURBULENT_FLOW)
    assert_allclose(turbulent_water(), peer(), rtol=1e-12)
    label = "Turbulent water in a pipe with fittings, 10⁶ flows: a `fluids.numba` loop"
    compare(label, turbulent_water, peer, faster=4, cases=MILLION)


@pytest.mark.parametrize("name", OTHERS)
def test_other_turbulent_fluids(name, compare):
    check_against_the_reference(ONE_LINE, OTHERS[name], TURBULENT_FLOW)
    compare(
        f"That line, {name}: water",
        lambda: ONE_LINE.pressure_drop(OTHERS[name], TURBULENT_FLOW),
        turbulent_water,
        within=4,
        cases=MILLION,
    )


@pytest.mark.parametrize("law", ["wilson_thomas", "api_13d"])
def test_other_laws(law, compare):
    draws = Draws(CASES)
    usual, mud = draws.line(), draws.fluid(rd.HerschelBulkley)
    line, flow = rd.Line(usual.elements, law), draws.flow(usual, mud)
    check_against_the_reference(line, mud, flow)
    label = f"Herschel–Bulkley, every parameter varying, `{law}`: `dodge_metzner`"
    compare(
        label,
        lambda: line.pressure_drop(mud, flow),
        lambda: usual.pressure_drop(mud, flow),
        within=np.inf,
        cases=CASES,
    )


@pytest.mark.parametrize("model", MODELS)
def test_duty_points(model, unit, compare):
    draws = Draws(CASES)
    pump = rd.Pump(
        [0, 0.01, 0.02, 0.04, 0.08], [60, 58, 53, 40, 5], speed_ratio=draws.even(0.7, 1.1)
    )
    line, fluid = draws.line(pump), draws.fluid(model)
    flow = line.flow_rate(fluid, 0)
    check_against_the_reference(line, fluid, flow)
    runs = flow > 0  # A yield stress stalls some of the pumps.
    assert runs.mean() > 0.5
    assert np.abs(line.pressure_drop(fluid, flow)[runs]).max() < 1e-9 * 6e5
    label = INVERSES, model.__name__, "A pump's duty point"
    target = DUTY_POINT * targets(fluid)[0]
    miss = SLOW_DUTY_POINT if model is rd.Newtonian else None
    compare(
        label, lambda: line.flow_rate(fluid, 0), unit, within=target, cases=CASES, known_miss=miss
    )


@pytest.fixture(scope="module")
def trunk_line():
    draws = Draws(MILLION)
    pipe = rd.Pipe(draws.even(3e4, 9e4), rd.Circle(draws.even(0.3, 0.6)), draws.even(2e-5, 1e-4))
    oil = rd.Newtonian(viscosity=draws.spread(3e-3, 2e-2), density=draws.even(820, 900))
    dosed = rd.PolymerSolution(
        base=oil,
        dose_wppm=draws.spread(2, 40),
        max_drag_reduction=draws.even(0.4, 0.6),
        half_dose_wppm=draws.even(5, 15),
        decay_length=draws.spread(4e4, 2e5),
    )
    return rd.Line([pipe, rd.Fitting(k=draws.even(5, 20))]), dosed, draws.even(0.15, 0.4)


def test_a_decaying_dose(trunk_line, compare):
    line, dosed, flow = trunk_line
    check_against_the_reference(line, dosed, flow)
    label = "10⁶ decaying doses: the line without polymer"
    compare(
        label,
        lambda: line.pressure_drop(dosed, flow),
        lambda: line.pressure_drop(dosed.base, flow),
        within=DOSED,
        cases=MILLION,
    )


def test_required_doses(trunk_line, unit, compare):
    line, dosed, flow = trunk_line
    drop = line.pressure_drop(dosed, flow)
    assert_allclose(rd.required_dose(line, dosed, flow, drop), dosed.dose_wppm, rtol=1e-8)
    compare(
        "10⁶ required doses: the loop",
        lambda: rd.required_dose(line, dosed, flow, drop),
        unit,
        within=INVERSE * DOSED * targets(dosed.base)[0],
        cases=MILLION,
        peer_cases=CASES,
    )


@pytest.mark.parametrize("model", MODELS)
def test_one_case(model, compare):
    line = rd.Line(ONE_LINE.elements[:1])
    fluid = WATER if model is rd.Newtonian else case(Draws(1).fluid(model), 0)
    flow = 10 * line.transition_flow_rate(fluid) if model is not rd.Newtonian else 2e-3

    def peer():
        return fluids.one_phase_dP(2.0, 1000.0, 1e-3, 0.052, 4.5e-5, 120.0)

    assert line.pressure_drop(WATER, 2e-3) == pytest.approx(peer(), rel=1e-12)
    check_against_the_reference(line, fluid, np.full(CHECKED, flow))
    label = ONE_CASE, model.__name__, "`pressure_drop`"
    compare(label, lambda: line.pressure_drop(fluid, flow), peer, within=2)


def long_line(pipes):
    """No two pipes are alike, so that none shares its work with another."""
    bores = np.linspace(0.05, 0.06, pipes).tolist()
    return [
        part for bore in bores for part in (rd.Pipe(1, rd.Circle(bore), 1e-5), rd.Fitting(k=0.5))
    ]


@pytest.mark.parametrize("question", ["pressure_drop", "report"])
def test_the_cost_is_linear_in_the_elements(question, compare):
    short, long = long_line(500), long_line(5000)
    parts = [rd.Line(long[k : k + 2]).report(WATER, 2e-3).loss for k in range(0, 200, 2)]
    assert rd.Line(long[:200]).report(WATER, 2e-3).loss == pytest.approx(sum(parts), rel=1e-12)
    compare(
        f"An element of 10,000 in a new line's `{question}`: one of 1,000",
        lambda: getattr(rd.Line(long), question)(WATER, 2e-3),
        lambda: getattr(rd.Line(short), question)(WATER, 2e-3),
        within=1.5,
        cases=len(long),
        peer_cases=len(short),
    )
