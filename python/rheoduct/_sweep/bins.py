"""The bins in which C++ has counted an output."""

import numpy as np
from numpy.typing import NDArray

from rheoduct._statistics import Tally
from rheoduct._support.convert import Array


def occupied_bins(tally: Tally) -> tuple[Array, Array, NDArray[np.int64]]:
    """The least and the greatest value that each bin can hold, and its count, by rising value."""
    up_low, up_high, up = _decode(*tally.positive)
    down_low, down_high, down = _decode(*tally.negative)
    counts = np.concatenate([down[::-1], [tally.count - up.sum() - down.sum()], up])
    low = np.concatenate([-down_high[::-1], [0], up_low])
    high = np.concatenate([-down_low[::-1], [0], up_high])
    return low[counts > 0], high[counts > 0], counts[counts > 0]


def _decode(
    least: float, greatest: float, shift: int, counts: NDArray[np.uint64]
) -> tuple[Array, Array, NDArray[np.int64]]:
    """The bins of cpp/sweep/tally.hpp: bit patterns of doubles, less their last `shift` bits."""
    first = int(np.float64(least).view(np.int64)) >> shift
    starts = (first + np.arange(len(counts) + 1, dtype=np.int64)) << shift
    low = np.maximum(starts[:-1].view(np.float64), least)
    high = np.minimum((starts[1:] - 1).view(np.float64), greatest)
    return low, high, counts.astype(np.int64)
