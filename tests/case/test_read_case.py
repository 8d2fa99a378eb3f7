"""`rd.read_case`, and the limits of a case file."""

import dataclasses
import math
import pickle
import tomllib
import tracemalloc

import numpy as np
import pytest

import rheoduct as rd
from rheoduct._case import fields
from rheoduct._case.write import fluid_file
from rheoduct._fluids import MODELS
from rheoduct._sections import SECTIONS

OIL = '[fluid]\nmodel = "newtonian"\ndensity = "900 kg/m^3"\nviscosity = "0.5 Pa*s"\n'
FLOW = '[operation]\nflow_rate = "1 L/s"\n'
PIPE = '[[line]]\ntype = "pipe"\nlength = "100 m"\ndiameter = "0.1 m"\n'
# Hagen and Poiseuille's drop for these three.
DROP = 128 * 0.5 * 100 * 1e-3 / (math.pi * 0.1**4)


@pytest.fixture
def read(tmp_path):
    def write_and_read(*parts, **options):
        (tmp_path / "case.toml").write_text("format = 1\n" + "".join(parts), encoding="utf-8")
        return rd.read_case(tmp_path / "case.toml", **options)

    return write_and_read


def test_a_case_gives_its_fluid_line_solution_and_sweep(read):
    uncertain = '{ distribution = "uniform", low = "0.4 Pa*s", high = "0.6 Pa*s" }'
    case = pickle.loads(pickle.dumps(read(OIL.replace('"0.5 Pa*s"', uncertain), FLOW, PIPE)))
    assert case.fluid == rd.Newtonian(viscosity=0.5, density=900)
    assert case.line == rd.Line([rd.Pipe(100, rd.Circle(0.1))])
    assert (case.unknown, case.uncertain) == ("pressure_drop", ("fluid.viscosity",))
    assert case.solve().pressure_drop == pytest.approx(DROP)
    drop = case.sweep(4096, method="sobol")["pressure_drop"]
    assert drop.quantile(0.75) == pytest.approx(1.1 * DROP, rel=1e-3)


def test_a_sought_bore_is_in_the_line(read):
    unsized = PIPE.replace('diameter = "0.1 m"', "")
    case = read(OIL, FLOW, f'pressure_drop = "{DROP} Pa"\n', unsized)
    assert case.line.elements[0].section.diameter == pytest.approx(0.1)


def test_only_what_needs_a_missing_part_fails(read):
    assert read(OIL).fluid.viscosity == 0.5
    with pytest.raises(rd.CaseError, match=r"case\.toml: line: missing"):
        read(OIL, FLOW).solve()
    with pytest.raises(rd.CaseError, match="operation: expected flow_rate"):
        read(OIL, PIPE).solve()


@pytest.mark.parametrize("model", MODELS)
def test_every_listed_model_is_written_and_read_back(model, tmp_path):
    parameters = {name: float(value) for name, value in model._bent_at(4.0, 0.5).items()}
    fluid = model(**parameters, density=1100, fitted_range=(0.1, 500))
    polymer = rd.PolymerSolution(base=fluid, dose_wppm=8, max_drag_reduction=0.5, half_dose_wppm=4)
    (tmp_path / "fluid.toml").write_text(fluid_file(polymer, {}, comments=["a\nb = 1"]))
    again = rd.read_case(tmp_path / "fluid.toml").fluid
    assert dataclasses.asdict(again.base) == pytest.approx(dataclasses.asdict(fluid), rel=1e-8)
    assert (type(again.base), again.fitted_range) == (model, (0.1, 500))
    assert dataclasses.replace(again, base=fluid) == polymer


@pytest.mark.parametrize("shape", [each for each in SECTIONS if each is not rd.Polygon])
def test_every_listed_shape_is_read(read, shape):
    values = {field.name: 0.25 * k for k, field in enumerate(dataclasses.fields(shape), start=1)}
    keys = ", ".join(
        f'{fields.key_of(field)} = "{values[field.name]} {field.metadata["unit"]}"'
        for field in dataclasses.fields(shape)
    )
    section = f'section = {{ shape = "{shape.__name__}", {keys} }}'
    line = read(OIL, PIPE.replace('diameter = "0.1 m"', section)).line
    assert line.elements[0].section == shape(**values)


@pytest.mark.parametrize("model", ["custom", "Power Law"])
@pytest.mark.parametrize(
    "curve",
    [
        'flow_curve = "data/gel.csv"',
        'shear_rate = ["1 1/s", "4 s^-1", "100 1/s"]\n'
        'stress = { values = [20, 40, 200], unit = "dPa" }',
    ],
)
def test_a_fluid_from_measurements(read, tmp_path, model, curve):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/gel.csv").write_text("shear rate (1/s),stress (Pa)\n1,2\n4,4\n100,20\n")
    fluid = read(f'[fluid]\nmodel = "{model}"\ndensity = "1.2 kg/L"\n{curve}\n').fluid
    assert (fluid.stress(25), fluid.density) == pytest.approx((10, 1200))
    assert fluid.fitted_range == (1, 100)


def test_a_covariance_spreads_the_drop(read):
    covariance = '[fluid.covariance]\nvariables = ["ln viscosity"]\nmatrix = [[0.01]]\n'
    case = read(OIL, covariance, FLOW, PIPE)
    assert case.solve().pressure_drop == pytest.approx(DROP)
    drop = case.sweep(2**14, method="sobol")["pressure_drop"]
    assert drop.quantile(0.841345) == pytest.approx(DROP * math.exp(0.1), rel=1e-3)
    assert list(drop.sensitivity) == ["fluid.covariance"]


def test_a_correlation_narrows_a_product(read):
    def spread(median):
        return f'{{ distribution = "lognormal", median = "{median}", factor = 1.1 }}'

    pair = 'between = ["fluid.viscosity", "line[1].length"]\ncoefficient = -0.68\n'
    case = read(
        *(OIL.replace('"0.5 Pa*s"', spread("0.5 Pa*s")), FLOW),
        *(PIPE.replace('"100 m"', spread("100 m")), f"[[sweep.correlation]]\n{pair}"),
    )
    drop = case.sweep(2**14, method="sobol")["pressure_drop"]
    assert drop.quantile(0.841345) == pytest.approx(DROP * 1.1**0.8, rel=1e-3)


def test_a_list_gives_arrays(read):
    bores = '{ from = "50 mm", to = "20 cm", points = 3, spacing = "log" }'
    case = read(OIL, FLOW, PIPE.replace('"0.1 m"', bores))
    np.testing.assert_allclose(case.solve().pressure_drop, DROP * np.array([16, 1, 1 / 16]))
    assert (case.listed.field, case.listed.unit) == ("line[1].diameter", "cm")
    np.testing.assert_allclose(case.listed.values, [5, 10, 20])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a" + ".a" * 20_000 + " = 1", "line 2 .* dotted parts"),
        ("[" + '"a" . ' * 20_000 + "a]", "dotted parts"),
        ("x = { " + "'#'." * 20_000 + "a = 1 }", "dotted parts"),
        ("x = " + "{ a = " * 5000, "nest too deeply"),
        ("x = " + "9" * 400, "x: a number of 400 digits"),
        ("x = [[1, -" + "9" * 400 + "]]", r"x\[1\]\[2\]: a number"),
        ("x = 0x" + "f" * 5000, "more than 1,000 characters"),
        ("x = " + "9" * 5000, "more than 1,000 characters"),
        ('x = """' + '\\"""' * 50_000, "not valid TOML"),
        ('x = "' + '\\"' * 100_000, "not valid TOML"),
    ],
    ids=lambda value: value[:12],
)
def test_limits(read, text, message):
    tracemalloc.start()
    try:
        with pytest.raises(rd.CaseError, match=message) as caught:
            read(text)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
    assert len(str(caught.value)) < 600


def test_dots_and_brackets_in_text_and_comments_are_no_keys(read):
    title = "a.[" * 40
    for quoted in (f'"{title}"', f"'{title}'", f'"""\n{title}"""', f"'''{title}'''"):
        assert tomllib.loads(f"x = {quoted}") == {"x": title}
        assert read(f"title = {quoted}  # {title}\n", OIL).title == title


def test_unequal_jets_lose_what_sampson_found_in_creeping_flow(tmp_path):
    (tmp_path / "jets.toml").write_text("""
        format = 1
        fluid = { model = "newtonian", density = "900 kg/m3", viscosity = "5 Pa*s" }
        operation.flow_rate = "1 L/min"
        line = [
            { type = "pipe", length = "0 m", diameter = "100 mm" },
            { type = "nozzle", jets = ["4 mm", "6 mm"] },
        ]""")
    expected = 24 * 5 * (1e-3 / 60) / (4e-3**3 + 6e-3**3)
    drop = rd.read_case(tmp_path / "jets.toml").solve().pressure_drop
    assert drop == pytest.approx(expected, rel=0.02)
