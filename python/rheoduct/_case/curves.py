"""The plot of results against one quantity."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Curves:
    """Draws itself on axes. `shaded` says where to shade, under each label."""

    x: Any
    curves: Mapping[str, Any]
    x_label: str
    y_label: str
    marker: str = ""
    shaded: Mapping[str, Any] | None = None

    def __call__(self, ax: Any) -> None:
        from rheoduct.plot._axes import add_grid, add_legend, plain, series

        order = np.argsort(self.x, kind="stable")
        x = self.x[order]
        for name, y, colour in series(self.curves, object):
            shown = np.broadcast_to(y, x.shape)[order]
            ax.plot(x, shown, color=colour, marker=self.marker, markersize=3, label=name)
        for name, where in (self.shaded or {}).items():
            if where.any():
                style = {"color": "0.88", "transform": ax.get_xaxis_transform(), "zorder": 0}
                ax.fill_between(x, 0, 1, where=where[order], label=name, **style)
        if x[0] > 0 and x[-1] > 50 * x[0]:
            ax.set_xscale("log")
        ax.set_xlabel(plain(self.x_label))
        ax.set_ylabel(plain(self.y_label))
        add_grid(ax)
        if len(ax.lines) + len(ax.collections) > 1:
            add_legend(ax)
