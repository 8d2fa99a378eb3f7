"""The tables of results, for the terminal and for docs/performance.md."""

import re
from pathlib import Path
from typing import NamedTuple

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
_FIGURES = "\n## The figures\n"


class Row(NamedTuple):
    label: str | tuple[str, str, str]  # With (title, row, column), it is a cell of a grid.
    detail: str
    figure: str
    target: str
    known_miss: str  # Its reason.


def _table(header, rows):
    lines = ["| " + " | ".join(row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def _tables(rows):
    grids, listed, misses = {}, [], []
    for label, detail, figure, target, known_miss in rows:
        if isinstance(label, str):
            listed.append((label, detail, figure, target))
        else:
            title, row, column = label
            cell = f"{detail.split(' / ')[0]}, {figure.split()[0]}"
            grids.setdefault(title, {}).setdefault(row, {})[column] = (
                f"{cell} ({target})" if target else cell
            )
        if known_miss:
            misses.append((label if isinstance(label, str) else ", ".join(label[1:]), known_miss))
    for title, grid in grids.items():
        columns = list(dict.fromkeys(column for cells in grid.values() for column in cells))
        cells = [(row, *(own.get(column, "") for column in columns)) for row, own in grid.items()]
        yield _table((title, *columns), cells)
    if listed:
        yield _table(("Ours: the peer", "Time of a case, ours / peer", "Result", "Target"), listed)
    if misses:
        yield _table(("Known miss", "Reason"), misses)


def section(module, rows):
    """The results of one file of benchmarks, under its name and its docstring."""
    title = Path(module.__file__).stem.removeprefix("test_").replace("_", " ").capitalize()
    return "\n\n".join([f"### {title}", module.__doc__.strip(), *_tables(rows)]) + "\n"


def rewrite(sections):
    """Replace these sections of the page, and keep the others."""
    prose, figures = PAGE.read_text(encoding="utf-8").split(_FIGURES)
    opening, *old = re.split(r"\n(?=### )", figures)
    by_title = {text.partition("\n")[0]: text for text in (*old, *sections)}
    figures = "\n".join([opening, *(by_title[title] for title in sorted(by_title))])
    PAGE.write_text(prose + _FIGURES + figures, encoding="utf-8")
