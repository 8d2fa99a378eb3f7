"""The bore and the wall of a pipe in a case file."""

import math
from functools import partial
from typing import Any

import numpy as np

from rheoduct import _sections
from rheoduct._case import fields
from rheoduct._case.fields import Special
from rheoduct._case.inputs import Inputs, typed_unit
from rheoduct._case.recipe import BURIED_TRIAL_DIAMETER, DIAMETER, TRIAL_DIAMETER, Recipe, blaming
from rheoduct._case.table import Table
from rheoduct._line import pressure_rating
from rheoduct._line.catalogue import catalogued, material_roughness, nominal_pipe
from rheoduct._line.elements.run import ROUGHEST_WALL
from rheoduct._line.schedules import find_schedule
from rheoduct._sections import Circle
from rheoduct._support import quantities as units
from rheoduct._support.convert import Values

BORE_KEYS = ("diameter", "nps", "dn", "outer_diameter", "section")
RATING_KEYS = ("rating", "allowed_stress", "corrosion_allowance", "plastic")
_ROUGHEST_CHECKED = 0.05


def read_bore(inputs: Inputs, sizing: bool, table: Table, _: dict[str, Any]) -> Any:
    """`sizing` says that the diameter is sought, so that no pipe may have one."""
    bore = table.one_of(*BORE_KEYS)
    if "schedule" in table and bore not in ("nps", "dn"):
        hint = ". To size a line from a catalogue, give the schedule in [operation]" * sizing
        table.fail("schedule", f"goes only with nps or dn, the nominal pipe size{hint}")
    if sizing and bore:
        table.fail(
            bore,
            "nothing is left to solve for. [operation] gives both flow_rate and pressure_drop: "
            "remove one of them, every pipe's size to find the diameter, or the polymer's dose",
        )
    if sizing:
        return Recipe(table.place, Circle, {"diameter": DIAMETER})
    if bore is None:
        table.fail(
            "diameter",
            "missing; expected diameter, nps or section (or dn). To solve for the diameter, give "
            "both flow_rate and pressure_drop in [operation]",
        )
    if bore == "section":
        return read_section(table.table(bore), inputs)
    if bore == "outer_diameter" or (bore != "diameter" and "wall_thickness" in table):
        table.one_of("schedule", "wall_thickness")
        if bore == "outer_diameter":
            outside: Any = inputs.read(table, bore, units.LENGTH)
        else:
            nominal = {
                "bore": _read_nominal_bore(table, bore, inputs),
                "schedule": _schedule(table),
            }
            outside = Recipe(table.place, _outside, nominal)
        sizes = {"outside": outside, "wall": inputs.read(table, "wall_thickness", units.LENGTH)}
        if np.any(inputs.nominal(outside) <= 2 * inputs.nominal(sizes["wall"])):
            table.refuse("wall_thickness", "must be below half the outer diameter")
        return Recipe(table.place, _inside, sizes)
    if bore != "diameter":
        found = {"diameter": _read_nominal_bore(table, bore, inputs)}
        return Recipe(table.place, partial(catalogued, find_schedule(_schedule(table))), found)
    if str(table.entries[bore]).strip().upper().startswith("DN"):
        table.refuse(bore, "is a nominal size and not the bore; write it as dn = 50 or the like")
    return Recipe(table.place, Circle, {"diameter": inputs.read(table, bore, units.LENGTH)})


def read_schedule(table: Table) -> str:
    return str(table.get("schedule", 'expected 40, "80S" or the like', str, int))


def read_wall(inputs: Inputs, table: Table, section: Any) -> Any:
    """The thickness of a round pipe's wall: its own, or that of its schedule."""
    if "section" in table:
        table.fail("section", "has no one wall; give the pipe a diameter, or give its rating")
    if "wall_thickness" in table or not ("nps" in table or "dn" in table):
        return inputs.read(table, "wall_thickness", units.LENGTH)
    bore = section.arguments["diameter"]
    return Recipe(table.place, _nominal_wall, {"bore": bore, "schedule": _schedule(table)})


def read_rating(inputs: Inputs, table: Table, values: dict[str, Any]) -> Any:
    """A gauge pressure, or the stress that the wall may take."""
    if (given := table.one_of("rating", "allowed_stress")) != "allowed_stress":
        for key in filter(table.__contains__, RATING_KEYS[2:]):
            table.fail(key, "goes only with allowed_stress")
        return inputs.read(table, given, units.GAUGE_PRESSURE) if given else None
    wall = {
        "section": values["section"],
        "wall": read_wall(inputs, table, values["section"]),
        "stress": inputs.read(table, given, units.ALLOWED_STRESS),
        "plastic": table.flag("plastic")
        if "plastic" in table
        else "DR" in _schedule(table).upper(),
    }
    wall["schedule"] = _schedule(table)
    if (key := "corrosion_allowance") in table:
        wall["allowance"] = inputs.read(table, key, units.LENGTH, "zero or more")
        if np.any(inputs.nominal(wall["allowance"]) >= inputs.nominal(wall["wall"])):
            table.refuse(key, "must be less than the wall's thickness")
    return Recipe(table.field(given), _rating, wall)


def _rating(
    section: Circle,
    wall: Values,
    stress: Values,
    plastic: bool,
    schedule: str,
    allowance: Values = 0.0,
) -> Values:
    if np.isin(
        section.diameter, (TRIAL_DIAMETER, BURIED_TRIAL_DIAMETER)
    ).all():  # It is rated once its bore has been found.
        return math.inf
    outside = section.diameter + 2 * (wall + _lining(section.diameter, schedule))
    return pressure_rating(outside, wall - allowance, stress, plastic=plastic)


def _schedule(table: Table) -> str:
    return read_schedule(table) if "schedule" in table else "40"


def _nominal_wall(bore: Values, schedule: str) -> Values:
    table = find_schedule(schedule)
    return np.interp(bore, table.bores, table.walls)


def _lining(bore: Values, schedule: str) -> Values:
    table = find_schedule(schedule)
    return 0.0 if table.linings is None else np.interp(bore, table.bores, table.linings)


def _outside(bore: Values, schedule: str) -> Values:
    return bore + 2 * (_nominal_wall(bore, schedule) + _lining(bore, schedule))


def _inside(outside: Values, wall: Values) -> Circle:
    return Circle(outside - 2 * wall)


def read_roughness(inputs: Inputs, table: Table, values: dict[str, Any]) -> Any:
    wall = table.one_of("roughness", "material")
    if wall == "material":
        material = table.text(wall)
        with blaming(table.field(wall)):
            return material_roughness(material)
    if wall is None:
        return None
    roughness = inputs.read(table, wall, units.ROUGHNESS, "zero or more")
    diameter = np.min(inputs.nominal(values["section"]).hydraulic_diameter)
    _check_roughness(table, float(np.max(inputs.nominal(roughness))), float(diameter))
    return roughness


def _check_roughness(table: Table, roughness: float, diameter: float) -> None:
    """Catch millimetres typed as metres, even where the result is a pipe that could exist."""
    unit = typed_unit(table, "roughness", units.ROUGHNESS)
    in_metres = units.convert(1, unit, units.ROUGHNESS, name=None) == 1
    ratio = roughness / diameter
    if ratio >= 0.5 or (in_metres and (ratio > _ROUGHEST_CHECKED or roughness > ROUGHEST_WALL)):
        share = f", {ratio:.0%} of the bore" if ratio >= 0.01 else ""
        hint = "; were millimetres meant? If not, write it in mm" if in_metres else ""
        table.refuse(
            "roughness",
            f"is {roughness * 1e3:g} mm{share}. Expected a wall roughness far below the diameter, "
            f'such as "0.045 mm" for steel{hint}',
        )


def _read_nominal_bore(table: Table, key: str, inputs: Inputs) -> Any:
    schedule = _schedule(table)
    expected = 'expected a nominal pipe size, such as nps = 2, nps = "1 1/2" or dn = 50'
    several = isinstance(table.entries[key], list)
    sizes = table.items(key, expected) if several else Table({key: table.entries[key]}, table.place)
    bores, numbers = [], []
    for name in sizes.entries:
        size = sizes.get(name, expected, str, int, float)
        if key == "dn" and not str(size).strip().upper().startswith("DN"):
            size = f"DN {size}"
        with blaming(sizes.field(name)):
            bores.append(nominal_pipe(size, schedule).diameter)
        numbers.append(find_schedule(schedule).size_of(size))
    if several:
        return inputs.add_list(
            table, key, np.array(bores), np.array(numbers), find_schedule(schedule).unit
        )
    return bores[0]


def read_section(table: Table, inputs: Inputs) -> Any:
    shapes = fields.by_name(_sections.SECTIONS)
    shape = shapes[table.choice("shape", shapes)]
    special = {
        "vertices": Special(("vertices", "unit"), _read_vertices),
        "outer_diameter": Special(("outer_diameter",), partial(_read_outer_diameter, inputs)),
    }
    recipe = fields.read_record(table, shape, inputs, special, "shape")
    if "vertices" in table:
        # Checking a polygon is slow, and nothing in it varies.
        return inputs.nominal(Recipe(table.field("vertices"), shape, recipe.arguments))
    return recipe


def _read_outer_diameter(inputs: Inputs, table: Table, values: dict[str, Any]) -> Any:
    outer = inputs.read(table, "outer_diameter", units.LENGTH)
    inside, outside = inputs.nominal([values.get("inner_diameter", 0.0), outer])
    if np.any(inside >= outside):
        least = np.min(outside) * 1e3
        table.refuse("inner_diameter", f"must be below outer_diameter, {least:g} mm")
    return outer


def _read_vertices(table: Table, _: dict[str, Any]) -> tuple[tuple[float, float], ...]:
    expected = "expected pairs of numbers, such as [[0, 0], [40, 0], [0, 30]]"
    points = table.get("vertices", expected, list)
    for point in points:
        is_pair = type(point) is list and [type(x) in (int, float) for x in point] == [True, True]
        if not is_pair or not all(map(math.isfinite, point)):
            table.refuse("vertices", f"will not do; {expected}")
    scale = table.unit("unit", units.LENGTH)
    return tuple((y * scale, z * scale) for y, z in points)
