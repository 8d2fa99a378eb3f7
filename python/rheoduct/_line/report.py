"""What each element of a line does at one flow."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from rheoduct import entrance, fittings
from rheoduct._fluids import Fluid
from rheoduct._line import kernel
from rheoduct._line.elements import Contraction, Element, Entrance, Fitting, Pipe
from rheoduct._line.layout import Layout
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import Domain, checked
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.record import apply

if TYPE_CHECKING:
    from rheoduct._line.line import Line

_EFFICIENCY = Domain(5e-324, 1, "above 0 and at most 1 (a fraction, not a percentage)")
_REGIMES = ("laminar", "transitional", "turbulent", "at rest", "")
_NUMBERS = (
    "regime",
    "velocity",
    "reynolds",
    "flow_index",
    "friction_factor",
    "loss_coefficient",
    "loss",
    "pressure_drop",
    "length",
    "entrance_length",
)


@dataclass(frozen=True)
class ElementReport:
    """One element. A fitting or a change of bore has the velocity, Re and regime of its pipe."""

    name: str
    regime: Values  #: "laminar", "transitional", "turbulent" or "at rest"
    law: Values  #: The law of friction, or the source of a loss coefficient.
    velocity: Values  #: m/s
    reynolds: Values  #: The generalised, laminar-equivalent number that the law takes.
    flow_index: Values  #: n′
    friction_factor: Values  #: Darcy's; NaN except for a pipe.
    loss_coefficient: Values  #: The loss in velocity heads.
    loss: Values  #: Pa, never negative.
    pressure_drop: Values  #: Pa, static: with elevation and the change of velocity head.
    share: Values  #: Of the line's loss.
    length: Values  #: m
    entrance_length: (
        Values  #: m in which the flow would develop; an estimate, NaN except for a pipe.
    )


@dataclass(frozen=True)
class LineReport:
    """A line at one flow. ``print`` shows a table."""

    flow_rate: Values  #: m³/s
    pressure_drop: Values  #: Pa, static, inlet minus outlet.
    loss: Values  #: Pa, the part that friction dissipates.
    pump_power: Values  #: W: flow rate times pressure drop, over the pump's efficiency.
    elements: tuple[ElementReport, ...]

    def __str__(self) -> str:
        if np.ndim(self.pressure_drop):
            return repr(self)
        rows = [("element", "regime", "law", "Re", "f", "loss (Pa)", "share")]
        for part in self.elements:
            f = "" if np.isnan(part.friction_factor) else f"{part.friction_factor:.5g}"
            numbers = f"{part.reynolds:.5g}", f, f"{part.loss:.5g}", f"{part.share:.1%}"
            rows.append((part.name, part.regime, part.law, *numbers))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        total = f"pressure drop {self.pressure_drop:.6g} Pa, pump power {self.pump_power:.5g} W"
        return "\n".join([*lines, total])


def build_report(line: "Line", fluid: Fluid, flow_rate: Values, efficiency: Values) -> LineReport:
    arguments = {"flow_rate": (flow_rate, "m**3/s"), "pump_efficiency": (efficiency, "")}
    outputs = 4 + len(line.elements) * (len(_NUMBERS) + 1)
    flow, drop, loss, power, *rest = apply(_numbers, line._with_fluid(fluid), arguments, outputs)
    supply, parts = iter(rest), []
    for element in line.elements:
        fields = dict(zip((*_NUMBERS, "share"), supply, strict=False))
        code = np.asarray(fields["regime"]).astype(int)
        fields["regime"] = _labels(_REGIMES, code)
        parts.append(
            ElementReport(
                name=_name(element), law=_law(element, fluid, code, np.asarray(flow) < 0), **fields
            )
        )
    return LineReport(flow, drop, loss, power, tuple(parts))


def _numbers(line: "Line", fluid: Fluid, flow: Array, efficiency: Array) -> tuple[Values, ...]:
    drop = line.pressure_drop(fluid, flow)
    power = flow * drop / checked("pump_efficiency", _EFFICIENCY, efficiency)
    with np.errstate(all="ignore"):
        rows = _element_numbers(line.elements, fluid, flow)
        loss = sum(row["loss"] for row in rows)
        numbers = [flow, drop, loss, power]
        for row in rows:
            numbers += [
                *(row[name] for name in _NUMBERS),
                np.where(loss == 0, 0, row["loss"] / loss),
            ]
    return tuple(np.array(number, np.float64) for number in numbers)


def _element_numbers(
    elements: tuple[Element, ...], fluid: Fluid, flow: Array
) -> list[dict[str, Any]]:
    layout = Layout(elements)
    states = kernel.LineKernel(layout, fluid).pipe_states(flow)
    moving, rows = flow != 0, []
    passed = reached = -1  # The last pipe, and the last one whose velocity the flow has taken on.
    for place, element in enumerate(elements):
        local = layout.losses.get(place)
        number = local.pipe if local else (passed := passed + 1)
        laminar_re, law_re, f, index, progress, share = states[number]
        velocity, diameter = flow / layout.areas[number], layout.diameters[number]
        row = {
            "regime": np.select(
                [np.isnan(f), ~moving, progress <= 0, progress < 1], [4, 3, 0, 1], 2
            ),
            "velocity": velocity,
            "reynolds": law_re * moving,
            "flow_index": index,
            "friction_factor": np.nan,
            "length": 0.0,
            "entrance_length": np.nan,
        }
        drop: Values = 0.0
        if isinstance(element, Pipe):
            heads = f * element.length / diameter
            developing = _entrance_diameters(fluid, states[number], velocity)
            row |= {"friction_factor": np.where(moving, f, np.nan), "length": element.length}
            row["entrance_length"] = np.where(moving, developing * diameter, np.nan)
            drop = fluid.density * kernel.GRAVITY * element.rise
        elif local:
            forward = local.forward_loss + share * local.forward_polymer_loss
            backward = local.backward_loss + share * local.backward_polymer_loss
            heads = local.laminar_loss / laminar_re + np.where(flow < 0, backward, forward)
        if not isinstance(element, Fitting):
            beyond = passed if isinstance(element, Pipe) else passed + 1
            drop = drop + fluid.density / 2 * flow**2 * (
                layout.kinetic(beyond) - layout.kinetic(reached)
            )
            reached = beyond
        row["loss_coefficient"] = np.where(moving, heads, np.nan)
        row["loss"] = heads * velocity * velocity * fluid.density / 2
        row["pressure_drop"] = drop + np.sign(flow) * row["loss"]
        rows.append(row)
    return rows


def _entrance_diameters(fluid: Fluid, state: list[Array], velocity: Array) -> Values:
    """The round pipe's entrance length at the same Re, extrapolated where need be."""
    _, reynolds, f, index, progress, share = state
    with collect_range_warnings(), errstate(invalid="nan"):
        laminar = entrance.laminar_length(reynolds, np.where(np.abs(index - 1) < 1e-9, 1, index))
        if (relaxation_time := getattr(fluid, "relaxation_time", None)) is not None:
            wall_rate = _shear_rate(fluid, f * fluid.density * velocity**2 / 8)
            turbulent = entrance.turbulent_length(reynolds, relaxation_time * wall_rate)
        else:
            water, saturated = (
                entrance.turbulent_length(reynolds),
                entrance.turbulent_length(reynolds, np.inf),
            )
            turbulent = water * (saturated / water) ** share
    return np.where(progress < 1, laminar, turbulent)


def _shear_rate(fluid: Fluid, stress: Array) -> Array:
    """The inverse of the flow curve, to a few parts in 1e10, by bisection on the logarithm."""
    ln_rate = np.zeros(np.shape(stress))
    for step in 64 * 0.5 ** np.arange(38):
        ln_rate = ln_rate + np.where(fluid.stress(np.exp(ln_rate)) < stress, step, -step)
    return np.exp(ln_rate)


def _labels(names: tuple[str, ...], code: Any) -> Values:
    return np.array(names)[code] if code.ndim else names[int(code)]


def _name(element: Element) -> str:
    if isinstance(element, Fitting) and element.name is not None:
        return element.name
    return type(element).__name__.lower()


def _law(element: Element, fluid: Fluid, code: Any, backwards: Any) -> Values:
    if isinstance(element, Pipe):
        law = kernel.turbulent_law(fluid)
        return _labels(("laminar", f"laminar to {law}", law, "laminar", ""), code)
    if isinstance(element, Fitting):
        if element.k is not None or element.name is None:
            return "given k"
        return re.sub(r"( \d{4})?,.*", "", fittings.lookup(element.name).source)  # The authors.
    widens = backwards == isinstance(element, Contraction | Entrance)
    return _labels(("Kim and Ryu", "Borda-Carnot"), widens.astype(int))
