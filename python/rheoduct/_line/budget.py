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
from rheoduct._line.stations import own_temperature, pressures
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct._support.domains import checked
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.plain import Plain

REGIMES = ("laminar", "transitional", "turbulent", "at rest", "")
TOTALS = (
    *("flow_rate", "pressure_drop", "loss", "pump_power"),
    *(
        "elevation",
        "velocity_head",
        "surplus",
        "held",
        "slack",
        "inlet_pressure",
        "outlet_temperature",
    ),
)
COLUMNS = (
    *("regime", "velocity", "reynolds", "flow_index", "friction_factor", "loss_coefficient"),
    *("loss", "pressure_drop", "share", "length", "entrance_length", "head", "shaft_power"),
    *("npsh_available", "outlet_pressure", "drag_reduction", "dose_wppm"),
    *("outlet_temperature", "heating", "outlet_regime"),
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
        # What the fluid in a pipe weighs less than at the inlet is that pipe's gain.
        is_run = _rows((isinstance(e, Run) for e in line.elements), shape)
        elevation, gain = density * STANDARD_GRAVITY * rises - is_run * gain, (1 - is_run) * gain
        rows["pressure_drop"] = np.sign(flow) * rows["loss"] + kinetic + elevation - gain

        pressure, slack = _pressures(rows["pressure_drop"], density * state["deepest"], ends, flow)
        rows["pressure_drop"] += slack
        rows["outlet_pressure"] = pressure[1:]
        entering = 0.0 if layout.from_tank else density * (flow / layout.area(0)) ** 2 / 2
        suction = pressure[:-1] + entering + kinetic.cumsum(axis=0) - ends.vapour_pressure
        drives = _rows((1.0 if e._drives else np.nan for e in line.elements), shape)
        rows["npsh_available"] = drives * suction / (state["density"] * STANDARD_GRAVITY)
        rows["head"] = drives * gain / (state["density"] * STANDARD_GRAVITY)
        rows["shaft_power"] = density * state["power"]
        rows |= pump_columns(
            line.elements, state, np.sign(flow) * state["rate"], rows["npsh_available"]
        )
        rows |= _heat_columns(kernel, fluid, state, flow)
        leaving = np.where(flow < 0, *rows["outlet_temperature"][[0, -1]])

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
        *(surplus, held, slack.sum(axis=0), pressure[0], leaving),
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
    moving, speed = flow != 0, state["speed"]
    loss = fluid.density * state["loss"]
    diameters = [section._geometry().hydraulic_diameter for section, _ in layout.walls]
    bores = (
        diameters[layout.bore(place.passed)] if isinstance(element, Run) else np.nan
        for element, place in layout.places
    )
    developing = _entrance_diameters(fluid, state) * _rows(bores, flow.shape)
    return {
        "regime": _regime(state["progress"], moving),
        "outlet_regime": _regime(state["last_progress"], moving),
        "velocity": np.sign(flow) * speed,
        "reynolds": state["wall_re"] * moving,
        "flow_index": state["wall_index"],
        "friction_factor": np.where(moving, state["f"], np.nan),
        "loss_coefficient": np.where(moving, 2 * loss / state["density"] / speed / speed, np.nan),
        "loss": loss,
        "entrance_length": np.where(moving, developing, np.nan),
        "dose_wppm": state["dose"] * (np.nan if questions.own_dose(fluid) is None else 1),
    }


def _regime(progress: Array, moving: Any) -> Array:
    """Its index in `REGIMES`."""
    return np.select([np.isnan(progress), ~moving, progress <= 0, progress < 1], [4, 3, 0, 1], 2)


def _heat_columns(
    kernel: LineKernel, fluid: Fluid, state: dict[str, Array], flow: Array
) -> dict[str, Array]:
    kelvin, heating = state["temperature"], np.full_like(state["loss"], np.nan)
    if kernel.warming is None:
        kelvin = 0 * state["loss"] + own_temperature(fluid)
    elif (capacity := kernel.warming.heat_capacity) is not None:
        heating = np.abs(flow) * fluid.density * capacity * state["warming"]
    return {"outlet_temperature": kelvin, "heating": heating}


def _drag_reduction(line: AnyLine, fluid: Fluid, state: dict[str, Array], flow: Array) -> Array:
    if fluid._polymer()["kind"] == "none":
        return np.full_like(state["f"], np.nan)
    plain = _state(kernel_of(line, fluid._without_polymer()), flow)["f"]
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
