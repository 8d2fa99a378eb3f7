"""What the plots share."""

import itertools
import math
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

# A unit's symbol and its size in SI, such as ("bar", 1e5).
Unit = tuple[str, float]

# From Okabe and Ito's palette, which readers with a colour vision deficiency can tell apart.
BLUE, ORANGE, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
_COLOURS = (BLUE, ORANGE, GREEN, PINK, "#E69F00", "#56B4E9", "#555555")
# A space of no width. Matplotlib leaves a label that starts with "_" out of a legend.
_SHIELD = "\u200b"


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(8, 5), layout="constrained")[1]


def checked_unit(unit: object, name: str = "unit") -> Unit:
    symbol, size = unit if isinstance(unit, tuple | list) and len(unit) == 2 else (None, None)
    if isinstance(symbol, str) and isinstance(size, Real) and 0 < float(size) < math.inf:
        return symbol, float(size)
    raise ValueError(
        f'{name} must be a symbol and its positive size in SI, such as ("bar", 1e5); got {unit!r}'
    )


def series(items: Any, kind: type) -> Iterator[tuple[str, Any, str]]:
    """The label, item and colour of one `kind`, or of each in a dict of them."""
    labelled = items if isinstance(items, Mapping) else {"": items}
    if not labelled or not all(isinstance(item, kind) for item in labelled.values()):
        raise TypeError(
            f"expected a {kind.__name__}, or a dict of them by label; got {reprlib.repr(items)}"
        )
    labels = (_shielded(plain(str(label))) for label in labelled)
    return zip(labels, labelled.values(), itertools.cycle(_COLOURS), strict=False)


def plain(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def add_legend(
    ax: Axes, handles: Sequence[Artist] = (), labels: Sequence[str] = (), **style: Any
) -> None:
    """A legend that keeps a label from `series`, or in `labels`, even if it starts with "_"."""
    if not handles:
        handles, labels = ax.get_legend_handles_labels()
    labels = labels or [str(handle.get_label()) for handle in handles]
    style.setdefault("fontsize", "small")
    legend = ax.legend(handles, list(map(_shielded, labels)), **style)
    for text in legend.get_texts():
        text.set_text(text.get_text().replace(_SHIELD, ""))


def _shielded(label: str) -> str:
    return _SHIELD + label if label.startswith("_") else label


def add_grid(ax: Axes) -> None:
    ax.set_axisbelow(True)
    ax.grid(which="major", color="0.87", linewidth=0.7)
    ax.grid(which="minor", color="0.95", linewidth=0.5)
