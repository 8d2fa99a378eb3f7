"""What a result is shown in, on a terminal and on a page alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


class Grid(NamedTuple):
    """A table of text. The first `left` columns are words, and the rest numbers.

    A line break in a heading puts the unit below the name.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    title: str = ""


class Verbatim(NamedTuple):
    """A result's own printed form."""

    text: str


Block = Grid | Verbatim | str  # Or a sentence.
Rows = tuple[list[str], list[list[Any]]]  # The headings and the cells of a CSV file.
Draw = Callable[[Any], object]  # On matplotlib's axes.


@dataclass(frozen=True)
class OnRequest:
    """A plot that says too little of this result to stand in its report."""

    draw: Draw

    def __call__(self, ax: Any) -> object:
        return self.draw(ax)
