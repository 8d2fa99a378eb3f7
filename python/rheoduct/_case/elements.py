"""The [[line]] tables of a case file."""

import math
from typing import Any

import rheoduct as rd
from rheoduct._case.recipe import DIAMETER, Inputs, Recipe, typed_unit
from rheoduct._case.table import Table
from rheoduct._support import quantities as units

_JOINTS = {
    "contraction": rd.Contraction,
    "expansion": rd.Expansion,
    "entrance": rd.Entrance,
    "exit": rd.Exit,
}
_SHAPES: dict[str, tuple[Any, list[str]]] = {
    "circle": (rd.Circle, ["diameter"]),
    "annulus": (rd.Annulus, ["inner_diameter", "outer_diameter"]),
    "parallel-plates": (rd.ParallelPlates, ["gap", "width"]),
    "rectangle": (rd.Rectangle, ["width", "height"]),
    "isosceles-triangle": (rd.IsoscelesTriangle, ["side", "half_apex"]),
    "polygon": (rd.Polygon, ["vertices", "unit"]),
}
# Above the roughest walls in the catalogue, riveted steel and coarse concrete.
_ROUGHEST_WALL = 0.01
_ROUGHEST_CHECKED = 0.05


def read_elements(case: Table, inputs: Inputs, *, sizing: bool) -> list[Recipe]:
    """`sizing` says that the diameter is sought, so that no pipe may have one."""
    expected = "expected one [[line]] table, in double brackets, for each element"
    entries = case.get("line", expected, list)
    if not entries or not all(isinstance(entry, dict) for entry in entries):
        case.refuse("line", f"will not do; {expected}")
    elements = []
    for number, entry in enumerate(entries, start=1):
        table = Table(entry, f"line[{number}]")
        kind = table.choice("type", ["pipe", "fitting", *_JOINTS])
        if kind == "pipe":
            elements.append(_read_pipe(table, inputs, sizing))
        elif kind == "fitting":
            elements.append(_read_fitting(table, inputs))
        elif sizing and kind in ("contraction", "expansion"):
            table.refuse("type", "changes the bore, but a line is sized with one bore throughout")
        else:
            table.allow(["type"])
            elements.append(Recipe(table.place, _JOINTS[kind]))
    return elements


def _read_pipe(table: Table, inputs: Inputs, sizing: bool) -> Recipe:
    bores = ("diameter", "nps", "section")
    table.allow(["type", "length", *bores, "schedule", "roughness", "material", "rise"])
    values: dict[str, Any] = {"length": inputs.read(table, "length", units.LENGTH, "zero or more")}
    if "rise" in table:
        values["rise"] = inputs.read(table, "rise", units.LENGTH, "any")
    if "schedule" in table and "nps" not in table:
        table.fail("schedule", "goes only with nps, the nominal pipe size")

    bore = table.one_of(*bores)
    if sizing and bore:
        table.fail(
            bore,
            "nothing is left to solve for. [operation] gives both flow_rate and pressure_drop: "
            "remove one of them, or remove every pipe's size to find the diameter",
        )
    if sizing:
        values["section"] = Recipe(table.place, rd.Circle, {"diameter": DIAMETER})
    elif bore == "section":
        values["section"] = _read_section(table.table("section"), inputs)
    elif bore == "nps":
        values["section"] = _read_nominal_pipe(table)
    elif bore == "diameter":
        diameter = inputs.read(table, "diameter", units.LENGTH)
        values["section"] = Recipe(table.place, rd.Circle, {"diameter": diameter})
    else:
        table.fail(
            "diameter",
            "missing; expected diameter, nps or section. To solve for the diameter, give both "
            "flow_rate and pressure_drop in [operation]",
        )

    wall = table.one_of("roughness", "material")
    if wall == "material":
        lookup = Recipe(table.field(wall), rd.material_roughness, {"material": table.text(wall)})
        values["roughness"] = inputs.nominal(lookup)
    elif wall == "roughness":
        values["roughness"] = inputs.read(table, wall, units.ROUGHNESS, "zero or more")
        diameter = math.inf if sizing else inputs.nominal(values["section"]).hydraulic_diameter
        _check_roughness(table, inputs.nominal(values["roughness"]), diameter)
    return Recipe(table.place, rd.Pipe, values)


def _check_roughness(table: Table, roughness: float, diameter: float) -> None:
    """Catch millimetres typed as metres, even where the result is a pipe that could exist."""
    unit = typed_unit(table, "roughness", units.ROUGHNESS)
    in_metres = units.convert(1, unit, units.ROUGHNESS) == 1
    ratio = roughness / diameter
    if ratio >= 0.5 or (in_metres and (ratio > _ROUGHEST_CHECKED or roughness > _ROUGHEST_WALL)):
        share = f", {ratio:.0%} of the bore" if ratio else ""
        hint = "; were millimetres meant? If not, write it in mm" if in_metres else ""
        table.refuse(
            "roughness",
            f"is {roughness * 1e3:g} mm{share}. Expected a wall roughness far below the diameter, "
            f'such as "0.045 mm" for steel{hint}',
        )


def _read_nominal_pipe(table: Table) -> Recipe:
    size, unit = table.parts("nps", units.NUMBER)
    if unit not in ("", "in", '"'):
        table.refuse("nps", 'is not a nominal pipe size, such as 2 or "1 1/2"')
    values: dict[str, Any] = {"nps": size}
    if "schedule" in table:
        values["schedule"] = str(table.get("schedule", 'expected 40, "80S" or the like', str, int))
    return Recipe(table.field("nps"), rd.nominal_pipe, values)


def _read_section(table: Table, inputs: Inputs) -> Any:
    shape = table.choice("shape", _SHAPES)
    make, keys = _SHAPES[shape]
    table.allow(["shape", *keys])
    if shape == "polygon":
        return inputs.nominal(Recipe(table.field("vertices"), make, {"vertices": _vertices(table)}))
    values = {key: inputs.read(table, key, units.LENGTH) for key in keys if key != "half_apex"}
    if "half_apex" in keys:
        values["half_apex_deg"] = inputs.read(table, "half_apex", units.ANGLE)
    if shape == "annulus":
        inner, outer = inputs.nominal(list(values.values()))
        if inner >= outer:
            table.refuse("inner_diameter", f"must be below outer_diameter, {outer * 1e3:g} mm")
    return Recipe(table.place, make, values)


def _vertices(table: Table) -> tuple[tuple[float, float], ...]:
    expected = "expected pairs of numbers, such as [[0, 0], [40, 0], [0, 30]]"
    points = table.get("vertices", expected, list)
    for point in points:
        if type(point) is not list or [type(x) in (int, float) for x in point] != [True, True]:
            table.refuse("vertices", f"will not do; {expected}")
    scale = table.unit("unit", units.LENGTH)
    return tuple((y * scale, z * scale) for y, z in points)


def _read_fitting(table: Table, inputs: Inputs) -> Recipe:
    table.allow(["type", "name", "count", "k", "polymer_ratio"])
    if "name" not in table and "k" not in table:
        table.fail("name", 'missing; expected a name, such as "elbow", or a loss coefficient k')
    values: dict[str, Any] = {}
    if "name" in table:
        values["name"] = table.text("name")
    if "count" in table:
        values["count"] = table.whole("count", least=0)
    if "k" in table:
        values["k"] = inputs.read(table, "k", units.NUMBER, "zero or more")
    if "polymer_ratio" in table:
        values["polymer_ratio"] = inputs.read(table, "polymer_ratio", units.NUMBER)
    return Recipe(table.place, rd.Fitting, values)
