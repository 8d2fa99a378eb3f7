"""`rheoduct duct`."""

import dataclasses
import inspect
import math
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import rheoduct as rd
from rheoduct._sections import SECTIONS
from rheoduct._support import quantities
from rheoduct._support.quantities import Measure
from rheoduct._support.tables import figure, percent
from rheoduct.cli._options import FlowIndex, Json, Plot
from rheoduct.cli._output import Output

if TYPE_CHECKING:
    from rheoduct._report import Block

_SHAPES = {section._usage.word: section for section in SECTIONS}
Shape = StrEnum("Shape", {word: word for word in _SHAPES})  # type: ignore[misc]
# The label, the significant digits (0 for a share) and the unit that a real fluid gives it.
_ROWS = {
    "pressure_gradient": ("Pressure gradient", 5, "Pa/m"),
    "mean_wall_stress": ("Mean wall stress", 5, "Pa"),
    "mean_velocity": ("Mean velocity", 4, "m/s"),
    "plug_fraction": ("Area that moves as a plug", 0, ""),
    "stagnant_fraction": ("Area that is stagnant", 0, ""),
    "f_re": ("f·Re (Darcy)", 8, ""),
    "error_estimate": ("Estimated relative error", 1, ""),
    "hydraulic_diameter": ("Hydraulic diameter", 6, "m"),
    "area": ("Area", 6, "m²"),
}
_F_RE = (
    "f is Darcy's friction factor, 2 G D/(ρV²), and Re is ρVD/η. G is the pressure gradient,\n"
    "V the mean velocity, D the hydraulic diameter, and η the viscosity at the shear rate V/D."
)
_POWER_LAW = "For this power law, η is K (V/D)^(n−1)."
_MODIFIED_POWER_LAW = "For this modified power law, η is η₀/(1 + β)."


def duct(
    shape: Annotated[Shape, typer.Argument(metavar="SHAPE", help="See above.")],
    dimensions: Annotated[
        list[str] | None,
        typer.Argument(help="Plain numbers in any one unit; with --fluid, lengths such as 50mm."),
    ] = None,
    n: FlowIndex = 1.0,
    beta: Annotated[
        float | None,
        typer.Option(help="The modified power law's shear-rate parameter. By default a power law."),
    ] = None,
    rtol: Annotated[
        float | None,
        typer.Option(help="The relative error allowed: 1e-6, or 1e-4 with a yield stress."),
    ] = None,
    method: Annotated[str, typer.Option(help="newton or relaxation.")] = "newton",
    shear: Annotated[str, typer.Option(help="invariant or componentwise.")] = "invariant",
    eccentricity: Annotated[
        float | None, typer.Option(help="Of an annulus: from 0 to 1, where its walls touch.")
    ] = None,
    fluid: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Take the fluid of a case file, not --n and --beta."),
    ] = None,
    flow_rate: Annotated[str | None, typer.Option(help='Of that fluid, such as "20 L/s".')] = None,
    json: Json = False,
    plot: Plot = None,
) -> None:
    """Solve laminar flow in a cross-section, for f Re or a fluid's pressure gradient.

    \b
    {usages}
    """
    kind = _SHAPES[shape.value]
    if (fluid is None) != (flow_rate is None):
        raise typer.BadParameter("--fluid and --flow-rate go together")
    if fluid and (n != 1 or beta is not None):
        raise typer.BadParameter("give either --fluid, or --n and --beta")
    offset = {} if eccentricity is None else {"eccentricity": eccentricity}
    if offset.keys() - kind.__annotations__.keys():
        raise typer.BadParameter("--eccentricity belongs to an annulus")
    options: dict[str, Any] = {"method": method, "shear": shear}
    options |= {} if rtol is None else {"rtol": rtol}
    with Output(json, plot) as output:
        section = kind(**_dimensions(kind, dimensions or [], real=fluid is not None), **offset)
        if fluid and flow_rate is not None:
            solution = rd.duct.solve(section, **_flowing(fluid, flow_rate), **options)
            title, given = shape.value, {name: getattr(solution, name) for name in list(_ROWS)[:5]}
        else:
            # At the library's default of 0 the fluid is Newtonian, and --n alone would do nothing.
            beta = beta if beta is not None else 0.0 if n == 1 else math.inf
            solution = rd.duct.solve(section, n, beta, **options)
            title, given = f"{shape.value}, n = {n:g}, β = {beta:g}", {"n": n, "beta": beta}
        result = {"shape": shape.value, **given}
        result |= {
            name: getattr(solution, name) for name in ("f_re", "error_estimate", "iterations")
        }
        if fluid or not kind._usage.spare:
            result |= {"hydraulic_diameter": section.hydraulic_diameter, "area": section.area}
        unit = ("mm", 1e-3) if fluid else ("", 1)
        plots = {"velocity": lambda ax: rd.plot.velocity(solution, unit=unit, ax=ax)}
        blocks = list(_blocks(title, result, real=fluid is not None))
        records = {"section": section}
        output.deliver(rd.Sheet(blocks=blocks, plots=plots, _data=result, _records=records))


def _usage(kind: "type[rd.Section]") -> str:
    word, dimensions, spare = kind._usage
    names = list(dimensions.values())
    needed = len(names) - len(spare)
    optional = [f"[{' '.join(names[needed:])}]"] if spare else []
    return " ".join(["rheoduct duct", word, *names[:needed], *optional])


duct.__doc__ = inspect.cleandoc(duct.__doc__ or "").format(usages="\n".join(map(_usage, SECTIONS)))


def _flowing(file: Path, flow_rate: str) -> dict[str, Any]:
    fluid = rd.read_case(file).fluid
    try:
        unit = quantities.split(flow_rate)[1]
    except ValueError:
        unit = ""
    kind = quantities.which_kind(unit, quantities.FLOW_RATE, quantities.MASS_FLOW_RATE)
    flow = _quantity("--flow-rate", flow_rate, kind)
    return {
        "fluid": fluid,
        "flow_rate": flow if kind is quantities.FLOW_RATE else flow / fluid.density,
    }


def _quantity(name: str, text: str, kind: Measure) -> float:
    try:
        number, unit = quantities.split(text)
        return quantities.convert(number, unit, kind) if number or unit else 0.0
    except ValueError as error:
        raise ValueError(f"{name} {text!r} {error}; {kind.expected()}") from error


def _dimensions(kind: "type[rd.Section]", words: list[str], *, real: bool) -> dict[str, Any]:
    """A `real` section has its true size, in lengths with units."""
    word, names, spare = kind._usage
    expected = f"expected: rheoduct duct {word} {' '.join(names.values())}"
    fields = dataclasses.fields(kind)  # type: ignore[arg-type]
    angles = {field.name for field in fields if field.metadata.get("unit") == "degree"}

    def number(text: str, name: str) -> float:
        if real and name not in angles:
            return _quantity("the dimension", text, quantities.LENGTH)
        try:
            return float(text)
        except ValueError as error:
            raise ValueError(f"{error}; {expected}") from error

    words = words if real else " ".join(words).split()
    if "vertices" in names:
        points = [[number(part, "vertices") for part in word.split(",")] for word in words]
        if not points or any(len(point) != 2 for point in points):
            raise ValueError(f"each vertex is two numbers joined by a comma; {expected}")
        return {"vertices": points}
    if not real and len(words) + len(spare) == len(names):
        words = [*words, *map(str, spare)]
    if len(words) != len(names) or any("," in word for word in words):
        raise ValueError(f"the dimensions do not fit the shape; {expected}")
    return {name: number(word, name) for name, word in zip(names, words, strict=True)}


def _blocks(title: str, result: dict[str, Any], *, real: bool) -> Iterator["Block"]:
    from rheoduct._report import Grid

    rows = []
    for name, (label, digits, unit) in _ROWS.items():
        if name in result and (digits or result["plug_fraction"] or result["stagnant_fraction"]):
            # A real fluid's f·Re is as good as its pressure gradient, and no better.
            text = figure(result[name], min(digits, 5) if real else digits) if digits else ""
            rows.append(
                [f"{label}, {unit}" if real and unit else label, text or percent(result[name])]
            )
    yield Grid([title, ""], rows)
    yield _F_RE
    if not real and result["n"] != 1 and result["beta"]:
        yield _POWER_LAW if result["beta"] == math.inf else _MODIFIED_POWER_LAW
