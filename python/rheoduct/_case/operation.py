"""The [operation] and [well] tables of a case file: what is given, and so what is sought."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rheoduct._case.inputs import Inputs, typed_kind
from rheoduct._case.recipe import DENSITY, Recipe, blaming
from rheoduct._case.sections import read_schedule
from rheoduct._case.shutdown import read_shutdown
from rheoduct._case.table import Table
from rheoduct._line import TURBULENT_LAWS
from rheoduct._line.schedules import find_schedule
from rheoduct._support import quantities as units
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Values

NEEDED = "expected flow_rate, pressure_drop, or both to find the diameter or the dose"
_ENDS = ("inlet_pressure", "outlet_pressure")
_PRESSURES = (*_ENDS, "vapour_pressure")


@dataclass(frozen=True)
class Operation:
    """`given` is by the names of `CaseSolution`. The first of the `laws` is the line's own."""

    unknown: str | None
    given: dict[str, Any]
    laws: tuple[str, ...]
    schedule: str | None
    regulated: tuple[int, ...] = ()  # The places of the pumps whose speed is sought.


def seeks_speed(element: object) -> bool:
    return isinstance(element, dict) and element.get("speed_ratio") == "find"


def _regulated(file: Table) -> tuple[int, ...]:
    line = file.entries.get("line")
    return tuple(k for k, x in enumerate(line if isinstance(line, list) else []) if seeks_speed(x))


def gives_both(file: Table) -> bool:
    """Whether it gives the flow and the drop, and so seeks a diameter or a dose."""
    if _regulated(file):
        return False
    table = file.optional_table("operation")
    return "flow_rate" in table and ("pressure_drop" in table or all(x in table for x in _ENDS))


def read_operation(file: Table, inputs: Inputs, *, dose_sought: bool) -> Operation:
    table = file.optional_table("operation")
    table.allow(
        [
            "flow_rate",
            "pressure_drop",
            "pump_efficiency",
            *_PRESSURES,
            "turbulent_law",
            "schedule",
            "pumped",
        ]
    )
    given = _read_pressures(file, table, inputs)
    unknown = "flow_rate" if "pressure_drop" in given else None
    if "flow_rate" in table:
        given["flow_rate"], unknown = read_flow(table, "flow_rate", inputs), "pressure_drop"
    if regulated := _regulated(file):
        if "flow_rate" not in table:
            table.missing("flow_rate", 'a pump has speed_ratio = "find", so give the wanted flow')
        unknown, given = "speed_ratio", {"pressure_drop": 0.0} | given
    if gives_both(file):
        unknown = "dose_wppm" if dose_sought else "diameter"
        if np.any(inputs.nominal(given["flow_rate"]) <= 0) and not dose_sought:
            table.refuse("flow_rate", "must be positive to find a diameter")
    if "pump_efficiency" in table:
        given["pump_efficiency"] = inputs.read(table, "pump_efficiency", units.FRACTION)
        if np.any(inputs.nominal(given["pump_efficiency"]) > 1):
            table.refuse("pump_efficiency", f"is above 1; {units.FRACTION.expected()}")
    given |= read_shutdown(file.optional_table("shutdown"), inputs)
    return Operation(unknown, given, read_laws(table), _read_catalogue(table, unknown), regulated)


def _read_pressures(file: Table, table: Table, inputs: Inputs) -> dict[str, Any]:
    """The pressures at both ends are kept as the outlet's and a drop, so the line may run slack."""
    given: dict[str, Any] = {
        key: inputs.read(table, key, units.ABSOLUTE_PRESSURE, "zero or more")
        for key in filter(table.__contains__, _PRESSURES)
    }
    if all(end in table for end in _ENDS):
        if "pressure_drop" in table:
            table.fail("pressure_drop", "follows from the pressures at both ends; leave one out")
        ends = {"inlet": given.pop("inlet_pressure"), "outlet": given["outlet_pressure"]}
        given["pressure_drop"] = Recipe(table.place, _difference, ends)
    elif "pressure_drop" in table:
        given["pressure_drop"] = inputs.read(table, "pressure_drop", units.PRESSURE, "any")
    if "well" in file:
        if "outlet_pressure" in table:
            table.fail("outlet_pressure", "cannot go with [well]; give its back_pressure")
        given["back_pressure"] = _read_back_pressure(file.table("well"), inputs)
    elif "vapour_pressure" in table and not any(end in table for end in _ENDS):
        table.fail(
            "inlet_pressure",
            "missing; a vapour pressure says nothing without it or outlet_pressure",
        )
    return given


def _read_back_pressure(well: Table, inputs: Inputs) -> Any:
    well.allow(["back_pressure"])
    if "back_pressure" not in well:
        return 0.0
    pressure = inputs.read(well, "back_pressure", units.GAUGE_PRESSURE, "any")
    if np.any(inputs.nominal(pressure) < -ATMOSPHERE):
        well.refuse("back_pressure", "is below a vacuum; it is a gauge pressure")
    return pressure


def _difference(inlet: Values, outlet: Values) -> Values:
    return inlet - outlet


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
        find_schedule(schedule)
    return schedule
