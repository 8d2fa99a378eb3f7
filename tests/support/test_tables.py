"""Text, HTML and CSV tables."""

import csv
import io
import math
import os
import xml.etree.ElementTree as ET

import numpy as np
import pytest

from rheoduct._support import tables

HOSTILE = "\x1b[2J<b>&\u202e\nx"


def test_a_text_table_is_aligned():
    text = tables.text_table(["name", "loss\nPa"], [["배관", 1234.56], ["a", math.nan], ["b", 7]])
    assert text.splitlines() == [
        "       loss",
        "name     Pa",
        "-----------",
        "배관  1,235",
        "a",
        "b         7",
    ]


def test_a_name_cannot_steer_the_terminal_or_add_a_row():
    lines = tables.text_table(["name"], [[HOSTILE]]).split("\n")
    assert lines[2:] == [r"\x1b[2J<b>&\u202e\nx"]


def test_html_shows_a_name_as_text():
    page = ET.fromstring(tables.html_table(["<i>"], [[HOSTILE]], caption="<script>"))
    assert {node.tag for node in page.iter()} == {
        "table",
        "caption",
        "thead",
        "tbody",
        "tr",
        "th",
        "td",
    }
    assert page.find("tbody/tr/td").text == r"\x1b[2J<b>&\u202e\nx"


def test_csv_keeps_numbers_whole_and_formulas_as_text():
    cells = ["=1+1", " +x", "-y", "@z", "a;=b", "plain, too", -0.1, np.float64(1 / 3), 5, None]
    rows = list(csv.reader(io.StringIO(tables.csv_table(["=h"], [cells]))))
    assert rows[0] == ["'=h"]
    assert rows[1][:6] == ["'=1+1", "' +x", "'-y", "'@z", "a;'=b", "plain, too"]
    assert rows[1][6:] == ["-0.1", repr(1 / 3), "5", ""]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    tables.write_csv(path, [tables.heading("flow", "m³/h")], [[1.5]])

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"a\.csv"):
        tables.write_atomically(path, b"new")
    assert path.read_text("utf-8-sig") == "flow [m³/h]\n1.5\n"
    assert list(tmp_path.iterdir()) == [path]
