"""A file's pumps and valves."""

import math

import numpy as np

from rheoduct._line import Pump
from rheoduct._network.epanet.moments import alike
from rheoduct._network.epanet.project import Project
from rheoduct._network.valves import (
    FlowControl,
    GeneralPurpose,
    PressureBreaking,
    PressureReducing,
    PressureSustaining,
    Valve,
)
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.units import FOOT

# A pump of constant power becomes the curve that it has with water, between these heads in m. Each
# point costs time, so they are close only where pumps usually run.
_POWER_HEADS = np.append(np.geomspace(2000, 250, 9)[:-1], np.geomspace(250, 0.5, 44))
_WATER_WEIGHT = 745.7 / (8.814 * FOOT**4)  # N/m³, as EPANET has it.
_PIECES, _MOST_POINTS = 8, 1000
_REGULATING: dict[str, type[Valve]] = {
    "PRV": PressureReducing,
    "PSV": PressureSustaining,
    "PBV": PressureBreaking,
    "FCV": FlowControl,
}
_ALL_BUT_SHUT = 1e-6  # Of a positional valve's full flow.


def pump(project: Project, link: int, speed: Values, power: float | None) -> Pump:
    if power:
        flows, heads = power / (_WATER_WEIGHT * _POWER_HEADS), _POWER_HEADS
    else:
        flows, heads = project.curve(project.of_link(link, "PUMP_HCURVE"))
        flows, heads = _pump_curve(flows * project.flow, heads * project.length)
    if not (curve := project.of_link(link, "PUMP_ECURVE")):
        efficiency = _fraction(project.option("GLOBALEFFIC"))
        return Pump(flows, heads, efficiency=efficiency, speed_ratio=speed)
    at, percent = project.curve(curve)
    at, percent = at * project.flow, percent
    if at[0] > 0:  # EPANET holds the first value down to no flow.
        at, percent = np.append(0, at), np.append(percent[0], percent)
    if len(at) < 2:
        return Pump(flows, heads, efficiency=_fraction(percent[0]), speed_ratio=speed)
    at, percent = _straight_pieces(at, percent)
    return Pump(
        flows, heads, speed_ratio=speed, efficiency_curve=_fraction(percent), efficiency_flows=at
    )


def _fraction(percent: Values) -> Values:
    return np.clip(percent, 1, 100) / 100


def _pump_curve(flows: Array, heads: Array) -> tuple[Array, Array]:
    """Points enough for a spline to follow the curve that EPANET makes of the file's."""
    if len(flows) == 1:  # A parabola that shuts off at 4/3 of the head, and ends at twice the flow.
        return flows * [0, 1, 2], heads * [4 / 3, 1, 0]
    if len(flows) == 3 and flows[0] == 0:  # H = A - B Q^C
        lost = heads[0] - heads[1:]
        power = math.log(lost[1] / lost[0]) / math.log(flows[2] / flows[1])
        shares = np.linspace(0, 1, 41) ** 1.5
        runout = flows[1] * (heads[0] / lost[0]) ** (1 / power)
        return runout * shares, heads[0] * (1 - shares**power)
    if heads[-1] < 0 < heads[0]:
        runout, lifts = np.interp(0, -heads, flows), heads > 0
        flows, heads = np.append(flows[lifts], runout), np.append(heads[lifts], 0)
    flows, heads = _straight_pieces(flows, heads)
    if flows[0] > 0:  # EPANET shuts it off at the first point's head.
        return np.append(0, flows), np.append(heads[0] * (1 + 1e-5), heads)
    return flows, heads


def _straight_pieces(x: Array, y: Array) -> tuple[Array, Array]:
    knots = np.arange(len(x))
    places = np.linspace(0, knots[-1], min(_PIECES * knots[-1] + 1, _MOST_POINTS - 1))
    return np.interp(places, knots, x), np.interp(places, knots, y)


def valve(project: Project, link: int, setting: Values) -> tuple[Valve, Values]:
    """The valve, and its loss coefficient. A `setting` of NaN leaves it fully open."""
    kind, k = project.link_kinds[link], project.of_link(link, "MINORLOSS")
    is_open = np.isnan(setting)
    if kind == "GPV":
        flows, heads = project.curve(project.of_link(link, "GPV_CURVE"))
        return _general_purpose(flows * project.flow, heads * project.length), 0.0
    if np.all(is_open):
        return Valve(), k
    if kind == "TCV":
        return Valve(), alike(np.where(is_open, k, setting))
    if kind == "PCV":
        return Valve(), alike(k / _opening(project, link, np.where(is_open, 100, setting)) ** 2)
    made = _REGULATING[kind]
    size = project.flow if kind == "FCV" else project.pressure * project.density * STANDARD_GRAVITY
    field = made(0.0)  # type: ignore[call-arg]
    (name,) = field._parameters()
    return field._with({name: alike(np.where(is_open, made._wide_open, setting * size))}), k


def _opening(project: Project, link: int, percent: Array) -> Array:
    """The share of its full flow that a positional valve passes."""
    x, y = np.array([0.0, 100]), np.array([0.0, 100])
    if number := project.of_link(link, "PCV_CURVE"):
        own_x, own_y = project.curve(number)
        inside = (own_x > 0) & (own_x < 100)
        x, y = np.insert(x, 1, own_x[inside]), np.insert(y, 1, own_y[inside])
    return np.asarray(np.clip(np.interp(percent, x, y) / 100, _ALL_BUT_SHUT, 1))


def _general_purpose(flows: Array, heads: Array) -> GeneralPurpose:
    if len(flows) < 2 or np.any(np.diff(heads) < 0) or flows[0] < 0 or heads[0] < 0:
        raise ValueError(
            "the curve of a general-purpose valve needs two or more points, with a loss of zero or "
            "more that does not fall as the flow rises"
        )
    slope = (heads[1] - heads[0]) / (flows[1] - flows[0])
    if heads[0] < slope * flows[0]:  # Its first piece would lead to a gain of head.
        flows, heads = np.append(0, flows), np.append(0, heads)
    return GeneralPurpose(flows, heads)
