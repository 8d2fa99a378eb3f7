"""The [[line]] tables of a case file."""

from functools import partial
from typing import Any

import rheoduct as rd
from rheoduct._case.fields import Special, keys_of, read_fields
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import Recipe
from rheoduct._case.sections import BORE_KEYS, read_bore, read_roughness
from rheoduct._case.table import Table
from rheoduct._support import quantities as units

_JOINTS = {
    "contraction": rd.Contraction,
    "expansion": rd.Expansion,
    "entrance": rd.Entrance,
    "exit": rd.Exit,
}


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
    special = {
        "section": Special((*BORE_KEYS, "schedule"), partial(read_bore, inputs, sizing)),
        "roughness": Special(("roughness", "material"), partial(read_roughness, inputs)),
    }
    table.allow(["type", *keys_of(rd.Pipe, special)])
    return Recipe(table.place, rd.Pipe, read_fields(table, rd.Pipe, inputs, special))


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
