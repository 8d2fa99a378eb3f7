"""A calibrated fluid against the measurements."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from rheoduct._lab.calibration import Calibration, Comparison
from rheoduct._lab.fit.parameters import base_of
from rheoduct._support.convert import Array
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.record import map_arrays
from rheoduct._support.wording import kind_of
from rheoduct.plot._axes import Unit, add_grid, add_legend, axes_or_new, plain, series
from rheoduct.plot._flow_curve import split_off_above

_MARKERS = "osD^v<>"
_MOST_SETTINGS = 12


def calibration(
    result: Calibration,
    *,
    flow_unit: Unit = ("m³/h", 1 / 3600),
    unit: Unit = ("kPa", 1e3),
    ax: Axes | None = None,
) -> Axes:
    """Measured and computed pressure drops against the flow, above their differences in percent.

    A polymer solution's base fluid is drawn too, dotted.

    Parameters
    ----------
    result : FitResult
        What `calibrate` returned.
    flow_unit, unit : (str, float)
        The symbol and the size in SI of the units of the flow and of the pressure.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure. It is divided in two.

    Returns
    -------
    matplotlib.axes.Axes
        Those of the pressure drops. `ax` becomes those of the differences.

    Examples
    --------
    >>> import rheoduct as rd
    >>> tube, oil = rd.Line([rd.Pipe(2, rd.Circle(0.01))]), rd.Newtonian(viscosity=1, density=900)
    >>> result = rd.calibrate(tube, oil, [1e-6, 2e-6, 4e-6], [820, 1620, 3270])
    >>> rd.plot.calibration(result).figure.savefig("calibration.png")
    """
    if not isinstance(result, Calibration):
        raise TypeError(f"result must come from rd.calibrate; got {kind_of(result)}")
    lower = axes_or_new(ax)
    upper = split_off_above(lower, (3, 1))
    handles, labels = [], []
    by_place = {str(place): each for place, each in enumerate(result.lines)}
    for place, (_, each, colour) in enumerate(series(by_place, Comparison)):
        flow, marker = each.flow_rate / flow_unit[1], _MARKERS[place % len(_MARKERS)]
        style = {"marker": marker, "color": colour, "mfc": "white", "linestyle": "none"}
        handles += upper.plot(flow, each.pressure_drop / unit[1], zorder=3, **style)  # type: ignore[arg-type]
        labels.append(f"{plain(each.name) or 'Measured'}, {100 * each.rms:.2g} % rms")
        lower.plot(flow, 100 * (each.fitted / each.pressure_drop - 1), **style)  # type: ignore[arg-type]
        for flows, fitted, base in _curves(each):
            model = "-" if np.ptp(flows) > 0 else "+"
            upper.plot(flows / flow_unit[1], fitted / unit[1], model, color=colour)
            if base is not None:
                upper.plot(flows / flow_unit[1], base / unit[1], ":", color=colour)
    keys = {"Calibrated": "-"} | ({"Without polymer": ":"} if _has_polymer(result.lines[0]) else {})
    for label, dashes in keys.items():
        handles += upper.plot([], [], dashes, color="0.3")
        labels.append(label)
    upper.set(xscale="log", yscale="log", ylabel=f"Pressure drop, {plain(unit[0])}")
    add_legend(upper, handles, labels)
    lower.axhline(0, color="0.3", linewidth=0.8)
    lower.set(xlabel=f"Flow rate, {plain(flow_unit[0])}", ylabel="Model's error, %")
    add_grid(upper)
    add_grid(lower)
    return upper


def _has_polymer(comparison: Comparison) -> bool:
    return comparison.fluid is not base_of(comparison.fluid)


def _curves(each: Comparison) -> Sequence[tuple[Array, Array, Array | None]]:
    """A smooth curve for each setting, such as a dose, that several points share."""
    arrays = [np.zeros_like(each.flow_rate)]
    map_arrays(lambda _, value: arrays.append(value), "", (each.line, each.fluid))
    _, firsts, groups = np.unique(np.column_stack(arrays), True, True, axis=0)
    if len(firsts) > _MOST_SETTINGS:
        return [(each.flow_rate[[k]], each.fitted[[k]], None) for k in range(len(groups))][:500]
    curves = []
    for group, first in enumerate(firsts):
        line, fluid = map_arrays(lambda _, v, k=first: float(v[k]), "", (each.line, each.fluid))  # type: ignore[misc]
        measured = each.flow_rate[groups.ravel() == group]
        flows = np.geomspace(measured.min() / 1.1, measured.max() * 1.1, 200)
        with collect_range_warnings(), errstate(invalid="nan"):
            base = line.pressure_drop(base_of(fluid), flows) if _has_polymer(each) else None
            curves.append((flows, line.pressure_drop(fluid, flows), base))
    return curves
