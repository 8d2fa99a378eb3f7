import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import rheoduct as rd

WATER = rd.Newtonian(viscosity=1e-3, density=1000)
PIPE, NARROW = rd.Pipe(10, rd.Circle(0.05)), rd.Pipe(10, rd.Circle(0.025))


def laminar_drop(length, diameter, flow, viscosity=1e-3):
    return 128 * viscosity * length * flow / (np.pi * diameter**4)


@pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
@pytest.mark.parametrize(
    "make",
    [
        lambda x: rd.PowerLaw(consistency=1e-3, n=np.minimum(1, 0.4 + x), density=900 + x),
        lambda x: rd.Cross(zero_shear_viscosity=1e-2, time_constant=x, n=0.6, density=1000),
        lambda x: rd.PolymerSolution(base=WATER, relaxation_time=x * 1e-2),
        lambda x: rd.PolymerSolution(base=WATER, onset_stress=x, slope_increment=20 * x),
    ],
)
def test_every_parameter_broadcasts_and_each_case_stands_alone(make, isa):
    def answers(a, b, c, flow):
        wide = rd.Pipe(1 + a, rd.Circle(0.05 + 0.01 * b), 1e-4 * np.round(c) * a, rise=b)
        line = rd.Line([wide, rd.Fitting("tee", count=np.round(2 * a)), rd.Contraction(), NARROW])
        return line.pressure_drop(make(c), flow), line.flow_rate(make(c), 2e4 * a)

    columns = np.random.default_rng(0).random((4, 37))
    columns[3] = 10 ** (-5 + 3 * columns[3])
    assert_array_equal(np.transpose(answers(*columns)), [answers(*case) for case in columns.T])


def test_containers_and_units_pass_through_a_line():
    units = pint.UnitRegistry()
    line = rd.Line([rd.Pipe(pd.Series([1.0, 2], ["a", "b"]), rd.Circle(units("2 in")))])
    drop = line.pressure_drop(WATER, units("0.06 L/min"))
    assert drop.to_dict() == pytest.approx(
        {"a": laminar_drop(1, 0.0508, 1e-6), "b": laminar_drop(2, 0.0508, 1e-6)}
    )
    assert list(line.report(WATER, 1e-6).elements[0].loss.index) == ["a", "b"]

    oil = rd.Newtonian(viscosity=xr.DataArray([1.0, 2], dims="oil"), density=900)
    lazy = rd.Line([PIPE]).pressure_drop(oil, xr.DataArray(da.ones(3) * 1e-4, dims="run"))
    assert lazy.dims == ("oil", "run")
    assert_allclose(lazy.compute()[1], laminar_drop(10, 0.05, 1e-4, 2))

    out = np.empty(0)
    assert rd.Line([PIPE]).pressure_drop(WATER, [], out=out) is out
    assert pickle.loads(pickle.dumps(line)) == line


@pytest.mark.parametrize(
    ("build", "error", "message"),
    [
        (
            lambda: rd.Pipe(1, rd.Circle(0.052), 0.045),
            ValueError,
            "roughness must be below.*millim",
        ),
        (lambda: rd.Pipe(-1, rd.Circle(1)), ValueError, "length must be"),
        (lambda: rd.Pipe(1, rd.Circle(1), rise=[0, -2]), ValueError, "rise must be.*index 1"),
        (lambda: rd.Pipe(1, 0.05), TypeError, "section must be a section"),
        (lambda: rd.Pipe(1, rd.Circle(1), "steel"), ValueError, "carbon steel, bare.*drawn steel"),
        (lambda: rd.Fitting(), ValueError, "a name or a loss coefficient"),
        (lambda: rd.Fitting("elbw"), ValueError, "elbow"),
        (lambda: rd.Fitting(0.9), TypeError, "k="),
        (lambda: rd.Line([rd.Fitting(k=1)]), ValueError, "at least one Pipe"),
        (lambda: rd.Line([PIPE, "elbow"]), TypeError, r"elements\[1\]"),
        (lambda: rd.Line([PIPE, rd.Contraction()]), ValueError, "between two Pipes"),
        (lambda: rd.Line([NARROW, rd.Contraction(), PIPE]), ValueError, "narrow pipe after it"),
        (
            lambda: rd.Line([PIPE]).pressure_drop(WATER, [0, np.inf]),
            ValueError,
            "flow_rate.*index 1",
        ),
        (lambda: rd.Line([PIPE]).pressure_drop(1, WATER), TypeError, "fluid must be"),
        (lambda: rd.Line([PIPE]).report(WATER, 1e-3, 75), ValueError, "pump_efficiency"),
        (lambda: rd.size_pipe(WATER, 0, 1, 1), ValueError, "flow_rate must be positive"),
        (lambda: rd.size_pipe(WATER, 1e-4, 1e5, 1, 0.045), ValueError, "roughness must be below"),
        (lambda: rd.nominal_pipe(2.2), ValueError, "nps must be one of"),
        (lambda: rd.nominal_pipe(2, 41), ValueError, "schedule must be one of"),
    ],
)
def test_bad_input_names_its_cause(build, error, message):
    with pytest.raises(error, match=message):
        build()


def test_impossible_cases_become_nan_under_errstate(isa):
    with rd.errstate(invalid="nan"):
        wide = rd.Pipe(0, rd.Circle([0.05, -1, 0.01, 0.05, 0.05]), [0, 0, 0, 1, 0])
        line = rd.Line([wide, rd.Contraction(), NARROW])
        drop = line.pressure_drop(WATER, [1e-3, 1e-3, 1e-3, 1e-3, np.inf])
        assert_array_equal(np.isnan(drop), [False, True, True, True, True])
        assert_allclose(line.flow_rate(WATER, drop), [1e-3, *[np.nan] * 4])
    assert np.isnan(rd.size_pipe(WATER, [np.nan, 1], [1, np.nan], 1)).all()


def test_pressure_recovery_gives_the_smaller_flow_or_an_error():
    line = rd.Line([rd.Pipe(0.5, rd.Circle(0.05)), rd.Expansion(), rd.Pipe(0, rd.Circle(0.07))])
    assert line.flow_rate(WATER, line.pressure_drop(WATER, 1e-5)) == pytest.approx(1e-5, rel=1e-9)
    with pytest.raises(ValueError, match=r"pressure_drop must be.*recovers"):
        line.flow_rate(WATER, 1e4)


def test_one_warning_counts_the_cases_beyond_laminar_flow():
    rough = rd.Pipe(1, rd.Circle(0.05), 0.004)
    with pytest.warns(rd.RangeWarning, match="colebrook: 2 cases") as caught:
        rd.Line([rough, rough]).report(WATER, [1e-6, 1e-3, 1e-2])
    assert len(caught) == 1


def test_the_report_names_regimes_and_laws():
    fluid = rd.PolymerSolution(base=WATER, saturated=True)
    flow = np.array([0, 1000, 3000, 1e4]) * 1e-6 * np.pi * 0.05 / 4
    pipe = rd.Line([PIPE]).report(fluid, flow).elements[0]
    assert list(pipe.regime) == ["at rest", "laminar", "transitional", "turbulent"]
    assert list(pipe.law[1:]) == ["laminar", "laminar to virk", "virk"]
    assert pipe.entrance_length[3] == pytest.approx(100.29357 * 0.05)
    table = str(rd.Line([PIPE, rd.Fitting("tee")]).report(WATER, 1e-3)).splitlines()
    assert table[4].split()[:7] == ["tee", "turbulent", "Yoo", "and", "Kim", "0.509", "25,465"]


def test_catalogues():
    assert rd.nominal_pipe("1-1/2").diameter == pytest.approx(1.610 * 0.0254, rel=2e-3)
    assert rd.nominal_pipe(2, 80).diameter == pytest.approx(1.939 * 0.0254, rel=2e-3)
    assert rd.Pipe(1, rd.Circle(1), "Cast  Iron").roughness == pytest.approx(
        0.00085 * 0.3048, rel=1e-3
    )


def test_a_pumps_points_pair_by_label_and_may_differ_between_cases():
    def duty(flow_rate, head):
        return rd.Line([rd.Pump(flow_rate, head), rd.Pipe(0, rd.Circle(1))]).flow_rate(
            WATER, -9806.65 * 30
        )

    flows, heads = [0, 0.01, 0.02], np.array([40.0, 35, 20])  # 40 − 50,000 Q²
    assert duty(pd.Series(flows), pd.Series(heads)[::-1]) == pytest.approx(2e-4**0.5)
    expected = [2e-4**0.5, 3e-4**0.5]
    assert_allclose(duty(flows, np.array([heads, heads + 5])), expected)
    by_case = duty(flows, [pd.Series([head, head + 5], ["old", "new"]) for head in heads])
    assert by_case.to_dict() == pytest.approx(dict(zip(["old", "new"], expected, strict=True)))
