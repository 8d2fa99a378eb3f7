"""Displacement pumps, against Hagen and Poiseuille's pipe."""

import math
import random

import numpy as np
import pandas as pd
import pytest

import rheoduct as rd
import twins
from rheoduct._fluids import MODELS
from twins import twin

SYRUP = rd.Newtonian(viscosity=2, density=1300)
PIPE = rd.Pipe(30, rd.Circle(0.05))
RESISTANCE = 128 * 2 * 30 / (math.pi * 0.05**4)
quiet = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def line_of(*pumps, pipe=PIPE):
    return rd.Line([*(rd.DisplacementPump(**each) for each in pumps), pipe])


@pytest.mark.parametrize("slip", [0, 1e-17, 1e-13, 1e-10, 1e-7])
@pytest.mark.parametrize("back_pressure", [0, 5e3])
def test_the_flow_less_its_slip(slip, back_pressure, isa):
    line = line_of({"flow_rate": 1e-3, "slip": slip, "efficiency": 0.8})
    flow = line.flow_rate(SYRUP, -back_pressure)
    assert flow == pytest.approx((1e-3 - slip * back_pressure) / (1 + slip * RESISTANCE), rel=1e-11)
    report = line.report(SYRUP, flow, inlet_pressure=1e5, outlet_pressure=1e5 + back_pressure)
    across = RESISTANCE * flow + back_pressure
    assert report.elements[0].outlet_pressure == pytest.approx(1e5 + across, rel=1e-6)
    assert report.pump_power == pytest.approx(1e-3 * across / 0.8, rel=1e-6)
    assert report.elements[0].efficiency == pytest.approx(0.8 * flow / 1e-3)


@pytest.mark.parametrize("slip", [0, 1e-13, 1e-10])
def test_the_relief_opens(slip):
    line = line_of({"flow_rate": 1e-3, "slip": slip, "max_pressure": [2e5, 9e5]})
    with pytest.warns(rd.RangeWarning, match="relief is open") as caught:
        flows = line.flow_rate(SYRUP, 0)
    assert [x.message.count for x in caught] == [1]
    assert flows == pytest.approx([2e5 / RESISTANCE, 1e-3 / (1 + slip * RESISTANCE)], rel=1e-10)
    with pytest.warns(rd.RangeWarning, match="relief is open"):
        assert line.report(SYRUP, flows).pump_power[0] == pytest.approx(200)
    assert line.restart_pressure(SYRUP) == pytest.approx([-2e5, -9e5])


def test_a_relief_too_low_to_start_a_paste():
    paste = rd.Bingham(yield_stress=100, plastic_viscosity=1, density=1200)
    with pytest.warns(rd.RangeWarning, match="too weak to restart"):
        assert line_of({"flow_rate": 1e-3, "max_pressure": 2e5}).flow_rate(paste, 0) == 0
    assert line_of({"flow_rate": 1e-3}).restart_pressure(paste) == -math.inf


def test_it_holds_back_a_line_that_would_run_faster():
    line = line_of({"flow_rate": 1e-3, "slip": 1e-11})
    with pytest.warns(rd.RangeWarning, match="holds the flow back"):
        assert line.flow_rate(SYRUP, 2e6) == 1e-3


@pytest.mark.parametrize(
    ("pump", "flow"),
    [({}, 5e-4), ({}, 0), ({}, 1.001e-3), ({"slip": 1e-10}, 2e-3), ({"max_pressure": 1e6}, -1e-4)],
)
def test_a_flow_that_it_cannot_have(pump, flow):
    line = line_of({"flow_rate": 1e-3, **pump})
    for question in (line.pressure_drop, line.report, line.profile, line.slope):
        with pytest.raises(ValueError, match=r"0.001 m³/s that the displacement pump"):
            question(SYRUP, float(flow))
    with rd.errstate(invalid="nan"):
        assert list(np.isnan(line.pressure_drop(SYRUP, [flow, 1e-3, np.nan]))) == [1, 0, 1]


@pytest.mark.parametrize("slip", [0, 1e-11])
def test_two_in_series_that_disagree(slip):
    line = line_of({"flow_rate": 1e-3, "slip": slip}, {"flow_rate": [1e-3, 2e-3], "slip": slip})
    with pytest.raises(ValueError, match=r"disagree.* at index 1"):
        line.flow_rate(SYRUP, 0)
    with rd.errstate(invalid="nan"):
        flows = line.flow_rate(SYRUP, 0)
        first, second, _ = line.report(SYRUP, flows).elements
    assert flows == pytest.approx([1e-3 / (1 + slip * RESISTANCE / 2), np.nan], nan_ok=True)
    assert first.pressure_drop[0] == pytest.approx(-RESISTANCE * flows[0] / 2)
    assert second.pressure_drop[0] == pytest.approx(first.pressure_drop[0])


def test_behind_a_centrifugal_pump_it_gives_the_rest():
    line = rd.Line([rd.Pump([0, 2e-3], [20, 10]), rd.DisplacementPump(1e-3), PIPE])
    with pytest.warns(rd.RangeWarning, match="20 cSt"):
        parts = line.report(SYRUP, line.flow_rate(SYRUP, 0)).elements
    assert parts[1].head == pytest.approx(RESISTANCE * 1e-3 / (1300 * 9.80665) - 15)


def test_its_speed_and_the_bore_that_keeps_its_relief_shut():
    line = line_of({"flow_rate": 1e-3, "slip": [0, 1e-10], "max_pressure": 9e5})
    expected = [2, 2 + 1e-10 * RESISTANCE * 2]
    assert line.speed_ratio(SYRUP, 2e-3) == pytest.approx(expected, rel=1e-10)
    with pytest.raises(ValueError, match="relief opens at 900"):
        line.speed_ratio(SYRUP, 3e-3)
    bore = line_of({"flow_rate": 1e-3, "max_pressure": 9e5}).diameter(SYRUP, 1e-3, 0)
    assert bore == pytest.approx(0.05 * (RESISTANCE * 1e-3 / 9e5) ** 0.25, rel=1e-9)
    with pytest.raises(ValueError, match="Give the pump a max_pressure"):
        line_of({"flow_rate": 1e-3}).diameter(SYRUP, 1e-3, 0)


def test_without_a_relief_it_bursts_a_rated_pipe_at_shut_off():
    rated = rd.Pipe(30, rd.Circle(0.05), rating=1e6)
    with pytest.warns(rd.RangeWarning, match="without limit.*closed outlet"):
        line_of({"flow_rate": 1e-3}, pipe=rated).flow_rate(SYRUP, 0)
    relieved = line_of({"flow_rate": 1e-3, "max_pressure": 7e5}, pipe=rated)
    assert relieved.rating_margin(SYRUP, 1e-3).at_shut_off == pytest.approx(3e5)


def test_npsh_and_labels():
    needs = pd.Series([2.0, 9.0], ["a", "b"])
    line = line_of({"flow_rate": 1e-3, "npsh_required": needs})
    with pytest.warns(rd.RangeWarning, match="It will cavitate"):
        margin = line.report(SYRUP, 1e-3, inlet_pressure=1e5).elements[0].npsh_margin
    assert margin["a"] - margin["b"] == pytest.approx(7)


@quiet
@pytest.mark.parametrize("model", MODELS)
def test_against_the_reference(model):
    rng = random.Random(model.__name__)
    fluid = twins.random_fluid(rng, model)
    route = rd.Route([0, 40, 90], [0, 6, 2], rd.Circle(0.05))
    needs = rd.Line([route]).pressure_drop(twin(fluid, rd), 2e-3)
    for slip, relief in ((0, math.inf), (2e-4 / needs, math.inf), (0, 0.95 * needs)):
        line = rd.Line([rd.DisplacementPump(2e-3, slip, relief), route])
        flow = line.flow_rate(twin(fluid, rd), 0)
        assert flow == pytest.approx(twin(line).flow_rate(fluid, 0), rel=1e-8)
        pressures = twin(line).profile(fluid, flow).pressure
        assert line.profile(twin(fluid, rd), flow).pressure == pytest.approx(pressures, rel=1e-7)
