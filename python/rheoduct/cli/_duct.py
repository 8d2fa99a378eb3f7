"""`rheoduct duct`."""

from enum import StrEnum
from typing import Annotated, Any

import typer

import rheoduct as rd
from rheoduct._support.tables import figure
from rheoduct.cli._files import check_plot, save_plot
from rheoduct.cli._notes import taking_notes
from rheoduct.cli._options import FlowIndex, Json, Plot
from rheoduct.cli._terminal import show_table


class Shape(StrEnum):
    RECTANGLE = "rectangle"
    TRIANGLE = "triangle"
    POLYGON = "polygon"
    ANNULUS = "annulus"
    CIRCLE = "circle"
    PLATES = "plates"


_DIMENSIONS = {
    Shape.RECTANGLE: "WIDTH HEIGHT",
    Shape.TRIANGLE: "HALF_APEX_DEGREES",
    Shape.POLYGON: "Y,Z Y,Z Y,Z ...",
    Shape.ANNULUS: "INNER_DIAMETER OUTER_DIAMETER",
    Shape.CIRCLE: "",
    Shape.PLATES: "",
}
_ROWS = {
    "f_re": ("f·Re (Darcy)", 8),
    "error_estimate": ("Estimated relative error", 1),
    "hydraulic_diameter": ("Hydraulic diameter", 6),
    "area": ("Area", 6),
}


def duct(
    shape: Annotated[Shape, typer.Argument(metavar="SHAPE", help="See above.")],
    dimensions: Annotated[
        list[str] | None, typer.Argument(help="Plain numbers, in any one unit.")
    ] = None,
    n: FlowIndex = 1.0,
    beta: Annotated[
        float | None,
        typer.Option(help="The modified power law's shear-rate parameter. By default a power law."),
    ] = None,
    rtol: Annotated[float, typer.Option(help="The relative error allowed in f·Re.")] = 1e-6,
    method: Annotated[str, typer.Option(help="newton or relaxation.")] = "newton",
    shear: Annotated[str, typer.Option(help="invariant or componentwise.")] = "invariant",
    json: Json = False,
    plot: Plot = None,
) -> None:
    """Solve laminar flow in a cross-section, for f·Re.

    \b
    rheoduct duct rectangle WIDTH HEIGHT
    rheoduct duct triangle HALF_APEX_DEGREES
    rheoduct duct polygon Y,Z Y,Z Y,Z ...
    rheoduct duct annulus INNER_DIAMETER OUTER_DIAMETER
    rheoduct duct circle
    rheoduct duct plates
    """
    # At the library's default of 0 the fluid is Newtonian, and --n alone would do nothing.
    beta = beta if beta is not None else 0.0 if n == 1 else float("inf")
    with taking_notes() as notes:
        check_plot(plot)
        section = _section(shape, dimensions or [])
        options: dict[str, Any] = {"rtol": rtol, "method": method, "shear": shear}
        solution = rd.duct.solve(section, n, beta, **options)
        result = {"shape": shape.value, "n": n, "beta": beta}
        result |= {
            name: getattr(solution, name) for name in ("f_re", "error_estimate", "iterations")
        }
        if shape in (Shape.RECTANGLE, Shape.POLYGON, Shape.ANNULUS):
            result |= {"hydraulic_diameter": section.hydraulic_diameter, "area": section.area}
        save_plot(plot, lambda ax: rd.plot.velocity(solution, unit=("", 1), ax=ax))
        notes.finish(result, json, lambda: _show(result))


def _section(shape: Shape, words: list[str]) -> Any:
    expected = f"expected: rheoduct duct {shape.value} {_DIMENSIONS[shape]}".strip()
    try:
        points = [[float(part) for part in word.split(",")] for word in " ".join(words).split()]
    except ValueError as error:
        raise ValueError(f"{error}; {expected}") from error
    if shape is Shape.POLYGON:
        if not points or any(len(point) != 2 for point in points):
            raise ValueError(f"each vertex is two numbers joined by a comma; {expected}")
        return rd.Polygon(points)
    if [len(point) for point in points] != [1] * len(_DIMENSIONS[shape].split()):
        raise ValueError(f"the dimensions do not fit the shape; {expected}")
    numbers = [point[0] for point in points]
    match shape:
        case Shape.RECTANGLE:
            return rd.Rectangle(*numbers)
        case Shape.ANNULUS:
            return rd.Annulus(*numbers)
        case Shape.TRIANGLE:
            return rd.IsoscelesTriangle(1, *numbers)
        case Shape.CIRCLE:
            return rd.Circle(1)
    return rd.ParallelPlates(gap=1, width=4)


def _show(result: dict[str, Any]) -> None:
    rows = [
        [label, figure(result[name], digits)]
        for name, (label, digits) in _ROWS.items()
        if name in result
    ]
    show_table([f"{result['shape']}, n = {result['n']:g}, β = {result['beta']:g}", ""], rows)
