"""The histogram of a sweep."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from rheoduct._support.convert import Array
from rheoduct._sweep import Summary
from rheoduct.plot._axes import Unit, add_grid, add_legend, axes_or_new, checked_unit, plain, series

# Without its farthest tails, a long sweep's bulk fills the plot.
_TAIL = 5e-4


def histogram(
    summary: Summary | Mapping[str, Summary],
    *,
    label: str = "Value",
    unit: Unit = ("", 1),
    ax: Axes | None = None,
) -> Axes:
    """Draw the distribution of an output of `sweep`, or of several.

    The middle 90 % is shaded darker, and a line marks the median.

    Parameters
    ----------
    summary : Summary or dict
        One summary, or several by their labels in the legend.
    label : str
        The name of the horizontal axis.
    unit : (str, float)
        A symbol and its size in SI, such as ``("bar", 1e5)``.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn in.

    Raises
    ------
    ValueError
        If every sample of an output was impossible.

    Examples
    --------
    >>> import rheoduct as rd
    >>> from scipy import stats
    >>> f = rd.sweep(rd.friction.colebrook, {"re": stats.norm(1e5, 1e4)}, 100_000)
    >>> rd.plot.histogram(f, label="Friction factor").figure.savefig("histogram.png")
    """
    outputs = list(series(summary, Summary))
    if not all(output.count for _, output, _ in outputs):
        raise ValueError(
            "there is no histogram to draw: every sample was impossible. Check that the inputs' "
            "distributions lie within the possible values."
        )
    symbol, size = checked_unit(unit)
    ax = axes_or_new(ax)
    for name, output, colour in outputs:
        edges = _edges(output)
        density = np.diff(output.cdf(edges)) / np.diff(edges / size)
        low, median, high = output.quantile([0.05, 0.5, 0.95]) / size
        text = f"median {median:.4g}, 90 % from {low:.4g} to {high:.4g}"
        ax.stairs(density, edges / size, color=colour, label=f"{name}: {text}" if name else text)
        ax.stairs(density, edges / size, color=colour, fill=True, alpha=0.12)
        ax.stairs(density, np.clip(edges / size, low, high), color=colour, fill=True, alpha=0.3)
        peak = density[np.searchsorted(edges[1:-1] / size, median)]
        ax.vlines(median, 0, peak, color=colour, linewidth=1.5)

    ax.set_xlabel(plain(f"{label}, {symbol}" if symbol else label))
    ax.set_ylabel(plain("Probability density" + (f", per {symbol}" if symbol else "")))
    ax.set_ylim(0, ax.dataLim.ymax * (1.08 + 0.08 * len(outputs)))
    add_grid(ax)
    add_legend(ax, loc="upper right")
    return ax


def _edges(summary: Summary) -> Array:
    low, high = summary.quantile([_TAIL, 1 - _TAIL])
    margin = 1e-3 * (high - low) if high - low > 1e-9 * abs(high) else 0.05 * (abs(high) or 1)
    bins = int(np.clip(2 * summary.count ** (1 / 3), 5, 100))
    return np.linspace(low - margin, high + margin, bins + 1)
