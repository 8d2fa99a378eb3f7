"""A measured flow curve with its fits."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from rheoduct._fluids import FlowCurve, Fluid
from rheoduct._lab.fit import FitResult
from rheoduct._support.convert import Array
from rheoduct._support.errors import collect_range_warnings
from rheoduct.plot._axes import add_grid, add_legend, axes_or_new, plain, series

_LABELS = {"viscosity": "Viscosity, Pa·s", "stress": "Shear stress, Pa"}
_DASHES = ("-", "--", "-.", ":")


def flow_curve(
    curve: FlowCurve,
    fits: FitResult | Fluid | Sequence[FitResult | Fluid] | Mapping[str, Fluid] = (),
    *,
    quantity: Literal["viscosity", "stress", "both"] = "viscosity",
    ax: Axes | None = None,
) -> Axes:
    """Measured points against shear rate, with a line for each fit or fluid.

    Parameters
    ----------
    curve : FlowCurve
        The measurements. Points that the first fit left out are crosses.
    fits : FitResult or Fluid, a list of either, or a dict of fluids by label
        The lines to draw.
    quantity : {"viscosity", "stress", "both"}
        What to draw, in Pa·s or Pa. With ``"both"``, the stress gets new axes above `ax`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        With ``"both"``, those of the viscosity.

    Examples
    --------
    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve([1, 10, 100, 1000], [2.0, 6.5, 19.8, 63.0])
    >>> ax = rd.plot.flow_curve(curve, rd.fit(curve, rd.PowerLaw), quantity="both")
    >>> ax.figure.savefig("fit.png")
    """
    if quantity not in (*_LABELS, "both"):
        raise ValueError(f"quantity must be 'viscosity', 'stress' or 'both'; got {quantity!r}")
    used = np.ones(len(curve), bool)
    if not isinstance(fits, Mapping):
        given = fits if isinstance(fits, Sequence) else [fits]
        if given and isinstance(given[0], FitResult) and given[0].curve:
            rates = given[0].curve.shear_rate
            if np.array_equal(rates, curve.shear_rate[-len(rates) :]):
                used[: -len(rates)] = False
        fits = _labelled(given)
    lines = list(series(fits, Fluid)) if fits else []

    ax = axes_or_new(ax)
    panels = (
        {"stress": split_off_above(ax), "viscosity": ax} if quantity == "both" else {quantity: ax}
    )
    rates = np.geomspace(curve.shear_rate[0] / 1.5, curve.shear_rate[-1] * 1.5, 200)
    for place, (name, panel) in enumerate(panels.items()):
        values = getattr(curve, name)
        handles = panel.plot(curve.shear_rate[used], values[used], "ko", mfc="white", zorder=3)
        labels = [plain(curve.sample) or "Measured"]
        if not used.all():
            handles += panel.plot(curve.shear_rate[~used], values[~used], "x", color="0.5")
            labels.append("Left out")
        for index, (label, fluid, colour) in enumerate(lines):
            fitted = _on_curve(fluid, name, rates)
            handles += panel.plot(rates, fitted, _DASHES[index % len(_DASHES)], color=colour)
            labels.append(label)
        panel.set(xscale="log", yscale="log", ylabel=_LABELS[name])
        add_grid(panel)
        if place == 0:
            add_legend(panel, handles, labels)
    ax.set_xlabel("Shear rate, 1/s")
    return ax


def split_off_above(ax: Axes, heights: tuple[float, float] = (1, 1)) -> Axes:
    """New axes in the upper part of the place of `ax`, which keeps the lower part."""
    if (place := ax.get_subplotspec()) is None:
        raise ValueError("ax must be a subplot, as it has to be divided in two")
    halves = place.subgridspec(2, 1, height_ratios=heights)
    ax.set_subplotspec(halves[1])
    upper: Axes = ax.figure.add_subplot(halves[0], sharex=ax)
    upper.tick_params(which="both", labelbottom=False)
    return upper


def _on_curve(fluid: Fluid, quantity: str, rates: Array) -> Array:
    with collect_range_warnings():  # The plot itself shows where the measurements end.
        function = fluid.stress if quantity == "stress" else fluid.apparent_viscosity
        return np.asarray(function(rates))


def _labelled(fits: Sequence[FitResult | Fluid]) -> dict[str, Fluid]:
    fluids: dict[str, Fluid] = {}
    for number, fit in enumerate(fits, start=1):
        fluid = fit.fluid if isinstance(fit, FitResult) else fit
        label = type(fluid).__name__
        if isinstance(fit, FitResult):
            label += f", {100 * fit.rms:.2g} % rms"
        fluids[f"{label} ({number})" if label in fluids else label] = fluid
    return fluids
