"""The files that a calculation read."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    """A file, by the name under which it was asked for. A case file keeps its text."""

    name: str
    path: Path
    text: str = ""


def command_line(words: Iterable[str]) -> str:
    """In double quotes where needed, which the shells of Windows understand too."""
    return " ".join(word if re.fullmatch(r"[\w./=:+-]+", word) else f'"{word}"' for word in words)
