"""What the reader refuses or reports, and that the argument it names does settle the matter."""

import io
import warnings

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rheoduct as rd
from lab.lab_support import FLOW_CURVES, HEADER, assert_is_the_curve, rows

SI = {"shear_rate": "1/s", "stress": "Pa"}


def read(text, **options):
    return rd.read_flow_curve(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("shear rate,stress\n" + rows(), "'stress' has no unit.*units=", {"units": SI}),
        ("Shear rate (rpm),Stress (Pa)\n" + rows(), "'rpm'.*units=", {"units": SI}),
        ("shear rate (1/s),stress (mpa)\n" + rows(), "'mpa'.*units=", {"units": SI}),
        ("Shear rate (1/s),Stress (?Pa)\n" + rows(), "units=", {"units": SI}),
        ("Shear rate (1/s),Stress x 10^3 (Pa)\n" + rows(), "units=", {"units": SI}),
        ("Shear rate (1/s),Stress (Pa s)\n" + rows(), "unit of stress", {"units": SI}),
        ("Shear rate (1/s),Stress kilo Pa\n" + rows(), "unit of stress", {"units": SI}),
        (HEADER + "1/s,kPa\n" + rows(), "'Pa or kPa'.*units=", {"units": SI}),
        (
            "Speed (1/s),Stress (Pa)\n" + rows(),
            "no shear-rate column among 'Speed.*columns=",
            {"columns": {"shear_rate": "speed"}},
        ),
        (
            "Shear rate (1/s),log stress (Pa)\n" + rows(),
            "no stress or viscosity column.*columns=",
            {"columns": {"stress": 2}},
        ),
        (rows(), "no header.*columns=", {"columns": {"shear_rate": 1, "stress": 2}, "units": SI}),
        (
            "My data,today\nSpeed,Load\n1/s,Pa\n" + rows(),
            "no shear-rate column",
            {"columns": {"shear_rate": 1, "stress": 2}},
        ),
        (HEADER.replace(",", "~") + rows("{r}~{s}"), "separator=", {"separator": "~"}),
        (HEADER + rows() + "\n" + rows(scale=2), "2 samples", {"sample": 1}),
    ],
)
def test_message_names_the_argument_that_settles_it(text, message, options):
    with pytest.raises(rd.FlowCurveError, match=message):
        read(text)
    assert_is_the_curve(read(text, **options))


def test_thousands_or_decimals():
    text = "Shear rate (1/s);Stress (Pa)\n10;250\n100;1,250\n"
    with pytest.raises(rd.FlowCurveError, match=r"line 3.*'1,250'.*decimal="):
        read(text)
    assert read(text, decimal=".").stress.tolist() == [250, 1250]
    assert read(text, decimal=",").stress.tolist() == [250, 1.25]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (HEADER, "no row holds"),
        (HEADER + rows(comma=True), "4 cells under 2 headings"),
        (HEADER.replace(",", "\t") + rows("{i}\t{r}\t{s}"), "3 cells under 2 headings"),
        (HEADER + rows("{r},-{s}"), "no row can be used: line 2, the stress is negative"),
        ("\0\1\2\0\0\0\7\7\7\7\7\7\7\7\7\7", "neither text nor"),
        ("x" * 10_000_001, "limit of 10 MB"),
        ("\n" * 110_001, "limit of 110,000 lines"),
        ("some prose on a line\n" * 20_000, "limit of 50,000 words"),
        ("PK\x03\x04 and no more", "workbook cannot be read"),
        ("Shear rate (1/s),1,2,3\nStress (Pa),2,3,4", "transpose"),
    ],
    ids=range(11),
)
def test_refusals(text, message):
    with pytest.raises(rd.FlowCurveError, match=message):
        read(text)


def test_one_text_cell_among_numbers_proves_no_decimal_mark(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [HEADER.split(","), [10.0, 3.7], ["1,000", 52.3]]:
        workbook.active.append(row)
    workbook.save(path := tmp_path / "typed.xlsx")
    with pytest.raises(rd.FlowCurveError, match="decimal="):
        rd.read_flow_curve(path)


def test_a_far_stray_cell_does_not_exhaust_memory(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    workbook.save(path := tmp_path / "sparse.xlsx")
    with pytest.raises(rd.FlowCurveError, match=r"cannot be read.*cells"):
        rd.read_flow_curve(path)


def test_unusable_rows_are_reported():
    bad = ["1,0,1", "2,5,-1", "3,5,", "4,n/a,3", ",---,---", "6,7,1e999", "#7,2,2", "Mean,160,12"]
    text = "Point," + HEADER + rows("{i},{r},{s}", slice(1)) + "\n".join(bad) + "\n"
    with pytest.warns(rd.DataWarning, match="8 rows were left out: line 3, the shear rate is zero"):
        curve = read(text + rows("{i},{r},{s}", slice(1, None)))
    assert_is_the_curve(curve)
    assert [line for line, _ in curve.skipped] == list(range(3, 11))


def test_text_that_cuts_a_table_short_is_reported():
    with pytest.warns(rd.DataWarning, match="line 6, text ends the table"):
        curve = read(HEADER + rows(part=slice(4)) + "gap,reset\n" + rows(part=slice(4, None)))
    assert len(curve) == 4


def test_numbers_under_a_note_are_reported():
    with pytest.warns(rd.DataWarning, match="line 13 on, under the note 'Temperature log'"):
        read(HEADER + rows() + "\nTemperature log\n2000,20\n")


def test_contradicting_columns_are_reported():
    with pytest.warns(rd.DataWarning, match=r"viscosity is 1e\+03 times"):
        read("Shear rate (1/s),Stress (Pa),Viscosity (Pa s)\n" + rows("{r},{s},{v}"))


def test_unmarked_samples_are_reported():
    pairs = zip(rows("20,{r},{s}", scale=2).split(), rows("40,{r},{s}").split(), strict=True)
    text = "T," + HEADER + "".join(f"{cold}\n{warm}\n" for cold, warm in pairs)
    with pytest.warns(rd.DataWarning, match="same shear rates recur"):
        read(text)
    assert_is_the_curve(read(text, columns={"sample": "T"}, sample=40))


@pytest.mark.parametrize(
    "options",
    [{"units": {"stress": "cP"}}, {"columns": {"rate": 1}}, {"decimal": ";"}, {"separator": ""}],
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read(HEADER + rows(), **options)


def test_curve_from_arrays_checks_them():
    with pytest.raises(ValueError, match=r"stress must be positive and finite; got 0.0 at index 1"):
        rd.FlowCurve([1, 2], [1, 0])
    with pytest.raises(ValueError, match="one length"):
        rd.FlowCurve([1, 2], [1])


@st.composite
def damaged_files(draw):
    data = draw(st.sampled_from(FLOW_CURVES)).read_bytes()
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data = data[:start] + draw(st.binary(max_size=4)) + data[start + draw(st.integers(0, 30)) :]
    return data


CELLS = ["Shear rate (1/s)", "Stress (Pa)", "Viscosity", "cP", "Sample", "A", "Sample:", "Mean", ""]
CELLS += ["1", "2.5", "1,250", "-1", "1e308", "1e-320", "nan", "#", '"', "---"]
JUMBLED_TABLES = st.builds(
    lambda lines, separator: "\n".join(separator.join(line) for line in lines).encode(),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=8).map(
        lambda lines: [[*CELLS[:2], *lines[0]], *lines[1:]] if lines else []
    ),
    st.sampled_from(",;\t "),
)


@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(st.binary(max_size=200) | damaged_files() | JUMBLED_TABLES, st.sampled_from([None, 1]))
def test_any_bytes_give_a_curve_or_the_readers_error(data, sample):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rd.DataWarning)
        try:
            curve = rd.read_flow_curve(io.BytesIO(data), sample)
        except rd.FlowCurveError as error:
            message = str(error)
        else:
            message = None
            assert np.all(np.diff(curve.shear_rate) >= 0)
            assert np.all(np.isfinite(curve.stress) & (curve.stress > 0) & (curve.shear_rate > 0))
    assert message is None or message.isprintable()
