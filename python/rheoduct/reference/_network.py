"""A network, solved for its pressures by Newton's method with a dense matrix.

The surplus of flow at the nodes is the gradient of a convex function of their pressures, so each
step may simply go on until that function stops falling. A valve takes a pressure out of its
link, and these are found by false position, one valve after another, until none needs to change.
The nodes are then mixed, and all is done again until no temperature or dose changes.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

from rheoduct._support.errors import ConvergenceError
from rheoduct.reference._fluids import Fluid
from rheoduct.reference._line.line import Line
from rheoduct.reference._line.pump import AnyPump
from rheoduct.reference._mixing import Mixture
from rheoduct.reference._numerics import require_finite
from rheoduct.reference._valves import Valve

_GRAVITY, _MOST_STEPS, _TOLERANCE = 9.80665, 300, 1e-10
_Values = dict[Hashable, float]


@dataclass(frozen=True, kw_only=True)
class Node:
    """A junction. See `rheoduct.Node`.

    Parameters
    ----------
    demand : float
        The flow that leaves the network here, in m³/s.
    pressure : float, optional
        A fixed gauge pressure in Pa, in place of a demand.
    elevation : float
        In m.
    position : (float, float), optional
        Not used.
    temperature, dose_wppm : float, optional
        Of what enters here. By default they are the fluid's own.

    Examples
    --------
    >>> Node(pressure=0, elevation=12).elevation
    12
    """

    demand: float = 0.0
    pressure: float | None = None
    elevation: float = 0.0
    position: tuple[float, float] | None = None
    temperature: float | None = None
    dose_wppm: float | None = None

    def __post_init__(self) -> None:
        for name in ("demand", "pressure", "elevation"):
            require_finite(name, getattr(self, name) or 0.0)
        if self.demand and self.pressure is not None:
            raise ValueError("a Node has a demand or a fixed pressure, not both")


@dataclass(frozen=True)
class Link:
    """A line between two nodes. See `rheoduct.Link`.

    Parameters
    ----------
    start, end : str
        The names of the nodes at its inlet and outlet.
    line : Line
        The reference's.
    closed : bool
        Whether it is shut off.
    check_valve : bool or "reversed"
        Whether it shuts against a backward flow, or against a forward one.
    valve : PressureReducing, PressureSustaining or FlowControl, optional
        The reference's.

    Examples
    --------
    >>> from rheoduct.reference import Circle, Line, Pipe
    >>> Link("tank", "a", Line([Pipe(50, Circle(0.1))])).end
    'a'
    """

    start: Hashable
    end: Hashable
    line: Line
    closed: bool = field(default=False, kw_only=True)
    check_valve: bool | Literal["reversed"] = field(default=False, kw_only=True)
    valve: Valve | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.start == self.end:
            raise ValueError(f"a Link must join two nodes, but both its ends are {self.start!r}")

    def _rise(self) -> float:
        return sum(pipe.rise for pipe in self.line._pipes())

    def _flow(self, fluid: Fluid, fall: float, density: float) -> float:
        """At a fall of piezometric pressure. Both that and the flow are by `density`."""
        drop = fall + density * _GRAVITY * self._rise()
        if self.closed or (self.check_valve == "reversed" and fall >= 0):
            return 0.0
        pumps = any(isinstance(element, AnyPump) for element in self.line.elements)
        one_way = pumps or self.check_valve is True or (self.valve and self.valve._is_one_way)
        if one_way and drop <= self.line.restart_pressure(fluid):
            return 0.0
        return self.line.flow_rate(fluid, drop) * fluid._curve().density / density


class NetworkState(NamedTuple):
    """The gauge pressure in Pa at each node, and the flow in m³/s in each link."""

    pressure: _Values
    flow_rate: _Values


class MixedState(NetworkState):
    """It also has the dicts `temperature` and `dose_wppm`, by node."""

    temperature: _Values
    dose_wppm: _Values


@dataclass(frozen=True)
class Network:
    """A few lines joined at nodes. See `rheoduct.Network`.

    Parameters
    ----------
    nodes, links : dict
        Each `Node` and `Link` by its name. Open links must tie every node to a fixed pressure.

    Examples
    --------
    >>> from rheoduct.reference import Circle, Line, Newtonian, Pipe
    >>> nodes = {"tank": Node(pressure=0, elevation=12), "tap": Node(demand=2e-3)}
    >>> links = {"feed": Link("tank", "tap", Line([Pipe(100, Circle(0.05))]))}
    >>> round(Network(nodes, links).solve(Newtonian(viscosity=1e-3, density=1000)).pressure["tap"])
    96093
    """

    nodes: Mapping[Hashable, Node]
    links: Mapping[Hashable, Link]

    def __post_init__(self) -> None:
        for name, link in self.links.items():
            if unknown := [node for node in (link.start, link.end) if node not in self.nodes]:
                raise ValueError(f"link {name!r} leads to the unknown node {unknown[0]!r}")
            rise = self.nodes[link.end].elevation - self.nodes[link.start].elevation
            given = any(pipe.rise for pipe in link.line._pipes())
            if given and not math.isclose(link._rise(), rise, abs_tol=1e-9):
                raise ValueError(f"the rise of link {name!r} contradicts its nodes' elevations")
        fed = {name for name, node in self.nodes.items() if node.pressure is not None}
        pairs = [{link.start, link.end} for link in self.links.values() if not link.closed]
        for _ in self.nodes:
            fed = fed.union(*(pair for pair in pairs if pair & fed))
        if loose := [name for name in self.nodes if name not in fed]:
            raise ValueError(f"no open link leads from the nodes {loose} to a fixed pressure")

    def solve(self, fluid: Fluid, *, vapour_pressure: float = 0.0) -> NetworkState:
        """The steady flow, with the nodes balanced to 1e-10 of the greatest flow.

        Parameters
        ----------
        fluid : Fluid
            One of the reference's fluids.
        vapour_pressure : float
            Not used, as the reference gives no warnings.

        Returns
        -------
        NetworkState
            With the dicts `pressure`, `flow_rate`, `temperature` and `dose_wppm`.

        Raises
        ------
        ConvergenceError
            If the nodes do not come to balance.
        """
        density, mixture = fluid._curve().density, Mixture(self.nodes, self.links, fluid)
        levels = {
            name: (node.pressure or 0.0) + density * _GRAVITY * node.elevation
            for name, node in self.nodes.items()
        }
        for _ in range(_MOST_STEPS):
            state = MixedState(*self._regulated(_Throttled(mixture, density), levels))
            state.temperature, state.dose_wppm = dict(mixture.temperature), dict(mixture.dose)
            if not mixture.mix(state.flow_rate):
                return state
        raise ConvergenceError("the network's temperatures and doses did not settle")

    def _regulated(self, network: "_Throttled", levels: _Values) -> NetworkState:
        weight, taken = network.density * _GRAVITY, network.taken

        def solved() -> NetworkState:
            levels.update(network.balanced(levels))
            pressures = {k: levels[k] - weight * x.elevation for k, x in self.nodes.items()}
            return NetworkState(pressures, network.flows(levels))

        def excess(name: Hashable, pressure: float) -> float:
            """By how much that link's valve is past its setting, if it takes so much."""
            link, taken[name] = self.links[name], pressure
            at, flows = solved()
            assert link.valve
            past = link.valve._excess(at[link.start], at[link.end], flows[name])
            return past if flows[name] > 0 else min(past, 0.0)

        changes = {name: 0.0 for name, link in self.links.items() if link.valve}
        for _ in range(_MOST_STEPS):
            for name, last in changes.items():
                before = taken[name]
                changes[name] = _threshold(partial(excess, name)) - before
                # Two valves that overshoot by turns would never come to rest.
                taken[name] = before + changes[name] * (0.5 if changes[name] * last < 0 else 1)
            if all(abs(change) <= 1e-8 * taken[k] + 1e-3 for k, change in changes.items()):
                return solved()
        raise ConvergenceError("the network's valves did not come to rest")


def _threshold(excess: Callable[[float], float]) -> float:
    """The pressure that a valve must take."""
    low, high, above = 0.0, 1e4, excess(0.0)
    if above <= 0:
        return low
    while (below := excess(high)) > 0:
        low, high, above = high, 4 * high, below
        if high > 1e12:
            raise ValueError("a valve cannot keep its setting while the demands are met")
    tolerance = 1e-9 * (above - below)
    for _ in range(_MOST_STEPS):  # False position, with the end that stays made lighter.
        middle = (low * below - high * above) / (below - above)
        if abs(found := excess(middle)) <= tolerance:
            return middle
        if found > 0:
            low, above, below = middle, found, below * max(1 - found / above, 0.5)
        else:
            high, below, above = middle, found, above * max(1 - found / below, 0.5)
    raise ConvergenceError("the pressure that a valve takes was not found")


class _Throttled:
    """A network whose valves each take a given pressure."""

    def __init__(self, mixture: Mixture, density: float) -> None:
        self.nodes, self.links, self.density = mixture.nodes, mixture.links, density
        self.fluids = {name: mixture.entering(name) for name in self.links}
        self.taken = dict.fromkeys(self.links, 0.0)

    def balanced(self, levels: _Values) -> _Values:
        free = [name for name, node in self.nodes.items() if node.pressure is None]
        for _ in range(_MOST_STEPS):
            flows = self.flows(levels)
            surplus = self._surplus(flows)
            if all(abs(surplus[k]) <= _TOLERANCE * max(map(abs, flows.values())) for k in free):
                return levels
            step = _solve(self._matrix(levels, free), [surplus[k] for k in free])
            levels = self._along(levels, dict(zip(free, step, strict=True)), surplus)
        raise ConvergenceError("the network's nodes did not come to balance")

    def flows(self, levels: _Values) -> _Values:
        return {k: self._flow(k, self._fall(k, levels)) for k in self.links}

    def _flow(self, name: Hashable, fall: float) -> float:
        flow: float = self.links[name]._flow(self.fluids[name], fall, self.density)
        return flow

    def _fall(self, name: Hashable, levels: _Values) -> float:
        return levels[self.links[name].start] - levels[self.links[name].end] - self.taken[name]

    def _surplus(self, flows: _Values) -> _Values:
        surplus = {name: -node.demand for name, node in self.nodes.items()}
        for name, link in self.links.items():
            surplus[link.start] -= flows[name]
            surplus[link.end] += flows[name]
        return surplus

    def _matrix(self, levels: _Values, free: list[Hashable]) -> list[list[float]]:
        """Of conductances by central differences. A link at rest gets a slight one."""
        slopes = {}
        for name in self.links:
            fall = self._fall(name, levels)
            nudge = 1e-6 * abs(fall) + 1e-9
            more, less = (self._flow(name, fall + change) for change in (nudge, -nudge))
            slopes[name] = (more - less) / (2 * nudge)
        least = 1e-9 * max(slopes.values()) or 1e-9
        matrix = [[0.0] * len(free) for _ in free]
        for name, link in self.links.items():
            ends = [free.index(node) for node in (link.start, link.end) if node in free]
            for i in ends:
                for j in ends:
                    matrix[i][j] += max(slopes[name], least) * (1 if i == j else -1)
        return matrix

    def _along(self, levels: _Values, step: _Values, surplus: _Values) -> _Values:
        """Near where the surplus has no part along the step, by doubling and bisection."""
        first = sum(surplus[k] * step[k] for k in step)
        low, high, share = 0.0, math.inf, 1.0
        for _ in range(200):
            moved = {k: level + share * step.get(k, 0.0) for k, level in levels.items()}
            surplus = self._surplus(self.flows(moved))
            left = sum(surplus[k] * step[k] for k in step)
            if abs(left) <= 0.2 * first:
                break
            low, high = (share, high) if left > 0 else (low, share)
            share = min(2 * share, (low + high) / 2)
        return moved


def _solve(matrix: list[list[float]], right: list[float]) -> list[float]:
    """Gauss and Jordan's elimination; the matrix is positive definite."""
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    for k in range(len(rows)):
        pivot = [value / rows[k][k] for value in rows[k]]
        rows = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return [row[-1] for row in rows]
