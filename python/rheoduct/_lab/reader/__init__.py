"""The reader of rheometer files.

A file passes through ``_source`` (bytes to rows of cells, by ``_text`` or ``_workbook``),
``_tables`` (rows to tables, whose columns ``_header`` and ``_settle`` identify), ``_blocks``
(tables to blocks, of the kinds in ``_kinds``), ``_samples`` (the choice among them) and
``_convert`` (one sample to SI numbers). ``_loop`` reads the log of a test loop by the same steps.
"""

from ._dial import DialCurve
from ._loop import LoopData, read_loop_data
from ._read import read_flow_curve
from ._survey import Survey, read_route

__all__ = ["DialCurve", "LoopData", "Survey", "read_flow_curve", "read_loop_data", "read_route"]
