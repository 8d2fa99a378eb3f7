"""Which columns of a table make up a flow curve."""

import itertools
import re
from functools import partial

import numpy as np

from rheoduct._support.errors import FlowCurveError
from rheoduct._tabular.alignment import realigned
from rheoduct._tabular.cells import Row, as_text
from rheoduct._tabular.headings import BY_UNIT, SAMPLE, SET_POINT, Column, ColumnChoice
from rheoduct._tabular.layout import Header, Subject, Table, holds_points, with_units
from rheoduct._tabular.limits import TableError, check_limit

from ._curve_words import HINTS, SHEAR_RATE, STRESS, VISCOSITY, VOCABULARY, read_by_unit
from ._dial import dial_header, is_fann_table

Curve = dict[str, Column]
_MAX_COLUMNS = 300
_SPEED_UNIT = re.compile(r"rpm|1/min|min-1|об/мин|1/мин", re.IGNORECASE)
_AGREEMENT = 0.05


def flow_curves(chosen: ColumnChoice) -> Subject:
    by_position = all(isinstance(column, int) for column in chosen.values()) and len(chosen) > 1
    # A chosen column may be called anything, and every text has the empty hint.
    hints = ("",) if chosen.keys() & {STRESS, VISCOSITY} else HINTS
    steps = partial(_any_header, chosen), partial(_settle, chosen)
    return Subject(
        VOCABULARY, chosen, hints, *steps, by_position, FlowCurveError, (SAMPLE, "temperature")
    )


def _any_header(chosen: ColumnChoice, row: Row, above: Row | None) -> Header | None:
    """By the columns' names, or else as a viscometer's dial, or else by the columns' units."""
    if header := read_header(row, chosen) or (None if chosen else dial_header(row)):
        return header
    names = with_units(row, above, VOCABULARY)
    if not (names and (header := read_header(names, chosen, by_unit=True))):
        return None
    # Without a rate, only a rotor's speed tells stress and viscosity from a modulus and η*.
    has_speed = any(_SPEED_UNIT.search(as_text(cell)) for cell in names.cells)
    return header if SHEAR_RATE in header.series[0] or has_speed else None


def read_header(row: Row, chosen: ColumnChoice, *, by_unit: bool = False) -> Header | None:
    """The row as a header, if it names two of shear rate, stress and viscosity."""
    columns = named_columns(row, chosen, by_unit=by_unit)
    rates = sum(column.quantity == SHEAR_RATE for column in columns)
    measured = [column for column in columns if column.quantity != SAMPLE]
    samples = [column.position for column in columns if column.quantity == SAMPLE]
    if not rates:  # Stress over viscosity is the rate, if there is no doubt which they are.
        plain = {column.quantity: column for column in measured if not column.qualifier}
        return Header(row, [plain], samples) if len(plain) == len(measured) == 2 else None
    if rates == len(measured):
        return None
    check_limit(len(measured), _MAX_COLUMNS, f"curve columns on line {row.line}")
    groups: list[list[Column]] = [[]]
    for column in measured:
        repeats = column.quantity == measured[0].quantity
        if rates > 1 and repeats and len({each.quantity for each in groups[-1]}) > 1:
            groups.append([])
        groups[-1].append(column)
    curves = [curve for group in groups for curve in _curves_of(group)]
    return Header(row, curves, samples) if curves else None


def named_columns(row: Row, chosen: ColumnChoice, *, by_unit: bool = False) -> list[Column]:
    """Of each quantity's columns, those that match best, and those of further samples."""
    columns = VOCABULARY.columns(row, chosen, read_by_unit if by_unit else None)
    if chosen.keys() & {STRESS, VISCOSITY}:
        columns = [c for c in columns if c.quantity in (*chosen, SHEAR_RATE, SAMPLE)]
    best = {c.quantity: c.match for c in sorted(columns, key=lambda column: column.match)}
    several_rates = sum(column.quantity == SHEAR_RATE for column in columns) > 1

    def is_further(words: str) -> bool:  # as "Stress 2" or "Stress B" is, beside "Stress"
        is_label = len(words) == 1 or any(map(str.isdigit, words))
        return bool(words) and (several_rates or is_label) and not SET_POINT.search(words)

    return [c for c in columns if c.match == best[c.quantity] or is_further(c.qualifier)]


def _curves_of(group: list[Column]) -> list[Curve]:
    """Curves among columns that belong together; several stresses may share one rate."""
    rates, stresses, viscosities = (
        # A column that repeats the first in another unit is dropped.
        [c for c in same if c.unit == same[0].unit or c.qualifier != same[0].qualifier]
        for same in _by_quantity(group)
    )
    if len(stresses) == len(viscosities):
        values = [{STRESS: s, VISCOSITY: v} for s, v in zip(stresses, viscosities, strict=True)]
    else:
        values = [{column.quantity: column} for column in max(stresses, viscosities, key=len)]
    if len(rates) == len(values):
        return [{SHEAR_RATE: rate, **value} for rate, value in zip(rates, values, strict=True)]
    return [{SHEAR_RATE: rate, **value} for rate in rates[:8] for value in values]


def _by_quantity(columns: list[Column]) -> list[list[Column]]:
    return [[c for c in columns if c.quantity == name] for name in VOCABULARY.quantities]


def _settle(chosen: ColumnChoice, table: Table) -> Table | None:
    table = realigned(table, chosen, lambda each: _agree(each, each.header.series[0]))
    if not holds_points(table) or not is_fann_table(table):
        return None
    curves = table.header.series
    if any(column.match == BY_UNIT for curve in curves for column in curve.values()):
        curves = _confirmed(table, chosen)
    elif SHEAR_RATE not in curves[0]:
        # A column under an unknown name may prove to be stress over viscosity.
        places = range(len(table.header.row.cells))
        others = (read_by_unit(table.heading(k))._replace(position=k) for k in places)
        wholes = ({SHEAR_RATE: c, **curves[0]} for c in others if c.quantity == SHEAR_RATE)
        curves = [next((whole for whole in wholes if _agree(table, whole)), curves[0])]
    table.header = table.header._replace(series=curves)
    return table


def _agree(table: Table, curve: Curve) -> bool:
    """Whether the stress is the viscosity times the rate, in the units that the table states."""
    if len(curve) < 3:
        return False
    rate, stress, viscosity = (
        (VOCABULARY.size(name, table.stated_unit(curve[name])) or np.nan)
        * table.numbers(curve[name])
        for name in VOCABULARY.quantities
    )
    with np.errstate(all="ignore"):
        ratios = viscosity * rate / stress
    ratios = ratios[np.isfinite(ratios) & (ratios != 0)]
    return bool(ratios.size and np.mean(np.abs(ratios - 1) < _AGREEMENT) > 0.6)


def _confirmed(table: Table, chosen: ColumnChoice) -> list[Curve]:
    """Of columns known only by their units, those that make a flow curve beyond doubt."""
    columns, found = named_columns(table.header.row, chosen, by_unit=True), table.header.series
    rates, stresses, viscosities = _by_quantity([c for c in columns if any(table.numbers(c) > 0)])
    counts = {len(kind) for kind in (rates, stresses, viscosities) if kind}
    is_plain = len(counts) <= 1 and len(found) == max(len(rates), 1)
    can_check = rates and stresses and viscosities and stresses[0].match == BY_UNIT
    if not rates or (is_plain and (not can_check or _agree(table, found[0]))):
        return found
    curves: dict[Column, Curve] = {}
    for trio in itertools.product(rates[:6], stresses[:6], viscosities[:6]):
        if trio[0] not in curves and _agree(table, curve := {c.quantity: c for c in trio}):
            curves[trio[0]] = curve
    if curves:
        return list(curves.values())
    listed = ", ".join(
        f"{c.position + 1} is {c}" for c in sorted(rates + stresses + viscosities)[:12]
    )
    raise TableError(
        f"line {table.header.row.line}: the units alone do not show which columns are a flow "
        f"curve ({listed}); if there is one, name them, as in "
        "columns={'shear_rate': ..., 'stress': ...}"
    )
