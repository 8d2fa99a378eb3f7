"""Every input of a calculation, as it was given and in SI units."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from rheoduct._report.blocks import Grid
from rheoduct._support.declarations import described

_MOST_LISTED, _MOST_SHOWN = 10_000, 40
# What the name of a record's field has, and its key in a file may lack.
_DETOURS = re.compile(r"\.(section|base|polymer|fluid)\b|_(wppm|deg)$|(?<=\])\.line\[1\]")

Row = dict[str, Any]


class Given(NamedTuple):
    """An input as it was typed, and its value in the library's unit if it is a quantity."""

    text: str
    value: Any = None
    unit: str = ""


def input_rows(records: Mapping[str, Any], given: Mapping[str, Given]) -> list[Row]:
    """In the order of the file. What it leaves to a default follows the keys of its table."""
    by_key: dict[str, Row] = {
        key: {"field": key, "value": value, "unit": unit, "help": "", "key": key, "given": text}
        for key, (text, value, unit) in given.items()
    }
    unmatched = {_DETOURS.sub("", key): row for key, row in by_key.items()}
    rows = list(by_key.values())
    for place, record in records.items():
        for row in described(record, place):
            if typed := unmatched.pop(_DETOURS.sub("", row["field"]), None):
                typed |= row | {"unit": row["unit"] or typed["unit"]}
            elif not (isinstance(row["value"], float) and np.isinf(row["value"])):
                rows.append(row | {"key": None, "given": None})
    places: dict[str, int] = {}
    for row in rows:
        places.setdefault(_owner(row), len(places))
        if np.size(row["value"]) > _MOST_LISTED:
            row["value"] = shown(row["value"])
    return sorted(rows, key=lambda row: places[_owner(row)])


def input_grid(rows: list[Row]) -> Grid:
    cells = []
    for row in rows:
        value = f"{shown(row['value'])} {row['unit']}".strip()
        value = "" if value == row["given"] and isinstance(row["value"], str) else value
        # Help that only gives the unit and the sign says nothing here.
        meaning = (
            "" if row["help"].startswith("In " if row["unit"] else "Shown in") else row["help"]
        )
        cells.append([row["key"] or row["field"], row["given"] or "", value, meaning])
    return Grid(["Input", "As given", "In SI units", "Meaning"], cells, left=4)


def _owner(row: Row) -> str:
    return str(row["field"].partition(".")[0])


def shown(value: Any) -> str:
    if np.size(value) > _MOST_SHOWN:
        return f"{np.size(value):,} values from {np.min(value):.6g} to {np.max(value):.6g}"
    if np.ndim(value):
        return ", ".join(map(shown, np.ravel(value).tolist()))
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
