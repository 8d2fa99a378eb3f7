"""A report as text, as HTML and as a data frame."""

import math

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import rheoduct as rd
from rheoduct._line.display import as_dataframe, as_html, as_text

OIL = rd.Newtonian(viscosity=0.5, density=900)
LINE = rd.Line([rd.Pipe(100, rd.Circle(0.1)), rd.Fitting("<b>\x1b[2J", k=2)])
AREA = math.pi * 0.1**2 / 4


def poiseuille(flow):
    return 128 * 0.5 * 100 * np.asarray(flow) / (math.pi * 0.1**4)


def test_one_case_shows_velocities_and_keeps_names_as_text():
    report = LINE.report(OIL, 1.25 * AREA)
    text, page = as_text(report), as_html(report)
    assert text.splitlines()[3].split()[:5] == ["pipe", "laminar", "laminar", "1.25", "225.00"]
    assert "\x1b" not in text + page
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


def test_many_cases_show_their_first_and_last():
    lines = as_text(LINE.report(OIL, AREA * np.linspace(0, 2, 1001))).splitlines()
    assert lines.pop().startswith("Note: The flow is laminar")
    assert len(lines) == 3 + 21 + 1
    assert lines[-2].split()[:4] == ["1000", "laminar", "0.01571", "2.000"]
    assert lines[-1].startswith("1,001 cases")


@pytest.mark.parametrize(
    ("flows", "column", "labels"),
    [
        (np.array([[1e-3], [2e-3]]), "case", [0, 1]),
        (pd.Series([1e-3, 2e-3], ["low", "high"]), "case", ["low", "high"]),
        (xr.DataArray([1e-3, 2e-3], {"day": [5, 6]}), "day", [5, 6]),
    ],
)
def test_a_data_frame_has_a_row_for_each_element_and_case(flows, column, labels):
    report = LINE.report(OIL, flows)
    frame = as_dataframe(report)
    assert frame[column].tolist() == np.repeat(labels, 2).tolist()
    assert frame["element"].tolist() == [0, 1, 0, 1]
    assert frame[frame["name"] == "pipe"]["loss"].tolist() == pytest.approx(
        poiseuille([1e-3, 2e-3])
    )
    assert frame.attrs["units"]["loss"] == "Pa"
    assert as_text(report).splitlines()[-2].startswith(str(labels[1]))


def test_masked_and_empty_reports():
    masked = LINE.report(OIL, np.ma.array([1e-3, 2e-3], mask=[False, True]))
    assert as_dataframe(masked)["loss"].isna().tolist() == [False, False, True, True]
    assert len(as_text(LINE.report(OIL, np.empty(0))).splitlines()) == 3
