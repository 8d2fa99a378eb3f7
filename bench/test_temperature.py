"""Pipes that cool, with every parameter varying. The unit is the same pipe at one temperature.

The fluid thickens 3 to 30 times over 80 K, in 2 to 50 km of pipe, and often changes its regime.
"""

import dataclasses
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from test_line import Draws, case
from twins import twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
CASES, CHECKED = 30_000, 6
GRID = "Time of a case, and in units of the pipe at one temperature"
FORWARD, INVERSE = 40, 5 * 40
FILM = (
    "The film takes some fifteen logarithms and exponentials at each point, and its growth from "
    "the inlet takes short steps."
)
FOLD = (
    "The search passes any fold in the curve from above and then looks behind it for other flows, "
    "and a vector of cases takes as many walks as its slowest."
)


def measured(model, draws):
    thin, ratio, n = draws.spread(0.005, 0.2), draws.even(3, 30), draws.even(0.55, 0.9)
    stress, density = draws.even(0.5, 4), draws.even(850, 950)

    def fluid(cold):
        viscosity = thin * ratio**cold
        given = {"viscosity": viscosity, "plastic_viscosity": viscosity, "n": n - 0.05 * cold}
        given |= {"consistency": 2 * viscosity, "yield_stress": stress * 4**cold}
        given |= {"zero_shear_viscosity": 5 * viscosity, "time_constant": 0.1 * ratio**cold}
        own = {f.name: given[f.name] for f in dataclasses.fields(model) if f.name in given}
        return model(density=density + 40 * cold, **own)

    return {273.15: fluid(1), 353.15: fluid(0)}


@pytest.mark.parametrize(
    ("model", "buried"),
    [
        *(
            (x, False)
            for x in (rd.Newtonian, rd.PowerLaw, rd.Bingham, rd.HerschelBulkley, rd.Carreau)
        ),
        (rd.Newtonian, True),
        (rd.HerschelBulkley, True),
    ],
)
def test_a_cooling_pipe(compare, model, buried):
    draws = Draws(CASES)
    fluid = rd.ThermalFluid(
        measured=measured(model, draws),
        temperature=draws.even(320, 350),
        heat_capacity=draws.even(1800, 2200),
        conductivity=draws.even(0.12, 0.15),
    )
    around = {"overall_coefficient": draws.even(1, 6)}
    if buried:
        around = {"burial_depth": draws.even(1, 2), "soil_conductivity": draws.even(0.8, 2)}
    pipe = rd.Pipe(draws.spread(2e3, 5e4), rd.Circle(draws.even(0.15, 0.5)), draws.even(0, 1e-4))
    soil = rd.Surroundings(draws.even(275, 290), **around)
    line, plain = rd.Line([dataclasses.replace(pipe, surroundings=soil)]), rd.Line([pipe])
    flow, entering = draws.even(0.5, 2) * pipe.section.area, fluid.at(fluid.temperature)

    drop = line.pressure_drop(fluid, flow)
    expected = [
        twin(case(line, k)).pressure_drop(twin(case(fluid, k)), flow[k]) for k in range(CHECKED)
    ]
    assert_allclose(drop[:CHECKED], expected, rtol=1e-4)
    found = line.flow_rate(fluid, drop)
    # Those at the very bottom of a fold may be misjudged.
    assert np.mean(np.abs(line.pressure_drop(fluid, found) / drop - 1) < 1e-4) > 0.999
    assert np.mean(found > 0.999 * flow) > 0.999

    row = model.__name__ + ", with its film computed" * buried
    for column, ours, target, miss in (
        ("`pressure_drop`", lambda: line.pressure_drop(fluid, flow), FORWARD, None),
        (
            "`flow_rate`",
            lambda: line.flow_rate(fluid, drop),
            INVERSE,
            (450, FOLD),
        ),
    ):
        compare(
            (GRID, row, column),
            ours,
            lambda: plain.pressure_drop(entering, flow),
            within=target,
            cases=CASES,
            known_miss=(25 * target, FILM) if buried else miss,
        )


def test_hot_water_beside_pandapipes(compare):
    """It leaves out the heat of friction, which is 0.02 K here."""
    import pandapipes

    net = pandapipes.create_empty_network(fluid="water")
    ends = [pandapipes.create_junction(net, pn_bar=8, tfluid_k=360) for _ in range(2)]
    pandapipes.create_ext_grid(net, ends[0], p_bar=8, t_k=360, type="pt")
    pandapipes.create_sink(net, ends[1], mdot_kg_per_s=8)
    pandapipes.create_pipe_from_parameters(
        net, *ends, 5, 150, k_mm=0.05, u_w_per_m2k=10, text_k=283, sections=50
    )

    def peer():
        pandapipes.pipeflow(net, mode="bidirectional", friction_model="colebrook", iter=50)

    peer()
    water = net.fluid
    fluids = {
        t: rd.Newtonian(
            viscosity=float(water.get_viscosity(t)), density=float(water.get_density(t))
        )
        for t in np.arange(303.15, 365, 10)
    }
    fluid = rd.ThermalFluid(
        measured=fluids, temperature=360, heat_capacity=float(water.get_heat_capacity(338))
    )
    soil = rd.Surroundings(283, overall_coefficient=10)
    line, flow = (
        rd.Line([rd.Pipe(5e3, rd.Circle(0.15), 5e-5, surroundings=soil)]),
        8 / fluid.density,
    )
    pressure, kelvin = net.res_junction.loc[ends[1], ["p_bar", "t_k"]]
    assert line.pressure_drop(fluid, flow) == pytest.approx((8 - pressure) * 1e5, rel=5e-3)
    assert line.outlet_temperature(fluid, flow) == pytest.approx(kelvin, abs=0.1)
    compare(
        "One case of hot water: pandapipes", lambda: line.pressure_drop(fluid, flow), peer, faster=1
    )
    flows = np.linspace(0.8, 1.2, CASES) * flow
    compare(
        "A case among 30,000: pandapipes",
        lambda: line.pressure_drop(fluid, flows),
        peer,
        faster=1,
        cases=CASES,
        peer_cases=1,
    )


def test_a_cement_job(compare):
    mud = rd.HerschelBulkley(yield_stress=4, consistency=0.2, n=0.7, density=1200)
    cement = rd.Bingham(yield_stress=8, plastic_viscosity=0.05, density=1900)
    draws = Draws(CASES)
    line = rd.Line([rd.Pipe(2000, rd.Circle(draws.even(0.2, 0.25)), rise=-2000)])
    flow, share = draws.even(0.01, 0.05), draws.even(0, 1)
    job = rd.Batches([cement, mud], [share * 2000 * line.elements[0].section.area])
    parts = [line.pressure_drop(each, flow) for each in (cement, mud)]
    assert_allclose(line.pressure_drop(job, flow), share * parts[0] + (1 - share) * parts[1])
    compare(
        "Two batches: a pipe of each",
        lambda: line.pressure_drop(job, flow),
        lambda: [line.pressure_drop(each, flow) for each in (cement, mud)],
        within=math.inf,
        cases=CASES,
    )
