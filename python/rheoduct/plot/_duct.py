"""The velocity in a duct's cross-section."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation
from matplotlib.tri import Triangulation
from numpy.typing import NDArray

from rheoduct._support.convert import Array
from rheoduct._support.tables import figure, percent
from rheoduct._support.wording import kind_of
from rheoduct.duct import Solution
from rheoduct.plot._axes import Unit, axes_or_new, plain

_GRID = 121
# A smaller zone is too small to see, and is not resolved.
_LEAST_SHARE = 5e-4
# A section more slender than this is stretched, or its contours could not be seen.
_TRUE_TO_SCALE = 12
# The fill and the hatching. A plug's colour, which gives its velocity, shows through.
_PLUG, _STAGNANT = ((1, 1, 1, 0.25), "///"), ((0.72, 0.72, 0.72, 1), "xxx")


def velocity(solution: Solution, *, unit: Unit = ("m", 1), ax: Axes | None = None) -> Axes:
    """Contours of the velocity over its mean, with any plug and stagnant fluid shaded.

    Parameters
    ----------
    solution : rheoduct.duct.Solution
        A result of `rheoduct.duct.solve`.
    unit : (str, float), default ("m", 1)
        The symbol of the axes' unit of length, and its size in m.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    TypeError
        If `solution` is something else.

    Examples
    --------
    >>> import rheoduct as rd
    >>> solution = rd.duct.solve(rd.IsoscelesTriangle(0.05, 30), n=0.5, beta=1)
    >>> rd.plot.velocity(solution, unit=("mm", 1e-3)).figure.savefig("duct.png")
    """
    if not isinstance(solution, Solution):
        raise TypeError(f"solution must be a result of duct.solve; got {kind_of(solution)}")
    ax = axes_or_new(ax)
    symbol, size = unit
    points, speeds, triangles = _triangulate(solution)
    mesh = Triangulation(points[:, 0] / size, points[:, 1] / size, triangles)
    filled = ax.tricontourf(mesh, speeds, levels=12, cmap="viridis")
    ax.tricontour(mesh, speeds, levels=list(filled.levels)[1:], colors="white", linewidths=0.4)
    if solution.plug_fraction or solution.stagnant_fraction:
        _shade_unyielded(ax, solution, mesh, speeds, solution.stress(*points.T))
    ax.plot(*(_broken_at_gaps(solution.wall_points) / size).T, color="black", linewidth=1.5)
    ax.figure.colorbar(filled, ax=ax, label="Velocity over its mean")

    extent = np.ptp(points, axis=0)
    if extent.max() <= _TRUE_TO_SCALE * extent.min():
        ax.set_aspect("equal")
    ax.use_sticky_edges = False
    ax.margins(0.03)
    for axis, name in ((ax.xaxis, "y"), (ax.yaxis, "z")):
        axis.set_label_text(plain(f"{name}, {symbol}" if symbol else name))
    ax.set_title(_title(solution))
    return ax


def _title(solution: Solution) -> str:
    if solution.mean_velocity is None or solution.pressure_gradient is None:
        beta = "∞" if solution.beta == np.inf else f"{solution.beta:g}"
        return f"n = {solution.n:g}, β = {beta}: f·Re = {solution.f_re:.6g}"
    speed, gradient = figure(solution.mean_velocity, 3), figure(solution.pressure_gradient, 4)
    return f"Mean velocity {speed} m/s: {gradient} Pa/m"


def _shade_unyielded(
    ax: Axes, solution: Solution, mesh: Triangulation, speeds: Array, stresses: Array
) -> None:
    # Contours of continuous margins are smooth, where those of a yes or no would be jagged.
    curve = solution._sharp.curve
    margin = np.nan_to_num(curve.yield_stress - stresses, nan=-1)
    zones = (
        ("Plug", solution.plug_fraction, np.minimum(margin, speeds - curve.creep), _PLUG),
        (
            "Stagnant",
            solution.stagnant_fraction,
            np.minimum(margin, curve.creep - speeds),
            _STAGNANT,
        ),
    )
    keys = []
    for name, share, depth, (fill, hatch) in zones:
        if share >= _LEAST_SHARE and depth.max() > 0:
            ax.tricontourf(mesh, depth, levels=[0, np.inf], colors=[fill], hatches=[hatch])
            ax.tricontour(mesh, depth, levels=[0], colors="black", linewidths=0.8)
            label = f"{name}, {percent(share)} of the area"
            keys.append(Patch(facecolor=fill, edgecolor="black", hatch=hatch, label=label))
    if keys:
        # Below the axis's label, however tall the axes are.
        foot = ax.transAxes + ScaledTranslation(0, -0.5, ax.figure.dpi_scale_trans)
        ax.legend(
            handles=keys,
            ncols=2,
            frameon=False,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=foot,
        )


def _triangulate(solution: Solution) -> tuple[Array, Array, NDArray[np.int32]]:
    """A grid alone would leave a ragged edge, so the wall's points join those inside."""
    wall = solution.wall_points
    low, extent = wall.min(axis=0), np.ptp(wall, axis=0)
    steps = (np.arange(_GRID) + 0.5) / _GRID
    grid = low + extent * np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    # Points on chords near the wall's normal reach into gaps that are thinner than the grid.
    normals = np.diff(wall, axis=0)[::4, ::-1] * [-1, 1]
    normals *= solution.section.hydraulic_diameter / np.hypot(*normals.T)[:, None]
    chords = wall[:-1:4] + np.multiply.outer([-0.25, -0.12, -0.04, 0.04, 0.12, 0.25], normals)
    inner = np.concatenate([grid, chords.reshape(-1, 2)])
    speeds = solution.velocity(*inner.T)
    inside = ~np.isnan(speeds)
    points = np.concatenate([wall, inner[inside]])
    speeds = np.concatenate([np.zeros(len(wall)), np.maximum(speeds[inside], 0)])

    triangles = Triangulation(*((points - low) / extent).T).triangles
    inside = ~np.isnan(solution.stress(*points[triangles].mean(axis=1).T))
    return points, speeds, triangles[inside]


def _broken_at_gaps(wall: Array) -> Array:
    """With NaN where one wall ends and another begins, as in an annulus."""
    closed = np.concatenate([wall, wall[:1]])
    steps = np.hypot(*np.diff(closed, axis=0).T)
    return np.insert(closed, np.flatnonzero(steps > 1.5 * np.median(steps)) + 1, np.nan, axis=0)
