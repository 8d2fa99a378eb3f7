"""Which columns of a header row make up a flow curve."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from rheoduct._support.errors import FlowCurveError
from rheoduct._support.units import tidy

from ._headings import EXACT, Heading, fold, read_by_unit, read_heading, split_unit
from ._numbers import Row, any_number, as_text
from ._units import SAMPLE, SHEAR_RATE, STRESS, VISCOSITY

ColumnChoice = Mapping[str, str | int]
_MAX_COLUMNS = 300
_SET_POINT = re.compile(r"\b(target|set|setpoint|command(ed)?|soll\w*|consigne)\b")
_WORD = re.compile(r"[^\W\d_]")


class Column(NamedTuple):
    position: int
    text: str
    heading: Heading


class Header(NamedTuple):
    """A header row: a mapping from quantity to column for each curve that stands under it."""

    row: Row
    curves: list[dict[str, Column]]
    sample_columns: list[int]


def check_columns(columns: ColumnChoice, keys: list[str]) -> None:
    for name, column in columns.items():
        if name not in keys:
            raise ValueError(f"columns takes the keys {keys}, got {name!r}")
        if not isinstance(column, str) and not (isinstance(column, int) and column > 0):
            raise ValueError(f"columns[{name!r}] must be a heading or count from 1, got {column!r}")


def read_header(row: Row, chosen: ColumnChoice, *, by_unit: bool = False) -> Header | None:
    """The row as a header, if it names two of shear rate, stress and viscosity."""
    columns = named_columns(row, chosen, by_unit=by_unit)
    rates = [column for column in columns if column.heading.quantity == SHEAR_RATE]
    measured = [column for column in columns if column.heading.quantity != SAMPLE]
    samples = [column.position for column in columns if column.heading.quantity == SAMPLE]
    if not rates:  # Stress over viscosity is the rate, if there is no doubt which they are.
        plain = {c.heading.quantity or "": c for c in measured if not c.heading.qualifier}
        return Header(row, [plain], samples) if len(plain) == len(measured) == 2 else None
    if len(rates) == len(measured):
        return None
    if len(measured) > _MAX_COLUMNS:
        raise FlowCurveError(f"line {row.line} exceeds the limit of {_MAX_COLUMNS} curve columns")
    groups: list[list[Column]] = [[]]
    for column in measured:
        repeats = column.heading.quantity == measured[0].heading.quantity
        if len(rates) > 1 and repeats and len({c.heading.quantity for c in groups[-1]}) > 1:
            groups.append([])
        groups[-1].append(column)
    curves = [curve for group in groups for curve in _curves_of(group)]
    return Header(row, curves, samples) if curves else None


def named_columns(row: Row, chosen: ColumnChoice, *, by_unit: bool = False) -> list[Column]:
    """The row's columns with a known or chosen meaning; none if a chosen one is absent."""
    texts = [as_text(cell) for cell in row.cells]
    picked: dict[int, str] = {}
    for quantity, wanted in chosen.items():
        position = find_column(texts, wanted)
        if position is None:
            return []
        picked[position] = quantity
    settled = set(chosen) | ({STRESS, VISCOSITY} if {STRESS, VISCOSITY} & set(chosen) else set())
    columns = []
    for position, text in enumerate(texts):
        heading = read_heading(text) if _WORD.search(text) else Heading()
        if by_unit and not heading.quantity:
            heading = read_by_unit(text)
        if position in picked:
            unit = split_unit(tidy(text[:200]))[1]
            columns.append(Column(position, text, Heading(picked[position], unit, EXACT)))
        elif heading.quantity and heading.quantity not in settled:
            columns.append(Column(position, text, heading))
    # Of one quantity's columns, those that match best. A sweep's own rate counts in any case.
    best = {c.heading.quantity: c.heading.match for c in sorted(columns, key=_match)}
    repeated = sum(c.heading.quantity == SHEAR_RATE for c in columns) > 1
    return [
        column
        for column in columns
        if _match(column) == best[column.heading.quantity]
        or (
            (qualifier := column.heading.qualifier)
            and not _SET_POINT.search(qualifier)
            and (repeated or _is_label(qualifier))
        )
    ]


def _match(column: Column) -> int:
    return column.heading.match


def _is_label(qualifier: str) -> bool:
    """Whether "Stress 2" or "Stress B" beside "Stress" is a further sample."""
    return len(qualifier) == 1 or any(letter.isdigit() for letter in qualifier)


def find_column(texts: list[str], wanted: str | int) -> int | None:
    if isinstance(wanted, int):
        return wanted - 1 if 0 < wanted <= len(texts) and texts[wanted - 1] else None
    if wanted in texts:
        return texts.index(wanted)
    name = fold(wanted)
    folded = [fold(text) if any_number(text) is None else "" for text in texts]
    found = [i for i, text in enumerate(folded) if text == name] or [
        i for i, text in enumerate(folded) if text.startswith(f"{name} ")
    ]
    return found[0] if name and len(found) == 1 else None


def _curves_of(group: list[Column]) -> list[dict[str, Column]]:
    """Curves among columns that belong together; several stresses may share one rate."""
    rates, stresses, viscosities = (
        _without_conversions([column for column in group if column.heading.quantity == quantity])
        for quantity in (SHEAR_RATE, STRESS, VISCOSITY)
    )
    if len(stresses) == len(viscosities):
        values = [{STRESS: s, VISCOSITY: v} for s, v in zip(stresses, viscosities, strict=True)]
    elif len(stresses) > len(viscosities):
        values = [{STRESS: column} for column in stresses]
    else:
        values = [{VISCOSITY: column} for column in viscosities]
    if len(rates) == len(values):
        return [{SHEAR_RATE: rate, **value} for rate, value in zip(rates, values, strict=True)]
    return [{SHEAR_RATE: rate, **value} for rate in rates[:8] for value in values]


def _without_conversions(columns: list[Column]) -> list[Column]:
    """Drop a column that repeats the first in another unit."""
    first = columns[0].heading if columns else Heading()
    return [
        column
        for column in columns
        if column.heading.unit == first.unit or column.heading.qualifier != first.qualifier
    ]
