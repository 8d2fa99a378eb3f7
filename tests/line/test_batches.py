"""Several fluids in one line, against sums of plain pipes and the reference."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rheoduct as rd
from twins import twin

G, AIR = 9.80665, 101325.0
WATER = rd.Newtonian(viscosity=1e-3, density=1000)
MUD = rd.HerschelBulkley(yield_stress=4, consistency=0.2, n=0.7, density=1200)
CEMENT = rd.Bingham(yield_stress=8, plastic_viscosity=0.05, density=1900)
CASING, ANNULUS = rd.Circle(0.22), rd.Annulus(0.245, 0.311)
WELL = rd.Line([rd.Pipe(2000, CASING, rise=-2000), rd.Pipe(2000, ANNULUS, rise=2000)])
quiet = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")


def gradient(fluid, section, flow):
    return rd.Line([rd.Pipe(1, section)]).pressure_drop(fluid, flow)


def test_a_flush_loses_what_its_parts_do():
    line, filled = rd.Line([rd.Pipe(500, CASING, rise=50)]), np.array([0, 120, 500, 700])
    flush, length = rd.Batches([WATER, MUD], [filled * CASING.area]), np.minimum(filled, 500)
    for flow in (0.03, -0.03):
        each = [gradient(x, CASING, flow) + x.density * G * 0.1 for x in (WATER, MUD)]
        drop = each[0] * length + each[1] * (500 - length)
        assert_allclose(line.pressure_drop(flush, flow), drop)
        assert_allclose(line.flow_rate(flush, drop), flow, rtol=1e-7)
    restart = (1000 * length + 1200 * (500 - length)) * G * 0.1 + 16 / 0.22 * (500 - length)
    assert_allclose(line.restart_pressure(flush), restart)
    assert line.flow_rate(flush, restart - 1)[:2].tolist() == [0, 0]


def test_a_cement_job():
    pumped = np.array([0, 30, 100, 2000 * CASING.area + 40])
    job = rd.Batches.pumping([(CEMENT, 40), (MUD, 0)], into=MUD, pumped=pumped)
    with pytest.warns(rd.RangeWarning, match="falls freely"):
        profile = WELL.profile(job, 0.02)
    height = np.maximum(pumped - 2000 * CASING.area, 0) / ANNULUS.area
    mud, cement = (gradient(x, ANNULUS, 0.02) + x.density * G for x in (MUD, CEMENT))
    assert_allclose(profile.bottom_hole_pressure, AIR + cement * height + mud * (2000 - height))
    assert (profile.pressure[:, 0] == 0).tolist() == [False, True, False, False]
    WELL.pressure_drop(job, 0.02, outlet_pressure=1e7)


@quiet
@pytest.mark.parametrize("volumes", [(0, 30), (100, 250), (420, 150), (2000, 1)])
def test_fronts_on_a_route_agree_with_the_reference(volumes):
    dose = {"max_drag_reduction": 0.6, "half_dose_wppm": 10, "decay_length": 5e3}
    batches = rd.Batches(
        [CEMENT, rd.PolymerSolution(base=WATER, dose_wppm=20, **dose), MUD], volumes
    )
    hills = rd.Route([0, 3e3, 5e3, 9e3], [0, 150, -90, 10], rd.Circle(0.25), rating=9e6)
    pump = rd.Pump([0, 0.1, 0.3], [60, 55, 20])
    line = rd.Line([hills, pump, rd.Injection(), rd.Contraction(), rd.Pipe(2e3, CASING, rise=-20)])
    other, plain, ends = twin(line), twin(batches), {"outlet_pressure": 2e5}
    expected = other.profile(plain, 0.08, **ends)
    drop = line.pressure_drop(batches, 0.08, **ends)
    assert drop == pytest.approx(expected.pressure[0] - 2e5, rel=1e-6)
    assert_allclose(line.profile(batches, 0.08, **ends).pressure, expected.pressure, rtol=1e-6)
    assert line.pressure_drop(batches, -0.08) == pytest.approx(other.pressure_drop(plain, -0.08))
    assert line.restart_pressure(batches, **ends) == pytest.approx(
        other.restart_pressure(plain, **ends)
    )
    assert line.flow_rate(batches, drop, **ends) == pytest.approx(0.08, rel=1e-6)
    report = line.report(batches, 0.08, **ends)
    assert sum(x.pressure_drop for x in report.elements) == pytest.approx(drop)
    assert report.elements[1].head == pytest.approx(60 - 0.08 * 25 / 3 - 0.08**2 * 1250 / 3)


def test_volumes_keep_their_labels_and_pickle():
    batches = rd.Batches([WATER, MUD], [pd.Series([1.0, 2.0], ["early", "late"])])
    line = rd.Line([rd.Pipe(500, CASING)])
    assert line.pressure_drop(batches, 0.03).index.tolist() == ["early", "late"]
    assert pickle.loads(pickle.dumps(batches)) == batches


def test_bad_batches_are_named():
    with pytest.raises(ValueError, match="a volume for each fluid but the last"):
        rd.Batches([WATER, MUD], [1, 2])
    with pytest.raises(ValueError, match=r"volumes\[1\] must be zero or positive"):
        rd.Batches([WATER, MUD, WATER], [1, -2])
    batches = rd.Batches([WATER, MUD], [1])
    with pytest.raises(TypeError, match="several fluids"):
        batches.stress(1)
    with pytest.raises(ValueError, match="Batches stay at one temperature"):
        rd.Line([rd.Heater(power=1), rd.Pipe(1, CASING)]).pressure_drop(batches, 0.01)


def test_a_flow_over_a_slack_crest_does_not_boil():
    line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], CASING)])
    flush = rd.Batches([WATER, MUD], [np.linspace(0, 150, 40)])
    drop = line.pressure_drop(flush, 0.02, outlet_pressure=AIR)
    assert_allclose(line.flow_rate(flush, drop, outlet_pressure=AIR), 0.02, rtol=1e-6)
