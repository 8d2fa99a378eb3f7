"""How much drag reducer? The case of dose.toml, in Python."""

import dataclasses

import numpy as np

import rheoduct as rd

crude = rd.Newtonian(viscosity=9e-6 * 860, density=860)
# The three constants come from the vendor, or from rd.calibrate; these are made up.
product = rd.PolymerSolution(
    base=crude, dose_wppm=0, max_drag_reduction=0.65, half_dose_wppm=12, decay_length=150e3
)
curve = {"flow_rate": np.array([0, 1000, 2000]) / 3600, "head": [620, 570, 420]}
line = rd.Line(
    [
        rd.Pipe(80e3, rd.nominal_pipe(20), "commercial steel", rise=60),
        rd.Pump(**curve, efficiency=0.82, label="booster"),  # It destroys the polymer.
        rd.Injection(),
        rd.Pipe(70e3, rd.nominal_pipe(20), "commercial steel", rise=-20),
    ]
)

flow, allowed = 1600 / 3600, 45e5
delivery = {"outlet_pressure": 11e5}  # Absolute. It keeps the booster's suction above boiling.
dose = rd.required_dose(line, product, flow, allowed, **delivery)
print(f"Untreated, the line needs {line.pressure_drop(crude, flow, **delivery) / 1e5:.1f} bar.")
print(f"With {dose:.1f} wppm at each station it needs {allowed / 1e5:.0f} bar.\n")
dosed = dataclasses.replace(product, dose_wppm=dose)
print(line.report(dosed, flow, **delivery), end="\n\n")

flows = np.array([1400, 1500, 1600, 1700])
doses = rd.required_dose(line, product, flows / 3600, allowed, **delivery)
for each, needed in zip(flows, doses, strict=True):
    print(f"{each} m³/h: {needed:.1f} wppm")
