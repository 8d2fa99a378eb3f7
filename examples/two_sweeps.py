"""What `./run` shows: the packaged case, then a fluid fitted to a rheometer's file, 10⁷ cases each.

Both are timed against `rheoduct.reference`, in plain Python, on a sample whose answers must agree.
"""

import argparse
import time
from importlib import resources

import numpy as np
from scipy import stats

import rheoduct as rd
from rheoduct.cli import main as command

PACKAGED = resources.files("rheoduct.cli")
TOLERANCE = 1e-8


def packaged_case(library, flow, viscosity, onset_stress, slope_increment, roughness):
    """The packaged case file, by `rd` or by `rd.reference`: its drop with and without polymer."""
    water = library.Newtonian(viscosity=viscosity, density=998)
    polymer = {"onset_stress": onset_stress, "slope_increment": slope_increment}
    line = library.Line(
        [
            library.Pipe(120, library.Circle(0.052), roughness),
            library.Fitting("elbow", count=4),
            library.Fitting("gate valve"),
            library.Contraction(),
            library.Pipe(4.5, library.Circle(0.026), 1.5e-6),
        ]
    )
    fluids = library.PolymerSolution(base=water, **polymer), water
    return [line.pressure_drop(fluid, flow) for fluid in fluids]


def fitted_case(library, flow, zero_shear_viscosity, consistency, n):
    """A modified power law in a line with fittings; laminar, in transition and turbulent."""
    fluid = library.ModifiedPowerLaw(
        zero_shear_viscosity=zero_shear_viscosity, consistency=consistency, n=n, density=1000
    )
    line = library.Line(
        [
            library.Pipe(80, library.Circle(0.0525), 4.5e-5, rise=4),
            library.Fitting("flanged elbow", count=6),
            library.Fitting("ball valve", count=2),
        ]
    )
    return [line.pressure_drop(fluid, flow)]


def check(model, columns):
    """The reference's seconds for a case, and its largest relative difference from the kernels."""
    cases = np.transpose(columns).tolist()
    model(rd.reference, *cases[0])  # Imports are not timed.
    start = time.perf_counter()
    slow = [model(rd.reference, *case) for case in cases]
    seconds = (time.perf_counter() - start) / len(cases)
    return seconds, np.abs(np.transpose(slow) / model(rd, *columns) - 1).max()


def sweep_packaged_case(samples, checked, random):
    inputs = [
        stats.norm(10 / 3600, 0.4 / 3600),
        stats.norm(1e-3, 8e-5),
        stats.lognorm(np.log(1.4), scale=1.5),
        stats.uniform(8, 6),
        stats.loguniform(2e-5, 1e-4),
    ]
    seconds, difference = check(packaged_case, [each.rvs(checked, random) for each in inputs])
    in_file = rd.read_case(PACKAGED / "example.toml").solve().pressure_drop
    in_python = packaged_case(rd.reference, *(each.median() for each in inputs))[0]

    start = time.perf_counter()
    if status := command(["sweep", "--example", "--samples", str(samples)]):
        raise SystemExit(status)
    return time.perf_counter() - start, seconds, max(difference, abs(in_file / in_python - 1))


def sweep_fitted_fluid(samples, checked, random):
    fit = rd.fit(rd.read_flow_curve(PACKAGED / "example.csv"), rd.ModifiedPowerLaw, density=1000)
    names = ("zero_shear_viscosity", "consistency", "n")
    flow = stats.uniform(6 / 3600, 18 / 3600)
    print("\n\nA modified power law, fitted to the packaged rheometer file, at 6 to 24 m³/h")
    print(", ".join(f"{x} {getattr(fit.fluid, x):.3f} ± {fit.stderr[x]:.3f}" for x in names))

    def model(fluid, flow):
        return fitted_case(rd, flow, *(getattr(fluid, name) for name in names))[0]

    parameters = [random.normal(getattr(fit.fluid, x), fit.stderr[x], checked) for x in names]
    checks = check(fitted_case, [flow.rvs(checked, random), *parameters])
    start = time.perf_counter()
    drop = rd.sweep(model, {"fluid": fit, "flow": flow}, samples)
    seconds = time.perf_counter() - start
    low, median, high = drop.quantile([0.05, 0.5, 0.95]) / 1000
    print(f"{drop.count:,} random samples in {seconds:.2f} s")
    print(f"Pressure drop {median:.1f} kPa; nine in ten lie from {low:.1f} to {high:.1f} kPa")
    return seconds, *checks


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=float, default=1e7, help="in each sweep")
    parser.add_argument("--checked", type=int, default=200, help="cases for the reference")
    arguments = parser.parse_args()
    if not (1 <= arguments.samples < 1e15 and arguments.checked >= 1):
        parser.error("--samples and --checked must be at least 1, and --samples below 1e15")
    samples, random = int(arguments.samples), np.random.default_rng(0)
    rows = {
        "packaged case": sweep_packaged_case(samples, arguments.checked, random),
        "fitted fluid": sweep_fitted_fluid(samples, arguments.checked, random),
    }

    print(f"\n\nAgainst the reference on {arguments.checked:,} cases; threads: {rd.get_threads()}")
    print(f"{'':14}{'sweep':>9}{'each case':>12}{'reference':>12}{'ratio':>10}{'difference':>12}")
    for name, (fast, slow, difference) in rows.items():
        times = f"{fast:7.2f} s{1e9 * fast / samples:9,.0f} ns{1e6 * slow:9,.0f} µs"
        print(f"{name:14}{times}{slow * samples / fast:9,.0f}x{difference:12.1e}")
    if not all(difference < TOLERANCE for *_, difference in rows.values()):
        raise SystemExit(f"The kernels and the reference differ by more than {TOLERANCE:g}.")


if __name__ == "__main__":
    main()
