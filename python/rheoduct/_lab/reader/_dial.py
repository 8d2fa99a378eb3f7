"""Dial readings of an oilfield viscometer, such as the Fann 35, against its speed."""

import re
from typing import NamedTuple

import numpy as np

from rheoduct._fluids.flow_curve import FlowCurve
from rheoduct._support.units import POUND_PER_SQUARE_FOOT
from rheoduct._tabular.cells import Cell, Row, Sheet, any_number, as_text
from rheoduct._tabular.headings import EXACT, SAMPLE, Column, fold
from rheoduct._tabular.layout import Header, Table

from ._curve_words import SHEAR_RATE, STRESS, VOCABULARY

# With the standard rotor, bob and spring (R1, B1, F1). The keys stand in for a heading's unit.
RPM, DEGREE = "viscometer rpm", "dial degree"
SIZES = {RPM: 1.7023, DEGREE: 0.511}
ASSUMPTION = (
    "the dial readings were converted for the standard rotor, bob and spring (R1, B1, F1): "
    f"{SIZES[RPM]} 1/s for each rpm and {SIZES[DEGREE]} Pa for each degree"
)
_SPEED = re.compile(
    r"((rotor|rotation(al)?|rotary|fann|viscometer) )?(speed|n)? ?(rpm|r min|1 min)?"
)
_DIAL = re.compile(
    r"((fann|viscometer|vg) )?(dial( readings?| deflection| value)?|readings?|deflection|θ|theta)"
    r"( (θ|deg(rees?)?|dial units))*"
)
_ONE_SPEED = re.compile(
    r"(θ|theta|φ|r|dr|fann|dial|rpm)? ?(600|300|200|100|60|30|20|10|6|3) ?(rpm)?"
)
_OTHER_INSTRUMENT = re.compile("spindle|factor|torque")


class FieldValues(NamedTuple):
    """A mud's PV in Pa·s and YP in Pa."""

    plastic_viscosity: float
    yield_point: float


class DialCurve(FlowCurve):
    """A flow curve that was converted from a viscometer's dial readings."""

    def field_values(self) -> FieldValues | None:
        """``PV = θ600 − θ300`` in cP and ``YP = θ300 − PV`` in lbf/100 ft², both given in SI.

        They are None unless both of those speeds were read. Repeated readings are averaged.
        """
        rpm, dial = self.shear_rate / SIZES[RPM], self.stress / SIZES[DEGREE]
        fast, slow = (dial[np.isclose(rpm, speed, rtol=2e-3)] for speed in (600, 300))
        if not (fast.size and slow.size):
            return None
        plastic = float(fast.mean() - slow.mean())
        yield_point = float(slow.mean()) - plastic
        return FieldValues(1e-3 * plastic, yield_point * POUND_PER_SQUARE_FOOT / 100)


def dial_header(row: Row) -> Header | None:
    """The row as a header, if it names a dial reading and a speed or shear rate."""
    names = [fold(as_text(cell)[:80]) for cell in row.cells[:100]]
    dials = [k for k, name in enumerate(names) if _DIAL.fullmatch(name)]
    if not dials or any(map(_OTHER_INSTRUMENT.search, names)):
        return None
    named = VOCABULARY.columns(row, {})
    rates = [column for column in named if column.quantity == SHEAR_RATE] or [
        Column(k, str(row.cells[k]), SHEAR_RATE, RPM, EXACT)
        for k, name in enumerate(names)
        if name and _SPEED.fullmatch(name)
    ]
    rates = [rate for rate in rates if rate.match == max(each.match for each in rates)]
    if len(rates) != 1:
        return None
    curves = [
        {SHEAR_RATE: rates[0], STRESS: Column(k, str(row.cells[k]), STRESS, DEGREE, EXACT)}
        for k in dials
    ]
    return Header(row, curves, [c.position for c in named if c.quantity == SAMPLE])


def is_fann_table(table: Table) -> bool:
    """False for the dial of another make, whose speeds stop short of 300 rpm. True for the rest."""
    curve = table.header.series[0]
    if STRESS not in curve or curve[STRESS].unit != DEGREE:
        return True
    rate = curve[SHEAR_RATE]
    size = SIZES[RPM] if rate.unit == RPM else 1
    rates = np.array([any_number(row.cell(rate.position)) for row in table.rows], float) * size
    return bool(np.isclose(rates, 300 * SIZES[RPM], rtol=5e-3).any())


def as_columns(sheet: Sheet) -> Sheet | None:
    """A mud report's "θ600, θ300, ...", along a row or down a column, as speeds and readings."""
    rows = [Row(0, ["Sample", "RPM", "Dial reading"])]
    speeds: dict[int, str] = {}
    for row in sheet.rows:
        labelled = {k: speed for k, cell in enumerate(row.cells[:100]) if (speed := _speed(cell))}
        if {"600", "300"} <= set(labelled.values()):
            speeds = labelled
        elif len(labelled) == 1 and not speeds:
            ((position, speed),) = labelled.items()
            readings = [cell for cell in row.cells[position + 1 :] if any_number(cell) is not None]
            rows += [Row(row.line, [_place(k, readings), speed, c]) for k, c in enumerate(readings)]
        elif sum(any_number(row.cell(position)) is not None for position in speeds) > 1:
            name = (as_text(row.cell(0)) if 0 not in speeds else "") or f"line {row.line}"
            rows += [Row(row.line, [name, speed, row.cell(k)]) for k, speed in speeds.items()]
    return Sheet(sheet.name, rows, sheet.separator) if len(rows) > 2 else None


def _speed(cell: Cell) -> str:
    match = _ONE_SPEED.fullmatch(fold(as_text(cell)[:30]).removesuffix(" reading"))
    return match[2] if match and (match[1] or match[3]) else ""


def _place(index: int, readings: list[Cell]) -> str:
    return f"reading {index + 1}" if len(readings) > 1 else ""
