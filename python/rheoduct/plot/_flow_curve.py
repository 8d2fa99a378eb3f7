"""A measured flow curve with its fits."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from rheoduct._fluids import FlowCurve, Fluid
from rheoduct._lab.fit import FitResult
from rheoduct.plot._axes import add_grid, axes_or_new, plain, series

_LABELS = {"viscosity": "Viscosity, Pa·s", "stress": "Shear stress, Pa"}
_DASHES = ("-", "--", "-.", ":")


def flow_curve(
    curve: FlowCurve,
    fits: FitResult | Fluid | Sequence[FitResult | Fluid] | Mapping[str, Fluid] = (),
    *,
    quantity: Literal["viscosity", "stress"] = "viscosity",
    ax: Axes | None = None,
) -> Axes:
    """Measured points against shear rate, with a line for each fit or fluid.

    `fits` is a result of `fit`, a fluid, a list of either, or a dict of fluids by label.

    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve([1, 10, 100, 1000], [2.0, 6.5, 19.8, 63.0])
    >>> rd.plot.flow_curve(curve, rd.fit(curve, rd.PowerLaw)).figure.savefig("fit.png")
    """
    if quantity not in _LABELS:
        raise ValueError(f"quantity must be 'viscosity' or 'stress'; got {quantity!r}")
    if not isinstance(fits, Mapping):
        fits = _labelled(fits if isinstance(fits, Sequence) else [fits])
    lines = list(series(fits, Fluid)) if fits else []

    ax = axes_or_new(ax)
    name = plain(curve.sample) or "Measured"
    (points,) = ax.plot(curve.shear_rate, getattr(curve, quantity), "ko", mfc="white", zorder=3)
    handles, labels = [points], [name]
    rates = np.geomspace(curve.shear_rate[0] / 1.5, curve.shear_rate[-1] * 1.5, 200)
    for index, (label, fluid, colour) in enumerate(lines):
        values = fluid.stress(rates) if quantity == "stress" else fluid.apparent_viscosity(rates)
        handles += ax.plot(rates, values, _DASHES[index % len(_DASHES)], color=colour)
        labels.append(label)
    ax.set(xscale="log", yscale="log", xlabel="Shear rate, 1/s", ylabel=_LABELS[quantity])
    add_grid(ax)
    ax.legend(handles, labels, fontsize="small")
    return ax


def _labelled(fits: Sequence[FitResult | Fluid]) -> dict[str, Fluid]:
    fluids: dict[str, Fluid] = {}
    for number, fit in enumerate(fits, start=1):
        fluid = fit.fluid if isinstance(fit, FitResult) else fit
        label = type(fluid).__name__
        if isinstance(fit, FitResult):
            label += f", {100 * fit.rms:.2g} % rms"
        fluids[f"{label} ({number})" if label in fluids else label] = fluid
    return fluids
