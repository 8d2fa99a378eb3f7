"""What may throttle a link, and what may leave a node as its pressure allows."""

import math
from dataclasses import dataclass, field
from enum import IntEnum
from typing import ClassVar

from rheoduct._developed import Description
from rheoduct._line.kernel import FLOW
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Values
from rheoduct._support.declarations import parameter, series
from rheoduct._support.domains import FINITE, NON_NEGATIVE, POSITIVE, Domain
from rheoduct._support.record import Record

_GAUGE = parameter(FINITE, "Pa", datum="gauge")
_LIMIT = Domain(0, FLOW.high, f"zero or more, and at most {FLOW.high:g}")
# By the numbers of ValveState in cpp/network/job.hpp. The last two mean no answer.
STATES = ("open", "active", "closed", "", "")
OPEN, ACTIVE, CLOSED, UNKNOWN, AT_FAULT = range(5)


class Action(IntEnum):
    """ValveKind, in cpp/network/graph.hpp."""

    NONE, REDUCES, SUSTAINS, LIMITS_FLOW, BREAKS = range(5)


@dataclass(frozen=True, eq=False)
class Valve(Record):
    """A valve that does not regulate, whose loss is that of its link's line.

    It is also the base of those that do.
    """

    _action: ClassVar[Action] = Action.NONE
    _is_one_way: ClassVar[bool] = False
    # The setting at which it never throttles.
    _wide_open: ClassVar[float] = 0.0

    @property
    def _setting(self) -> Values:
        return next(iter(self._parameters().values()), 0.0)

    def _describe(self) -> Description:
        """What it adds to the description of its link's line."""
        return {}

    def _duty(self) -> str:
        return "is shut"


@dataclass(frozen=True, eq=False)
class PressureReducing(Valve):
    """A valve at the end of a `Link`, which keeps the pressure at that node down to a setting.

    It is active while it holds that pressure, open while the link cannot deliver so much, and
    closed while the node stands higher without it. It passes no backward flow. Its loss when fully
    open is a `Fitting` in the link's line.

    Parameters
    ----------
    pressure : float or array
        The gauge pressure to hold at the link's end, in Pa.

    Examples
    --------
    >>> import rheoduct as rd
    >>> nodes = {"hill": rd.Node(pressure=0, elevation=80), "town": rd.Node(demand=0.01)}
    >>> main = rd.Line([rd.Pipe(500, rd.Circle(0.15))])
    >>> links = {"main": rd.Link("hill", "town", main, valve=PressureReducing(3e5))}
    >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
    >>> round(state.pressure["town"]), state.valve["main"]
    (300000, 'active')
    """

    _name = "pressure_reducing"
    _action, _is_one_way, _wide_open = Action.REDUCES, True, math.inf

    pressure: Values = field(metadata=_GAUGE)

    def _duty(self) -> str:
        return "keeps the pressure behind it down"


@dataclass(frozen=True, eq=False)
class PressureSustaining(Valve):
    """A valve at the start of a `Link`, which keeps the pressure at that node up to a setting.

    It is active while it holds that pressure, open while the node stands higher all the same, and
    closed while the node stands lower even with no flow. It passes no backward flow. On a link to a
    tank, it is a relief valve.

    Parameters
    ----------
    pressure : float or array
        The gauge pressure to hold at the link's start, in Pa.

    Examples
    --------
    >>> import rheoduct as rd
    >>> nodes = {"header": rd.Node(demand=-0.01), "tank": rd.Node(pressure=0)}
    >>> spill = rd.Line([rd.Pipe(20, rd.Circle(0.1))])
    >>> links = {"spill": rd.Link("header", "tank", spill, valve=PressureSustaining(4e5))}
    >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
    >>> round(state.pressure["header"]), state.valve["spill"]
    (400000, 'active')
    """

    _name = "pressure_sustaining"
    _action, _is_one_way, _wide_open = Action.SUSTAINS, True, -math.inf

    pressure: Values = field(metadata=_GAUGE)

    def _duty(self) -> str:
        return "keeps the pressure before it up"


@dataclass(frozen=True, eq=False)
class FlowControl(Valve):
    """A valve at the end of a `Link`, which keeps the forward flow down to a setting.

    It is active while it holds that flow, and open while the link passes less. A backward flow
    passes freely, unless the link also has a check valve.

    Parameters
    ----------
    flow_rate : float or array
        The most that may flow from the link's start to its end, in m³/s, zero or more.

    Examples
    --------
    >>> import rheoduct as rd
    >>> nodes = {"high": rd.Node(pressure=2e5), "low": rd.Node(pressure=0)}
    >>> main = rd.Line([rd.Pipe(500, rd.Circle(0.1))])
    >>> links = {"main": rd.Link("high", "low", main, valve=FlowControl([0.005, 0.05]))}
    >>> state = rd.Network(nodes, links).solve(rd.Newtonian(viscosity=1e-3, density=1000))
    >>> state.flow_rate["main"].round(3), state.valve["main"].tolist()
    (array([0.005, 0.018]), ['active', 'open'])
    """

    _name = "flow_control"
    _action, _wide_open = Action.LIMITS_FLOW, math.inf

    flow_rate: Values = field(metadata=parameter(_LIMIT, "m**3/s"))

    def _duty(self) -> str:
        return "limits its flow"


@dataclass(frozen=True, eq=False)
class PressureBreaking(Valve):
    """EPANET's pressure breaker: its link loses at least so many Pa, whichever way it flows."""

    _action = Action.BREAKS

    pressure_drop: Values = field(metadata=parameter(NON_NEGATIVE, "Pa"))

    def _duty(self) -> str:
        return "keeps a fixed drop"


@dataclass(frozen=True, eq=False)
class GeneralPurpose(Valve):
    """EPANET's valve that loses a head in m, which runs straight between points of its flow."""

    flow_rate: Values = field(metadata=series(NON_NEGATIVE, "m**3/s"))
    head: Values = field(metadata=series(NON_NEGATIVE, "m"))

    def _describe(self) -> Description:
        losses = STANDARD_GRAVITY * self.head
        return {"loss_curve": {"flows": (self.flow_rate,), "losses": (losses,)}}


@dataclass(frozen=True, eq=False)
class Outlet(Record):
    """EPANET's emitter or leak, which passes ``flow_rate · ((h - least_head) / head)^exponent``.

    Here h is its node's pressure, in m of the fluid. With no `flow_rate` it stands for the node's
    own demand, which it never exceeds.
    """

    flow_rate: Values = field(default=None, metadata=parameter(POSITIVE, "m**3/s"))
    head: Values = field(default=1.0, metadata=parameter(POSITIVE, "m"))
    exponent: Values = field(default=0.5, metadata=parameter(POSITIVE))
    least_head: Values = field(default=0.0, metadata=parameter(FINITE, "m"))
    is_two_way: bool = False


VALVES = (PressureReducing, PressureSustaining, FlowControl)
