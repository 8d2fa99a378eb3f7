"""What a fit gives, and how it is shown."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rheoduct._fluids import FlowCurve, Fluid
from rheoduct._lab.fit._covariance import Covariance, JointDraw
from rheoduct._lab.fit._parameters import parameters_of, unit_label, values_of
from rheoduct._support.convert import Array
from rheoduct._support.errors import user_stacklevel
from rheoduct._support.tables import figure, html_table, percent
from rheoduct._support.wording import listed

HEADINGS = ("Model", "rms", "Parameter", "Value", "Std error", "")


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
        The points that were fitted; None for a calibration.
    covariance : Covariance or None
        Its ``variables`` are such as ``("ln consistency", "n")``, and its ``matrix`` is
        ``s² (JᵀJ)⁻¹`` in them, for the scatter s and the Jacobian J. A parameter that is too
        uncertain to be drawn is left out. None if there are no more points than parameters.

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

    @property
    def parameters(self) -> dict[str, float]:
        """The fluid's parameters in SI, fitted and fixed; its density only if that was fitted."""
        values = values_of(self.fluid)
        unsaid = {"density", *(name for name, value in values.items() if np.all(value == np.inf))}
        return {k: v for k, v in values.items() if k not in unsaid or k in self.stderr}

    @property
    def _held(self) -> list[str]:
        """The fitted parameters that a sweep does not draw."""
        return [k for k in self.stderr if not self.covariance or k not in self.covariance.names]

    def _joint(self) -> JointDraw:
        """What `sweep` draws from."""
        if self.covariance is None:
            raise ValueError(
                "this fit cannot be swept, as its data determine none of its parameters; measure "
                "more points, or pass its .fluid as a constant"
            )
        if self.undetermined:
            held = f", and keeps {listed(self._held)} as fitted" if self._held else ""
            warn(
                f"the data do not determine {listed(self.undetermined)}, so the sweep's spread is "
                f"to be trusted only within the measured range{held}"
            )
        return JointDraw(self.fluid, self.covariance)

    def _describe_undetermined(self) -> str:
        return listed(
            f"{name} ({self.parameters[name]:.3g} ± {self.stderr[name]:.2g})"
            for name in self.undetermined
        )

    def _rows(self, model: str = "") -> list[list[str]]:
        """A table's rows under `HEADINGS`."""
        first = [model or type(self.fluid._viscous()).__name__, percent(self.rms, ".2f")]
        rows, metadata = [], parameters_of(self.fluid)
        for name, value in self.parameters.items():
            label = ", ".join(filter(None, [name, unit_label(metadata[name])]))
            error = figure(self.stderr[name], 2) if name in self.stderr else "fixed"
            mark = "undetermined" * (name in self.undetermined)
            rows.append([*first, label, "varies" if np.ndim(value) else figure(value), error, mark])
            first = ["", ""]
        return rows

    def _repr_html_(self) -> str:
        return _as_html([self])


class Ranking(list[FitResult]):
    """A list of fits that a notebook shows as one table."""

    def _repr_html_(self) -> str:
        return _as_html(self)


def _as_html(results: Sequence[FitResult]) -> str:
    rows = [row for result in results for row in result._rows()]
    curve = results[0].curve if results else None
    return html_table(HEADINGS, rows, left=3, caption=curve.sample if curve else "")


def warn(message: str) -> None:
    warnings.warn(message, FitWarning, stacklevel=user_stacklevel())
