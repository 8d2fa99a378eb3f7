"""The system's curve against the pump's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.tables import figure
from rheoduct.plot._axes import Unit, add_grid, axes_or_new, plain, series

_POINTS = 300


def system_curve(
    line: Line,
    fluid: Fluid | Mapping[str, Fluid],
    pressure_drop: float = 0.0,
    *,
    flow_unit: Unit = ("m³/h", 1 / 3600),
    head_unit: Unit = ("m", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """The head that a line needs and the head that its pumps give, against the flow.

    They cross at the duty point. The heads of several pumps are added, and their curve is dotted
    where it lies beyond the points of any of them.

    Parameters
    ----------
    line : Line
        With at least one `Pump`, and one value for each parameter.
    fluid : Fluid or dict of Fluid
        One fluid, or several by label. A `PolymerSolution` alone is drawn with its base.
    pressure_drop : float
        The pressure at the line's inlet less that at its outlet, in Pa.
    flow_unit, head_unit : (str, float)
        The symbols of the units of flow and head, and their sizes in m³/s and in m.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If the line has no pump, or a parameter is an array.

    Examples
    --------
    >>> import rheoduct as rd
    >>> pump = rd.Pump(flow_rate=[0, 0.01, 0.02], head=[40, 35, 20])
    >>> line = rd.Line([pump, rd.Pipe(400, rd.Circle(0.1), rise=15)])
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> rd.plot.system_curve(line, water).figure.savefig("pump.png")
    """
    pumps: dict[int, Any] = {k: x for k, x in enumerate(line.elements) if x._drives}
    if not pumps:
        raise ValueError("a plot of the pump's curve needs a line with a pump")
    if isinstance(fluid, Fluid) and fluid._viscous() is not fluid:
        fluid = {"with polymer": fluid, "without polymer": fluid._viscous()}
    fluids = list(series(fluid, Fluid))
    with collect_range_warnings(), errstate(invalid="nan"):
        duties = [line.flow_rate(each, pressure_drop) for _, each, _ in fluids]
        if any(np.ndim(duty) for duty in duties):
            raise ValueError("the plot is of one operating point, not of an array of them")
        ends = np.array([np.sort(x.flow_rate)[[0, -1]] * x.speed_ratio for x in pumps.values()])
        # Just above zero, a yield stress shows the head that it holds.
        flows = np.linspace(1e-9, 1.1, _POINTS) * np.nanmax([ends[:, 1].min(), *duties])
        reports = [line.report(each, flows) for _, each, _ in fluids]

    ax = axes_or_new(ax)
    (flow_symbol, flow_size), (head_symbol, head_size) = flow_unit, head_unit
    x = flows / flow_size
    given = sum(reports[0].elements[k].head for k in pumps) / head_size
    measured = (flows >= ends[:, 0].max()) & (flows <= ends[:, 1].min())
    ax.plot(x, given, ":", color="0.2")
    label = "Pump" if len(pumps) == 1 else f"{len(pumps)} pumps in series"
    ax.plot(x, np.where(measured, given, np.nan), color="0.2", linewidth=2, label=label)
    lowest = 0.0
    for (name, each, colour), report, duty in zip(fluids, reports, duties, strict=True):
        weight = each.density * STANDARD_GRAVITY * head_size
        needed = given + (report.pressure_drop - pressure_drop) / weight
        lowest = min(lowest, needed[0])
        outcome = "no duty point"
        if duty > 0:
            head = float(np.interp(duty, flows, given))
            ax.plot(duty / flow_size, head, "o", color=colour, zorder=3)
            outcome = f"{figure(duty / flow_size)} {flow_symbol} at {figure(head, 3)} {head_symbol}"
        title = ", ".join(filter(None, ["System", name]))
        ax.plot(x, needed, color=colour, label=f"{title}: {plain(outcome)}")
    top = 1.25 * max(np.nanmax(given), needed[0])
    ax.set(xlim=(0, x[-1]), ylim=(lowest, top))
    ax.set(xlabel=plain(f"Flow rate, {flow_symbol}"), ylabel=plain(f"Head, {head_symbol}"))
    add_grid(ax)
    ax.legend(loc="best", fontsize="small")
    return ax
