"""A result with its inputs and warnings, as text, JSON, CSV, a plot or a calculation report."""

from rheoduct._report.blocks import Block, Draw, Grid, OnRequest, Rows, Verbatim
from rheoduct._report.calls import calculate
from rheoduct._report.inputs import Given
from rheoduct._report.notes import noting, warn_again
from rheoduct._report.sheet import Sheet
from rheoduct._report.sources import Source, command_line

__all__ = [
    "Block",
    "Draw",
    "Given",
    "Grid",
    "OnRequest",
    "Rows",
    "Sheet",
    "Source",
    "Verbatim",
    "calculate",
    "command_line",
    "noting",
    "warn_again",
]
