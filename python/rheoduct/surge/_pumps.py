"""A pump's gain and torque at any speed, as cpp/surge/devices.hpp reads them."""

import numpy as np

from rheoduct._developed import Description
from rheoduct._line import DisplacementPump, Element, Pump
from rheoduct._line.elements.base import named
from rheoduct._support.convert import Array
from rheoduct._support.plain import Plain
from rheoduct.surge._samples import RATIOS, UNIT_SAMPLE, Part

# The flow x and the speed s are shares of their steady values, and the tables are in x/(s + x).
_KNOTS = np.linspace(0, 1, 129)
_PLACES = np.append(RATIOS / (1 + RATIOS), 1)
# A radial pump takes about this share of its duty's power against a shut valve.
_LEAST_POWER = 0.5
# A displacement pump without slip is given a little: a surge of ρaV changes its flow by this share.
_LEAST_SLIP = 1e-7


def require_trippable(elements: tuple[Element, ...], inertias: dict[int, Plain]) -> None:
    for number, inertia in inertias.items():
        pump, name = elements[number], named(elements, number)
        if not np.any((inertia > 0) & (inertia < np.inf)):
            continue
        if not isinstance(pump, Pump):
            raise ValueError(
                f"the run-down of {name} is not modelled. Give the trip an inertia of 0, which "
                "stops it at once, and is the worst case for the first fall of pressure"
            )
        if pump.speed_rpm is None:
            raise ValueError(
                f"a trip with an inertia needs the speed_rpm of {name}, since the two give the "
                "energy that keeps it turning. With an inertia of 0 it stops at once"
            )


def describe_centrifugal(pump: Pump, part: Part, inertia: Plain | None) -> Description:
    """Without an `inertia`, the pump runs on."""
    scaled = _with_resistance(part.gain) / (1 + RATIOS[:, None]) ** 2
    described = {"curve": (_at_knots(scaled),), "peak": part.gain.max(axis=0)}
    if inertia is None:
        return described
    power = part.power / pump.count
    power[UNIT_SAMPLE:] = np.maximum.accumulate(power[UNIT_SAMPLE:])
    power = np.maximum(power, _LEAST_POWER * power[UNIT_SAMPLE])
    rpm = 1.0 if pump.speed_rpm is None else pump.speed_rpm * pump.speed_ratio
    slowing = power / np.maximum(inertia * (rpm * np.pi / 30) ** 2, 1e-80)
    return described | {"slowing": (_at_knots(np.where(inertia == 0, 1e100, slowing)),)}


def describe_displacing(
    pump: DisplacementPump, flow: Array, gain: Array, impedance: Array, inertia: Plain | None
) -> Description:
    """`gain` is in Pa, in the steady flow."""
    per_slip = np.minimum(pump._per_slip, impedance / _LEAST_SLIP)
    relieved = np.where(pump._is_tight, gain, 0) + (pump._displaced - flow) * per_slip
    is_relieving = gain >= pump.max_pressure * (1 - 1e-12)
    return {
        "unrelieved": np.where(is_relieving, np.maximum(relieved, gain), gain),
        "per_slip": per_slip,
        "relief": pump.max_pressure,
        "stops": 1.0 * (inertia == 0),
    }


def _with_resistance(gain: Array) -> Array:
    """Beyond the flow at which it gives nothing, a pump resists as a parabolic curve would.

    A pump that has almost stopped works there, far past any curve that a maker gives.
    """
    x, beyond = RATIOS[UNIT_SAMPLE:, None], gain[UNIT_SAMPLE:]
    spent = np.maximum.accumulate(beyond <= 0)
    drops = np.where(spent[1:] & ~spent[:-1], beyond[:-1] - beyond[1:], np.inf)
    run_out = 1 + (np.diff(x, axis=0) * (~spent[1:] + beyond[:-1] / drops)).cumsum(axis=0)[-1]
    parabola = np.minimum(beyond[0], 0) - np.maximum(gain[0], 0) * ((x / run_out) ** 2 - 1)
    return np.concatenate(
        [gain[:UNIT_SAMPLE], np.where(spent, np.minimum(beyond, parabola), beyond)]
    )


def _at_knots(samples: Array) -> Array:
    """The last sample stands for a pump at rest as well."""
    place = np.interp(_KNOTS, _PLACES, np.minimum(np.arange(len(_PLACES)), len(RATIOS) - 1))
    left = np.minimum(place.astype(int), len(RATIOS) - 2)
    along = (place - left)[:, None]
    return np.asarray((1 - along) * samples[left] + along * samples[left + 1])
