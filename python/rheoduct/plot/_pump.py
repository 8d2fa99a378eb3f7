"""The system's curve against the pump's."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from rheoduct._fluids import Fluid, Newtonian
from rheoduct._line import DisplacementPump, Line, Pipe, Pump, runs_of
from rheoduct._sections import Circle
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.tables import figure
from rheoduct.plot._axes import Unit, add_grid, add_legend, axes_or_new, checked_unit, plain, series

_POINTS = 300
_BRISK = 2.0  # In m/s: how far to draw a line that has no pump.
_WATER = Newtonian(viscosity=1e-3, density=998)
_STUB = Pipe(0, Circle(1))
_IDLE = Pump([0, 1], [0, 0])  # It gives no head, but still destroys a dose.


def system_curve(
    line: Line,
    fluid: Fluid | Mapping[str, Fluid],
    pressure_drop: float = 0.0,
    *,
    outlet_pressure: float | None = None,
    vapour_pressure: float = 0.0,
    flow_unit: Unit = ("m³/h", 1 / 3600),
    head_unit: Unit = ("m", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """The head that a line needs and the head that its pumps give, against the flow.

    They cross at the duty point. The heads of several pumps are added, and their curve is dotted
    where it lies beyond the points of any of them. A pump that is derated for viscosity has its
    curve on water, and that on the fluid. Without a pump, the head of `pressure_drop` is drawn
    instead, which a line that cools may need at three flows.

    Parameters
    ----------
    line : Line
        With one value for each parameter.
    fluid : Fluid or dict of Fluid
        One fluid, or several by label. A `PolymerSolution` alone is drawn with its base.
    pressure_drop : float
        The pressure at the line's inlet less that at its outlet, in Pa.
    outlet_pressure, vapour_pressure : float, optional
        Absolute, in Pa, as for `Line.pressure_drop`. With them the line may run slack.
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
        If a parameter is an array.

    Examples
    --------
    >>> import rheoduct as rd
    >>> pump = rd.Pump(flow_rate=[0, 0.01, 0.02], head=[40, 35, 20])
    >>> line = rd.Line([pump, rd.Pipe(400, rd.Circle(0.1), rise=15)])
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> rd.plot.system_curve(line, water).figure.savefig("pump.png")
    """
    pumps: dict[int, Any] = {k: x for k, x in enumerate(line.elements) if x._drives}
    if isinstance(fluid, Fluid) and fluid._polymer()["kind"] != "none":
        fluid = {"with polymer": fluid, "without polymer": fluid._without_polymer()}
    fluids = list(series(fluid, Fluid))
    ends: Any = {"outlet_pressure": outlet_pressure, "vapour_pressure": vapour_pressure}
    flow_symbol, flow_size = checked_unit(flow_unit, "flow_unit")
    head_symbol, head_size = checked_unit(head_unit, "head_unit")
    with collect_range_warnings(), errstate(invalid="nan"):
        duties = [line.flow_rate(each, pressure_drop, **ends) for _, each, _ in fluids]
        if any(np.ndim(duty) for duty in duties):
            raise ValueError("the plot is of one operating point, not of an array of them")
        brisk = _BRISK * min(run.section.area for run in runs_of(line.elements))
        reach = min((pump._flow_range()[1] for pump in pumps.values()), default=brisk)
        # Without a pump, the curves are drawn whole, and the given drop is what crosses them.
        given = pressure_drop if pumps else 0.0
        # Just above zero, a yield stress shows the head that it holds.
        flows = np.linspace(1e-5, 1, _POINTS) ** 2 * 1.1 * np.nanmax([reach, *duties])
        systems = [
            _needed_heads(line, each, np.append(flows, duty), given, ends)
            for (_, each, _), duty in zip(fluids, duties, strict=True)
        ]
        highest = np.nanmax([0, *(needed[-1] for needed in systems)])
        level = np.full(_POINTS, pressure_drop / (fluids[0][1].density * STANDARD_GRAVITY))
        curves = [("Pressure drop", "0.2", _Curve(flows, level, True))]
        if pumps:
            curves = _pump_curves(line, pumps, fluids, flows, highest)

    ax = axes_or_new(ax)
    for label, colour, (x, head, is_known) in curves:
        ax.plot(x / flow_size, head / head_size, ":", color=colour)
        known = np.where(is_known, head, np.nan) / head_size
        ax.plot(x / flow_size, known, color=colour, linewidth=2, label=label)
    for (name, _, colour), needed, duty in zip(fluids, systems, duties, strict=True):
        outcome = "no duty point"
        if duty > 0:
            head = needed[-1] / head_size
            ax.plot(duty / flow_size, head, "o", color=colour, zorder=3)
            outcome = f"{figure(duty / flow_size)} {flow_symbol} at {figure(head, 3)} {head_symbol}"
        label = f"{', '.join(filter(None, ['System', name]))}: {plain(outcome)}"
        ax.plot(flows / flow_size, needed[:-1] / head_size, color=colour, label=label)
    tops = [np.nanmax(curve.head) for _, _, curve in curves]
    bottoms = [np.nanmin(needed[:-1], initial=np.inf) for needed in systems]
    if not pumps:
        tops += [np.nanmax(needed[:-1], initial=0) / 1.2 for needed in systems]
    limits = min(0, *bottoms), 1.25 * max(*tops, *bottoms, highest)
    ax.set(xlim=(0, flows[-1] / flow_size), ylim=tuple(np.divide(limits, head_size)))
    ax.set(xlabel=plain(f"Flow rate, {flow_symbol}"), ylabel=plain(f"Head, {head_symbol}"))
    add_grid(ax)
    add_legend(ax, loc="best")
    return ax


class _Curve(NamedTuple):
    flow: Array
    head: Array
    is_known: Any  # Within the points of every pump.


def _needed_heads(line: Line, fluid: Fluid, flows: Array, drop: float, ends: Any) -> Array:
    idle = Line([_IDLE if x._drives else x for x in line.elements], line.turbulent_law)
    needed = idle.pressure_drop(fluid, flows, **ends) - drop
    return np.asarray(needed / (fluid.density * STANDARD_GRAVITY))


def _pump_curves(
    line: Line, pumps: dict[int, Any], fluids: list[Any], flows: Array, highest: float
) -> list[tuple[str, str, _Curve]]:
    """With their labels and colours. Derated pumps have one on water, and one on each fluid."""
    title = "Pump" if len(pumps) == 1 else f"{len(pumps)} pumps in series"
    displacing = [x for x in pumps.values() if isinstance(x, DisplacementPump)]
    if displacing:
        boosters = [x for x in pumps.values() if not isinstance(x, DisplacementPump)]
        return [(title, "0.2", _displaced(displacing, boosters, fluids[0][1], highest))]
    on_water = _centrifugal(Line([*pumps.values(), _STUB]), _WATER, flows)
    derated: list[tuple[str, str, _Curve]] = []
    for name, fluid, colour in fluids:
        curve = _centrifugal(line, fluid, flows)  # The line may warm the fluid before a pump.
        known = [on_water, *(each for _, _, each in derated)]
        if not any(np.allclose(curve.head, each.head, 1e-4) for each in known):
            derated.append((f"{title} on {name or 'the fluid'}", colour if name else "0.2", curve))
    return (
        [(f"{title} on water", "0.65", on_water), *derated]
        if derated
        else [(title, "0.2", on_water)]
    )


def _centrifugal(line: Line, fluid: Fluid, flows: Array) -> _Curve:
    pairs = zip(line.elements, line.report(fluid, flows).elements, strict=True)
    pumps = [(element, part) for element, part in pairs if element._drives]
    is_known = np.ones(flows.shape, bool)
    for pump, part in pumps:
        first, last = pump._flow_range()
        on_water = flows / np.nan_to_num(part.viscous_ratio, nan=1)
        is_known &= (on_water >= first) & (on_water <= last)
    return _Curve(flows, sum((part.head for _, part in pumps), 0 * flows), is_known)


def _displaced(pumps: list[Any], boosters: list[Any], fluid: Fluid, highest: float) -> _Curve:
    """The flow follows from the head. It is upright without slip, and level at the relief."""
    weight = fluid.density * STANDARD_GRAVITY
    relief = sum(pump.max_pressure for pump in pumps) / weight
    is_near = relief < 4 * highest or not (highest > 0 or np.isinf(relief))
    heads = np.linspace(0, relief if is_near else max(1.6 * highest, 1), _POINTS)
    with collect_range_warnings(), errstate(invalid="nan"):
        flows = Line([*pumps, _STUB]).flow_rate(fluid, -weight * heads * (1 - 1e-9))
        flows = np.nan_to_num(flows)
        if is_near:
            flows, heads = (
                np.append(flows, flows[-1] * np.linspace(1, 0)),
                np.append(heads, [relief] * 50),
            )
        boosted = _centrifugal(Line([*boosters, _STUB]), fluid, flows)
    return _Curve(flows, heads + boosted.head, boosted.is_known)
