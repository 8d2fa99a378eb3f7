"""The surroundings of one pipe in a case file, and the [surroundings] of all the others."""

import dataclasses
from typing import Any

import numpy as np

from rheoduct._case import fields
from rheoduct._case.fields import Special
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import Recipe
from rheoduct._case.table import Table
from rheoduct._line import Element, Run, Surroundings
from rheoduct._support import quantities as units
from rheoduct._support.convert import Values

_NO_KEY = Special((), lambda *_: None)


def read_own(inputs: Inputs, element: Table, values: dict[str, Any]) -> Recipe | None:
    """On a route, the lists `distance` and `temperature` give the temperature along it."""
    if "surroundings" not in element:
        return None
    table, survey = element.table("surroundings"), values.get("distance", ())
    special = {"variation": _NO_KEY}
    if "distance" in table:
        if not len(survey):
            table.fail(
                "distance", "is for a route. Cut a pipe in two where its surroundings change"
            )
        kelvin = _along(table, np.asarray(survey))
        special["temperature"] = Special(("temperature", "distance"), lambda *_: float(kelvin[0]))
        special["variation"] = Special((), lambda *_: kelvin - kelvin[0])
    recipe = fields.read_record(table, Surroundings, inputs, special)
    return Recipe(table.place, _for_cases, {"around": recipe, "points": len(survey)})


def with_shared(file: Table, elements: list[Any], inputs: Inputs) -> Any:
    """The elements, with the file's [surroundings] around each pipe that has none of its own."""
    if "surroundings" not in file:
        return elements
    table = file.table("surroundings")
    shared = fields.read_record(table, Surroundings, inputs, {"variation": _NO_KEY})
    return Recipe(table.place, _surrounded, {"elements": elements, "shared": shared})


def _along(table: Table, survey: Values) -> Values:
    distance = table.quantities("distance", units.LENGTH, "any")
    kelvin = table.quantities("temperature", units.KELVIN)
    if len(distance) != len(kelvin):
        table.fail("temperature", f"needs as many values as distance, {len(distance)}")
    if np.any(np.diff(distance) <= 0):
        table.refuse("distance", "must rise")
    found = np.interp(survey, distance, kelvin)
    if np.any(np.abs(np.interp(distance, survey, found, np.nan, np.nan) - kelvin) > 0.5):
        table.fail(
            "distance",
            "the temperature turns between two points of the survey. Add a point to the survey",
        )
    return found


def _for_cases(around: Surroundings, points: int) -> Surroundings:
    """A list or a sweep with as many values as a survey has points does not lie along it."""
    if around.variation is None and points > 1 and np.shape(around.temperature) == (points,):
        return dataclasses.replace(around, variation=np.zeros(points))
    return around


def _surrounded(elements: list[Element], shared: Surroundings) -> list[Element]:
    """With a gradient, the temperature is that at the height of the line's inlet."""
    height: Values = 0.0
    for place, run in enumerate(elements):
        if not isinstance(run, Run):
            continue
        if run.surroundings is None:
            kelvin = shared.temperature - (
                0 if shared.gradient is None else shared.gradient * height
            )
            around = dataclasses.replace(shared, temperature=kelvin)
            changes: Any = {
                "surroundings": _for_cases(around, np.size(getattr(run, "distance", 0)))
            }
            elements[place] = dataclasses.replace(run, **changes)
        height = height + run.rise
    return elements
