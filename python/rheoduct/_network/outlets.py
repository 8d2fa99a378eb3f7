"""The outlets of a network's nodes, as hidden links that each lead to a fixed node of its own."""

from collections.abc import Sequence

import numpy as np

from rheoduct._developed import Description
from rheoduct._network.parts import Node
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values

# Shapes the law of a demand of zero, of which its valve then passes nothing.
_ANY_FLOW = 1e-6


class Outlets:
    """Of the nodes at `hosts`, in which a node stands once for each of its outlets."""

    def __init__(self, nodes: Sequence[Node], hosts: Sequence[int]) -> None:
        self._outlets = [x for place in dict.fromkeys(hosts) for x in nodes[place]._outlets]
        pairs = list(zip(hosts, self._outlets, strict=True))
        self.elevations = [nodes[place].elevation + x.least_head for place, x in pairs]
        self.ways = [int(not x.is_two_way) for x in self._outlets]
        # The greatest flow of each outlet that stands for a demand, by its number.
        self.limits: dict[int, Values] = {
            k: _plain(np.maximum(nodes[place].demand, 0))
            for k, (place, x) in enumerate(pairs)
            if x.flow_rate is None
        }

    def describe(self) -> Description:
        flows = [x.flow_rate for x in self._outlets]
        for k, limit in self.limits.items():
            flows[k] = np.where(limit == 0, _ANY_FLOW, limit)
        law = {
            "flow": _across(flows),
            "head": STANDARD_GRAVITY * _across([x.head for x in self._outlets]),
            "exponent": _across([x.exponent for x in self._outlets]),
        }
        return {"outlet": law}


def firm_demand(node: Node) -> Values:
    """What leaves a node whatever its pressure. A supply always does."""
    if node._outlets and any(outlet.flow_rate is None for outlet in node._outlets):
        return _plain(np.minimum(node.demand, 0))
    return node.demand


def _plain(values: Array) -> Values:
    return values if values.ndim else float(values)


def _across(values: list[Values]) -> Array:
    shape = np.broadcast_shapes(*set(map(np.shape, values)))
    return np.stack([np.broadcast_to(x, shape) for x in values], axis=-1)
