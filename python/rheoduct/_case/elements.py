"""The [[line]] tables of a case file."""

import math
from functools import partial
from typing import Any

from rheoduct import _line
from rheoduct._case import fields, surroundings
from rheoduct._case.fields import Special
from rheoduct._case.inputs import Inputs
from rheoduct._case.operation import seeks_speed
from rheoduct._case.recipe import SPEED, Recipe
from rheoduct._case.sections import BORE_KEYS, RATING_KEYS, read_bore, read_rating, read_roughness
from rheoduct._case.stretches import STRETCH_KEYS, Survey
from rheoduct._case.table import Table
from rheoduct._support import quantities as units
from rheoduct._support.errors import collect_range_warnings, warn_all


def read_elements(tables: list[Table], inputs: Inputs, *, sizing: bool = False) -> list[Any]:
    """One element for each table. `sizing` says that the diameter is sought."""
    kinds = fields.by_name(_line.ELEMENTS)
    special = {
        "section": Special(
            (*BORE_KEYS, "schedule", "wall_thickness"), partial(read_bore, inputs, sizing)
        ),
        "roughness": Special(("roughness", "material"), partial(read_roughness, inputs)),
        "rating": Special(RATING_KEYS, partial(read_rating, inputs)),
        "speed_ratio": Special(("speed_ratio",), partial(_read_speed_ratio, inputs)),
        "surroundings": Special(("surroundings",), partial(surroundings.read_own, inputs)),
        "count": Special(("count",), _read_count),
        "area": Special(("area", "jets"), partial(_read_area, inputs)),
        "jet_count": Special(("jet_count",), partial(_read_jet_count, inputs)),
    }
    elements, survey = [], Survey(inputs)
    for table in tables:
        kind = kinds[table.choice("type", kinds)]
        is_route = issubclass(kind, _line.Route)
        table, own_keys = (survey.completed(table), STRETCH_KEYS) if is_route else (table, ())
        values = fields.read_record(table, kind, inputs, special, "type", *own_keys).arguments
        element = Recipe(table.place, partial(_element, kind), values)
        elements.append(survey.stretch(table, element) if is_route else element)
    return elements


def _element(kind: Any, /, **values: Any) -> Any:
    """Without the library's doubt of a large roughness: in a file it came with its unit."""
    with collect_range_warnings() as counts:
        element = kind(**values)
    warn_all({concern: count for concern, count in counts.items() if concern.law != "roughness"})
    return element


def _read_speed_ratio(inputs: Inputs, table: Table, _: dict[str, Any]) -> Any:
    if not seeks_speed(table.entries):
        return inputs.read(table, "speed_ratio", units.NUMBER) if "speed_ratio" in table else None
    inputs.values[SPEED.name] = 1.0
    return SPEED


def _read_count(table: Table, _: dict[str, Any]) -> int | None:
    return table.whole("count", least=0) if "count" in table else None


def _read_area(inputs: Inputs, table: Table, _: dict[str, Any]) -> Any:
    """An area, or the diameters of the round jets that make it up."""
    if table.one_of("area", "jets") == "jets":
        return sum(math.pi / 4 * jet * jet for jet in table.quantities("jets", units.LENGTH))
    return inputs.read(table, "area", units.AREA)


def _read_jet_count(inputs: Inputs, table: Table, _: dict[str, Any]) -> Any:
    """Unequal jets count as the equal ones that pass as much in creeping flow."""
    if table.one_of("jets", "jet_count") != "jets":
        return inputs.read(table, "jet_count", units.NUMBER) if "jet_count" in table else None
    jets = table.quantities("jets", units.LENGTH)
    return max(sum(d**2 for d in jets) ** 3 / sum(d**3 for d in jets) ** 2, 1.0)
