"""A curve knows its temperature, wherever the file states it."""

import io

import openpyxl
import pytest

import rheoduct as rd
from lab.lab_support import HEADER, RATES, STRESSES, assert_is_the_curve, rows


def read(text, **options):
    return rd.read_flow_curve(io.StringIO(text), **options)


def read_all(text, **options):
    return rd.read_flow_curves(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("heading", "value", "kelvin"),
    [
        ("Temperature (°C)", 25, 298.15),
        ("T [K]", 300, 300),
        ("temp_F", 212, 373.15),
        ("T_C", 10, 283.15),
        ("Temperature (Celsius)", 10, 283.15),
        ("Температура [град С]", -5, 268.15),
        ("Set temperature (°C),Temp (degC)", "20,21", 294.15),
        ("Temperature", 25, None),
        ("Motor temperature (°C)", 60, None),
    ],
)
def test_from_a_column(heading, value, kelvin):
    curve = read(f"{heading},{HEADER}" + rows(f"{value},{{r}},{{s}}"))
    assert curve.temperature == pytest.approx(kelvin)


@pytest.mark.parametrize(
    ("line", "kelvin"),
    [
        ("Crude at 40 °C", 313.15),
        ("Temperature: 25.5 °C\nOperator: AB", 298.65),
        ("Temperature:,122,°F", 323.15),
        ("Temperature (°C),-5", 268.15),
        ("T = 300 K", 300),
        ("Sample: gel-20C", 293.15),
        ("Oil_5degC", 278.15),
        ("Mud aged at 120 °C", None),
        ("Temperature: 49 °C\nPour point: 30 °C", 322.15),
        ("Batch 12C", None),
        ("PEO 600K", None),
        ("Cooled 60-20 °C", None),
    ],
)
def test_from_the_lines_above(line, kelvin):
    assert read(f"{line}\n{HEADER}{rows()}").temperature == pytest.approx(kelvin)


COLD = rows(scale=10)
TWO_TEMPERATURES = {
    "a column": "T (°C)," + HEADER + rows("20,{r},{d}") + rows("25,{r},{s}"),
    "beside a name": "Sample,T (°C)," + HEADER + rows("A,20,{r},{d}") + rows("A,25,{r},{s}"),
    "in turns": "T (°F)," + HEADER + rows("68,{r},{d}\n77,{r},{s}"),
    "merged cells": f"T (K),{HEADER}293.15{rows(',{r},{d}')}298.15{rows(',{r},{s}')}",
    "titles": f"20 °C\n{HEADER}{COLD}\n25 °C\n{HEADER}{rows()}",
    "notes": f"{HEADER}T = 20 °C\n{COLD}T = 25 °C\n{rows()}",
    "settings": f"Temperature:,20 °C\n{HEADER}{COLD}\nTemperature:,25 °C\n{HEADER}{rows()}",
    "names": "Sample," + HEADER + rows("oil 20C,{r},{d}") + rows("oil 25C,{r},{s}"),
    "headings": "Rate (1/s),Stress 20°C (Pa),Stress 25°C (Pa)\n" + rows("{r},{d},{s}"),
    "over the headings": f"20 °C,,25 °C,\n{HEADER.strip()},{HEADER}" + rows("{r},{d},{r},{s}"),
    "side by side": 2 * f"{HEADER.strip()},T (°C)," + "\n" + rows("{r},{d},20,{r},{s},25"),
}


@pytest.mark.parametrize("layout", TWO_TEMPERATURES)
def test_a_curve_for_each_temperature(layout):
    cold, warm = read_all(TWO_TEMPERATURES[layout])
    assert (cold.temperature, warm.temperature) == pytest.approx((293.15, 298.15))
    assert_is_the_curve(cold, 10)
    assert_is_the_curve(warm)


def test_from_the_names_of_sheets(tmp_path):
    workbook = openpyxl.Workbook()
    for name in ("20C", "Oil 104 °F"):
        sheet = workbook.create_sheet(name)
        for row in [HEADER.split(","), *zip(RATES, STRESSES, strict=True)]:
            sheet.append(row)
    workbook.save(path := tmp_path / "oil.xlsx")
    assert [c.temperature for c in rd.read_flow_curves(path)] == pytest.approx([293.15, 313.15])


def test_each_sample_is_divided_by_its_temperatures():
    sweeps = [rows(f"{n},{t}.0{{i}},{{r}},{{s}}", scale=40 / t) for n in "AB" for t in (20, 40)]
    text = "Sample,T (°C)," + HEADER + "".join(sweeps)
    curve = read(text, sample="B / 40°")
    assert_is_the_curve(curve)
    assert curve.temperature == pytest.approx(313.2)
    assert read(text, sample=[1, 2]).temperature is None
    assert [each.sample for each in read_all(text, sample="b")] == ["B / 20°", "B / 40°"]


def test_the_user_names_the_column_and_its_unit():
    text = "Bath," + HEADER + rows("68,{r},{d}") + rows("104,{r},{s}")
    curves = read_all(text, columns={"temperature": "bath"}, units={"temperature": "degF"})
    assert [curve.temperature for curve in curves] == pytest.approx([293.15, 313.15])
    with pytest.raises(rd.FlowCurveError, match="the temperature 'Oven'"):
        read(text, columns={"temperature": "Oven"})
    with pytest.raises(ValueError, match="must be 'degC', 'degF' or 'K'"):
        read(text, units={"temperature": "Pa"})


def test_each_curve_lists_its_own_bad_rows():
    text = "T (°C)," + HEADER + rows("20,{r},{d}") + "20,5,0\n" + rows("40,{r},{s}")
    with pytest.warns(rd.DataWarning, match="line 11"):
        assert [len(curve.skipped) for curve in read_all(text)] == [1, 0]
