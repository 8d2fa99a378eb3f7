"""The result of a surge."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct._line import display
from rheoduct._support.convert import Array, Values
from rheoduct._support.tables import figure, html_table, html_text, text_table

_COLUMNS = ("distance", "elevation", "steady", "highest", "lowest", "margin")
# Above the vapour pressure, in Pa. The trace of gas at a node is no cavity until it is this near.
BOILING = 1e3


@dataclass(frozen=True, eq=False, repr=False)
class Envelope:
    """The highest and the lowest pressure that each point of a line has during a surge.

    The points lie along the last axis of each array, from the inlet to the outlet. They are the
    inlet, the end of each element, every point of a route, and the nodes of the grid.

    Attributes
    ----------
    distance, elevation : array
        In m, as in a `Profile`.
    steady, highest, lowest : array
        The absolute pressure before the event, and its extremes, in Pa.
    margin : array
        The pipe's rating less the highest gauge pressure, in Pa. It is infinite with no rating.
    element : array of int
        For each point, the place in the line of the element that leads up to it.
    names : tuple of str
        The name of each element, with its label.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), wave_speed=1000)])
    >>> water, shut = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(0)
    >>> surge = rd.surge.simulate(line, water, 0.03, shut, 10, inlet_pressure=15e5, reaches=4)
    >>> surge.envelope.distance, (surge.envelope.highest / 1e5).round()
    (array([   0.,  250.,  500.,  750., 1000.]), array([15., 24., 24., 25., 25.]))
    """

    distance: Values
    elevation: Values
    steady: Values
    highest: Values
    lowest: Values
    margin: Values
    element: NDArray[np.intp]
    names: tuple[str, ...]
    _cases: Values = field(kw_only=True)  # A number for each, with their labels.

    def columns(self) -> dict[str, NDArray[Any]]:
        """The envelope as a table of plain arrays: the first case's points, then the second's.

        Returns
        -------
        dict of ndarray
            In SI units, by the names of the attributes.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), wave_speed=1000)])
        >>> water, shut = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(0)
        >>> surge = rd.surge.simulate(line, water, 0.03, shut, 10, inlet_pressure=15e5, reaches=2)
        >>> surge.envelope.columns()["distance"]
        array([   0.,  500., 1000.])
        """
        return display.point_columns(self, _COLUMNS, self._cases, np.shape(self.highest))

    def to_dataframe(self) -> Any:
        """The envelope as a table. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each point and case, in SI; ``attrs["units"]`` holds the columns' units.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), wave_speed=1000)])
        >>> water, shut = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(0)
        >>> surge = rd.surge.simulate(line, water, 0.03, shut, 10, inlet_pressure=15e5)
        >>> len(surge.envelope.to_dataframe())
        51
        """
        units = dict.fromkeys(_COLUMNS, "Pa") | {"distance": "m", "elevation": "m"}
        return display.frame_of(self.columns(), **units)

    def __repr__(self) -> str:
        return f"<Envelope of {len(self.element):,} points: to_dataframe() has them all>"


@dataclass(frozen=True, eq=False, repr=False)
class Surge:
    """What follows an event in a line: the result of `simulate`. ``print`` shows a summary.

    Attributes
    ----------
    highest, lowest : float or array
        The extremes of the absolute pressure at the event, in Pa, for each case.
    place : str
        Where that is: the outlet, the inlet or a pump's discharge.
    envelope : Envelope
        The extremes at every point of the line. The worst are often not at the event.
    margin : float or array
        The least of the envelope's margins below a rating, in Pa. It is negative if a pipe is
        overloaded, and infinite if no pipe has a rating.
    cavity_volume : float or array
        The largest that a cavity at one node grew, in m³. It is 0 if the column never parts.
    final_cavity_volume : float or array
        The largest that is open at the end. Unless it is 0, the line is running slack, or a
        collapse is still to come and needs a longer duration.
    time : array or None
        In s, from 0 to the first step at or past the duration. All cases share it. This and the
        next two are None with ``history=False``.
    pressure, flow_rate : array or None
        At the event, in Pa and m³/s, with the time along the last axis. Where the cases' time
        steps differ, ``time`` has the shortest, and the other cases are interpolated.
    time_step : float or array
        In s: the time that a wave takes through a reach and back.
    wave_speed_adjustment : float or array
        The most by which a pipe's wave speed was changed to fit whole reaches, as a fraction. That
        shifts when a wave arrives. Its height still follows from the speed that you gave.
    rigid_length : float or array
        The length of the pipes that are too short to get a reach, in m. They keep their friction
        and their inertia.
    vapour_pressure, density : float or array
        As given, in Pa and kg/m³.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), wave_speed=1000, rating=25e5)])
    >>> water, shut = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(0)
    >>> surge = rd.surge.simulate(line, water, 0.03, shut, 10, inlet_pressure=15e5)
    >>> round(surge.highest / 1e5, 1), round(surge.margin / 1e5, 1), surge.cavity_volume
    (24.7, 1.3, 0.0)
    """

    highest: Values
    lowest: Values
    place: str
    envelope: Envelope
    margin: Values
    cavity_volume: Values
    final_cavity_volume: Values
    time: Array | None
    pressure: Values
    flow_rate: Values
    time_step: Values
    wave_speed_adjustment: Values
    rigid_length: Values
    vapour_pressure: Values
    density: Values
    _event_point: int = field(kw_only=True)

    def governing_points(self) -> list[tuple[str, int]]:
        """The points that decide the design, in the order of the line. It needs one case.

        Returns
        -------
        list of (str, int)
            What makes each point matter, and its index along the envelope.

        Raises
        ------
        ValueError
            If the result holds several cases.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(1000, rd.Circle(0.2), wave_speed=1000)])
        >>> water, shut = rd.Newtonian(viscosity=1e-3, density=1000), rd.surge.ValveClosure(0)
        >>> rd.surge.simulate(line, water, 0.03, shut, 10, inlet_pressure=15e5).governing_points()
        [('event, highest pressure, lowest pressure', 50)]
        """
        if np.ndim(self.highest):
            raise ValueError("governing points are those of one case, not of an array of them")
        columns = self.envelope.columns()
        reasons: list[tuple[str, Any]] = [("event", self._event_point)]
        if not np.isnan(columns["highest"]).any():
            reasons.append(("highest pressure", columns["highest"].argmax()))
            reasons.append(("lowest pressure", columns["lowest"].argmin()))
            if columns["margin"].min() < np.inf:
                reasons.append(("least margin", columns["margin"].argmin()))
        points: dict[int, list[str]] = {}
        for reason, point in reasons:
            points.setdefault(int(point), []).append(reason)
        return [(", ".join(points[point]), point) for point in sorted(points)]

    def _boils_at(self) -> NDArray[np.bool_]:
        """For each point of one case."""
        return np.asarray(self.envelope.lowest < self.vapour_pressure + BOILING)

    def __repr__(self) -> str:
        return f"<Surge at {self.place}: print it for a summary>"

    def __str__(self) -> str:
        headings, rows, summary = self._shown()
        return "\n".join([text_table(headings, rows, left=2)] * bool(rows) + summary)

    def _repr_html_(self) -> str:
        headings, rows, summary = self._shown()
        paragraphs = [f"<p>{html_text(line)}</p>" for line in summary]
        return "\n".join([html_table(headings, rows, left=2)] * bool(rows) + paragraphs)

    def _shown(self) -> tuple[list[str], list[list[str]], list[str]]:
        lowest = np.fmin.reduce(display.flat(self.lowest), initial=np.nan)
        highest = np.fmax.reduce(display.flat(self.highest), initial=np.nan)
        cases = f" in {np.size(self.highest):,} cases" if np.ndim(self.highest) else ""
        summary = [
            f"At {self.place} the pressure ranges from {lowest:,.0f} to {highest:,.0f} Pa{cases}.",
            *self._remarks(),
        ]
        if cases:
            return [], [], summary
        columns = self.envelope.columns()
        units = {"distance": "m", "elevation": "m", "margin": "Pa"}
        shown = [name for name in _COLUMNS if np.isfinite(columns[name]).any()]
        rows = [
            [what, self.envelope.names[columns["element"][point]]]
            + [figure(x if np.isfinite(x := columns[name][point]) else None, 5) for name in shown]
            for what, point in self.governing_points()
        ]
        headings = [f"{name}\n{units.get(name, 'Pa abs')}" for name in shown]
        return ["point", "element", *headings], rows, summary

    def _remarks(self) -> list[str]:
        """On the rating, the cavities and the grid. Of several cases they give the worst."""

        def most(values: Values) -> float:
            return float(np.fmax.reduce(display.flat(values), initial=0))

        def where(amounts: Values) -> str:
            count = np.count_nonzero(display.flat(amounts) > 0)
            return f" in {count:,} of the cases" if np.ndim(self.highest) else ""

        remarks = []
        if most(-self.margin) > 0:
            remarks.append(f"A pipe's rating is exceeded{where(-self.margin)}.")
        if volume := most(self.cavity_volume):
            remarks.append(
                f"The column parts{where(self.cavity_volume)}, and the largest "
                f"cavity holds {volume:.3g} m³."
            )
        if most(self.final_cavity_volume):
            remarks.append(
                f"A cavity is still open at the end{where(self.final_cavity_volume)}: "
                "the line runs slack there, or a longer duration will show its collapse."
            )
        if change := most(self.wave_speed_adjustment):
            remarks.append(
                f"Wave speeds were adjusted by up to {100 * change:.2g} % to fit the grid."
            )
        if length := most(self.rigid_length):
            remarks.append(
                f"Pipes with a length of {length:.4g} m in all are too short for the grid, and are "
                "taken as rigid."
            )
        return remarks
