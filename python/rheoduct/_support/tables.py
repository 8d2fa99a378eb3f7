"""Tables as text, HTML and CSV, in which whatever a user wrote stays plain text."""

import csv
import html
import io
import math
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

from rheoduct._support.files import write_atomically

# Control characters, invisible ones such as the bidirectional overrides, halves of surrogate
# pairs, and the line and paragraph separators.
_UNPRINTABLE = ("Cc", "Cf", "Cs", "Zl", "Zp")
_FORMULA_STARTS = ("=", "+", "-", "@")


def printable(text: str, keep: str = "") -> str:
    """`text` with the characters that could steer a terminal spelt out, but for those in `keep`."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if char not in keep and unicodedata.category(char) in _UNPRINTABLE
        else char
        for char in text
    )


def figure(value: float | None, digits: int = 4, *, beside: float = 0.0) -> str:
    """A number to that many significant digits, without an exponent where that is readable.

    It is 0 if it is less than a millionth of the one that it stands `beside`.
    """
    if value is None or math.isnan(value):
        return ""
    if abs(value) < 1e-6 * beside < math.inf:
        return "0"
    if value == 0 or math.isinf(value):
        return f"{abs(value) if value == 0 else value:g}"
    magnitude = int(f"{value:.{digits - 1}e}".partition("e")[2])
    if not -5 < magnitude < 9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(digits - 1 - magnitude, 0)}f}"


def percent(fraction: float | None, spec: str = ".1f") -> str:
    """Such as "41.2 %". None and NaN are blank."""
    if fraction is None or math.isnan(fraction):
        return ""
    text = f"{100 * fraction:{spec}}"
    return f"{text.lstrip('+-') if float(text.replace(',', '')) == 0 else text} %"


def heading(name: str, unit: str = "") -> str:
    """A column's heading with its unit, as the readers of measurements understand it."""
    return f"{name} [{unit}]" if unit else name


def text_table(headings: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> str:
    """Aligned columns under a rule. The first `left` are aligned left, and the numbers right.

    A cell is text, a number or None. A line break in a heading puts the unit below the name.
    """
    split = [[printable(part) for part in name.split("\n")] for name in headings]
    depth = max(map(len, split))
    head = list(zip(*([""] * (depth - len(parts)) + parts for parts in split), strict=True))
    body = [[cell_text(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*head, *body, strict=True)]

    def aligned(cells: Sequence[str]) -> str:
        padded = []
        for column, (cell, width) in enumerate(zip(cells, widths, strict=True)):
            padding = " " * (width - _width(cell))
            padded.append(cell + padding if column < left else padding + cell)
        return "  ".join(padded).rstrip()

    rule = "-" * (sum(widths) + 2 * (len(widths) - 1))
    return "\n".join([*map(aligned, head), rule, *map(aligned, body)])


def html_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1, caption: str = ""
) -> str:
    """The same table as `text_table`, for a notebook."""

    def row(tag: str, cells: Iterable[str]) -> str:
        parts = (
            f'<{tag} style="text-align: {"left" if column < left else "right"}">{cell}</{tag}>'
            for column, cell in enumerate(cells)
        )
        return f"<tr>{''.join(parts)}</tr>"

    lines = ["<table>", *([f"<caption>{html_text(caption)}</caption>"] if caption else [])]
    lines += ["<thead>", row("th", map(html_text, headings)), "</thead>", "<tbody>"]
    lines += [row("td", (html_text(cell_text(cell)) for cell in cells)) for cells in rows]
    return "\n".join([*lines, "</tbody>", "</table>"])


def html_text(text: str) -> str:
    """`text` for a page. A notebook would typeset what stands between two dollars in one node."""
    escaped = html.escape(printable(text, keep="\n"))
    return escaped.replace("$", "<span>$</span>").replace("\n", "<br>")


def csv_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV with every digit of each number. None and NaN are blank.

    Text that a spreadsheet would take for a formula gets an apostrophe in front.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_stored, headings))
    writer.writerows(map(_stored, row) for row in rows)
    return text.getvalue()


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write `csv_table` atomically. Excel reads UTF-8 only after a byte-order mark."""
    text = csv_table(headings, rows)
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))


def cell_text(cell: object) -> str:
    if isinstance(cell, Integral) and not isinstance(cell, bool):
        return f"{cell:,}"
    if cell is None or (isinstance(cell, Real) and not isinstance(cell, bool)):
        return figure(None if cell is None else float(cell))
    return printable(str(cell))


def _stored(cell: object) -> str:
    if isinstance(cell, Integral):
        return str(cell)
    if cell is None or isinstance(cell, Real):
        return "" if cell is None or math.isnan(cell) else repr(float(cell))
    text = printable(str(cell))
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
    parts = [
        f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part
        for part in text.split(";")
    ]
    return ";".join(parts)


def _width(text: str) -> int:
    """The columns that `text` takes on a terminal."""
    if text.isascii():
        return len(text)
    spacing = [char for char in text if not unicodedata.combining(char)]
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)
