"""The tables and plots of docs/validation.md that compare rheoduct with measurements."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from fluids.friction import oregon_smooth_data
from matplotlib.ticker import LogLocator

import rheoduct as rd
from rheoduct._developed.laws import rival_laws

ROOT = Path(__file__).resolve().parent.parent
MEASURED = ROOT.parent / "shared" / "measured"
GALLON_A_MINUTE = 6.30902e-5
Row = tuple[str, ...]


def read(path: Path) -> list[dict[str, str]]:
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, skipinitialspace=True))


def columns(path: Path, *names: str) -> list[Any]:
    rows = read(path)
    return [np.array([float(row[name]) for row in rows]) for name in names]


def miss(ours: Any, measured: Any) -> str:
    """The mean error, and the rms error."""
    error = ours / measured - 1
    mean = f"{round(100 * error.mean()):+d}".replace("-", "−").replace("+0", "0")
    return f"{mean}, {100 * np.sqrt(np.mean(error**2)):.0f}"


def save(figure: Any, name: str) -> None:
    figure.savefig(ROOT / "docs" / "images" / name, dpi=100, metadata={"Software": None})
    plt.close(figure)


def plain_ticks(ax: Any, multiples: tuple[int, ...]) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=multiples))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")


def parity_axes(ax: Any, title: str, quantity: str, low: float, high: float) -> None:
    ends = np.array([low, high])
    ax.fill_between(ends, 0.9 * ends, 1.1 * ends, color="0.88", label="Within 10 %")
    ax.plot(ends, ends, color="0.4", linewidth=0.8, zorder=1)
    ax.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal", title=title)
    ax.set(xlabel=f"Measured {quantity}", ylabel=f"Predicted {quantity}")
    plain_ticks(ax, (1,) if high > 300 * low else (1, 2, 5))


def newtonian_sets() -> Iterator[tuple[str, Any, Any]]:
    """A name, our friction factors above Re 4000, and the measured ones."""

    def compare(name: str, section: rd.Section, re: Any, f: Any, rough: Any = 0.0) -> Any:
        bore, kept = section.hydraulic_diameter, re > 4000
        line = rd.Line([rd.Pipe(bore, section, rough * bore)])
        ours = 2 * line.pressure_drop(rd.Newtonian(viscosity=bore / re, density=1), section.area)
        return name, ours[kept], f[kept]

    pipe = rd.Circle(1)
    yield compare("Oregon smooth pipe", pipe, *np.array(oregon_smooth_data))
    yield compare("Superpipe", pipe, *columns(MEASURED / "superpipe.csv", "re", "darcy_f"))
    names = "Reynolds number", "Friction coefficient"
    re, f = columns(MEASURED / "stanton-pannell-1914.csv", *names)
    yield compare("Stanton and Pannell, smooth pipes", pipe, re, 8 * f)
    ducts = {"round": pipe, "square": rd.Rectangle(1, 1), "rectangular": rd.Rectangle(8, 1)}
    for name, section in ducts.items():
        re, f = columns(MEASURED / f"huebscher-1947-{name}.csv", "R_e", "f")
        yield compare(f"Huebscher, {name.replace('rectangular', '8:1')} duct", section, re, f)
    re, f, rough = columns(MEASURED / "nikuradse.csv", "re", "darcy_f", "relative_roughness")
    fully = re * np.sqrt(f / 8) * rough > 70
    for name, kept in (("fully rough", fully), ("not yet fully rough", ~fully)):
        yield compare(f"Nikuradse, {name}", pipe, re[kept], f[kept], rough[kept])


def newtonian() -> Iterator[Row]:
    figure, ax = plt.subplots(figsize=(6.5, 6.5), layout="constrained")
    parity_axes(ax, "Newtonian fluids above Re 4000", "Darcy f", 0.006, 0.08)
    for (name, ours, measured), marker in zip(newtonian_sets(), "osD^v<+x", strict=True):
        ax.plot(measured, ours, marker, markersize=3.5, alpha=0.7, label=name)
        error = ours / measured - 1
        mean, rms = f"{error.mean():+.1%}".replace("-", "−"), np.sqrt(np.mean(error**2))
        yield name, str(error.size), mean, f"{rms:.1%}"
    ax.legend(loc="lower right", fontsize="small")
    save(figure, "validation-newtonian.png")


@dataclass(frozen=True)
class Points:
    """Rows of xanthan-loop.csv that are all in pipes, or all in annuli."""

    rows: Any

    def where(self, kept: Any) -> "Points":
        return Points(self.rows[kept])

    @property
    def gradient(self) -> Any:
        return self.rows["gradient"]

    @cached_property
    def fluid(self) -> rd.HerschelBulkley:
        stress, k, n = (self.rows[name] for name in ("yield_stress", "k", "n"))
        return rd.HerschelBulkley(yield_stress=stress, consistency=k, n=n, density=1000)

    @cached_property
    def section(self) -> Any:
        inner, outer = self.rows["inner_diameter"], self.rows["outer_diameter"]
        return rd.Annulus(inner, outer, self.rows["eccentricity"]) if inner[0] else rd.Circle(outer)

    @cached_property
    def head(self) -> Any:
        """The gradient at f = 1."""
        return 500 * (self.rows["flow"] / self.section.area) ** 2 / self.section.hydraulic_diameter

    def predicted(self, fluid: rd.Fluid, law: str = "dodge_metzner") -> Any:
        return rd.Line([rd.Pipe(1, self.section)], law).pressure_drop(fluid, self.rows["flow"])

    @cached_property
    def by_law(self) -> dict[str, Any]:
        return {name: self.predicted(*rival) for name, rival in rival_laws(self.fluid).items()}

    def reynolds(self, section: rd.Section) -> Any:
        """64/f of laminar flow through that section, at the measured velocity."""
        flow = self.rows["flow"] / self.section.area * section.area
        return 64 * self.head / rd.duct.flow(self.fluid, section, flow).pressure_gradient


class Xanthan:
    def __init__(self) -> None:
        path = MEASURED / "xanthan-loop.csv"
        rows = np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")
        self.pipes = Points(rows[rows["inner_diameter"] == 0])
        self.annuli = Points(rows[rows["inner_diameter"] > 0])
        steady = self.annuli.where(self.annuli.rows["flow"] >= GALLON_A_MINUTE)
        self.groups = {
            f"{name}, {regime}": points.where(points.rows["regime"] == regime)
            for name, points in (("Pipes", self.pipes), ("Annuli", steady))
            for regime in ("laminar", "transitional", "turbulent")
        }
        self.annulus = self.groups["Annuli, turbulent"]
        self.narrowest = steady.where(steady.rows["outer_diameter"] < 0.03)

    def laws(self) -> Iterator[Row]:
        for name, points in self.groups.items():
            misses = (miss(ours, points.gradient) for ours in points.by_law.values())
            yield name, str(len(points.rows)), *misses

    def eccentricities(self) -> Iterator[Row]:
        wide = self.groups["Annuli, laminar"]
        groups = {("0", "Laminar, in a wider annulus"): wide.where(wide.rows["eccentricity"] == 0)}
        rows = self.narrowest.rows
        touching = rows["eccentricity"] == 1
        for name, kept in (("0.8 to 0.85", ~touching), ("1", touching)):
            for regime in ("laminar", "turbulent"):
                points = self.narrowest.where(kept & (rows["regime"] == regime))
                groups[name, regime.capitalize()] = points
        for names, points in groups.items():
            laws = "dodge_metzner", "api_13d", "tung"
            misses = (miss(points.by_law[law], points.gradient) for law in laws)
            yield *names, str(len(points.rows)), *misses

    def reynolds_numbers(self) -> Iterator[Row]:
        """Each reduces to the pipe's own Re′ in a pipe, so each meets the pipe's points alike."""
        points, section = self.annulus, self.annulus.section
        laminar = 64 / points.reynolds(section)
        for name, like in {
            "Re* of the eccentric annulus, as rheoduct does": section,
            "Re* of the concentric annulus": replace(section, eccentricity=0),
            "Re′ of a pipe of the hydraulic diameter": rd.Circle(section.hydraulic_diameter),
        }.items():
            re = points.reynolds(like)
            f = np.maximum(laminar, 4 * 0.332 * re**-0.55)
            yield (
                name,
                f"{re.min():,.0f} to {re.max():,.0f}",
                miss(f * points.head, points.gradient),
            )
        floor = rd.PolymerSolution(base=points.fluid, saturated=True, asymptote="tung")
        name = "Each strip of the gap as a slot with its own Re*"
        yield name, "", miss(_by_strips(points, floor), points.gradient)

    def calibrated(self) -> Iterator[Row]:
        """Each fluid's polymer is fitted to its pipe points beyond laminar flow, and no others."""
        starts: dict[str, dict[str, Any]] = {
            "`drag_reduction`": {"drag_reduction": 0.3},
            "`onset_stress` and `slope_increment`": {"onset_stress": 10, "slope_increment": 10},
        }
        for name, start in starts.items():
            pairs: list[list[Any]] = [[], []]
            for label in np.unique(self.annulus.rows["fluid"]):
                own = (self.pipes.rows["fluid"] == label) & (self.pipes.rows["regime"] != "laminar")
                pipe = self.pipes.where(own)
                annulus = self.annulus.where(self.annulus.rows["fluid"] == label)
                base = pipe.where(0).fluid
                fluid = rd.calibrate(
                    rd.Line([rd.Pipe(1, pipe.section)]),
                    rd.PolymerSolution(base=base, asymptote="tung", **start),
                    pipe.rows["flow"],
                    pipe.gradient,
                ).fluid
                for found, points in zip(pairs, (pipe, annulus), strict=True):
                    found.append([points.predicted(fluid), points.gradient])
            yield name, *(miss(*np.hstack(found)) for found in pairs)

    def plot_friction(self) -> None:
        figure, ax = plt.subplots(figsize=(8, 5), layout="constrained")
        re = np.geomspace(800, 3e4, 200)
        ax.plot(re, rd.friction.darcy(re, 0, 0.45), "C0", label="Dodge and Metzner, n′ = 0.45")
        turbulent = re[re > 4000]
        ax.plot(turbulent, rd.friction.virk(turbulent), "C1", label="Virk's asymptote")
        ax.plot(re, rd.friction.tung(re), "C2", label="Laminar flow and Tung's asymptote")
        touching = self.narrowest.rows["eccentricity"] == 1
        for name, points, style in (
            ("Pipes", self.pipes, "k."),
            ("Annulus, eccentricity 0.8 to 0.85", self.narrowest.where(~touching), "C4+"),
            ("Annulus, eccentricity 1", self.narrowest.where(touching), "C3x"),
        ):
            f = points.gradient / points.head
            ax.plot(points.reynolds(points.section), f, style, markersize=5, label=name)
        ax.set(xscale="log", yscale="log", xlim=(800, 3e4), ylim=(0.004, 0.1))
        ax.set(xlabel="Laminar-equivalent Reynolds number, Re*", ylabel="Darcy friction factor")
        plain_ticks(ax, (1, 2, 5))
        ax.legend(fontsize="small")
        save(figure, "validation-friction.png")

    def plot_predictions(self) -> None:
        figure, axes = plt.subplots(1, 3, figsize=(12, 4.2), layout="constrained")
        panels = [
            ("Laminar annuli", ["Annuli, laminar"], 0.4, 200),
            ("Pipes beyond laminar flow", ["Pipes, transitional", "Pipes, turbulent"], 3, 200),
            (
                "An annulus beyond laminar flow",
                ["Annuli, transitional", "Annuli, turbulent"],
                20,
                200,
            ),
        ]
        styles = {"dodge_metzner": "C0o", "api_13d": "C3x", "virk": "C1^", "tung": "C2s"}
        for ax, (title, names, low, high) in zip(axes, panels, strict=True):
            parity_axes(ax, title, "gradient, kPa/m", low, high)
            groups, laminar = [self.groups[name] for name in names], len(names) == 1
            measured = np.hstack([points.gradient for points in groups])
            for law in (
                ("dodge_metzner", "api_13d") if laminar else ("dodge_metzner", "virk", "tung")
            ):
                ours = np.hstack([points.by_law[law] for points in groups])
                label = "exact laminar flow" if laminar and law == "dodge_metzner" else law
                ax.plot(measured / 1e3, ours / 1e3, styles[law], ms=3.5, alpha=0.7, label=label)
            ax.legend(loc="lower right", fontsize="small")
        save(figure, "validation-xanthan.png")


def _by_strips(points: Points, fluid: rd.Fluid) -> Any:
    """The gradient at which slots side by side, as wide as the local gap, pass the flow."""
    section, strips = points.section, 48
    inner, outer = section.inner_diameter / 2, section.outer_diameter / 2
    angle = (np.arange(strips)[:, None] + 0.5) * np.pi / strips
    offset = section.eccentricity * (outer - inner)
    gap = offset * np.cos(angle) + np.sqrt(outer**2 - (offset * np.sin(angle)) ** 2) - inner
    line = rd.Line([rd.Pipe(1, rd.ParallelPlates(gap, 1))])
    width = (inner + gap / 2) * 2 * np.pi / strips
    low, high = points.gradient / 10, points.gradient * 10
    for _ in range(25):
        middle = np.sqrt(low * high)
        short = (line.flow_rate(fluid, middle) * width).sum(axis=0) < points.rows["flow"]
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return middle
