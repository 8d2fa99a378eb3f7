"""Lee's shear-rate parameter β, whose default makes any fluid Newtonian."""

import math

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.domains import Domain
from rheoduct._support.errors import warn_range

BETA = Domain(0, math.inf, "zero or positive")


class _LeftOut(int):
    """A zero that can be told from one that the user gave."""


LEFT_OUT: int = _LeftOut(0)


def warn_if_left_out(function: str, n: Array | float, beta: object) -> None:
    """Warn where `n` would be ignored. `beta` is the argument as the caller received it."""
    if isinstance(beta, _LeftOut):
        warn_range(
            f"{function} with beta left out",
            "n = 1, since the default beta=0 is Newtonian whatever n is; "
            "pass beta=inf for a power law",
            int(np.count_nonzero((n < 1) | (n > 1))),
        )
