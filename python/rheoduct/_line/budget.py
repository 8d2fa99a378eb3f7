"""The numbers of a report, on plain arrays. Those of the elements have a row for each."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rheoduct import entrance
from rheoduct._fluids import Fluid
from rheoduct._line import questions
from rheoduct._line.elements.pump import EFFICIENCY
from rheoduct._line.elements.run import Run
from rheoduct._line.ends import Ends
from rheoduct._line.hazards import warn_of_expansion
from rheoduct._line.kernel import FLOW, AnyLine, LineKernel, kernel_of
from rheoduct._line.layout import Layout
from rheoduct._line.pumping import PUMP_COLUMNS, pump_columns
from rheoduct._line.stations import pressures
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct._support.domains import checked
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.plain import Plain

REGIMES = ("laminar", "transitional", "turbulent", "at rest", "")
TOTALS = (
    *("flow_rate", "pressure_drop", "loss", "pump_power"),
    *("elevation", "velocity_head", "surplus", "held", "slack", "inlet_pressure"),
)
COLUMNS = (
    *("regime", "velocity", "reynolds", "flow_index", "friction_factor", "loss_coefficient"),
    *("loss", "pressure_drop", "share", "length", "entrance_length", "head", "shaft_power"),
    *("npsh_available", "outlet_pressure", "drag_reduction", "dose_wppm"),
    *PUMP_COLUMNS,
)


def budget(
    line: AnyLine, fluid: Fluid, ends: Ends, flow: Array, efficiency: Array
) -> tuple[Plain, ...]:
    """`TOTALS`, and then `COLUMNS` for each element."""
    drop = questions.pressure_drop(line, fluid, ends, flow)
    # A pump's efficiency is no part of the kernel's, and may have axes of its own.
    shafts = (shape for e in line.elements if e._drives for shape in e._array_shapes() or ())
    shape = np.broadcast_shapes(drop.shape, efficiency.shape, *shafts)
    flow, density = np.broadcast_to(flow, shape), fluid.density
    kernel = kernel_of(line, fluid, ends)
    layout, state = kernel.layout, _state(kernel, flow)
    with np.errstate(all="ignore"):
        rows = _flow_columns(layout, fluid, state, flow)
        rows["drag_reduction"] = _drag_reduction(line, fluid, state, flow)
        rows["length"], rises = (
            _rows((getattr(e, name) if isinstance(e, Run) else 0.0 for e in line.elements), shape)
            for name in ("length", "rise")
        )
        kinetic, gain = density * state["kinetic"], density * state["gain"]
        elevation = density * STANDARD_GRAVITY * rises
        rows["pressure_drop"] = np.sign(flow) * rows["loss"] + kinetic + elevation - gain

        pressure, slack = _pressures(rows["pressure_drop"], density * state["deepest"], ends, flow)
        rows["pressure_drop"] += slack
        rows["outlet_pressure"] = pressure[1:]
        entering = 0.0 if layout.from_tank else density * (flow / layout.area(0)) ** 2 / 2
        suction = pressure[:-1] + entering + kinetic.cumsum(axis=0) - ends.vapour_pressure
        drives = _rows((1.0 if e._drives else np.nan for e in line.elements), shape)
        rows["npsh_available"] = drives * suction / (density * STANDARD_GRAVITY)
        rows["head"] = drives * state["gain"] / STANDARD_GRAVITY
        rows["shaft_power"] = density * state["power"]
        rows |= pump_columns(line.elements, state, flow, rows["npsh_available"])

        loss = rows["loss"].sum(axis=0)
        rows["share"] = np.where(loss == 0, 0, rows["loss"] / loss)
        power = _supplied(flow, drop, efficiency) + np.nansum(rows["shaft_power"], axis=0)
        surplus = np.maximum(-np.sign(flow) * drop, 0) + 0.0
        # A duty point has no surplus but its rounding.
        surplus = surplus * (surplus > 1e-8 * np.abs(gain).sum(axis=0))
        held = (flow == 0) & (fluid._viscous()._yield_stress() > 0)
        # Between two tanks, what is gained and given up again leaves only its rounding.
        gained = kinetic.sum(axis=0)
        gained = gained * (np.abs(gained) > 1e-12 * np.abs(kinetic).sum(axis=0)) + 0.0
    warn_of_expansion(fluid, np.abs(drop), pressure[0])

    totals = (
        *(flow, drop, loss, power, elevation.sum(axis=0), gained),
        *(surplus, held, slack.sum(axis=0), pressure[0]),
    )
    table = np.stack([rows[name] for name in COLUMNS], axis=1).reshape(
        len(drives) * len(COLUMNS), *shape
    )
    return *(np.array(total, np.float64) for total in totals), *(table if shape else table.tolist())


def _pressures(falls: Array, deepest: Array, ends: Ends, flow: Array) -> tuple[Array, Array]:
    """The pressure at the inlet and behind each element, and what each loses in slack flow."""
    fall = np.concatenate([np.zeros_like(falls[:1]), falls.cumsum(axis=0)])
    if not ends.are_known:
        return fall * np.nan, falls * 0
    pressure = pressures(fall, np.concatenate([fall[:-1] + deepest, fall[-1:]]), ends, flow)[0]
    slack = -np.diff(pressure, axis=0) - falls
    return pressure, slack * (slack > 1e-11 * (np.abs(fall) + pressure).max(axis=0)) + 0.0


def pump_power(line: AnyLine, fluid: Fluid, flow: Array, drop: Array, efficiency: Array) -> Array:
    power = _supplied(flow, drop, efficiency)
    if not any(element._drives for element in line.elements):
        return power
    rows = _state(kernel_of(line, fluid), checked("flow_rate", FLOW, flow))["power"]
    shafts = (fluid.density * own for e, own in zip(line.elements, rows, strict=True) if e._drives)
    return np.asarray(sum(shafts, power))


def _supplied(flow: Array, drop: Array, efficiency: Array) -> Array:
    power = np.asarray(flow * drop / checked("pump_efficiency", EFFICIENCY, efficiency))
    np.copyto(power, 0.0, where=power <= 0)
    return power


def _state(kernel: LineKernel, flow: Array) -> dict[str, Array]:
    with collect_range_warnings():  # The pressure drop has given them.
        return kernel.elements_at(flow)


def _rows(values: Iterable[Plain], shape: tuple[int, ...]) -> Array:
    if not shape:
        return np.array(list(values), np.float64)
    return np.array([np.broadcast_to(value, shape) for value in values], np.float64)


def _flow_columns(
    layout: Layout, fluid: Fluid, state: dict[str, Array], flow: Array
) -> dict[str, Any]:
    moving, progress, speed = flow != 0, state["progress"], state["speed"]
    diameters = [section._geometry().hydraulic_diameter for section, _ in layout.walls]
    bores = (
        diameters[layout.bore(place.passed)] if isinstance(element, Run) else np.nan
        for element, place in layout.places
    )
    developing = _entrance_diameters(fluid, state) * _rows(bores, flow.shape)
    return {
        "regime": np.select(
            [np.isnan(progress), ~moving, progress <= 0, progress < 1], [4, 3, 0, 1], 2
        ),
        "velocity": np.sign(flow) * speed,
        "reynolds": state["wall_re"] * moving,
        "flow_index": state["wall_index"],
        "friction_factor": np.where(moving, state["f"], np.nan),
        "loss_coefficient": np.where(moving, 2 * state["loss"] / speed / speed, np.nan),
        "loss": fluid.density * state["loss"],
        "entrance_length": np.where(moving, developing, np.nan),
        "dose_wppm": state["dose"] * (np.nan if questions.own_dose(fluid) is None else 1),
    }


def _drag_reduction(line: AnyLine, fluid: Fluid, state: dict[str, Array], flow: Array) -> Array:
    if fluid._polymer()["kind"] == "none":
        return np.full_like(state["f"], np.nan)
    plain = _state(kernel_of(line, fluid._viscous()), flow)["f"]
    saved = 1 - state["f"] / plain
    return np.asarray(saved * (np.abs(saved) > 1e-10) + 0.0)


def _entrance_diameters(fluid: Fluid, state: dict[str, Array]) -> Array:
    """The round pipe's entrance length at the same Re, extrapolated where need be."""
    reynolds, index = state["re"], state["index"]
    with collect_range_warnings(), errstate(invalid="nan"):
        laminar = entrance.laminar_length(reynolds, np.where(np.abs(index - 1) < 1e-9, 1, index))
        if (time := fluid._polymer().get("relaxation_time")) is not None:
            turbulent = entrance.turbulent_length(reynolds, time * state["wall_rate"])
        else:
            water = entrance.turbulent_length(reynolds)
            turbulent = (
                water * (entrance.turbulent_length(reynolds, np.inf) / water) ** state["share"]
            )
    return np.asarray(np.where(state["progress"] < 1, laminar, turbulent))
