"""Monte-Carlo sweeps: sampling, streaming statistics, and the workers that run them."""

from rheoduct._sweep._run import sweep
from rheoduct._sweep._summary import Summaries, Summary

__all__ = ["Summaries", "Summary", "sweep"]
