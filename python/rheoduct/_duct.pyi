from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[np.float64]

THINNEST: float

class Field:
    def __init__(
        self,
        shape: dict[str, Any],
        keep_axes: bool,
        order: int,
        triangles: _Array,
        coefficients: _Array,
    ) -> None: ...
    def __call__(self, points: _Array) -> _Array: ...
    def survey(self) -> _Array: ...

def solve(
    job: dict[str, Any], relaxation: float, componentwise: bool
) -> tuple[float, float, int, float, float, tuple[int, _Array, _Array]]: ...
def solve_cases(job: dict[str, Any]) -> _Array: ...
def solve_uniform(job: dict[str, Any], order: int, cuts: int) -> float: ...
def shear_rates(fluid: dict[str, Any], nominal_rate: float, stresses: _Array) -> _Array: ...
