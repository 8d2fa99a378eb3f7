"""A surge on floats and plain arrays: the steady start, and the kernel's run over the cases."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._line import Line, questions
from rheoduct._line.elements.base import named
from rheoduct._line.ends import Ends
from rheoduct._line.layout import Layout
from rheoduct._line.stations import Stations, stations
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array
from rheoduct._support.domains import POSITIVE, Domain, checked, reject
from rheoduct._support.errors import ConvergenceError, warn_that
from rheoduct._support.record import Record, map_arrays
from rheoduct._support.wording import counted
from rheoduct.surge._events import Event, Start
from rheoduct.surge._grid import Grid, grid_of, require_room, require_wave_speeds
from rheoduct.surge._job import Cases, describe
from rheoduct.surge._points import points_of, rises, summed
from rheoduct.surge._pumps import require_trippable
from rheoduct.surge._samples import numbers_in_a_case

_FORWARD = Domain(
    0, _core.largest_flow * 1e-6, "zero or positive (for a backward flow, turn the line round)"
)
# The samples of so many numbers are held at once, though never those of too few cases to share out.
_NUMBERS_AT_ONCE, _FEWEST_AT_ONCE = 1_300_000, 16


class Options(NamedTuple):
    reaches: int
    unsteady_friction: bool
    history: bool = False
    progress: Callable[[float], None] | None = None  # Is told the share that is done.


class Outcome(NamedTuple):
    """The points and the times lie along the last axes. Pressures are absolute."""

    steady: Array
    highest: Array
    lowest: Array
    cavities: Array  # The largest at any time, and at the end.
    time: Array
    pressure: Array
    flow: Array


class Study:
    """A line in its steady flow, on its grid. It is checked, and warns, once."""

    def __init__(
        self,
        line: Line,
        fluid: Fluid,
        event: Event,
        ends: Ends,
        flow: Array,
        duration: Array,
        options: Options,
    ) -> None:
        require_wave_speeds(line.elements)
        self.line, self.fluid, self.ends, self.options = line, fluid, ends, options
        self.layout = Layout(line.elements)
        watched = event._element(line.elements)
        require_trippable(line.elements, event._inertias(line.elements))
        records = (line, fluid, event, ends)
        shapes = [shape for record in records for shape in record._array_shapes() or ()]
        self.shape = np.broadcast_shapes(flow.shape, duration.shape, *shapes)
        flow = np.broadcast_to(checked("flow_rate", _FORWARD, flow), self.shape)
        self.duration = np.broadcast_to(checked("duration", POSITIVE, duration), self.shape)
        self.grid = grid_of(self.layout.runs, self.duration, options.reaches)
        self.points = points_of(self.layout, self.grid.reaches)
        size = flow.size * len(self.points.element)
        require_room("envelope", size, "Use fewer cases at a time, as rd.sweep does.")
        self.event_point = int(np.searchsorted(self.points.element, watched, "right")) - 1
        self.event_point = max(self.event_point, 0)

        steady = stations(line, fluid, ends, flow)
        flow = flow + 0 * self._refuse_slack(steady)
        questions.pressure_drop(line, fluid, ends, flow)  # For its warnings.
        self._warn_of_solids(flow)
        ends_of = np.searchsorted(steady.ground.element, np.arange(len(line.elements)), "right") - 1
        self._gains = steady.pressure[ends_of] - steady.pressure[ends_of - 1]
        runs, ground = self.layout.runs, steady.ground
        lengths = zip((run.length for run in runs), self.points.shares, strict=True)
        self.distance = summed(self.points, ground.distance[0], lengths)
        self.elevation = summed(self.points, ground.elevation[0], rises(runs, self.points))
        head = fluid.density / (2 * self.layout.area(-1) ** 2)
        start = Start(steady.pressure[-1], np.broadcast_to(head, self.shape), flow, self.grid.step)
        unknown = [event._refuse(start), *event._parameters().values(), start.outlet_pressure]
        for values in (*unknown, self.grid.steps):
            flow = np.where(np.isnan(values), np.nan, flow)
        self.start = start._replace(flow=flow)

    def _refuse_slack(self, steady: Stations) -> Array:
        inlet = np.broadcast_to(self.ends.inlet_pressure, self.shape)
        lack = self.ends.vapour_pressure - steady.pressure.min(axis=0)

        def requirement(index: tuple[int, ...]) -> str:
            ground, point = steady.ground, int(steady.pressure.argmin(axis=0)[index])
            distance = np.broadcast_to(ground.distance[point], self.shape)[index]
            return (
                f"above {inlet[index] + lack[index]:.6g} Pa, or the line starts slack: its steady "
                f"pressure is down to the vapour pressure at {distance:.6g} m, in "
                f"{named(self.line.elements, ground.element[point])}, and a surge needs a full line"
            )

        # A line that was solved as slack comes back to its vapour pressure within rounding.
        return reject("inlet_pressure", inlet, lack > -1e-7 * inlet, requirement)

    def _warn_of_solids(self, flow: Array) -> None:
        warn_that(
            "the solids",
            "In a surge the solids are taken to stay as they are in the steady flow. Their "
            "settling as the flow slows is left out, so trust the first waves, and not the way in "
            "which the line comes to rest.",
            np.count_nonzero(flow > 0) * (self.fluid._solids() is not None),
        )

    def run(self, event: Event, duration: Array | None = None) -> Outcome:
        """With another `duration` than the first, the cases in which that is NaN are left out."""
        grid, start = self.grid, self.start
        if duration is not None:
            grid = grid_of(self.layout.runs, duration, self.options.reaches)
            start = start._replace(flow=np.where(np.isnan(grid.steps), np.nan, start.flow))
        count, known = start.flow.size, ~np.isnan(start.flow)
        interval, ticks = 1.0, np.zeros(self.shape)
        if self.options.history and known.any():
            interval = float(grid.step[known].min())
            ticks = np.where(known, np.maximum(np.ceil(self.duration / interval - 1e-9), 1), 0)
        times = int(ticks.max(initial=0)) + 1 if self.options.history else 0
        advice = "Use history=False, fewer reaches or a shorter duration."
        require_room("history", count * times, advice)

        lengths: dict[str, tuple[int, ...]] = {"pressure": (times,), "flow": (times,)}
        lengths |= dict.fromkeys(("steady", "highest", "lowest"), (len(self.points.element),))
        lengths["cavities"] = (2,)
        results = {name: np.full((count, *axes), np.nan) for name, axes in lengths.items()}
        pressures = self.ends.inlet_pressure, self.ends.vapour_pressure
        cases = self._in_a_row(
            Cases(self.line, self.fluid, event, start, grid, *pressures, self._gains)
        )
        timing = {"interval": interval, "reaches": self.options.reaches}
        at_once = _NUMBERS_AT_ONCE // numbers_in_a_case(self.line, self.fluid)
        at_once = max(at_once // 32 * 32, _FEWEST_AT_ONCE * _core.thread_count())
        for first in range(0, count, at_once):
            rows = slice(first, first + at_once)
            own = {name: array[rows] for name, array in results.items()}
            job = timing | {"ticks": ticks.reshape(-1)[rows]}
            self._fill(own, _some(cases, rows), job, first, count)
        shaped = {name: x.reshape(self.shape + lengths[name]) for name, x in results.items()}
        return Outcome(time=np.asarray(interval * np.arange(times)), **shaped)

    def _in_a_row(self, cases: Cases) -> Cases:
        """With one axis of cases."""

        def flat(values: Any, leading: tuple[int, ...] = ()) -> Array:
            return np.broadcast_to(values, leading + self.shape).reshape(*leading, size)

        size, pipes = cases.start.flow.size, (len(self.layout.runs),)
        line, fluid, event = (map_arrays(lambda _, x: flat(x), "", x) for x in cases[:3])
        reaches, crossings, step, steps = cases.grid
        grid = Grid(flat(reaches, pipes), flat(crossings, pipes), flat(step), flat(steps))
        start, gains = Start(*map(flat, cases.start)), flat(cases.gains, cases.gains.shape[:1])
        pressures = flat(cases.inlet_pressure), flat(cases.vapour_pressure)
        return Cases(line, fluid, event, start, grid, *pressures, gains)

    def _fill(
        self, results: dict[str, Array], cases: Cases, more: dict[str, Any], done: int, count: int
    ) -> None:
        show = self.options.progress
        if not np.isnan(cases.start.flow).all():
            job, weights = describe(cases, self.points, self.options.unsteady_friction)
            progress = show and (lambda own: show((done + own) / count))
            if failed := _core.run_surge(job | more, results, progress):
                raise ConvergenceError(
                    "the flow through a pump, a valve or a cavity was not found in "
                    + counted(failed, "case")
                )
            # A point between two nodes, or in a fitting, has no cavity of its own to hold it up.
            vapour = cases.vapour_pressure[:, None]
            at_event = weights[:, self.event_point, None]
            for name in ("steady", "highest", "lowest", "pressure"):
                results[name] -= at_event if name == "pressure" else weights
                np.maximum(results[name], vapour, out=results[name])
        if show:
            show((done + len(cases.start.flow)) / count)

    def allowed(self) -> Array:
        """The absolute pressure that each point may hold: where two pipes meet, the lesser."""
        ratings = [run.rating for run in self.layout.runs]
        shape = np.broadcast_shapes(*map(np.shape, ratings))
        allowed = np.full((*shape, len(self.points.element)), np.inf)
        for rating, along in zip(ratings, self.points.pipes, strict=True):
            allowed[..., along] = np.minimum(allowed[..., along], np.expand_dims(rating, -1))
        return np.asarray(allowed + ATMOSPHERE)


def _some(cases: Any, rows: slice) -> Any:
    """Those of the cases, at any depth."""
    if isinstance(cases, Record):
        return map_arrays(lambda _, x: x[rows], "", cases)
    if isinstance(cases, tuple):
        return type(cases)(*(_some(each, rows) for each in cases))
    return cases[..., rows]
