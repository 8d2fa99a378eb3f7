"""f·Re for arrays of cases: a solve for each if they are few, and otherwise a surrogate.

Every choice here is made from the call's own cases, and the caches hold only what would be computed
again bit for bit. So a result never depends on earlier calls.
"""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from rheoduct import _core, _duct
from rheoduct._sections import Polygon, Section
from rheoduct._support.convert import Array, Values
from rheoduct.duct import _surrogate
from rheoduct.duct._laws import Law, Model, linearity, log_time_at
from rheoduct.duct._shapes import Kind, shape_of

_SOLVE_RTOL = 1e-6
# Tighter, because a surrogate would take the solver's scatter for detail and chase it.
_NODE_RTOL = 5e-7
_SURROGATE_RTOL = 3e-6
_ANNULUS_SURROGATE_RTOL = 3e-7
# About the solves that a surrogate takes, by the number of variables that vary.
_SURROGATE_COST = (1, 20, 100, 500, 1500)
# Larger arrays are not searched for repeated cases.
_MOST_DIRECT = 4096
# A box is widened to whole steps, so that similar calls, such as a sweep's chunks, share it.
_STEPS_PER_UNIT = {Kind.RECTANGLE: 16, Kind.ISOSCELES: 36, Kind.ANNULUS: 4, Kind.POLYGON: 1}


class _Family(NamedTuple):
    kind: Kind
    outline: bytes
    model: Model
    isa: int


def friction(section: Section, law: Law) -> Array:
    """f·Re on the law's reference viscosity, for any section but the circle and plates."""
    kind, shape = shape_of(section)
    outline = section.vertices.tobytes() if isinstance(section, Polygon) else b""
    family = _Family(kind, outline, law.model, _core.current_isa())
    columns = [np.asarray(column, dtype=np.float64) for column in (*law[1:], shape)]
    full = np.broadcast_shapes(*(column.shape for column in columns))
    if not math.prod(full):
        return np.empty(full)
    if not any(np.isnan(column.min()) for column in columns):
        flat = [c.ravel() if c.size == 1 else np.broadcast_to(c, full).ravel() for c in columns]
        return _known(family, flat, math.prod(full)).reshape(full)
    columns = list(np.broadcast_arrays(*columns))
    known = ~np.isnan(columns).any(axis=0)
    result = np.full(full, np.nan)
    if count := int(np.count_nonzero(known)):
        result[known] = _known(family, [column[known] for column in columns], count)
    return result


def clear_caches() -> None:
    _solved.cache_clear()
    _fitted.cache_clear()


def _known(family: _Family, columns: list[Array], count: int) -> Array:
    """`columns` are n, log_time, plateau and shape, each of length 1 or `count`, without NaN."""
    bounds = [(float(column.min()), float(column.max())) for column in columns]
    if bounds[0] == (1, 1) or bounds[1][1] == -math.inf:  # Newtonian, so only the shape counts.
        bounds[:3] = (1.0, 1.0), (0.0, 0.0), (0.0, 0.0)
    # A ratio of sides that were scaled together varies by its rounding alone.
    varies = [high > low and not math.isclose(low, high, rel_tol=1e-13) for low, high in bounds]
    lows = np.array(bounds, dtype=np.float64)[:, 0]
    if not any(varies):
        return np.full(count, _solved(family, lows.tobytes())[0])
    if count <= _MOST_DIRECT:
        cases = np.tile(lows, (count, 1))
        cases[:, varies] = np.transpose([c for c, v in zip(columns, varies, strict=True) if v])
        distinct, inverse = np.unique(cases, axis=0, return_inverse=True)
        if family.kind is Kind.ANNULUS or len(distinct) <= _SURROGATE_COST[sum(varies)]:
            return _solved(family, distinct.tobytes())[inverse.ravel()]

    if surrogate := _fitted(family, _box(family, bounds, varies)):
        n, log_time, plateau, shape = columns
        return surrogate([linearity(family.model, log_time), np.log(n), plateau, shape], count)
    # No one polynomial serves: halve the cases, which ends in direct solves at the worst.
    axis = max(np.flatnonzero(varies).tolist(), key=lambda k: _spread(family, k, bounds[k]))
    result = np.empty(count)
    for half in np.array_split(np.argsort(columns[axis], kind="stable"), 2):
        result[half] = _known(family, [c[half] if c.size > 1 else c for c in columns], len(half))
    return result


def _variable(family: _Family, axis: int, bounds: tuple[float, float]) -> Values:
    """The bounds of a column, as those of the variable that the surrogate uses for it."""
    return linearity(family.model, np.array(bounds)).tolist()[::-1] if axis == 1 else bounds


def _spread(family: _Family, axis: int, bounds: tuple[float, float]) -> float:
    low, high = _variable(family, axis, bounds)
    return float(math.log(high / low) if axis == 0 else high - low)


def _box(
    family: _Family, bounds: list[tuple[float, float]], varies: list[bool]
) -> tuple[tuple[float, float], ...]:
    """The ranges of linearity, ln n, plateau and shape."""
    box = []
    for axis, steps in enumerate((20, 8, 8, _STEPS_PER_UNIT[family.kind])):
        low, high = _variable(family, axis, bounds[axis])
        if not varies[axis]:
            high = low
        else:
            # The slack keeps a bound that is on a step, such as n = 0.2, from moving to the next.
            wider = math.floor(low * steps + 1e-9) / steps
            low = low if axis == 0 and not wider else wider
            high = max(low, math.ceil(high * steps - 1e-9) / steps)
        box.append((math.log(low), math.log(high)) if axis == 0 else (low, high))
    return box[1], box[0], box[2], box[3]


def _solve(family: _Family, cases: Array, rtol: float) -> Array:
    outline = np.frombuffer(family.outline)
    threads = _core.thread_count()
    return _duct.solve_cases(family.isa, threads, family.kind, outline, family.model, cases, rtol)


@lru_cache(maxsize=256)
def _solved(family: _Family, cases: bytes) -> Array:
    return _solve(family, np.frombuffer(cases), _SOLVE_RTOL)


def _solve_at(family: _Family, points: Array) -> Array:
    along, log_n, plateau, shape = points.T
    cases = [np.exp(log_n), log_time_at(family.model, along), plateau, shape]
    return _solve(family, np.column_stack(cases), _NODE_RTOL)


@lru_cache(maxsize=128)
def _fitted(family: _Family, box: tuple[tuple[float, float], ...]) -> _surrogate.Surrogate | None:
    low, high = np.array(box, dtype=np.float64).T
    rtol = _ANNULUS_SURROGATE_RTOL if family.kind is Kind.ANNULUS else _SURROGATE_RTOL
    return _surrogate.build(partial(_solve_at, family), low, high, rtol)
