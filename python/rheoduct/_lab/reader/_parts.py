"""Some rows of a table, and the numbers in them before their units are known."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.units import tidy

from ._header import Column
from ._headings import BY_UNIT
from ._numbers import Cell, Row, column_numbers
from ._tables import Table
from ._units import SHEAR_RATE, STRESS, VISCOSITY

OSCILLATORY, COMPLEX_VISCOSITY, TEMPERATURE, TIME = "oscillatory", "η*", "temperature", "time"
_ROLES = {
    OSCILLATORY: re.compile(
        r"""^g ?(['"′″’”]|_?(prime|double))|(storage|loss|elastic|viscous)[ _]?(modul|component)"""
        r"|(speicher|verlust)modul|module de (conservation|stockage|perte)|frequen|fréquen|\bhz\b"
        r"|\bгц\b|^ω|^omega|tan ?\(?(δ|delta)|phase ?(angle|shift)|(loss|damping) factor"
        r"|oscillation"
    ),
    COMPLEX_VISCOSITY: re.compile(r"[ck]omplexe?[ _]vis|viscosit\S+ complex|(η|eta) ?\*"),
    TEMPERATURE: re.compile(
        r"^temp(?!s|o)|(sample|fluid) temp|[°º] ?[cсf]\b|\bdeg ?[cf]\b|^t\W+k\W*$"
    ),
    TIME: re.compile(r"time|zeit|temps|[\[(]s[\])]$|^t(_seg)? in (s|min)$"),
}
_NOT_THE_SAMPLES = re.compile("heater|motor|ambient|room|output|rotat|dreh|sampling")


@dataclass
class Part:
    """Rows of one table that belong to one sample. `title` is the name of its step, if any."""

    table: Table
    columns: dict[str, Column]
    rows: list[Row]
    title: str = ""
    _numbers: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    def of(self, rows: list[Row], title: str | None = None) -> Part:
        return Part(self.table, self.columns, rows, self.title if title is None else title)

    def cells(self, position: int) -> list[Cell]:
        try:
            return [row.cells[position] for row in self.rows]
        except IndexError:
            return [row.cell(position) for row in self.rows]

    def numbers(self, position: int) -> Array:
        if position not in self._numbers:
            self._numbers[position] = column_numbers(self.cells(position))
        return self._numbers[position]

    def values(self, quantity: str) -> Array:
        if quantity not in self.columns:
            return np.full(len(self.rows), np.nan)
        return self.numbers(self.columns[quantity].position)

    @cached_property
    def rates(self) -> Array:
        """The shear rates, in some unit."""
        if not np.isnan(rates := self.values(SHEAR_RATE)).all():
            return rates
        with np.errstate(all="ignore"):
            return self.values(STRESS) / self.values(VISCOSITY)

    @cached_property
    def stresses(self) -> Array:
        """The stresses, in some unit."""
        if not np.isnan(stresses := self.values(STRESS)).all():
            return stresses
        with np.errstate(all="ignore"):
            return self.values(VISCOSITY) * self.rates

    @cached_property
    def is_foreign(self) -> bool:
        """Whether a column is known only by its unit."""
        return any(column.heading.match == BY_UNIT for column in self.columns.values())

    def rate_range(self) -> tuple[float, float]:
        rates = self.rates[~np.isnan(self.rates)]
        return (float(rates.min()), float(rates.max())) if rates.size else (0.0, 0.0)

    def positions(self, role: str) -> list[int]:
        """The table's other columns that hold a time, a temperature or a measure of oscillation."""
        own = {column.position for column in self.columns.values()}
        return [
            position
            for position in range(min(len(self.table.header.row.cells), 300))
            if position not in own and has_role(self.table.heading(position), role, self.is_foreign)
        ]

    def temperatures(self) -> Array | None:
        """The sample's, in degrees the size of a kelvin."""
        for position in self.positions(TEMPERATURE):
            if not np.isnan(values := self.numbers(position)).all():
                fahrenheit = re.search(r"[°º(\[g] ?f\b", self.table.heading(position).lower())
                return values / 1.8 if fahrenheit else values
        return None


@lru_cache(maxsize=4096)
def has_role(heading: str, role: str, is_foreign: bool = False) -> bool:
    text = tidy(heading[:200]).lower()
    if role == OSCILLATORY and is_foreign and re.search("rad/s|рад/с", text):
        return True  # Under a name that can be read, it may be the rotor's velocity.
    return bool(_ROLES[role].search(text)) and not _NOT_THE_SAMPLES.search(text)
