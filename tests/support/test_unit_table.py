"""The table of units."""

import re

import pint
import pytest

from rheoduct._support import units

RHEOMETER = ("1/s", "Pa", "Pa*s")


def test_the_sizes_agree_with_pint():
    registry = pint.UnitRegistry()
    registry.define("hft2 = 100 * foot ** 2")
    words = {
        "bbl": "oil_barrel",
        "kbbl": "kilooil_barrel",
        "100ft2": "hft2",
        "100ft": "hectofoot",
        "100m": "hectometer",
        "mH2O": "m * kg * liter^-1 * g_0",
        "inH2O": "inch * kg * liter^-1 * g_0",
        "mmH2O": "mm * kg * liter^-1 * g_0",
    }
    checked = 0
    for base, sizes in units.SIZES.items():
        for size in set(sizes.values()):
            first = next(spelling for spelling in sizes if sizes[spelling] == size)
            text = "/".join(words.get(part, part) for part in first.split("/"))
            text = re.sub(r"(?<=[mnt])(?<!hft)([23])\b", r"^\1", text.replace("100ft2", "hft2"))
            assert registry.Quantity(1.0, text).m_as(base) == pytest.approx(size, rel=1e-12), first
            checked += 1
    assert checked > 80


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("PA.S", ("Pa*s", 1)),
        ("MPAS", ("Pa*s", 1e-3)),
        ("mPa?s", ("Pa*s", 1e-3)),
        ("мПа·с", ("Pa*s", 1e-3)),
        ("с⁻¹", ("1/s", 1)),
        ("D/cm²", ("Pa", 0.1)),
        ("MPa", ("Pa", 1e6)),
        ("mPa", ("Pa", 1e-3)),
        ("MPA", None),
        ("MPa·s", None),
        ("?Pa", None),
        ("L/s", None),
    ],
)
def test_headings(text, expected):
    assert units.heading_unit(text, RHEOMETER) == expected


def test_a_typed_unit_keeps_its_case_and_its_products():
    assert units.size_of("m³ / h", "m^3/s") == 1 / 3600
    assert units.size_of("mPa·s", "Pa*s") == 1e-3
    assert units.size_of("Mm", "m") is None
    assert units.size_of("m s", "s") is None
