"""Plots and CSV files, which carry the warnings of the result that they show."""

import io
import textwrap
from collections.abc import Sequence
from pathlib import Path

from rheoduct._report.blocks import Draw, Rows
from rheoduct._support.tables import printable, write_csv
from rheoduct._support.wording import counted

_MOST_UNDER_A_PLOT, _LONGEST_UNDER_A_PLOT, _CHARACTERS_PER_INCH = 3, 400, 17


def save_table(path: Path, table: Rows, notes: Sequence[str]) -> None:
    """The warnings stand in a last column, so that every reader still finds one plain table."""
    headings, rows = table
    if notes:
        cells = [" ".join(notes), *[None] * (len(rows) - 1)]
        headings = [*headings, "warnings"]
        rows = [[*row, cell] for row, cell in zip(rows, cells, strict=False)]
    write_csv(path, headings, rows)


def picture(draw: Draw, form: str, notes: Sequence[str] = ()) -> bytes:
    """The plot as a file of that format. No window system is involved."""
    import rheoduct

    rheoduct.plot  # noqa: B018  (says how to install matplotlib if it is missing)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5), layout="constrained")
    draw(figure.add_subplot())
    if notes:
        footer = _footer(notes, int(_CHARACTERS_PER_INCH * figure.get_figwidth()))
        figure.text(0.01, -0.02, footer, va="top", fontsize=7, color="#8a3800", parse_math=False)
    image = io.BytesIO()
    figure.savefig(image, format=form, dpi=150, bbox_inches="tight")
    return image.getvalue()


def _footer(notes: Sequence[str], width: int) -> str:
    shown = (printable(note) for note in notes[:_MOST_UNDER_A_PLOT])
    lines = [f"Warning: {textwrap.shorten(note, _LONGEST_UNDER_A_PLOT)}" for note in shown]
    if more := len(notes) - len(lines):
        lines.append(f"The calculation report has {counted(more, 'more warning')}.")
    return "\n".join(textwrap.fill(line, width) for line in lines)
