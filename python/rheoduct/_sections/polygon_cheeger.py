"""The Cheeger constant h of a simple polygon, convex or not.

For a trial h, the part with the least ``perimeter − h·area`` is the polygon less some pockets, each
cut off by an arc of radius 1/h. An arc ends where it is tangent to an edge or rests on a re-entrant
corner, so its centre is a place where the outline, moved inwards by 1/h, crosses itself. These arcs
are few, and the best choice among them is a problem of scheduling intervals. That part's perimeter
over area is the next trial (Dinkelbach's iteration). Points are complex numbers.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._support.convert import Array

_Points = NDArray[np.complex128]
_Indices = NDArray[np.intp]

# In radii of the arcs. An arc meets its own edges to within the root of the rounding error.
_SLACK, _NEAR_END = 1e-9, 1e-4
_PAIRS_AT_ONCE = 1 << 18


class _Outline(NamedTuple):
    """Anticlockwise. The running totals have one more element than there are edges."""

    start: _Points
    direction: _Points
    length: Array
    distance: Array
    swept: Array  # The area that a ray from the origin sweeps.


class _Contacts(NamedTuple):
    edge: _Indices
    along: Array

    def place(self, outline: _Outline) -> _Points:
        return outline.start[self.edge] + self.along * outline.direction[self.edge]


def cheeger_constant(vertices: Array) -> float:
    return _of_bytes(vertices.tobytes())


@lru_cache(maxsize=64)
def _of_bytes(vertices: bytes) -> float:
    points = np.frombuffer(vertices, np.complex128)
    size = float(np.abs(points - points[0]).max())
    points = (points - points[0]) / size
    if _cross(points, np.roll(points, -1)).sum() < 0:
        points = points[::-1]
    whole = _outline(points)
    ratio = whole.distance[-1] / whole.swept[-1]
    while True:
        perimeter, area = _best_part(_outline(points * ratio))
        if not 0 < perimeter < area * (1 - 1e-12):
            return float(ratio / size)
        ratio *= perimeter / area


def _cross(a: _Points, b: _Points) -> Array:
    return np.asarray(a.real * b.imag - a.imag * b.real)


def _outline(points: _Points) -> _Outline:
    edges = np.roll(points, -1) - points
    length = np.abs(edges)
    totals = (np.cumsum(np.append(0, x)) for x in (length, _cross(points, edges) / 2))
    return _Outline(points, edges / length, length, *totals)


def _best_part(outline: _Outline) -> tuple[float, float]:
    """Perimeter and area of the part in which the first is least above the second."""
    perimeter, area = outline.distance[-1], outline.swept[-1]
    pockets = np.concatenate([_pockets(outline, *arcs) for arcs in _arcs(outline)])
    begin, end, shorter, smaller = pockets.T
    chosen = _best_on_circle(begin, end, shorter - smaller, perimeter)
    return perimeter - shorter[chosen].sum(), area - smaller[chosen].sum()


def _arcs(outline: _Outline) -> Iterator[tuple[_Points, _Contacts, _Contacts]]:
    """Centres that lie 1 from two places on the outline, square to it, and those places."""
    start, direction, length, *_ = outline
    count, before = len(start), np.roll(direction, 1)
    corners = np.flatnonzero(_cross(before, direction) < 0)
    moved = start + 1j * direction

    def on_edge(edge: _Indices, centre: _Points) -> tuple[_Contacts, NDArray[np.bool_]]:
        along = ((centre - moved[edge]) / direction[edge]).real
        held = np.clip(along, 0, length[edge])
        return _Contacts(edge, held), np.abs(along - held) <= _SLACK

    def on_corner(corner: _Indices, centre: _Points) -> tuple[_Contacts, NDArray[np.bool_]]:
        ray = centre - start[corner]
        within = np.minimum((ray / before[corner]).real, -(ray / direction[corner]).real)
        return _Contacts(corner, np.zeros(len(corner))), within >= -_SLACK

    def kept(
        centre: _Points, *ends: tuple[_Contacts, NDArray[np.bool_]]
    ) -> tuple[_Points, _Contacts, _Contacts]:
        both = ends[0][1] & ends[1][1]
        first, second = (_Contacts(c.edge[both], c.along[both]) for c, _ in ends)
        return centre[both], first, second

    for rows in np.array_split(np.arange(count), count * count // _PAIRS_AT_ONCE + 1):
        turn = _cross(direction[rows, None], direction)
        i, j = np.nonzero(turn > 1e-12)
        along = _cross(moved[j] - moved[rows[i]], direction[j]) / turn[i, j]
        near = (along >= -_SLACK) & (along <= length[rows[i]] + _SLACK)
        i, j = rows[i[near]], j[near]
        centre = moved[i] + along[near] * direction[i]
        yield kept(centre, on_edge(i, centre), on_edge(j, centre))

        seen = (start[corners] - moved[rows, None]) / direction[rows, None]
        i, j = np.nonzero(np.abs(seen.imag) < 1)
        seen, i, j = seen[i, j], rows[i], corners[j]
        for side in (1, -1):
            centre = moved[i] + (seen.real + side * np.sqrt(1 - seen.imag**2)) * direction[i]
            yield kept(centre, on_edge(i, centre), on_corner(j, centre))

        own = np.intersect1d(rows, corners)
        half = (start[corners] - start[own, None]) / 2
        i, j = np.nonzero((half != 0) & (np.abs(half) < 1))
        half, i, j = half[i, j], own[i], corners[j]
        centre = start[i] + half * (1 + 1j * np.sqrt(1 / np.abs(half) ** 2 - 1))
        yield kept(centre, on_corner(i, centre), on_corner(j, centre))


def _pockets(outline: _Outline, centre: _Points, one: _Contacts, other: _Contacts) -> Array:
    """Rows of where a pocket begins and ends, and the perimeter and area that its loss saves.

    Only those that are worth losing, and whose arcs stay inside the polygon, are given.
    """
    backwards = _cross(one.place(outline) - centre, other.place(outline) - centre) < 0
    first = _Contacts(*(np.where(backwards, b, a) for a, b in zip(one, other, strict=True)))
    last = _Contacts(*(np.where(backwards, a, b) for a, b in zip(one, other, strict=True)))
    p, q = first.place(outline), last.place(outline)
    angle = np.abs(np.angle((q - centre) / (p - centre)))

    begin, end = (outline.distance[c.edge] + c.along for c in (first, last))
    swept = (
        outline.swept[c.edge] + _cross(outline.start[c.edge], x) / 2
        for c, x in ((first, p), (last, q))
    )
    wraps = end < begin
    end = end + wraps * outline.distance[-1]
    beside = -next(swept) + next(swept) + wraps * outline.swept[-1]
    shorter, smaller = end - begin - angle, beside - (_cross(p, q) + angle - np.sin(angle)) / 2

    good = np.flatnonzero((shorter > smaller) & (angle > _NEAR_END))
    # Most arcs that leave the polygon do so near their start, so the edges are tried from there.
    count, done = len(outline.start), 0
    while done < count and len(good):
        block = min(count - done, done + 4, _PAIRS_AT_ONCE // len(good) + 1)
        edges = (first.edge[good, None] + done + np.arange(block)) % count
        good = good[~_crosses(outline, edges, centre[good, None], p[good], angle[good])]
        done += block
    return np.column_stack([begin, end, shorter, smaller])[good]


def _crosses(
    outline: _Outline, edges: _Indices, centre: _Points, start: _Points, angle: Array
) -> NDArray[np.bool_]:
    """Whether each arc, away from its ends, crosses any edge in its row."""
    direction = outline.direction[edges]
    seen = (centre - outline.start[edges]) / direction
    half_chord = np.sqrt(np.maximum(1 - seen.imag**2, 0))
    crosses = np.zeros(len(edges), bool)
    for along in seen.real - half_chord, seen.real + half_chord:
        on_edge = (half_chord > _NEAR_END) & (along >= -_SLACK)
        row, column = np.nonzero(on_edge & (along <= outline.length[edges] + _SLACK))
        ray = (along[row, column] - seen[row, column]) * direction[row, column]
        turned = np.angle(ray / (start[row] - centre[row, 0]))
        crosses[row[(turned > _NEAR_END) & (turned < angle[row] - _NEAR_END)]] = True
    return crosses


def _best_on_circle(begin: Array, end: Array, gain: Array, period: float) -> list[int]:
    """The intervals that do not overlap, on a circle, and have the greatest gain together."""
    if not len(begin):
        return []
    begin, end = begin + _SLACK, end - _SLACK  # Two arcs may share a corner.
    # Cut the circle where the fewest intervals lie, and try with each of them and with none.
    cuts = np.sort(end % period) + _SLACK / 2
    covering = np.searchsorted(np.sort(begin), cuts) - np.arange(len(cuts))
    cut = cuts[np.argmin(covering)]
    begin, end = (begin - cut) % period, (begin - cut) % period + (end - begin)

    order = np.argsort(end)
    earlier = np.searchsorted(end[order], begin[order]).tolist()
    rows = list(
        zip(order.tolist(), begin[order].tolist(), gain[order].tolist(), earlier, strict=True)
    )

    def best_between(low: float, high: float) -> tuple[float, list[int]]:
        totals = [0.0]
        for _, starts, gains, before in rows[: np.searchsorted(end[order], high)]:
            totals.append(max(totals[-1], totals[before] + gains) if starts > low else totals[-1])
        chosen, k = [], len(totals) - 1
        while k:
            taken = totals[k] > totals[k - 1]
            chosen += [rows[k - 1][0]] * taken
            k = rows[k - 1][3] if taken else k - 1
        return totals[-1], chosen

    options = [best_between(-1.0, period)]
    for across in np.flatnonzero(end >= period).tolist():
        total, chosen = best_between(end[across] - period, begin[across])
        options.append((total + gain[across], [*chosen, across]))
    return max(options)[1]
