"""Laminar duct flow by finite differences and successive over-relaxation.

The grid is laid so that every wall runs through its nodes. Each cell is cut into two right
triangles, which carry the viscosity; with a constant viscosity this is the usual five-point
formula. Grids are halved, and Richardson's extrapolation is repeated, until two results agree
within ``rtol``.
"""

import math
from dataclasses import dataclass

from rheoduct._sections import IsoscelesTriangle, Rectangle, Section
from rheoduct._support.errors import ConvergenceError
from rheoduct.reference._numerics import require, require_positive

__all__ = ["Solution", "f_re", "kozicki", "migay", "solve"]

_MAX_CELLS = 256
_MAX_ITERATIONS = 2000


@dataclass(frozen=True)
class Solution:
    """The result of `solve`.

    Parameters
    ----------
    f_re : float
        Darcy's f times Re_M.
    error_estimate : float
        Its relative error.
    iterations : int
        The number of viscosity updates on all grids.
    """

    f_re: float
    error_estimate: float
    iterations: int


class _Grid:
    """A quarter of a rectangle, or half of a triangle, in hydraulic diameters."""

    def __init__(self, section: Section, cells: int) -> None:
        if isinstance(section, Rectangle):
            width, height, self.sloped = section.width / 2, section.height / 2, False
        elif isinstance(section, IsoscelesTriangle):
            angle = math.radians(section.half_apex_deg)
            width, height = section.side * math.sin(angle), section.side * math.cos(angle)
            self.sloped = True
        else:
            raise TypeError("the reference solves a Rectangle or an IsoscelesTriangle only")
        self.cells = cells
        self.dy = width / section.hydraulic_diameter / cells
        self.dz = height / section.hydraulic_diameter / cells
        row = cells + 1
        # Each triangle is its right-angled node, the node along y from it, and the one along z.
        self.triangles = []
        for j in range(cells):
            for i in range(cells - j if self.sloped else cells):
                node = j * row + i
                self.triangles.append((node, node + 1, node + row))
                if not self.sloped or i + j < cells - 1:
                    self.triangles.append((node + row + 1, node + row, node + 1))
        # The wall is z = 0 and the far side; the rest of the outline is a line of symmetry.
        self.free = [
            j * row + i for j in range(1, row) for i in range(cells - j if self.sloped else cells)
        ]
        self.share = [0.0] * (row * (row + 1))  # Of the area; a spare row pads the top.
        for triangle in self.triangles:
            for node in triangle:
                self.share[node] += 1 / (3 * len(self.triangles))

    def refined(self, coarse: list[float]) -> list[float]:
        """A velocity on the grid of half as many cells, interpolated onto this one."""
        fine, row = [0.0] * len(self.share), self.cells // 2 + 1
        for node in self.free:
            j, i = divmod(node, self.cells + 1)
            ends = j // 2 * row + (i + 1) // 2, (j + 1) // 2 * row + i // 2
            fine[node] = (coarse[ends[0]] + coarse[ends[1]]) / 2
        return fine

    def mean(self, u: list[float]) -> float:
        return sum(self.share[node] * u[node] for node in self.free)


def _viscosity(rate: float, n: float, beta: float) -> float:
    slow = 1 / (1 + beta)
    return float(1 / (slow + (1 - slow) * max(rate, 1e-6) ** (1 - n)))


def _relax(
    grid: _Grid, u: list[float], n: float, beta: float, componentwise: bool, rtol: float
) -> tuple[float, int]:
    """Converge `u` in place; return f·Re and the number of viscosity updates."""
    row, weight = grid.cells + 1, 1 / len(grid.triangles)
    over = 2 / (1 + math.sin(math.pi / (grid.cells if grid.sloped else 2 * grid.cells)))
    previous, quiet = math.inf, 0
    for iteration in range(1, _MAX_ITERATIONS):
        mean = grid.mean(u)
        u[:] = [value / mean for value in u]

        # The conductance from each node to the next along y and along z. With a mean velocity of
        # 1, the dissipation is the pressure gradient.
        along_y, along_z, gradient = [0.0] * len(u), [0.0] * len(u), 0.0
        for corner, beside, above in grid.triangles:
            slope_y, slope_z = (u[beside] - u[corner]) / grid.dy, (u[above] - u[corner]) / grid.dz
            if componentwise:
                eta_y, eta_z = _viscosity(abs(slope_y), n, beta), _viscosity(abs(slope_z), n, beta)
            else:
                eta_y = eta_z = _viscosity(math.hypot(slope_y, slope_z), n, beta)
            along_y[min(corner, beside)] += weight * eta_y / grid.dy**2
            along_z[min(corner, above)] += weight * eta_z / grid.dz**2
            gradient += weight * (eta_y * slope_y**2 + eta_z * slope_z**2)

        quiet = quiet + 1 if abs(gradient - previous) < 0.05 * min(n, 1) * rtol * gradient else 0
        if quiet == 2:
            return 2 * gradient, iteration
        previous = gradient

        for _ in range(grid.cells):
            for k in grid.free:
                east, west, north, south = along_y[k], along_y[k - 1], along_z[k], along_z[k - row]
                pull = east * u[k + 1] + west * u[k - 1] + north * u[k + row] + south * u[k - row]
                balanced = (pull + gradient * grid.share[k]) / (east + west + north + south)
                u[k] += over * (balanced - u[k])
    raise ConvergenceError("the reference's relaxation did not settle")


def solve(
    section: Section, n: float = 1, beta: float = 0, *, rtol: float = 1e-3, shear: str = "invariant"
) -> Solution:
    """f·Re_M of a modified power-law fluid. `rtol` below about 1e-5 is out of practical reach.

    See `rheoduct.duct.solve`.

    Parameters
    ----------
    section : Section
        A `rheoduct.Rectangle` or `rheoduct.IsoscelesTriangle`, of floats.
    n : float
        The flow index, positive.
    beta : float
        Lee's β, from 0 (Newtonian) to infinity (a power law).
    rtol : float
        The relative tolerance, above 0 and below 1.
    shear : {"invariant", "componentwise"}
        Whether the viscosity follows the whole velocity gradient, or each axis its own part.

    Returns
    -------
    Solution
        f·Re_M with its estimated error.
    """
    require_positive("n", n)
    require(beta >= 0, "beta", beta, "zero or positive")
    require(0 < rtol < 1, "rtol", rtol, "above 0 and below 1")
    if shear not in ("invariant", "componentwise"):
        raise ValueError(f"shear must be 'invariant' or 'componentwise'; got {shear!r}")
    grid = _Grid(section, 4)
    if math.isnan(n + beta + grid.dy):
        return Solution(math.nan, math.nan, 0)
    u = [0.0] * len(grid.share)
    for node in grid.free:
        u[node] = 1.0
    coarse = extrapolated = math.nan
    iterations = 0
    while grid.cells <= _MAX_CELLS:
        value, steps = _relax(grid, u, n, beta, shear == "componentwise", rtol)
        iterations += steps
        before, extrapolated = extrapolated, value + (value - coarse) / 3
        if (error := abs(before / extrapolated - 1)) <= rtol:
            return Solution(extrapolated, error, iterations)
        coarse, grid = value, _Grid(section, 2 * grid.cells)
        u = grid.refined(u)
    raise ConvergenceError(f"the reference missed rtol = {rtol} on its finest grid")


def f_re(section: Section, n: float = 1, beta: float = 0) -> float:
    """f·Re_M to 1e-3. See `rheoduct.duct.f_re`.

    Parameters
    ----------
    section : Section
        A `rheoduct.Rectangle` or `rheoduct.IsoscelesTriangle`, of floats.
    n : float
        The flow index, positive.
    beta : float
        Lee's β, from 0 (Newtonian) to infinity (a power law).

    Returns
    -------
    float
        Darcy's f times Re_M.
    """
    return solve(section, n, beta).f_re


def _require_half_apex(half_apex_deg: float) -> None:
    require(0 < half_apex_deg < 90, "half_apex_deg", half_apex_deg, "above 0 and below 90 degrees")


def migay(half_apex_deg: float) -> float:
    """Lee's eq. 3 times four, with ``(1−t²)/(B−2)`` written as ``t²(B+2)/2.5``.

    See `rheoduct.duct.migay`.

    Parameters
    ----------
    half_apex_deg : float
        Half the apex angle, above 0 and below 90 degrees.

    Returns
    -------
    float
        Darcy's f times Re.
    """
    _require_half_apex(half_apex_deg)
    t = math.tan(math.radians(half_apex_deg))
    b = math.sqrt(4 + 2.5 * (1 / t**2 - 1))
    return 48 * (b + 2) ** 2 * t**2 / 2.5 / (t + math.sqrt(1 + t**2)) ** 2


def kozicki(half_apex_deg: float, n: float = 1) -> float:
    """Lee's eq. 4, interpolating in that paper's Table 1. See `rheoduct.duct.kozicki`.

    Parameters
    ----------
    half_apex_deg : float
        Half the apex angle, above 0 and below 90 degrees.
    n : float
        The flow index, positive.

    Returns
    -------
    float
        Darcy's f times Re_g.
    """
    _require_half_apex(half_apex_deg)
    require_positive("n", n)
    table = [
        (5, 0.15, 0.63),
        (10, 0.17, 0.63),
        (20, 0.18, 0.64),
        (30, 0.19, 0.65),
        (40, 0.18, 0.64),
    ]
    angle = min(max(half_apex_deg, 5), 40)  # The row for 45° repeats that for 40°.
    row = sum(angle > start for start, _, _ in table[1:])
    low, high = table[row], table[row + 1]
    along = (angle - low[0]) / (high[0] - low[0])
    first, second = (low[k] + along * (high[k] - low[k]) for k in (1, 2))
    return float(2 ** (3 * n + 3) * ((first + second * n) / n) ** n)
