"""The finite-element solver, for arrays of cases. All numbers are floats or plain arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from rheoduct import _duct
from rheoduct._fluids import Fluid
from rheoduct._support.convert import Array, Values
from rheoduct._support.stopping import stop_if_abandoned

Shape: TypeAlias = tuple[str, Mapping[str, Values]]


class Stresses(NamedTuple):
    stress: Array  # The mean wall stress, in Pa.
    slope: Array  # d ln(stress) / d ln(rate), to a few per cent.
    error: Array  # The estimated relative error of the stress.


def wall_stress(
    shape: Shape, fluid: Fluid, rate: Values, rtol: Values, *, strict: bool = True
) -> Stresses:
    """Solve each case at its positive `rate`, V/D_h in 1/s. Everything broadcasts.

    NaN gives NaN. A case that misses `rtol` raises ConvergenceError, or is NaN if not `strict`.
    """
    stop_if_abandoned()
    job = job_of(shape, fluid, rate, rtol)
    for value in (*job["shape"].values(), *job["fluid"].values()):
        if isinstance(value, float | np.ndarray) and np.any(missing := np.isnan(value)):
            job["rate"] = np.where(missing, np.nan, job["rate"])
    results = _duct.solve_cases(job | {"strict": int(strict)})
    return Stresses(*(results[k, ...] for k in range(3)))


def job_of(shape: Shape, fluid: Fluid, rate: Values, rtol: Values) -> dict[str, Any]:
    """As cpp/duct/cases.hpp reads it."""
    name, dimensions = shape
    described = {"name": name, **dimensions}
    if "vertices" in described:
        described["vertices"] = (described["vertices"],)  # A table, which does not broadcast.
    return {"shape": described, "fluid": fluid._description(), "rate": rate, "rtol": rtol}
