"""From the bytes of a case file to a `Case`."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

import rheoduct as rd
from rheoduct._case.case import Case, DisplayUnit
from rheoduct._case.elements import read_elements
from rheoduct._case.fluids import read_fluid
from rheoduct._case.recipe import Inputs, Recipe, typed_unit
from rheoduct._case.table import CaseError, Table
from rheoduct._support import quantities as units

FORMAT = 1
MOST_BYTES = 1_000_000

_OPERATION = {"flow_rate": units.FLOW_RATE, "pressure_drop": units.PRESSURE}
_DISPLAY = {
    "pressure": (units.PRESSURE, DisplayUnit("kPa", 1e3)),
    "flow_rate": (units.FLOW_RATE, DisplayUnit("m³/h", 1 / 3600)),
    "diameter": (units.LENGTH, DisplayUnit("mm", 1e-3)),
    "velocity": (units.VELOCITY, DisplayUnit("m/s", 1)),
    "power": (units.POWER, DisplayUnit("W", 1)),
}


def read_case(path: Path) -> Case:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    try:
        return parse_case(_decode(data))
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from error


def _decode(data: bytes) -> str:
    if len(data) > MOST_BYTES:
        raise CaseError(f"too large for a case file, whose limit is {MOST_BYTES:,} bytes")
    # Windows PowerShell writes UTF-16 when it redirects `rheoduct example` to a file.
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CaseError(f"line {line} of the text is not UTF-8; save the file as UTF-8") from error
    if "\0" in text:
        raise CaseError("not a text file in UTF-8; save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_case(text: str) -> Case:
    file = Table(_load_toml(text))
    version = file.get("format", f"expected format = {FORMAT} at the top of the file", int)
    if version != FORMAT:
        file.refuse("format", f"is not known to this version of rheoduct; expected {FORMAT}")
    file.allow(["format", "title", "fluid", "baseline", "operation", "line", "sweep", "display"])

    inputs = Inputs()
    fluid = read_fluid(file.table("fluid"), inputs)
    baseline = fluid.arguments.get("base")
    if "baseline" in file:
        baseline = read_fluid(file.table("baseline"), inputs)
    operation = file.table("operation")
    given = _read_operation(operation, inputs)
    elements = read_elements(file, inputs, sizing=_OPERATION.keys() <= given.keys())
    case = Case(
        title=file.text("title") if "title" in file else "",
        fluid=fluid,
        baseline=baseline,
        line=Recipe("line", rd.Line, {"elements": elements}),
        operation=given,
        distributions=inputs.distributions,
        medians=inputs.medians,
        sweep_options=_read_sweep(file.optional_table("sweep")),
        display=_read_display(file.optional_table("display"), operation),
    )
    case.check()
    return case


def _load_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError as error:
        raise CaseError("not a case file: its brackets nest too deeply") from error
    except ValueError as error:
        raise CaseError(f"not valid TOML: {error}{_quote_line(text, str(error))}") from error


def _quote_line(text: str, message: str) -> str:
    number = message.partition("(at line ")[2].partition(",")[0]
    if not number.isdigit():
        return ""
    line = text.split("\n")[int(number) - 1].strip()[:80]
    return f': {line}\nText and quantities go in straight quotes, as in length = "120 m"'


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
