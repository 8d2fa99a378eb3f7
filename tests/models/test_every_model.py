"""Every listed model through every job, so that a new one is tested by being listed.

Expected values come from the model's twin in the reference, or from quadrature of its stress.
"""

import dataclasses
import json
import math
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import rheoduct as rd
from rheoduct._fluids import MODELS
from rheoduct._line import TURBULENT_LAWS
from rheoduct._sections import SECTIONS
from rheoduct.cli import main
from twins import parameters, twin

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
ref = rd.reference
RATES = np.geomspace(0.1, 1e4, 21)
PIPE = rd.Pipe(30, rd.Circle(0.05), roughness=2e-5)
SHAPES = {
    rd.Circle: rd.Circle(0.05),
    rd.Annulus: rd.Annulus(0.03, 0.08),
    rd.ParallelPlates: rd.ParallelPlates(0.025, 1),
    rd.Rectangle: rd.Rectangle(0.08, 0.04),
    rd.IsoscelesTriangle: rd.IsoscelesTriangle(0.09, 30),
    rd.Ellipse: rd.Ellipse(0.08, 0.04),
    rd.Polygon: rd.Polygon([(0, 0), (0.06, 0), (0.06, 0.05), (0, 0.04)]),
}


@pytest.fixture(params=MODELS, ids=lambda model: model._name)
def model(request):
    return request.param


@pytest.fixture
def curve(model):
    return parameters(model, rate=30, n=0.6, stress=1.5, floor=0.02)


@pytest.fixture
def fluid(model, curve):
    return model(**curve, density=1100)


def flows_of_every_regime(line, fluid):
    return twin(line).transition_flow_rate(twin(fluid)) * np.array([1e-3, 0.5, 1.3, 3, 20])


def test_the_flow_curve(fluid, isa):
    expected = np.array([twin(fluid).stress(rate) for rate in RATES])
    assert (np.diff(expected) > 0).all()
    assert_allclose(fluid.stress(RATES), expected, rtol=1e-13)
    assert_allclose(fluid.stress(-RATES), -expected, rtol=1e-13)
    assert_allclose(fluid.apparent_viscosity(RATES), expected / RATES, rtol=1e-13)


@pytest.mark.parametrize("wall_rate", [0.1, 40, 1e5])
def test_the_pipe_law_is_rabinowitsch_and_mooneys(fluid, wall_rate, isa):
    stress = twin(fluid).stress
    wall = stress(wall_rate)
    shortfall, _ = integrate.quad(
        lambda x: (1 - (stress(wall_rate * math.exp(x)) / wall) ** 3) * math.exp(x),
        *(-40, 0),
        epsabs=0,
        epsrel=1e-12,
    )
    nominal = 4 / 3 * wall_rate * shortfall
    for law in (fluid.pipe_law(nominal), twin(fluid).pipe_law(nominal)):
        assert law.wall_stress == pytest.approx(wall, rel=1e-9)
        assert law.n_prime == pytest.approx(1 / (4 * wall_rate / nominal - 3), rel=1e-9)
    assert fluid.reynolds(nominal / 8, 1) == pytest.approx(1100 * nominal**2 / 8 / wall, rel=1e-9)


@pytest.mark.parametrize("law", TURBULENT_LAWS)
def test_a_line_and_its_inverses(fluid, law, isa):
    line = rd.Line([rd.Entrance(), PIPE, rd.Fitting("elbow", 2), rd.Exit()], turbulent_law=law)
    flow = flows_of_every_regime(line, fluid)
    drop = line.pressure_drop(fluid, flow)
    assert_allclose(drop, [twin(line).pressure_drop(twin(fluid), q) for q in flow], rtol=1e-8)
    assert_allclose(line.flow_rate(fluid, drop), flow, rtol=1e-9)
    assert_allclose(line.flow_rate(fluid, -drop), -flow, rtol=1e-9)
    assert_allclose(line.diameter(fluid, flow, drop), 0.05, rtol=1e-9)
    report = line.report(fluid, flow)
    assert_allclose(sum(part.pressure_drop for part in report.elements), drop, rtol=1e-9)
    assert list(report.elements[1].regime[[1, -1]]) == ["laminar", "turbulent"]


def test_size_pipe_with_and_without_a_polymer(fluid):
    line = rd.Line([PIPE])
    flow = flows_of_every_regime(line, fluid)
    solution = rd.PolymerSolution(base=fluid, onset_stress=2, slope_increment=10)
    for liquid in (fluid, solution):
        drop = [twin(line).pressure_drop(twin(liquid), q) for q in flow]
        assert_allclose(rd.size_pipe(liquid, flow, drop, 30, 2e-5), 0.05, rtol=1e-8)


def test_arrays_of_every_parameter_and_of_flows_give_what_floats_give(model, curve, fluid):
    rng, line = np.random.default_rng(1), rd.Line([PIPE, rd.Fitting("elbow")])
    flow = rng.permutation(np.geomspace(*flows_of_every_regime(line, fluid)[[0, -1]], 20_000))
    varied = {name: value * rng.uniform(0.7, 1.3, flow.size) for name, value in curve.items()}
    by_flow = line.pressure_drop(fluid, flow)
    by_all = line.pressure_drop(model(**varied, density=1100), flow)
    for k in range(0, flow.size, 999):
        one = model(**{name: value[k] for name, value in varied.items()}, density=1100)
        assert by_flow[k] == pytest.approx(line.pressure_drop(fluid, flow[k]), rel=1e-10)
        assert by_all[k] == pytest.approx(line.pressure_drop(one, flow[k]), rel=1e-10)


def test_each_parameter_refuses_a_negative_value_and_passes_nan_on(model, curve):
    for name, value in curve.items():
        with pytest.raises(ValueError, match=name):
            model(**curve | {name: -1.0}, density=1100)
        partly = model(**curve | {name: [value, math.nan]}, density=1100)
        assert np.isnan(rd.Line([PIPE]).pressure_drop(partly, 0.01)).tolist() == [False, True]


@pytest.mark.parametrize("kind", SECTIONS, ids=lambda kind: kind._name)
def test_laminar_flow_in_every_section(fluid, kind):
    section = SHAPES[kind]
    flow, bore = 0.1 * section.area, section.hydraulic_diameter
    gradient = rd.duct.flow(fluid, section, flow).pressure_gradient
    line, has_twin = rd.Line([rd.Pipe(1, section)]), kind.__name__ in ref.__all__
    if has_twin:
        assert gradient == pytest.approx(twin(line).pressure_drop(twin(fluid), flow), rel=1e-8)
    else:  # Stout sections are within a fifth of a round pipe of their hydraulic diameter.
        in_pipe = 4 * twin(fluid).pipe_law(0.8 / bore).wall_stress / bore
        assert gradient == pytest.approx(in_pipe, rel=0.2)
    # With a yield stress the series of a meshed section takes many seconds, and has its own tests.
    if has_twin or not fluid._yield_stress():
        drop = line.pressure_drop(fluid, flow)
        assert drop == pytest.approx(gradient, rel=1e-5)
        assert line.flow_rate(fluid, drop) == pytest.approx(flow, rel=1e-9)


def test_a_pulsating_flow_has_the_steady_stress_at_each_instant(fluid):
    cycle = rd.pulsating.cycle(fluid, PIPE.section, 0.2, 0.5, 2, law="steady")
    phases = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    rates = 8 * 0.2 * (1 + 0.5 * np.cos(phases)) / 0.05
    expected = [twin(fluid).pipe_law(rate).wall_stress for rate in rates]
    assert_allclose(cycle.wall_stress(phases), expected, rtol=1e-8)
    assert cycle.mean_wall_stress == pytest.approx(np.mean(expected), rel=1e-6)


@pytest.fixture
def measurements(fluid):
    return rd.FlowCurve(RATES, [twin(fluid).stress(rate) for rate in RATES])


def test_a_fit_finds_the_parameters(model, curve, measurements):
    fitted = rd.fit(measurements, model).fluid
    assert {name: getattr(fitted, name) for name in curve} == pytest.approx(curve, rel=1e-5)
    assert fitted.fitted_range == pytest.approx((0.1, 1e4))


def case_text(model, curve):
    lines = ["format = 1", "[fluid]", f'model = "{model._name}"', 'density = "1100 kg/m^3"']
    for field in dataclasses.fields(model):
        if field.name in curve:
            consistency = field.metadata["role"] == "consistency"
            unit, value = "Pa*s^n" if consistency else field.metadata["unit"], curve[field.name]
            lines.append(
                f'{field.name} = "{value!r} {unit}"' if unit else f"{field.name} = {value}"
            )
    lines += ["[operation]", 'flow_rate = "9 L/s"', "[[line]]", 'type = "pipe"', 'length = "30 m"']
    return "\n".join([*lines, 'diameter = "50 mm"', 'roughness = "0.02 mm"'])


def test_case_files_and_the_command_line(model, curve, fluid, measurements, tmp_path, capsys):
    case, data, fitted = (str(tmp_path / name) for name in ("case.toml", "a.csv", "fluid.toml"))
    (tmp_path / "case.toml").write_text(case_text(model, curve), encoding="utf-8")
    assert rd.read_case(case).fluid.stress(RATES) == pytest.approx(measurements.stress)

    def printed(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    expected = twin(rd.Line([PIPE])).pressure_drop(twin(fluid), 9e-3)
    assert printed("run", case)["pressure_drop"] == pytest.approx(expected, rel=1e-8)

    points = np.column_stack([measurements.shear_rate, measurements.stress])
    np.savetxt(data, points, delimiter=",", header="shear rate (1/s),stress (Pa)", comments="")
    printed("fit", data, "--model", model._name, "--density", "1100 kg/m^3", "--output", fitted)
    refitted = printed("run", case, "--fluid", fitted)
    assert refitted["pressure_drop"] == pytest.approx(expected, rel=1e-4)


def test_plots(fluid, measurements):
    axes = rd.plot.flow_curve(measurements, fluid, quantity="stress")
    rates, stresses = max((drawn.get_xydata() for drawn in axes.lines), key=len).T
    assert_allclose(stresses, [twin(fluid).stress(rate) for rate in rates], rtol=1e-12)
    line = rd.Line([PIPE])
    axes = rd.plot.pressure(line.report(fluid, 9e-3))
    expected = twin(line).pressure_drop(twin(fluid), 9e-3)
    assert axes.lines[0].get_ydata()[0] == pytest.approx(expected / 1e3, rel=1e-8)
    plt.close("all")


def test_a_sweep_of_a_parameter(model, curve):
    """The laminar drop rises with the first parameter, so their quantiles correspond."""
    (name, value), line = next(iter(curve.items())), rd.Line([PIPE])

    def drop(factor):
        return line.pressure_drop(model(**curve | {name: value * factor}, density=1100), 1e-4)

    summary = rd.sweep(drop, {"factor": stats.uniform(0.5, 1)}, 4096, seed=1)
    quartile = twin(model(**curve | {name: value * 0.75}, density=1100))
    expected = twin(line).pressure_drop(quartile, 1e-4)
    assert summary.quantile(0.25) == pytest.approx(expected, rel=0.02)


def test_it_pickles(model, curve):
    fluid = model(**curve, density=1100, fitted_range=(0.1, 1e4))
    copy = pickle.loads(pickle.dumps(fluid))
    assert (copy, copy.fitted_range) == (fluid, (0.1, 1e4))
    assert_allclose(copy.stress(RATES), fluid.stress(RATES), rtol=0)
