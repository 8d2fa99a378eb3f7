"""The velocity in a duct's cross-section."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.tri import Triangulation

from rheoduct._support.convert import Array
from rheoduct.duct import Solution
from rheoduct.plot._axes import Unit, axes_or_new, plain

_GRID = 101
# A section more slender than this is stretched, or its contours could not be seen.
_TRUE_TO_SCALE = 12


def velocity(solution: Solution, *, unit: Unit = ("m", 1), ax: Axes | None = None) -> Axes:
    """Contours of the velocity over its mean, for a result of `duct.solve`.

    `unit` is a symbol and its size in m, such as ``("mm", 1e-3)``.

    >>> import rheoduct as rd
    >>> solution = rd.duct.solve(rd.IsoscelesTriangle(0.05, 30), n=0.5, beta=1)
    >>> rd.plot.velocity(solution, unit=("mm", 1e-3)).figure.savefig("duct.png")
    """
    if not isinstance(solution, Solution):
        raise TypeError(f"solution must be a result of duct.solve; got {solution!r}")
    ax = axes_or_new(ax)
    symbol, size = unit
    points, speeds, triangles = _triangulate(solution)
    mesh = Triangulation(points[:, 0] / size, points[:, 1] / size, triangles)
    filled = ax.tricontourf(mesh, speeds, levels=12, cmap="viridis")
    ax.tricontour(mesh, speeds, levels=list(filled.levels)[1:], colors="white", linewidths=0.4)
    ax.plot(*(_broken_at_gaps(solution.wall_points) / size).T, color="black", linewidth=1.5)
    ax.figure.colorbar(filled, ax=ax, label="Velocity over its mean")

    extent = np.ptp(points, axis=0)
    if extent.max() <= _TRUE_TO_SCALE * extent.min():
        ax.set_aspect("equal")
    ax.use_sticky_edges = False
    ax.margins(0.03)
    for axis, name in ((ax.xaxis, "y"), (ax.yaxis, "z")):
        axis.set_label_text(plain(f"{name}, {symbol}" if symbol else name))
    beta = "∞" if np.isinf(solution.beta) else f"{solution.beta:g}"
    ax.set_title(f"n = {solution.n:g}, β = {beta}: f·Re = {solution.f_re:.6g}")
    return ax


def _triangulate(solution: Solution) -> tuple[Array, Array, np.ndarray]:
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
    points = np.concatenate([wall, inner[speeds > 0]])
    speeds = np.concatenate([np.zeros(len(wall)), speeds[speeds > 0]])

    triangles = Triangulation(*((points - low) / extent).T).triangles
    inside = ~np.isnan(solution.velocity(*points[triangles].mean(axis=1).T))
    return points, speeds, triangles[inside]


def _broken_at_gaps(wall: Array) -> Array:
    """With NaN where one wall ends and another begins, as in an annulus."""
    closed = np.concatenate([wall, wall[:1]])
    steps = np.hypot(*np.diff(closed, axis=0).T)
    return np.insert(closed, np.flatnonzero(steps > 1.5 * np.median(steps)) + 1, np.nan, axis=0)
