"""The tables of docs/validation.md that concern lines."""

import math
import random
from collections.abc import Iterator

import numpy as np

import rheoduct as rd
import twins
from rheoduct._fluids import MODELS
from rheoduct._line import TURBULENT_LAWS

Row = tuple[str, ...]
# A name, the bore in m, the speed in m/s, and the fluid's τ_y, K, n and density.
SLURRIES = (
    ("Water", 0.1, 2, 0, 1e-3, 1, 1000),
    ("A thin polymer solution", 0.05, 3, 0, 0.02, 0.7, 1000),
    ("A strongly thinning one", 0.1, 4, 0, 0.5, 0.4, 1000),
    ("Drilling mud in drill pipe", 0.1, 4, 5, 0.15, 0.7, 1200),
    ("Thin tailings", 0.2, 3, 3, 0.01, 1, 1400),
    ("Thickened tailings", 0.2, 5, 30, 0.02, 1, 1600),
    ("Sewage sludge", 0.15, 4, 10, 0.4, 0.55, 1020),
)


def step_heads(row: dict[str, str]) -> float:
    ratio, n, re = (float(row[key]) for key in ("area_ratio", "n", "re"))
    fluid = rd.PowerLaw(consistency=8 / re / (6 + 2 / n) ** n, n=n, density=1)
    narrow, wide = rd.Pipe(0, rd.Circle(1)), rd.Pipe(0, rd.Circle(ratio**-0.5))
    narrows = row["kind"] == "contraction"
    elements = [wide, rd.Contraction(), narrow] if narrows else [narrow, rd.Expansion(), wide]
    return 2 * rd.Line(elements).pressure_drop(fluid, math.pi / 4)


def steps(*tables: list[dict[str, str]]) -> Iterator[Row]:
    for table in tables:
        for kind in ("contraction", "expansion"):
            rows = [row for row in table if row["kind"] == kind]
            solved = np.array([float(row["excess_drop"]) for row in rows])
            miss = np.abs([step_heads(row) for row in rows] - solved)
            spans = [
                sorted({row[key] for row in rows}, key=float) for key in ("area_ratio", "n", "re")
            ]
            yield (
                kind.capitalize(),
                *(f"{span[0]} to {span[-1]}" for span in spans),
                str(len(rows)),
                f"{(miss / np.abs(solved))[np.abs(solved) >= 2].max():.1%}",
                f"{miss[np.abs(solved) < 2].max():.2f}",
            )


def turbulent_laws() -> Iterator[Row]:
    for name, bore, speed, yield_stress, consistency, n, density in SLURRIES:
        fluid = rd.HerschelBulkley(
            yield_stress=yield_stress, consistency=consistency, n=n, density=density
        )
        pipe = rd.Pipe(1, rd.Circle(bore))
        reports = [
            rd.Line([pipe], law).report(fluid, speed * pipe.section.area) for law in TURBULENT_LAWS
        ]
        if any(report.elements[0].regime != "turbulent" for report in reports):
            raise RuntimeError(f"{name} is not turbulent by every law")
        first, *others = (report.pressure_drop for report in reports)
        yield (
            name,
            f"{yield_stress:g}, {consistency:g}, {n:g}, {density:g}",
            f"{1000 * bore:g} mm, {speed:g} m/s",
            f"{first:,.0f}",
            *(f"{other / first - 1:+.0%}" for other in others),
        )


def agreement() -> Iterator[Row]:
    rng = random.Random(1)
    for law in TURBULENT_LAWS:
        polymers = ("plain", "dose") if law == "api_13d" else twins.POLYMERS
        cases = [(model, polymer) for model in MODELS for polymer in (None, *polymers)] * 2
        misses = []
        for model, polymer in cases:
            fluid, line = twins.random_fluid(rng, model), twins.random_line(rng, law)
            fluid = twins.random_polymer(rng, fluid, polymer) if polymer else fluid
            flow = abs(twins.random_flow(rng, line, fluid))
            drop = line.pressure_drop(fluid, flow)
            answers = [
                (own.pressure_drop(f, flow), own.flow_rate(f, drop), own.diameter(f, flow, drop))
                for own, f in ((line, fluid), twins.twin((line, fluid), rd))
            ]
            misses.append(np.abs(np.divide(*answers) - 1))
        yield f"`{law}`", str(len(cases)), *(f"{miss:.0e}" for miss in np.max(misses, axis=0))
