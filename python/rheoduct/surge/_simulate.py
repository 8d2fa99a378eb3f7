"""The surge that follows an event."""

from functools import partial
from typing import Any

import numpy as np

from rheoduct._fluids import Fluid, require_fluid
from rheoduct._line import Line, display
from rheoduct._line.ends import Ends
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.errors import warn_that
from rheoduct._support.plain import apply_whole, with_axis
from rheoduct._support.progress import progress_bar
from rheoduct._support.record import Record
from rheoduct._support.wording import kind_of
from rheoduct.surge._events import Event
from rheoduct.surge._grid import checked_reaches
from rheoduct.surge._result import BOILING, Envelope, Surge
from rheoduct.surge._study import Options, Outcome, Study


def simulate(
    line: Line,
    fluid: Fluid,
    flow_rate: Numbers,
    event: Event,
    duration: Numbers,
    *,
    inlet_pressure: Numbers,
    vapour_pressure: Numbers = 0.0,
    reaches: int = 50,
    unsteady_friction: bool = True,
    history: bool = True,
    progress: bool | None = False,
) -> Surge:
    """Follow the pressure waves that an event sends through a line in steady flow.

    The inlet keeps its pressure, as a tank does, and so does the outlet unless the event is there.
    A centrifugal pump has a check valve. Where the pressure falls to the vapour pressure a cavity
    opens, and its collapse is followed too. Every number may be an array, those of the line, the
    fluid and the event included.

    Parameters
    ----------
    line : Line
        Each of its pipes and routes needs a ``wave_speed``.
    fluid : Fluid
    flow_rate : float or array
        The steady flow before the event, in m³/s, zero or more.
    event : ValveClosure, PumpTrip or Oscillation
    duration : float or array
        How long to follow it, in s. Take at least the event's own time and a few times ``2L/a``.
    inlet_pressure : float or array
        Absolute, in Pa. In a line that starts with a pump, it is that of the suction.
    vapour_pressure : float or array
        Absolute, in Pa.
    reaches : int
        The pieces of equal travel time into which the whole line is divided, at most 100,000.
        Twice as many cost four times as much.
    unsteady_friction : bool
        Whether to add the friction of a changing flow, which damps the later waves.
    history : bool
        Whether to keep the pressure at every step. Without it, memory does not grow with the
        duration.
    progress : bool or None
        Whether to show a progress bar. None shows it on a terminal only.

    Returns
    -------
    Surge

    Raises
    ------
    ValueError
        If a pipe has no wave speed, if the line starts slack, or if the grid is too large: a case
        may have 1e11 reaches times time steps, and a history 2e8 values.

    Warns
    -----
    RangeWarning
        For all that the steady flow warns of, and for a cavity that outgrows the model.

    Examples
    --------
    Stopping 1 m/s of water at once adds Joukowsky's ``ρ a V``, here 12 bar:

    >>> import rheoduct as rd
    >>> water, bore = rd.Newtonian(viscosity=1e-3, density=1000), rd.Circle(0.5)
    >>> line = rd.Line([rd.Pipe(600, bore, wave_speed=1200)])
    >>> surge = simulate(line, water, bore.area, rd.surge.ValveClosure(0), 5, inlet_pressure=20e5)
    >>> round(surge.highest / 1e5, 1), round(surge.lowest / 1e5, 1)
    (32.1, 8.1)
    """
    records = records_of(line, fluid, event, inlet_pressure, vapour_pressure)
    arguments = {"flow_rate": (flow_rate, "m**3/s"), "duration": (duration, "s")}
    with progress_bar("Following the surge", 1, progress) as advance:
        shown = None if progress is False else advance
        options = Options(checked_reaches(reaches), bool(unsteady_friction), bool(history), shown)
        highest, (study, outcome) = apply_whole(partial(_on_plain, options), records, arguments)
    return _surge(highest, study, outcome, event._place(line.elements))


def records_of(
    line: Line, fluid: Fluid, event: Event, inlet_pressure: Numbers, vapour_pressure: Numbers
) -> dict[str, Record]:
    if not isinstance(line, Line):
        raise TypeError(f"line must be a Line; got {kind_of(line)}")
    require_fluid(fluid, in_line=True)
    if fluid._batches():
        raise ValueError(
            "a surge in Batches is not modelled, since a wave is partly reflected at each front. "
            "Follow it in a line that is full of each fluid in turn; the heaviest is usually worst"
        )
    if not isinstance(event, Event):
        raise TypeError(
            f"event must be a ValveClosure, a PumpTrip or an Oscillation; got {kind_of(event)}"
        )
    if inlet_pressure is None:
        raise TypeError("inlet_pressure must be the absolute pressure at the inlet; got None")
    ends = Ends(vapour_pressure=vapour_pressure, inlet_pressure=inlet_pressure)
    return {"line": line, "fluid": fluid, "event": event, "ends": ends}


def _on_plain(
    options: Options, line: Line, fluid: Fluid, event: Event, ends: Ends, flow: Array, time: Array
) -> tuple[Array, tuple[Study, Outcome]]:
    study = Study(line, fluid, event, ends, flow, time, options)
    outcome = study.run(event)
    volume = sum(run.length * study.layout.area(k) for k, run in enumerate(study.layout.runs))
    warn_that(
        "the cavity",
        "A cavity grows to more than a tenth of the line's volume, so the pipe partly drains. The "
        "model keeps a cavity at one point, and its collapse is then no more than an estimate.",
        np.count_nonzero(outcome.cavities[..., 0] > 0.1 * volume),
    )
    return outcome.highest[..., study.event_point].copy(), (study, outcome)


def _surge(highest: Values, study: Study, outcome: Outcome, place: str) -> Surge:
    """With the labels or the mask that `highest` has."""

    def for_cases(values: Any) -> Values:
        each = highest * 0 + np.broadcast_to(values, study.shape)
        return each if np.ndim(each) else float(each)

    def along(values: Array, axis: str = "point") -> Values:
        return with_axis(highest, np.broadcast_to(values, study.shape + values.shape[-1:]), axis)

    margin = study.allowed() - outcome.highest
    envelope = Envelope(
        distance=along(study.distance),
        elevation=along(study.elevation),
        steady=along(outcome.steady),
        highest=along(outcome.highest),
        lowest=along(outcome.lowest),
        margin=along(margin),
        element=study.points.element,
        names=tuple(display.title(x._title(), x.label) for x in study.line.elements),
        _cases=highest,
    )
    has_history, grid = study.options.history, study.grid
    histories: list[Values] = [along(x, "time") if has_history else None for x in outcome[-2:]]
    if hasattr(histories[0], "assign_coords"):
        histories = [x.assign_coords(time=outcome.time) for x in histories]
    boils = outcome.lowest.min(axis=-1) < study.ends.vapour_pressure + BOILING
    largest, last = np.moveaxis(outcome.cavities, -1, 0)
    rigid = (run.length * (n == 0) for run, n in zip(study.layout.runs, grid.reaches, strict=True))
    return Surge(
        highest=highest,
        lowest=for_cases(outcome.lowest[..., study.event_point]),
        place=place,
        envelope=envelope,
        margin=for_cases(margin.min(axis=-1)),
        cavity_volume=for_cases(largest * boils),
        final_cavity_volume=for_cases(last * (boils & (last > 0.01 * largest))),
        time=outcome.time if has_history else None,
        pressure=histories[0],
        flow_rate=histories[1],
        time_step=for_cases(grid.step),
        wave_speed_adjustment=for_cases(grid.adjustment),
        rigid_length=for_cases(sum(rigid)),
        vapour_pressure=for_cases(study.ends.vapour_pressure),
        density=for_cases(study.fluid.density),
        _event_point=study.event_point,
    )
