"""Draws seven kinds of plot: `python examples/plots.py [FOLDER]`. Needs the extra `plot`.

The pictures in docs/images come from
`python examples/plots.py docs/images --only moody velocity system_curve drag_reduction histogram`.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

import rheoduct as rd

LINE = rd.Line(
    [
        rd.Pipe(length=25, section=rd.Circle(0.052), roughness=4.5e-5),
        rd.Fitting("elbow", count=2),
        rd.Pipe(length=15, section=rd.Circle(0.052), roughness=4.5e-5),
        rd.Fitting("gate valve"),
        rd.Pipe(length=20, section=rd.Circle(0.052), roughness=4.5e-5),
        rd.Contraction(),
        rd.Pipe(length=4.5, section=rd.Circle(0.026), roughness=1.5e-6),
    ]
)


def fluids(viscosity=1e-3, slope_increment=11):
    water = rd.Newtonian(viscosity=viscosity, density=998)
    solution = rd.PolymerSolution(base=water, onset_stress=1.5, slope_increment=slope_increment)
    return {"with polymer": solution, "water": water}


def moody(ax):
    rd.plot.moody(ax=ax)


def velocity(ax):
    section = rd.Polygon(np.array([(0, 0), (6, 0), (6, 2), (2.5, 2), (2.5, 4), (0, 4)]) / 100)
    rd.plot.velocity(rd.duct.solve(section, n=0.5, beta=np.inf), unit=("mm", 1e-3), ax=ax)


def pressure(ax):
    reports = {name: LINE.report(fluid, 10 / 3600) for name, fluid in fluids().items()}
    rd.plot.pressure(reports, ax=ax)


def system_curve(ax):
    case = rd.read_case(Path(__file__).with_name("pump.toml"))
    rd.plot.system_curve(case.line, case.fluid, ax=ax)


def drag_reduction(ax):
    dosed = rd.read_case(Path(__file__).with_name("dose.toml")).solve()
    units = {"unit": ("bar", 1e5), "length_unit": ("km", 1e3)}
    rd.plot.drag_reduction(dosed.line, dosed.fluid, dosed.flow_rate, **units, ax=ax)


def flow_curve(ax):
    truth = rd.Carreau(zero_shear_viscosity=2, time_constant=1.5, n=0.4, density=1000)
    rates = np.geomspace(0.01, 1000, 21)
    noise = np.random.default_rng(1).normal(1, 0.03, len(rates))
    curve = rd.FlowCurve(rates, truth.stress(rates) * noise, "Synthetic data")
    models = (rd.Carreau, rd.ModifiedPowerLaw, rd.PowerLaw)
    rd.plot.flow_curve(curve, [rd.fit(curve, model) for model in models], ax=ax)


def histogram(ax):
    def model(flow_rate, **fluid):
        return {name: LINE.pressure_drop(each, flow_rate) for name, each in fluids(**fluid).items()}

    inputs = {
        "flow_rate": stats.norm(10 / 3600, 0.4 / 3600),
        "viscosity": stats.norm(1e-3, 8e-5),
        "slope_increment": stats.uniform(8, 6),
    }
    drops = rd.sweep(model, inputs, 2**20, method="sobol")
    rd.plot.histogram(drops, label="Pressure drop", unit=("kPa", 1e3), ax=ax)


def main():
    kinds = (moody, velocity, pressure, system_curve, drag_reduction, flow_curve, histogram)
    plots = {draw.__name__: draw for draw in kinds}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path())
    parser.add_argument("--only", nargs="+", choices=plots, default=plots)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name in arguments.only:
        figure = Figure(figsize=(7.2, 4.5), layout="constrained")
        plots[name](figure.add_subplot())
        path = arguments.folder / f"{name.replace('_', '-')}.png"
        figure.savefig(path, dpi=100, metadata={"Software": None}, pil_kwargs={"optimize": True})
        print(path)


if __name__ == "__main__":
    main()
