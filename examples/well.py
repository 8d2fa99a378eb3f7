"""From six dial readings to standpipe pressure and ECD. The case of well.toml, in Python."""

import warnings
from pathlib import Path

import numpy as np
import pint

import rheoduct as rd

u = pint.UnitRegistry()
ft, inch, gallon = u.foot, u.inch, u.gallon

with warnings.catch_warnings():
    # The reader says that it takes the dial to be a standard viscometer's, as this one is.
    warnings.simplefilter("ignore", rd.DataWarning)
    curve = rd.read_flow_curve(Path(__file__).with_name("mud.csv"))
mud = rd.fit(curve, rd.HerschelBulkley, density=11 * u.pound / gallon).fluid

hole, flow, depth = 8.5 * inch, 400 * gallon / u.minute, 10_000 * ft
down = [
    rd.Pipe(9400 * ft, rd.Circle(4.276 * inch), rise=-9400 * ft, label="drill pipe"),
    rd.Pipe(600 * ft, rd.Circle(3 * inch), rise=-600 * ft, label="collars"),
    rd.Nozzle(area=3 * np.pi / 4 * (13 / 32 * inch) ** 2, label="bit"),
]
up = [
    rd.Pipe(600 * ft, rd.Annulus(6.5 * inch, hole), rise=600 * ft),
    rd.Pipe(9400 * ft, rd.Annulus(5 * inch, hole, eccentricity=0.5), rise=9400 * ft),
]

results = {}
print(f"{'':16}{'standpipe, psi':>16}{'annulus, psi':>14}{'ECD, lb/gal':>13}")
for law in ("dodge_metzner", "wilson_thomas"):
    report = rd.Line(down + up, turbulent_law=law).report(mud, flow)
    standpipe = report.pressure_drop * u.Pa
    annulus = sum(element.loss for element in report.elements[len(down) :]) * u.Pa
    ecd = mud.density * u("kg/m^3") + annulus / (u.standard_gravity * depth)
    results[law] = standpipe, ecd
    print(f"{law:16}{standpipe.m_as('psi'):16.0f}{annulus.m_as('psi'):14.0f}", end="")
    print(f"{ecd.m_as('lb/gallon'):13.2f}")
