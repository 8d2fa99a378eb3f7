"""The reader of rheometer files.

A file passes through ``_text`` or ``_workbook`` (bytes to rows of cells), ``_tables`` (rows to
samples, helped by ``_headings`` and ``_units``) and ``_convert`` (one sample to SI numbers).
"""

from ._read import read_flow_curve

__all__ = ["read_flow_curve"]
