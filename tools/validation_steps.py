"""Writes tests/data/laminar_steps_wide.csv: laminar flow of a power law through a sudden step.

It solves the axisymmetric Navier-Stokes equations with NGSolve (the extra `bench`), on cubic
elements graded at the corner, in about a minute. The narrow pipe has a unit bore and speed, and the
density is 1. `excess_drop` is the static drop beyond developed friction, in its velocity heads.
"""

import math
from collections.abc import Iterator
from pathlib import Path

import ngsolve as ng
from netgen.geom2d import SplineGeometry

from rheoduct._support.tables import write_atomically

TABLE = Path(__file__).resolve().parent.parent / "tests" / "data" / "laminar_steps_wide.csv"
AREA_RATIOS_AND_INDICES = (
    *((0.01, 1), (0.02, 0.5), (0.0625, 0.75), (0.125, 0.5), (0.125, 1)),
    *((0.25, 0.3), (0.25, 1.4), (0.375, 0.75), (0.75, 0.5), (0.75, 1)),
)
REYNOLDS = {"contraction": (1, 3, 7, 16, 50, 150), "expansion": (1, 3, 7, 16, 40)}


def step_mesh(radius: float, wide_length: float, narrow_length: float) -> ng.Mesh:
    """The wide pipe, of this radius, lies at x < 0; y is the distance from the axis."""
    corner, geometry = (0, 0.5), SplineGeometry()
    outline = [(-wide_length, 0), (0, 0), (narrow_length, 0), (narrow_length, 0.5), corner]
    points = [
        geometry.AppendPoint(
            *point, hpref=int(point == corner), maxh=0.08 if point == corner else 9
        )
        for point in [*outline, (0, radius), (-wide_length, radius)]
    ]
    for k, name in enumerate(["axis", "axis", "narrow", "wall", "wall", "wall", "wide"]):
        size = 0.22 if k in (1, 2, 3) else radius / 2.2
        geometry.Append(["line", points[k], points[(k + 1) % 7]], bc=name, maxh=size)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=radius / 2.2))
    mesh.RefineHP(4, 0.25)
    return mesh


def strain(u: ng.CF, v: ng.CF) -> ng.CF:
    shear = (ng.grad(u)[1] + ng.grad(v)[0]) / math.sqrt(2)
    return ng.CF((ng.grad(u)[0], ng.grad(v)[1], v / ng.y, shear))


def navier_stokes(
    space: ng.FESpace, consistency: ng.CF, n: ng.CF, least_rate: float
) -> ng.BilinearForm:
    (u, v, p), (du, dv, dp) = space.TnT()
    rate, test = strain(u, v), strain(du, dv)
    viscosity = consistency * ng.exp((n - 1) / 2 * ng.log(2 * rate * rate + least_rate**2))
    inertia = ng.CF((u, v)) * (ng.grad(u) * du + ng.grad(v) * dv)
    trace = ng.CF((1, 1, 1, 0))
    pressure = p * (test * trace) + dp * (rate * trace) + 1e-11 * p * dp
    form = ng.BilinearForm(space)
    form += (ng.y * (2 * viscosity * (rate * test) + inertia - pressure)).Compile() * ng.dx
    return form


def newton_step(form: ng.BilinearForm, flow: ng.GridFunction, damping: float) -> float:
    """Gives the relative change of the axial velocity."""
    residual, step = flow.vec.CreateVector(), flow.vec.CreateVector()
    form.Apply(flow.vec, residual)
    form.AssembleLinearization(flow.vec)
    step.data = form.mat.Inverse(flow.space.FreeDofs(), inverse="umfpack") * residual
    flow.vec.data -= damping * step
    axial = flow.space.Range(0)
    return ng.Norm(step[axial]) / ng.Norm(flow.vec[axial])


def excess_drops(kind: str, area_ratio: float, n: float) -> Iterator[tuple[float, float]]:
    radius, sign, top = (
        0.5 / math.sqrt(area_ratio),
        1 if kind == "contraction" else -1,
        REYNOLDS[kind][-1],
    )
    # Downstream there is room for the flow to develop again.
    narrow_length = 3 + 0.07 * top * (sign > 0)
    wide_length = 5 * radius + 0.16 * top * min(1, radius - 0.2) * (sign < 0)
    mesh = step_mesh(radius, wide_length, narrow_length)
    held = "wall|narrow|wide"
    space = ng.H1(mesh, order=3, dirichlet=held) * ng.H1(mesh, order=3, dirichlet=held + "|axis")
    flow = ng.GridFunction(space * ng.H1(mesh, order=2))
    consistency, index = ng.Parameter(8), ng.Parameter(1)
    form = navier_stokes(flow.space, consistency, index, 1e-3 * area_ratio**1.5)

    def developed(wall: float, speed: float) -> ng.CF:
        return sign * speed * (3 * n + 1) / (n + 1) * (1 - (ng.y / wall + 1e-30) ** (1 + 1 / n))

    ends = {"narrow": developed(0.5, 1), "wide": developed(radius, area_ratio)}
    flow.components[0].Set(mesh.BoundaryCF(ends, default=0), ng.BND)
    newton_step(form, flow, 1)  # A Newtonian fluid gives the start.
    index.Set(n)
    for re in REYNOLDS[kind]:
        consistency.Set(8 / re / (8 * (3 * n + 1) / (4 * n)) ** n)
        if not any(newton_step(form, flow, min(1.3 * n, 0.8)) < 1e-3 for _ in range(60)):
            raise RuntimeError(f"no convergence: {kind}, {area_ratio}, n = {n}, Re = {re}")
        newton_step(form, flow, 1)  # Damped steps leave the pressure behind.
        narrow_tap, wide_tap = narrow_length - 1, wide_length - 1.5 * radius
        pressure = flow.components[2]
        drop = sign * (pressure(mesh(-wide_tap, radius / 2)) - pressure(mesh(narrow_tap, 0.25)))
        friction = 16 / re * (2 * narrow_tap + area_ratio ** (1.5 * n) * wide_tap / radius)
        yield re, 2 * (drop - friction)


def main() -> None:
    ng.SetNumThreads(1)
    rows = [
        f"{kind},{area_ratio},{n},{re},{drop:.2f}\n"
        for kind in REYNOLDS
        for area_ratio, n in AREA_RATIOS_AND_INDICES
        for re, drop in excess_drops(kind, area_ratio, n)
    ]
    write_atomically(TABLE, "".join(["kind,area_ratio,n,re,excess_drop\n", *rows]).encode())


if __name__ == "__main__":
    main()
