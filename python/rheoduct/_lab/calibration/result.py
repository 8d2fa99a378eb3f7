"""What a calibration gives, and how it is carried to another fluid."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from rheoduct._fluids import Fluid, require_fluid
from rheoduct._lab.calibration.loop import Comparison
from rheoduct._lab.fit.covariance import JointDraw
from rheoduct._lab.fit.parameters import (
    base_of,
    measured_of,
    medians,
    one_of,
    own_values,
    replaced,
    values_of,
    with_values,
)
from rheoduct._lab.fit.result import FitResult, warn
from rheoduct._support.tables import html_table, percent
from rheoduct._support.wording import listed

LINE_HEADINGS = ("Line", "Points", "rms", "Bias")
# What an operator sets, and so knows.
SETTINGS = ("density", "dose_wppm")
ONE_TEMPERATURE = (
    "The calibration found the liquid's own parameters at one temperature, which cannot replace "
    "those of a fluid that is known at several. Calibrate only the polymer, or make the calibrated "
    "liquid one of the measured fluids."
)
OTHER_POLYMER = (
    "The calibration describes its polymer in another way than this fluid does, so the fluid's own "
    "description was replaced, with any dose and decay. To keep those, calibrate that description."
)


@dataclass(frozen=True, eq=False)
class Calibration(FitResult):
    """The `FitResult` of `calibrate`.

    Parameters
    ----------
    fluid, rms, stderr, undetermined, aicc, residuals, curve, covariance, intervals
        As for `FitResult`.
    lines : tuple of Comparison
        The fluid against each line's measurements.
    """

    lines: tuple[Comparison, ...] = field(default=(), repr=False)

    def applied_to(self, fluid: Fluid) -> "Calibration":
        """This calibration for another fluid, which takes the fitted parameters and nothing else.

        Parameters
        ----------
        fluid : Fluid
            Such as a plant's, with its own liquid, dose and decay. Its values of the fitted
            parameters do not matter. If it follows another model than the one that was fitted, or
            has no polymer, it gets the calibrated model or polymer.

        Returns
        -------
        FitResult
            Its ``fluid`` is the plant's with what was found. It is an input for `sweep`.

        Raises
        ------
        ValueError
            If the calibrated polymer needs a dose, and `fluid` has none; or if a liquid was
            calibrated, and `fluid` is a `ThermalFluid`.

        Warns
        -----
        FitWarning
            If the fit held a constant of the same law at another value, or had another asymptote;
            and if the fluid's own polymer is replaced.

        Examples
        --------
        >>> import dataclasses, rheoduct as rd
        >>> oil = rd.Newtonian(viscosity=7.74e-3, density=860)
        >>> tested = rd.PolymerSolution(
        ...     base=oil, dose_wppm=[2, 5, 10, 20], max_drag_reduction=0.5, half_dose_wppm=5
        ... )
        >>> loop = rd.Line([rd.Pipe(50, rd.Circle(0.05))])
        >>> result = rd.calibrate(loop, tested, 0.009, [200.1e3, 178.4e3, 155.4e3, 131e3])
        >>> plant = dataclasses.replace(tested, dose_wppm=8, decay_length=150e3)
        >>> fluid = result.applied_to(plant).fluid
        >>> round(fluid.half_dose_wppm), fluid.dose_wppm, fluid.decay_length
        (12, 8.0, 150000.0)
        """
        require_fluid(fluid)
        if measured_of(fluid) and self.stderr.keys() & own_values(base_of(self.fluid)).keys():
            raise ValueError(ONE_TEMPERATURE)
        carried = fluid._mapped(self._carried_to)
        one = one_of(fluid)
        if one is not base_of(one) and own_values(one).keys() != own_values(one_of(carried)).keys():
            warn(OTHER_POLYMER)
        for note in differences(self.fluid, one_of(carried), self.stderr):
            warn(note)
        return replace(self, fluid=carried)

    def _carried_to(self, fluid: Fluid) -> Fluid:
        tested, base, found = self.fluid, base_of(fluid), self.stderr.keys()
        if found & own_values(base_of(tested)).keys() and type(base) is not type(base_of(tested)):
            base = replaced(base_of(tested), density=base.density)
        carried = base if fluid is base_of(fluid) else replaced(fluid, base=base)
        if not found <= values_of(carried).keys():
            if "dose_wppm" in values_of(tested):
                raise ValueError(
                    "The calibrated polymer needs a dose, and this fluid has none. Give a "
                    "PolymerSolution with the dose_wppm at which it will be used."
                )
            carried = replaced(tested, base=base)
        return with_values(carried, {name: values_of(tested)[name] for name in found})

    def _varies(self, name: str) -> bool:
        tested = np.hstack([values_of(each.fluid).get(name, []) for each in self.lines])
        return super()._varies(name) or (name in SETTINGS and len(np.unique(tested)) > 1)

    def _joint(self) -> JointDraw:
        """A value for each measured point means nothing to the samples of a sweep."""
        joint = super()._joint()
        if usual := medians(self.fluid):
            values = listed(f"{name} = {value:.4g}" for name, value in usual.items())
            warn(
                f"The calibration was made over several values of {listed(usual)}, so the sweep's "
                f"fluids have the median, {values}, unless your model replaces it. To choose "
                "another, sweep result.applied_to(fluid) with a fluid that has it."
            )
        return joint._replace(fluid=with_values(self.fluid, usual))

    def _repr_html_(self) -> str:
        by_line = html_table(LINE_HEADINGS, line_rows(self)) if len(self.lines) > 1 else ""
        return super()._repr_html_() + by_line


def differences(tested: Fluid, carried: Fluid, found: Collection[str]) -> list[str]:
    """A note on each thing that the fitted values rest on, and that `carried` has otherwise."""
    assumed: dict[str, object] = {}
    if own_values(base_of(tested)).keys() & set(found):
        assumed |= own_values(base_of(tested))
    if tested is not base_of(tested) and own_values(tested).keys() & set(found):
        assumed |= own_values(tested) | {"asymptote": getattr(tested, "asymptote", None)}
    own = values_of(carried) | {"asymptote": getattr(carried, "asymptote", None)}
    return [
        f"The calibration assumed {name} = {_shown(value)}, but this fluid keeps its own, "
        f"{_shown(own[name])}. What was found may not hold with it: use the same value in both, or "
        "calibrate again."
        for name, value in assumed.items()
        if name in own
        and name not in (*found, *SETTINGS, "decay_length")
        and _shown(value) != _shown(own[name])
    ]


def _shown(value: object) -> str:
    return value if isinstance(value, str) else f"{np.median(np.asarray(value, float)):.4g}"


def line_rows(result: Calibration) -> list[list[str]]:
    """The rows under `LINE_HEADINGS`."""
    return [
        [each.name, f"{len(each.fitted):,}", percent(each.rms, ".2f"), percent(each.bias, "+.2f")]
        for each in result.lines
    ]
