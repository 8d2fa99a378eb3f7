"""What a fit gives, and how it is shown."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids import FlowCurve, Fluid
from rheoduct._lab.fit.covariance import Covariance, JointDraw
from rheoduct._lab.fit.parameters import (
    base_of,
    measured_of,
    name_at,
    one_of,
    parameters_of,
    plain_name,
    unit_label,
    values_of,
)
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import user_stacklevel
from rheoduct._support.tables import figure, html_table, percent
from rheoduct._support.temperature import celsius
from rheoduct._support.wording import listed

HEADINGS = ("Model", "rms", "Parameter", "Value", "Std error", "95 % interval")
POOR_FIT = 0.1  # rms


class FitWarning(UserWarning):
    """The measurements do not determine a parameter of the fluid, or some were not fitted.

    Examples
    --------
    >>> import warnings, rheoduct as rd
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     result = rd.fit(rd.FlowCurve([1, 10], [2, 8]), rd.PowerLaw)
    >>> caught[0].category.__name__, result.undetermined
    ('FitWarning', ('consistency', 'n'))
    """


@dataclass(frozen=True, eq=False)
class FitResult:
    """A fitted fluid and how far to trust it: the result of `fit` or `calibrate`.

    As an input of `sweep` it gives the model a fluid whose parameters are drawn together from
    `covariance`. In a notebook it shows as a table.

    Parameters
    ----------
    fluid : Fluid
        The fitted fluid.
    rms : float
        The root mean square of `residuals`, a fraction: 0.02 is about 2 %.
    stderr : dict of str to float
        Each fitted parameter's standard error, in its SI unit. It supposes that the model is right.
    undetermined : tuple of str
        The parameters that the data leave open.
    aicc : float
        Akaike's criterion for small samples; of two fits to the same data, the lower is the better.
    residuals : ndarray
        ``ln(fitted/measured)`` at each point: of the stress, or of a calibration's pressure drop.
    curve : FlowCurve or None
        The points that were fitted; None for a calibration, or a fit across temperatures.
    covariance : Covariance or None
        Its ``variables`` are such as ``("ln consistency", "n")``, and its ``matrix`` is
        ``s² (JᵀJ)⁻¹`` in them, for the scatter s and the Jacobian J, widened where the points are
        few or the model is far from linear. A parameter that is too uncertain to be drawn is left
        out. None if there are no more points than parameters.
    intervals : dict of str to (float, float)
        The 95 % confidence interval of each fitted parameter that is determined, in its SI unit.
        With few points it is wider than two standard errors.
    curves : tuple of FlowCurve
        The points that were fitted, with a curve for each temperature, the coldest first.

    Examples
    --------
    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve(shear_rate=[1, 10, 100, 1000], stress=[2.0, 6.4, 19.8, 63.5])
    >>> result = rd.fit(curve, rd.PowerLaw)
    >>> result.covariance.variables, result.fluid.fitted_range
    (('ln consistency', 'n'), (1.0, 1000.0))
    """

    fluid: Fluid
    rms: float
    stderr: dict[str, float]
    undetermined: tuple[str, ...]
    aicc: float
    residuals: Array = field(repr=False)
    curve: FlowCurve | None = field(repr=False)
    covariance: Covariance | None = field(default=None, repr=False)
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict, repr=False)
    curves: tuple[FlowCurve, ...] = field(default=(), repr=False, kw_only=True)

    @property
    def parameters(self) -> dict[str, Values]:
        """The fluid's parameters in SI, fitted and fixed; its density only if that was fitted.

        Those of a fit across temperatures have names such as ``"n at 293.15 K"``.
        """
        values = values_of(self.fluid)
        unsaid = {"density", *(name for name, value in values.items() if np.all(value == np.inf))}
        unsaid |= {*map(plain_name, self.stderr), *(k for k in values if k != plain_name(k))}
        return {k: v for k, v in values.items() if k not in unsaid or k in self.stderr}

    def _varies(self, name: str) -> bool:
        """Whether the parameter had several values in the measurements."""
        return bool(np.ndim(self.parameters[name]))

    def _joint(self) -> JointDraw:
        """What `sweep` draws from."""
        if self.covariance is None:
            raise ValueError(
                "This fit cannot be swept, as its data determine none of its parameters. Measure "
                "more points, or pass its .fluid as a constant."
            )
        if self.undetermined:
            kept = f", and keeps {listed(held(self))} as fitted" if held(self) else ""
            warn(
                f"The data do not determine {listed(self.undetermined)}. The sweep therefore "
                f"understates the spread beyond the conditions that were measured{kept}."
            )
        return JointDraw(self.fluid, self.covariance)

    def _repr_html_(self) -> str:
        return _as_html([self])


class Ranking(list[FitResult]):
    """A list of fits that a notebook shows as one table."""

    def _repr_html_(self) -> str:
        return _as_html(self)


def held(result: FitResult) -> list[str]:
    """The fitted parameters that a sweep does not draw."""
    drawn = result.covariance.names if result.covariance else ()
    return [name for name in result.stderr if name not in drawn]


def undetermined_in_words(result: FitResult) -> str:
    values, labels = result.parameters, _labels(result)
    return listed(f"{labels[name]} (left at {values[name]:.3g})" for name in result.undetermined)


def _labels(result: FitResult) -> dict[str, str]:
    """The names of the parameters, with their temperatures in Celsius."""
    return {name: name for name in result.parameters} | {
        name_at(name, t): f"{name} at {celsius(t)}"
        for t, one in measured_of(result.fluid).items()
        for name in values_of(one)
    }


def table_rows(result: FitResult, model: str = "") -> list[list[str]]:
    """The rows under `HEADINGS`."""
    first = [model or type(base_of(one_of(result.fluid))).__name__, percent(result.rms, ".2f")]
    rows, metadata, labels = [], parameters_of(result.fluid), _labels(result)
    for name, value in result.parameters.items():
        label = ", ".join(filter(None, [labels[name], unit_label(metadata[name])]))
        error = figure(result.stderr[name], 2) if name in result.stderr else "fixed"
        band = _between(*result.intervals[name]) if name in result.intervals else ""
        band = "undetermined" if name in result.undetermined else band
        rows.append(
            [*first, label, "varies" if result._varies(name) else figure(value), error, band]
        )
        first = ["", ""]
    return rows


def _between(low: float, high: float) -> str:
    """With enough figures to tell the ends apart."""
    digits = next((n for n in range(2, 7) if high - low > high * 10.0 ** (1 - n)), 6) + 1
    return f"{figure(low, digits)} to {figure(high, digits)}"


def _as_html(results: Sequence[FitResult]) -> str:
    rows = [row for result in results for row in table_rows(result)]
    curve = results[0].curve if results else None
    return html_table(HEADINGS, rows, left=3, caption=curve.sample if curve else "")


def warn(message: str) -> None:
    warnings.warn(message, FitWarning, stacklevel=user_stacklevel())
