"""``read_flow_curve``: the steps from a file to a curve."""

from __future__ import annotations

import warnings
from collections.abc import Mapping

import numpy as np

from rheoduct._fluids.flow_curve import FlowCurve
from rheoduct._support.errors import DataWarning, FlowCurveError, user_stacklevel
from rheoduct._support.wording import listed

from . import _dial
from ._cells import list_rows, rows_left_out
from ._convert import Points, convert
from ._explain import why_no_table
from ._header import ColumnChoice, check_columns
from ._samples import SampleChoice, choose, find_samples
from ._settle import flow_curve_tables
from ._source import Source, check_marks, collector_paused, read_source, search
from ._tables import Table, find_tables
from ._units import SAMPLE, SHEAR_RATE, USUAL_UNITS, size_as


def read_flow_curve(
    path: Source,
    sample: SampleChoice = None,
    *,
    columns: ColumnChoice | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> FlowCurve:
    """Read shear stress against shear rate from CSV, TSV, a text export, xlsx, xls or ods.

    The layout, encoding, separator, decimal mark and units are found from the file. Columns are
    known by their English, French or German names, or else by their units. Any two of shear rate,
    stress and viscosity serve, by ``τ = η γ̇``; so do a Fann viscometer's speeds and dial readings.
    Oscillation, creep, one rate over time, a temperature ramp, a pre-shear and a calibration are
    passed over. The limits are 10 MB, 110,000 lines of text and 1,000,000 cells.

    Parameters
    ----------
    path : str, path or file
        A file's path, or an open file.
    sample : str, int or list of them, optional
        Which of several samples: its name, its place counted from 1, or a list of them to pool.
        It is not needed where the file holds one flow curve.
    columns : mapping, optional
        For headings that are not recognised: a mapping from ``"shear_rate"``, ``"stress"``,
        ``"viscosity"`` or ``"sample"`` to a heading, or to a column counted from 1.
    units : mapping, optional
        A mapping from the first three of those to a unit. It overrides the file's.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers do not show it.
    separator : str, optional
        The character between columns; ``" "`` stands for any run of spaces.
    encoding : str, optional
        A codec's name, such as ``"cp1251"``.

    Returns
    -------
    FlowCurve
        In 1/s and Pa, by rising rate.

    Raises
    ------
    FlowCurveError
        If the file is ambiguous or holds no flow curve. The message says what it does hold, and
        names the argument that helps.

    Warns
    -----
    DataWarning
        If rows were left out (``.skipped`` lists them all), the readings contradict each other, or
        a viscometer's constants were assumed.

    Examples
    --------
    >>> import io, rheoduct as rd
    >>> text = "Scherrate [1/s];Viskosität [mPa·s]\\n100;12,5\\n10;50"
    >>> rd.read_flow_curve(io.StringIO(text)).stress.tolist()
    [0.5, 1.25]
    """
    columns, units = dict(columns or {}), dict(units or {})
    _check_options(columns, units)
    check_marks(decimal, separator)
    label, content = read_source(path)
    try:
        with collector_paused():
            tables = _tables(content, columns, separator, encoding)
            samples, doubts = choose(find_samples(tables), sample, trusting=SHEAR_RATE in columns)
            points, names = Points(doubts=doubts), [chosen.name for chosen in samples]
            for part in (part for chosen in samples for part in chosen.parts):
                convert(part, units, decimal, points)
            del tables, samples, part
        skipped = tuple(sorted(set(points.skipped)))
        if not points.stress:
            raise FlowCurveError(f"no row can be used: {list_rows(skipped)}")
    except FlowCurveError as error:
        raise FlowCurveError(f"{label}: {error}") from None

    kind = _dial.DialCurve if _dial.ASSUMPTION in points.doubts else FlowCurve
    curve = kind(points.shear_rate, points.stress, " + ".join(names), skipped)
    doubts = [*rows_left_out(skipped), *points.doubts]
    if len(names) == 1 and _has_branches(curve):
        doubts.append(
            "the same shear rates recur with other stresses, as in a hysteresis loop or in several "
            "samples; if a column tells them apart, name it with columns={'sample': ...}"
        )
    elif _falls(curve):
        doubts.append("the stress falls as the shear rate rises, as it does in no steady flow")
    if doubts:
        message = ". Also, ".join(dict.fromkeys(doubts))
        warnings.warn(f"{label}: {message}", DataWarning, stacklevel=user_stacklevel())
    return curve


def _check_options(columns: ColumnChoice, units: Mapping[str, str]) -> None:
    check_columns(columns, [*USUAL_UNITS, SAMPLE])
    for name, text in units.items():
        if name not in USUAL_UNITS:
            raise ValueError(f"units takes the keys {[*USUAL_UNITS]}, got {name!r}")
        if not size_as(name, str(text)):
            raise ValueError(
                f"units[{name!r}] must be a unit of {name.replace('_', ' ')}, such as "
                f"{listed(USUAL_UNITS[name], 'or')}; got {text!r}"
            )


def _tables(
    content: bytes | str, columns: ColumnChoice, separator: str | None, encoding: str | None
) -> list[Table]:
    wanted = flow_curve_tables(columns)
    tables, barren = search(content, wanted, separator, encoding)
    for report in filter(None, map(_dial.as_columns, barren if not columns else [])):
        tables = tables or [t for t in map(wanted.settle, find_tables(report, wanted)) if t]
    if not tables:
        raise FlowCurveError(why_no_table(barren, columns))
    # Beside a table that has its rates, one of stress and viscosity alone is a summary.
    return [table for table in tables if SHEAR_RATE in table.header.curves[0]] or tables


def _falls(curve: FlowCurve) -> bool:
    rates, stresses = np.log(curve.shear_rate), np.log(curve.stress)
    trend = np.sum((rates - rates.mean()) * stresses)
    return bool(len(curve) > 2 and trend < 0 and stresses[0] - stresses[-1] > 0.1)


def _has_branches(curve: FlowCurve) -> bool:
    """Whether stresses at one rate (to 1 %) differ by over 10 %, at many of the rates."""
    repeated = np.diff(np.log(curve.shear_rate)) < 0.01
    differing = np.abs(np.diff(np.log(curve.stress))) > 0.1
    return bool(np.count_nonzero(repeated & differing) >= max(3, len(curve) / 10))
