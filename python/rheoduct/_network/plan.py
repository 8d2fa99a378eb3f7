"""A network as cpp/network reads it. All its numbers are floats or plain arrays."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._line.kernel import LineKernel
from rheoduct._line.layout import Layout
from rheoduct._network.parts import Node
from rheoduct._network.stacking import places_by_key, stack, structures
from rheoduct._network.topology import CLOSED, Indices, Topology
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import first_index, reject
from rheoduct._support.errors import invalid_mode

# Rises and elevations may have been added up, or converted, in different ways.
_RISE_TOLERANCE = 1e-9


class NodeValues:
    """A number for each node, in the kernel's order. Only arrays take room for each case."""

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


class Group(Layout):
    """Links of one structure, as one line."""

    def __init__(self, links: Indices, line: Line) -> None:
        super().__init__(line.elements)
        self.links, self.line = links, line
        self.spoilt: Values = 0.0  # NaN for a link and case whose rise is impossible.

    @cached_property
    def _described(self) -> list[dict[str, Any]]:
        return super().describe_elements()

    def describe_elements(self) -> list[dict[str, Any]]:
        return self._described

    def kernel_for(self, fluid: Fluid) -> LineKernel:
        """Without the rise, which is in the nodes' heads. `fluid` has an axis for the links."""
        kernel = LineKernel(self, fluid, self.line.turbulent_law)
        kernel.description["static_head"] = self.spoilt
        return kernel


class Plan:
    """`groups` hold the open links, and `slots` has each link's place in a row of flows."""

    def __init__(self, topology: Topology, nodes: Sequence[Node], lines: Sequence[Line]) -> None:
        self.topology = topology
        demands = [node.demand for node in nodes]
        for place in np.flatnonzero(topology.adrift).tolist():
            demands[place] = self._supplied(nodes, place)
        order = topology.order.tolist()
        self.demand = NodeValues([demands[k] for k in order])
        self.elevation = NodeValues([nodes[k].elevation for k in order])
        pressures = (nodes[k].pressure for k in order)
        self.pressure = NodeValues([0.0 if value is None else value for value in pressures])

        keys = zip(topology.role.tolist(), structures(lines) if lines else [], strict=True)
        groups = [
            Group(np.array(links), stack([lines[k] for k in links]))
            for _, links in sorted(places_by_key(keys).items(), key=lambda item: item[0][0])
        ]
        self.shapes = self._shapes(groups)
        for group in groups:
            self._check_rises(group)
        self.groups = [group for group in groups if topology.role[group.links[0]] != CLOSED]

        links = np.concatenate([np.zeros(0, np.intp), *(group.links for group in self.groups)])
        self.slots = np.full(len(lines), len(links))
        self.slots[links] = np.arange(len(links))
        self._links = links
        self.entries = self.graph.entries  # Of the factor.

    def _supplied(self, nodes: Sequence[Node], place: int) -> Values:
        """The demand of a node that is cut off, once it has raised or become NaN."""
        demand, topology = nodes[place].demand, self.topology
        if np.any(wanted := np.abs(demand) > 0) and invalid_mode.get() == "raise":
            starved = topology.adrift & [np.any(np.abs(node.demand) > 0) for node in nodes]
            raise ValueError(
                f"closed links cut off the demand at {topology.nodes_named(starved)} from every "
                "node of fixed pressure"
            )
        return np.where(wanted, np.nan, demand)[()]

    def _shapes(self, groups: list[Group]) -> dict[tuple[int, ...], str]:
        """Each shape that the cases have, and one place where it stands."""
        topology, shapes = self.topology, {}
        for name in ("demand", "pressure", "elevation"):
            for nodes, values in getattr(self, name).exceptions:
                node = topology.node_names[topology.order[nodes[0]]]
                shapes[values.shape[:-1]] = f"the {name} of node {node!r}"
        for group in groups:
            for shape in group.line._array_shapes() or ():
                shapes[shape[:-1]] = f"link {topology.link_names[group.links[0]]!r}"
        common_shape(shapes)
        return shapes

    @cached_property
    def _elevations(self) -> Array:
        return self.elevation.whole()

    def _check_rises(self, group: Group) -> None:
        rises = [run.rise for run in group.runs]
        if not any(np.any(rise) for rise in rises):
            return
        topology = self.topology
        start, end = (
            self._elevations[..., topology.rank[nodes[group.links]]]
            for nodes in (topology.start, topology.end)
        )
        rise, size = sum(rises), sum(map(np.abs, rises))
        allowed = _RISE_TOLERANCE * (size + np.abs(start) + np.abs(end))
        wrong = (size > 0) & (np.abs(rise - (end - start)) > allowed)
        if wrong.any() and invalid_mode.get() == "raise":
            k = first_index(wrong)[-1]
            link, needed = group.links[k], np.broadcast_to(end - start, wrong.shape)[..., k]
            ends = [topology.node_names[nodes[link]] for nodes in (topology.start, topology.end)]
            reject(
                f"the rise of link {topology.link_names[link]!r}",
                np.broadcast_to(rise, wrong.shape)[..., k],
                wrong[..., k],
                lambda case: (
                    f"left out, or the {needed[case]:.10g} m by which node {ends[1]!r} stands "
                    f"above node {ends[0]!r}"
                ),
            )
        if (spoilt := wrong | np.isnan(rise)).any():
            group.spoilt = np.where(spoilt, np.nan, 0.0)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "graph"}

    @cached_property
    def graph(self) -> _core.NetworkGraph:
        topology, links = self.topology, self._links
        try:
            return _core.NetworkGraph(
                topology.rank[topology.start[links]].tolist(),
                topology.rank[topology.end[links]].tolist(),
                topology.way[links].tolist(),
                self.slots[topology.stems].tolist(),
                topology.free_count,
                topology.fixed_count,
            )
        except ValueError:
            raise ValueError(
                "the network's loops are too entangled: its factorisation would hold more than "
                f"{_core.most_network_entries:,} numbers"
            ) from None


def common_shape(shapes: dict[tuple[int, ...], str]) -> tuple[int, ...]:
    if len(shapes) < 2:
        return next(iter(shapes), ())
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(f"{place} {shape}" for shape, place in shapes.items() if shape)
        raise ValueError(f"these shapes do not broadcast together: {listed}") from None
