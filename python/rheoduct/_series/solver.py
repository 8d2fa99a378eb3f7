"""The duct solver on arrays of cases, and how closely it is asked and followed."""

from typing import Any, NamedTuple

import numpy as np

from rheoduct import _duct
from rheoduct._fluids import Fluid
from rheoduct._fluids.model import Model
from rheoduct._sections import Section
from rheoduct._series.description import PerCase
from rheoduct._series.polynomial import Tolerance
from rheoduct._support.convert import Array
from rheoduct._support.stopping import stop_if_abandoned


class Accuracy(NamedTuple):
    direct: float  # The solver's tolerance for a result.
    node: float  # For a series, whose fit must not take the solver's scatter for detail.
    fit: Tolerance


# The budgets keep a line's cost within three times that of a round pipe.
ONE_DIMENSIONAL = Accuracy(1e-10, 1e-10, Tolerance(1e-10, 2e-6, 1200))
ONE_DIMENSIONAL_PLASTIC = Accuracy(1e-10, 1e-10, Tolerance(1e-10, 2e-6, 600))
SMOOTH = Accuracy(1e-6, 5e-7, Tolerance(2e-6, 4e-6, 1500))
PLASTIC = Accuracy(1e-4, 8e-5, Tolerance(5e-5, 1e-4, 24, growth=4, at_kinks=2e-4))
# For a curve that has no formula, and may have several bends, kinks or scatter.
TABULATED_ONE_DIMENSIONAL = Accuracy(1e-6, 1e-5, Tolerance(1e-7, 1e-3, 120, 4, rough=True))
TABULATED = Accuracy(1e-6, 1e-6, Tolerance(4e-6, 1e-3, 100, 4, rough=True))
TABULATED_PLASTIC = Accuracy(1e-4, 4e-5, Tolerance(5e-5, 1e-3, 60, 4, rough=True))
# Below this d ln τ / d ln γ̇ the solver treats a curve as it does a yield stress.
_NEARLY_FLAT = 0.12


def accuracy_for(section: Section, fluid: Fluid | None = None) -> Accuracy:
    """Without a fluid, for a power law."""
    formula = fluid is None or isinstance(fluid, Model)
    plastic = fluid is not None and np.any(fluid._yield_stress())
    if section._is_one_dimensional():
        if not formula:
            return TABULATED_ONE_DIMENSIONAL
        return ONE_DIMENSIONAL_PLASTIC if plastic else ONE_DIMENSIONAL
    if plastic or (fluid is not None and _is_nearly_flat(fluid)):
        return PLASTIC if formula else TABULATED_PLASTIC
    return SMOOTH if formula else TABULATED


def _is_nearly_flat(fluid: Fluid) -> bool:
    """Anywhere, at the least of the shape parameters. A yield stress of zero does not count."""
    shape = fluid._shape_parameters()
    least = {name: np.fmin.reduce(x, axis=None, initial=1.0) for name, x in shape.items()}
    similar = fluid._similar_at(np.linspace(-20, 20, 41 if shape else 801), **least)
    if np.any(similar._yield_stress()):
        return False
    return bool(np.any(similar._on_curve("slope", 1.0) < _NEARLY_FLAT))


def job_of(section: Section, fluid: Fluid, rate: PerCase, rtol: PerCase) -> dict[str, Any]:
    """As cpp/duct/cases.hpp reads it."""
    return {"shape": section._shape(), "fluid": fluid._description(), "rate": rate, "rtol": rtol}


def solved_stress(section: Section, fluid: Fluid, rate: PerCase, rtol: PerCase) -> Array:
    """The mean wall stress of each case at its positive `rate`, V/D_h in 1/s.

    Everything broadcasts, and NaN gives NaN. A case that misses `rtol` raises ConvergenceError.
    """
    stop_if_abandoned()
    job = job_of(section, fluid, rate, rtol)
    for value in (*job["shape"].values(), *job["fluid"].values()):
        if isinstance(value, float | np.ndarray) and np.any(missing := np.isnan(value)):
            job["rate"] = np.where(missing, np.nan, job["rate"])
    return _duct.solve_cases(job)


def solved_correction(section: Section, fluid: Fluid, rate: PerCase, rtol: PerCase) -> Array:
    """At `rate`, which is 8V/D_h."""
    return np.asarray(np.log(solved_stress(section, fluid, rate / 8, rtol) / fluid._wall(rate)[0]))


def threshold_of(section: Section) -> PerCase:
    """The correction at the start of flow, for a fluid with a yield stress."""
    if section._is_one_dimensional():
        return 0.0
    return np.asarray(np.log(section._cheeger() * section._geometry().hydraulic_diameter / 4))
