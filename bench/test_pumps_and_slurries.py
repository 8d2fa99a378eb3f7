"""What derating adds to a duty point, and what settling solids add to their carrier."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from test_line import CASES, CHECKED, Draws, case
from twins import twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
FLUIDS = [rd.Newtonian, rd.PowerLaw, rd.Bingham, rd.Carreau]
DERATED = "A derated pump's duty point: time of a case, and over a plain pump's"
SLURRY = "A settling slurry: time of a case, and over its carrier's"

_NEAR_MINIMUM = "Near the minimum of the loss the two roots meet, and the search takes more steps."
MISSES = {"flow_rate": (5.5, _NEAR_MINIMUM), "diameter": (9, _NEAR_MINIMUM)}


def pump_of_case(pump, k):
    names = ("flow_rate", "head", "efficiency_curve", "speed_ratio", "speed_rpm")
    values = {name: np.asarray(getattr(pump, name)) for name in names}
    return rd.Pump(**{name: x[k] if len(x) == CASES else x for name, x in values.items()})


@pytest.mark.parametrize("curves_vary", [False, True])
@pytest.mark.parametrize("model", FLUIDS)
def test_derating(model, curves_vary, compare):
    def line(**sheet):
        return Draws(CASES).line(rd.Pump(flows, heads, speed_ratio=speeds, **sheet))

    def varied(points):
        return np.multiply.outer(draws.even(0.9, 1.1), points) if curves_vary else points

    draws = Draws(CASES)
    draws.random = np.random.default_rng(1)
    flows, heads = varied([0, 0.01, 0.02, 0.04, 0.08]), varied([60, 58, 53, 40, 5])
    speeds, fluid = draws.even(0.7, 1.1), draws.fluid(model)
    efficiencies = varied([0, 0.45, 0.68, 0.8, 0.2])
    plain, derated = line(), line(efficiency_curve=efficiencies, speed_rpm=draws.even(1400, 3000))
    duty = derated.flow_rate(fluid, 0)
    assert np.mean(duty < plain.flow_rate(fluid, 0)) > 0.7
    for k in range(CHECKED):
        own = rd.Line([pump_of_case(derated.elements[0], k), *case(derated.elements[1:], k)])
        assert abs(twin(own).pressure_drop(twin(case(fluid, k)), duty[k])) < 1e-8 * 6e5
    compare(
        (DERATED, model.__name__, "The curves vary too" if curves_vary else "One data sheet"),
        lambda: derated.flow_rate(fluid, 0),
        lambda: plain.flow_rate(fluid, 0),
        within=1.5,
        cases=CASES,
    )


@pytest.mark.parametrize("question", ["pressure_drop", "flow_rate", "diameter"])
@pytest.mark.parametrize("model", FLUIDS)
def test_slurries(model, question, compare):
    draws = Draws(CASES)
    bore = rd.Circle(draws.even(0.2, 0.6))
    line = rd.Line([rd.Pipe(draws.even(500, 2000), bore, draws.even(1e-6, 1e-4))])
    rate = draws.spread(10, 100)
    curve = model._bent_at(rate, draws.even(0.7, 0.95))
    thin = model(density=draws.even(990, 1100), **curve)._scaled(draws.spread(1e-3, 3e-3) * rate, 1)
    carrier = model(density=draws.even(990, 1100), **curve | thin)
    size = draws.spread(3e-4, 2e-3)
    slurry = rd.SettlingSlurry(
        carrier=carrier,
        particle_diameter=size,
        d85=size * draws.even(1.2, 2),
        solids_density=draws.even(2400, 3200),
        volume_fraction=draws.even(0.05, 0.3),
    )
    assert np.mean(slurry.is_supported) < 0.01
    # A tenth of them are below the deposit limit.
    flow = line.deposit_flow_rate(slurry) * draws.even(0.85, 2.35)
    drop, alone = line.pressure_drop(slurry, flow), line.pressure_drop(carrier, flow)
    expected = [
        twin(case(line, k)).pressure_drop(twin(case(slurry, k)), flow[k]) for k in range(CHECKED)
    ]
    assert_allclose(drop[:CHECKED], expected, rtol=1e-8)
    assert_allclose(line.pressure_drop(slurry, line.flow_rate(slurry, drop)), drop, rtol=1e-8)

    def ask(fluid, drop):
        given = {"pressure_drop": [flow], "flow_rate": [drop], "diameter": [flow, drop]}
        return lambda: getattr(line, question)(fluid, *given[question])

    label = SLURRY, model.__name__, f"`{question}`"
    compare(
        label,
        ask(slurry, drop),
        ask(carrier, alone),
        within=4,
        cases=CASES,
        known_miss=MISSES.get(question),
    )
