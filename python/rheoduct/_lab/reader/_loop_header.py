"""The columns of a test loop's log: a flow, a pressure drop, and what else was set."""

import re
from functools import lru_cache, partial

import numpy as np

from rheoduct._support.errors import FlowCurveError
from rheoduct._support.units import SIZES
from rheoduct._support.wording import listed
from rheoduct._tabular import headings
from rheoduct._tabular.alignment import realigned
from rheoduct._tabular.cells import Row, as_text
from rheoduct._tabular.headings import (
    BY_UNIT,
    EXACT,
    QUALIFIED,
    SAMPLE,
    SET_POINT,
    Column,
    ColumnChoice,
    Quantity,
    fold,
    in_words,
)
from rheoduct._tabular.layout import Header, Subject, Table, holds_points, with_units
from rheoduct._tabular.parts import Part

FLOW, DROP, DOSE = "flow_rate", "pressure_drop", "dose_wppm"
_VOCABULARY = headings.Vocabulary(
    {
        FLOW: Quantity(
            ("m^3/s", "kg/s"),
            """flow, flow rate, flowrate, volume flow, volume flow rate, volumetric flow, vol flow,
            volumetric flow rate, vol flow rate, mass flow, mass flow rate, q, qv, vdot, mdot, rate,
            debit, debit volumique, debit massique, durchfluss, volumenstrom, massenstrom, caudal,
            расход, 流量""",
        ),
        DROP: Quantity(
            ("Pa",),
            """pressure drop, pressure loss, pressure difference, pressure differential, drop, dp,
            d p, δp, δ p, delta p, deltap, diff pressure, differential pressure, perte de charge,
            pertes de charge, perte de pression, pertes de pression, chute de pression,
            druckverlust, druckabfall, druckdifferenz, differenzdruck, перепад, 压差, 压降""",
            "pressure, druck, pression",
        ),
        "diameter": Quantity(("m",)),
        "length": Quantity(("m",)),
        DOSE: Quantity(("ppm",)),
    },
    r"\b(in|out)let|stream|suction|discharge|\babs|atm|ambient|vapou?r|stress|tau|τ|err|std"
    r"|\bsd\b|uncert|fit|model|predict|calc|theor|gradient|\bper\b|^p ?(\d|in|out|g)$"
    r"|^p[iteg]{1,3}c? ?\d|gauge|\bsal[ti]|chlor|\btds\b",  # PT-101 is a gauge; PDT-101 is not.
)
_OF_THE_PIPE = (
    r"((pipe|tube|test|section|measur\w+|inner|inside|internal|actual|rohr|innen|mess) ?)*"
)
_WHOLE_NAMES = {
    FLOW: r"f[iter]{1,3}c? ?\d\w*( pv)?",
    DROP: r"(pd|dp)[iter]{1,3}c?( ?\d\w*)?( pv)?",
    "diameter": _OF_THE_PIPE
    + r"(diameter|diam?|bore|i ?d|d ?i?|diametre( interieur)?|durchmesser|диаметр)( i?d)?",
    "length": _OF_THE_PIPE + r"(length|len|l|longueur|lange|strecke|длина"
    r"|(pressure )?tap\w* (spacing|distance|separation|length)"
    r"|(length|distance|spacing) between (pressure )?tap\w+)( l)?",
    DOSE: r"((polymer|dra|additive) )?(dose|dosage|conc|concentration|c|dosierung|konzentration)",
}
# These say what they are even without a unit, which must then be given.
_PLAIN_SETTING = re.compile(r"diamet|bore|durchmesser|length|longueur|lange|dos|[ck]on[cz]entr")
_ADDITIVE = re.compile(r"inject|\bdos[ie]|\b(additiv|chemical|inhibitor|dra\b|concentrate|stock)")
# With such a word, a column is used if it is the only one, but not in silence.
_DOUBTFUL = {
    FLOW: r"polymer|bypass|cool|leak|recirc|purge|\b(air|gas)\b",
    DROP: r"orifice|venturi|filter|strainer|valve|pump|meter|exchanger",
    DOSE: r"^(?!$|.*(polymer|dos|conc|additive|\b(dra|peo|h?pam|paa|guar|xanthan)\b))",
}
_ANY_UNIT = headings.Vocabulary({base: Quantity((base,)) for base in SIZES}, "")
_TIME = re.compile(r"s|ms|sec|min|h|hr|hh?:mm.*|с|мин", re.IGNORECASE)
_HINTS = (
    *("pa", "bar", "psi", "h2o", "па", "бар"),
    *("press", "druck", "drop", "perte", "dp", "δ", "∆", "delta"),
)
_AGREEMENT = 0.02


def loop_logs(chosen: ColumnChoice) -> Subject:
    by_position = all(isinstance(chosen.get(quantity), int) for quantity in (FLOW, DROP))
    steps = partial(_read_header, chosen), partial(_settle, chosen)
    hints = ("",) if DROP in chosen else _HINTS
    return Subject(_VOCABULARY, chosen, hints, *steps, by_position, FlowCurveError)


@lru_cache(maxsize=4096)
def _guess(text: str) -> Column:
    """What a heading is that has none of the names of a flow or a drop."""
    name, unit = _VOCABULARY.split(text[:100])
    words, fits = fold(name), _VOCABULARY.units(unit)
    # No unit of a dose stands for % or g/L, so such a column can only be named as unused.
    if _VOCABULARY.others.search(words) or re.search("%|^g/[lL]", unit):
        return Column()
    for quantity, names in _WHOLE_NAMES.items():
        if re.fullmatch(names, words) and (quantity in fits or _PLAIN_SETTING.search(words)):
            is_tag = quantity in (FLOW, DROP)
            return Column(0, text, quantity, unit, QUALIFIED if is_tag else EXACT, words * is_tag)
    quantity = next((each for each in (FLOW, DROP, DOSE) if each in fits), "")
    return Column(0, text, quantity, unit, BY_UNIT, words)


def _candidates(row: Row, chosen: ColumnChoice) -> list[Column]:
    """The columns that may be a quantity of the log. An additive's rate is not the loop's flow."""
    return [
        column
        for column in _VOCABULARY.columns(row, chosen, _guess)
        if column.quantity != FLOW
        or not column.qualifier
        or (FLOW in _VOCABULARY.units(column.unit) and not _ADDITIVE.search(column.qualifier))
    ]


def _read_header(chosen: ColumnChoice, row: Row, above: Row | None) -> Header | None:
    """A header with any flow and any drop. `_settle` chooses, once the numbers are known."""
    for names in filter(None, [row, with_units(row, above, _VOCABULARY)]):
        best = {c.quantity: c for c in sorted(_candidates(names, chosen), key=_merit)}
        if FLOW in best and DROP in best:
            return Header(names, [{FLOW: best[FLOW], DROP: best[DROP]}], [])
    return None


def _merit(column: Column) -> tuple[bool, bool]:
    return not SET_POINT.search(column.qualifier), column.match >= QUALIFIED


def _settle(chosen: ColumnChoice, table: Table) -> Table | None:
    if not holds_points(table := realigned(table, chosen)):
        return None
    row = table.header.row
    found = {column.position: column for column in _candidates(row, chosen)}
    for column in _candidates(Row(0, [*map(table.heading, range(len(row.cells)))]), {}):
        is_new = column.position not in found or found[column.position].quantity == SAMPLE
        if is_new and column.quantity not in chosen and SAMPLE not in (column.quantity, *chosen):
            found[column.position] = column  # A row of units shows what it is.
    rows = table.rows
    filled = [
        c
        for k, c in found.items()
        if c.quantity in (FLOW, DROP) or any(r.cell(k) != "" for r in rows)
    ]
    rivals = {name: _rivals(table, filled, name) for name in _VOCABULARY.quantities}
    count = len(rivals[DROP])
    for name, columns in rivals.items():
        # Series side by side have a column each, or share one.
        is_open = name == DROP and count > 1 and columns[0].match < QUALIFIED
        if is_open or len(columns) not in (0, 1, count):
            raise headings.which_of(columns)
    series = [{n: each[k % len(each)] for n, each in rivals.items() if each} for k in range(count)]
    table.header = Header(row, series, [k for k in found if found[k].quantity == SAMPLE])
    return table


def _rivals(table: Table, columns: list[Column], quantity: str) -> list[Column]:
    """A quantity's best columns, without those that only repeat another in a second unit."""
    own = sorted(column for column in columns if column.quantity == quantity)
    best = [column for column in own if _merit(column) == max(map(_merit, own))]
    return [c for k, c in enumerate(best) if not any(_repeats(table, c, o) for o in best[:k])]


def _repeats(table: Table, column: Column, first: Column) -> bool:
    one, other = (_VOCABULARY.units(table.stated_unit(c)).get(c.quantity) for c in (column, first))
    if not one or not other or one == other:
        return False
    a, b = table.numbers(column), table.numbers(first)
    with np.errstate(all="ignore"):
        ratios = (a * one.size / (b * other.size))[np.isfinite(a / b)]
        if ratios.size and one.base != other.base:  # The ratio is a density, or its inverse.
            ratios /= np.median(ratios) if 5.7 < abs(np.log(np.median(ratios))) < 8.3 else np.nan
    return bool(ratios.size and np.mean(np.abs(ratios - 1) < _AGREEMENT) > 0.7)


def unused_columns(table: Table) -> list[Column]:
    """The columns that have a unit and belong to no series."""
    header, unused = table.header, []
    used = {c.position for each in header.series for c in each.values()} | {*header.sample_columns}
    for position in sorted({*range(len(header.row.cells))} - used):
        name, unit = _ANY_UNIT.split(text := table.heading(position))
        if unit.strip(" -") and as_text(table.rows[0].cell(position)) != as_text(
            header.row.cell(position)
        ):
            unused.append(Column(position, text, "", unit, qualifier=fold(name)))
    return unused


def doubts_about(part: Part) -> list[str]:
    """What the user must hear of the choice of columns."""
    doubts = []
    for name, column in part.columns.items():
        is_set = SET_POINT.search(column.qualifier)
        is_vague = name in (FLOW, DROP) and (is_set or column.match < QUALIFIED)
        is_alone = len(part.table.header.series) == 1 and name in _DOUBTFUL
        if is_vague or (is_alone and re.search(_DOUBTFUL[name], column.qualifier)):
            doubts.append(
                f"{column} was taken for the {in_words(name)}, though it "
                f"{'is a set point' if is_set else 'may be another quantity in that unit'}; "
                f"columns={{{name!r}: ...}} confirms or changes that"
            )
    # A clock, the line's own pressures and a repeat in another unit say nothing new.
    names = {fold(_VOCABULARY.split(column.text)[0]) for column in part.columns.values()}
    telling = [
        str(column)
        for column in unused_columns(part.table)
        if not (_TIME.fullmatch(column.unit) or column.qualifier in names)
        and not (DROP in _VOCABULARY.units(column.unit) and _is_line_pressure(column, part))
    ]
    if telling:
        doubts.append(
            f"{listed(telling[:12])} {'were' if telling[1:] else 'was'} not used; if such a column "
            "holds the flow, the drop, the diameter, the length or the dose, say so with columns="
        )
    for line in part.table.preamble.lines:
        stated = re.fullmatch(r"(\D+?)[ :=]+[\d.,]+ ?(\D*)", line)
        name = _guess(f"{stated[1]} {stated[2]}".strip()).quantity if stated else ""
        if name not in ("", FLOW, DROP, *part.columns):
            doubts.append(
                f"{line[:60]!r} above the table was not used; the {in_words(name)} is read only "
                "from a column"
            )
    return doubts


def _is_line_pressure(column: Column, part: Part) -> bool:
    is_other = column.qualifier == "pressure" or _VOCABULARY.others.search(column.qualifier)
    return bool(is_other) and part.columns[DROP].match == EXACT
