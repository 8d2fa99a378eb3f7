"""The pressure and the drag reduction along a line."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from rheoduct._fluids import Fluid
from rheoduct._line import Element, Line, LineReport, Run, runs_of
from rheoduct._support.convert import Array
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.tables import printable
from rheoduct.plot._axes import (
    BLUE,
    GREEN,
    Unit,
    add_grid,
    add_legend,
    axes_or_new,
    checked_unit,
    plain,
    series,
)

_NAMES_IN_A_LABEL = 4
_LONGEST_NAME = 30
_PIECES = 200


def pressure(
    report: LineReport | Mapping[str, LineReport],
    *,
    unit: Unit = ("kPa", 1e3),
    length_unit: Unit = ("m", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """The static pressure along a line, with its fittings and labels marked.

    The pressure is absolute if every report has an inlet pressure, and otherwise is measured from
    the outlet's. It is drawn straight along each pipe; `drag_reduction` follows a decaying dose.

    Parameters
    ----------
    report : LineReport or dict of LineReport
        A `Line.report` of one operating point, or several by label.
    unit, length_unit : (str, float)
        The symbols of the units of pressure and distance, and their sizes in Pa and in m, such as
        ``("bar", 1e5)``.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If a report is on arrays.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(length=20, section=rd.Circle(0.05)), rd.Fitting("elbow")])
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> rd.plot.pressure(line.report(water, 0.003)).figure.savefig("pressure.png")
    """
    reports = list(series(report, LineReport))
    if any(np.ndim(each.pressure_drop) for _, each, _ in reports):
        raise ValueError("report must be for one operating point, not for an array of them")
    ax = axes_or_new(ax)
    (symbol, size), length_unit = checked_unit(unit), checked_unit(length_unit, "length_unit")
    outlets = np.array([each.elements[-1].outlet_pressure for _, each, _ in reports], float)
    absolute = not np.isnan(outlets).any()
    for (name, each, colour), outlet in zip(reports, outlets, strict=True):
        text = f"{each.pressure_drop / size:.4g} {plain(symbol)}"
        ax.plot(
            _positions(each) / length_unit[1],
            (_above_outlet(each) + (outlet if absolute else 0)) / size,
            "o-",
            color=colour,
            markersize=3,
            label=f"{name}: {text}" if name else text,
        )
    quantity = "Absolute pressure" if absolute else "Pressure above the outlet"
    ax.set_ylabel(plain(f"{quantity}, {symbol}"))
    _finish(ax, reports[0][1], length_unit)
    add_legend(ax, loc="lower left")
    return ax


def drag_reduction(
    line: Line,
    fluid: Fluid,
    flow_rate: float,
    *,
    unit: Unit = ("kPa", 1e3),
    length_unit: Unit = ("m", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """The drag reduction along a line, and the pressure with and without the polymer.

    A dose fades with distance, ends at a pump and is renewed at an injection.

    Parameters
    ----------
    line : Line
        With one value for each parameter.
    fluid : PolymerSolution
        Likewise.
    flow_rate : float
        In m³/s.
    unit, length_unit : (str, float)
        The symbols of the units of pressure and distance, and their sizes in Pa and in m.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the pressure. The drag reduction is on a twin of them.

    Raises
    ------
    ValueError
        If the fluid has no polymer, or there is more than one operating point.

    Examples
    --------
    >>> import rheoduct as rd
    >>> oil = rd.Newtonian(viscosity=5e-3, density=850)
    >>> dosed = rd.PolymerSolution(
    ...     base=oil, dose_wppm=20, max_drag_reduction=0.6, half_dose_wppm=10, decay_length=50e3
    ... )
    >>> line = rd.Line([rd.Pipe(80e3, rd.Circle(0.5))])
    >>> rd.plot.drag_reduction(line, dosed, 0.4).figure.savefig("drag-reduction.png")
    """
    if not isinstance(fluid, Fluid) or fluid._polymer()["kind"] == "none":
        raise ValueError("a plot of drag reduction needs a fluid with a polymer")
    if np.ndim(line.pressure_drop(fluid, flow_rate)):
        raise ValueError("the plot is of one operating point, not of an array of them")
    with collect_range_warnings():
        pieces = _in_pieces(line).report(fluid, flow_rate)
        without = line.report(fluid._without_polymer(), flow_rate)
    ax = axes_or_new(ax)
    (symbol, size), length_unit = checked_unit(unit), checked_unit(length_unit, "length_unit")
    for name, each, colour in (("with", pieces, BLUE), ("without", without, "0.5")):
        distance, above = _positions(each) / length_unit[1], _above_outlet(each) / size
        ax.plot(distance, above, color=colour, label=f"Pressure {name} polymer")
    ax.set_ylabel(plain(f"Pressure above the outlet, {symbol}"))
    _finish(ax, without, length_unit)

    twin = ax.twinx()
    ends = _positions(pieces) / length_unit[1]
    pipes = np.diff(ends) > 0
    reductions = 100 * np.array([part.drag_reduction for part in pieces.elements], float)[pipes]
    middles = (ends[1:] + ends[:-1])[pipes] / 2
    twin.plot(middles, reductions, "--", color=GREEN, label="Drag reduction")
    twin.set_ylim(0, 1.15 * max(np.nanmax(reductions, initial=0), 10))
    twin.set_ylabel("Drag reduction, %", color=GREEN)
    curves = ax.get_legend_handles_labels()[0] + twin.get_legend_handles_labels()[0]
    ax.legend(handles=curves, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    return ax


def _in_pieces(line: Line) -> Line:
    """The same line, with its long pipes cut short."""
    total = sum(run.length for run in runs_of(line.elements))
    pieces: list[Element] = []
    for element in line.elements:
        if isinstance(element, Run) and element.length:
            pieces += element._cut(math.ceil(_PIECES * element.length / total))
        else:
            pieces.append(element)
    return Line(pieces, turbulent_law=line.turbulent_law)


def _positions(report: LineReport) -> Array:
    return np.cumsum([0.0, *(element.length for element in report.elements)])


def _above_outlet(report: LineReport) -> Array:
    drops = np.array([element.pressure_drop for element in report.elements], float)
    return np.append(np.cumsum(drops[::-1])[::-1], 0)


def _finish(ax: Axes, report: LineReport, length_unit: Unit) -> None:
    _name_elements(ax, report, length_unit[1])
    ax.set_xlabel(plain(f"Distance from the inlet, {length_unit[0]}"))
    add_grid(ax)


def _name_elements(ax: Axes, report: LineReport, size: float) -> None:
    """One label for each group of elements that lie too close to be labelled apart."""
    positions = _positions(report) / size
    groups: list[tuple[float, list[str]]] = []
    for position, element in zip(positions, report.elements, strict=False):
        if element.length and not element.label:
            continue
        if not groups or position - groups[-1][0] > 0.03 * positions[-1]:
            groups.append((position, []))
        groups[-1][1].append(printable(element.label or element.name)[:_LONGEST_NAME])
    for position, names in groups:
        ax.axvline(position, color="0.6", linewidth=0.7, linestyle=":", zorder=1)
        text = ", ".join(names[:_NAMES_IN_A_LABEL]) + (", …" if names[_NAMES_IN_A_LABEL:] else "")
        ax.annotate(
            plain(text),
            (position, 1),
            (-2, -4),
            xycoords=ax.get_xaxis_transform(),
            textcoords="offset points",
            rotation=90,
            ha="right",
            va="top",
            fontsize="small",
            color="0.35",
        )
