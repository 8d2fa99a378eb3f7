"""``read_flow_curve``: the steps from a file to a curve."""

from collections.abc import Mapping

import numpy as np

from rheoduct._fluids.flow_curve import FlowCurve
from rheoduct._tabular.cells import Row, Sheet, as_text
from rheoduct._tabular.explain import count_numbers, possible_headers, with_numbers
from rheoduct._tabular.headings import SAMPLE, ColumnChoice
from rheoduct._tabular.layout import Table, find_tables
from rheoduct._tabular.limits import TableError
from rheoduct._tabular.samples import Sample, SampleChoice, choose, listing
from rheoduct._tabular.source import Reading, Source

from . import _dial
from ._blocks import find_samples
from ._curve_header import flow_curves, named_columns, read_header
from ._curve_points import doubts_about, points_of
from ._curve_words import SHEAR_RATE, VOCABULARY
from ._experiments import (
    OSCILLATORY,
    TEMPERATURE,
    Block,
    Experiment,
    has_role,
    is_ramp,
    kind_by_title,
    kind_of,
)
from ._temperature import Thermometer, scale_of

# These do have a stress for each of several steady rates, for a user who asks for it by name.
_CURVES_OF_SORTS = (
    Experiment.CALIBRATION,
    Experiment.PRESHEAR,
    Experiment.TEMPERATURE,
    Experiment.SWITCHING,
)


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
        ``"viscosity"``, ``"temperature"`` or ``"sample"`` to a heading, or to a column counted
        from 1.
    units : mapping, optional
        A mapping from the first four of those to a unit. It overrides the file's.
    decimal : {".", ","}, optional
        The decimal mark, where the numbers do not show it.
    separator : str, optional
        The character between columns; ``" "`` stands for any run of spaces.
    encoding : str, optional
        A codec's name, such as ``"cp1251"``.

    Returns
    -------
    FlowCurve
        In 1/s and Pa, by rising rate, with the temperature in K if the file states it.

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
    reading, thermometer = _reading(path, columns, units, decimal, separator, encoding)
    with reading:
        # No name holds the samples, or the collector would search their rows as it starts again.
        return _curve(
            _chosen(find_samples(_tables(reading), thermometer), sample, reading), reading
        )


def read_flow_curves(
    path: Source,
    sample: SampleChoice = None,
    *,
    columns: ColumnChoice | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> list[FlowCurve]:
    """Read each of a file's flow curves, such as those of one fluid at several temperatures.

    Parameters
    ----------
    path : str, path or file
        A file's path, or an open file.
    sample : str, int or list of them, optional
        Only the curves with these names or places. A sample's name gives all its temperatures.
    columns, units, decimal, separator, encoding : optional
        As for `read_flow_curve`, whose errors and warnings this function shares.

    Returns
    -------
    list of FlowCurve
        In the order of the file, each with its ``sample`` and ``temperature``.

    Examples
    --------
    >>> import io, rheoduct as rd
    >>> text = "Shear rate (1/s),Stress at 20 °C (Pa),Stress at 60 °C (Pa)\\n1,8,2\\n10,50,15"
    >>> [curve.temperature for curve in rd.read_flow_curves(io.StringIO(text))]
    [293.15, 333.15]
    """
    reading, thermometer = _reading(path, columns, units, decimal, separator, encoding)
    with reading:
        samples = _chosen(find_samples(_tables(reading), thermometer), sample, reading, every=True)
        return [_curve([each], reading) for each in samples]


def _reading(
    path: Source, columns: ColumnChoice | None, units: Mapping[str, str] | None, *marks: str | None
) -> tuple[Reading, Thermometer]:
    """The temperature plays no part in finding a table, so its column and unit go separately."""
    chosen, given = dict(columns or {}), dict(units or {})
    thermometer = Thermometer(chosen.pop(TEMPERATURE, None), str(given.pop(TEMPERATURE, "")))
    if thermometer.unit and np.isnan(scale_of(thermometer.unit)[1]):
        raise ValueError(
            f"units['temperature'] must be 'degC', 'degF' or 'K', got {thermometer.unit!r}"
        )
    return Reading(path, flow_curves(chosen), given, *marks), thermometer  # type: ignore[arg-type]


def _curve(samples: list[Sample[Block]], reading: Reading) -> FlowCurve:
    before = len(reading.skipped)
    points = [points_of(block, reading) for each in samples for block in each.parts]
    rates, stresses, kelvins = np.concatenate(points, axis=1)
    if not rates.size:
        raise TableError(f"no row can be used: {reading.list_left_out()}")
    is_known = np.isfinite(kelvins).any() and not is_ramp(kelvins)
    curve = (_dial.DialCurve if _dial.ASSUMPTION in reading.doubts else FlowCurve)(
        rates,
        stresses,
        " + ".join(each.name for each in samples),
        tuple(sorted(set(reading.skipped[before:]))),
        temperature=float(np.nanmedian(kelvins)) if is_known else None,
    )
    where = f"in {curve.sample[:80]!r}, " if curve.sample else ""
    reading.doubts += [where + doubt for doubt in doubts_about(curve, is_pooled=len(samples) > 1)]
    return curve


def _tables(reading: Reading) -> list[Table]:
    tables, subject = reading.tables(), reading.subject
    for report in filter(None, map(_dial.as_columns, [] if subject.chosen else reading.barren)):
        tables = tables or find_tables(report, subject)
    if not tables:
        raise TableError(_why_no_table(reading.barren, subject.chosen))
    # Beside a table that has its rates, one of stress and viscosity alone is a summary.
    return [table for table in tables if SHEAR_RATE in table.header.series[0]] or tables


def _chosen(
    samples: list[Sample[Block]], wanted: SampleChoice, reading: Reading, every: bool = False
) -> list[Sample[Block]]:
    """The samples to read. What is no flow curve is refused, or warned of if it is one of sorts."""
    chosen, only = choose(samples, wanted, every), samples[0] if len(samples) == 1 else None
    # A user who names the column of the rate may know better than the sign of an oscillation.
    overruled = [Experiment.OSCILLATION] * (SHEAR_RATE in reading.subject.chosen)
    if not chosen and only and only.other in (Experiment.EMPTY, *overruled):
        chosen = samples
    elif not chosen:
        held, advice = only.other if only else listing(samples, samples), ""
        if sum(sample.other == Experiment.HOLD for sample in samples) > 2:
            advice = (
                "; steps at different rates make a curve if they are listed together in sample="
            )
        elif only and only.other in _CURVES_OF_SORTS:
            advice = f"; to read it all the same, give sample={only.name or 1!r}"
        raise TableError(f"there is no flow curve; the file holds {held}{advice}")
    elif wanted is None:
        reading.doubts += [
            f"lines {first.rows[0].line} to {first.rows[-1].line} were left out, as they are "
            + each.other
            for each in samples
            if each.other and (first := each.parts[0]).inferred
        ][:3]
    for first_other in [each for each in chosen if each.other not in ("", Experiment.EMPTY)][:1]:
        kind = first_other.other
        verdict = f"{repr(first_other.name[:80]) if first_other.name else 'it'} is {kind}"
        if any(each.other != kind for each in chosen):
            raise TableError(f"{verdict}, and cannot be pooled with a test of another kind")
        if kind in (*_CURVES_OF_SORTS, *overruled):
            reading.doubts.append(f"{verdict}, not a flow curve of the sample")
        elif (
            kind != Experiment.HOLD
            or (every or len(chosen) == 1)
            or kind == kind_of([block for each in chosen for block in each.parts])
        ):
            raise TableError(f"{verdict}, not a flow curve")
    return chosen


def _why_no_table(sheets: list[Sheet], columns: ColumnChoice) -> str:
    """Name what the likeliest header lacks."""
    numeric = with_numbers(sheets)
    for sheet in numeric:
        first_cells = [row.cell(0) for row in sheet.rows if count_numbers(row) > 2]
        if read_header(Row(0, first_cells[:100]), {}):
            return "the quantities run along rows; transpose the table, so that each is a column"
    candidates = possible_headers(sheets, VOCABULARY)
    if not candidates:
        if numeric:
            return (
                "there is no header to show which column is which; count them from 1, as in "
                "columns={'shear_rate': 1, 'stress': 2}, and give units="
            )
        return (
            "there is no table with a shear-rate column beside a stress or viscosity; "
            "if it has an unusual separator, give separator="
        )
    best = max(candidates, key=lambda each: (each.heads_numbers, len(_quantities(each.row))))
    found = _quantities(best.row)
    if SHEAR_RATE in found and len(found) > 1 and not columns:
        return f"no row holds plain numbers for the rate and the stress or viscosity under {best}"
    if columns and (len(columns) > 1 or len(found - set(columns)) > 0):
        return f"columns={columns} fits no table of numbers; the headings are {best}"
    if SHEAR_RATE in found | set(columns):
        return (
            f"there is no stress or viscosity column among {best}; name it with "
            "columns={'stress': ...} or columns={'viscosity': ...}"
        )
    if kind := _other_test(best.row, numeric):
        return (
            f"the file holds {kind}, not a flow curve: there is no shear-rate column among {best}"
        )
    return (
        f"there is no shear-rate column among {best}; if one of them is the shear rate, and not "
        "a spindle's speed, name it with columns={'shear_rate': ...}"
    )


def _other_test(header: Row, sheets: list[Sheet]) -> Experiment | None:
    headings = [as_text(cell) for cell in header.cells]
    if any(has_role(heading, OSCILLATORY) for heading in headings):
        return Experiment.OSCILLATION
    if any("complian" in heading.lower() for heading in headings):
        return Experiment.CREEP
    above = [row for sheet in sheets for row in sheet.rows if row.line == header.line - 1]
    return next(filter(None, (kind_by_title(as_text(row.cell(0))) for row in above)), None)


def _quantities(row: Row) -> set[str]:
    return {column.quantity for column in named_columns(row, {}, by_unit=True)} - {SAMPLE}
