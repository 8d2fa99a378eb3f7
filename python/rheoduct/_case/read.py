"""From the bytes of a case file to a `Case`."""

from pathlib import Path
from typing import Any

import rheoduct as rd
from rheoduct._case import document
from rheoduct._case.case import Case, DisplayUnit
from rheoduct._case.elements import read_elements
from rheoduct._case.fluids import read_fluid
from rheoduct._case.inputs import Inputs, typed_unit
from rheoduct._case.recipe import Recipe, blaming
from rheoduct._case.table import Table
from rheoduct._support import quantities as units

_OPERATION = {"flow_rate": units.FLOW_RATE, "pressure_drop": units.PRESSURE}
_DISPLAY = {
    "pressure": (units.PRESSURE, DisplayUnit("kPa", 1e3)),
    "flow_rate": (units.FLOW_RATE, DisplayUnit("m³/h", 1 / 3600)),
    "diameter": (units.LENGTH, DisplayUnit("mm", 1e-3)),
    "velocity": (units.VELOCITY, DisplayUnit("m/s", 1)),
    "power": (units.POWER, DisplayUnit("W", 1)),
}


def read_case(path: Path) -> Case:
    with blaming(str(path)):
        return parse_case(document.read_text(path), path.parent)


def parse_case(text: str, folder: Path = Path()) -> Case:
    file = document.load(text)
    file.allow(["format", "title", "fluid", "baseline", "operation", "line", "sweep", "display"])

    inputs = Inputs(folder)
    inputs.values["diameter"] = 1e3
    fluid = read_fluid(file.table("fluid"), inputs)
    baseline = fluid.arguments.get("base")
    if "baseline" in file:
        baseline = read_fluid(file.table("baseline"), inputs)
    operation = file.table("operation")
    given = _read_operation(operation, inputs)
    elements = read_elements(file, inputs, sizing=_OPERATION.keys() <= given.keys())
    if inputs.listed:
        file.fail(inputs.listed.field, "expected one value or a distribution")
    case = Case(
        title=file.text("title") if "title" in file else "",
        fluid=fluid,
        baseline=baseline,
        line=Recipe("line", rd.Line, {"elements": elements}),
        operation=given,
        distributions=inputs.distributions,
        medians=inputs.values,
        sweep_options=_read_sweep(file.optional_table("sweep")),
        display=_read_display(file.optional_table("display"), operation),
    )
    case.check()
    return case


def _read_operation(table: Table, inputs: Inputs) -> dict[str, Any]:
    table.allow([*_OPERATION, "pump_efficiency"])
    given = {
        key: inputs.read(table, key, kind, "any")
        for key, kind in _OPERATION.items()
        if key in table
    }
    if not given:
        table.fail("", "expected flow_rate, pressure_drop, or both to find the diameter")
    if len(given) == 2 and inputs.nominal(given["flow_rate"]) <= 0:
        table.refuse("flow_rate", "must be positive to find a diameter")
    given["pump_efficiency"] = 1.0
    if "pump_efficiency" in table:
        given["pump_efficiency"] = inputs.read(table, "pump_efficiency", units.FRACTION)
        if inputs.nominal(given["pump_efficiency"]) > 1:
            table.refuse("pump_efficiency", f"is above 1; {units.FRACTION.expected()}")
    return given


def _read_sweep(table: Table) -> dict[str, Any]:
    table.allow(["samples", "seed", "method"])
    return {
        "samples": table.whole("samples", least=1) if "samples" in table else 1_000_000,
        "seed": table.whole("seed", least=0) if "seed" in table else 0,
        "method": table.choice("method", ["random", "sobol"]) if "method" in table else "random",
    }


def _read_display(table: Table, operation: Table) -> dict[str, DisplayUnit]:
    """The units of the printed results: those asked for, or else those of [operation]."""
    table.allow(_DISPLAY)
    typed = {
        key.removesuffix("_drop"): typed_unit(operation, key, kind)
        for key, kind in _OPERATION.items()
        if key in operation
    }
    chosen = Table(typed | table.entries, table.place)
    return {
        key: DisplayUnit(chosen.text(key), chosen.unit(key, kind)) if key in chosen else default
        for key, (kind, default) in _DISPLAY.items()
    }
