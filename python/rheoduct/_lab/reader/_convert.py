"""From the cells of one sample to shear rates and stresses in SI."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids.flow_curve import SkippedRow
from rheoduct._support.errors import FlowCurveError
from rheoduct._support.wording import listed

from . import _dial
from ._cells import read_cells, usable_rows
from ._header import Column
from ._numbers import as_text
from ._parts import Part
from ._text import SPACES
from ._units import SHEAR_RATE, STRESS, USUAL_UNITS, VISCOSITY, parse_unit, size_as

_AGREEMENT = 0.1


@dataclass
class Points:
    shear_rate: list[float] = field(default_factory=list)
    stress: list[float] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def convert(part: Part, units: Mapping[str, str], decimal: str | None, points: Points) -> None:
    """Add the part's rows to ``points``."""
    factors = _factors(part, units, points)
    needed = [name for name in (SHEAR_RATE, STRESS, VISCOSITY) if name in factors][:2]
    with np.errstate(all="ignore"):
        values = {name: v * factors[name] for name, v in read_cells(part, factors, decimal).items()}
        rate = values[SHEAR_RATE] if SHEAR_RATE in values else values[STRESS] / values[VISCOSITY]
        stress = values[STRESS] if STRESS in values else values[VISCOSITY] * rate
        ratios = values.get(VISCOSITY, np.nan) * rate / stress
    checks = [*((name, values[name]) for name in needed), (needed[1], rate), (needed[1], stress)]
    used = usable_rows(part, checks, points.skipped, points.doubts)
    points.shear_rate += rate[used].tolist()
    points.stress += stress[used].tolist()
    ratios = ratios[used & (ratios > 0)]
    if ratios.size and abs((ratio := float(np.median(ratios))) - 1) > _AGREEMENT:
        points.doubts.append(
            f"the viscosity is {ratio:.3g} times stress over shear rate, so a unit or a heading "
            "is wrong; the stress was used, and units= or columns= can change that"
        )


def _factors(part: Part, units: Mapping[str, str], points: Points) -> dict[str, float]:
    """Factors to SI for those of shear rate, stress and viscosity that can be used."""
    factors, problems = {}, {}
    for name, column in part.columns.items():
        if np.isnan(part.values(name)).all():
            continue
        if column.heading.unit in _dial.SIZES and name not in units:
            factors[name] = _dial.SIZES[column.heading.unit]
            points.doubts.append(_dial.ASSUMPTION)
            continue
        text = units.get(name) or stated_unit(part, name, column)
        if size := size_as(name, text):
            factors[name] = size
        elif text:
            problems[name] = (
                f"{text[:40]!r} of column {column.text[:80]!r} is not a known, unambiguous unit "
                f"of {name.replace('_', ' ')}"
            )
        else:
            problems[name] = f"column {column.text[:80]!r} has no unit"
    if len(factors) > 1 and SHEAR_RATE not in problems:
        return factors
    if len(factors) > 1 and _fits(part, factors[STRESS] / factors[VISCOSITY]):
        return factors | {SHEAR_RATE: 1.0}
    if len(factors) + len(problems) < 2:
        raise FlowCurveError("the sample has no stress or viscosity readings; choose with sample=")
    # Ask for no more than is needed.
    if SHEAR_RATE in factors or SHEAR_RATE in problems:
        spare = {STRESS, VISCOSITY} if factors.keys() - {SHEAR_RATE} else set()
        spare |= {VISCOSITY} if STRESS in problems else set()
        problems = {name: text for name, text in problems.items() if name not in spare}
    keys = ", ".join(f"{name!r}: ..." for name in problems)
    pairs = _possible_pairs(part) if STRESS in problems else ""
    raise FlowCurveError(
        f"{' and '.join(problems.values())}; {pairs}look it up in the instrument's settings, and "
        f"give it with units={{{keys}}}"
    )


def _fits(part: Part, ratio: float) -> bool:
    """Whether the columns' numbers have viscosity × rate = `ratio` × stress."""
    with np.errstate(all="ignore"):
        ratios = part.values(VISCOSITY) * part.values(SHEAR_RATE) / part.values(STRESS)
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    return bool(ratios.size and abs(np.median(ratios) / ratio - 1) < 0.03)


def _possible_pairs(part: Part) -> str:
    """What the viscosity column tells of the units: their ratio, and no more."""
    pairs = [
        f"{stress} with {viscosity}"
        for stress in USUAL_UNITS[STRESS]
        for viscosity in USUAL_UNITS[VISCOSITY]
        if _fits(part, (size_as(STRESS, stress) or 1) / (size_as(VISCOSITY, viscosity) or 1))
    ]
    if not pairs:
        return ""
    return (
        "if the rate is per second, then of the usual units of stress and viscosity the numbers "
        f"allow {listed(pairs, 'or')}; "
    )


def stated_unit(part: Part, name: str, column: Column) -> str:
    """The unit in the heading, or under it, or else in the lines above the table."""
    return _unit_in_header(part, name, column) or dict(part.table.preamble.units).get(name, "")


def _unit_in_header(part: Part, name: str, column: Column) -> str:
    row = part.table.unit_row
    if row is None:
        return column.heading.unit
    if in_heading := parse_unit(column.heading.unit):
        below = parse_unit(text := as_text(row.cell(column.position)))
        conflict = below and below.quantity == name and below != in_heading
        return f"{column.heading.unit} or {text}" if conflict else column.heading.unit
    if part.table.sheet.separator == SPACES and len(row.cells) != len(part.table.header.row.cells):
        # Spaces keep no place for a column without a unit, so go by the kind of unit.
        fitting = {str(cell) for cell in row.cells if size_as(name, str(cell))}
        return fitting.pop() if len(fitting) == 1 else ""
    return as_text(row.cell(column.position)) or column.heading.unit
