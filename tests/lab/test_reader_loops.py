"""Every ordinary way to save a test loop's readings gives those readings."""

import io

import openpyxl
import pytest

import rheoduct as rd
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
        (rows(), "columns=", {"columns": {"flow_rate": 1, "pressure_drop": 2}, "units": UNITS}),
    ],
)
def test_message_names_the_argument_that_settles_it(text, message, options):
    with pytest.raises(rd.FlowCurveError, match=message):
        read(text)
    assert_is_the_data(read(text, **options))
