"""The warnings that go with a laminar result."""

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import warn_range
from rheoduct.friction import critical_reynolds

# Below the critical Reynolds number of every flow index.
_SURELY_LAMINAR = 1550


def warn_if_invalid(function: str, fluid: Fluid, rate: Values, reynolds: Array | float) -> None:
    """Of turbulence, and of rates beyond a fit. `rate` is V/D_h, and `reynolds` is 64/f."""
    if np.any(fast := reynolds > _SURELY_LAMINAR):
        _, index = fluid._wall(np.where(fast, 8 * np.abs(rate), np.nan))
        count = int(np.count_nonzero(reynolds > critical_reynolds(index)))
        warn_range(function, "laminar flow: Re′ up to its critical value, 2100 for n = 1", count)
    if fluid.fitted_range is not None:
        fluid._warn_beyond_fit(np.where(np.isnan(reynolds), np.nan, 8 * rate))
