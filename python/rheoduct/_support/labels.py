"""Pairs the elements of pandas and xarray objects by their labels, as those libraries' ``+`` does.

Whatever has no labels, or another library's, is paired by position. Where that would be a guess,
the call is refused.
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._support.wording import listed


def is_instance(value: object, module: str, *classes: str) -> bool:
    """`isinstance` for a library that is not imported unless the user has done so."""
    loaded = sys.modules.get(module)
    return loaded is not None and any(
        isinstance(value, getattr(loaded, name, ())) for name in classes
    )


def is_labelled(value: object) -> bool:
    """Whether `value` pairs with others of its library by label, and not by position."""
    return is_instance(value, "pandas", "Series", "DataFrame") or is_instance(
        value, "xarray", "DataArray", "Variable"
    )


def same_labels(first: Any, second: Any) -> bool:
    """Whether pairing two labelled objects by position pairs them by label too."""
    if hasattr(first, "dims") and hasattr(second, "dims") and first.dims != second.dims:
        return False
    pairs = zip(_axes(first), _axes(second), strict=False)
    return all(one is None or other is None or _same_index(one, other) for one, other in pairs)


def pandas_values(value: Any) -> Any:
    """The array inside a pandas object, NaN where it is missing; anything else, unchanged."""
    if not is_instance(value, "pandas", "Series", "DataFrame", "Index"):
        return value
    dtypes = list(value.dtypes) if value.ndim == 2 else [value.dtype]
    nullable = not all(isinstance(dtype, np.dtype) for dtype in dtypes)
    if nullable and all(dtype.kind in "fiub" for dtype in dtypes):
        return value.to_numpy(np.float64, na_value=np.nan)
    return value.to_numpy()


def align_pandas(arguments: Mapping[str, Any], *, complete: bool = False) -> dict[str, Any]:
    """The arguments, with every Series or DataFrame on the union of their labels.

    A label that one of them lacks is NaN there. With `complete` it is refused, and the order of
    the first is kept.
    """
    labelled = _of(arguments, "pandas", "Series", "DataFrame")
    if len({value.ndim for value in labelled.values()}) > 1:
        raise TypeError("a Series and a DataFrame cannot be mixed; pass one as a NumPy array")
    if len(labelled) < 2:
        return dict(arguments)
    leader, first = next(iter(labelled.items()))
    for axis in range(first.ndim):
        labelled = _on_one_axis(labelled, axis, complete)
        if not labelled[leader].axes[axis].equals(first.axes[axis]):
            for name, value in arguments.items():
                if name not in labelled and _length(value, axis - first.ndim) != 1:
                    raise ValueError(
                        f"{listed(labelled)} have their labels in different orders, so it is "
                        f"unclear which of them {name} follows; give it labels too"
                    )
    return {**arguments, **labelled}


def pandas_beside_xarray(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with pandas objects as arrays, which xarray pairs with its last dimensions."""
    if not (tables := _of(arguments, "pandas", "Series", "DataFrame")):
        return dict(arguments)
    if datasets := _of(arguments, "xarray", "Dataset"):
        raise TypeError(
            f"{listed(datasets)} and {listed(tables)} cannot be mixed: beside an xarray Dataset, "
            "convert pandas objects with .to_xarray()"
        )
    aligned = align_pandas(arguments)
    arrays = _of(arguments, "xarray", "DataArray", "Variable")
    dimensions = list(dict.fromkeys(dim for array in arrays.values() for dim in array.dims))
    name = next(iter(tables))
    axes = aligned[name].axes
    if len(axes) > len(dimensions):
        raise ValueError(
            f"{name} has more dimensions than {listed(arrays)}; convert it with .to_xarray()"
        )
    for dimension, index in zip(dimensions[-len(axes) :], axes, strict=True):
        for other, array in arrays.items():
            labels = getattr(array, "indexes", {}).get(dimension)
            elsewhere = index.name != dimension and index.name in array.dims
            if elsewhere or (labels is not None and _shuffled(index, labels)):
                raise ValueError(
                    f"{name} and {other} share labels, but not in the same places, and xarray "
                    f"pairs a pandas object by position; convert {name} with .to_xarray()"
                )
    return {name: pandas_values(value) for name, value in aligned.items()}


def xarray_levels_alike(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with the levels of each stacked dimension in one order."""
    alike, models = dict(arguments), dict[Any, Any]()
    for name, array in _of(arguments, "xarray", "DataArray", "Dataset").items():
        for dimension, index in array.indexes.items():
            if dimension in array.dims:
                model = models.setdefault(dimension, index)
                if _levels_as_in(index, model) is not index:
                    alike[name] = alike[name].reorder_levels({dimension: list(model.names)})
    return alike


def _levels_as_in(index: Any, model: Any) -> Any:
    """`index` with its levels in the order of those of `model`, if they have the same names."""
    names = list(index.names)
    if names == list(model.names) or not len(set(names) - {None}) == len(names) > 1:
        return index
    same = len(names) == len(model.names) and set(names) == set(model.names)
    return index.reorder_levels([names.index(name) for name in model.names]) if same else index


def _of(arguments: Mapping[str, Any], module: str, *classes: str) -> dict[str, Any]:
    return {name: v for name, v in arguments.items() if is_instance(v, module, *classes)}


def _axes(value: Any) -> list[Any]:
    if hasattr(value, "dims"):
        return [getattr(value, "indexes", {}).get(dimension) for dimension in value.dims]
    return list(value.axes)


def _length(value: Any, axis: int) -> int:
    shape = np.shape(value)
    return int(shape[axis]) if len(shape) >= -axis else 1


def _same_index(first: Any, second: Any) -> bool:
    return first is second or bool(first.equals(_levels_as_in(second, first)))


def _shuffled(first: Any, second: Any) -> bool:
    """Whether the two hold the same labels in different orders."""
    second = _levels_as_in(second, first)
    return not first.equals(second) and set(first) == set(second)


def _on_one_axis(labelled: dict[str, Any], axis: int, complete: bool) -> dict[str, Any]:
    leader = next(iter(labelled))
    joined = labelled[leader].axes[axis]
    # For each distinct index: its owners, and where it has each joined label (-1 for nowhere).
    indexes, owners, places = [joined], [[leader]], [np.arange(len(joined))]
    for name, value in list(labelled.items())[1:]:
        index = _levels_as_in(value.axes[axis], joined)
        known = next((k for k, other in enumerate(indexes) if _same_index(other, index)), None)
        if known is not None:
            owners[known].append(name)
            continue
        if not (index.is_unique or joined.is_unique):
            raise ValueError(
                f"{leader} and {name} have different indexes with repeated labels, "
                "so their rows cannot be paired; give them one index, or pass NumPy arrays"
            )
        try:
            joined, old, new = joined.join(index, how="outer", return_indexers=True)
        except (TypeError, ValueError, NotImplementedError) as error:
            raise ValueError(f"{leader} and {name} cannot be aligned: {error}") from None
        if old is not None:
            places = [np.append(place, -1)[old] for place in places]
        indexes.append(index)
        owners.append([name])
        places.append(np.arange(len(index)) if new is None else new)
    if len(indexes) == 1:
        return labelled

    if complete:
        for (name, *_), place in zip(owners, places, strict=True):
            if (place < 0).any():
                (label,) = joined[place < 0][:1].tolist()
                raise ValueError(
                    f"{name} has no value for the label {label!r}; add it, or drop that row from "
                    "the other readings"
                )
        order = np.argsort(places[0], kind="stable")
        joined, places = joined[order], [place[order] for place in places]
    moved = {name: place for names, place in zip(owners, places, strict=True) for name in names}
    return {
        name: value.set_axis(range(value.shape[axis]), axis=axis)
        .reindex(moved[name], axis=axis)
        .set_axis(joined, axis=axis)
        for name, value in labelled.items()
    }
