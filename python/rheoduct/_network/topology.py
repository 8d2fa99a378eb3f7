"""How a network's links join its nodes: what is refused, and the order in which it is solved."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rheoduct._network.parts import Link, Name, Node, named

Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

MOST_LINKS = 5_000_000
CORE, BRANCH, CLOSED = range(3)


class Topology:
    """Nodes and links go by their places in the user's dicts, except where `rank` is applied.

    Attributes
    ----------
    adrift : flags
        The nodes that closed links cut off from every fixed pressure. One of each such part is held
        at a made-up pressure, as a pump may still drive a flow round it.
    role : array
        Of each link: CORE, BRANCH or CLOSED.
    order, rank : arrays
        The nodes as cpp/network/graph.hpp numbers them, and each node's number there.
    stems : list
        The link by which each node of a branch hangs, in that order.
    regulated, actions : arrays
        The links whose valves regulate or that only some cases shut, and each one's `Action`.
    hosts : array
        The node of each outlet. The hidden nodes to which they lead follow the fixed ones in
        `order`, each under its host's place.
    """

    def __init__(self, nodes: Mapping[Name, Node], links: Mapping[Name, Link]) -> None:
        if len(links) > MOST_LINKS:
            raise ValueError(f"a Network may have up to {MOST_LINKS:,} links; got {len(links):,}")
        self.nodes, self.links = nodes, links
        self.node_names, self.link_names = list(nodes), list(links)
        self.node_place = {name: place for place, name in enumerate(nodes)}
        self.link_place = {name: place for place, name in enumerate(links)}
        self.start, self.end = self._ends(links)
        self.is_fixed = np.array([node.pressure is not None for node in nodes.values()], bool)
        self.is_open = np.array([link.closed is not True for link in links.values()], bool)
        self.way = np.array([link._way for link in links.values()], int)
        self.has_valve = np.array([link.valve is not None for link in links.values()], bool)
        self.valve_links = {name: link for name, link in links.items() if link.valve is not None}
        actions = np.array([x.valve._action if x.valve else 0 for x in links.values()], int)
        is_switched = np.array([type(link.closed) is not bool for link in links.values()], bool)
        self.regulated = np.flatnonzero(self.is_open & (is_switched | (actions > 0)))
        self.actions = actions[self.regulated]

        parts = self.parts(np.ones(len(links), bool))
        if (loose := ~np.isin(parts, parts[self.is_fixed])).any():
            raise ValueError(
                f"no link leads from {self.nodes_named(loose)} to a node of fixed pressure; each "
                "part of a network needs one, such as Node(pressure=0)"
            )
        if not self.is_open.all():
            parts = self.parts(self.is_open)
        self.adrift = ~np.isin(parts, parts[self.is_fixed])
        held = self.is_fixed.copy()
        held[np.flatnonzero(self.adrift)[np.unique(parts[self.adrift], return_index=True)[1]]] = 1

        outlets = np.array([len(node._outlets) for node in nodes.values()]) * ~(held | self.adrift)
        self.hosts = np.repeat(np.arange(len(nodes)), outlets)

        in_core = held | (outlets > 0)
        in_core[self.start[self.regulated]] = in_core[self.end[self.regulated]] = True
        twigs, self.stems = self._branches(in_core)
        self.role = np.where(self.is_open, CORE, CLOSED)
        self.role[self.stems] = BRANCH
        is_free = ~held
        is_free[twigs] = False
        free = self._elimination_order(np.flatnonzero(is_free))
        self.free_count, self.fixed_count = len(free), int(held.sum()) + len(self.hosts)
        seen = np.concatenate([free, np.flatnonzero(held), np.array(twigs, np.intp)])
        self.first_hidden = len(seen) - len(twigs)
        self.order = np.insert(seen, self.first_hidden, self.hosts)
        self.rank = np.argsort(seen)
        self.rank[twigs] += len(self.hosts)

    def nodes_named(self, flags: Flags) -> str:
        return named("node", (self.node_names[place] for place in np.flatnonzero(flags)))

    def links_named(self, flags: Flags) -> str:
        return named("link", (self.link_names[place] for place in np.flatnonzero(flags)))

    def parts(self, links: Flags) -> Indices:
        """For each node, a number that it shares with those to which `links` join it."""
        from scipy.sparse.csgraph import connected_components

        joined = adjacency(self.start[links], self.end[links], len(self.node_names))
        return np.asarray(connected_components(joined, directed=False)[1], np.intp)

    def _ends(self, links: Mapping[Name, Link]) -> tuple[Indices, Indices]:
        place = self.node_place
        try:
            starts = [place[link.start] for link in links.values()]
            ends = [place[link.end] for link in links.values()]
        except KeyError:
            strays = [
                (name, node)
                for name, link in links.items()
                for node in (link.start, link.end)
                if node not in place
            ]
            culprits, unknown = (dict.fromkeys(names) for names in zip(*strays, strict=True))
            raise ValueError(
                f"the network has no {named('node', unknown)}, to which "
                f"{named('link', culprits)} {'leads' if len(culprits) == 1 else 'lead'}"
            ) from None
        return np.array(starts, np.intp), np.array(ends, np.intp)

    def _branches(self, in_core: Flags) -> tuple[list[int], list[int]]:
        """The nodes of the trees that hang from the rest, from the trunk out, and their stems."""
        links = np.flatnonzero(self.is_open)
        ends = np.concatenate([self.start[links], self.end[links]])
        degrees = np.bincount(ends, minlength=len(in_core))
        degrees[in_core] += 2
        # With one link left at a node, the sum of its links' numbers is that link.
        sums = np.bincount(ends, np.tile(links, 2), len(in_core)).astype(np.intp).tolist()
        twigs: list[int] = np.flatnonzero(degrees == 1).tolist()
        left, both_ends, stems = degrees.tolist(), (self.start + self.end).tolist(), []
        for node in twigs:
            stems.append(link := sums[node])
            parent = both_ends[link] - node
            sums[parent] -= link
            left[parent] -= 1
            if left[parent] == 1:
                twigs.append(parent)
        return twigs[::-1], stems[::-1]

    def _elimination_order(self, free: Indices) -> Indices:
        """By SuperLU's multiple minimum degree, which only a factorisation gives access to."""
        if len(free) < 4:
            return free
        from scipy.sparse.linalg import spilu

        number = np.full(len(self.node_names), -1)
        number[free] = diagonal = np.arange(len(free))
        start, end = number[self.start], number[self.end]
        inner = (self.role == CORE) & (start >= 0) & (end >= 0)
        rows = np.concatenate([diagonal, start[inner], end[inner]])
        columns = np.concatenate([diagonal, end[inner], start[inner]])
        matrix = adjacency(rows, columns, len(free), np.where(rows == columns, 1, 1e-12))
        factor = spilu(
            matrix.T,
            drop_tol=0.5,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        return free[np.argsort(factor.perm_c)]


def adjacency(start: Indices, end: Indices, size: int, weights: Any = None) -> Any:
    from scipy.sparse import csr_matrix

    weights = np.ones(len(start)) if weights is None else weights
    return csr_matrix((weights, (start, end)), shape=(size, size))
