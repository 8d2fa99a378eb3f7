"""Cuts the arguments beside a dask Series or DataFrame so that their partitions correspond."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._support.convert import Values, as_floats, real_array
from rheoduct._support.labels import align_pandas, is_instance, is_labelled
from rheoduct._support.wording import counted


def is_partitioned(value: object) -> bool:
    """Whether `value` is a dask Series or DataFrame."""
    return is_instance(value, "dask.dataframe", "Series", "DataFrame")


def on_common_partitions(arguments: Mapping[str, Values]) -> dict[str, Values]:
    """The arguments, such that aligning each partition by itself aligns the whole.

    Arrays are paired with the rows by position, for which the partitions have to be counted.
    """
    labelled = {n: v for n, v in arguments.items() if is_partitioned(v) or is_labelled(v)}
    align_pandas(without_rows(labelled))  # For its refusals.
    leader, first = next(iter(labelled.items()))
    others = {n: _unlabelled(n, v) for n, v in arguments.items() if n not in labelled}
    for name, value in others.items():
        if getattr(value, "ndim", 0) > first.ndim:
            raise ValueError(
                f"{name} has more dimensions than {leader}, whose labels the result would take; "
                f"convert {leader} with .to_dask_array(lengths=True)"
            )
    by_row = {
        name: value
        for name, value in others.items()
        if getattr(value, "ndim", 0) == first.ndim and len(value) != 1
    }

    if not _correspond(list(labelled.values())):
        labelled = (not by_row and _on_common_divisions(labelled)) or _undivided(labelled)
    first = labelled[leader]
    if by_row:
        lengths = first.map_partitions(len).compute() if is_partitioned(first) else [len(first)]
        for name, array in by_row.items():
            if len(array) != sum(lengths):
                raise ValueError(
                    f"{name} has {counted(len(array), 'row')}, but {leader} has {sum(lengths):,}"
                )
        if len(lengths) > 1:
            labelled |= {name: _beside(first, tuple(lengths), by_row[name]) for name in by_row}
    whole = {name: _whole(value) for name, value in others.items() if name not in labelled}
    return {**arguments, **labelled, **whole}


def without_rows(arguments: Mapping[str, Values]) -> dict[str, Any]:
    """An empty pandas object like each of the labelled arguments."""
    return {
        name: value._meta if is_partitioned(value) else value.iloc[:0]
        for name, value in arguments.items()
        if is_partitioned(value) or is_labelled(value)
    }


def _unlabelled(name: str, value: Values) -> Values:
    if is_instance(value, "dask.dataframe", "Scalar"):
        return value
    if is_instance(value, "dask.array", "Array") and value.ndim:
        real_array(name, np.empty(0, value.dtype))
        return value.copy().compute_chunk_sizes() if np.isnan(value.size) else value
    array = as_floats(name, value)
    return array if array.ndim else float(array)


def _whole(value: Values) -> Values:
    return value.compute() if is_instance(value, "dask.array", "Array") else value


def _correspond(frames: list[Any]) -> bool:
    """Whether a label lies in the same partition of each."""
    if not all(map(is_partitioned, frames)) or len({frame.divisions for frame in frames}) > 1:
        return False
    if len(frames) == 1 or frames[0].known_divisions:
        return True
    # Columns of one table do, whatever their divisions. Only dask's own test can tell, and it is
    # not public: without it the frames are joined, which costs memory but is as right.
    home = sys.modules.get("dask.dataframe.dask_expr._expr") or sys.modules.get("dask_expr._expr")
    test = getattr(home, "are_co_aligned", None)
    return test is not None and bool(test(*(frame.expr for frame in frames)))


def _on_common_divisions(labelled: dict[str, Any]) -> dict[str, Any]:
    """Each cut at the divisions of all; empty if some have none that can be compared."""
    from_pandas = sys.modules["dask.dataframe"].from_pandas
    try:
        frames = {
            name: v if is_partitioned(v) else from_pandas(v.sort_index(kind="stable"), 1)
            for name, v in labelled.items()
        }
        bounds = sorted({bound for frame in frames.values() for bound in frame.divisions})
    except (TypeError, NotImplementedError):
        return {}
    if len(bounds) < 3 or any(map(sys.modules["pandas"].isna, bounds)):
        return {}
    return {name: v.repartition(divisions=bounds, force=True) for name, v in frames.items()}


def _undivided(labelled: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value.repartition(npartitions=1).clear_divisions() if is_partitioned(value) else value
        for name, value in labelled.items()
    }


def _beside(frame: Any, lengths: tuple[int, ...], array: Any) -> Any:
    """`array` with the labels and the partitions of `frame`."""
    import dask.array
    import dask.dataframe

    array = dask.array.ma.filled(dask.array.asanyarray(array).astype(np.float64), np.nan)
    array = dask.array.broadcast_to(array, (len(array), *frame._meta.shape[1:]))
    columns = frame.columns if frame.ndim == 2 else frame.name
    chunks = (lengths, *array.shape[1:])
    return dask.dataframe.from_dask_array(array.rechunk(chunks), columns, frame.index)
