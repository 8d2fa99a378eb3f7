"""The pressure along a line."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from rheoduct._line import LineReport
from rheoduct._support.convert import Array
from rheoduct.plot._axes import Unit, add_grid, axes_or_new, plain, series

_NAMES_IN_A_LABEL = 4


def pressure(
    report: LineReport | Mapping[str, LineReport],
    *,
    unit: Unit = ("kPa", 1e3),
    ax: Axes | None = None,
) -> Axes:
    """The static pressure above the outlet's, along a line.

    `report` is a `Line.report` of one operating point, or a dict of them by label. `unit` is a
    symbol and its size in Pa, such as ``("bar", 1e5)``.

    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(length=20, section=rd.Circle(0.05)), rd.Fitting("elbow")])
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> rd.plot.pressure(line.report(water, 0.003)).figure.savefig("pressure.png")
    """
    reports = list(series(report, LineReport))
    if any(np.ndim(each.pressure_drop) for _, each, _ in reports):
        raise ValueError("report must be for one operating point, not for an array of them")
    ax = axes_or_new(ax)
    symbol, size = unit
    for name, each, colour in reports:
        drops = np.array([element.pressure_drop for element in each.elements], float)
        above_outlet = np.append(np.cumsum(drops[::-1])[::-1], 0) / size
        text = f"{each.pressure_drop / size:.4g} {plain(symbol)}"
        label = f"{name}: {text}" if name else text
        ax.plot(_positions(each), above_outlet, "o-", color=colour, markersize=3, label=label)
    _name_fittings(ax, reports[0][1])
    ax.set(
        xlabel="Distance from the inlet, m", ylabel=plain(f"Pressure above the outlet, {symbol}")
    )
    add_grid(ax)
    ax.legend(loc="lower left", fontsize="small")
    return ax


def _positions(report: LineReport) -> Array:
    return np.cumsum([0.0, *(element.length for element in report.elements)])


def _name_fittings(ax: Axes, report: LineReport) -> None:
    """One label for each group of fittings that lie too close to be labelled apart."""
    positions = _positions(report)
    groups: list[tuple[float, list[str]]] = []
    for position, element in zip(positions, report.elements, strict=False):
        if element.length:
            continue
        if not groups or position - groups[-1][0] > 0.03 * positions[-1]:
            groups.append((position, []))
        groups[-1][1].append(element.name)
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
