"""Where does my pump run? The case of pump.toml, in Python."""

import rheoduct as rd

water = rd.Newtonian(viscosity=1e-3, density=998)
treated = rd.PolymerSolution(base=water, drag_reduction=0.3)


def cooling_line(speed_ratio=1.0):
    curve = {"flow_rate": [0, 40 / 3600, 80 / 3600, 120 / 3600], "head": [42, 40, 34, 24]}
    return rd.Line(
        [
            rd.Entrance(),
            rd.Pipe(6, rd.nominal_pipe("DN 150"), "commercial steel", rise=2, label="suction"),
            rd.Pump(**curve, efficiency=0.74, speed_ratio=speed_ratio, label="P-101"),
            rd.Pipe(300, rd.nominal_pipe("DN 100"), "commercial steel", rise=16, label="main"),
            rd.Fitting("flanged elbow", count=6),
            rd.Fitting(kv=160, label="control valve"),
            rd.Exit(),
        ]
    )


# Both tanks are open, so the ends have the same pressure.
line = cooling_line()
duty = line.flow_rate(treated, 0)
print(f"Duty point: {3600 * duty:.1f} m³/h, and {3600 * line.flow_rate(water, 0):.1f} untreated\n")
print(line.report(treated, duty, inlet_pressure=101325, vapour_pressure=2340), end="\n\n")

speeds = [0.8, 0.9, 1.0]
for speed, flow in zip(speeds, cooling_line(speeds).flow_rate(treated, 0), strict=True):
    print(f"At {speed:.0%} of its speed: {3600 * flow:.1f} m³/h")
