"""Quantities and distributions as they are typed in a case file."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from rheoduct._case.distributions import read_distribution
from rheoduct._case.table import CaseError, Table
from rheoduct._support import quantities as units

GALLON, POUND_FORCE = 231 * 0.0254**3, 0.45359237 * 9.80665


def read(value, kind, **options):
    return Table({"x": value}).quantity("x", kind, **options)


@pytest.mark.parametrize(
    ("kind", "expected", "spellings"),
    [
        (units.LENGTH, 0.0381, ["1.5 in", '1.5"', "1 1/2 in", "1½ in", "1-1/2″", " 38.1mm "]),
        (units.LENGTH, 45e-6, ["45 µm", "45 um", "4.5E-5 m", "0.045\u00a0mm"]),
        (units.FLOW_RATE, 5 * GALLON / 60, ["5 gal/min", "5 GPM", "300 gal / hr"]),
        (units.FLOW_RATE, 0.01, ["36 m^3/h", "36 m3/h", "36 m³/h", "36 m**3/h", "600 l/min"]),
        (units.FLOW_RATE, 42 * GALLON, ["86400 bbl/day", "86400 bpd", "1 barrel/s"]),
        (units.VISCOSITY, 0.02, ["20 cP", "20 cp", "20 mPa.s", "20 mPa·s", "20 mPa-s", "20 mPas"]),
        (units.FLOW_RATE, 42 * GALLON / 60, ["1 bpm", "1 BPM", "1 bbl/min"]),
        (units.PRESSURE, POUND_FORCE / 0.0254**2, ["1 psig", "1 PSIG", "1 psi (g)", "1 psid"]),
        (units.PRESSURE, 2e5, ["2 barg", "2 bar g", "200 kPag", "2 BAR"]),
        (units.KINEMATIC_VISCOSITY, 2e-5, ["20 cSt", "20 cst", "20 mm²/s", "0.2 St"]),
        (units.MASS_FLOW_RATE, 10, ["36 t/h", "36 T/H", "36 tonne/hour", "36000 kg/h"]),
        (units.SHEAR_RATE, 10, ["10 1/s", "10 s^-1", "10 s⁻¹", "10/s", "600 1/min"]),
        (units.STRESS, POUND_FORCE / 0.3048**2, ["100 lb/100 ft^2", "100 lbs/100 sq ft"]),
        (units.DENSITY, 998, ["998 kg m⁻³", "0.998 g/cm3"]),
        (units.STRESS, POUND_FORCE / 0.3048**2, ["100 lbf/100ft2", "100 lbf/100 ft²"]),
        (units.TEMPERATURE, 10, ["10 °C", "50 degF", "283.15 K"]),
        (units.ANGLE, 30, ["30°", "30 deg", "0.52359877559830 rad"]),
        (units.FRACTION, 0.7, [0.7, "0.7", "70 %", "70%"]),
        (units.CONCENTRATION, 500, ["500 wppm", "0.05 %"]),
    ],
)
def test_spellings(kind, expected, spellings):
    assert [read(text, kind) for text in spellings] == pytest.approx([expected] * len(spellings))


def test_a_gauge_pressure_is_a_drop_or_lies_above_the_atmosphere():
    assert read("2 barg", units.ABSOLUTE_PRESSURE) == 301325
    assert read("-1 kPa(g)", units.ABSOLUTE_PRESSURE) == 100325
    assert read("2 bara", units.ABSOLUTE_PRESSURE) == read("2 bar", units.ABSOLUTE_PRESSURE) == 2e5


def test_a_pint_that_cannot_load_is_named(monkeypatch):
    def broken():
        raise TypeError("cannot inherit frozen dataclass from a non-frozen one")

    monkeypatch.setattr("pint.UnitRegistry", broken)
    monkeypatch.setattr(units, "_registry", units._registry.__wrapped__)
    with pytest.raises(ImportError, match=r"pint.*frozen dataclass.*0\.24\.4"):
        read("2 furlong", units.LENGTH)


@pytest.mark.parametrize(
    ("text", "n", "expected"),
    [
        ("2 Pa·sⁿ", 0.5, 2),
        ("2 mPa s^n", None, 0.002),
        ("2 Pa*s^0.45", 0.45, 2),
        ("2 dyn s**n/cm^2", None, 0.2),
        ("2 cP*s^(n-1)", 0.7, 0.002),
        ("2 Pa*min^n", 0.5, 2 * 60**0.5),
        ("100 lb*s^n/100 ft^2", 0.7, POUND_FORCE / 0.3048**2),
        ("2 cP", 1, 0.002),
    ],
)
def test_consistencies(text, n, expected):
    assert read(text, units.CONSISTENCY, n=n) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "kind", "message"),
    [
        ("1,5 mm", units.LENGTH, "decimal point"),
        ("1 000 m", units.LENGTH, "no thousands separator"),
        ("9 m**9**9**9", units.LENGTH, "unknown unit"),
        ("2 furlongz", units.LENGTH, "unknown unit"),
        ("1e999 m", units.LENGTH, "too large"),
        ("1e308 km", units.LENGTH, "too large"),
        (float("nan"), units.NUMBER, "not a number"),
        (True, units.NUMBER, "will not do"),
        ("2 cSt", units.VISCOSITY, "is a kinematic viscosity"),
        ("3 kg/s", units.FLOW_RATE, "is a mass flow rate"),
        ("30 psia", units.PRESSURE, "absolute pressure"),
        ("300 rpm", units.SHEAR_RATE, "spindle"),
        ("2 MPA", units.PRESSURE, "unknown unit"),
        ("1 Mbbl/day", units.FLOW_RATE, "ambiguous"),
        ("30 %", units.ANGLE, "wrong kind of unit"),
        ("1 Pa*s^0.5", units.CONSISTENCY, "power n"),
        ("1 Pa*min^n", units.CONSISTENCY, "n is uncertain"),
    ],
)
def test_refusals(value, kind, message):
    with pytest.raises(CaseError, match=f"^x: .*{message}"):
        read(value, kind)


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from([*'m()*/^.-%°" 029en', "degC", "Pa", "s", "**", "dB", "²"])),
    st.sampled_from([units.LENGTH, units.TEMPERATURE, units.CONSISTENCY, units.FRACTION]),
)
def test_any_text_gives_a_number_or_names_the_field(pieces, kind):
    try:
        outcome = read("2 " + "".join(pieces), kind)
    except CaseError as error:
        outcome = str(error)
    assert outcome.startswith("x: ") if isinstance(outcome, str) else 0 < outcome < np.inf


@pytest.mark.parametrize(
    ("family", "entries", "expected"),
    [
        ("normal", {"mean": "2 m", "std": "10 cm"}, stats.norm(2, 0.1)),
        ("normal", {"mean": "2 m", "std": "5 %"}, stats.norm(2, 0.1)),
        ("normal", {"mean": "2 m", "std": "1 m", "low": "1 m"}, stats.truncnorm(-1, np.inf, 2)),
        ("lognormal", {"median": "2 m", "factor": 3}, stats.lognorm(np.log(3), scale=2)),
        ("uniform", {"low": "1 m", "high": "300 cm"}, stats.uniform(1, 2)),
        ("loguniform", {"low": "1 mm", "high": "1 m"}, stats.loguniform(1e-3, 1)),
        ("triangular", {"low": "1 m", "mode": "2 m", "high": "5 m"}, stats.triang(0.25, 1, 4)),
    ],
)
def test_distributions_match_scipy(family, entries, expected):
    table = Table({"distribution": family} | entries)
    q = np.array([1e-6, 0.1, 0.25, 0.5, 0.8, 1 - 1e-6])
    quantiles = read_distribution(table, units.LENGTH, "positive", None).ppf(q)
    np.testing.assert_allclose(quantiles, expected.ppf(q), rtol=1e-9)


def test_the_deviation_of_a_temperature_is_a_difference():
    table = Table({"distribution": "normal", "mean": "50 degF", "std": "9 degF"})
    normal = read_distribution(table, units.TEMPERATURE, "positive", None)
    assert (normal.mean, normal.std) == pytest.approx((10, 5))
