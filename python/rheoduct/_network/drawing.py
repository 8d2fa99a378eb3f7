"""What a map of a solved network shows, and where its nodes stand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._network.mixing import PASSENGERS, at_nodes
from rheoduct._network.state import NetworkState
from rheoduct._network.tables import link_columns
from rheoduct._network.topology import Topology, adjacency
from rheoduct._support.convert import Array

_PIVOTS, _MOST_RELAXED = 50, 400


class Drawing(NamedTuple):
    """Arrays over the nodes, and then over the links, each in the user's order."""

    places: Array
    at_nodes: dict[str, Array]  # The pressure, the temperature and the dose.
    is_fixed: NDArray[np.bool_]
    start: NDArray[np.integer]
    end: NDArray[np.integer]
    flow_rate: Array
    regime: NDArray[np.str_]
    is_open: NDArray[np.bool_]


def drawing_of(state: NetworkState) -> Drawing:
    solved, topology = state._solved, state._topology
    if solved.steps.size != 1:
        raise ValueError(
            f"a map shows one case, but this state has {solved.steps.size:,}. Solve the network "
            "again with a single number for each input, and draw that."
        )
    positions = [node.position for node in state.nodes.values()]
    is_placed = len(set(positions) - {None}) > 1 and all(positions)
    links = link_columns(solved)
    return Drawing(
        np.array(positions) if is_placed else _laid_out(topology),
        {"pressure": solved.pressures.ravel()[topology.rank]}
        | {name: at_nodes(solved, name).ravel()[topology.rank] for name in PASSENGERS},
        topology.is_fixed,
        topology.start,
        topology.end,
        links["flow_rate"].ravel(),
        links["regime"].ravel(),
        topology.is_open,
    )


def _laid_out(topology: Topology) -> Array:
    """Places whose distances resemble the counts of links between the nodes.

    Classical scaling on the distances to a few nodes gives a start, and stress majorisation then
    spreads a small network.
    """
    from scipy.sparse.csgraph import shortest_path

    size = len(topology.node_names)
    pivots = np.arange(size) if size <= _MOST_RELAXED else np.arange(0, size, size // _PIVOTS)
    joined = adjacency(topology.start, topology.end, size)
    hops = shortest_path(joined, directed=False, unweighted=True, indices=pivots).T
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    squares = hops**2 - (hops**2).mean(axis=0)
    vectors, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1)[:, None], full_matrices=False)
    places = np.random.default_rng(0).normal(0, 0.02, (size, 2))
    places[:, :size] += (vectors * np.sqrt(sizes))[:, :2]
    if 1 < size <= _MOST_RELAXED:
        weights = (hops > 0) / np.maximum(hops, 1) ** 2
        spreading = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
        for _ in range(100):
            apart = np.linalg.norm(places[:, None] - places, axis=-1)
            pull = weights * hops / np.maximum(apart, 1e-9)
            places = spreading @ (pull.sum(axis=1)[:, None] * places - pull @ places)
    return places
