"""The ground under a pipe, as cpp/line/terrain.hpp reads it."""

from dataclasses import dataclass, field

import numpy as np

from rheoduct import _core
from rheoduct._developed import Description
from rheoduct._support.convert import Array


@dataclass(eq=False)
class Terrain:
    """Points along a pipe: each one's share of the length, and its height above the first.

    The heights of a survey are in metres. Otherwise they are shares of the pipe's rise.
    """

    shares: Array
    heights: Array
    is_survey: bool = True
    _described: dict[bool, list[Description]] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        self.lowest, self.highest = float(self.heights.min()), float(self.heights.max())
        self.has_interior = self.is_survey or len(self.shares) > 2

    def describe(self, is_rated: bool) -> list[Description]:
        """For a forward and for a backward flow."""
        if is_rated not in self._described:
            ahead = np.column_stack([self.shares, self.heights])
            astern = np.column_stack([1 - self.shares, self.heights - self.heights[-1]])[::-1]
            ways = (self._one_way(np.ascontiguousarray(x), is_rated) for x in (ahead, astern))
            self._described[is_rated] = list(ways)
        return self._described[is_rated]

    def _one_way(self, points: Array, is_rated: bool) -> Description:
        way: Description = {"points": (points,)}
        if self.is_survey:
            hulls = _core.survey_hulls(points, is_rated)
            way["deepest"] = _searchable(hulls[0])
            if is_rated:
                way["above_end"] = _searchable(points[-1] + hulls[1])
                way["above_later"] = _searchable(hulls[2])
        return way

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Terrain) and all(
            map(np.array_equal, (self.shares, self.heights), (other.shares, other.heights))
        )

    def __hash__(self) -> int:
        return hash((len(self.shares), self.lowest, self.highest))

    def __reduce__(self) -> tuple[type["Terrain"], tuple[Array, Array, bool]]:
        return Terrain, (self.shares, self.heights, self.is_survey)


def _searchable(corners: Array) -> Description:
    run, rise = np.diff(corners, axis=0).T
    descents = np.full(2 ** len(run).bit_length() - 1, np.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Rounding may leave two corners at one place, or an edge a little out of order.
        descents[: len(run)] = np.fmax.accumulate(np.nan_to_num(-rise / run, nan=-np.inf))
    return {"corners": (corners,), "descents": (descents,)}


def _even_slope(pieces: int) -> Terrain:
    shares = np.linspace(0, 1, pieces + 1)
    return Terrain(shares, shares, is_survey=False)


# Where the friction changes along a straight pipe, its pressure is followed at the finer points.
STRAIGHT, STRAIGHT_IN_PIECES = _even_slope(1), _even_slope(64)
