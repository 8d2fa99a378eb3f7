"""A Herschel-Bulkley fluid in a rectangle, in NGSolve, written as an experienced user would.

It meshes a quarter, condenses the interior unknowns, keeps the symbolic factorisation, and takes
damped Newton steps while it lowers the regularisation of Bercovier and Engelman. Unlike rheoduct
it is told which mesh, order and regularisation to use, and estimates no error. Run this file to
search again for the fastest setting that reaches 1e-4.
"""

import itertools
import time
from dataclasses import dataclass

import ngsolve as ng
from netgen.geom2d import SplineGeometry

ng.SetNumThreads(1)
ng.ngsglobals.msg_level = 0


@dataclass(frozen=True)
class Case:
    """In a rectangle of width 1, for a consistency of 1. The pressure gradient is 1."""

    height: float
    n: float
    yield_stress: float
    velocity: float


@dataclass(frozen=True)
class Setting:
    order: int
    maxh: float
    smoothing: float  # Over the mean velocity divided by the hydraulic diameter.
    extra_quadrature: int = 0


# Rows of tests/data/duct_yield_stress.csv, and the winners of `search`.
BINGHAM = Case(1, 1, 0.15, 1.0094948e-02)
THINNING = Case(0.5, 0.5, 0.08, 4.2603585e-04)
BEST = {BINGHAM: Setting(5, 0.15, 3e-3), THINNING: Setting(6, 0.25, 3e-3, 2)}


def _mesh(height, maxh):
    geometry = SplineGeometry()
    geometry.AddRectangle((0, 0), (0.5, height / 2), bcs=["mirror", "wall", "wall", "mirror"])
    return ng.Mesh(geometry.GenerateMesh(maxh=maxh))


def pressure_gradient(case, setting, flow=1.0):
    """At `flow` times the case's velocity."""
    mesh = _mesh(case.height, setting.maxh)
    space = ng.H1(mesh, order=setting.order, dirichlet="wall")
    trial, test = space.TnT()
    load = ng.LinearForm(test * ng.dx).Assemble().vec
    flow_rate = flow * case.velocity * case.height / 4
    typical_rate = flow * case.velocity * (1 + case.height) / (2 * case.height)
    velocity = ng.GridFunction(space)
    response, step, forces, work = (load.CreateVector() for _ in range(4))

    def solve(form, inverse, right, out):
        work.data = right + form.harmonic_extension_trans * right
        out.data = inverse * work
        out.data += form.harmonic_extension * out
        out.data += form.inner_solve * work

    def factorise(form):
        return form.Assemble().mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")

    laplace = ng.BilinearForm(ng.grad(trial) * ng.grad(test) * ng.dx, condense=True, symmetric=True)
    solve(laplace, factorise(laplace), load, response)
    velocity.vec.data = flow_rate / ng.InnerProduct(load, response) * response

    g, rest = ng.grad(velocity), ng.Parameter(1)
    squared = g * g + rest * rest
    plastic = case.yield_stress / ng.sqrt(squared)
    viscous = 1 if case.n == 1 else ng.exp((case.n - 1) / 2 * ng.log(squared))
    bend = ((case.n - 1) * viscous - plastic) / squared
    tangent = ((plastic + viscous) * ng.Id(2) + bend * ng.OuterProduct(g, g)).Compile()
    # The same rule for both forms, or Newton's method would not converge.
    rule = ng.IntegrationRule(ng.TRIG, 2 * setting.order - 2 + setting.extra_quadrature)
    dx = ng.dx(intrules={ng.TRIG: rule})
    jacobian = ng.BilinearForm(
        (tangent * ng.grad(trial)) * ng.grad(test) * dx, condense=True, symmetric=True
    )
    stress = ng.LinearForm(((plastic + viscous) * g).Compile() * ng.grad(test) * dx)

    inverse, smoothing = None, 1.0
    rest.Set(typical_rate)
    forces.data = stress.Assemble().vec
    for _ in range(200):
        if inverse is None:
            inverse = factorise(jacobian)
        else:
            jacobian.Assemble()
            inverse.Update()
        solve(jacobian, inverse, load, response)
        solve(jacobian, inverse, forces, step)
        gradient = ng.InnerProduct(load, step) / ng.InnerProduct(load, response)
        step.data -= gradient * response
        energy = ng.InnerProduct(step, forces)
        last = smoothing <= setting.smoothing
        if last and energy < 1e-5 * gradient * flow_rate:
            return gradient
        # Halve the step until the slope of the convex energy along it has not overshot.
        velocity.vec.data -= step
        for _ in range(30):
            forces.data = stress.Assemble().vec
            if ng.InnerProduct(step, forces) > -0.5 * energy:
                break
            step *= 0.5
            energy *= 0.5
            velocity.vec.data += step
        if not last and energy < 1e-2 * gradient * flow_rate:
            smoothing = max(0.1 * smoothing, setting.smoothing)
            rest.Set(smoothing * typical_rate)
            forces.data = stress.Assemble().vec
    raise RuntimeError("Newton's method did not converge")


def search(case, settings):
    """Print the fastest settings that are within 1e-4 at the case's flow and at four near it.

    The error swings through zero as the plug's edge moves across the mesh, so one flow alone would
    reward a coarse mesh for its luck.
    """
    flows = (1, 0.6, 0.8, 1.25, 1.6)
    exact = {flow: pressure_gradient(case, Setting(5, 0.02, 1e-5, 2), flow) for flow in flows}
    timed = []
    for setting in settings:
        if all(abs(pressure_gradient(case, setting, f) / exact[f] - 1) <= 1e-4 for f in flows):
            times = []
            for _ in range(3):
                start = time.process_time()
                pressure_gradient(case, setting)
                times.append(time.process_time() - start)
            timed.append((min(times), setting))
    for seconds, setting in sorted(timed, key=lambda row: row[0])[:5]:
        print(f"{1e3 * seconds:.1f} ms:", setting)


if __name__ == "__main__":
    meshes = [(3, 0.05), (3, 0.07), (4, 0.07), (4, 0.1), (5, 0.07), (5, 0.1), (5, 0.15)]
    meshes += [(6, 0.1), (6, 0.15), (6, 0.25), (8, 0.15), (8, 0.25)]
    grid = itertools.product(meshes, [3e-3, 1e-3, 3e-4], [0, 2])
    settings = [Setting(*mesh, smoothing, extra) for mesh, smoothing, extra in grid]
    for case in BEST:
        search(case, settings)
