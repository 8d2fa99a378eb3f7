"""The [operation] and [well] tables of a case file: what is given, and so what is sought."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rheoduct._case.inputs import Inputs, typed_kind
from rheoduct._case.recipe import DENSITY, Recipe, blaming
from rheoduct._case.sections import read_schedule
from rheoduct._case.table import Table
from rheoduct._line import TURBULENT_LAWS
from rheoduct._line.catalogue import nominal_sizes
from rheoduct._support import quantities as units
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Values

NEEDED = "expected flow_rate, pressure_drop, or both to find the diameter or the dose"
_PRESSURES = ("inlet_pressure", "vapour_pressure")


@dataclass(frozen=True)
class Operation:
    """`given` is by the names of `CaseSolution`. The first of the `laws` is the line's own."""

    unknown: str | None
    given: dict[str, Any]
    laws: tuple[str, ...]
    schedule: str | None


def gives_both(file: Table) -> bool:
    return {"flow_rate", "pressure_drop"} <= file.optional_table("operation").entries.keys()


def read_operation(file: Table, inputs: Inputs, *, dose_sought: bool) -> Operation:
    table = file.optional_table("operation")
    table.allow(
        ["flow_rate", "pressure_drop", "pump_efficiency", *_PRESSURES, "turbulent_law", "schedule"]
    )
    given: dict[str, Any] = {}
    unknown = None
    if "flow_rate" in table:
        given["flow_rate"], unknown = read_flow(table, "flow_rate", inputs), "pressure_drop"
    if "pressure_drop" in table:
        given["pressure_drop"] = inputs.read(table, "pressure_drop", units.PRESSURE, "any")
        unknown = "flow_rate"
    if gives_both(file):
        unknown = "dose_wppm" if dose_sought else "diameter"
        if np.any(inputs.nominal(given["flow_rate"]) <= 0) and not dose_sought:
            table.refuse("flow_rate", "must be positive to find a diameter")

    if "pump_efficiency" in table:
        given["pump_efficiency"] = inputs.read(table, "pump_efficiency", units.FRACTION)
        if np.any(inputs.nominal(given["pump_efficiency"]) > 1):
            table.refuse("pump_efficiency", f"is above 1; {units.FRACTION.expected()}")
    for key in filter(table.__contains__, _PRESSURES):
        given[key] = inputs.read(table, key, units.ABSOLUTE_PRESSURE, "zero or more")
    if "vapour_pressure" in given and "inlet_pressure" not in given:
        table.fail("inlet_pressure", "missing; a vapour pressure says nothing without it")
    if "well" in file:
        well = file.table("well")
        well.allow(["back_pressure"])
        given["back_pressure"] = 0.0
        if "back_pressure" in well:
            given["back_pressure"] = inputs.read(well, "back_pressure", units.GAUGE_PRESSURE, "any")
            if np.any(inputs.nominal(given["back_pressure"]) < -ATMOSPHERE):
                well.refuse("back_pressure", "is below a vacuum; it is a gauge pressure")
    return Operation(unknown, given, read_laws(table), _read_catalogue(table, unknown))


def read_laws(table: Table) -> tuple[str, ...]:
    """None for the library's default."""
    if "turbulent_law" not in table:
        return ()
    if not isinstance(table.entries["turbulent_law"], list):
        return (table.choice("turbulent_law", TURBULENT_LAWS),)
    laws = table.items("turbulent_law", f"expected some of: {', '.join(TURBULENT_LAWS)}")
    return tuple(dict.fromkeys(laws.choice(key, TURBULENT_LAWS) for key in laws.entries))


def read_flow(table: Table, key: str, inputs: Inputs) -> Any:
    """A volume flow, which may be written as a mass flow."""
    kind = typed_kind(table, key, units.FLOW_RATE, units.MASS_FLOW_RATE)
    flow = inputs.read(table, key, kind, "any")
    if kind is units.FLOW_RATE:
        return flow
    return Recipe(table.field(key), _by_volume, {"mass_flow": flow, "density": DENSITY})


def _by_volume(mass_flow: Values, density: Values) -> Values:
    return mass_flow / density


def _read_catalogue(table: Table, unknown: str | None) -> str | None:
    if "schedule" not in table:
        return None
    if unknown != "diameter":
        table.fail("schedule", "goes only with a diameter that is sought")
    schedule = read_schedule(table)
    with blaming(table.field("schedule")):
        nominal_sizes(schedule)
    return schedule
