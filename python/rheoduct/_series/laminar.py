"""The laminar wall stress of many cases: by an integral, by solves, or from a series."""

from functools import partial

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._sections import Section
from rheoduct._series import yielding
from rheoduct._series.boxes import MOST_LISTED, bounds_of
from rheoduct._series.correction import section_series
from rheoduct._series.description import PerCase
from rheoduct._series.solver import PLASTIC, SMOOTH, accuracy_for, solved_correction, threshold_of
from rheoduct._support.convert import Array

# About the solves that a series along the flow curve takes, by the shape parameters that vary.
_MOST_DIRECT = (32, 200, 1000, MOST_LISTED, MOST_LISTED)


def mean_wall_stress(fluid: Fluid, section: Section, velocity: Array) -> Array:
    """The laminar wall stress, with the velocity's sign."""
    plane = section._mooney_power == 2
    nominal_rate = (12 if plane else 8) * velocity / section._geometry().hydraulic_diameter
    in_pipe = fluid._wall(nominal_rate, plane)[0]
    if section._mooney_power:
        return in_pipe
    rate, stress = np.abs(nominal_rate), np.abs(in_pipe)
    if fluid._bend() is None:
        change = section_series(fluid, section)()
    elif np.size(in_pipe) <= _most_direct(fluid, section):
        change = _solved(fluid, section, np.where(rate == 0, np.nan, rate), stress)
        change = np.where(rate == 0, 0.0, change)
    else:
        ln_rate, ln_stress = (np.log(np.maximum(x, 5e-324)) for x in (rate, stress))
        change = section_series(fluid, section)(ln_rate, ln_stress)
    return np.asarray(in_pipe * np.exp(change))


def _most_direct(fluid: Fluid, section: Section) -> int:
    if section._is_one_dimensional():
        return MOST_LISTED
    shape = [*fluid._shape_parameters().values(), *section._shape_parameters().values()]
    return _MOST_DIRECT[sum(low < high for low, high in bounds_of(shape) or ())]


def _solved(fluid: Fluid, section: Section, rate: Array, in_pipe: Array) -> Array:
    """The correction to the round pipe's stress, by a solve for each case."""
    yield_stress = fluid._yield_stress()
    if section._is_one_dimensional() or not np.any(yield_stress):
        return solved_correction(section, fluid, rate, accuracy_for(section, fluid).direct)
    with np.errstate(divide="ignore", invalid="ignore"):
        margin = np.minimum(np.log(in_pipe / yield_stress), yielding.WIDEST) + 0 * rate

    def solve(at: Array, rtol: PerCase) -> Array:
        other = yielding.rate_at_margin(fluid, np.where(at == margin, np.nan, at))
        return solved_correction(section, fluid, np.where(at == margin, rate, other), rtol)

    rtol = np.where(yield_stress > 0, PLASTIC.direct, SMOOTH.direct)
    return yielding.corrections(
        solve, margin, threshold_of(section), partial(yielding.result_tolerance, rtol)
    )
