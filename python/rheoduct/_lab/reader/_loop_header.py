"""The columns of a test loop's log: a flow, a pressure drop, and what else was set."""

from __future__ import annotations

import re
from functools import partial

from rheoduct._support.units import Unit, heading_unit, tidy

from ._header import Column, ColumnChoice, Header, find_column
from ._headings import BY_UNIT, EXACT, QUALIFIED, Heading, fold, read_heading
from ._numbers import Row, any_number, as_text
from ._settle import realigned, with_units
from ._tables import Table, Wanted, holds_points
from ._units import SAMPLE

FLOW, DROP = "flow_rate", "pressure_drop"
# For each quantity, the library's units that its column may be in.
BASES = {
    FLOW: ("m^3/s", "kg/s"),
    DROP: ("Pa",),
    "diameter": ("m",),
    "length": ("m",),
    "dose_wppm": ("ppm",),
}
_NAMES = {
    FLOW: r"((vol(ume|umetric)?|mass) ?)?flow( ?rate)?|q|qv|vdot|mdot|rate"
    r"|debit( volumique| massique)?|durchfluss|(volumen|massen)strom",
    DROP: r"pressure ?(drop|loss|difference|differential)|diff(erential)? pressure|(d|δ|delta) ?p"
    r"|drop|pertes? de (charge|pression)|chute de pression|druck(verlust|abfall|differenz)"
    r"|differenzdruck",
    "diameter": r"((pipe|tube|inner|inside|internal) )?(diameter|bore)|d|id|diametre"
    r"|(innen)?durchmesser",
    "length": r"((pipe|tube) )?length|l|longueur|lange",
    "dose_wppm": r"(polymer |dra )?(dose|dosage|concentration)|c|dosierung|konzentration",
}
_OTHER_QUANTITY = re.compile(
    r"\b(in|out)let|stream|suction|discharge|\babs|atm|ambient|vapou?r|stress|tau|τ|inject|err|std"
    r"|\bsd\b|uncert|fit|model|predict|calc|theor|gradient|\bper\b|^p ?(\d|in|out)$"
)
_BRACKETED = re.compile(r"(.*?)[\[({]((?:[^\[\]()]|\([^()]*\))*)[\])}]\s*")
_HINTS = (
    "pa",
    "bar",
    "psi",
    "h2o",
    "па",
    "бар",
    "press",
    "druck",
    "drop",
    "perte",
    "dp",
    "δ",
    "∆",
    "delta",
)


def unit_as(quantity: str, text: str) -> Unit | None:
    return heading_unit(text, BASES[quantity]) if len(text) < 30 else None


def split_heading(cell: str) -> tuple[str, str]:
    """A heading's name, folded, and its unit, which may be empty or unknown."""
    text = tidy(cell[:100]).replace("∆", "Δ")
    if bracketed := _BRACKETED.fullmatch(text):
        return fold(bracketed[1]), re.sub("^(in|en) ", "", bracketed[2])
    for gap in re.finditer(r"[\s_,:/]+", text):
        unit = re.sub(r"_(per_)?(?=[a-z]+$)", "/", text[gap.end() :])
        if any(unit_as(quantity, unit) for quantity in BASES):
            return re.sub(" (in|en)$", "", fold(text[: gap.start()])), unit
    return fold(text), ""


def loop_tables(chosen: ColumnChoice) -> Wanted:
    by_position = all(isinstance(chosen.get(quantity), int) for quantity in (FLOW, DROP))
    hints = ("",) if DROP in chosen else _HINTS
    return Wanted(hints, partial(_read_header, chosen), _is_unit, _settle, by_position)


def _is_unit(text: str) -> bool:
    return any(unit_as(quantity, text) for quantity in (FLOW, DROP))


def _settle(table: Table) -> Table | None:
    table = realigned(table)
    return table if holds_points(table) else None


def _read_header(chosen: ColumnChoice, row: Row, above: Row | None) -> Header | None:
    header = _header(chosen, row)
    is_units = all(any_number(cell) is None for cell in row.cells) and any(
        _is_unit(str(cell)) for cell in row.cells
    )
    return header or (_header(chosen, with_units(above, row)) if above and is_units else None)


def _header(chosen: ColumnChoice, row: Row) -> Header | None:
    texts = [as_text(cell) for cell in row.cells[:300]]
    picked = {find_column(texts, wanted): quantity for quantity, wanted in chosen.items()}
    if None in picked:
        return None
    found: dict[str, list[Column]] = {quantity: [] for quantity in [*BASES, SAMPLE]}
    for position, text in enumerate(texts):
        heading = _heading(text)
        if position in picked:
            heading = Heading(picked[position], split_heading(text)[1], EXACT + 1)
        if heading.quantity:
            found[heading.quantity].append(Column(position, text, heading))
    for columns in found.values():
        # "dp water" and "dp polymer" stand beside "dp" as equals; a bare pressure does not.
        best = max((column.heading.match for column in columns), default=0)
        columns[:] = [
            c for c in columns if c.heading.match >= (QUALIFIED if best == EXACT else best)
        ]
    flows, drops = found[FLOW], found[DROP]
    if not flows or not drops or (len(drops) > 1 and drops[0].heading.match == BY_UNIT):
        return None
    if len({column.heading.qualifier for column in drops}) == 1 and len(flows) != len(drops):
        drops = drops[:1] if len({c.heading.unit for c in drops}) == len(drops) else drops
    settings = {k: found[k][0] for k in BASES if k not in (FLOW, DROP) and found[k]}
    flows = flows if len(flows) == len(drops) else flows[:1] * len(drops)
    curves = [{FLOW: q, DROP: p, **settings} for q, p in zip(flows, drops, strict=True)]
    return Header(row, curves, [column.position for column in found[SAMPLE]])


def _heading(text: str) -> Heading:
    name, unit = split_heading(text)
    if not text or any_number(text) is not None or _OTHER_QUANTITY.search(name):
        return Heading()
    for quantity, names in _NAMES.items():
        is_main = quantity in (FLOW, DROP)
        if re.fullmatch(names, name) and (is_main or len(name) > 2 or unit_as(quantity, unit)):
            return Heading(quantity, unit, EXACT)
        if is_main and (named := re.search(rf"\b({names})\b", name)) and (unit or quantity == DROP):
            rest = " ".join((name[: named.start()] + name[named.end() :]).split())
            if quantity == DROP or unit_as(quantity, unit):
                return Heading(quantity, unit, QUALIFIED, rest)
    for quantity in (FLOW, DROP, "dose_wppm"):
        if unit_as(quantity, unit):
            return Heading(quantity, unit, BY_UNIT)
    return heading if (heading := read_heading(text)).quantity == SAMPLE else Heading()
