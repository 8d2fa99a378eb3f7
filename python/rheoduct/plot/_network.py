"""A map of a network."""

from collections import defaultdict
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from rheoduct._network import NetworkState
from rheoduct._network.drawing import Drawing, drawing_of
from rheoduct._support.convert import Array
from rheoduct._support.units import zero_of
from rheoduct._support.wording import kind_of, listed
from rheoduct.plot._axes import (
    BLUE,
    GREEN,
    ORANGE,
    Unit,
    add_legend,
    axes_or_new,
    checked_unit,
    plain,
)

_GREY = "0.7"
_REGIMES = {"laminar": BLUE, "transitional": GREEN, "turbulent": ORANGE}
_REGIMES |= {"at rest": _GREY, "closed": _GREY}
_SCALES = {"flow_rate": ("Flow", ("m³/h", 1 / 3600)), "pressure": ("Pressure", ("kPa", 1e3))}
_SCALES |= {"temperature": ("Temperature", ("°C", 1.0)), "dose_wppm": ("Dose", ("wppm", 1.0))}
_MOST_NAMED, _MOST_ARROWS = 40, 150


def network(
    state: NetworkState,
    by: Literal["flow_rate", "pressure", "regime", "temperature", "dose_wppm"] = "flow_rate",
    *,
    unit: Unit | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A map of a network, coloured by flow, pressure, regime, temperature or dose.

    Nodes of fixed pressure are squares, and closed links are dotted. A small network also shows its
    nodes' names and the direction of each flow. If every node has a `position`, it stands there.

    Parameters
    ----------
    state : NetworkState
        Of one case.
    by : {"flow_rate", "pressure", "regime", "temperature", "dose_wppm"}
        What the colours show.
    unit : (str, float), optional
        The symbol of their unit, and its size in SI. By default m³/h, kPa, °C or wppm.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        For a state of several cases, or a temperature that its fluid does not have.

    Examples
    --------
    >>> import rheoduct as rd
    >>> nodes = {"tank": rd.Node(pressure=0, elevation=12), "tap": rd.Node(demand=2e-3)}
    >>> links = {"feed": rd.Link("tank", "tap", rd.Line([rd.Pipe(100, rd.Circle(0.05))]))}
    >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
    >>> [text.get_text() for text in network(state, "pressure").texts]
    ['tank', 'tap']
    """
    if not isinstance(state, NetworkState):
        raise TypeError(f"expected the NetworkState that Network.solve gives; got {kind_of(state)}")
    by = {"flow": "flow_rate", "dose": "dose_wppm"}.get(by, by)  # type: ignore[assignment]
    if by not in (*_SCALES, "regime"):
        raise ValueError(f"by must be {listed(map(repr, [*_SCALES, 'regime']), 'or')}; got {by!r}")
    if by == "temperature" and state.fluid._thermal() is None:
        raise ValueError("a map of the temperature needs a network solved for a ThermalFluid")
    drawing = drawing_of(state)
    ax, places, paths = axes_or_new(ax), drawing.places, _paths(drawing)

    few = len(paths) <= _MOST_ARROWS
    styles: Any = ["-" if is_open else ":" for is_open in drawing.is_open] or "-"
    lines = LineCollection(list(paths), linewidths=3 if few else 1.3, linestyles=styles)
    ax.add_collection(lines)
    shades: Array = np.full(len(places), np.nan)
    norm = Normalize()
    if by == "regime":
        lines.set_color([_REGIMES.get(regime, _GREY) for regime in drawing.regime])
        keys = [
            Line2D([], [], color=colour, lw=3, ls=":" if regime == "closed" else "-", label=regime)
            for regime, colour in _REGIMES.items()
            if regime in drawing.regime
        ]
        add_legend(ax, keys, loc="upper left", bbox_to_anchor=(1, 1))
    else:
        label, usual = _SCALES[by]
        symbol, size = checked_unit(usual if unit is None else unit)
        if by in drawing.at_nodes:
            shades = (drawing.at_nodes[by] - zero_of(symbol) * (by == "temperature")) / size
            values = (shades[drawing.start] + shades[drawing.end]) / 2
            norm.autoscale(np.ma.masked_invalid(shades))
        else:
            values = np.where(drawing.flow_rate == 0, np.nan, np.abs(drawing.flow_rate) / size)
            norm = Normalize(0, np.fmax.reduce(values, initial=0) or 1)
        lines.set(array=values, norm=norm, cmap=lines.get_cmap().with_extremes(bad=_GREY))
        ax.figure.colorbar(lines, ax=ax, label=plain(f"{label}, {symbol}"), shrink=0.85)

    if few:
        _draw_arrows(ax, paths, drawing.flow_rate)
    colours = lines.get_cmap().with_extremes(bad="white")(norm(shades) if norm.scaled() else shades)
    for chosen, marker, area in ((~drawing.is_fixed, "o", 45 * few), (drawing.is_fixed, "s", 70)):
        x, y = places[chosen].T
        ax.scatter(x, y, area, colours[chosen], marker=marker, ec="0.15", zorder=3)
    if len(places) <= _MOST_NAMED:
        for name, place in zip(state.nodes, places, strict=True):
            ax.annotate(plain(str(name)), place, (6, 6), textcoords="offset points", size="small")
    ax.margins(0.08)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def _paths(drawing: Drawing) -> Array:
    """Three points for each link. Those that join the same two nodes bend apart."""
    start, end, places = drawing.start, drawing.end, drawing.places
    low, high = np.minimum(start, end), np.maximum(start, end)
    parallel = defaultdict(list)
    for link, pair in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
        parallel[pair].append(link)
    bends = np.zeros((len(low), 1))
    for links in parallel.values():
        if len(links) > 1:
            bends[links, 0] = np.linspace(-0.15, 0.15, len(links))
    across = (places[high] - places[low])[:, ::-1] * [1, -1]
    middles = (places[low] + places[high]) / 2 + bends * across
    return np.stack([places[start], middles, places[end]], axis=1)


def _draw_arrows(ax: Axes, paths: Array, flows: Array) -> None:
    for (start, middle, end), flow in zip(paths, flows, strict=True):
        if abs(flow) > 0:
            x, y = (end - start) * np.sign(flow)
            arrowhead = Line2D([middle[0]], [middle[1]], color="0.15", markersize=9)
            arrowhead.set_marker((3, 0, np.degrees(np.arctan2(y, x)) - 90))
            ax.add_line(arrowhead)
