"""Networks of lines: their nodes, their links, and the steady flow in them."""

from rheoduct._network.network import Network
from rheoduct._network.parts import Link, Node
from rheoduct._network.state import NetworkState
from rheoduct._network.valves import FlowControl, PressureReducing, PressureSustaining

__all__ = [
    "FlowControl",
    "Link",
    "Network",
    "NetworkState",
    "Node",
    "PressureReducing",
    "PressureSustaining",
]
