"""Monte-Carlo sweeps: sampling, streaming statistics, and the workers that run them."""

from rheoduct import _statistics
from rheoduct._support.runtime import current_isa
from rheoduct._sweep._run import sweep
from rheoduct._sweep._summary import Summary

__all__ = ["Summary", "sweep"]

_statistics.use_path(current_isa())
