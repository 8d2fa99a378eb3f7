"""The shortest time in which the outlet's valve may close."""

from functools import partial
from itertools import count

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._line.ends import Ends
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.domains import reject
from rheoduct._support.plain import apply_whole
from rheoduct._support.progress import progress_bar
from rheoduct._support.wording import kind_of
from rheoduct.surge._events import ValveClosure
from rheoduct.surge._grid import checked_reaches
from rheoduct.surge._simulate import records_of
from rheoduct.surge._study import Options, Study

# Times are counted in round trips of a wave, 2L/a.
_SETTLING = 10  # The surge is followed for so long after the valve has shut.
_QUICKEST, _SLOWEST, _RATIO = 0.5, 4096, 2**0.25
# A slower closure can do worse than a quicker one, so this many in a row must pass.
_IN_A_ROW = 5
_HALVINGS = 7


def shortest_closing_time(
    line: Line,
    fluid: Fluid,
    flow_rate: Numbers,
    valve: ValveClosure | None = None,
    *,
    inlet_pressure: Numbers,
    vapour_pressure: Numbers = 0.0,
    reaches: int = 50,
    unsteady_friction: bool = True,
    progress: bool | None = False,
) -> Values:
    """The shortest closing time of the outlet's valve that keeps every pipe within its rating.

    The peak does not always fall as the closure slows, above all where a cavity collapses. So the
    search goes up in steps of 19 % until the closures pass over a doubling of the time, and then
    narrows the last step that failed to 0.2 %. Each closure is followed until ten round trips of a
    wave after its end.

    Parameters
    ----------
    line : Line
        With a ``wave_speed`` for each pipe, and a ``rating`` for at least one.
    fluid : Fluid
    flow_rate : float or array
        The steady flow, in m³/s.
    valve : ValveClosure, optional
        It gives the curve and the back pressure; its own time is not used. By default the opening
        falls evenly.
    inlet_pressure, vapour_pressure : float or array
        Absolute, in Pa, as for `simulate`.
    reaches : int
        As for `simulate`.
    unsteady_friction : bool
        As for `simulate`.
    progress : bool or None
        As for `simulate`.

    Returns
    -------
    float or array
        In s. It is 0 if the valve may shut at once.

    Raises
    ------
    ValueError
        If no pipe has a rating, or no closure is slow enough, as when the line exceeds its rating
        against a shut valve. Also as for `simulate`.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=1000)
    >>> line = rd.Line([rd.Pipe(2000, rd.Circle(0.3), wave_speed=1000, rating=16e5)])
    >>> round(shortest_closing_time(line, water, 0.14, inlet_pressure=10e5), 1)
    8.9
    """
    valve = ValveClosure(0.0) if valve is None else valve
    if not isinstance(valve, ValveClosure):
        raise TypeError(f"valve must be a ValveClosure; got {kind_of(valve)}")
    records = records_of(line, fluid, valve._with({"time": 0.0}), inlet_pressure, vapour_pressure)
    options = Options(checked_reaches(reaches), bool(unsteady_friction))
    flow = {"flow_rate": (flow_rate, "m**3/s")}
    with progress_bar("Seeking the closing time", 1, progress) as advance:
        shown = options._replace(progress=None if progress is False else advance)
        return apply_whole(partial(_search, shown), records, flow)[0]


def _search(
    options: Options, line: Line, fluid: Fluid, valve: ValveClosure, ends: Ends, flow: Array
) -> tuple[Array, None]:
    study = Study(line, fluid, valve, ends, flow, np.array(1e-300), options._replace(progress=None))
    if not study.layout.is_rated:
        raise ValueError(
            "the shortest closing time needs a rating, and no pipe of the line has one"
        )
    allowed, trip = study.allowed(), study.grid.step * options.reaches

    runs = count(1)

    def margin(trips: Array) -> Array:
        """NaN leaves a case out."""
        closure = valve._with({"time": trips * trip})
        highest = study.run(closure, np.asarray((trips + _SETTLING) * trip)).highest
        if options.progress:  # The number of runs is not known beforehand.
            options.progress(1 - 0.92 ** next(runs))
        return np.asarray((allowed - highest).min(axis=-1))

    # The slowest closure that failed, the one after it, and how many have passed since.
    none = np.zeros(study.shape)
    last = margin(none)
    known = ~np.isnan(last)
    failed, after, passed = np.where(last < 0, 0, np.nan), none + _QUICKEST, none
    trial = _QUICKEST
    while (active := known & (passed < _IN_A_ROW)).any() and trial < 2.1 * _SLOWEST:
        found = margin(np.where(active, trial, np.nan))
        fails = found < 0
        failed, after = np.where(fails, trial, failed), np.where(fails, trial * _RATIO, after)
        passed, last = np.where(fails, 0, passed + 1), np.where(active, found, last)
        trial *= _RATIO

    def requirement(index: tuple[int, ...]) -> str:
        return (
            "zero or more for some closure, but a pipe exceeds its rating even if the valve takes "
            f"{failed[index] * trip[index]:.3g} s, so the steady flow or the shut line is at fault"
        )

    last = reject("the margin below the rating", last, known & (last < 0), requirement)
    failed = np.where(np.isnan(last), np.nan, failed)
    for _ in range(_HALVINGS):
        middle = np.asarray((failed + after) / 2)
        fails = margin(middle) < 0
        failed, after = np.where(fails, middle, failed), np.where(fails, after, middle)
    return np.where(np.isnan(last), np.nan, np.where(np.isnan(failed), 0, after * trip)), None
