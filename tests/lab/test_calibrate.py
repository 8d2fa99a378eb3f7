"""The drops come from the pure-Python twins, and the standard errors from SciPy."""

import dataclasses
import pickle
import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
from matplotlib.figure import Figure
from scipy.optimize import curve_fit

import rheoduct as rd
from rheoduct import calibrate
from twins import twin

WATER = rd.Newtonian(viscosity=1e-3, density=998)
NARROW = rd.Line([rd.Pipe(10, rd.Circle(0.025))])
WIDE = rd.Line([rd.Pipe(20, rd.Circle(0.05))])
FLOWS = np.geomspace(2e-4, 2.5e-3, 12)


def polymer(onset=3.0, increment=8.0):
    return rd.PolymerSolution(base=WATER, onset_stress=onset, slope_increment=increment)


def drops(line, fluid, flows=FLOWS, noise=0.0, seed=0):
    exact = np.array([twin(line).pressure_drop(twin(fluid), float(flow)) for flow in flows])
    return exact * np.random.default_rng(seed).lognormal(0, noise, len(flows))


@pytest.mark.parametrize("start", [(3, 8), (1e4, 8), (1e7, 1e-3), (1e-5, 500), (50, 0)])
def test_a_polymer_is_found_from_any_start(start):
    result = calibrate(NARROW, polymer(*start), FLOWS, drops(NARROW, polymer()))
    assert isinstance(result, rd.FitResult)
    assert (result.fluid.onset_stress, result.fluid.slope_increment) == pytest.approx((3, 8), 1e-5)


def test_values_and_errors_match_curve_fit_started_at_the_truth():
    measured = drops(NARROW, polymer(), noise=0.01)
    values, covariance = curve_fit(
        lambda _, *p: np.log(drops(NARROW, polymer(*p))), FLOWS, np.log(measured), [3, 8]
    )
    result = pickle.loads(pickle.dumps(calibrate(NARROW, polymer(900, 1), FLOWS, measured)))
    assert [result.parameters[name] for name in result.stderr] == pytest.approx(values, rel=1e-4)
    assert list(result.stderr.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)

    # The spread of a sweep is the linear propagation of that covariance.
    def drop(*p):
        return drops(WIDE, polymer(*p), [8e-3])[0]

    gradient = [(drop(*values + h) - drop(*values - h)) / 2e-4 for h in 1e-4 * np.eye(2)]
    summary = rd.sweep(lambda fluid: WIDE.pressure_drop(fluid, 8e-3), {"fluid": result}, 20_000)
    assert summary.std == pytest.approx(np.sqrt(gradient @ covariance @ gradient), rel=0.05)


MUD = {"yield_stress": 6, "consistency": 0.4, "n": 0.6}
OTHERS = {
    "a mud": (
        rd.HerschelBulkley(**MUD, density=1200),
        rd.HerschelBulkley(yield_stress=0, consistency=80, n=1.2, density=1200),
        None,
        FLOWS / 10,
    ),
    "the base of a polymer": (
        polymer(),
        rd.PolymerSolution(
            base=rd.Newtonian(viscosity=1, density=998), onset_stress=500, slope_increment=1
        ),
        ["viscosity", "onset_stress", "slope_increment"],
        FLOWS,
    ),
    "a relaxation time": (
        rd.PolymerSolution(base=WATER, relaxation_time=2e-4),
        rd.PolymerSolution(base=WATER, relaxation_time=0),
        "relaxation_time",
        FLOWS[:-2],
    ),
}


@pytest.mark.parametrize("name", OTHERS)
def test_other_parameters(name):
    truth, start, vary, flows = OTHERS[name]
    result = calibrate(NARROW, start, flows, drops(NARROW, truth, flows), vary)
    expected = truth._viscous()._parameters() | truth._parameters()
    assert result.parameters == pytest.approx({k: expected[k] for k in result.parameters}, rel=1e-4)


def test_two_bores_test_the_scale_up():
    lines, flows = {"1 in": NARROW, "2 in": WIDE}, {"2 in": 4 * FLOWS[3:], "1 in": FLOWS}
    measured = {key: drops(lines[key], polymer(), flows[key], 0.005) for key in lines}
    result = calibrate(lines, polymer(900, 1), flows, measured)
    assert result.fluid.onset_stress == pytest.approx(3, rel=0.1)
    assert [(each.name, len(each.fitted)) for each in result.lines] == [("1 in", 12), ("2 in", 9)]

    degraded = drops(WIDE, polymer(increment=5), flows["2 in"], 0.005)
    with pytest.warns(rd.FitWarning, match=r"\+\d.\d % in line 1 and -\d.\d % in line 2"):
        calibrate([NARROW, WIDE], polymer(), [FLOWS, flows["2 in"]], [measured["1 in"], degraded])


def test_a_line_may_have_a_bore_for_each_point_and_labels_are_heeded():
    bores = pd.Series([0.025] * 12 + [0.05] * 12)
    flows = pd.Series([*FLOWS, *4 * FLOWS])
    measured = pd.Series([*drops(NARROW, polymer()), *drops(WIDE, polymer(), 4 * FLOWS) / 2])
    line = rd.Line([rd.Pipe(10, rd.Circle(bores[::-1]))])
    result = calibrate(line, polymer(90, 1), flows, measured.sample(frac=1, random_state=1))
    assert result.fluid.slope_increment == pytest.approx(8, rel=1e-5)
    in_bar = pint.Quantity(drops(NARROW, polymer()) / 1e5, "bar")
    assert calibrate(NARROW, polymer(90, 1), FLOWS, in_bar).rms < 1e-6


@pytest.mark.parametrize(
    ("truth", "flows", "left_open"),
    [
        (WATER, FLOWS / 100, {"onset_stress", "slope_increment"}),  # laminar
        (WATER, FLOWS, {"onset_stress", "slope_increment"}),  # below the onset
        (polymer(1e-3, 200), FLOWS, {"onset_stress", "slope_increment"}),  # saturated
        (polymer(), np.full(6, 2e-3), {"onset_stress"}),  # one flow
    ],
)
def test_what_the_data_leave_open_is_named(truth, flows, left_open):
    with pytest.warns(rd.FitWarning, match="do not determine onset_stress"):
        result = calibrate(NARROW, polymer(), flows, drops(NARROW, truth, flows, 0.003))
    assert set(result.undetermined) >= left_open
    assert result.rms < 0.005


def test_a_mud_in_an_annulus():
    line, mud = rd.Line([rd.Pipe(10, rd.Annulus(0.02, 0.1))]), OTHERS["a mud"]
    result = calibrate(line, mud[1], 10 * FLOWS[::2], drops(line, mud[0], 10 * FLOWS[::2]))
    assert result.parameters == pytest.approx(MUD, rel=5e-3)
    assert result.residuals == pytest.approx(result.lines[0].residuals, abs=1e-9)


def dosed(dose, most=0.6, half=12.0, **decay):
    return rd.PolymerSolution(
        base=WATER, dose_wppm=dose, max_drag_reduction=most, half_dose_wppm=half, **decay
    )


def test_a_dose_curve_and_its_decay():
    doses = np.array([0, 3, 10, 30, 90.0])
    lines = [rd.Line([rd.Pipe(length, rd.Circle(0.3))]) for length in (2e3, 8e4)]
    measured = [
        [drops(line, dosed(float(dose), decay_length=5e4), [0.15])[0] for dose in doses]
        for line in lines
    ]
    vary = ["max_drag_reduction", "half_dose_wppm", "decay_length"]
    result = calibrate(lines, dosed(doses, 0.05, 4000), [0.15, 0.15], measured, vary)
    assert [result.parameters[name] for name in vary] == pytest.approx([0.6, 12, 5e4], rel=1e-5)
    assert "varies" in result._repr_html_()
    with pytest.warns(rd.FitWarning, match="max_drag_reduction .* and half_dose_wppm"):
        calibrate(NARROW, dosed(5.0), FLOWS, drops(NARROW, dosed(5.0), noise=0.005))


def test_the_plot_has_the_points_and_the_model():
    measured = drops(NARROW, polymer())
    result = calibrate(NARROW, polymer(), FLOWS, measured)
    ax = rd.plot.calibration(result, unit=("Pa", 1), ax=Figure().add_subplot())
    points, model, base = ax.lines[:3]
    assert points.get_ydata() == pytest.approx(measured)
    flows = model.get_xdata()[::50] / 3600
    assert model.get_ydata()[::50] == pytest.approx(drops(NARROW, polymer(), flows), rel=1e-5)
    assert base.get_ydata()[::50] == pytest.approx(drops(NARROW, WATER, flows), rel=1e-5)


def test_the_example(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "calibration.py"))
    printed = capsys.readouterr().out
    for name, truth in [("onset_stress", 3), ("slope_increment", 8)]:  # which made its readings
        value, error = map(float, re.search(rf"{name} = (\S+) ± (\S+)", printed).groups())
        assert abs(value - truth) < 3 * error < 0.3 * truth
    low, high = map(float, re.search(r"(\d+) to (\d+) kPa", printed).groups())
    plant = rd.Line([rd.Pipe(2000, rd.Circle(0.15))])
    assert low < drops(plant, polymer(), [200 / 3600])[0] / 1e3 < high


def test_drops_that_no_polymer_gives_are_reported():
    with pytest.warns(rd.FitWarning) as caught:
        calibrate(NARROW, polymer(), FLOWS, drops(NARROW, WATER) / 1000)
    assert any("check the units" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"vary": "onset"},
            "no parameter 'onset' to vary; it has density, viscosity, onset_stress",
        ),
        ({"vary": []}, "name a parameter"),
        ({"fluid": rd.PolymerSolution(base=WATER, saturated=True)}, "name a parameter"),
        ({"fluid": polymer(onset=np.ones(12))}, "one number, not an array"),
        ({"flow_rate": 1e-3, "pressure_drop": 1e4}, "1 measurement cannot determine 2"),
        ({"flow_rate": FLOWS[:, None]}, "one for each pressure_drop"),
        ({"pressure_drop": -FLOWS}, "pressure_drop must be positive"),
        ({"line": [NARROW, WIDE]}, "list of 2 arrays"),
        ({"line": {"a": NARROW}}, "dict with the keys 'a'"),
        ({"line": rd.Line([rd.Pipe(10, rd.Circle(0.025), rise=-10)])}, "rise and pumps"),
    ],
)
def test_bad_arguments(change, message):
    given = {"line": NARROW, "fluid": polymer(), "flow_rate": FLOWS, "pressure_drop": 1e7 * FLOWS}
    with pytest.raises(ValueError, match=message):
        calibrate(**given | change)


def test_a_notebook_shows_names_as_text():
    lines = {"<b>": NARROW, "wide": WIDE}
    measured = {key: drops(line, polymer()) for key, line in lines.items()}
    page = calibrate(lines, polymer(), dict.fromkeys(lines, FLOWS), measured)._repr_html_()
    assert "&lt;b&gt;" in page
    assert "onset_stress, Pa" in page


def test_the_asymptote_is_honoured():
    flows = np.geomspace(4e-4, 4e-3, 10)
    truth = rd.PolymerSolution(base=WATER, drag_reduction=0.78, asymptote="tung")
    measured = drops(NARROW, truth, flows, noise=0.003)
    result = calibrate(NARROW, dataclasses.replace(truth, drag_reduction=0.1), flows, measured)
    assert (result.fluid.asymptote, result.undetermined) == ("tung", ())
    assert result.fluid.drag_reduction == pytest.approx(0.78, abs=0.003)
    assert result.applied_to(WATER).fluid == result.fluid

    on_virk = dataclasses.replace(truth, asymptote="virk")
    with pytest.warns(rd.FitWarning, match="assumed asymptote = tung, but .* its own, virk"):
        result.applied_to(on_virk)
    with pytest.warns(rd.FitWarning) as caught:
        calibrate(NARROW, on_virk, flows, measured)
    assert any('asymptote="tung"' in str(warning.message) for warning in caught)


def test_each_line_may_have_its_own_fluid():
    fluids = {"weak": dosed(3.0), "strong": dosed(30.0)}
    measured = {key: drops(WIDE, fluid, 4 * FLOWS[6:]) for key, fluid in fluids.items()}
    starts = {"strong": dosed(30.0, 0.1, 900), "weak": dosed(3.0, 0.1, 900)}
    result = calibrate(
        dict.fromkeys(fluids, WIDE), starts, dict.fromkeys(fluids, 4 * FLOWS[6:]), measured
    )
    assert result.fluid.half_dose_wppm == pytest.approx(12, rel=1e-4)
    with pytest.raises(TypeError, match="either flow_rate and pressure_drop, or"):
        calibrate(WIDE, dosed(3.0), FLOWS)
