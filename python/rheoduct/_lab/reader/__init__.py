"""The readers of rheometer files, test loops' logs and surveys. ``_tabular`` finds their tables.

A rheometer's table is known by ``_curve_words`` and ``_curve_header``, divided by ``_blocks`` and
``_holds`` into the ``_experiments`` that it records, and converted by ``_curve_points``.
"""

from ._dial import DialCurve
from ._flow_curve import read_flow_curve, read_flow_curves
from ._loop import LoopData, read_loop_data
from ._survey import Survey, read_route

__all__ = [
    "DialCurve",
    "LoopData",
    "Survey",
    "read_flow_curve",
    "read_flow_curves",
    "read_loop_data",
    "read_route",
]
