import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def decades(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


common = {"n": st.floats(0.2, 1.5), "density": st.floats(700, 2000)}
plateau = {"zero_shear_viscosity": decades(-3, 1), "time_constant": decades(-4, 2), **common}
floor = st.just(0) | decades(-5, -3)
viscous = st.one_of(
    st.builds(rd.Newtonian, viscosity=decades(-4, 0), density=common["density"]),
    st.builds(rd.PowerLaw, consistency=decades(-4, 0), **common),
    st.builds(
        rd.HerschelBulkley, yield_stress=decades(-1, 2), consistency=decades(-3, 0), **common
    ),
    st.builds(
        rd.ModifiedPowerLaw,
        zero_shear_viscosity=decades(-3, 1),
        consistency=decades(-3, 1),
        **common,
    ),
    st.builds(rd.Carreau, infinite_shear_viscosity=floor, **plateau),
    st.builds(rd.Cross, infinite_shear_viscosity=floor, **plateau),
    st.builds(rd.Sutterby, **plateau),
)
polymer = {"base": viscous, "asymptote": st.sampled_from(["virk", "tung"])}
fluids = st.one_of(
    viscous,
    st.builds(rd.PolymerSolution, saturated=st.just(True), **polymer),
    st.builds(rd.PolymerSolution, relaxation_time=decades(-5, 0), **polymer),
    st.builds(
        rd.PolymerSolution,
        **polymer,
        onset_stress=decades(-2, 2),
        slope_increment=st.floats(0, 30),
    ),
)
bores = decades(-2, 0)
roughnesses = st.just(0) | decades(-5, -1.3)


def flows_through_transition(fluid, diameter, points):
    """From Re′ = 100 to 1e6, or as near as speeds from 0.1 mm/s to 100 m/s come."""
    speed = np.geomspace(1e-4, 100, 200)
    re = np.log(fluid.reynolds(speed, diameter))
    slowest, fastest = np.exp(np.interp(np.log([100, 1e6]), re, np.log(speed)))
    return np.geomspace(slowest / 2, fastest, points) * np.pi * diameter**2 / 4


def one_bore(diameter, roughness):
    pipe = rd.Pipe(100 * diameter, rd.Circle(diameter), roughness * diameter)
    return rd.Line([pipe, rd.Fitting("gate valve", count=2)])


# The base's own friction sinks below the polymer law's; the fittings' loss must not fall with it.
OVERTAKEN = rd.PolymerSolution(
    base=rd.Carreau(zero_shear_viscosity=1, time_constant=0.018, n=0.22, density=700),
    onset_stress=1,
    slope_increment=5,
)


@example(OVERTAKEN, 1, 0)
@settings(max_examples=300)
@given(fluids, bores, roughnesses)
def test_the_loss_is_odd_continuous_and_strictly_rising(fluid, diameter, roughness):
    line, flow = one_bore(diameter, roughness), flows_through_transition(fluid, diameter, 600)
    drop = line.pressure_drop(fluid, flow)
    slope = np.diff(np.log(drop)) / np.diff(np.log(flow))
    assert slope.min() > 0
    assert slope.max() < 30
    np.testing.assert_array_equal(line.pressure_drop(fluid, -flow[::-7]), -drop[::-7])


@settings(max_examples=200)
@given(fluids, bores, roughnesses)
def test_flow_rate_and_size_pipe_invert_the_loss(fluid, diameter, roughness):
    line, flow = one_bore(diameter, roughness), flows_through_transition(fluid, diameter, 32)
    np.testing.assert_allclose(
        line.flow_rate(fluid, line.pressure_drop(fluid, -flow)), -flow, rtol=1e-9
    )
    pipe = line.elements[0]
    drop = rd.Line([pipe]).pressure_drop(fluid, flow)
    np.testing.assert_allclose(
        rd.size_pipe(fluid, flow, drop, pipe.length, pipe.roughness), diameter, rtol=1e-9
    )


@pytest.mark.filterwarnings("error")
@given(fluids, bores, roughnesses)
def test_zero_flow_is_exactly_zero_drop_without_a_warning(fluid, diameter, roughness):
    line = one_bore(diameter, roughness)
    assert line.pressure_drop(fluid, 0) == 0
    assert line.flow_rate(fluid, 0) == 0
    assert line.report(fluid, 0).loss == 0


@given(fluids, bores, st.floats(1, 5), decades(-5, -1))
def test_a_contraction_run_backwards_is_an_expansion(fluid, diameter, ratio, flow):
    narrow, wide = rd.Pipe(1, rd.Circle(diameter)), rd.Pipe(2, rd.Circle(diameter * ratio))
    backwards = rd.Line([wide, rd.Contraction(), narrow]).pressure_drop(fluid, -flow)
    forwards = rd.Line([narrow, rd.Expansion(), wide]).pressure_drop(fluid, flow)
    assert backwards == pytest.approx(-forwards, rel=1e-12, abs=0)


@settings(max_examples=60)
@given(fluids, decades(-5, -1), st.sampled_from([-1, 1]))
def test_a_report_adds_up_and_the_whole_line_inverts(fluid, flow, way):
    line = rd.Line(
        [
            rd.Entrance(),
            rd.Pipe(50, rd.Circle(0.1), 4e-5, rise=0.01),
            rd.Fitting("elbow", count=3),
            rd.Contraction(),
            rd.Pipe(5, rd.ParallelPlates(0.01, 0.3)),
            rd.Pipe(20, rd.Circle(0.07)),
            rd.Exit(),
        ]
    )
    report = line.report(fluid, way * flow, pump_efficiency=0.5)
    assert sum(part.pressure_drop for part in report.elements) == pytest.approx(
        report.pressure_drop, rel=1e-10
    )
    assert sum(part.share for part in report.elements) == pytest.approx(1)
    assert report.pump_power == pytest.approx(max(2 * way * flow * report.pressure_drop, 0))
    assert line.flow_rate(fluid, report.pressure_drop) == pytest.approx(way * flow, rel=1e-9, abs=0)


@pytest.mark.parametrize("section", [rd.Annulus(0.03, 0.08), rd.Rectangle(0.1, 0.05)])
def test_other_sections_rise_and_invert(section):
    fluid = rd.ModifiedPowerLaw(zero_shear_viscosity=0.05, consistency=0.3, n=0.5, density=1000)
    line, flow = rd.Line([rd.Pipe(10, section)]), np.geomspace(1e-6, 0.1, 500)
    drop = line.pressure_drop(fluid, flow)
    assert (np.diff(drop) > 0).all()
    np.testing.assert_allclose(line.flow_rate(fluid, drop), flow, rtol=1e-9)
