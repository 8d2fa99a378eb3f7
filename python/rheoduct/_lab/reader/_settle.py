"""Finds a flow curve's header, and revises it once the numbers under it are known."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace
from functools import partial

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.errors import FlowCurveError

from ._dial import dial_header, is_fann_table
from ._header import Column, ColumnChoice, Header, named_columns, read_header
from ._headings import BY_UNIT, fold, read_by_unit, read_heading
from ._numbers import Cell, Row, any_number, as_text, column_numbers
from ._tables import Table, Wanted, holds_points
from ._units import SHEAR_RATE, STRESS, VISCOSITY, parse_unit, size_as

# Part of every name of a stress or viscosity, of a dial's, or of a shear rate's unit.
_HINTS = (
    *("stress", "contrainte", "cisaill", "spannung", "visc", "visk", "tau", "sigma", "eta", "mu"),
    *("ss", "dial", "deflect", "reading"),
    *("1/min", "rpm", "мин"),
    *"τσηɳμµθ",
    *(f"1{slash}{second}" for slash in ("/", " / ") for second in "sсc"),
    *(
        f"{second}{sign}"
        for second in "sсcк"
        for sign in ("-1", "-¹", " -1", "^", "−", "–", "⁻", "¯")
    ),
)
_SPEED_UNIT = re.compile(r"rpm|1/min|min-1|об/мин|1/мин", re.IGNORECASE)
_ROWS_TO_CHECK = 2000
_AGREEMENT = 0.05


def flow_curve_tables(chosen: ColumnChoice) -> Wanted:
    by_position = all(isinstance(column, int) for column in chosen.values()) and len(chosen) > 1
    # A chosen column may be called anything, and every text has the empty hint.
    names = [""] * bool(chosen.keys() & {STRESS, VISCOSITY})
    return Wanted(
        (*_HINTS, *names),
        partial(_read_header, chosen),
        _is_unit,
        partial(_settle, chosen),
        by_position,
    )


def _is_unit(text: str) -> bool:
    return bool(parse_unit(text) or fold(text[:20]) == "rpm") and not read_heading(text).quantity


def _read_header(chosen: ColumnChoice, row: Row, above: Row | None) -> Header | None:
    if header := read_header(row, chosen) or (None if chosen else dial_header(row)):
        return header
    if any(any_number(cell) is not None for cell in row.cells):
        return None
    if any(parse_unit(str(cell)) for cell in row.cells):  # a row of units, under that of the names
        if above is None:
            return None
        row = with_units(above, row)
    header = read_header(row, chosen, by_unit=True)
    # Without a rate, only a rotor's speed tells stress and viscosity from a modulus and η*.
    has_speed = any(_SPEED_UNIT.search(as_text(cell)) for cell in row.cells)
    return header if header and (SHEAR_RATE in header.curves[0] or has_speed) else None


def with_units(names: Row, units: Row) -> Row:
    cells: list[Cell] = []
    for name, unit in itertools.zip_longest(names.cells, units.cells, fillvalue=""):
        text = as_text(unit).strip("[]()")
        cells.append(f"{as_text(name)} [{text}]" if text else name)
    return Row(names.line, cells)


def _settle(chosen: ColumnChoice, table: Table) -> Table | None:
    if not any(isinstance(column, int) for column in chosen.values()):
        table = realigned(table)
    if not holds_points(table) or not is_fann_table(table):
        return None
    curves = table.header.curves
    if any(column.heading.match == BY_UNIT for curve in curves for column in curve.values()):
        curves = _confirmed(table, chosen)
    elif SHEAR_RATE not in curves[0]:
        curves = [_with_rate(table, curves[0])]
    return replace(table, header=table.header._replace(curves=curves))


def _numbers(table: Table, position: int) -> Array:
    rows = table.rows
    return column_numbers([row.cell(position) for row in rows[:: 1 + len(rows) // _ROWS_TO_CHECK]])


def _agree(table: Table, curve: dict[str, Column], shift: int = 0) -> bool:
    """Whether the stress is the viscosity times the rate, in the units of the headings."""
    if curve.keys() != {SHEAR_RATE, STRESS, VISCOSITY}:
        return False
    values = {}
    for name, column in curve.items():
        below = as_text(table.unit_row.cell(column.position)) if table.unit_row else ""
        size = size_as(name, column.heading.unit) or size_as(name, below) or np.nan
        values[name] = size * _numbers(table, column.position + shift)
    with np.errstate(all="ignore"):
        ratios = values[VISCOSITY] * values[SHEAR_RATE] / values[STRESS]
    ratios = ratios[np.isfinite(ratios) & (ratios != 0)]
    return bool(ratios.size and np.mean(np.abs(ratios - 1) < _AGREEMENT) > 0.6)


def realigned(table: Table) -> Table:
    """Move a header that is a cell short, or long, over the columns that it means."""
    header, units, curve = table.header, table.unit_row, table.header.curves[0]
    if _span(table.runs[0][1][0]) == _span(header.row):
        return table
    (start, end), spans = _span(header.row), [_span(row) for row in table.rows[:50]]
    shift = max(last for _, last in spans) - end
    indent = min(first for first, _ in spans) - start

    def units_fit(by: int) -> bool:
        return units is not None and all(
            column.position + by >= 0 and size_as(name, as_text(units.cell(column.position + by)))
            for name, column in curve.items()
        )

    if shift == 0 or abs(shift) > 2 or table.sheet.separator == " ":
        return table
    if units_fit(shift) and not units_fit(0):
        return replace(table, header=_shifted(header, shift))
    if shift == indent or (shift > 0 and _agree(table, curve, shift) and not _agree(table, curve)):
        units = units and _shifted_row(units, shift)
        return replace(table, header=_shifted(header, shift), unit_row=units)
    return table


def _span(row: Row) -> tuple[int, int]:
    filled = [position for position, cell in enumerate(row.cells) if cell != ""]
    return filled[0], filled[-1]


def _shifted_row(row: Row, shift: int) -> Row:
    blanks: list[Cell] = [""] * shift
    return Row(row.line, blanks + row.cells[max(-shift, 0) :])


def _shifted(header: Header, shift: int) -> Header:
    curves = [
        {name: column._replace(position=column.position + shift) for name, column in curve.items()}
        for curve in header.curves
    ]
    samples = [position + shift for position in header.sample_columns if position + shift >= 0]
    return Header(_shifted_row(header.row, shift), curves, samples)


def _confirmed(table: Table, chosen: ColumnChoice) -> list[dict[str, Column]]:
    """Of columns known only by their units, those that make a flow curve beyond doubt."""
    columns = named_columns(table.header.row, chosen, by_unit=True)
    rates, stresses, viscosities = (
        [c for c in columns if c.heading.quantity == name and any(_numbers(table, c.position) > 0)]
        for name in (SHEAR_RATE, STRESS, VISCOSITY)
    )
    counts = {len(kind) for kind in (rates, stresses, viscosities) if kind}
    is_plain = len(counts) <= 1 and len(table.header.curves) == max(len(rates), 1)
    can_check = rates and stresses and viscosities and stresses[0].heading.match == BY_UNIT
    if is_plain and (not can_check or _agree(table, table.header.curves[0])):
        return table.header.curves
    curves: dict[int, dict[str, Column]] = {}
    for rate, stress, viscosity in itertools.product(rates[:6], stresses[:6], viscosities[:6]):
        curve = {SHEAR_RATE: rate, STRESS: stress, VISCOSITY: viscosity}
        if rate.position not in curves and _agree(table, curve):
            curves[rate.position] = curve
    if curves or not rates:
        return list(curves.values()) or table.header.curves
    listed = ", ".join(
        f"{column.position + 1} is {column.text[:40]!r}"
        for column in sorted([*rates, *stresses, *viscosities])[:12]
    )
    raise FlowCurveError(
        f"line {table.header.row.line}: the units alone do not show which columns are a flow "
        f"curve ({listed}); if there is one, name them, as in "
        "columns={'shear_rate': ..., 'stress': ...}"
    )


def _with_rate(table: Table, curve: dict[str, Column]) -> dict[str, Column]:
    """Add a column under an unknown name that proves to be stress over viscosity."""
    for position in range(len(table.header.row.cells)):
        heading = read_by_unit(text := table.heading(position))
        whole = {SHEAR_RATE: Column(position, text, heading), **curve}
        if heading.quantity == SHEAR_RATE and _agree(table, whole):
            return whole
    return curve
