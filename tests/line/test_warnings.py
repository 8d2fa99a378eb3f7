"""Ordinary use that would give a wrong number in silence, and sound use that must stay quiet."""

import numpy as np
import pint
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd

WATER = rd.Newtonian(viscosity=1e-3, density=998)
OIL = rd.Newtonian(viscosity=2e-3, density=900)
MUD = rd.Bingham(yield_stress=10, plastic_viscosity=0.02, density=1300)
PIPE = rd.Pipe(100, rd.Circle(0.1), 4.5e-5)
CURVE = {"flow_rate": [0.002, 0.01, 0.02], "head": [39.8, 35, 20]}


def test_no_relaxation_time_is_the_base_and_none_passes_virks_asymptote():
    line = rd.Line([rd.Pipe(30, rd.Circle(0.04))])
    dormant = rd.PolymerSolution(base=OIL, relaxation_time=0)
    assert line.pressure_drop(dormant, 1.4e-3) == pytest.approx(10835, abs=0.5)
    assert line.pressure_drop(dormant, 0.056) == pytest.approx(line.pressure_drop(OIL, 0.056))

    trunk = rd.Line([rd.Pipe(50e3, rd.Circle(0.5))])
    with pytest.warns(rd.RangeWarning, match="deborah_fit"):
        flow = trunk.flow_rate(rd.PolymerSolution(base=OIL, relaxation_time=[0.1, 10]), 3e6)
    assert (
        flow <= trunk.flow_rate(rd.PolymerSolution(base=OIL, saturated=True), 3e6) * (1 + 1e-9)
    ).all()


def test_a_falling_line_has_a_surplus_and_needs_no_power():
    report = rd.Line([rd.Pipe(500, rd.Circle(0.1), rise=-30)]).report(WATER, [0.01, -0.01])
    weight = 998 * 9.80665 * 30
    assert_allclose(report.surplus, [weight - report.loss[0], 0])
    assert_allclose(report.pump_power, [0, 0.01 * (weight + report.loss[1])])


def test_millimetres_typed_as_metres():
    with pytest.warns(rd.RangeWarning, match="millimetres"):
        rd.Pipe(100, rd.Circle(1), 0.045)
    with pytest.warns(rd.RangeWarning, match="roughness.*millimetres"):
        rd.size_pipe(WATER, 5, 1e4, 100, [4.5e-5, 0.045])
    assert rd.Pipe(100, rd.Circle(1), pint.UnitRegistry()("45 mm")).roughness == 0.045


def test_a_fitted_fluid_warns_well_beyond_its_range():
    fluid = rd.PowerLaw(consistency=2, n=0.5, density=1000, fitted_range=(0.01, 1))
    line = rd.Line([PIPE])
    flow = np.array([0, 0.5, 5, 300]) * 0.1 / 8 * PIPE.section.area
    line.pressure_drop(fluid, flow[:3])
    for use in (
        lambda: line.pressure_drop(fluid, flow),
        lambda: line.pressure_drop(rd.PolymerSolution(base=fluid, saturated=True), flow[3]),
        lambda: line.flow_rate(fluid, 1.5e5),
        lambda: rd.size_pipe(fluid, flow[3], 1.5e5, 100),
        lambda: fluid.stress([0, 1, 300]),
        lambda: fluid.pipe_law(1e-5),
    ):
        with pytest.warns(rd.RangeWarning, match=r"fitted PowerLaw.*1 case.*0\.01 to 1 1/s"):
            use()


def test_a_slurrys_reynolds_number_and_index_are_continuous():
    line = rd.Line([PIPE])
    pipe = line.report(MUD, np.geomspace(0.005, 0.1, 3000)).elements[0]
    assert set(pipe.regime) == {"laminar", "transitional", "turbulent"}
    assert np.abs(np.diff(np.log([pipe.reynolds, pipe.flow_index]))).max() < 0.01


def test_small_fittings_warn_in_a_large_pipe():
    def drop(name, bore, **own):
        return rd.Line([rd.Pipe(20, rd.Circle(bore)), rd.Fitting(name, **own)]).pressure_drop(
            WATER, 0.05
        )

    drop("elbow", 0.1), drop("flanged elbow", 0.2), drop("elbow", 0.2, diameter=0.025)
    with pytest.warns(rd.RangeWarning, match="flanged elbow"):
        drop("elbow", 0.2)


def test_a_crest_far_below_both_ends():
    up, down = (rd.Pipe(100, rd.Circle(0.1), rise=rise, label="crest") for rise in (25, -45))
    siphon = rd.Line([up, down])
    with pytest.warns(rd.RangeWarning, match=r"'crest' \(elements\[0\]\), is 258\.5 kPa below"):
        siphon.report(WATER, 0.01)
    with pytest.warns(rd.RangeWarning, match="would boil"):
        siphon.report(WATER, 0.01, inlet_pressure=2.7e5, vapour_pressure=2e4)
    siphon.report(WATER, 0.01, inlet_pressure=4e5)
    rd.Line([up]).report(WATER, 0.01)


def test_a_gas_that_would_expand():
    hydrogen = rd.Newtonian(viscosity=9e-6, density=4)
    line = rd.Line([rd.Pipe(5e3, rd.Circle(0.05))])
    with pytest.warns(rd.RangeWarning, match="gas would expand"):
        line.report(hydrogen, 0.06)
    line.report(hydrogen, 0.005)
    with pytest.warns(rd.RangeWarning, match="gas would expand"):
        line.report(hydrogen, 0.005, inlet_pressure=1.5e5)


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
@pytest.mark.parametrize("n", [1e-3, 2e-3, 1e-2])
def test_an_index_near_zero_flows_at_about_its_one_stress(n):
    fluid = rd.Carreau(zero_shear_viscosity=200, time_constant=2, n=n, density=1000)
    drop = rd.Line([rd.Pipe(100, rd.Circle(0.05))]).pressure_drop(fluid, 0.02)
    assert drop == pytest.approx(4 * 100 * 100 / 0.05, rel=0.15)


def test_a_pump_says_what_is_wrong():
    pump = rd.Pump(**CURVE)
    with pytest.raises(ValueError, match=r"duty point.*falls short by 9\.\d+e\+04 Pa"):
        rd.Line([pump, rd.Pipe(100, rd.Circle(0.1), rise=50)]).flow_rate(WATER, 0)
    with pytest.warns(rd.RangeWarning, match="last point of its curve"):
        rd.Line([pump, rd.Pipe(10, rd.Circle(0.1))]).flow_rate(WATER, 0)
    with pytest.warns(rd.RangeWarning, match="too weak to restart"):
        assert rd.Line([pump, rd.Pipe(2000, rd.Circle(0.1))]).flow_rate(MUD, 0) == 0
    with pytest.warns(rd.RangeWarning, match="20 cSt"):
        rd.Line([pump, PIPE]).pressure_drop(rd.Newtonian(viscosity=0.2, density=900), 0.01)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ({"flow_rate": [0.01], "head": [30]}, "from 2 to"),
        ({"flow_rate": [0, 0.01], "head": [30, 20, 10]}, "2 flows and 3 heads"),
        ({"flow_rate": [0, 0.01, 0.01], "head": [30, 20, 10]}, "greater at each point"),
        ({"flow_rate": [0, 0.01], "head": [30, -1]}, "head must be"),
        (CURVE | {"efficiency": 70}, "not a percentage"),
    ],
)
def test_an_impossible_pump(curve, message):
    with pytest.raises(ValueError, match=message):
        rd.Pump(**curve)


def test_a_target_that_no_dose_reaches_gives_the_best():
    dosed = rd.PolymerSolution(base=OIL, dose_wppm=0, max_drag_reduction=0.4, half_dose_wppm=10)
    line = rd.Line([PIPE])
    plain = line.pressure_drop(OIL, 0.02)
    with pytest.raises(ValueError, match=rf"best that any does is {0.6 * plain:.6g} Pa"):
        rd.required_dose(line, dosed, 0.02, 0.5 * plain)
    with rd.errstate(invalid="nan"):
        doses = rd.required_dose(line, dosed, 0.02, plain * np.array([1.1, 0.8, 0.5, np.nan]))
    assert_allclose(doses, [0, 10, np.nan, np.nan], rtol=1e-8)


def test_no_diameter_helps_against_a_rise():
    line = rd.Line([rd.Pipe(100, rd.Circle(0.1), rise=10)])
    with pytest.raises(ValueError, match=r"above 97870\.4 Pa.*however wide"):
        line.diameter(WATER, 0.01, 5e4)
    with pytest.raises(ValueError, match="widest bore"):
        line.smallest_nominal_pipe(WATER, 100, 1e5)
