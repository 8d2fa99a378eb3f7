"""Networks of lines: their nodes, their links, and the steady flow in them."""

from rheoduct._network.network import Network
from rheoduct._network.parts import Link, Node
from rheoduct._network.state import NetworkState

__all__ = ["Link", "Network", "NetworkState", "Node"]
