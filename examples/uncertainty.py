"""Carry a fit's uncertainty into the design. The case of uncertainty.toml, in Python."""

import dataclasses
from pathlib import Path

from scipy import stats

import rheoduct as rd

curve = rd.read_flow_curve(Path(__file__).with_name("sludge.csv"))
fit = rd.fit(curve, rd.HerschelBulkley, density=1040)
line = rd.Line(
    [rd.Pipe(400, rd.nominal_pipe("DN 100"), "HDPE", rise=6), rd.Fitting("flanged elbow", count=8)]
)


def model(fluid, density, flow_rate):
    """`fluid` comes with arrays of parameters, drawn together from the fit's covariance."""
    sludge = dataclasses.replace(fluid, density=density)
    return {"drop": line.pressure_drop(sludge, flow_rate), "restart": line.restart_pressure(sludge)}


inputs = {
    "fluid": fit,
    "density": stats.norm(1040, 15),
    "flow_rate": stats.norm(30 / 3600, 1.5 / 3600),
}
# The feed pump gives less when the sludge is heavier.
results = rd.sweep(model, inputs, 200_000, correlation={("density", "flow_rate"): -0.6})

for name, summary in results.items():
    low, median, high = summary.quantile([0.05, 0.5, 0.95]) / 1000
    print(f"{name}: {median:.1f} kPa, and nine in ten from {low:.1f} to {high:.1f} kPa")
    print(
        "  variance: " + ", ".join(f"{x} {share:.0%}" for x, share in summary.sensitivity.items())
    )
