"""Checks that a list of vertices is a simple polygon."""

import numpy as np
from numpy.typing import NDArray

MAX_VERTICES = 2000

# Points closer than this fraction of the polygon's extent count as the same point.
_RESOLUTION = 1e-10

_Points = NDArray[np.complex128]


def checked_vertices(vertices: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return a read-only (N, 2) copy without repeated vertices, or raise ``ValueError``."""
    if vertices.ndim != 2 or vertices.shape[1] != 2:
        raise ValueError(f"vertices must be (y, z) pairs, of shape (N, 2); got {vertices.shape}")
    if len(vertices) < 3:
        raise ValueError(f"vertices must hold at least 3 points; got {len(vertices)}")
    _check_count(len(vertices) - 1)  # The last may only close the outline.
    finite = np.isfinite(vertices).all(axis=1)
    if not finite.all():
        index = int(np.argmin(finite))
        raise ValueError(
            f"vertices must be finite, with no NaN; got {vertices[index].tolist()} at index {index}"
        )

    points = _unit_points(vertices)
    repeated = np.abs(np.diff(points, prepend=np.inf)) <= _RESOLUTION
    kept = np.flatnonzero(~repeated)
    if len(kept) > 1 and abs(points[kept[-1]]) <= _RESOLUTION:
        kept = kept[:-1]
    _check_count(len(kept))
    points = points[kept]
    farthest = points[np.argmax(np.abs(points))]
    if np.abs(_cross(farthest, points)).max() <= _RESOLUTION:
        raise ValueError("vertices enclose no area: they all lie on one line")
    _check_simple(points, kept)

    result = np.array(vertices[kept], dtype=np.float64, order="C")
    result.flags.writeable = False
    return result


def _check_count(count: int) -> None:
    if count > MAX_VERTICES:
        raise ValueError(f"too many vertices: a polygon may have at most {MAX_VERTICES}")


def _unit_points(vertices: NDArray[np.float64]) -> _Points:
    """The vertices as complex numbers, with the first at 0 and an extent of about 1."""
    offsets = vertices / 2 - vertices[0] / 2  # Halved so that no difference overflows.
    offsets /= np.abs(offsets).max() or 1.0
    return np.asarray(offsets[:, 0] + 1j * offsets[:, 1])


def _cross(a: _Points, b: _Points) -> NDArray[np.float64]:
    return np.asarray(a.real * b.imag - a.imag * b.real)


def _distance(point: _Points, start: _Points, end: _Points) -> NDArray[np.float64]:
    along = np.clip(((point - start) / (end - start)).real, 0, 1)
    return np.asarray(np.abs(start + along * (end - start) - point))


def _check_simple(starts: _Points, labels: NDArray[np.intp]) -> None:
    """Refuse edges that cross or touch; ``labels`` are the indices that the user knows."""
    count = len(starts)
    ends = np.concatenate([starts[1:], starts[:1]])
    near = ~np.eye(count, dtype=bool)
    for start, end in (starts.real, ends.real), (starts.imag, ends.imag):
        reaches = np.minimum(start, end)[:, None] <= np.maximum(start, end) + _RESOLUTION
        near &= reaches & reaches.T
    first, second = np.nonzero(near)

    # Each pair comes in both orders, so testing one end of one edge covers every vertex.
    a, b, c, d = starts[first], ends[first], starts[second], ends[second]
    apart = (second + 1) % count != first
    touch = apart & (_distance(a, c, d) <= _RESOLUTION)
    cross = _straddles(a, b, c, d) & _straddles(c, d, a, b)
    for faults, verb in (cross, "crosses"), (touch, "touches"):
        if faults.any():
            pair = np.argmax(faults)
            raise ValueError(
                f"vertices must form a simple polygon, but it {verb} itself: the edge from "
                f"vertex {labels[first[pair]]} meets the edge from vertex {labels[second[pair]]}"
            )


def _straddles(a: _Points, b: _Points, c: _Points, d: _Points) -> NDArray[np.bool_]:
    """Whether c and d lie clearly on opposite sides of the line through a and b."""
    direction = (b - a) / np.abs(b - a)
    left, right = _cross(direction, c - a), _cross(direction, d - a)
    return np.asarray((left * right < 0) & (np.minimum(abs(left), abs(right)) > _RESOLUTION / 8))
