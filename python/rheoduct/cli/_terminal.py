"""Tables, sentences and JSON on the terminal. Whatever a user wrote stays plain text."""

import json
import math
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from rheoduct._support.tables import printable
from rheoduct.cli._spelling import spelt_for

if TYPE_CHECKING:
    from rheoduct._report import Block


def say(text: str = "") -> None:
    print(_shown(text, keep="\n"))


def complain(label: str, text: str) -> None:
    sys.stdout.flush()
    print(f"{label}:", spelt_for(sys.stderr, printable(text, keep="\n")), file=sys.stderr)


def _shown(text: str, keep: str = "") -> str:
    return spelt_for(sys.stdout, printable(text, keep))


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1) -> None:
    """The first `left` columns are aligned left, and the rest, the numbers, right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, heading in enumerate(headings):
        justify: Any = "left" if column < left else "right"
        table.add_column(
            Text(_shown(heading, keep="\n")),
            justify=justify,
            overflow="fold",
            no_wrap=column >= left,
        )
    for row in rows:
        table.add_row(*(Text(_shown(cell)) for cell in row))
    # Only a terminal has a width to keep within.
    Console(width=None if sys.stdout.isatty() else 1000).print(table)
    print()


def show(block: "Block") -> None:
    from rheoduct._report import Grid

    if not isinstance(block, Grid):
        return say(block if isinstance(block, str) else block.text)
    if block.title:
        say(block.title)
    show_table(block.headings, block.rows, left=block.left)


def show_json(result: dict[str, Any]) -> None:
    print(json.dumps(_plain(result), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    """JSON has no NaN and no infinity; they become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
