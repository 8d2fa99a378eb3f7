"""Lines of other sections against round ones, and what their series cost to build."""

import time

import numpy as np
import pytest

import rheoduct as rd
from rheoduct._series import clear_caches
from rheoduct._support.record import map_arrays
from test_line import CASES as WATER_CASES
from test_line import unit  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
CASES = 200_000
RNG = np.random.default_rng(0)


def uniform(low, high, size=CASES):
    return RNG.uniform(low, high, size)


def spread(low, high, size=CASES):
    return np.exp(uniform(np.log(low), np.log(high), size))


def case(record, index):
    return map_arrays(lambda _, values: float(values[index]), "", record)


N, DENSITY, SIZE = uniform(0.4, 0.9), uniform(900, 1300), uniform(0.05, 0.15)
PLATEAU = {"zero_shear_viscosity": spread(0.01, 1), "n": N, "density": DENSITY}
FLUIDS = {
    "Power law": rd.PowerLaw(consistency=spread(0.01, 1), n=N, density=DENSITY),
    "Herschel–Bulkley": rd.HerschelBulkley(
        yield_stress=spread(0.5, 10), consistency=spread(0.01, 1), n=N, density=DENSITY
    ),
    "Modified power law": rd.ModifiedPowerLaw(consistency=spread(0.01, 1), **PLATEAU),
    "Carreau": rd.Carreau(time_constant=spread(0.01, 10), **PLATEAU),
}
SECTIONS = {
    "Annulus": rd.Annulus(SIZE * uniform(0.3, 0.8), SIZE),
    "Triangle": rd.IsoscelesTriangle(SIZE, uniform(20, 45)),
}
SPEED, LENGTH, ROUGHNESS = spread(0.05, 5), uniform(10, 200), spread(1e-6, 1e-4)


def check_laminar_cases(fluid, section, flow, gradient, rtol, count=6):
    """Against the solver, one case at a time."""
    checked = 0
    for k in range(len(flow)):
        direct = rd.duct.flow(case(fluid, k), case(section, k), flow[k])
        if direct.generalised_reynolds < 1500:
            assert gradient[k] == pytest.approx(direct.pressure_gradient, rel=rtol)
            if (checked := checked + 1) == count:
                return
    raise AssertionError("too few cases are laminar")


@pytest.mark.parametrize("shape", SECTIONS)
@pytest.mark.parametrize("name", FLUIDS)
def test_every_parameter_varies(name, shape, compare):
    fluid, section = FLUIDS[name], SECTIONS[shape]
    circle = rd.Circle(section.hydraulic_diameter)
    line, round_line = (rd.Line([rd.Pipe(LENGTH, s, ROUGHNESS)]) for s in (section, circle))
    flow, round_flow = SPEED * section.area, SPEED * circle.area
    plastic = name == "Herschel–Bulkley"
    rtol = {"Annulus": 1e-7 if plastic else 3e-6, "Triangle": 2e-4 if plastic else 1e-5}[shape]
    check_laminar_cases(fluid, section, flow, line.pressure_drop(fluid, flow) / LENGTH, rtol)
    reason = "The round pipe has a closed form, and the section reads its series at every trial."
    compare(
        ("Every parameter varies, series built: a round pipe", name, shape),
        lambda: line.pressure_drop(fluid, flow),
        lambda: round_line.pressure_drop(fluid, round_flow),
        within=3,
        cases=CASES,
        known_miss=(3.6, reason) if plastic else None,
    )


def muds(size):
    return rd.HerschelBulkley(
        yield_stress=uniform(2, 10, size),
        consistency=uniform(0.2, 0.6, size),
        n=uniform(0.5, 0.9, size),
        density=1300,
    )


def cost_in_single_solves(fluid, section, flow):
    """The time of a whole call with no series built, and the mean time of a case alone."""
    clear_caches()
    start = time.perf_counter()
    gradient = rd.Line([rd.Pipe(1, section)]).pressure_drop(fluid, flow)
    whole = time.perf_counter() - start
    sample = [(case(fluid, k), case(section, k), flow[k]) for k in range(100)]
    start = time.perf_counter()
    direct = [rd.duct.flow(*arguments) for arguments in sample]
    single = (time.perf_counter() - start) / len(sample)
    assert max(result.generalised_reynolds for result in direct) < 1500
    np.testing.assert_allclose(gradient[:100], [r.pressure_gradient for r in direct], rtol=2e-4)
    return whole / single, f"{whole:.3g} s / {single * 1e3:.3g} ms"


def test_a_million_muds_in_a_rectangle(record):
    section = rd.Rectangle(0.1, 0.05)
    ratio, detail = cost_in_single_solves(muds(10**6), section, spread(1e-5, 3e-3, 10**6))
    label = "10⁶ yield-stress cases in a rectangle, and their series: one solve"
    record(label, ratio, "× the time", at_most=1000, detail=detail)


def test_an_uncertain_eccentricity(record):
    section = rd.Annulus(0.127, 0.216, uniform(0.3, 0.8, 10**6))
    ratio, detail = cost_in_single_solves(muds(10**6), section, spread(1e-3, 1e-2, 10**6))
    label = "The same in an annulus, with its eccentricity from 0.3 to 0.8: one solve"
    record(label, ratio, "× the time", at_most=1400, detail=detail)


@pytest.mark.parametrize("eccentricity", [0.2, 0.5, 0.9])
def test_the_first_call_in_a_new_annulus(eccentricity, unit, compare):  # noqa: F811
    mud = rd.HerschelBulkley(yield_stress=8, consistency=0.3, n=0.7, density=1200)
    section = rd.Annulus(0.127, 0.216, eccentricity)

    def first_call():
        clear_caches()
        return rd.Line([rd.Pipe(1, section)]).pressure_drop(mud, 5e-3)

    direct = rd.duct.solve(section, fluid=mud, flow_rate=5e-3, rtol=1e-5).pressure_gradient
    assert first_call() == pytest.approx(direct, rel=1e-4)
    label = (
        f"The first call for a mud in an annulus of eccentricity {eccentricity}: 10⁶ water cases"
    )
    compare(label, first_call, unit, within=4, peer_cases=WATER_CASES / 10**6, budget=2)
