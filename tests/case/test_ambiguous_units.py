"""A spelling that trades use in two ways is never settled in silence."""

from pathlib import Path

import pint
import pytest

import rheoduct as rd
from rheoduct._case.distributions import read_distribution
from rheoduct._case.table import Table
from rheoduct._support import quantities as units
from rheoduct._support.ambiguous import conventions

GALLON, POUND = 231 * 0.0254**3, 0.45359237


def read(value, kind):
    return Table({"x": value}).quantity("x", kind, "any")


def test_the_trade_units_of_a_stored_file():
    with pytest.warns(rd.RangeWarning) as caught:
        case = rd.read_case(Path(__file__).parents[1] / "data/faults/trade-units.toml")
    assert [str(each.message)[:36] for each in caught] == [
        'fluid.density: "gr" was read as gram',
        'operation.flow_rate: "mt" was read a',
    ]
    assert (case.fluid.density, case.solve().flow_rate * 3600) == pytest.approx((1200, 30))


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("1.2 gr/cc", units.DENSITY, 1200),
        ("1200 gr/L", units.DENSITY, 1200),
        ("1.2 MT/m3", units.DENSITY, 1200),
        ("3600 ton/h", units.MASS_FLOW_RATE, 2000 * POUND),
        ("3600 tons/hr", units.MASS_FLOW_RATE, 2000 * POUND),
        ("0.0864 Mgal/day", units.FLOW_RATE, GALLON),
        ("1 ML/s", units.FLOW_RATE, 1000),
        ("2 mPa", units.PRESSURE, 2e-3),
        ("2 mPag", units.PRESSURE, 2e-3),
        ("2 MPa.s", units.VISCOSITY, 2e6),
        ("2 MPa*s^n", units.CONSISTENCY, 2e6),
        ("2 Mm", units.LENGTH, 2e6),
    ],
)
def test_a_likely_meaning_is_taken_with_a_warning(text, kind, expected):
    with pytest.warns(rd.RangeWarning, match="^x: .* was read as .* Write "):
        assert read(text, kind) == pytest.approx(expected)


@pytest.mark.parametrize(
    "unit", ["MBPD", "mbpd", "Mbbl/d", "MMbbl/day", "mb/d", "Mlb/h", "Mm3/d", "km^3/d", "tph"]
)
def test_a_word_without_one_is_refused_by_name(unit):
    with pytest.raises(rd.CaseError, match=f'ambiguous, as "{unit[:2]}'):
        read(f"1 {unit}", units.FLOW_RATE)


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("2 mils", units.LENGTH, 50.8e-6),
        ("2 mm", units.LENGTH, 2e-3),
        ("1 mm^3/s", units.FLOW_RATE, 1e-9),
        ("86.4 ML/d", units.FLOW_RATE, 1),
        ("60 igpm", units.FLOW_RATE, 4.54609e-3),
        ("1 impgal/s", units.FLOW_RATE, 4.54609e-3),
        ("86.4 kbpd", units.FLOW_RATE, 42 * GALLON),
        ("604800 BBL/week", units.FLOW_RATE, 42 * GALLON),
        ("1 short_ton/s", units.MASS_FLOW_RATE, 2000 * POUND),
        ("1 kg/cm2", units.PRESSURE, 98066.5),
        ("1 lb*s/ft^2", units.VISCOSITY, POUND * 9.80665 / 0.3048**2),
        ("1 lb/(ft*s)", units.VISCOSITY, POUND / 0.3048),
        ("2 mPa", units.STRESS, 2e-3),
        ("2 bara", units.GAUGE_PRESSURE, 98675),
        ("2 barg", units.GAUGE_PRESSURE, 2e5),
        ("1 W/(m*degC)", units.kind_for("W/m/K"), 1),
        *((text, units.KELVIN, 283.15) for text in ("10 degC", "10 °C", "50 deg F", "283.15 K")),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_word_of_one_meaning_is_read_in_silence(text, kind, expected):
    assert read(text, kind) == pytest.approx(expected)


def test_a_spread_about_a_temperature_is_a_difference():
    table = Table({"distribution": "normal", "mean": "-10 degC", "std": "9 degF"})
    normal = read_distribution(table, units.kind_for("K"), "positive", None)
    assert (normal.mean, normal.std) == pytest.approx((263.15, 5))
    with pytest.raises(rd.CaseError, match="difference of temperatures"):
        read("10 delta_degC", units.KELVIN)


def test_results_state_which_gallon_is_meant():
    assert "US gallon" in conventions(["5 GPM"])[0]
    assert not conventions(["12 lb/gal", "5 USgal/min", "5 igpm"])


def test_pint_is_followed_with_a_warning_where_it_differs_from_the_trade():
    registry = pint.UnitRegistry()
    line, oil = rd.Line([rd.Pipe(10, rd.Circle(0.1))]), rd.Newtonian(viscosity=1, density=900)
    with pytest.warns(rd.RangeWarning, match="flow_rate .* 31.5 US gallons. Use oil_barrel"):
        drop = line.pressure_drop(oil, registry("1 bbl/min"))
    assert drop == pytest.approx(line.pressure_drop(oil, registry("0.75 oil_barrel/min")))
    for density in ("1.2 gr/cm^3", "1 ton/m^3", "900 mt/m^3"):
        with pytest.warns(rd.RangeWarning, match="^density was converted"):
            rd.Newtonian(viscosity=1, density=registry(density))
    with pytest.raises(TypeError, match="cp is a cup"):
        rd.Newtonian(viscosity=registry("1 cp"), density=900)
