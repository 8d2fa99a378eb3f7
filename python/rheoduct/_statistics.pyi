from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

# The least and the greatest magnitude, the bits dropped from each, and the counts.
_Bins: TypeAlias = tuple[float, float, int, NDArray[np.uint64]]

CELLS_PER_OCTAVE: int
LEAST_SOBOL_ORDER: int
STRATA: int

def draw(
    key: int,
    directions: NDArray[np.uint64],
    start: int,
    table: NDArray[np.float64],
    samples: NDArray[np.float64],
    strata: NDArray[np.uint8],
) -> tuple[NDArray[np.int64], NDArray[np.float64]]: ...
def draw_correlated(
    weights: NDArray[np.float64],
    scores: NDArray[np.float64],
    table: NDArray[np.float64],
    samples: NDArray[np.float64],
    strata: NDArray[np.uint8],
) -> tuple[NDArray[np.int64], NDArray[np.float64]]: ...
def stratum_totals(
    values: NDArray[np.float64], strata: NDArray[np.uint8], centre: float
) -> NDArray[np.float64]: ...

class Tally:
    def add(self, values: NDArray[np.float64], /) -> None: ...
    def merge(self, other: Tally, /) -> None: ...
    @property
    def count(self) -> int: ...
    @property
    def mean(self) -> float: ...
    @property
    def squares(self) -> float: ...
    @property
    def invalid(self) -> int: ...
    @property
    def positive(self) -> _Bins: ...
    @property
    def negative(self) -> _Bins: ...
