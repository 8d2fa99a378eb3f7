"""``read_route``: the distances and elevations of a pipeline's or a well's survey."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.units import FOOT
from rheoduct._support.wording import listed
from rheoduct._tabular.cells import (
    Cell,
    Row,
    SkippedRow,
    any_number,
    as_text,
    column_numbers,
    joined,
)
from rheoduct._tabular.headings import (
    EXACT,
    Column,
    ColumnChoice,
    Quantity,
    Vocabulary,
    fold,
    which_of,
)
from rheoduct._tabular.layout import NO_READING, Header, Subject, Table, with_units
from rheoduct._tabular.limits import Limits, TableError
from rheoduct._tabular.long_list import whole_columns
from rheoduct._tabular.source import Reading, Source
from rheoduct._tabular.values import decimal_mark, is_summary

DISTANCE, ELEVATION, DEPTH = "distance", "elevation", "depth"
_VOCABULARY = Vocabulary(
    {
        DISTANCE: Quantity(
            ("m",),
            """distance, distances, chainage, station, stations, stationing, kp, kilometre post,
            kilometer post, kilometre point, kilometer point, milepost, mile post, measured depth,
            md, odometer, pk, point kilometrique, abscisse, chainage kp, distance kp, entfernung,
            stationierung, kilometrierung, distancia, progresiva, расстояние, пикет""",
            """dist, ch, sta, stn, mp, km, kilometre, kilometer, mile, miles, mile marker, x,
            length, strecke, pipe length, along hole depth""",
        ),
        ELEVATION: Quantity(
            ("m",),
            """elevation, elevations, elev, altitude, height, level, invert, invert level,
            invert elevation, top of pipe, pipe elevation, pipe level, centreline elevation,
            centerline elevation, cote, hohe, hoehe, cota, elevacion, высота, отметка""",
            "z, el, alt, rl, h, ground, gelandehohe",
        ),
        DEPTH: Quantity(
            ("m",), "tvd, true vertical depth, vertical depth, water depth, seabed depth"
        ),
    },
    r"\b(change|diff\w*|delta|δ|gain|loss|increment\w*|err\w*|cover|offset|between|from previous"
    r"|name|id|no|number|pump\w*|water level|ss|subsea)\b",
    r"a?\.?m?\.?s\.?l|aod|ahd|lat|n[ag]vd ?\d*|[mr]?kb|b?rt|ngf|ü\.? ?(nh?n|m)|above [\w ]+",
)
_ALONG = re.compile(r"along|slope|slack|3 ?d|true|measured|\bmd\b|odometer|pipe")
_ON_THE_MAP = re.compile(r"horiz|\b(plan|2 ?d|map|grid|projected)\b")
_CHAINAGE = re.compile(r"\b(chainage|ch|sta\w*|stn|kp|pk|mp|kilom\w+|mile ?post|x)\b")
_UNIT_IN_NAME = {r"\b(kp|pk|km|kilom\w+)\b": "km", r"\b(mp|mile\w*)\b": "mi"}
_STATION = re.compile(r"^(?:[^\W\d_]{1,3}\.? ?)?(-?\d+) ?\+ ?(\d{2,3})(?!\d)", re.MULTILINE)
_STARTS_AS_NUMBER = re.compile(r"[-+]?[.,]?\d|#[A-Z]")
_HAS_UNIT = re.compile(r"-?\d[\d.,]* ?(k?m|ft|mi)")  # refused later, with its line
_NO_DATA = (-999, -999.25, -9999, -32767, -32768, -99999)
_LIMITS = Limits(megabytes=200, lines=1_100_000, cells=20_000_000)
# In a vertical well, rounding to a tenth of a foot can make a step's rise exceed its length.
_ROUNDING = 0.035
_LENGTH_THAT_MATTERS = 0.01


@dataclass(frozen=True, eq=False)
class Survey:
    """The result of `read_route`: the points of a route, in the order of the file's rows.

    Parameters
    ----------
    distance : ndarray
        Along the pipe, in m, rising. It starts where the file's does.
    elevation : ndarray
        In m. In a well it is minus the true vertical depth.

    Examples
    --------
    >>> import io, rheoduct as rd
    >>> rd.read_route(io.StringIO("MD (m),TVD (m)\\n0,0\\n900,850")).elevation.tolist()
    [0.0, -850.0]
    """

    distance: Array
    elevation: Array


def read_route(
    path: Source,
    sheet: str | int | None = None,
    *,
    columns: ColumnChoice | None = None,
    units: Mapping[str, str] | None = None,
    horizontal: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Survey:
    """Read a survey of up to a million points from CSV, other text, xlsx, xls or ods.

    The distance may be headed distance, chainage, station, KP, milepost or measured depth, and be
    written in stations: ``12+50`` is 1,250 ft and ``1+250`` is 1,250 m, unless the file states
    another unit. Beside it stands an elevation or a true vertical depth.

    Parameters
    ----------
    path : str, path or file
        A file's path, or an open file.
    sheet : str or int, optional
        Which of a workbook's surveys: its sheet's name, or its place among them counted from 1.
    columns : mapping, optional
        From ``"distance"``, and ``"elevation"`` or ``"depth"``, to a heading, or to a column
        counted from 1.
    units : mapping, optional
        From any of those to a unit, such as ``"km"`` or ``"usft"``. It overrides the file's.
    horizontal : bool, optional
        Whether the file's distances are measured on the map, so that each step must be lengthened
        by its slope. By default they are along the pipe, unless the heading says "horizontal".
    decimal, separator, encoding : str, optional
        As for `read_flow_curve`.

    Returns
    -------
    Survey

    Raises
    ------
    ValueError
        If a value is missing, the distances do not rise or a slope is steeper than vertical: the
        message names the line. If the file is ambiguous, it names the argument that helps.

    Warns
    -----
    DataWarning
        If a chainage was taken to be along the pipe, and the pipe would otherwise be 1 % longer;
        if the unit of stations is in doubt; if a row of totals or of text was left out; or if an
        elevation such as -9999 may stand for a missing one.

    Examples
    --------
    >>> import io, rheoduct as rd
    >>> text = "Line 4\\nKP;Elevation (m)\\n0;12,5\\n1,25;40"
    >>> rd.read_route(io.StringIO(text)).distance.tolist()
    [0.0, 1250.0]
    """
    chosen = dict(columns or {})
    if ELEVATION in chosen and DEPTH in chosen:
        raise ValueError("columns takes 'elevation' or 'depth', but not both")
    by_position = len(chosen) > 1 and all(isinstance(each, int) for each in chosen.values())
    read_header = partial(_read_header, chosen)
    subject = Subject(_VOCABULARY, chosen, ("",), read_header, _settle, by_position, ValueError)
    subject = subject._replace(other_keys=(), is_one_list=True, limits=_LIMITS)
    with Reading(path, subject, dict(units or {}), decimal, separator, encoding) as reading:
        table = _only_survey(reading.tables(), sheet, reading)
        lines, distance, elevation = _points(table, reading)
        column = table.header.series[0][DISTANCE]
        along = _along_the_pipe(lines, distance, elevation, column, horizontal, reading)
    return Survey(along, elevation)


def _read_header(chosen: ColumnChoice, row: Row, above: Row | None) -> Header | None:
    """A header with a series for each pair of a distance and a height that it offers."""
    for names in filter(None, [row, above and with_units(row, above, _VOCABULARY)]):
        found = _VOCABULARY.columns(names, chosen)
        if DISTANCE not in chosen and any(_name(as_text(cell)) == "y" for cell in names.cells):
            found = [column for column in found if _name(column.text) != "x"]  # a map's coordinate
        distances, elevations, depths = (
            [column for column in found if column.quantity == name]
            for name in _VOCABULARY.quantities
        )
        # Beside an elevation, a depth is the same thing from another datum.
        is_well = DEPTH in chosen or (ELEVATION not in chosen and not elevations)
        heights = depths if is_well else elevations
        if distances and heights:
            pairs = [{DISTANCE: d, h.quantity: h} for d in distances[:9] for h in heights[:9]]
            return Header(names, pairs, [])
    return None


def _name(heading: str) -> str:
    return fold(_VOCABULARY.split(heading)[0])


def _settle(table: Table) -> Table | None:
    """Keep the best of the columns that hold numbers. Several that are as good are all kept."""

    def merit(column: Column) -> tuple[bool, ...]:
        cells = [row.cell(column.position) for row in table.rows[:50]]
        has_stations = bool(_STATION.search(joined(cells)))
        is_distance = column.quantity == DISTANCE
        return (
            has_stations
            or any(
                any_number(cell) is not None or _HAS_UNIT.fullmatch(str(cell)) for cell in cells
            ),
            has_stations or bool(_VOCABULARY.units(_stated_unit(table, column))),
            is_distance and column.match > 1 and bool(_ALONG.search(fold(column.text))),
            column.match > 1 if is_distance else column.match == EXACT,
        )

    merits = [[*map(merit, pair.values())] for pair in table.header.series]
    series = [p for p, m in zip(table.header.series, merits, strict=True) if m == max(merits)]
    table.header = table.header._replace(series=series)
    return table if all(each[0] for each in max(merits)) else None


def _stated_unit(table: Table, column: Column) -> str:
    """A KP is in kilometres and a milepost in miles, unless the header says otherwise."""
    if not (column.unit or table.under(column.position)):
        for name, unit in _UNIT_IN_NAME.items():
            if re.search(name, fold(column.text)):
                return unit
    return table.stated_unit(column)


def _only_survey(tables: list[Table], sheet: str | int | None, reading: Reading) -> Table:
    if not tables:
        raise reading.no_table("a distance and an elevation", DISTANCE, ELEVATION)
    surveys: dict[str, Table] = {}
    for table in tables:
        surveys.setdefault(table.sheet.name, table)
    fitting = [
        table
        for place, (name, table) in enumerate(surveys.items(), 1)
        if sheet in (None, place) or str(sheet).casefold() == name.casefold()
    ]
    if len(fitting) != 1:
        fault = (
            "there are several surveys" if sheet is None else f"sheet={sheet!r} fits no one survey"
        )
        choice = f"choose with sheet= from {listed(map(repr, surveys))}"
        raise TableError(f"{fault}; {choice if any(surveys) else 'a text file has no sheets'}")
    (table,) = fitting
    for name in table.header.series[0]:
        rivals = list(dict.fromkeys(pair[name] for pair in table.header.series))
        # One name in two units is one column.
        names = {_name(column.text) for column in rivals}
        if len(names) > 1 or len({column.unit for column in rivals}) < len(rivals):
            raise which_of(rivals)
    return table


def _points(table: Table, reading: Reading) -> tuple[Array, Array, Array]:
    """The lines of the points, and their distances and elevations in metres."""
    first, second = columns = list(table.header.series[0].values())
    numbered, (*cells, labels) = whole_columns(table, [first.position, second.position, 0])
    height = reading.unit(table, second).size
    written = cells[0]
    cells[0], size = _without_stations(numbered, written, table, height, reading)
    decimal = reading.decimal or decimal_mark(table, numbered, cells)
    distance, elevation = values = [column_numbers(column, decimal) for column in cells]
    is_point = np.isfinite(distance) & np.isfinite(elevation)
    start, end = is_point.argmax(), len(is_point) - is_point[::-1].argmax()
    for k in np.flatnonzero(~is_point).tolist():
        texts = [as_text(written[k]), as_text(cells[1][k])]
        is_meant = any(
            _STARTS_AS_NUMBER.match(t) or (t[:1].isalnum() and NO_READING.fullmatch(t))
            for t in texts
        )
        if not is_meant or is_summary(texts[0]):  # an empty row, a note, a total or a header
            is_header = any(_VOCABULARY.read(t).quantity or _VOCABULARY.units(t) for t in texts)
            could_be_point = all(texts) or any_number(labels[k]) is not None
            if could_be_point and not is_header and start < k < end:
                reading.skipped.append(SkippedRow(numbered[k], "it has no distance or elevation"))
            continue
        at = int(np.isfinite(values[0][k]))
        fault = f"is {texts[at][:30]!r}, which is not a number" if texts[at] else "is missing"
        raise TableError(
            f"line {numbered[k]}: the {columns[at].quantity} {fault}; fill it in or delete the row"
        )
    for k in np.flatnonzero(is_point)[-3:]:
        if is_summary(label := as_text(labels[k])) and not label.lower().startswith(("max", "min")):
            reading.skipped.append(SkippedRow(numbered[k], f"{label!r} marks a summary"))
            is_point[k] = False
    if np.count_nonzero(is_point) < 2:
        raise TableError(f"a route needs two points or more under {first} and {second}")
    for k in np.flatnonzero(np.isin(elevation, _NO_DATA))[:1]:
        if np.nanmax(np.abs(elevation[max(k - 1, 0) : k + 2] - elevation[k])) > 900:
            reading.doubts.append(
                f"line {numbered[k]}: {elevation[k]:g} was read as a real {second.quantity}, "
                "though it often stands for a missing one; check it"
            )
    if second.quantity == DEPTH:
        if np.nanmax(elevation) <= 0 > np.nanmin(elevation):
            reading.doubts.append(
                f"the depths in {second} are negative, so the route was taken to lie above the "
                "datum; if they are elevations, name the column with columns={'elevation': ...}"
            )
        elevation = 0.0 - elevation
    return np.array(numbered)[is_point], size * distance[is_point], height * elevation[is_point]


def _without_stations(
    lines: list[int], cells: list[Cell], table: Table, height: float, reading: Reading
) -> tuple[list[Cell], float]:
    """The distances with 1250 for 12+50, and their unit's size. `height` is the elevation's."""
    column, text = table.header.series[0][DISTANCE], joined(cells)
    stated = reading.units.get(DISTANCE) or _stated_unit(table, column)
    size = _VOCABULARY.size(DISTANCE, stated)
    if "+" not in text or not (station := _STATION.search(text)):
        return cells, size or reading.unit(table, column).size
    digits = len(station[2])
    if odd := re.search(rf"\+(?<![eE].) ?(?!\d{{{digits}}}(?!\d))\d", text):
        wrong = text[text.rfind("\n", 0, odd.start()) + 1 :].partition("\n")[0]
        line = next(n for n, cell in zip(lines, cells, strict=True) if wrong in str(cell))
        raise TableError(
            f"line {line}: the station {wrong[:30]!r} is not written like {station[0]!r}, with "
            f"{digits} digits after the plus sign"
        )
    if not stated or (size == 1000 and digits == 3):
        size = (
            1.0 if digits == 3 else FOOT if height == 1 or abs(height / FOOT - 1) > 1e-5 else height
        )
        if size != height and not stated:
            reading.doubts.append(
                f"stations such as {station[0]!r} were taken to be in "
                f"{'metres' if digits == 3 else 'feet'}, though the elevations are not; "
                "units={'distance': ...} settles it"
            )
    elif not size or size > 1:
        raise TableError(
            f"stations such as {station[0]!r} count feet or metres, not {stated[:40]!r}; "
            "say which with units={'distance': ...}"
        )
    if re.fullmatch(r"[-+\d.,\n]*", text) and len(
        plain := text.replace("+", "").split("\n")
    ) == len(cells):
        return [*plain], size
    return [_STATION.sub(r"\1\2", c) if isinstance(c, str) else c for c in cells], size


def _along_the_pipe(
    lines: Array,
    distance: Array,
    elevation: Array,
    column: Column,
    horizontal: bool | None,
    reading: Reading,
) -> Array:
    steps, rises, name = np.diff(distance), np.abs(np.diff(elevation)), fold(column.text)
    on_the_map = bool(_ON_THE_MAP.search(name)) if horizontal is None else horizontal
    sloped = np.hypot(steps, rises)
    # On the map a riser takes no distance.
    for k in np.flatnonzero((steps < 0) | ((sloped if on_the_map else steps) == 0))[:1]:
        raise TableError(
            f"line {lines[k + 1]}: the distance does not rise: it is {distance[k + 1]:.10g} m, "
            f"after {distance[k]:.10g} m on line {lines[k]}; list each point once, in the "
            "direction of flow"
        )
    if on_the_map:
        return np.asarray(distance[0] + np.append(0, np.cumsum(sloped)))
    excess = rises - steps
    for k in np.flatnonzero(excess > np.minimum(_ROUNDING, 0.02 * steps))[:1]:
        raise TableError(
            f"line {lines[k + 1]}: the slope is steeper than vertical: the elevation changes by "
            f"{rises[k]:.6g} m in {steps[k]:.6g} m of pipe. Check the values and their units; if "
            "the distances are measured on the map, give horizontal=True"
        )
    longer = sloped.sum() / steps.sum() - 1
    is_open = horizontal is None and _CHAINAGE.search(name) and not _ALONG.search(name)
    if is_open and longer > _LENGTH_THAT_MATTERS:
        reading.doubts.append(
            f"{column} was taken as the distance along the pipe. If it is measured on the map, the "
            f"pipe is {100 * longer:.1f} % longer; say which with horizontal=True or False"
        )
    return np.asarray(distance + np.append(0, np.cumsum(np.where(excess > 1e-9, excess, 0))))
