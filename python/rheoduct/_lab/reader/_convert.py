"""From the cells of one sample to shear rates and stresses in SI."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field

from rheoduct._fluids.flow_curve import SkippedRow
from rheoduct._support.errors import FlowCurveError

from ._header import Column
from ._numbers import Cell, Row, any_number, is_ambiguous, parse_number, proven_marks
from ._samples import Part, is_summary
from ._text import SPACES
from ._units import EXAMPLE_UNIT, SHEAR_RATE, STRESS, VISCOSITY, parse_unit

_AGREEMENT = 0.1


@dataclass
class Points:
    shear_rate: list[float] = field(default_factory=list)
    stress: list[float] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def convert(part: Part, units: Mapping[str, str], decimal: str | None, points: Points) -> None:
    """Add the part's rows to ``points``."""
    _check_width(part)
    factors = _factors(part, units)
    source = STRESS if STRESS in factors else VISCOSITY
    decimal = decimal or _decimal_mark(part, [part.columns[name] for name in factors])
    ratios = []
    for row in part.rows:
        cells = {name: row.cell(part.columns[name].position) for name in factors}
        values = {name: _number(cell, decimal) * factors[name] for name, cell in cells.items()}
        rate = values[SHEAR_RATE]
        stress = values[STRESS] if source == STRESS else values[VISCOSITY] * rate
        reason = (
            _row_fault(part, row)
            or _cell_fault("shear rate", cells[SHEAR_RATE], rate)
            or _cell_fault(source, cells[source], values[source])
            or _cell_fault(source, cells[source], stress)
        )
        if reason:
            points.skipped.append(SkippedRow(row.line, reason))
            continue
        points.shear_rate.append(rate)
        points.stress.append(stress)
        if values.get(VISCOSITY, 0) > 0:
            ratios.append(values[VISCOSITY] * rate / stress)
    points.skipped += part.table.unread
    lines = {row.line for row in part.rows[1:]}
    for title, run in part.table.runs:
        if title and not title.startswith("#") and run[0].line in lines:
            points.doubts.append(
                f"the rows from line {run[0].line} on, under the note {title[:40]!r}, were read as "
                "part of the table above it"
            )
    if ratios and abs((ratio := statistics.median(ratios)) - 1) > _AGREEMENT:
        points.doubts.append(
            f"the viscosity is {ratio:.3g} times stress over shear rate, so a unit or a heading "
            "is wrong; the stress was used, and units= or columns= can change that"
        )


def _number(cell: Cell, decimal: str | None) -> float:
    number = parse_number(cell, decimal) if decimal else any_number(cell)
    return math.nan if number is None else number


def _cell_fault(name: str, cell: Cell, value: float) -> str:
    if 0 < value < math.inf:
        return ""
    if cell == "":
        return f"the {name} is blank"
    if value <= 0:
        return f"the {name} is {'negative' if value < 0 else 'zero'}"
    return f"the {name} {str(cell)[:30]!r} is not a finite number"


def _row_fault(part: Part, row: Row) -> str:
    first = str(next(cell for cell in row.cells if cell != ""))
    # A sample may be called "Max", and points may be numbered "#1", but then all rows say so.
    ends = [str(end.cell(0)) for end in (part.rows[0], part.rows[-1])]
    if first[0].isalpha() and is_summary(first) and ends != [first, first]:
        return f"{first!r} marks a summary"
    if first[0] == "#" and not all(end.startswith("#") for end in ends):
        return f"{first[:30]!r} is commented out, or an error value"
    if part.table.sheet.separator == SPACES and len(row.cells) < len(part.table.header.row.cells):
        return "a value is missing, and spaces do not show which"
    return ""


def _check_width(part: Part) -> None:
    """Refuse rows with more numbers than headings, in which any column may have moved."""
    separator, width = part.table.sheet.separator, len(part.table.header.row.cells)
    wide = [r for r in part.rows if any(any_number(c) is not None for c in r.cells[width:])]
    if wide and (separator in (",", SPACES) or len(wide) == len(part.rows)):
        cause = (
            "if commas also stand inside its numbers, save it with semicolons or tabs"
            if separator == ","
            else "give every column a heading, or name the separator with separator="
        )
        raise FlowCurveError(
            f"line {wide[0].line} has {len(wide[0].cells)} cells under {width} headings; {cause}"
        )


def _factors(part: Part, units: Mapping[str, str]) -> dict[str, float]:
    """Factors to SI for the shear rate, and for whichever of stress and viscosity can be used."""
    factors, problems = {}, {}
    for name, column in part.columns.items():
        if name != SHEAR_RATE and all(
            any_number(r.cell(column.position)) is None for r in part.rows
        ):
            continue
        text = units.get(name) or _stated_unit(part, name, column)
        unit = parse_unit(text)
        if unit and unit.quantity == name:
            factors[name] = unit.to_si
        elif text:
            problems[name] = (
                f"{text[:40]!r} of column {column.text[:80]!r} is not a known, unambiguous unit "
                f"of {name.replace('_', ' ')}"
            )
        else:
            problems[name] = f"column {column.text[:80]!r} has no unit"
    if STRESS in factors or VISCOSITY in factors:
        problems = {name: text for name, text in problems.items() if name == SHEAR_RATE}
    elif STRESS in problems:
        problems.pop(VISCOSITY, None)
    elif VISCOSITY not in problems:
        raise FlowCurveError("the sample has no stress or viscosity readings; choose with sample=")
    if problems:
        example = {name: EXAMPLE_UNIT[name] for name in problems}
        raise FlowCurveError(f"{' and '.join(problems.values())}; say which, as in units={example}")
    return factors


def _stated_unit(part: Part, name: str, column: Column) -> str:
    row = part.table.unit_row
    if row is None:
        return column.heading.unit
    if in_heading := parse_unit(column.heading.unit):
        below = parse_unit(text := str(row.cell(column.position)))
        conflict = below and below.quantity == name and below != in_heading
        return f"{column.heading.unit} or {text}" if conflict else column.heading.unit
    if part.table.sheet.separator == SPACES and len(row.cells) != len(part.table.header.row.cells):
        # Spaces keep no place for a column without a unit, so go by the kind of unit.
        fitting = {str(c) for c in row.cells if (u := parse_unit(str(c))) and u.quantity == name}
        return fitting.pop() if len(fitting) == 1 else ""
    return str(row.cell(column.position)) or column.heading.unit


def _decimal_mark(part: Part, columns: list[Column]) -> str | None:
    """The mark that the numbers prove, or None where each cell speaks for itself."""
    cells = [[row.cell(column.position) for row in part.rows] for column in columns]
    doubtful = [
        (row.line, str(cell))
        for column in cells
        for row, cell in zip(part.rows, column, strict=True)
        if is_ambiguous(cell)
    ]
    if not doubtful:
        return None
    marks = proven_marks(cell for column in cells for cell in column) or proven_marks(
        cell for _, run in part.table.runs for row in run for cell in row.cells
    )
    if len(marks) == 1:
        return marks.pop()
    used = {"," if "," in text else "." for _, text in doubtful}
    if not marks and len(used) == 1:
        # Thousands stand beside plain hundreds; a fixed three decimals never do.
        whole = [
            any(any_number(cell) is not None and not is_ambiguous(cell) for cell in column)
            for column in cells
        ]
        mixed = any(w and any(map(is_ambiguous, c)) for w, c in zip(whole, cells, strict=True))
        separator = part.table.sheet.separator
        if not any(whole) or (
            used == {"."} and (separator == "," or (separator != ";" and not mixed))
        ):
            return used.pop()
    line, text = doubtful[0]
    raise FlowCurveError(
        f"line {line}: the mark in {text!r} may set off decimals or thousands; "
        "name the decimal mark with decimal='.' or decimal=','"
    )
