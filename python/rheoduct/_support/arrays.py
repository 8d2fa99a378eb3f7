"""Applies a function on plain arrays to scalars, pandas, xarray, dask, masked and pint inputs."""

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Values, in_si, real_array
from rheoduct._support.errors import InvalidMode, errstate, invalid_mode
from rheoduct._support.labels import (
    align_pandas,
    is_instance,
    pandas_beside_xarray,
    pandas_values,
    xarray_levels_alike,
)
from rheoduct._support.partitions import is_partitioned, on_common_partitions, without_rows

_PLAIN = frozenset({float, int, np.ndarray, np.float64})


def elementwise(
    function: Callable[..., Any],
    arguments: Mapping[str, Values],
    units: Mapping[str, str] | None = None,
    *,
    outputs: int = 1,
    out: NDArray[Any] | None = None,
    native: bool = False,
) -> Values:
    """Call ``function(*arrays)`` and return the kind of container that came in.

    `function` gets float64 arrays that broadcast, in the order of `arguments`, with NaN for masked
    elements, and returns an array, or a tuple of `outputs` arrays. It must pickle, for dask.
    `units` gives the SI unit of each argument that has one. A `native` function also takes other
    real dtypes and ``out=``, as a ufunc does.
    """
    units = units or {}
    call = _Call(
        function,
        tuple(arguments),
        tuple(units.get(name, "") for name in arguments),
        outputs,
        native,
    )
    if out is None:
        return call(*arguments.values())
    if not isinstance(out, np.ndarray) or out.dtype.kind != "f":
        got = f"dtype {out.dtype}" if isinstance(out, np.ndarray) else type(out).__name__
        raise TypeError(f"out must be a NumPy array of floats; got {got}")
    if not out.flags.writeable:
        raise ValueError("out is read-only; pass an array that can be written, or omit it")
    if type(out) is np.ndarray and _PLAIN.issuperset(map(type, arguments.values())):
        return call.on_arrays(arguments.values(), out)
    result = call(*arguments.values())
    _check_out(out, np.shape(result))
    masked = is_instance(result, "numpy.ma", "MaskedArray")
    out[...] = result if masked else np.asarray(result)
    return out


def broadcast_shape(arrays: Mapping[str, NDArray[Any]]) -> tuple[int, ...]:
    """The common shape, or a ValueError that names the arguments and their shapes."""
    shapes = {array.shape for array in arrays.values()} - {()}
    if len(shapes) < 2:
        return shapes.pop() if shapes else ()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise ValueError(f"these shapes do not broadcast together: {listed}") from None


def _check_out(out: NDArray[Any], shape: tuple[int, ...]) -> None:
    pairs = zip(reversed(shape), reversed(out.shape), strict=False)
    if len(shape) > out.ndim or any(size not in (1, room) for size, room in pairs):
        raise ValueError(f"out has shape {out.shape}, but the arguments broadcast to {shape}")


@dataclass(frozen=True)
class _Call:
    """Each method unwraps one kind of container and calls the whole again on its contents."""

    function: Callable[..., Any]
    names: tuple[str, ...]
    units: tuple[str, ...]
    outputs: int
    native: bool
    mode: InvalidMode | None = None  # Set for a lazy call, which runs outside the user's errstate.

    def __call__(self, *values: Values) -> Values:
        if self.mode is not None:
            with errstate(invalid=self.mode):
                return replace(self, mode=None)(*values)
        if _PLAIN.issuperset(map(type, values)):
            return self.on_arrays(values)
        values = tuple(map(in_si, self.names, values, self.units))
        kinds = {type(value): value for value in values}.values()
        for module, classes, method in (
            ("xarray", ("DataArray", "Dataset", "Variable"), self._on_xarray),
            ("dask.dataframe", ("Series", "DataFrame"), self._on_dask_frames),
            ("dask.array", ("Array",), self._on_dask),
            ("pandas", ("Series", "DataFrame", "Index"), self._on_pandas),
            ("numpy.ma", ("MaskedArray",), self._on_masked),
        ):
            if any(is_instance(value, module, *classes) for value in kinds):
                return method(values)
        return self.on_arrays(values)

    def on_arrays(self, values: Iterable[Values], out: NDArray[Any] | None = None) -> Values:
        arrays = list(map(real_array, self.names, values))
        shape = broadcast_shape(self._named(arrays))
        if out is not None:
            _check_out(out, shape)
        if self.native:
            result = self.function(*arrays, out=out)
        else:
            result = self.function(*(array.astype(np.float64, copy=False) for array in arrays))
            if out is not None:
                out[...] = result
        return self._each(partial(with_shape, shape), result) if out is None else out

    def _each(self, wrap: Callable[[Any], Any], result: Any) -> Values:
        return wrap(result) if self.outputs == 1 else tuple(map(wrap, result))

    def _named(self, values: Iterable[Values]) -> dict[str, Values]:
        return dict(zip(self.names, values, strict=True))

    def _on_xarray(self, values: tuple[Values, ...]) -> Values:
        arguments = self._named(values)
        for name, value in arguments.items():
            if is_partitioned(value):
                raise TypeError(
                    f"{name} is a dask {type(value).__name__}, which xarray cannot align; "
                    "convert it with .to_dask_array(lengths=True)"
                )
        return sys.modules["xarray"].apply_ufunc(
            self,
            *xarray_levels_alike(pandas_beside_xarray(arguments)).values(),
            output_core_dims=[()] * self.outputs,
            dask="allowed",
            join="inner",
            keep_attrs=False,
        )

    def _lazily(self, build: Callable[[Callable[..., Any]], Any]) -> Values:
        call = replace(self, mode=invalid_mode.get())
        if self.outputs == 1:
            return build(call)
        return tuple(build(partial(_pick, call, index)) for index in range(self.outputs))

    def _on_dask(self, values: tuple[Values, ...]) -> Values:
        dask = sys.modules["dask.array"]
        arrays = []
        for name, value in align_pandas(self._named(values)).items():
            if isinstance(value, dask.Array):
                real_array(name, np.empty(0, value.dtype))
            elif not is_instance(value, "numpy.ma", "MaskedArray"):
                value = real_array(name, pandas_values(value))
            arrays.append(dask.asanyarray(value))
        return self._lazily(lambda call: dask.core.elemwise(call, *arrays, dtype=np.float64))

    def _on_dask_frames(self, values: tuple[Values, ...]) -> Values:
        dask = sys.modules["dask.dataframe"]
        shared = on_common_partitions(self._named(values))
        empty = list(align_pandas(without_rows(shared)).values())
        meta = _pandas_wrapper(empty)(np.empty(empty[0].shape))
        # dask takes the partitions of the result from its first argument.
        frames = {name: value for name, value in shared.items() if is_partitioned(value)}
        given = {**frames, **shared}
        places = {name: place for place, name in enumerate(given)}
        order = [places[name] for name in shared]
        return self._lazily(
            lambda call: dask.map_partitions(
                partial(_in_order, call, order), *given.values(), meta=meta
            )
        )

    def _on_pandas(self, values: tuple[Values, ...]) -> Values:
        pandas = sys.modules["pandas"]
        aligned = align_pandas(self._named(values)).values()
        result = self(*map(pandas_values, aligned))
        labelled = [v for v in aligned if isinstance(v, pandas.Series | pandas.DataFrame)]
        if not labelled:
            return self._each(pandas.Index, result)
        model = labelled[0]
        if np.shape(result if self.outputs == 1 else result[0]) != model.shape:
            raise ValueError(
                f"the arguments broadcast beyond the pandas input's shape {model.shape}, so its "
                "labels do not fit the result; pass it as a NumPy array, or use xarray"
            )
        return self._each(_pandas_wrapper(labelled), result)

    def _on_masked(self, values: tuple[Values, ...]) -> Values:
        masks = [np.ma.getmask(value) for value in values]
        arrays = self._named(map(real_array, self.names, values))
        shape = broadcast_shape(arrays)
        hidden = np.broadcast_to(reduce(np.logical_or, masks), shape)
        # A masked case must neither raise nor warn, whichever argument its odd value is in.
        result = self.on_arrays(
            np.where(hidden, np.nan, array.astype(np.float64))
            if array.shape == shape or mask is not np.ma.nomask
            else array
            for array, mask in zip(arrays.values(), masks, strict=True)
        )
        return self._each(lambda array: np.ma.MaskedArray(array, hidden.copy()), result)


def with_shape(shape: tuple[int, ...], result: Any) -> Any:
    """`result` as a float, or as an array of `shape`."""
    if type(result) is np.ndarray and shape and result.shape == shape:
        return result
    if not shape and not np.ndim(result):
        return result.item() if isinstance(result, np.ndarray | np.generic) else result
    return result if np.shape(result) == shape else np.broadcast_to(result, shape).copy()


def _in_order(call: Callable[..., Any], order: list[int], *values: Values) -> Values:
    return call(*(values[place] for place in order))


def _pick(call: Callable[..., Any], index: int, *values: Values) -> Values:
    return call(*values)[index]


def _pandas_wrapper(aligned: list[Any]) -> Callable[[Any], Any]:
    """Gives an array the labels of `aligned`, and the name that they share."""
    pandas, model = sys.modules["pandas"], aligned[0]
    if model.ndim == 2:
        return partial(pandas.DataFrame, index=model.index, columns=model.columns)
    shared = len({value.name for value in aligned}) == 1
    return partial(pandas.Series, index=model.index, name=model.name if shared else None)
