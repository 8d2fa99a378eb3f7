from rheoduct._sweep._quantiles import normal_quantiles
from rheoduct._sweep._tables import as_table
from rheoduct._sweep.run import sweep
from rheoduct._sweep.summary import Summaries, Summary

__all__ = ["Summaries", "Summary", "as_table", "normal_quantiles", "sweep"]
