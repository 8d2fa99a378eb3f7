"""Calibrate a drag reducer in two bores of a test loop, and carry it to a plant's line.

The readings in calibration.csv are made up. The same job from the command line is

    rheoduct calibrate examples/calibration.toml examples/calibration.csv --output polymer.toml
"""

from pathlib import Path

import rheoduct as rd

data = rd.read_loop_data(Path(__file__).with_suffix(".csv"))
water = rd.Newtonian(viscosity=1e-3, density=998)
start = rd.PolymerSolution(base=water, onset_stress=500, slope_increment=1)  # a poor guess
loop = rd.Line([rd.Pipe(10, rd.Circle(0.025))])  # The file gives the bore of each reading.
result = rd.calibrate(loop, start, data)
for name, error in result.stderr.items():
    print(f"{name} = {result.parameters[name]:.2f} ± {error:.2f}")
for line in result.lines:
    print(f"{line.name}: {line.rms:.1%} rms, bias {line.bias:+.1%}")

plant, flow = rd.Line([rd.Pipe(2000, rd.Circle(0.15))]), 200 / 3600
summary = rd.sweep(
    lambda fluid: plant.pressure_drop(fluid, flow), {"fluid": result}, 20_000, seed=1
)
low, high = summary.quantile([0.025, 0.975]) / 1e3
print(f"2 km of 150 mm at 200 m³/h: {low:.0f} to {high:.0f} kPa, with 95 % confidence")
print(f"Without the polymer: {plant.pressure_drop(water, flow) / 1e3:.0f} kPa")
