"""The kernels against the reference, on seeded random cases in every regime."""

import inspect
import random
from dataclasses import replace
from functools import cache

import pytest

import rheoduct as rd
import twins
from rheoduct._fluids import MODELS
from rheoduct._line import ELEMENTS, TURBULENT_LAWS
from twins import spread, twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
ref = rd.reference
DOSES = ("plain", "dose")
LAWS_AND_POLYMERS = [
    (law, polymer)
    for law in TURBULENT_LAWS
    for polymer in (None, *(DOSES if law == "api_13d" else twins.POLYMERS))
]


def fluids(rng, polymer, repeats):
    for model in MODELS * repeats:
        base = twins.random_fluid(rng, model)
        yield twins.random_polymer(rng, base, polymer) if polymer else base


def question(line, fluid, method, *arguments):
    return line, fluid, method, arguments, getattr(line, method)(fluid, *arguments)


def check(questions, rel=1e-8):
    for line, fluid, method, arguments, expected in questions:
        found = getattr(twin(line, rd), method)(twin(fluid, rd), *arguments)
        assert found == pytest.approx(expected, rel=rel, abs=0), (line, fluid, method, arguments)


# The reference's answers are kept, as each vector path asks the same questions.
@cache
def drops(law, polymer):
    rng, questions = random.Random(f"{law} {polymer}"), []
    for fluid in fluids(rng, polymer, 3):
        line = twins.random_line(rng, law)
        questions.append(
            question(line, fluid, "pressure_drop", twins.random_flow(rng, line, fluid))
        )
    return questions


@pytest.mark.parametrize(("law", "polymer"), LAWS_AND_POLYMERS)
def test_pressure_drop(law, polymer, isa):
    check(drops(law, polymer))


@cache
def inverses(law, polymer):
    questions = []
    for line, fluid, _, (flow,), drop in drops(law, polymer)[:: len(MODELS) // 2 + 1]:
        questions.append(question(line, fluid, "flow_rate", drop))
        questions.append(
            question(line, fluid, "diameter", abs(flow), line.pressure_drop(fluid, abs(flow)))
        )
        questions.append(question(line, fluid, "transition_flow_rate"))
        questions.append(question(line, fluid, "restart_pressure"))
    return questions


@pytest.mark.parametrize(("law", "polymer"), LAWS_AND_POLYMERS)
def test_inverses_and_limits(law, polymer, isa):
    check(inverses(law, polymer))


@cache
def in_slots(kind, law):
    rng, questions = random.Random(f"{kind} {law}"), []
    for fluid in fluids(rng, None, 1):
        bore = spread(rng, 0.05, 0.5)
        slit, annulus = ref.ParallelPlates(bore / 4, 1), ref.Annulus(bore * rng.random(), bore)
        pipe = twins.random_pipe(rng, slit if kind == "plates" else annulus)
        line = ref.Line([pipe, ref.Fitting("elbow")], law)
        questions.append(
            question(line, fluid, "pressure_drop", twins.random_flow(rng, line, fluid))
        )
        questions.append(question(line, fluid, "restart_pressure"))
    return questions


@pytest.mark.parametrize("law", TURBULENT_LAWS)
@pytest.mark.parametrize("kind", ["plates", "annulus"])
def test_plates_and_the_concentric_annulus(kind, law, isa):
    check(in_slots(kind, law))


@cache
def stations():
    """Lines with every other element, and a pump whose curve is no parabola."""
    rng, questions = random.Random("stations"), []
    for fluid in fluids(rng, "dose", 1):
        bore = spread(rng, 0.05, 0.3)
        first, second, third = (twins.random_pipe(rng, ref.Circle(bore)) for _ in range(3))
        before = [first, ref.Fitting(kv=3e4 * bore**2), ref.Fitting("tee", diameter=0.7 * bore)]
        after = [
            second,
            ref.Injection(rng.choice([None, 15])),
            ref.Fitting(cv=5e4 * bore**2, count=2, polymer_ratio=1.3),
            third,
            ref.Nozzle(0.3 * bore**2, 0.9),
        ]
        passive = ref.Line(before + after)
        flow = abs(twins.random_flow(rng, passive, fluid))
        head = abs(passive.pressure_drop(fluid, flow)) / (fluid.density * 9.8)
        shape = (2, rng.uniform(1.9, 2.1), rng.uniform(1.5, 1.9), rng.uniform(0.6, 1.4), 0.3)
        pump = ref.Pump(
            [flow * x for x in (0, 0.3, 0.8, 1, 1.6)],
            [head * y for y in shape],
            speed_ratio=rng.uniform(0.9, 1.2),
        )
        line = ref.Line([*before, pump, *after])
        questions += [question(line, fluid, "pressure_drop", flow * x) for x in (-1, 0.2, 0.9, 3)]
        questions += [question(line, fluid, "flow_rate", 0.0)]
        questions += [question(line, fluid, "restart_pressure")]
    return questions


def test_pumps_valves_nozzles_and_injections(isa):
    check(stations())


@cache
def designs():
    rng, cases = random.Random("designs"), []
    for fluid in fluids(rng, "dose", 1):
        pipe = replace(twins.random_pipe(rng, ref.Circle(spread(rng, 0.05, 0.3))), rise=0)
        line = ref.Line([pipe, ref.Fitting("elbow"), ref.Injection(), pipe])
        flow = line.transition_flow_rate(fluid) * spread(rng, 3, 20)
        drop = line.pressure_drop(replace(fluid, dose_wppm=fluid.half_dose_wppm / 20), flow)
        sizing = flow, drop, pipe.length, pipe.roughness
        cases.append(("size_pipe", (fluid, *sizing), ref.size_pipe(fluid, *sizing)))
        dosing = line, fluid, flow, drop
        cases.append(("required_dose", dosing, ref.required_dose(*dosing)))
    return cases


def test_size_pipe_and_required_dose(isa):
    for name, arguments, expected in designs():
        found = getattr(rd, name)(*twin(arguments, rd))
        assert found == pytest.approx(expected, rel=1e-8, abs=0), (name, arguments)


@pytest.mark.parametrize("law", TURBULENT_LAWS)
@pytest.mark.parametrize(
    "stress",
    [
        lambda rate: 5 + 0.2 * rate**0.5 + 0.01 * rate,
        lambda rate: 0.3 * rate**0.4 + 0.002 * rate**0.9,
        rd.FlowCurve([0.1, 1, 7, 30, 200, 1500], [0.2, 0.9, 2, 3.5, 11, 40]),
    ],
    ids=["yield stress", "two power laws", "points"],
)
def test_a_custom_fluid(stress, law):
    fast, slow = (library.CustomFluid(stress=stress, density=1100) for library in (rd, ref))
    line = twins.random_line(random.Random(law), law)
    for multiple in (1e-3, 0.5, 1.4, 3, 20):
        flow = multiple * line.transition_flow_rate(slow)
        expected = line.pressure_drop(slow, flow)
        assert twin(line, rd).pressure_drop(fast, flow) == pytest.approx(expected, rel=1e-8)


def arguments(function):
    """The kernels' `out` has no meaning for floats."""
    listed = inspect.signature(function).parameters.values()
    return {
        (p.name, p.default, None if p.kind is p.KEYWORD_ONLY else place)
        for place, p in enumerate(listed)
        if p.name != "out"
    }


@pytest.mark.parametrize("name", ref.__all__)
def test_a_twin_has_the_signature_of_its_original(name):
    original, copy = getattr(rd, name), getattr(ref, name)
    if inspect.ismodule(copy):
        assert set(copy.__all__) <= set(original.__all__)
        return
    assert arguments(copy) == arguments(original)
    for method, function in inspect.getmembers(copy, inspect.isfunction):
        if not method.startswith("_"):
            assert arguments(function) == arguments(getattr(original, method)), method


def test_every_model_and_element_has_a_twin():
    assert {kind.__name__ for kind in (*MODELS, *ELEMENTS)} <= set(ref.__all__)
