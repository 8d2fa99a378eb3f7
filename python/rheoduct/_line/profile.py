"""The pressure along a line, point by point."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids import Fluid
from rheoduct._line import display, questions
from rheoduct._line.ends import Ends
from rheoduct._line.kernel import AnyLine
from rheoduct._line.rating import margins_along
from rheoduct._line.stations import stations
from rheoduct._support.constants import ATMOSPHERE, STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.plain import with_axis
from rheoduct._support.tables import figure, html_table, html_text, text_table

_COLUMNS = (
    *("distance", "elevation", "pressure", "head", "slack"),
    *("margin", "margin_at_rest", "margin_at_shut_off", "dose_wppm", "temperature"),
)
_MARGINS = {
    "margin": "least margin",
    "margin_at_rest": "least margin at rest",
    "margin_at_shut_off": "least margin at shut-off",
}
_MOST_CRESTS = 8


@dataclass(frozen=True, eq=False, repr=False)
class Profile:
    """A line at one flow, point by point: the result of `Line.profile`.

    The points lie along the last axis of each array, from the inlet to the outlet. They are the
    inlet, the end of each element, and every point of a route. A fitting, a pump or a change of
    bore has no length, so two points share its distance, and a pipe in which the fluid changes has
    64. So find a point by its `element`. ``print`` shows a summary, and the points that govern.

    Attributes
    ----------
    distance, elevation : array
        In m. They follow the first route's survey, or start from 0 at the inlet.
    pressure : array
        Static and absolute, in Pa.
    head : array
        The hydraulic grade line, in m: the elevation plus the gauge pressure over ``ρ g``, with
        the density at the inlet.
    slack : array of bool
        Whether the pressure is down to the vapour pressure, so that the pipe runs part full
        behind the point.
    margin : array
        The pipe's rating less the gauge pressure, in Pa. It is infinite where there is no rating.
    margin_at_rest, margin_at_shut_off : array
        The same while nothing flows, as `RatingMargin` describes.
    dose_wppm : array
        The drag reducer that is left. It is NaN unless the fluid is described by a dose.
    temperature : array
        In K. It is NaN unless the fluid is a `ThermalFluid`.
    element : array of int
        For each point, the place in the line of the element that leads up to it.
    names : tuple of str
        The name of each element, with its label.
    flow_rate, pressure_drop, density, slack_length : float or array
        For each case, in m³/s, Pa, kg/m³ and m.

    Examples
    --------
    >>> import rheoduct as rd
    >>> line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25))])
    >>> profile = line.profile(rd.Newtonian(viscosity=1e-3, density=1000), 0.05)
    >>> profile.slack, round(profile.slack_length)
    (array([False,  True, False]), 2387)
    """

    distance: Values
    elevation: Values
    pressure: Values
    head: Values
    slack: Values
    margin: Values
    margin_at_rest: Values
    margin_at_shut_off: Values
    dose_wppm: Values
    temperature: Values
    element: NDArray[np.intp]
    flow_rate: Values
    pressure_drop: Values
    density: Values
    slack_length: Values
    names: tuple[str, ...]
    # The share of the way from each point to the next over which the pipe runs slack.
    _slack_shares: Array = field(kw_only=True)

    @property
    def equivalent_circulating_density(self) -> Values:
        """For a well, in kg/m³: the gauge pressure over g and the depth below the outlet.

        It is NaN inside the string, and at the outlet's level and above.
        """
        depth = np.asarray(self.elevation)[..., -1:] - np.asarray(self.elevation)
        in_annulus = np.arange(depth.shape[-1]) >= self._bit()
        weight = STANDARD_GRAVITY * np.where(in_annulus & (depth > 1e-6), depth, np.nan)
        return (self.pressure - ATMOSPHERE) / weight

    @property
    def bottom_hole_pressure(self) -> Values:
        """For a well, in Pa and for each case: the absolute pressure where the annulus begins."""
        pressure = display.flat(self.pressure).reshape(np.shape(self.pressure))
        found = self.pressure_drop * 0 + np.take_along_axis(pressure, self._bit(), -1)[..., 0]
        return found if np.ndim(found) else float(found)

    def _bit(self) -> NDArray[np.intp]:
        """The last of the points at which the flow turns back, along a last axis of length 1."""
        x, z = np.asarray(self.distance), np.asarray(self.elevation)
        # The end of a well that has turned level need not be its deepest point.
        middle = np.abs(x - (x[..., :1] + x[..., -1:]) / 2).argmin(axis=-1, keepdims=True)
        deepest = z.argmin(axis=-1, keepdims=True)
        gap = np.take_along_axis(z, middle, -1) - z.min(axis=-1, keepdims=True)
        is_level = (np.abs(z[..., :1] - z[..., -1:]) < 1) & (
            gap < 0.1 * np.ptp(z, -1, keepdims=True)
        )
        turn = np.take_along_axis(x, np.where(is_level, middle, deepest), -1)
        return np.asarray(np.maximum((x <= turn).sum(axis=-1, keepdims=True) - 1, 0))

    def columns(self) -> dict[str, NDArray[Any]]:
        """The profile as a table of plain arrays: the first case's points, then the second's.

        Returns
        -------
        dict of ndarray
            In SI units, by the names of the attributes.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.05), rise=5)])
        >>> line.profile(rd.Newtonian(viscosity=1e-3, density=998), 0.002).columns()["elevation"]
        array([0., 5.])
        """
        return display.point_columns(self, _COLUMNS, self.pressure_drop, np.shape(self.pressure))

    def to_dataframe(self) -> Any:
        """The profile as a table. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each point and case, in SI; ``attrs["units"]`` holds the columns' units.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25))])
        >>> len(line.profile(rd.Newtonian(viscosity=1e-3, density=998), 0.05).to_dataframe())
        3
        """
        return display.frame_of(self.columns(), elevation="m", slack="")

    def governing_points(self) -> list[tuple[str, int]]:
        """The points that decide the design, in the order of the line. It needs one case.

        Returns
        -------
        list of (str, int)
            What makes each point matter, and its index along the profile.

        Raises
        ------
        ValueError
            If the profile holds several cases.

        Examples
        --------
        >>> import rheoduct as rd
        >>> line = rd.Line([rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25))])
        >>> line.profile(rd.Newtonian(viscosity=1e-3, density=998), 0.05).governing_points()[1]
        ('lowest pressure, slack behind it', 1)
        """
        if np.ndim(self.pressure) != 1:
            raise ValueError("governing points are those of one case, not of an array of them")
        pressure, slack = display.flat(self.pressure), display.flat(self.slack)
        reasons: list[tuple[str, Any]] = [("inlet", 0), ("outlet", len(pressure) - 1)]
        if np.isnan(pressure).any():
            return reasons
        reasons += [("highest pressure", pressure.argmax()), ("lowest pressure", pressure.argmin())]
        crests = np.flatnonzero(slack & np.append(True, self._slack_shares < 1))
        # Rough ground has many small ones, so only those with the longest way to the next count.
        reach = np.diff(display.flat(self.distance)[np.append(crests, -1)])
        reasons += [("slack behind it", k) for k in crests[np.argsort(-reach)[:_MOST_CRESTS]]]
        for name, reason in _MARGINS.items():
            if (margins := display.flat(getattr(self, name))).min() < np.inf:
                reasons.append((reason, margins.argmin()))
        points: dict[int, list[str]] = {}
        for reason, point in reasons:
            points.setdefault(int(point), []).append(reason)
        return [(", ".join(points[point]), point) for point in sorted(points)]

    def _with_ends_of_slack(self) -> tuple[Array, Array, Array, NDArray[np.bool_]]:
        """Distance, head, elevation and slack of one case, with the points where it fills again."""
        x, head, z = (display.flat(each) for each in (self.distance, self.head, self.elevation))
        shares = self._slack_shares
        is_slack = np.append(shares > 0, False) | np.append(False, shares >= 1)
        at = np.flatnonzero((shares > 0) & (shares < 1))
        run, rise = (shares[at] * np.diff(each)[at] for each in (x, z))
        # Twice, so that one stretch of slack flow is not joined to the next.
        places, flags = np.repeat(at + 1, 2), np.tile([True, False], len(at))
        ends = ((x, run), (head, rise), (z, rise))
        x, head, z = (np.insert(a, places, np.repeat(a[at] + step, 2)) for a, step in ends)
        return x, head, z, np.insert(is_slack, places, flags)

    def _up_the_annulus(self) -> tuple[Array, Array]:
        """The depth and the circulating density of one case, from the bit to the outlet."""
        x, z, pressure = (display.flat(a) for a in (self.distance, self.elevation, self.pressure))
        bit = self._bit()[0]
        # The pressure is linear between the points, but its ratio to the depth is not.
        points = np.arange(bit, len(x))
        fine = np.union1d(points, np.linspace(bit, len(x) - 1, 400))
        depth, gauge = (
            np.interp(fine, points, a[bit:]) for a in (z[-1] - z, pressure - ATMOSPHERE)
        )
        shown = depth > 0.01 * depth.max()
        return depth[shown], gauge[shown] / (STANDARD_GRAVITY * depth[shown])

    def __repr__(self) -> str:
        return f"<Profile of {np.shape(self.pressure)[-1]:,} points: print it for a summary>"

    def __str__(self) -> str:
        headings, rows, summary = self._shown()
        return "\n".join([text_table(headings, rows, left=2)] * bool(rows) + summary)

    def _repr_html_(self) -> str:
        headings, rows, summary = self._shown()
        paragraphs = [f"<p>{html_text(line)}</p>" for line in summary]
        return "\n".join([html_table(headings, rows, left=2)] * bool(rows) + paragraphs)

    def _shown(self) -> tuple[list[str], list[list[str]], list[str]]:
        *cases, count = np.shape(self.pressure)
        if cases:
            return (
                [],
                [],
                [f"{count:,} points in each of {np.prod(cases):,} cases; see to_dataframe()"],
            )
        shown = {"distance\nm": self.distance, "elevation\nm": np.round(self.elevation, 3)}
        shown |= {"pressure\nPa abs": self.pressure, "head\nm": self.head}
        optional = {"margin\nPa": self.margin, "margin at\nrest, Pa": self.margin_at_rest}
        optional |= {"margin at\nshut-off, Pa": self.margin_at_shut_off}
        optional |= {"dose\nwppm": self.dose_wppm, "temperature\nK": self.temperature}
        shown |= {name: x for name, x in optional.items() if np.isfinite(x).any()}
        rows = [
            [what, self.names[self.element[point]]]
            + [figure(x[point] if np.isfinite(x[point]) else None, 5) for x in shown.values()]
            for what, point in self.governing_points()
        ]
        length = float(self.distance[-1] - self.distance[0])
        summary = [f"pressure drop {float(self.pressure_drop):.6g} Pa over {length:.6g} m"]
        if self.slack_length > 0:
            summary.append(f"the pipe runs slack over {float(self.slack_length):.4g} m")
        summary.append(f"{count:,} points; to_dataframe() has them all")
        return ["point", "element", *shown], rows, summary


def along_the_line(
    line: AnyLine, fluid: Fluid, ends: Ends, flow: Array
) -> tuple[Array, dict[str, Any]]:
    """The drop, and the other fields of a profile as plain arrays."""
    drop = questions.pressure_drop(line, fluid, ends, flow)
    ground, pressure, slack, fall, dose, kelvin = stations(
        line, fluid, ends, np.broadcast_to(flow, drop.shape)
    )
    margins = margins_along(
        line.elements,
        fluid._greatest_density(),
        ends,
        drop,
        ground.pipes,
        ground.elevation,
        pressure,
    )
    head = ground.elevation + (pressure - ATMOSPHERE) / (fluid.density * STANDARD_GRAVITY)
    if questions.own_dose(fluid) is None:
        dose = np.full((), np.nan)
    # Behind a slack point, the full pipe's pressure would rise. What it lacks of that is lost.
    gained, could = np.diff(pressure, axis=0), -np.diff(fall, axis=0)
    shares = np.where(slack[:-1] & (could > 0), 1 - gained / np.where(could > 0, could, 1), 0)
    slack_length = (shares * np.diff(ground.distance, axis=0)).sum(axis=0)
    along = ground.distance, ground.elevation, pressure, head, slack, *margins, dose, kelvin
    return drop, {
        **{
            name: np.moveaxis(np.broadcast_to(values, pressure.shape), 0, -1)
            for name, values in zip(_COLUMNS, along, strict=True)
        },
        "element": ground.element,
        "flow_rate": flow,
        "density": fluid.density,
        "slack_length": slack_length,
        "names": tuple(display.title(x._title(), x.label) for x in line.elements),
        "_slack_shares": np.moveaxis(shares, 0, -1),
    }


def build_profile(drop: Values, fields: dict[str, Any]) -> Profile:
    """With the labels or the mask that `drop` has."""
    for name in _COLUMNS:
        fields[name] = with_axis(drop, fields[name], "point")
    for name in ("flow_rate", "density", "slack_length"):
        each = drop * 0 + fields[name]
        fields[name] = each if np.ndim(each) else float(each)
    return Profile(pressure_drop=drop, **fields)
