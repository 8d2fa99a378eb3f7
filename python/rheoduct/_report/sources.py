"""The files that a calculation read."""

from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    """A file, by the name under which it was asked for. A case file keeps its text."""

    name: str
    path: Path
    text: str = ""
