"""Quantities as engineers type them: "2 in", "5 gal/min", "20 cP", "0.4 Pa*s^n"."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Kind:
    """What a field measures."""

    name: str
    unit: str  # the one that the library takes
    examples: str

    def expected(self) -> str:
        return f"expected {self.name}, such as {self.examples}"


NUMBER = Kind("a plain number", "", "0.5")
FRACTION = Kind("a fraction", "", '0.7 or "70 %"')
LENGTH = Kind("a length", "m", '"52 mm" or "2 in"')
ROUGHNESS = Kind("a length", "m", '"0.045 mm"')
TIME = Kind("a time", "s", '"5 ms"')
DENSITY = Kind("a density", "kg/m^3", '"998 kg/m^3" or "8.3 lb/gal"')
VISCOSITY = Kind("a dynamic viscosity", "Pa*s", '"20 cP" or "0.02 Pa*s"')
CONSISTENCY = Kind("a consistency", "Pa*s^n", '"0.4 Pa*s^n"')
PRESSURE = Kind("a pressure", "Pa", '"2 bar" or "30 psi"')
STRESS = Kind("a stress", "Pa", '"4 Pa"')
FLOW_RATE = Kind("a volume flow rate", "m^3/s", '"10 m^3/h" or "5 gal/min"')
VELOCITY = Kind("a velocity", "m/s", '"2 m/s"')
POWER = Kind("a power", "W", '"2 kW"')
ANGLE = Kind("an angle", "degree", '"30 deg"')
TEMPERATURE = Kind("a temperature", "degC", '"15 degC"')
CONCENTRATION = Kind("a concentration by weight", "ppm", '"500 ppm"')

_QUANTITY = re.compile(
    r"""(?: (?:(?P<whole>\d+)[\ -]+)? (?P<top>\d+)/(?P<bottom>[1-9]\d*)
          | (?P<decimal>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) )
        \s*(?P<unit>.*)""",
    re.VERBOSE | re.ASCII,
)
_LONGEST = 80
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ]+")
_EXPONENT = re.compile(r"\^\s*(-?\d{1,2}(?:\.\d+)?|\(-?\d{1,2}(?:\.\d+)?\))(?!\s*[\^\d])")
_NAMES = re.compile(r"(?:[^\W\d]|°)\w*|%")
# Spellings that pint lacks, or reads otherwise: its barrel is 31.5 gallons and its "cp" a cup.
_SPELLINGS = {
    "bbl": "oil_barrel",
    "barrel": "oil_barrel",
    "barrels": "oil_barrel",
    "bpd": "(oil_barrel/day)",
    "gpm": "(gallon/minute)",
    "lpm": "(liter/minute)",
    "cfm": "(foot^3/minute)",
    "cfs": "(foot^3/second)",
    "ppg": "(pound/gallon)",
    "cp": "cP",
    "cps": "cP",
    "pas": "(Pa*s)",
    "mil": "thou",
    "wppm": "ppm",
    "psi": "psi",
    "bar": "bar",
    "kpa": "kPa",
    "pa": "Pa",
}

# Pint takes longer to load than most cases take to solve, so the commonest units do without it.
COMMON = {
    "": {"%": 1e-2},
    "m": {"km": 1e3, "cm": 1e-2, "mm": 1e-3, "in": 0.0254, "ft": 0.3048},
    "s": {"ms": 1e-3},
    "kg/m^3": {"kg/m3": 1.0, "g/cm^3": 1e3},
    "Pa*s": {"cP": 1e-3, "mPa*s": 1e-3},
    "Pa": {"kPa": 1e3, "MPa": 1e6, "bar": 1e5, "psi": 0.45359237 * 9.80665 / 0.0254**2},
    "m^3/s": {"m^3/h": 1 / 3600, "m3/h": 1 / 3600, "L/s": 1e-3, "gal/min": 231 * 0.0254**3 / 60},
}


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    # Drilling engineers give stresses in lbf/100 ft².
    registry.define("hundred_square_feet = 100 * foot ** 2")
    return registry


def split(text: str) -> tuple[float, str]:
    """The number and the unit of a quantity."""
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text)
    # The space keeps "1½" from becoming eleven halves.
    text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", text))
    text = text.replace("−", "-").replace("⁄", "/").strip()
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        raise ValueError("is not a number followed by a unit")
    if re.match(r"[,.'_]?\d", match["unit"]):
        raise ValueError("is not a plain number: use a decimal point and no thousands separator")
    if match["decimal"]:
        number = float(match["decimal"])
    else:
        number = int(match["whole"] or 0) + int(match["top"]) / int(match["bottom"])
    if not math.isfinite(number):
        raise ValueError("is too large")
    return number, match["unit"]


def convert(number: float, unit: str, kind: Kind, *, difference: bool = False) -> float:
    """`number` of `unit` in the library's unit. A difference ignores the zero of a scale."""
    if not unit and kind.unit:
        raise ValueError("has no unit")
    if unit == kind.unit:
        return number
    if size := COMMON.get(kind.unit, {}).get(unit):
        return number * size
    parsed, target = _parse(unit), _parse(kind.unit)
    if _roots(parsed) != _roots(target):
        raise ValueError(_describe(parsed))
    quantity = _registry().Quantity
    zero = quantity(0.0, parsed).to(target).magnitude if difference else 0
    return float(quantity(number, parsed).to(target).magnitude - zero)


def convert_consistency(number: float, unit: str, n: float | None) -> float:
    """`number` of `unit` in Pa·sⁿ. `n` is None where it is uncertain."""
    if not unit:
        raise ValueError("has no unit")
    if unit == CONSISTENCY.unit:
        return number
    factors = []
    for index in (0.25, 0.5) if n is None else (n,):
        text = re.sub(r"\(\s*n\s*-\s*(\d)\s*\)", lambda m: f"{index - int(m[1]):.12f}", unit)  # noqa: B023
        parsed = _parse(re.sub(r"(\^|\*\*)\s*(n\b|\(n\))", f"^{index:.12f}", text))
        if _roots(parsed) != _roots(_parse(f"Pa*s^{index:.12f}")):
            if _roots(parsed) == _roots(_parse(VISCOSITY.unit)):
                raise ValueError("has a viscosity's unit, which suits a consistency only at n = 1")
            raise ValueError("is not a stress times a time to the power n")
        factors.append(_registry().Quantity(1.0, parsed).to_base_units().magnitude)
    if not math.isclose(factors[0], factors[-1]):
        raise ValueError("must have its time in seconds, because n is uncertain")
    return float(number * factors[0])


def _parse(unit: str) -> Any:
    text = {'"': "in", "''": "in", "′′": "in", "”": "in", "'": "ft"}.get(unit, unit)
    text = re.sub(r"(?<=[a-zA-Z])[.-](?=[a-zA-Z])|[·⋅×]", "*", text.replace("**", "^").rstrip("."))
    text = re.sub(r"\b(\w?m|ft|in)([23])\b", r"\1^\2", text)
    text = re.sub(r"\bmPas\b", "mPa*s", re.sub(r"/\s*100\s*ft\^?2", "/hundred_square_feet", text))
    text = _NAMES.sub(lambda name: _SPELLINGS.get(name[0].lower(), name[0]), text)
    if re.search(r"\B(bbl|(?<!oil_)barrel)", text):
        raise ValueError("has a prefix on barrels, which is ambiguous; give it in bbl")
    # Pint evaluates arithmetic, so nothing but names and small exponents may reach it.
    if re.fullmatch(r"[\s*/()]*", _NAMES.sub("", _EXPONENT.sub("", text))):
        try:
            return _registry().parse_units(text)
        except Exception:  # Pint lets through the errors of Python's tokenizer.
            pass
    raise ValueError("has an unknown unit")


def _roots(unit: Any) -> dict[str, float]:
    """The base units in `unit`. Unlike its dimensions, they tell an angle from a number."""
    roots = _registry().Quantity(1.0, _registry().get_root_units(unit)[1]).unit_items()
    return {name: round(power, 9) for name, power in roots if round(power, 9)}


def _describe(unit: Any) -> str:
    known = {kind.unit: kind.name for kind in (LENGTH, TIME, DENSITY, VISCOSITY, PRESSURE)}
    known |= {"m^2/s": "a kinematic viscosity", "kg/s": "a mass flow rate", "m/s": "a velocity"}
    for base, name in known.items():
        if _roots(unit) == _roots(_parse(base)):
            return f"is {name}"
    return f"has the wrong kind of unit ({unit})"
