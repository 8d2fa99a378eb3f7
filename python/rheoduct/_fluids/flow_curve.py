"""A measured flow curve."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Numbers
from rheoduct._support.measurements import measured_scalar, measured_series
from rheoduct._tabular.cells import SkippedRow


@dataclass(frozen=True, eq=False, init=False)
class FlowCurve:
    """A measured flow curve: shear stress against shear rate, sorted by rising rate.

    Parameters
    ----------
    shear_rate : array
        In 1/s, one-dimensional, positive and finite.
    stress : array
        In Pa, positive and finite. Labelled readings are paired with the rates by label.
    sample : str
        The curve's name.
    skipped : tuple of (int, str)
        The line and the reason of each row of its file that could not be used.
    temperature : float, optional
        The sample's, in K, where it is known.

    Raises
    ------
    ValueError
        For a value that is not positive and finite, or readings that cannot be paired.
    TypeError
        For a rate in rpm or rad/s: a spindle's speed is not a shear rate.

    Examples
    --------
    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve(shear_rate=[100, 1], stress=[20, 2])
    >>> curve.viscosity.tolist()
    [2.0, 0.2]
    """

    shear_rate: NDArray[np.float64]
    stress: NDArray[np.float64]
    sample: str
    skipped: tuple[SkippedRow, ...]
    temperature: float | None = None

    def __init__(
        self,
        shear_rate: Numbers,
        stress: Numbers,
        sample: str = "",
        skipped: tuple[SkippedRow, ...] = (),
        *,
        temperature: float | None = None,
    ) -> None:
        rates, stresses = measured_series(
            positive=True, shear_rate=(shear_rate, "1/s"), stress=(stress, "Pa")
        )
        order = np.lexsort((stresses, rates))
        rates, stresses = rates[order], stresses[order]
        rates.flags.writeable = stresses.flags.writeable = False
        vars(self).update(shear_rate=rates, stress=stresses, sample=sample, skipped=tuple(skipped))
        if temperature is not None:
            vars(self).update(temperature=measured_scalar("temperature", temperature, "K"))

    @property
    def viscosity(self) -> NDArray[np.float64]:
        """The apparent viscosity, stress over shear rate, in Pa·s."""
        return self.stress / self.shear_rate

    def __len__(self) -> int:
        return len(self.shear_rate)
