"""Calls the C++ ufuncs and turns their remarks into errors and warnings."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Values
from rheoduct._support.domains import Domain, raise_first_impossible
from rheoduct._support.errors import ConvergenceError, invalid_mode, warn_range
from rheoduct._support.wording import counted

_FLOAT = np.dtype(np.float64)


def _are_alike(values: tuple[Values, ...]) -> bool:
    """Whether these are numbers and float arrays of one shape, which need no conversion."""
    shape = None
    for value in values:
        if type(value) is np.ndarray and value.dtype is _FLOAT and shape in (None, value.shape):
            shape = value.shape
        elif type(value) is not float and not (type(value) is int and value in (0, 1)):
            return False
    return bool(shape)


def _safe_from(out: NDArray[Any], array: NDArray[Any] | float) -> NDArray[Any] | float:
    """`array`, or a copy if writing one case of `out` could change another case of it.

    NumPy spares the copy where a loop that runs in order would need none, but threads do not.
    """
    if not isinstance(array, np.ndarray) or not np.may_share_memory(out, array):
        return array
    layouts = [(each.ctypes.data, each.shape, each.strides, each.dtype) for each in (out, array)]
    return array if layouts[0] == layouts[1] else array.copy()


class Kernel:
    """A ufunc of `_core` with the names, units and domains that its C++ source declares."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._ufunc = getattr(_core, name)
        _, self._checked_range, arguments = _core.kernels[name]
        self._units = {argument: unit for argument, unit, *_ in arguments}
        self._domains = {row[0]: Domain(*row[2:]) for row in arguments}

    def __reduce__(self) -> tuple[type["Kernel"], tuple[str]]:
        return Kernel, (self.name,)

    def __call__(self, *values: Values) -> Values:
        """Evaluate on any kind of input. One value more than the kernel takes is ``out``."""
        count = len(self._domains)
        out = values[count] if len(values) > count else None
        if out is None and _are_alike(values[:count]):
            return self.on_arrays(*values[:count])
        return elementwise(
            self.on_arrays,
            dict(zip(self._domains, values[:count], strict=True)),
            self._units,
            outputs=self._ufunc.nout,
            out=out,
            native=True,
        )

    def on_arrays(self, *arrays: NDArray[Any] | float, out: NDArray[Any] | None = None) -> Any:
        """Evaluate on floats and plain arrays."""
        strict = invalid_mode.get() == "raise"
        if out is not None and any(np.may_share_memory(out, array) for array in arrays):
            if strict:
                self._raise_impossible(arrays)  # Before the user's input is overwritten.
            arrays = tuple(_safe_from(out, array) for array in arrays)
        _core.take_tally()
        result = self._ufunc(*arrays, *(() if out is None else (out,)), dtype=np.float64)
        invalid, outside, unconverged = _core.take_tally()
        if invalid and strict:
            self._raise_impossible(arrays)
        if unconverged:
            cases = counted(unconverged, "case")
            advice = "Raise rtol." if "rtol" in self._domains else "Check the arguments' sizes."
            raise ConvergenceError(
                f"{self.name} missed its tolerance in {cases}, so it gives no result. {advice}"
            )
        if outside:
            warn_range(self.name, self._checked_range, outside)
        return result

    def _raise_impossible(self, arrays: tuple[NDArray[Any] | float, ...]) -> None:
        for (name, domain), array in zip(self._domains.items(), arrays, strict=True):
            raise_first_impossible(name, domain, np.asarray(array))


@cache
def bind(name: str) -> Callable[..., Values]:
    """`Kernel(name)` as a function that answers plain numbers and short arrays without a ufunc."""
    return _core.scalar_first(_core.kernels[name][0], Kernel(name))
