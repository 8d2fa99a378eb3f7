"""A pipe along a survey."""

import dataclasses
import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from rheoduct._line.elements.run import RATING, STEEPEST, SURROUNDINGS, WAVE_SPEED, Run
from rheoduct._line.surroundings import Surroundings
from rheoduct._line.terrain import Terrain
from rheoduct._sections import Section
from rheoduct._support.convert import Array, Numbers, Values, as_floats
from rheoduct._support.declarations import FromFile, parameter, series
from rheoduct._support.domains import FINITE, NON_NEGATIVE
from rheoduct._support.measurements import paired
from rheoduct._support.plain import Plain

_SURVEYED = series(FINITE, "m", file=FromFile("survey", "read_route"))


@dataclass(frozen=True, eq=False)
class Route(Run):
    """A pipe of one section along a survey. It runs straight from each point to the next.

    Give a line's questions an ``outlet_pressure``, and the pipe may run slack behind a crest.
    `Line.profile` gives the pressure at every point.

    Parameters
    ----------
    distance : sequence or array
        Of each point, in m along the pipe. It rises, and may start anywhere. `read_route` reads it
        from a file, with the elevation. All cases share the one survey.
    elevation : sequence or array
        Of each point, in m above any datum.
    section : Section
        Such as ``rd.Circle(0.3)`` or ``rd.nominal_pipe(12)``.
    roughness : float, array or str
        The absolute roughness in m, or the name of a material, as for `Pipe`.
    rating : float or array
        The most gauge pressure that it may hold, in Pa. See `pressure_rating`.
    wave_speed : float or array, optional
        The speed of a pressure wave in it, in m/s. Only a surge needs it: see `surge.wave_speed`.
    surroundings : Surroundings, optional
        What cools or warms a `ThermalFluid` in it. Without them it loses no heat.
    label : str, optional
        Shown in reports and plots.

    Attributes
    ----------
    length, rise : float
        In m, from its first point to its last.

    Raises
    ------
    ValueError
        If a distance does not rise, a slope is steeper than vertical, or a number is missing. The
        message names the row, counted from 0.

    Examples
    --------
    >>> import rheoduct as rd
    >>> slurry = rd.Bingham(yield_stress=5, plastic_viscosity=0.02, density=1400)
    >>> line = rd.Line([Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25))])
    >>> round(line.restart_pressure(slurry, outlet_pressure=101325))
    1157020
    """

    _name = "route"

    distance: Values = field(metadata=_SURVEYED)
    elevation: Values = field(metadata=_SURVEYED)
    section: Section
    roughness: Values = field(default=0.0, metadata=parameter(NON_NEGATIVE, "m"))
    rating: Values = field(default=math.inf, kw_only=True, metadata=RATING)
    wave_speed: Values = field(default=None, kw_only=True, metadata=WAVE_SPEED)
    surroundings: Surroundings | None = field(default=None, kw_only=True, metadata=SURROUNDINGS)
    length: float = field(init=False, repr=False)
    rise: float = field(init=False, repr=False)
    _terrain: Terrain = field(init=False, repr=False)

    def __post_init__(self) -> None:
        given = paired({"distance": (self.distance, "m"), "elevation": (self.elevation, "m")})
        distance, elevation = (as_floats(name, points) for name, points in given.items())
        _check_survey(distance, elevation)
        along, heights = distance - distance[0], elevation - elevation[0]
        self._set("distance", distance)
        self._set("elevation", elevation)
        self._set("length", float(along[-1]))
        self._set("rise", float(heights[-1]))
        self._set("_terrain", Terrain(along / along[-1], heights))
        super().__post_init__()

    def between(self, start: float, end: float) -> "Route":
        """A stretch of the route, such as that before a booster pump or that behind it.

        Parameters
        ----------
        start, end : float
            Distances within the survey, in m. The elevation is interpolated there.

        Returns
        -------
        Route

        Raises
        ------
        ValueError
            Unless both lie within the survey, with the start before the end.

        Examples
        --------
        >>> import rheoduct as rd
        >>> rd.Route([0, 2000, 5000], [0, 80, 20], rd.Circle(0.25)).between(1000, 5000).elevation
        array([40., 80., 20.])
        """
        start, end = float(as_floats("start", start, "m")), float(as_floats("end", end, "m"))
        first, last = self.distance[[0, -1]]
        rounding = 1e-12 * max(abs(first), abs(last))
        if not first - rounding <= start < end <= last + rounding:
            raise ValueError(
                f"start and end must lie within the survey, from {first:g} to {last:g} m, with the "
                f"start before the end; got {start:g} and {end:g} m"
            )
        inside = self.distance[(self.distance > start) & (self.distance < end)]
        distance = np.concatenate([[start], inside, [end]])
        elevation = np.interp(distance, self.distance, self.elevation)
        around = self.surroundings and self.surroundings._moved(
            elevation[0] - self.elevation[0], lambda at: np.interp(distance, self.distance, at)
        )
        return dataclasses.replace(
            self, distance=distance, elevation=elevation, surroundings=around
        )

    def reversed(
        self, section: Section | None = None, roughness: Numbers | str | None = None
    ) -> "Route":
        """The way back along the same ground, such as the annulus of a deviated well.

        Parameters
        ----------
        section : Section, optional
            By default the route's own.
        roughness : float, array or str, optional
            By default the route's own.

        Returns
        -------
        Route
            Its distances go on from this one's last.

        Examples
        --------
        >>> import rheoduct as rd
        >>> string = rd.Route([0, 1000, 2500], [0, -1000, -1800], rd.Circle(0.1))
        >>> string.reversed(rd.Annulus(0.127, 0.216)).distance
        array([2500., 4000., 5000.])
        """
        return dataclasses.replace(
            self,
            distance=2 * self.distance[-1] - self.distance[::-1],
            elevation=self.elevation[::-1],
            surroundings=self.surroundings and self.surroundings._moved(self.rise, np.flip),
            section=self.section if section is None else section,
            roughness=self.roughness if roughness is None else roughness,
        )

    def _ground(self, in_pieces: bool) -> tuple[Terrain, Plain]:
        return self._terrain, 1.0

    def _levelness(self) -> dict[str, Values]:
        along, up = np.diff(self.distance), np.diff(self.elevation)
        across = np.sqrt(np.maximum(along**2 - up**2, 0))
        flattest = np.max(across[along > 0] / along[along > 0])
        climb = math.sqrt(max(self.length**2 - across.sum() ** 2, 0))
        return {"climb": climb, "flattest": float(flattest)}

    def _cut(self, count: int) -> list[Run]:
        edges = np.linspace(self.distance[0], self.distance[-1], count + 1)
        return [self.between(start, end) for start, end in pairwise(edges)]

    def _relief(self) -> tuple[Plain, Plain]:
        return self._terrain.lowest, self._terrain.highest

    def _origin(self) -> tuple[float, float]:
        return float(self.distance[0]), float(self.elevation[0])


def _check_survey(distance: Array, elevation: Array) -> None:
    if distance.ndim != 1 or distance.shape != elevation.shape or len(distance) < 2:
        raise ValueError(
            "a Route needs one survey of two or more points, with an elevation for each distance; "
            f"got distances of shape {distance.shape} and elevations of shape {elevation.shape}"
        )
    for name, values in (("distance", distance), ("elevation", elevation)):
        if (missing := np.flatnonzero(~np.isfinite(values))).size:
            row = missing[0]
            raise ValueError(
                f"the {name} in row {row} of the route is missing or not finite; got {values[row]}"
            )
    runs, rises = np.diff(distance), np.diff(elevation)
    if (stalled := np.flatnonzero(runs <= 0)).size:
        row = stalled[0] + 1
        raise ValueError(
            f"the distance must rise along a route, but row {row} has {distance[row]:.10g} m after "
            f"{distance[row - 1]:.10g} m"
        )
    rounding = 1e-14 * max(np.abs(distance).max(), np.abs(elevation).max())
    if (steep := np.flatnonzero(np.abs(rises) > runs * STEEPEST + rounding)).size:
        row = steep[0] + 1
        raise ValueError(
            f"the route is steeper than vertical at row {row}: the elevation changes by "
            f"{rises[row - 1]:.6g} m in {runs[row - 1]:.6g} m of pipe. Both are in metres, and the "
            "distance is measured along the pipe"
        )
