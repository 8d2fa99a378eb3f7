"""A slurry's loss against its velocity."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from rheoduct._fluids import SettlingSlurry
from rheoduct._line import Line, runs_of
from rheoduct._support.convert import Numbers, as_floats
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.tables import figure
from rheoduct.plot._axes import Unit, add_grid, add_legend, axes_or_new, checked_unit, plain, series

_POINTS = 300


def slurry_gradient(
    line: Line,
    slurry: SettlingSlurry | Mapping[str, SettlingSlurry],
    flow_rate: Numbers | None = None,
    *,
    unit: Unit = ("kPa/km", 1.0),
    velocity_unit: Unit = ("m/s", 1.0),
    ax: Axes | None = None,
) -> Axes:
    """What a slurry loses in each length of pipe against its velocity, with its deposit limit.

    It shows the pipe of the line in which the solids deposit first. The curve is dotted below the
    limit, where it is only a guess. The weight of the slurry in a rising pipe is no part of it.

    Parameters
    ----------
    line : Line
        With one value for each parameter.
    slurry : SettlingSlurry or dict of SettlingSlurry
        One, or several by label. The carrier of the first is drawn too.
    flow_rate : float, optional
        In m³/s, to be marked on each curve.
    unit, velocity_unit : (str, float)
        The symbols of the units of the gradient and the velocity, and their sizes in Pa/m and m/s.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If a parameter is an array, or the line has no length.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=998)
    >>> sand = rd.SettlingSlurry(
    ...     carrier=water, particle_diameter=0.4e-3, solids_density=2650, volume_fraction=0.2
    ... )
    >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), 4.5e-5)])
    >>> rd.plot.slurry_gradient(line, sand, 0.12).figure.savefig("slurry.png")
    """
    symbol, size = checked_unit(unit)
    speed_symbol, speed_size = checked_unit(velocity_unit, "velocity_unit")
    slurries = list(series(slurry, SettlingSlurry))
    flow = np.abs(as_floats("flow_rate", np.nan if flow_rate is None else flow_rate, "m**3/s"))
    if flow.ndim or not all(x._is_one_case for x in (line, *(each for _, each, _ in slurries))):
        raise ValueError("the plot is of one line and one flow, not of an array of them")
    pipes = [Line([run], line.turbulent_law) for run in runs_of(line.elements) if run.length > 0]
    if not pipes:
        raise ValueError("a plot of the gradient needs a pipe with a length")

    ax = axes_or_new(ax)
    with collect_range_warnings():
        pipe = max(pipes, key=lambda each: each.deposit_flow_rate(slurries[0][1]))
        run = runs_of(pipe.elements)[0]
        per_flow, per_loss = 1 / (run.section.area * speed_size), 1 / (run.length * size)
        limits = [pipe.deposit_flow_rate(each) for _, each, _ in slurries]
        most = np.nanmax([2.2 * max(limits), 1.4 * flow, 2 * run.section.area])
        flows = np.linspace(0.01, 1, _POINTS) * most
        top = 0.0
        for (name, each, colour), limit in zip(slurries, limits, strict=True):
            losses = pipe.report(each, flows).loss * per_loss
            clear = flows >= limit
            top = max(top, 1.25 * losses[clear].max())
            ax.plot(flows * per_flow, losses, ":", color=colour)
            ax.plot(flows[clear] * per_flow, losses[clear], color=colour, label=name or "Slurry")
            if limit > 0:
                title = plain(f"Deposit limit, {figure(limit * per_flow, 3)} {speed_symbol}")
                ax.axvline(limit * per_flow, color=colour, linestyle="--", lw=1, label=title)
                ax.axvspan(0, limit * per_flow, color=colour, alpha=0.06, lw=0)
            if flow > 0:
                duty = flow * per_flow, pipe.report(each, flow).loss * per_loss
                title = f"{figure(duty[1], 3)} {symbol} at {figure(duty[0], 3)} {speed_symbol}"
                ax.plot(*duty, "o", color=colour, zorder=3, label=plain(title))
        alone = pipe.report(slurries[0][1].carrier, flows).loss * per_loss
    ax.plot(flows * per_flow, alone, color="0.35", linewidth=1, label="Carrier alone")
    ax.set(xlim=(0, most * per_flow), ylim=(0, top))
    ax.set(xlabel=plain(f"Velocity, {speed_symbol}"), ylabel=plain(f"Friction gradient, {symbol}"))
    add_grid(ax)
    add_legend(ax, loc="lower right")
    return ax
