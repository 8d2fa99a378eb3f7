"""Nodes and links."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np

from rheoduct._line import Line
from rheoduct._line.kernel import FLOW
from rheoduct._network.valves import Outlet, Valve
from rheoduct._support.convert import Values
from rheoduct._support.domains import FINITE, NON_NEGATIVE
from rheoduct._support.record import Record, parameter
from rheoduct._support.temperature import TEMPERATURE
from rheoduct._support.wording import kind_of, listed

Name: TypeAlias = Any  # Whatever can be the key of a dict; usually text.


@dataclass(frozen=True, eq=False, kw_only=True)
class Node(Record):
    """A junction of a `Network`, with a demand or a fixed pressure.

    Parameters
    ----------
    demand : float or array
        The flow that leaves the network here, in m³/s. A supply is negative. With a
        `ThermalFluid` it is measured at that fluid's own temperature.
    pressure : float or array, optional
        A fixed gauge pressure in Pa. Such a node gives or takes whatever flow is needed: an open
        tank is ``pressure=0`` at the elevation of its surface.
    elevation : float or array
        In m.
    position : (float, float), optional
        Where a plot draws it.
    temperature, dose_wppm : float or array, optional
        Of what enters the network here, in K and in wppm. By default they are the fluid's own.

    Raises
    ------
    ValueError
        For an infinite number, or both a demand and a pressure.

    Examples
    --------
    >>> Node(pressure=0, elevation=12).elevation, Node(demand=2e-3).demand
    (12.0, 0.002)
    """

    demand: Values = field(default=0.0, metadata=parameter(FLOW, "m**3/s"))
    pressure: Values = field(default=None, metadata=parameter(FINITE, "Pa"))
    elevation: Values = field(default=0.0, metadata=parameter(FINITE, "m"))
    position: tuple[float, float] | None = field(default=None, repr=False)
    temperature: Values = field(default=None, repr=False, metadata=TEMPERATURE)
    dose_wppm: Values = field(default=None, repr=False, metadata=parameter(NON_NEGATIVE, "ppm"))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.pressure is not None and not (type(self.demand) is float and self.demand == 0):
            raise ValueError(
                "a Node has a demand or a fixed pressure, not both: one of fixed pressure gives "
                "or takes whatever flow is needed"
            )
        if self.position is not None:
            self._set("position", _point(self.position))

    @property
    def _outlets(self) -> tuple[Outlet, ...]:
        return ()


@dataclass(frozen=True, eq=False, kw_only=True)
class NodeWithOutlets(Node):
    """A junction of an EPANET file from which more flows, the higher its pressure is."""

    outlets: tuple[Outlet, ...]

    @property
    def _outlets(self) -> tuple[Outlet, ...]:
        return self.outlets


@dataclass(frozen=True, eq=False)
class Link(Record):
    """A `Line` between two nodes of a `Network`.

    Its pressure drop is that of its line. If its pipes give no rise, it takes the difference of its
    nodes' elevations; if they do, the two must agree.

    Parameters
    ----------
    start, end : str
        The names of the nodes at the line's inlet and outlet. A positive flow runs from the first
        to the second.
    line : Line
        Of any elements. One with a `Pump` never runs backwards.
    closed : bool or array of bool
        Whether it is shut off, in all cases or in each.
    check_valve : bool or "reversed"
        Whether it shuts against a backward flow; if "reversed", against a forward one. The valve's
        own loss is a `Fitting` in the line.
    valve : PressureReducing, PressureSustaining or FlowControl, optional
        A regulating valve, which adds whatever loss it needs to keep its setting.

    Raises
    ------
    ValueError
        If both ends are the same node.

    Examples
    --------
    >>> import rheoduct as rd
    >>> Link("tank", "a", rd.Line([rd.Pipe(50, rd.Circle(0.1))]), check_valve=True).end
    'a'
    """

    start: Name
    end: Name
    line: Line
    closed: Values = field(default=False, kw_only=True)
    check_valve: bool | Literal["reversed"] = field(default=False, kw_only=True)
    valve: Valve | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.line, Line):
            raise TypeError(f"line must be a Line, as in Line([pipe]); got {kind_of(self.line)}")
        for name in ("start", "end"):
            node = getattr(self, name)
            if type(node) is not str and (isinstance(node, Node) or not isinstance(node, Hashable)):
                raise TypeError(f"{name} must be the name of a node; got {kind_of(node)}")
        is_reversed = isinstance(self.check_valve, str) and self.check_valve == "reversed"
        if is_reversed and any(element._drives for element in self.line.elements):
            raise ValueError("a reversed check valve and a Pump would let no flow pass")
        if not (is_reversed or isinstance(self.check_valve, bool | np.bool_)):
            raise TypeError(f"check_valve must be True or False; got {kind_of(self.check_valve)}")
        if type(self.closed) is not bool:
            self._set("closed", _flags(self.closed))
        if self.valve is not None:
            if not isinstance(self.valve, Valve):
                raise TypeError(
                    "valve must be a PressureReducing, a PressureSustaining or a FlowControl; got "
                    f"{kind_of(self.valve)}"
                )
            if is_reversed and self.valve._is_one_way:
                raise ValueError(
                    f"a reversed check valve and a {type(self.valve).__name__} valve would let no "
                    "flow pass"
                )
        if self.start == self.end:
            raise ValueError(f"a Link must join two nodes, but both its ends are {self.start!r}")

    @property
    def _way(self) -> int:
        """The sign of the only flow that it lets pass, or 0 if it lets both."""
        if self.valve is not None and self.valve._is_one_way:
            return 1
        for element in self.line.elements:
            if element._drives:
                return 1
        return -1 if isinstance(self.check_valve, str) else int(self.check_valve)


def named(noun: str, names: Iterable[Name], most: int = 6) -> str:
    """Such as "nodes 'a' and 'b'", with a count for those beyond the first few."""
    rest = iter(names)
    shown = [repr(name) for name in islice(rest, most)]
    if more := sum(1 for _ in rest):
        shown.append(f"{more:,} more")
    return f"{noun}{'s' * (len(shown) > 1)} {listed(shown)}"


def _flags(closed: Any) -> Any:
    flags = np.array(closed) if isinstance(closed, list | tuple) else closed
    if getattr(flags, "dtype", None) != np.dtype(bool):
        raise TypeError(f"closed must be True or False, or an array of them; got {kind_of(closed)}")
    return flags.copy() if flags.ndim else bool(flags)


def _point(position: Any) -> tuple[float, float]:
    pair = tuple(position) if isinstance(position, Iterable) else ()
    if len(pair) != 2 or not all(isinstance(x, float | Real) and math.isfinite(x) for x in pair):
        raise ValueError(f"position must be two finite numbers, (x, y); got {position!r}")
    return float(pair[0]), float(pair[1])
