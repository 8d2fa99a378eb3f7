"""A measured flow curve with its fits."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from numpy.typing import NDArray

from rheoduct._fluids import FlowCurve, Fluid, ThermalFluid
from rheoduct._lab.fit import FitResult
from rheoduct._lab.fit.parameters import measured_of, one_of
from rheoduct._lab.fit.temperatures import Curves, by_temperature
from rheoduct._support.convert import Array, Numbers
from rheoduct._support.errors import collect_range_warnings
from rheoduct._support.measurements import measured
from rheoduct._support.temperature import ZERO_CELSIUS, celsius
from rheoduct._support.wording import kind_of
from rheoduct.plot._axes import add_grid, add_legend, axes_or_new, plain, series

_LABELS = {"viscosity": "Viscosity, Pa·s", "stress": "Shear stress, Pa"}
_DASHES = ("-", "--", "-.", ":")


def flow_curve(
    curve: Curves,
    fits: FitResult | Fluid | Sequence[FitResult | Fluid] | Mapping[str, Fluid] = (),
    *,
    quantity: Literal["viscosity", "stress", "both"] = "viscosity",
    ax: Axes | None = None,
) -> Axes:
    """Measured points against shear rate, with a line for each fit or fluid.

    Parameters
    ----------
    curve : FlowCurve, or a list or dict of them
        The measurements; several are at different temperatures, as for `fit`. Points that the first
        fit left out are crosses.
    fits : FitResult or Fluid, a list of either, or a dict of fluids by label
        The lines to draw. A `ThermalFluid` is drawn at the temperature of each curve.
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
    curves = [curve] if isinstance(curve, FlowCurve) else [c for _, c in by_temperature(curve)]
    fitted: Sequence[FlowCurve] = ()
    if not isinstance(fits, Mapping):
        given = fits if isinstance(fits, Sequence) else [fits]
        fitted = given[0].curves if given and isinstance(given[0], FitResult) else ()
        fits = _labelled(given)
    lines = list(series(fits, Fluid)) if fits else []

    ax = axes_or_new(ax)
    panels = (
        {"stress": split_off_above(ax), "viscosity": ax} if quantity == "both" else {quantity: ax}
    )
    # Colours tell several curves apart, and then dashes alone tell the fits apart.
    shades = colormaps["plasma"](np.linspace(0, 0.85, len(curves))) if curves[1:] else [None]
    for place, (name, panel) in enumerate(panels.items()):
        points, others = list[tuple[Artist, str]](), dict[str, Artist]()
        for each, shade in zip(curves, shades, strict=True):
            rate, values, used = each.shear_rate, getattr(each, name), _used(each, fitted)
            style: dict[str, Any] = {
                "color": "k" if shade is None else shade,
                "mfc": "white",
                "zorder": 3,
            }
            label = celsius(each.temperature or 0) if curves[1:] else plain(each.sample)
            points.append(
                (panel.plot(rate[used], values[used], "o", **style)[0], label or "Measured")
            )
            if not used.all():
                others["Left out"] = panel.plot(rate[~used], values[~used], "x", color="0.5")[0]
            rates = np.geomspace(rate[0] / 1.5, rate[-1] * 1.5, 200)
            for (label, fluid, colour), dash in zip(lines, cycle(_DASHES), strict=False):
                line = _on_curve(fluid, name, rates, each.temperature)
                drawn = panel.plot(rates, line, dash, color=colour if shade is None else shade)
                others.setdefault(label, drawn[0])
        panel.set(xscale="log", yscale="log", ylabel=_LABELS[name])
        add_grid(panel)
        if place == 0:
            handles, labels = zip(*points, strict=True)
            add_legend(panel, [*handles, *others.values()], [*labels, *others])
    ax.set_xlabel("Shear rate, 1/s")
    return ax


def viscosity_temperature(
    fit: FitResult | ThermalFluid, shear_rate: Numbers | None = None, *, ax: Axes | None = None
) -> Axes:
    """The apparent viscosity against temperature, with a line for each of a few shear rates.

    Parameters
    ----------
    fit : FitResult or ThermalFluid
        A fit across temperatures, whose measurements are drawn as points, or a fluid alone.
    shear_rate : float or list of float, optional
        In 1/s. By default three that span the measurements, or 1, 10 and 100.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import rheoduct as rd
    >>> rates = [1, 10, 100, 1000]
    >>> cold, warm = rd.FlowCurve(rates, [2, 6.4, 20, 63]), rd.FlowCurve(rates, [0.5, 1.6, 5, 16])
    >>> result = rd.fit({293.15: cold, 333.15: warm}, rd.PowerLaw)
    >>> rd.plot.viscosity_temperature(result).figure.savefig("warming.png")
    """
    fluid, curves = (fit.fluid, fit.curves) if isinstance(fit, FitResult) else (fit, ())
    known = [*measured_of(fluid), *(curve.temperature or 0 for curve in curves)]
    if not measured_of(fluid):
        raise TypeError(
            "fit must be a ThermalFluid, or a fit to curves at several temperatures; got "
            + kind_of(fluid)
        )
    if shear_rate is None:
        every = np.concatenate([curve.shear_rate for curve in curves] or [np.logspace(0, 2, 3)])
        # The ends are taken a little inside, so that most curves reach them.
        levels = [0.5] if one_of(fluid)._viscous()._is_newtonian else [0.1, 0.5, 0.9]
        shear_rate = [float(f"{x:.1g}") for x in np.quantile(every, levels)] if curves else every
    rates = np.unique(measured("shear_rate", shear_rate, "1/s", positive=True))
    ax, kelvins = axes_or_new(ax), np.linspace(min(known), max(known), 200)
    for label, rate, colour in series({f"At {rate:g} s⁻¹": rate for rate in rates}, float):
        line = _on_curve(fluid, "viscosity", rate, kelvins)
        ax.plot(kelvins - ZERO_CELSIUS, line, color=colour, label=label)
        for curve in curves:
            logs = np.log([curve.shear_rate, curve.viscosity])
            if logs[0, 0] <= np.log(rate) <= logs[0, -1]:
                point = (
                    (curve.temperature or 0) - ZERO_CELSIUS,
                    np.exp(np.interp(np.log(rate), *logs)),
                )
                ax.plot(*point, "o", color=colour, mfc="white", zorder=3)
    ax.set(yscale="log", xlabel="Temperature, °C", ylabel=_LABELS["viscosity"])
    add_grid(ax)
    add_legend(ax)
    return ax


def _used(curve: FlowCurve, fitted: Sequence[FlowCurve]) -> NDArray[np.bool_]:
    """A fit leaves points out at the low end only."""
    kept = (len(c) for c in fitted if np.array_equal(c.stress, curve.stress[-len(c) :]))
    return np.arange(len(curve)) >= len(curve) - next(kept, len(curve))


def split_off_above(ax: Axes, heights: tuple[float, float] = (1, 1)) -> Axes:
    """New axes in the upper part of the place of `ax`, which keeps the lower part."""
    if (place := ax.get_subplotspec()) is None:
        raise ValueError("ax must be a subplot, as it has to be divided in two")
    halves = place.subgridspec(2, 1, height_ratios=heights)
    ax.set_subplotspec(halves[1])
    upper: Axes = ax.figure.add_subplot(halves[0], sharex=ax)
    upper.tick_params(which="both", labelbottom=False)
    return upper


def _on_curve(fluid: Fluid, quantity: str, rates: Numbers, kelvin: Numbers | None) -> Array:
    with collect_range_warnings():  # The plot itself shows where the measurements end.
        if isinstance(fluid, ThermalFluid) and kelvin is not None:
            fluid = fluid.at(kelvin)
        function = fluid.stress if quantity == "stress" else fluid.apparent_viscosity
        return np.asarray(function(rates))


def _labelled(fits: Sequence[FitResult | Fluid]) -> dict[str, Fluid]:
    fluids: dict[str, Fluid] = {}
    for number, fit in enumerate(fits, start=1):
        fluid = fit.fluid if isinstance(fit, FitResult) else fit
        label = type(one_of(fluid)).__name__
        if isinstance(fit, FitResult):
            label += f", {100 * fit.rms:.2g} % rms"
        fluids[f"{label} ({number})" if label in fluids else label] = fluid
    return fluids
