"""The Moody chart, with the polymer laws."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from rheoduct import friction
from rheoduct._support.convert import Array
from rheoduct._support.errors import collect_range_warnings
from rheoduct.plot._axes import BLUE, GREEN, ORANGE, add_grid, axes_or_new

_FIRST_RE, _TURBULENT_RE, _LAST_RE = 600, 4000, 1e7
_FITTED_RE = (5e3, 1e5)


def moody(
    relative_roughness: Sequence[float] = (0, 1e-4, 1e-3, 4e-3, 0.015, 0.05),
    *,
    deborah: Sequence[float] = (2, 5, 10),
    slope_increment: Sequence[float] = (5, 12),
    onset_re_tau: float = 5000,
    ax: Axes | None = None,
) -> Axes:
    """Darcy's friction factor against the Reynolds number, for water and for polymer solutions.

    Virk's asymptote is always drawn. An empty list leaves out that family of curves.

    Parameters
    ----------
    relative_roughness : sequence of float
        A curve of `friction.darcy` for each; from 0 to below 0.5.
    deborah : sequence of float
        A curve of `friction.deborah_fit` for each, over the range it was fitted to; zero or more.
    slope_increment : sequence of float
        A curve of `friction.polymeric` in a smooth pipe for each; zero or more.
    onset_re_tau : float
        The friction Reynolds number at which those curves leave the Newtonian one; positive.
    ax : matplotlib.axes.Axes, optional
        By default, a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    ValueError
        If a value is outside its range.

    Examples
    --------
    >>> import rheoduct as rd
    >>> rd.plot.moody().figure.savefig("moody.png")
    """
    ax = axes_or_new(ax)
    turbulent = np.geomspace(_TURBULENT_RE, _LAST_RE, 300)
    fitted = np.geomspace(*_FITTED_RE, 50)
    laminar = np.array([_FIRST_RE, friction.critical_reynolds()])
    transition = np.array([laminar[-1], _TURBULENT_RE])

    def curve(re: Array, f: Array, colour: str, law: str, tag: str, width: float = 1.2) -> None:
        is_first = law not in ax.get_legend_handles_labels()[1]
        ax.plot(
            re,
            f,
            color=colour,
            linewidth=width,
            label=law if is_first else None,
            zorder=1.9 if colour == BLUE else 2,
        )
        ax.annotate(
            tag,
            (re[-1], f[-1]),
            (3, 0),
            textcoords="offset points",
            va="center",
            fontsize="small",
            color=colour,
            annotation_clip=False,
        )

    with collect_range_warnings():
        curve(laminar, friction.laminar(laminar), "0.25", "Newtonian: 64/Re, Colebrook", "")
        for roughness in relative_roughness:
            ax.plot(transition, friction.darcy(transition, roughness), ":", color="0.5", lw=1)
            tag = f"ε = {roughness:g}" if roughness else "smooth"
            f = friction.darcy(turbulent, roughness)
            curve(turbulent, f, "0.25", "Newtonian: 64/Re, Colebrook", tag)
        for increment in slope_increment:
            f = friction.polymeric(turbulent, onset_re_tau, increment)
            law = f"Polymer with onset at Re$_τ$ = {onset_re_tau:g}"
            curve(turbulent, f, BLUE, law, f"δ = {increment:g}")
        for number in deborah:
            f = friction.deborah_fit(fitted, number)
            curve(fitted, f, GREEN, "Polymer by Deborah number", f"De = {number:g}")
        law = "Virk's maximum drag reduction"
        curve(turbulent, friction.virk(turbulent), ORANGE, law, "Virk", width=2.2)

    ax.set(xscale="log", yscale="log", xlim=(_FIRST_RE, _LAST_RE))
    ax.set(xlabel="Reynolds number", ylabel="Darcy friction factor")
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    add_grid(ax)
    ax.legend(loc="lower left", fontsize="small")
    return ax
