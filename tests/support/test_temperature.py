"""Temperatures convert with their zero, and spreads and rates per degree without it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pint
import pytest
from scipy import stats

import rheoduct as rd
from rheoduct._case.distributions import read_distribution
from rheoduct._case.table import Table
from rheoduct._support import quantities
from rheoduct._support.domains import POSITIVE
from rheoduct._support.record import Record, parameter
from rheoduct._support.temperature import TEMPERATURE

UNITS = pint.UnitRegistry()
Q = UNITS.Quantity


@dataclass(frozen=True, eq=False)
class Tank(Record):
    temperature: float = field(metadata=TEMPERATURE)
    heat_capacity: float = field(default=None, metadata=parameter(POSITIVE, "J/(kg*K)"))


@pytest.mark.parametrize("given", [333.15, Q(60, "degC"), Q(140, "degF"), [Q(60, "degC")] * 2])
def test_a_temperature_keeps_its_zero(given):
    assert Tank(given).temperature == pytest.approx(333.15)


def test_a_difference_is_no_temperature():
    with pytest.raises(TypeError, match=r"temperature must be a temperature, but .* a difference"):
        Tank(Q(60, "delta_degC"))


@pytest.mark.parametrize("given", [60, 180.0, np.array([300, 60.0]), pd.Series([60.0, np.nan])])
def test_kelvin_that_look_like_celsius(given):
    with pytest.warns(rd.RangeWarning, match=r"temperature is below 200 K .* Celsius") as caught:
        np.testing.assert_array_equal(Tank(given).temperature, given)
    assert [each.message.count for each in caught] == [1]


def test_a_frost_in_celsius_is_impossible():
    with pytest.raises(ValueError, match=r"temperature must be in kelvin.*got -5.0"):
        Tank(-5.0)
    with rd.errstate(invalid="nan"):
        assert np.isnan(Tank([-5, 300]).temperature).tolist() == [True, False]


@pytest.mark.parametrize("unit", ["kJ/kg/degC", UNITS.kJ / UNITS.kg / UNITS.degC])
def test_a_degree_in_a_compound_is_a_difference(unit):
    assert Tank(300, Q(2, unit)).heat_capacity == pytest.approx(2000)


# The factors for the Btu are NIST's (SP 811).
@pytest.mark.parametrize(
    ("unit", "size", "spellings"),
    [
        ("J/(kg*K)", 1e3, "kJ/(kg K), kJ/kg.K, kJ/kgK, kJ/kg K, kJ/kg/C, kJ/kg°C, kJ/(kg*degC)"),
        ("J/(kg*K)", 4186.8, "Btu/(lb degF), BTU/lb/°F, Btu/lb-F, Btu/lb R"),
        ("W/(m*K)", 1, "W/mK, W/m-K, W/(m·K), W/m/K, W/m °C, W m^-1 K^-1"),
        ("W/(m*K)", 1.730735, "Btu/hr-ft-F, Btu/(h*ft*degF)"),
        ("W/(m*K)", 0.1442279, "Btu in/(h ft² °F)"),
        ("W/(m**2*K)", 1, "W/m2K, W/m²K, W/(m² K), W/m^2/K, W/m2-C"),
        ("W/(m**2*K)", 5.678263, "Btu/(h ft2 °F), Btu/hr-ft2-F"),
    ],
)
def test_typed_units_of_heat(unit, size, spellings):
    for spelling in spellings.split(", "):
        typed = quantities.convert(*quantities.split(f"1 {spelling}"), quantities.kind_for(unit))
        assert typed == pytest.approx(size, rel=1e-6), spelling


def test_a_typed_spread_is_a_difference():
    def read(**entries):
        return read_distribution(Table(entries), quantities.KELVIN, "positive", None)

    normal = read(distribution="normal", mean="140 degF", std="9 degF")
    assert (normal.mean, normal.std) == pytest.approx((333.15, 5))
    with pytest.raises(rd.CaseError, match="does not suit a temperature"):
        read(distribution="lognormal", median="60 degC", factor=1.1)


@pytest.mark.parametrize("spread", [Q(9, "degF"), Q(5, "degC"), Q(5, "delta_degC"), Q(5, "K")])
def test_a_swept_spread_is_a_difference(spread):
    inputs = {"t": stats.norm(Q(140, "degF"), scale=spread)}
    swept = rd.sweep(lambda t: t, inputs, 2**14, method="sobol")
    assert (swept.mean, swept.std) == pytest.approx((333.15, 5), abs=0.01)
    with pytest.raises(TypeError, match="on both its loc and its scale"):
        rd.sweep(lambda t: t, {"t": stats.norm(Q(140, "degF"), 9)}, 10)


def test_a_swept_result_in_celsius():
    swept = rd.sweep(lambda t: Q(t, "degC"), {"t": stats.norm(60, 5)}, 2**14, method="sobol")
    assert (swept.mean, swept.std) == pytest.approx((333.15, 5), abs=0.01)
    assert swept.cdf(Q(140, "degF")) == pytest.approx(0.5, abs=0.002)
