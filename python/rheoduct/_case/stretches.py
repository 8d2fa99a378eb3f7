"""Routes that share one survey, such as the stretches before and behind a booster."""

import dataclasses
from typing import Any

from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import Recipe, is_constant
from rheoduct._case.table import Table
from rheoduct._line import Route
from rheoduct._support import quantities as units

STRETCH_KEYS = ("from", "to")
_POINT_KEYS = ("survey", "distance", "elevation")


class Survey:
    """A route that names no survey goes on along that of the route before it."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._points: dict[str, Any] = {}
        self._place: float | None = None  # Where the last stretch ended, on the survey.
        self._reached = 0.0  # The same along the line, which differs on the way back.

    def completed(self, table: Table) -> Table:
        if points := {key: table.entries[key] for key in _POINT_KEYS if key in table}:
            self._points, self._place = points, None
        return Table(table.entries | self._points, table.place)

    def stretch(self, table: Table, whole: Recipe) -> Any:
        """From `from` to `to`, which is backwards along the survey if `to` is the smaller."""
        first, last = self._inputs.nominal(whole).distance[[0, -1]].tolist()
        ends = {"from": first if self._place is None else self._place, "to": last}
        for key in filter(table.__contains__, STRETCH_KEYS):
            place = table.quantity(key, units.LENGTH, "any")
            # A length that was typed in another unit than the survey's is rounded.
            ends[key] = min(max(place, first), last)
            if abs(place - ends[key]) > 1e-6 * (last - first):
                table.refuse(key, f"is not on the survey, which runs from {first:g} to {last:g} m")
        start, end = ends.values()
        if start == end:
            table.fail(
                "to",
                f"the stretch starts and ends at {end:g} m. Say where it ends; for the way back, "
                "as up a well, that is a smaller distance",
            )
        origin = start if self._place is None else self._reached
        self._place, self._reached = end, origin + abs(end - start)
        if (start, end, origin) != (first, last, first):
            whole = Recipe(table.place, _cut, {"route": whole, "ends": (start, end, origin)})
        # A long survey takes as long to check as many samples take to solve.
        return self._inputs.nominal(whole) if is_constant(whole) else whole


def _cut(route: Route, ends: tuple[float, float, float]) -> Route:
    start, end, origin = ends
    route = route.between(start, end) if start < end else route.between(end, start).reversed()
    if route.distance[0] == origin:
        return route
    return dataclasses.replace(route, distance=route.distance - route.distance[0] + origin)
