"""Quantities as engineers type them: "2 in", "5 gal/min", "20 cP", "0.4 Pa*s^n"."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any

from rheoduct._support.ambiguous import settled
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.errors import warn_that
from rheoduct._support.units import size_of, word_unit, zero_of


@dataclass(frozen=True)
class Measure:
    """What a field measures."""

    name: str
    unit: str  # the one that the library takes
    examples: str
    datum: str = ""  # What a pressure is counted from: "absolute" or "gauge". A drop has none.

    def expected(self) -> str:
        return f"expected {self.name}, such as {self.examples}"

    @property
    def is_temperature(self) -> bool:
        return self.unit in ("K", "degC")


NUMBER = Measure("a plain number", "", "0.5")
FRACTION = Measure("a fraction", "", '0.7 or "70 %"')
LENGTH = Measure("a length", "m", '"52 mm" or "2 in"')
ROUGHNESS = Measure("a length", "m", '"0.045 mm"')
AREA = Measure("an area", "m^2", '"300 mm^2" or "0.45 in^2"')
VOLUME = Measure("a volume", "m^3", '"12 m^3" or "80 bbl"')
TIME = Measure("a time", "s", '"5 ms" or "12 h"')
DENSITY = Measure("a density", "kg/m^3", '"998 kg/m^3" or "8.3 lb/gal"')
VISCOSITY = Measure("a dynamic viscosity", "Pa*s", '"20 cP" or "0.02 Pa*s"')
KINEMATIC_VISCOSITY = Measure("a kinematic viscosity", "m^2/s", '"20 cSt"')
API_GRAVITY = Measure("an API gravity", "API", '"35 API"')
ROTATION = Measure("a speed of rotation", "rpm", '"2950 rpm"')
SLIP = Measure("a flow for each unit of pressure", "m^3/s/Pa", '"0.1 m^3/h/bar"')
SHEAR_RATE = Measure("a shear rate", "1/s", '"100 1/s"')
CONSISTENCY = Measure("a consistency", "Pa*s^n", '"0.4 Pa*s^n"')
PRESSURE = Measure("a pressure", "Pa", '"2 bar" or "30 psi"')
ABSOLUTE_PRESSURE = Measure(
    "a pressure", "Pa", '"3 bar" (absolute), "2 barg" or "30 psig"', "absolute"
)
GAUGE_PRESSURE = Measure("a pressure", "Pa", '"2 bar" (gauge) or "30 psig"', "gauge")
STRESS = Measure("a stress", "Pa", '"4 Pa"')
ALLOWED_STRESS = Measure("a stress", "Pa", '"300 MPa" or "43 ksi"')
FLOW_RATE = Measure("a volume flow rate", "m^3/s", '"10 m^3/h" or "5 gal/min"')
MASS_FLOW_RATE = Measure("a mass flow rate", "kg/s", '"10 t/h"')
VELOCITY = Measure("a velocity", "m/s", '"2 m/s"')
POWER = Measure("a power", "W", '"2 kW"')
ANGLE = Measure("an angle", "degree", '"30 deg"')
TEMPERATURE = Measure("a temperature", "degC", '"15 degC"')
KELVIN = Measure("a temperature", "K", '"15 degC", "60 degF" or "288 K"')
HEAT_CAPACITY = Measure("a heat capacity", "J/(kg*K)", '"2 kJ/(kg K)" or "0.5 Btu/(lb degF)"')
CONDUCTIVITY = Measure("a thermal conductivity", "W/(m*K)", '"0.13 W/(m K)"')
HEAT_TRANSFER = Measure("a heat transfer coefficient", "W/(m^2*K)", '"5 W/(m^2 K)"')
CONCENTRATION = Measure("a concentration by weight", "ppm", '"500 ppm"')
# The kind that a unit suggests where nothing else is known.
_KINDS = [LENGTH, AREA, VOLUME, TIME, DENSITY, VISCOSITY, KINEMATIC_VISCOSITY, PRESSURE, SHEAR_RATE]
_KINDS += [FLOW_RATE, MASS_FLOW_RATE, VELOCITY, POWER, HEAT_CAPACITY, CONDUCTIVITY, HEAT_TRANSFER]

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
_PER_DEGREE = re.compile(r"([^/]+)/(.+?)[-\s*./·⋅]*(?:(?:delta_)?deg(?:ree)?[ _]?|°)?([KCFR])\)?")
_DATUM = re.compile(r"(.*(?:psi|bar|pa|cm\^?2))\s*\(?(g|gauge|a|abs)\)?", re.IGNORECASE)


@cache
def _registry() -> Any:
    """Pint takes longer to load than most cases take to solve, so the table is asked first."""
    try:
        import pint

        registry: Any = pint.UnitRegistry()
        # Drilling engineers give stresses in lbf/100 ft².
        registry.define("hundred_square_feet = 100 * foot ** 2")
    except Exception as error:
        raise ImportError(
            f"pint, which reads the rarer units, could not be loaded ({type(error).__name__}: "
            f'{error}). Mend it with: pip install --upgrade "pint>=0.24.4"'
        ) from error
    return registry


def kind_for(unit: str, datum: str = "") -> Measure:
    """The kind of a field whose metadata give this unit."""
    if datum:
        return {"gauge": GAUGE_PRESSURE, "absolute": ABSOLUTE_PRESSURE}[datum]
    unit = unit.replace("**", "^")
    known = {kind.unit: kind for kind in (*_KINDS, NUMBER, ANGLE, TEMPERATURE, KELVIN)}
    known |= {kind.unit: kind for kind in (CONCENTRATION, CONSISTENCY, STRESS, ROTATION, SLIP)}
    return known.get(unit, Measure(f"a quantity in {unit}", unit, f'"1 {unit}"'))


def split(text: str) -> tuple[float, str]:
    """The number and the unit of a quantity."""
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text)
    # The space keeps "1½" from becoming eleven halves.
    text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", text))
    text = text.replace("−", "-").replace("⁄", "/").strip()
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        raise ValueError("is not a number followed by a unit")
    if re.match(r"[,.'_]?\d", match["unit"]) and not re.search(r"\s1\s*/\s*[^\W\d]+$", text):
        raise ValueError("is not a plain number: use a decimal point and no thousands separator")
    if match["decimal"]:
        number = float(match["decimal"])
    else:
        number = int(match["whole"] or 0) + int(match["top"]) / int(match["bottom"])
    if not math.isfinite(number):
        raise ValueError("is too large")
    return number, match["unit"]


def convert(
    number: float,
    unit: str,
    kind: Measure,
    *,
    difference: bool = False,
    n: float | None = None,
    name: str | None = "",
) -> float:
    """`number` of `unit` in the library's unit. A difference ignores the zero of a scale.

    `n` is the flow index that goes with a consistency, or None where it is uncertain. A unit that
    has two meanings gives a warning about the field `name`, unless that is None.
    """
    bare = without_datum(unit) if kind.unit == PRESSURE.unit else unit
    plain, doubts = settled(bare, kind.name)
    value = _in_library_unit(number, plain, kind, n)
    if kind.is_temperature and not difference:
        if "delta" in unit or "Δ" in unit:
            raise ValueError("is a difference of temperatures, where a temperature belongs")
        value += zero_of(_scale(unit)) - zero_of(kind.unit)
    elif bare != unit and not difference:
        datum = "gauge" if "g" in unit[len(bare) :].lower() else "absolute"
        if datum == "absolute" and not kind.datum:
            raise ValueError("is an absolute pressure, where a difference of pressures belongs")
        if kind.datum and datum != kind.datum:
            value += ATMOSPHERE if datum == "gauge" else -ATMOSPHERE
    for doubt in doubts if name is not None else ():
        warn_that("units", f"{name}: {doubt}" if name else doubt, 1)
    return value


def is_api(unit: str) -> bool:
    return bool(re.fullmatch(r"(?i)((°|º|o|deg(rees?)?) ?)?api°?", unit))


def density_of_api(gravity: Any) -> Any:
    """In kg/m³. The scale goes by the density of water at 60 °F."""
    return 999.016 * 141.5 / (131.5 + gravity)


def _in_library_unit(number: float, unit: str, kind: Measure, n: float | None = None) -> float:
    if kind is ROTATION:
        if unit.lower() not in ("", "rpm", "1/min", "/min", "min^-1", "r/min", "rev/min"):
            raise ValueError("is not in rpm")
        return number
    if kind is API_GRAVITY and (is_api(unit) or not unit):
        return number
    if kind is DENSITY and is_api(unit):
        if not number > -131.5:
            raise ValueError("is no API gravity")
        return float(density_of_api(number))
    if not unit and kind.unit:
        raise ValueError("has no unit")
    if unit == kind.unit:
        return number
    if kind is CONSISTENCY:
        return _consistency(number, unit, n)
    if kind.is_temperature and (size := size_of(_scale(unit), "K", any_case=True)):
        return number * size
    if size := size_of(unit, kind.unit):
        return number * size
    if kind.unit.endswith("K)") and (parts := _PER_DEGREE.fullmatch(unit)):
        # Data sheets leave out the brackets: "W/mK" is not per millikelvin, nor "kJ/kg C" a charge.
        below = re.sub("[()]", "", parts[2]).replace("/", "*")
        unit = f"{parts[1]}/({below}*{'K' if parts[3] in 'KC' else 'degR'})"
    if kind is SHEAR_RATE:
        # Pint would turn a spindle's rpm into radians a second, which is no shear rate either.
        raise ValueError("is not in 1/s; a spindle's speed is not a shear rate")
    try:
        parsed, target = _parse(unit), _parse("K" if kind.is_temperature else kind.unit)
        if _roots(parsed) != _roots(target):
            raise ValueError(_describe(parsed))
    except ValueError:
        if size := size_of(unit, kind.unit, any_case=True):
            return number * size
        raise
    return number * float(_registry().Quantity(1.0, parsed).m_as(target))


def _scale(unit: str) -> str:
    """The "C" of "deg C", "°C", "degrees C" and "delta_degC"."""
    return re.sub(r"(?i)^(delta_|Δ)?((deg(rees?)?|°|o(?=[CF]))[ _]*)?", "", unit)


def without_datum(unit: str) -> str:
    """A unit of pressure without its mark of gauge or absolute: "psig" gives "psi"."""
    return datum[1] if (datum := _DATUM.fullmatch(unit)) else unit


def which_kind(unit: str, usual: Measure, other: Measure) -> Measure:
    """`other` if `unit` measures that, and otherwise `usual`."""
    if size_of(unit, usual.unit):
        return usual
    try:
        _in_library_unit(1, settled(unit)[0], other)
    except (ValueError, ArithmeticError):
        return usual
    return other


def plainly(typed: Any) -> tuple[Any, str]:
    """A value or a list of them in SI, if the table of units alone tells its kind."""
    if isinstance(typed, dict):
        typed = [f"{value} {typed.get('unit')}" for value in typed.get("values", ())]
    try:
        parts = [split(str(x)) for x in (typed if isinstance(typed, list) else [typed])]
    except ValueError:
        return None, ""
    found = [(number * unit.size, unit.base) for number, x in parts if (unit := word_unit(x))]
    if not found or len(found) < len(parts):
        return None, ""
    values = tuple(value for value, _ in found)
    return values if isinstance(typed, list) else values[0], found[0][1]


def _consistency(number: float, unit: str, n: float | None) -> float:
    if (stress := re.fullmatch(r"(\w+)[ *·.]+s\^n", unit)) and (size := size_of(stress[1], "Pa")):
        return number * size
    # In a stress, a driller's "lb" is a force.
    unit = re.sub(r"\blbs?\b(?=.*ft\^?2)", "lbf", unit)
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
    text = re.sub(
        r"\b(m?)(?i:pas)\b", r"(\1Pa*s)", re.sub(r"/\s*100\s*ft\^?2", "/hundred_square_feet", text)
    )
    text = _NAMES.sub(lambda name: _known_to_pint(name[0]), text)
    # Pint evaluates arithmetic, so nothing but names and small exponents may reach it.
    if re.fullmatch(r"[\s*/()]*", _NAMES.sub("", _EXPONENT.sub("", text))):
        registry = _registry()
        try:
            return registry.parse_units(text)
        except Exception:  # Pint lets through the errors of Python's tokenizer.
            pass
    if re.search(r"(?i)\bmpa", unit) and not re.search(r"\b[mM]Pa", unit):
        raise ValueError("has an unknown unit: only its capitals tell mPa from MPa")
    raise ValueError("has an unknown unit")


@cache
def _known_to_pint(word: str) -> str:
    """The table's meaning of a word comes before pint's, whose barrel has 31.5 gallons."""
    registry = _registry()
    # Pint reads "cp" as a cup, and "pa" as a picoyear, but its "Mm" and "ML" are as they seem.
    unit = word_unit(word) or word_unit(word, any_case=not re.fullmatch("M.|.", word))
    if unit is None or not unit.base:
        if re.search(r"\B(bbl|(?<!_)barrel)", word):
            raise ValueError("has a prefix on barrels, which is ambiguous; give it in bbl")
        return word
    name = f"table_{word.encode().hex()}_"
    registry.define(f"{name} = {unit.size!r} * {unit.base}")
    return name


def _roots(unit: Any) -> dict[str, float]:
    """The base units in `unit`. Unlike its dimensions, they tell an angle from a number."""
    roots = _registry().Quantity(1.0, _registry().get_root_units(unit)[1]).unit_items()
    return {name: round(power, 9) for name, power in roots if round(power, 9)}


def _describe(unit: Any) -> str:
    for kind in _KINDS:
        if _roots(unit) == _roots(_registry().parse_units(kind.unit)):
            return f"is {kind.name}"
    return "has the wrong kind of unit"
