"""A new element, fluid or section needs no code for case files or the command line."""

import json
import math
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import pytest

import rheoduct as rd
from rheoduct import _line, _sections
from rheoduct._case import fluids
from rheoduct._fluids import Fluid
from rheoduct._support.declarations import FromFile, choice, parameter, part, rows, series
from rheoduct._support.domains import FINITE, POSITIVE
from rheoduct._support.record import Record
from rheoduct.cli import main


def read_log(path, skip=0):
    return SimpleNamespace(ground=np.loadtxt(path, skiprows=skip))


@dataclass(frozen=True, eq=False)
class Layer(Record):
    thickness: float = field(metadata=parameter(POSITIVE, "m"))
    conductivity: float = field(metadata=parameter(POSITIVE, "W/m/K"))


@dataclass(frozen=True, eq=False)
class Jacket(Record):
    """Insulation.

    Parameters
    ----------
    temperature : float
        That of the air around it. In K.
    """

    temperature: float = field(metadata=parameter(POSITIVE, "K"))
    layers: tuple = field(default=(), metadata=rows(Layer))


@dataclass(frozen=True, eq=False)
class JacketedPipe(rd.Pipe):
    _name = "jacketed-pipe"

    jacket: Jacket | None = field(default=None, metadata=part(Jacket))
    tracer: Fluid | None = field(default=None, metadata=part(Fluid))
    lay: str = field(default="buried", metadata=choice("buried", "in air"))
    relief: float = field(default=1e6, metadata=parameter(POSITIVE, "Pa", datum="gauge"))
    ground: np.ndarray | None = field(
        default=None, metadata=series(FINITE, "K", file=FromFile("log", "read_log"))
    )


@dataclass(frozen=True, eq=False)
class LinedCircle(rd.Circle):
    _name = "lined-circle"

    lining: str = field(default="glass", metadata=choice("glass", "rubber"))


@dataclass(frozen=True, eq=False, kw_only=True)
class Wax(rd.Newtonian):
    pour_point: float = field(metadata=parameter(POSITIVE, "K"))


CASE = """
format = 1
fluid = { model = "wax", density = "900 kg/m3", viscosity = "1 Pa*s", pour_point = "50 degF" }
operation = { flow_rate = "1 L/s" }

[[line]]
type = "jacketed-pipe"
length = { distribution = "uniform", low = "90 m", high = "110 m" }
section = { shape = "lined-circle", diameter = "100 mm", lining = "Rubber" }
tracer = { model = "newtonian", density = "1 kg/L", viscosity = "1 cSt" }
lay = "in air"
relief = "3 bara"
log = "ground.txt"
jacket.temperature = { distribution = "normal", mean = "5 degC", std = "9 degF" }
jacket.layers = [["2 in", "0.04 W/(m*K)"], { thickness = "1 mm", conductivity = "50 W/m/degC" }]
"""
DROP = 128 * 1 * 100 * 1e-3 / (math.pi * 0.1**4)  # Hagen and Poiseuille.


@pytest.fixture
def write(monkeypatch, tmp_path):
    monkeypatch.setattr(_line, "ELEMENTS", (*_line.ELEMENTS, JacketedPipe))
    monkeypatch.setattr(_sections, "SECTIONS", (*_sections.SECTIONS, LinedCircle))
    monkeypatch.setattr(rd, "read_log", read_log, raising=False)
    monkeypatch.setitem(fluids.MODELS, "wax", Wax)
    (tmp_path / "ground.txt").write_text("280\n281\n283\n")

    def written(old="", new=""):
        (tmp_path / "case.toml").write_text(CASE.replace(old, new))
        return str(tmp_path / "case.toml")

    return written


def test_every_kind_of_field_is_read(write):
    case = rd.read_case(write())
    (pipe,) = case.line.elements
    assert (case.fluid.pour_point, pipe.jacket.temperature) == pytest.approx((283.15, 278.15))
    assert pipe.jacket.layers == (Layer(0.0508, 0.04), Layer(0.001, 50))
    assert (pipe.lay, pipe.section.lining, pipe.relief) == ("in air", "rubber", 198675)
    assert pipe.tracer.viscosity == pytest.approx(1e-3)
    assert pipe.ground.tolist() == [280, 281, 283]
    assert case.uncertain == ("line[1].length", "line[1].jacket.temperature")
    case = rd.read_case(write('"ground.txt"', '{ file = "ground.txt", skip = 1 }'))
    assert case.line.elements[0].ground.tolist() == [281, 283]


def test_the_commands_run_it(write, capsys):
    assert main(["run", write(), "--json", "--inputs"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["pressure_drop"] == pytest.approx(DROP)
    row = {"value": pytest.approx(278.15), "unit": "K", "help": "That of the air around it."}
    (found,) = (x for x in result["inputs"] if x["field"] == "line[1].jacket.temperature")
    assert found == found | row
    assert "9 degF" in found["given"]
    assert main(["run", write(), "--inputs"]) == 0
    assert "280, 281, 283 K" in capsys.readouterr().out
    assert main(["sweep", write(), "--json", "--samples", "4096"]) == 0
    drop = json.loads(capsys.readouterr().out)["outputs"]["pressure_drop"]
    assert drop["std"] == pytest.approx(DROP * 0.2 / 12**0.5, rel=0.05)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("in air", "afloat", r"line\[1\].lay: .*one of: buried, in air"),
        ('"2 in"', '"-2 in"', r"line\[1\].jacket.layers\[1\].thickness: .*positive"),
        ("jacket.temperature", "#", r"jacket.temperature: missing.*That of the air around it"),
        ("ground.txt", "none.txt", r"line\[1\].log: .*not a file"),
        ("log =", 'ground = ["5 degC"]\nlog =', "cannot go with log"),
    ],
)
def test_a_mistake_names_its_field(write, old, new, message):
    with pytest.raises(rd.CaseError, match=message):
        rd.read_case(write(old, new))


def test_python_checks_the_same_declarations():
    circle = rd.Circle(0.1)
    assert Jacket(280, {0.05: 0.04}).layers == Jacket(280, [(0.05, 0.04)]).layers
    with pytest.raises(ValueError, match=r"layers\[1\].*thickness must be positive"):
        Jacket(280, [(1, 1), (-1, 1)])
    with pytest.raises(ValueError, match="lay must be 'buried' or 'in air'"):
        JacketedPipe(1, circle, lay="afloat")
    with pytest.raises(TypeError, match="jacket must be a Jacket"):
        JacketedPipe(1, circle, jacket=3)
    with pytest.raises(ValueError, match=r"ground must be .*finite.*; got inf at index 1"):
        JacketedPipe(1, circle, ground=[1, math.inf])
    line = rd.Line([JacketedPipe(100, circle, jacket=Jacket(280, [([0.01, 0.02], 1)]))])
    assert line.pressure_drop(rd.Newtonian(viscosity=1, density=900), 1e-3).shape == (2,)
