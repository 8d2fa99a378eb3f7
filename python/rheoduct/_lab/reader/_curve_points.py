"""From the cells of one sample to its points in SI, and what is doubtful about them."""

import numpy as np

from rheoduct._fluids.flow_curve import FlowCurve
from rheoduct._support.convert import Array
from rheoduct._support.wording import listed
from rheoduct._tabular.cells import as_text
from rheoduct._tabular.limits import TableError
from rheoduct._tabular.source import Reading, unit_fault

from . import _dial
from ._curve_words import SHEAR_RATE, STRESS, VISCOSITY, VOCABULARY
from ._experiments import Block
from ._temperature import stated_temperature

_AGREEMENT = 0.1
_DRIFT = 0.3  # in the logarithm of the stress, at one rate
_USUAL_STRESSES = ("Pa", "mPa", "kPa", "dyn/cm²", "lbf/100ft²")
_USUAL_VISCOSITIES = ("Pa·s", "cP", "P")


def points_of(part: Block, reading: Reading) -> Array:
    """The shear rates, stresses and temperatures of the rows that can be used, as three rows."""
    factors = _factors(part, reading)
    needed = [name for name in VOCABULARY.quantities if name in factors][:2]
    numbers = part.read([*needed, *factors], reading.decimal)
    temperatures, degree, zero = part.temperature
    with np.errstate(all="ignore"):
        values = {name: numbers[name] * factors[name] for name in factors}
        rate = values[SHEAR_RATE] if SHEAR_RATE in values else values[STRESS] / values[VISCOSITY]
        stress = values[STRESS] if STRESS in values else values[VISCOSITY] * rate
        ratios = values.get(VISCOSITY, np.nan) * rate / stress
    checks = [*((name, values[name]) for name in needed), (needed[1], rate), (needed[1], stress)]
    used = part.usable(checks, reading)
    ratios = ratios[used & (ratios > 0)]
    if ratios.size and abs((ratio := float(np.median(ratios))) - 1) > _AGREEMENT:
        reading.doubts.append(
            f"the viscosity is {ratio:.3g} times stress over shear rate, so a unit or a heading "
            "is wrong. The stress was used; if that is the wrong one, give units= or columns="
        )
    kelvins = degree * temperatures + zero
    kelvins[~((kelvins > 0) & (kelvins < np.inf))] = np.nan  # as a sensor that is not fitted writes
    if np.isnan(temperatures).all():
        kelvins[:] = stated_temperature(_words_about(part))
    return np.asarray(np.array([rate, stress, kelvins])[:, used])


def _words_about(part: Block) -> list[str]:
    """The texts that may tell a block's temperature, those nearest to its numbers first."""
    table, columns = part.table, [*part.columns.values()]
    words = [part.label, *(column.text for column in columns[::-1])]
    if len(table.header.series) > 1 and table.above:
        words += [as_text(table.above.cell(column.position)) for column in columns[::-1]]
    if len(table.runs) > 1 and part.label and part.rows[0] is not table.rows[0]:
        return words  # What stands above the table may be meant for its first rows only.
    preamble = table.preamble
    return [*words, preamble.title, *preamble.lines[::-1], preamble.sample, table.sheet.name]


def _factors(part: Block, reading: Reading) -> dict[str, float]:
    """Factors to SI for those of shear rate, stress and viscosity that can be used."""
    factors, problems, units = {}, {}, reading.units
    for name, column in part.columns.items():
        if np.isnan(part.values(name)).all():
            continue
        if column.unit in _dial.SIZES and name not in units:
            factors[name] = _dial.SIZES[column.unit]
            reading.doubts.append(_dial.ASSUMPTION)
            continue
        text = units.get(name) or part.table.stated_unit(column)
        if size := VOCABULARY.size(name, text):
            factors[name] = size
        else:
            problems[name] = unit_fault(column, text)
    if len(factors) > 1 and SHEAR_RATE not in problems:
        return factors
    if len(factors) > 1 and _fits(part, factors[STRESS] / factors[VISCOSITY]):
        return factors | {SHEAR_RATE: 1.0}
    if len(factors) + len(problems) < 2:
        raise TableError("the sample has no stress or viscosity readings; choose with sample=")
    # Ask for no more than is needed.
    if SHEAR_RATE in factors or SHEAR_RATE in problems:
        spare = {STRESS, VISCOSITY} if factors.keys() - {SHEAR_RATE} else set()
        spare |= {VISCOSITY} if STRESS in problems else set()
        problems = {name: text for name, text in problems.items() if name not in spare}
    keys = ", ".join(f"{name!r}: ..." for name in problems)
    pairs = _possible_pairs(part) if STRESS in problems else ""
    raise TableError(
        f"{' and '.join(problems.values())}; {pairs}look it up in the instrument's settings, and "
        f"give it with units={{{keys}}}"
    )


def _fits(part: Block, ratio: float) -> bool:
    """Whether the columns' numbers have viscosity × rate = `ratio` × stress."""
    with np.errstate(all="ignore"):
        ratios = part.values(VISCOSITY) * part.values(SHEAR_RATE) / part.values(STRESS)
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    return bool(ratios.size and abs(np.median(ratios) / ratio - 1) < 0.03)


def _possible_pairs(part: Block) -> str:
    """What the viscosity column tells of the units: their ratio, and no more."""
    pairs = [
        f"{stress} with {viscosity}"
        for stress in _USUAL_STRESSES
        for viscosity in _USUAL_VISCOSITIES
        if _fits(
            part,
            (VOCABULARY.size(STRESS, stress) or 1) / (VOCABULARY.size(VISCOSITY, viscosity) or 1),
        )
    ]
    if not pairs:
        return ""
    return (
        "if the rate is per second, then of the usual units of stress and viscosity the numbers "
        f"allow {listed(pairs, 'or')}; "
    )


def doubts_about(curve: FlowCurve, *, is_pooled: bool) -> list[str]:
    """What suggests that the points are not those of one steady flow curve."""
    rates, stresses = np.log(curve.shear_rate), np.log(curve.stress)
    repeated = np.diff(rates) < 0.01
    branches = np.count_nonzero(repeated & (np.abs(np.diff(stresses)) > 0.1))
    if not is_pooled and branches >= max(3, len(curve) / 10):
        return [
            "the same shear rates recur with other stresses, as in a hysteresis loop or in several "
            "samples; if a column tells them apart, name it with columns={'sample': ...}"
        ]
    starts = np.flatnonzero(np.append(True, ~repeated))
    drift = np.maximum.reduceat(stresses, starts) - np.minimum.reduceat(stresses, starts)
    counts = np.diff(np.append(starts, len(curve)))
    is_stay = rates[starts + counts - 1] - rates[starts] < 0.03
    if not is_pooled and counts[is_stay & (drift > _DRIFT)].sum() >= max(6, len(curve) / 3):
        return [
            f"at one rate the stress changes by {100 * np.expm1(drift[is_stay].max()):.0f} %, "
            "so the sample was changing, as when it heats or ages; keep the steady readings only"
        ]
    trend = np.sum((rates - rates.mean()) * stresses)
    if len(curve) > 2 and trend < 0 and stresses[0] - stresses[-1] > 0.1:
        return [
            "the stress falls as the shear rate rises; check for slip, or a sample that changed"
        ]
    return []
