"""A network as cpp/network reads it. All its numbers are floats or plain arrays."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core
from rheoduct._developed import Description
from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._line.kernel import LineKernel
from rheoduct._line.layout import Layout
from rheoduct._network.outlets import Outlets, firm_demand
from rheoduct._network.parts import Link, Node
from rheoduct._network.stacking import places_by_key, stack, structures
from rheoduct._network.topology import CLOSED, CORE, Flags, Indices, Topology
from rheoduct._network.valves import Action, Valve
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import FINITE, first_index, reject
from rheoduct._support.errors import invalid_mode
from rheoduct._support.record import Record, parameter

# Rises and elevations may have been added up, or converted, in different ways.
_RISE_TOLERANCE = 1e-9
_FLUIDS_OWN = -1.0  # In place of the temperature or the dose of a supply.


class NodeValues:
    """A number for each node or valve, in the kernel's order. Only arrays take room by case."""

    def __init__(self, values: list[Values]) -> None:
        self.exceptions: list[tuple[Indices, Array]] = []
        if set(map(type, values)) != {float}:
            for shape, nodes in places_by_key(map(np.shape, values)).items():
                if shape:
                    self.exceptions.append((np.array(nodes), stack([values[k] for k in nodes])))
            values = [0.0 if np.ndim(value) else value for value in values]
        self.usual = np.array(values, float)

    def whole(self) -> Array:
        """With the nodes along the last axis."""
        shape = np.broadcast_shapes(*(values.shape[:-1] for _, values in self.exceptions))
        whole = np.tile(self.usual, (*shape, 1))
        for nodes, values in self.exceptions:
            whole[..., nodes] = values
        return whole

    def of_case(self, cases: tuple[int, ...], case: tuple[int, ...]) -> Array:
        own = self.usual.copy()
        for nodes, values in self.exceptions:
            own[nodes] = np.broadcast_to(values, (*cases, len(nodes)))[case]
        return own


class Group(Layout):
    """Links of one structure, as one line."""

    def __init__(self, links: Indices, line: Line, of_valve: Description, is_in_core: bool) -> None:
        super().__init__(line.elements)
        self.links, self.line, self._of_valve = links, line, of_valve
        self._is_in_core = is_in_core
        self.is_surveyed = any(run._origin() for run in self.runs)
        self.has_own_rises = self.is_surveyed or any(np.any(run.rise) for run in self.runs)
        self.spoilt: Values = 0.0  # NaN for a link and case whose rise is impossible.

    @cached_property
    def _described(self) -> list[dict[str, Any]]:
        return super().describe_elements()

    def describe_elements(self) -> list[dict[str, Any]]:
        return self._described

    def with_line(self, line: Line) -> "Group":
        if line is self.line:
            return self
        other = Group(self.links, line, self._of_valve, self._is_in_core)
        other.spoilt = self.spoilt
        return other

    def kernel_for(self, fluid: Fluid) -> LineKernel:
        """Without the rise, which is in the nodes' heads. `fluid` has an axis for the links."""
        kernel = LineKernel(self, fluid, self.line.turbulent_law)
        kernel.description |= {"static_head": self.spoilt} | self._of_valve
        if "solids" in kernel.description and self._is_in_core:  # A branch has its flow.
            kernel.description["solids"]["fades_below_limit"] = True
        return kernel


@dataclass(frozen=True, eq=False)
class Control(Record):
    """A link's valve, and 1 in the cases in which the link is closed."""

    valve: Valve = Valve()  # noqa: RUF009
    shut: Values = field(default=0.0, metadata=parameter(FINITE))


@dataclass(frozen=True, eq=False)
class Parts(Record):
    """All of a network's numbers, so that pandas and xarray inputs are aligned across them."""

    nodes: tuple[Node, ...]
    lines: tuple[Line, ...]
    controls: tuple[Control | None, ...]

    @classmethod
    def of(cls, nodes: Iterable[Node], links: Collection[Link]) -> "Parts":
        def control(link: Link) -> Control | None:
            if type(link.closed) is bool:
                return Control(link.valve) if link.valve else None
            return Control(link.valve or Valve(), link.closed * 1.0)

        return cls(tuple(nodes), tuple(link.line for link in links), tuple(map(control, links)))


class Plan:
    """`groups` hold the open links, and `slots` has each link's place in a row of flows.

    The outlets of the nodes come first in such a row.
    """

    def __init__(self, topology: Topology, parts: Parts) -> None:
        self.topology, self.parts = topology, parts
        self._outlets = outlets = Outlets(parts.nodes, topology.hosts.tolist())
        self._read_nodes()
        regulated = [parts.controls[k] or Control() for k in topology.regulated]
        limits = list(outlets.limits.values())
        self.setting = NodeValues([x.valve._setting for x in regulated] + limits)
        self.shut = NodeValues([x.shut for x in regulated] + [0.0] * len(limits))
        names = "demand", "pressure", "elevation", "setting", "shut"
        self.values = {x: (getattr(self, x).usual, getattr(self, x).exceptions) for x in names}
        self.values |= {name: (x.usual, x.exceptions) for name, x in self._supplies.items()}

        lines = parts.lines
        curves = {
            k: x
            for k in np.flatnonzero(topology.has_valve).tolist()
            if (x := self.valve(k)._describe())
        }
        alone = [k if k in curves else -1 for k in range(len(lines))]
        keys = zip(topology.role.tolist(), structures(lines) if lines else [], alone, strict=True)
        groups = [
            Group(
                np.array(links),
                stack([lines[k] for k in links]),
                curves.get(links[0], {}),
                key[0] == CORE,
            )
            for key, links in sorted(places_by_key(keys).items(), key=lambda item: item[0][0])
        ]
        self.shapes = self._shapes(groups)
        for group in groups:
            self._check_rises(group)
        self.groups = [group for group in groups if topology.role[group.links[0]] != CLOSED]
        hidden = len(topology.hosts)
        self.outlet_groups = [(outlets.describe(), hidden)] if hidden else []

        links = np.concatenate([np.zeros(0, np.intp), *(group.links for group in self.groups)])
        self.slots = np.full(len(lines), hidden + len(links))
        self.slots[links] = hidden + np.arange(len(links))
        self._links = links
        self.entries = self.graph.entries  # Of the factor.

    def valve(self, link: int | np.intp) -> Valve:
        return (self.parts.controls[link] or Control()).valve

    def heights(self, links: Any) -> tuple[Array, Array]:
        """The elevations of the starts and the ends of some links, or of one."""
        rank, start, end = self.topology.rank, self.topology.start, self.topology.end
        return self._elevations[..., rank[start[links]]], self._elevations[..., rank[end[links]]]

    def _read_nodes(self) -> None:
        topology, nodes = self.topology, self.parts.nodes
        demands = list(map(firm_demand, nodes))
        for place in np.flatnonzero(topology.adrift).tolist():
            demands[place] = self._supplied(place)
        pressures = [0.0 if node.pressure is None else node.pressure for node in nodes]
        order, first = topology.order.tolist(), topology.first_hidden
        nothing = [0.0] * len(topology.hosts)

        def in_order(values: list[Values], hidden: list[Values]) -> NodeValues:
            ordered = [values[k] for k in order]
            ordered[first : first + len(hidden)] = hidden
            return NodeValues(ordered)

        self.demand, self.pressure = in_order(demands, nothing), in_order(pressures, nothing)
        self.elevation = in_order([node.elevation for node in nodes], self._outlets.elevations)
        self.is_supplied, self._supplies = {}, {}
        for name in ("temperature", "dose_wppm"):
            given = list(map(attrgetter(name), nodes))
            self.is_supplied[name] = np.array([value is not None for value in given])
            own = [_FLUIDS_OWN if value is None else value for value in given]
            self._supplies[name] = in_order(own, [_FLUIDS_OWN] * len(nothing))

    def _supplied(self, place: int) -> Values:
        """The demand of a node that is cut off, once it has raised or become NaN."""
        nodes, topology = self.parts.nodes, self.topology
        demand = firm_demand(nodes[place])
        if np.any(wanted := np.abs(demand) > 0) and invalid_mode.get() == "raise":
            starved = topology.adrift & [np.any(np.abs(firm_demand(x)) > 0) for x in nodes]
            raise ValueError(
                f"closed links cut off the demand at {topology.nodes_named(starved)} from every "
                "node of fixed pressure"
            )
        return np.where(wanted, np.nan, demand)[()]

    def _shapes(self, groups: list[Group]) -> dict[tuple[int, ...], str]:
        """Each shape that the cases have, and one place where it stands."""
        topology, shapes = self.topology, {}
        for name in ("demand", "pressure", "elevation", *self._supplies):
            for nodes, values in self.values[name][1]:
                node = topology.node_names[topology.order[nodes[0]]]
                shapes[values.shape[:-1]] = f"the {name} of node {node!r}"
        for link, control in enumerate(self.parts.controls):
            for shape in (control and control._array_shapes()) or ():
                shapes[shape] = f"the valve or the closing of link {topology.link_names[link]!r}"
        for place in topology.hosts.tolist():
            for shape in self.parts.nodes[place]._array_shapes() or ():
                shapes[shape] = f"node {topology.node_names[place]!r}"
        for group in groups:
            for shape in group.line._array_shapes() or ():
                shapes[shape[:-1]] = f"link {topology.link_names[group.links[0]]!r}"
        common_shape(shapes)
        return shapes

    @cached_property
    def _elevations(self) -> Array:
        return self.elevation.whole()

    def _check_rises(self, group: Group) -> None:
        if not group.has_own_rises:
            return
        topology, rises = self.topology, [run.rise for run in group.runs]
        start, end = self.heights(group.links)
        rise, size = sum(rises), sum(map(np.abs, rises))
        allowed = _RISE_TOLERANCE * (size + np.abs(start) + np.abs(end))
        wrong = ((size > 0) | group.is_surveyed) & (np.abs(rise - (end - start)) > allowed)
        if wrong.any() and invalid_mode.get() == "raise":
            k = first_index(wrong)[-1]
            link, needed = group.links[k], np.broadcast_to(end - start, wrong.shape)[..., k]
            ends = [topology.node_names[nodes[link]] for nodes in (topology.start, topology.end)]
            reject(
                f"the rise of link {topology.link_names[link]!r}",
                np.broadcast_to(rise, wrong.shape)[..., k],
                wrong[..., k],
                lambda case: (
                    f"{'left out, or ' * (not group.is_surveyed)}the {needed[case]:.10g} m by "
                    f"which node {ends[1]!r} stands above node {ends[0]!r}"
                ),
            )
        if (spoilt := wrong | np.isnan(rise)).any():
            group.spoilt = np.where(spoilt, np.nan, 0.0)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "graph"}

    @cached_property
    def graph(self) -> _core.NetworkGraph:
        topology, links, outlets = self.topology, self._links, self._outlets
        hidden = topology.first_hidden + np.arange(len(topology.hosts))
        valves = zip(
            self.slots[topology.regulated].tolist(), topology.actions.tolist(), strict=True
        )
        try:
            return _core.NetworkGraph(
                topology.rank[np.append(topology.hosts, topology.start[links])].tolist(),
                np.append(hidden, topology.rank[topology.end[links]]).tolist(),
                outlets.ways + topology.way[links].tolist(),
                self.slots[topology.stems].tolist(),
                topology.free_count,
                topology.fixed_count,
                [*valves, *((k, int(Action.LIMITS_FLOW)) for k in outlets.limits)],
            )
        except ValueError:
            raise ValueError(
                "the network's loops are too entangled: its factorisation would hold more than "
                f"{_core.most_network_entries:,} numbers"
            ) from None


class Solved(NamedTuple):
    """The last axis of each array runs across nodes, links or valves, in the kernel's order."""

    plan: Plan
    fluid: Fluid  # With an axis for the links.
    pressures: Array
    flows: Array
    undetermined: Flags
    valve_states: NDArray[np.uint8]
    steps: NDArray[np.intc]
    carried: dict[str, Array]  # The temperature and the dose at the nodes, if they were mixed.

    def demand_at(self, place: int) -> Array:
        arriving, leaving = (
            self.flows[..., np.append(self.plan.slots[ends == place], -1)].sum(axis=-1)
            for ends in (self.plan.topology.end, self.plan.topology.start)
        )
        return np.asarray(arriving - leaving)

    def at_ends(self, links: Any) -> tuple[Array, Array]:
        """The pressures at the starts and the ends of some links, or of one."""
        topology = self.plan.topology
        start, end = topology.rank[topology.start[links]], topology.rank[topology.end[links]]
        return self.pressures[..., start], self.pressures[..., end]


def common_shape(shapes: dict[tuple[int, ...], str]) -> tuple[int, ...]:
    if len(shapes) < 2:
        return next(iter(shapes), ())
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{place} {shape}" for shape, place in shapes.items() if shape)
        raise ValueError(f"these shapes do not broadcast together: {listed}") from None
