"""The reader at its limits: 100,000 rows are read, and 5 MB without a curve refused, in 2 s.

A survey of a million points is read in little more than the time of the peer.

The peer is Python's own CSV parser with `float` on each cell, which knows the layout beforehand.
"""

import contextlib
import csv
import io
import time

import numpy as np
import pytest

import rheoduct as rd
from rheoduct._lab.reader import read_route

ROWS = 100_000
RATE = np.geomspace(0.01, 1000, ROWS)
STRESS = 5 + 2 * RATE**0.5


def lines(template):
    points = enumerate(zip(RATE.tolist(), STRESS.tolist(), strict=True))
    return "".join(template.format(i=i, r=r, s=s, v=s / r) + "\n" for i, (r, s) in points)


CURVES = {
    "two columns": (",", "Shear rate (1/s),Stress (Pa)\n", "{r:.7g},{s:.7g}"),
    "nine columns, decimal commas": (
        ";",
        "Action Name;Pt;Time (s);T (°C);Shear rate (1/s);Stress (Pa);Viscosity (Pa s);N;Status\n",
        "Ramp;{i};{i}.5;25.0;{r:.7g};{s:.7g};{v:.4g};0.01;ok",
    ),
    "spaces": (" ", "Point  Shear Rate [1/s]  Stress [Pa]\n", "{i} {r:.6E} {s:.6E}"),
}
NO_CURVES = {
    "numbers": ("a,b,c,d,e\n", "{i},{r:.7e},{s:.7e},{v:.7e},{i}"),
    "a log": ("", "2024-05-06 12:00, pump {i}; flow {r:.4g} | head {s:.4g}\tok"),
    "a log of stresses": ("", "stress check {i}, rate {r:.4g}; viscosity {v:.4g} | ok\t{i}"),
    "no stress column": ("Shear rate (1/s);b;c;d;e f,g\n", "{r:.9e};{s:.9e};{v:.9e};{i};a b, c"),
}


def parse(text, separator):
    for row in csv.reader(io.StringIO(text), delimiter=separator):
        for cell in row:
            if cell[:1].isdigit():
                with contextlib.suppress(ValueError):
                    float(cell.replace(",", "."))


def seconds(function):
    start = time.process_time()
    function()
    return time.process_time() - start


@pytest.mark.parametrize("name", CURVES)
def test_reading(name, compare, record):
    separator, header, template = CURVES[name]
    text = header + (lines(template).replace(".", ",") if separator == ";" else lines(template))

    def read():
        return rd.read_flow_curve(io.StringIO(text))

    np.testing.assert_allclose(read().stress, STRESS, rtol=1e-6)
    label = f"`read_flow_curve`, 100,000 rows, {name}"
    compare(f"{label}: `csv`", read, lambda: parse(text, separator), within=np.inf, budget=0)
    record(label, seconds(read), "s", at_most=2)


@pytest.mark.parametrize("name", NO_CURVES)
def test_refusing(name, benchmark, record):
    header, template = NO_CURVES[name]
    text = (header + lines(template))[:5_000_000]

    def refuse():
        with pytest.raises(rd.FlowCurveError):
            rd.read_flow_curve(io.StringIO(text))

    benchmark.pedantic(refuse, rounds=1)
    record(f"`read_flow_curve` refuses 5 MB, {name}", seconds(refuse), "s", at_most=2)


SURVEYS = {
    "metres": (",", "Distance (m),Elevation (m),East,North\n", "{k}0,{z:.2f},5.1,6.2", 1.0),
    "stations": (";", "Station;Elevation (ft)\n", "{hundreds}+{tens}0;{z:.2f}", 0.3048),
}


@pytest.mark.parametrize("name", SURVEYS)
def test_a_survey(name, compare):
    separator, header, template, unit = SURVEYS[name]
    heights = (100 * np.sin(np.arange(1_000_000) / 500)).round(2)
    text = header + "\n".join(
        template.format(k=k, hundreds=k // 10, tens=k % 10, z=z)
        for k, z in enumerate(heights.tolist())
    )

    def read():
        return read_route(io.StringIO(text))

    survey = read()
    np.testing.assert_allclose(survey.distance, 10 * unit * np.arange(len(heights)))
    np.testing.assert_allclose(survey.elevation, unit * heights)
    label = f"`read_route`, a million points, {name}: `csv`"
    compare(label, read, lambda: parse(text, separator), within=2, budget=0)
