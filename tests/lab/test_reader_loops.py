"""Every ordinary way to save a test loop's readings gives those readings."""

import io

import openpyxl
import pytest

import rheoduct as rd
from lab.lab_support import DATA
from rheoduct import read_loop_data

FLOWS, DROPS = [0.5e-3, 1e-3, 2.5e-3], [4200, 12500, 61000]
HEADER = "Flow rate (L/s),Pressure drop (kPa)\n"


def rows(template="{q},{p}", scale=1):
    """q is in L/s, h in m³/h, g in gal/min, t in t/h of water; p is in kPa, b in bar, s in psi."""
    return "".join(
        template.format(
            q=1e3 * q,
            h=3600 * q,
            g=q / 6.30901964e-5,
            t=3600 * q,
            p=scale * p / 1e3,
            b=p / 1e5,
            s=p / 6894.757293,
        )
        + "\n"
        for q, p in zip(FLOWS, DROPS, strict=True)
    )


def read(text, **options):
    return read_loop_data(io.StringIO(text), **options)


def assert_is_the_data(data, scale=1):
    assert data.flow_rate == pytest.approx(FLOWS)
    assert data.pressure_drop / scale == pytest.approx(DROPS)


LAYOUTS = {
    "plain": HEADER + rows(),
    "symbols": "Q [m³/h];Δp [bar]\n" + rows("{h};{b}").replace(".", ","),
    "identifiers": "pressure_drop_psi,flow_rate_gpm\n" + rows("{s},{g}"),
    "identifiers with a fraction": "flow_m3_h,dp_kPa\n" + rows("{h},{p}"),
    "German": "Schleife 2\n\nDurchfluss in m3/h\tDruckverlust in kPa\n" + rows("{h}\t{p}"),
    "French": "Débit (L/s);Perte de charge (kPa)\n" + rows("{q};{p}"),
    "Russian": "Расход, м3/ч;Перепад, кПа\n" + rows("{h};{p}"),
    "tags over units": "Time,FT-101,PDT-102\ns,L/s,kPa\n" + rows("9,{q},{p}"),
    "units in a row": "Flow,dP\n[gal/min],[psi]\n" + rows("{g},{s}"),
    "units above": "Flow unit: L/s\nPressure unit: kPa\n\nFlow,DP\n" + rows(),
    "spaces": "Flow rate [L/s] Pressure drop [kPa]\n" + rows("{q} {p}"),
    "a mass flow": "Mass flow (t/h),dp (kPa)\n" + rows("{t},{p}"),
    "other pressures": "Inlet pressure (bar),Pressure (bar),dp error (kPa),"
    + HEADER
    + rows("4,3,1,{q},{p}"),
    "a name and a symbol": "Flow rate Q (L/s),Pressure drop dp (kPa)\n" + rows(),
    "volume and mass": "Flow (L/s),Flow (t/h),dp (kPa)\n" + rows("{q},{t},{p}"),
    "two units": "Q (L/s),dp (kPa),dp (psi)\n" + rows("{q},{p},{s}"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    assert_is_the_data(read(LAYOUTS[layout], density=1000))


def test_a_workbook(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [["Q [m3/s]", "dp [Pa]"], *zip(FLOWS, DROPS, strict=True)]:
        workbook.active.append(row)
    workbook.save(path := tmp_path / "loop.xlsx")
    assert_is_the_data(read_loop_data(path))


@pytest.mark.parametrize(
    "text",
    [
        "Fluid," + HEADER + rows("water,{q},{p}", 2) + rows("polymer,{q},{p}"),
        "water\n" + HEADER + rows(scale=2) + "\npolymer\n" + HEADER + rows(),
        "Q (L/s),dp water (kPa),dp polymer (bar)\n" + rows("{q},{p},{b}", 2),
    ],
)
def test_several_series_are_not_pooled(text):
    with pytest.raises(rd.FlowCurveError, match=r"2 samples.*'water'.*'polymer'"):
        read(text)
    assert_is_the_data(read(text, sample="polymer"))


def test_settings_and_bad_rows():
    text = "Bore (mm),Dose (ppm)," + HEADER + "25,0,0,0\n" + rows(",,{q},{p}") + "50,20,4,9\n"
    with pytest.warns(rd.DataWarning, match="line 2, the flow rate is zero"):
        data = read(text)
    assert data.settings["diameter"] == pytest.approx([0.025] * 3 + [0.05])
    assert data.settings["dose_wppm"].tolist() == [0, 0, 0, 20]


UNITS = {"flow_rate": "L/s", "pressure_drop": "kPa"}


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (
            "flow,dp\n" + rows(),
            r"'flow' has no unit.*units=\{'flow_rate': \.\.\.",
            {"units": UNITS},
        ),
        ("Q (L/s),dp (m)\n" + rows(), "is in 'm'", {"units": UNITS}),
        (LAYOUTS["a mass flow"], "needs density=", {"density": 1000}),
        (
            "Q (L/s),Inlet pressure (kPa)\n" + rows(),
            "one flow and one pressure drop among 'Q",
            {"columns": {"pressure_drop": "inlet pressure"}},
        ),
        (
            "Q (L/s),PT-101 (kPa)\n" + rows(),
            "one flow and one pressure drop among 'Q",
            {"columns": {"pressure_drop": "PT-101"}},
        ),
        (
            "DRA rate (L/s),dp (kPa)\n" + rows(),
            "one flow and one pressure drop among 'DRA",
            {"columns": {"flow_rate": 1}},
        ),
        (rows(), "columns=", {"columns": {"flow_rate": 1, "pressure_drop": 2}, "units": UNITS}),
    ],
)
def test_message_names_the_argument_that_settles_it(text, message, options):
    with pytest.raises(rd.FlowCurveError, match=message):
        read(text)
    assert_is_the_data(read(text, **options))


def test_a_set_point_is_not_the_flow():
    with pytest.warns(rd.DataWarning, match=r"'Flow setpoint \[m3/h\]' was not used"):
        data = read_loop_data(DATA / "loops" / "setpoint.csv")
    assert 3600 * data.flow_rate[:2] == pytest.approx([1, 1.5])


@pytest.mark.parametrize(
    ("name", "setting", "value"), [("tap-spacing", "length", 9), ("pipe-id", "diameter", 0.025)]
)
def test_files_with_a_setting(name, setting, value):
    assert read_loop_data(DATA / "loops" / f"{name}.csv").settings[setting] == pytest.approx(
        [value] * 8
    )


@pytest.mark.parametrize(
    ("heading", "setting", "value"),
    [
        ("ID (in)", "diameter", 0.0508),
        ("Tube I.D. [mm]", "diameter", 0.002),
        ("Rohrinnendurchmesser [mm]", "diameter", 0.002),
        ("test_section_length_ft", "length", 0.6096),
        ("Distance between taps (m)", "length", 2),
        ("DRA [ppm]", "dose_wppm", 2),
        ("Polymer conc. (mg/kg)", "dose_wppm", 2),
    ],
)
def test_headings_of_settings(heading, setting, value):
    data = read(f"{heading},{HEADER}" + rows("2,{q},{p}"))
    assert data.settings == {setting: pytest.approx([value] * 3)}


@pytest.mark.parametrize(
    "heading",
    [
        "Additive rate (L/h)",
        "Dosing pump flow (mL/min)",
        "Flow SP (L/s)",
        "Outer diameter (mm)",
        "Abstand (m)",
        "Polymer (mg/L)",
        "Salinity (ppm)",
        "Temperature (°C)",
        "Temp C",
        "Concentration (wt%)",
        "Dose (g/L)",
        "density_kg_m3",
        "Requested flow (L/s)",
    ],
)
def test_a_column_that_is_not_used_is_named(heading):
    with pytest.warns(rd.DataWarning, match="was not used"):
        data = read(f"{heading},{HEADER}" + rows("7,{q},{p}"))
    assert_is_the_data(data)
    assert (data.settings, data.unused) == ({}, (heading,))


@pytest.mark.parametrize(
    "header",
    [
        "Flow setpoint (L/s),dp (kPa)\n",
        "Q (L/s),Pressure (kPa)\n",
        "Q (L/s),Orifice dp (kPa)\n",
        "Polymer rate (L/s),dp (kPa)\n",
    ],
)
def test_a_doubtful_column_is_used_with_a_warning(header):
    with pytest.warns(rd.DataWarning, match="was taken for the"):
        assert_is_the_data(read(header + rows()))


@pytest.mark.parametrize(
    ("headings", "quantity"),
    [
        ("Bypass flow (L/s),Flow (L/s),dp (kPa)", "flow_rate"),
        ("Flow (L/h),Flow (L/s),dp (kPa)", "flow_rate"),
        ("FT-101 (L/s),FT-102 (L/s),dp (kPa)", "flow_rate"),
        ("Length (m),Q (L/s),dp (kPa),Tap spacing (m)", "length"),
    ],
)
def test_two_candidates_are_a_question(headings, quantity):
    with pytest.raises(rd.FlowCurveError, match=f"' or '.* could be the .*columns={{'{quantity}'"):
        read(headings + "\n" + rows("7,{q},{p},3"))


def test_a_dose_that_is_known_by_its_unit_alone_is_named():
    with pytest.warns(rd.DataWarning, match=r"'Iron \(ppm\)' was taken for the dose"):
        read("Iron (ppm)," + HEADER + rows("7,{q},{p}"))


@pytest.mark.parametrize("line", ["Pipe ID: 25 mm", "Tap spacing (m),9", "Dose = 20 ppm"])
def test_a_setting_above_the_table_is_named(line):
    with pytest.warns(rd.DataWarning, match="above the table was not used"):
        assert_is_the_data(read(f"Loop 2\n{line}\n{HEADER}{rows()}"))


def test_an_empty_column_of_settings_costs_no_row():
    with pytest.warns(rd.DataWarning, match=r"'Bore \(mm\)' was not used"):
        assert_is_the_data(read("Bore (mm)," + HEADER + rows(",{q},{p}")))


def test_a_setting_may_repeat_its_unit():
    text = "Bore (mm)," + HEADER + rows("25 mm,{q},{p}")
    assert read(text).settings["diameter"] == pytest.approx([0.025] * 3)
    with pytest.raises(rd.FlowCurveError, match="the diameter '25 in' is not"):
        read(text.replace("25 mm", "25 in"))
