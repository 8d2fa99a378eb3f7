"""The nodes and links of an EPANET file, as EPANET's own toolkit reads them."""

from rheoduct._network.epanet.read import Imported, read_file, read_wntr_model

__all__ = ["Imported", "read_file", "read_wntr_model"]
