"""Writes docs/validation.md: every figure on that page is computed here."""

import importlib
import importlib.metadata
import math
import sys
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from validation_measured import MEASURED, ROOT, Row, Xanthan, columns, newtonian, read

import rheoduct as rd
from rheoduct._line import TURBULENT_LAWS
from rheoduct._support.tables import write_atomically

DATA = ROOT / "tests" / "data"


def worst(ours: Any, theirs: Any) -> str:
    return f"{np.max(np.abs(np.divide(ours, theirs) - 1)):.0e}"


def table(header: Row, rows: Iterable[Row]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def exact_solutions() -> Iterator[Row]:
    digits = "its equation in 30 digits"
    cases = read(DATA / "friction.csv")
    for law in dict.fromkeys(case["law"] for case in cases):
        own = [
            {k: float(v) for k, v in c.items() if v and k != "law"}
            for c in cases
            if c["law"] == law
        ]
        theirs = [case.pop("f_darcy") for case in own]
        ours = [getattr(rd.friction, law)(**case) for case in own]
        yield f"`friction.{law}`", digits, str(len(own)), worst(ours, theirs)

    names = "deborah", "beta", "shape_integral", "length_over_d_at_re_1e4"
    deborah, beta, integral, length = columns(DATA / "entrance.csv", *names)
    yield (
        "`entrance.shape_integral`",
        digits,
        "12",
        worst(rd.entrance.shape_integral(beta), integral),
    )
    ours = rd.entrance.turbulent_length(1e4, deborah)
    yield "`entrance.turbulent_length`", digits, "12", worst(ours, length)

    names = "amplitude_ratio", "mean", "first_harmonic", "second_harmonic"
    amplitude, *harmonics = columns(DATA / "pulsating.csv", *names)
    ours = rd.pulsating.stress_harmonics(amplitude)
    yield "`pulsating.stress_harmonics`", digits, "5", worst(ours, np.transpose(harmonics))

    ours = rd.duct.f_re(rd.Circle(1), [0.5, 0.7, 0.4], [1, 10, 0.1])
    theirs = [36.295852631, 38.308202415, 54.004713283]
    yield "Modified power law in a round pipe", "11-digit values", "3", worst(ours, theirs)
    plug = np.array([0.1, 0.25, 0.4])
    mud = rd.Bingham(yield_stress=plug / 2, plastic_viscosity=1, density=1)
    flow = np.pi / 8 * np.array([0.0888537354, 0.0396300764, 0.0071565341])
    ours = rd.duct.flow(mud, rd.Annulus(1, 2), flow).pressure_gradient
    yield "Bingham plastic in an annulus", "the closed form, to 10 decimals", "3", worst(ours, 1)
    ours = rd.duct.f_re(rd.Annulus(ratio := np.array([0.1, 0.25, 0.5, 0.75]), 1))
    theirs = 64 * (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / np.log(ratio))
    yield "Newtonian annulus", "the closed form", "4", worst(ours, theirs)

    cases = read(DATA / "duct_f_re.csv")
    ours = [solve(case).f_re for case in cases]
    theirs = [float(case["f_re_darcy"]) for case in cases]
    yield (
        "`duct.solve`, triangles and rectangles",
        "NGSolve, order 5",
        str(len(cases)),
        worst(ours, theirs),
    )
    ours = rd.duct.solve(rd.IsoscelesTriangle(1, 30)).f_re
    yield "`duct.solve`, equilateral triangle", "160/3", "1", worst(ours, 160 / 3)
    ours = rd.duct.solve(rd.Polygon([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)])).f_re
    yield "`duct.solve`, three squares in an L", "63.061775", "1", worst(ours, 63.061775)


def solve(case: dict[str, str]) -> Any:
    shape = float(case["half_apex_deg_or_aspect"])
    section = (
        rd.IsoscelesTriangle(1, shape) if case["section"] == "isosceles" else rd.Rectangle(1, shape)
    )
    return rd.duct.solve(section, float(case["n"]), float(case["beta"]), shear=case["shear"])


def yield_stress() -> Iterator[Row]:
    gradients: dict[str, list[float]] = {}
    for case in read(DATA / "duct_yield_stress.csv"):
        shape, eccentricity = float(case["shape"]), float(case["eccentricity"] or 0)
        section = {
            "rectangle": partial(rd.Rectangle, 1, shape),
            "ellipse": partial(rd.Ellipse, 1, shape),
            "triangle": partial(rd.IsoscelesTriangle, 1, shape),
            "annulus": partial(rd.Annulus, shape, 1, eccentricity),
        }[case["section"]]()
        fluid = rd.HerschelBulkley(
            yield_stress=float(case["yield_stress"]), consistency=1, n=float(case["n"]), density=1
        )
        flow = rd.duct.flow(fluid, section, float(case["mean_velocity"]) * section.area)
        name = "eccentric annulus" if eccentricity else case["section"]
        gradients.setdefault(name.capitalize(), []).append(flow.pressure_gradient)
    for name, found in gradients.items():
        yield name, str(len(found)), worst(found, 1)


def flow_curve_fits() -> Iterator[Row]:
    package = importlib.metadata.distribution("rheopy-rheodata")
    curve = rd.read_flow_curve(
        str(package.locate_file("rheodata/datasets/caggioni_linear_polymer_flow/data.csv"))
    )
    for result in rd.rank_models(curve):
        yield type(result.fluid).__name__, f"{result.rms:.2%}", ", ".join(result.undetermined)


def papers() -> Iterator[Row]:
    yk, kr, pa, le = "Yoo and Kim", "Kim and Ryu", "Park et al.", "Lee"
    re, roughness = np.geomspace(4e3, 1e8, 50)[:, None], np.geomspace(1e-6, 0.05, 30)
    y = 2 / np.sqrt(rd.friction.colebrook(re, roughness))
    theirs = y
    for _ in range(50):
        theirs = 2.28 - 4 * np.log10(roughness + 4.68 * theirs / re)
    yield (
        yk,
        "Their eq. 17 against `colebrook`",
        "rounded constants",
        f"within {np.abs((y / theirs) ** 2 - 1).max():.1%}",
    )
    rises = ", ".join(
        f"{rd.fittings.lookup(name).polymer_ratio - 1:.0%}"
        for name in ("elbow", "tee", "gate valve")
    )
    yield yk, "Extra loss of an elbow, tee and gate valve (an input)", "20%, 24%, 75%", rises

    ratio = rd.entrance.turbulent_length(1e4, 5) / rd.entrance.turbulent_length(1e4)
    yield kr, "Entrance length at De = 5 over water's", "about 1.8, measured", f"{ratio:.2f}"
    water, narrow = rd.Newtonian(viscosity=1.307e-3, density=1000), rd.Circle(0.026)
    step = rd.Line([rd.Pipe(0, rd.Circle(0.052)), rd.Contraction(), rd.Pipe(0, narrow)])
    heads = (
        step.pressure_drop(f, narrow.area) / 500
        for f in (water, rd.PolymerSolution(base=water, saturated=True))
    )
    yield (
        kr,
        "C of the contraction, water and polymer (an input)",
        "1.35, 1.85",
        ", ".join(f"{c:.2f}" for c in heads),
    )
    speeds = np.array([[2], [6.7]]) * 6.30902e-5 / narrow.area
    re = rd.polyacrylamide(1000, 10).reynolds(speeds, 0.026)
    yield (
        kr,
        "Re′ of 1000 wppm in the rig, with our unit for K",
        "3,000 to 20,000",
        f"{re.min():,.0f} to {re.max():,.0f}",
    )
    for label, re in (("2e4 to 1e5", np.geomspace(2e4, 1e5, 9)), ("5e3", np.array([5e3]))):
        deborah = np.arange(11)[:, None]
        excess = rd.friction.seyer_metzner(re, deborah) / rd.friction.deborah_fit(re, deborah) - 1
        yield (
            kr,
            f"`seyer_metzner` over their Table 2, Re {label}",
            "a fit to it",
            f"{excess.min():+.1%} to {excess.max():+.1%}",
        )

    air, duct = rd.Newtonian(viscosity=1.48e-5 * 1.217, density=1.217), rd.Rectangle(0.04, 0.04)
    phase, misses = np.arange(12) * math.pi / 6, []
    for re_mean, amplitude in ((33_200, 0.6), (66_400, 0.7)):
        gradient = rd.pulsating.cycle(
            air, duct, re_mean * 1.48e-5 / 0.04, amplitude, 2.08
        ).gradient(phase)
        residual = rd.pulsating.decompose(phase / (2 * math.pi), gradient, 1).residual
        misses.append(f"{residual / np.sqrt(np.mean(gradient**2)):.1%}")
    yield pa, "What a mean and a fundamental miss of the gradient", "within 5%", ", ".join(misses)

    ours = rd.duct.f_re(rd.IsoscelesTriangle(1, [10, 20, 30, 60]))
    gap = np.abs(np.array([51.36, 52.95, 53.40, 51.02]) / ours - 1).max()
    yield le, "Table 3 at 10°, 20°, 30° and 60°", "51.36, 52.95, 53.40, 51.02", f"within {gap:.2%}"
    ours = rd.duct.f_re(rd.IsoscelesTriangle(1, 45))
    yield le, "Table 3 at 45°, [which is wrong](lee-tables.md)", "58.06", f"{ours:.4f}"


def main() -> None:
    if not MEASURED.is_dir():
        sys.exit(f"The measurements are not in {MEASURED}: see docs/validation.md.")
    warnings.simplefilter("ignore", rd.RangeWarning)
    warnings.simplefilter("ignore", rd.FitWarning)
    sys.path.append(str(ROOT / "tests"))  # For the random cases that the tests use.
    lines = importlib.import_module("validation_lines")
    steps = lines.steps(read(DATA / "laminar_steps.csv"), read(DATA / "laminar_steps_wide.csv"))
    errors = "Largest error, 2 heads or more", "Largest error below that, in heads"
    first_law, *other_laws = (f"`{law}`" for law in TURBULENT_LAWS)
    xanthan = Xanthan()
    xanthan.plot_predictions()
    xanthan.plot_friction()
    every_law = (f"`{law}`" for law in xanthan.annulus.by_law)
    page = (
        (ROOT / "tools" / "validation.md.in")
        .read_text(encoding="utf-8")
        .format(
            exact=table(("Model", "Against", "Cases", "Largest relative error"), exact_solutions()),
            yielding=table(("Section", "Cases", "Largest error of the gradient"), yield_stress()),
            agreement=table(
                ("Turbulent law", "Cases", "`pressure_drop`", "`flow_rate`", "`diameter`"),
                lines.agreement(),
            ),
            steps=table(("Step", "Area ratio", "n", "Re′", "Cases", *errors), steps),
            laws=table(
                ("Fluid", "τ_y, K, n, ρ", "Pipe", f"{first_law}, Pa/m", *other_laws),
                lines.turbulent_laws(),
            ),
            newtonian=table(("Measurements", "Points", "Mean error", "rms error"), newtonian()),
            xanthan=table(("Flow", "Points", *every_law), xanthan.laws()),
            eccentricities=table(
                ("Eccentricity", "Flow", "Points", first_law, "`api_13d`", "`tung`"),
                xanthan.eccentricities(),
            ),
            reynolds=table(
                ("Tung's asymptote, at", "Range of that number", "Error"),
                xanthan.reynolds_numbers(),
            ),
            calibrated=table(
                ("Calibrated", "Error in the pipe", "Error in the annulus"), xanthan.calibrated()
            ),
            fits=table(("Model", "rms error", "Left open by the data"), flow_curve_fits()),
            papers=table(("Paper", "Quantity", "The paper", "rheoduct"), papers()),
        )
    )
    write_atomically(ROOT / "docs" / "validation.md", page.encode())


if __name__ == "__main__":
    main()
