"""The numbers of a report, on plain arrays. Those of the elements have a row for each."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rheoduct import _core, entrance
from rheoduct._developed import LineKernel
from rheoduct._developed.kernel import FLOW
from rheoduct._fluids import Fluid
from rheoduct._line.elements.pump import EFFICIENCY
from rheoduct._line.layout import Layout
from rheoduct._line.plausibility import warn_of_boiling, warn_of_expansion
from rheoduct._line.questions import AnyLine, kernel_of
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import NON_NEGATIVE, checked
from rheoduct._support.errors import collect_range_warnings, errstate

REGIMES = ("laminar", "transitional", "turbulent", "at rest", "")
TOTALS = (
    *("flow_rate", "pressure_drop", "loss", "pump_power"),
    *("elevation", "velocity_head", "surplus", "held"),
)
COLUMNS = (
    *("regime", "velocity", "reynolds", "flow_index", "friction_factor", "loss_coefficient"),
    *("loss", "pressure_drop", "share", "length", "entrance_length", "head", "shaft_power"),
    *("npsh_available", "outlet_pressure", "drag_reduction", "dose_wppm"),
)


def budget(
    line: AnyLine, fluid: Fluid, flow: Array, efficiency: Array, inlet: Array, vapour: Array
) -> tuple[Values, ...]:
    """`TOTALS`, and then `COLUMNS` for each element."""
    inlet = checked("inlet_pressure", NON_NEGATIVE, inlet)
    vapour = checked("vapour_pressure", NON_NEGATIVE, vapour)
    layout = Layout(line.elements)
    kernel = layout.kernel(fluid, line.turbulent_law)
    drop = kernel.pressure_drop(flow)
    shape = np.broadcast_shapes(drop.shape, efficiency.shape, inlet.shape, vapour.shape)
    # A pump's efficiency is no part of the kernel's, and may have axes of its own.
    shape = np.broadcast_shapes(
        shape, *(np.shape(e._shaft_power(0.0)) for e in line.elements if e._drives)
    )
    flow, density = np.broadcast_to(flow, shape), fluid.density
    state = _state(kernel, flow)
    with np.errstate(all="ignore"):
        rows = _flow_columns(layout, fluid, state, flow)
        rows["drag_reduction"] = _drag_reduction(line, fluid, state, flow)
        rows["length"], rises = (
            _rows(x, shape) for x in zip(*(e._extent() for e in line.elements), strict=True)
        )
        reached = _rows(_per_area_reached(layout), shape)
        kinetic = density * (np.diff(reached**2, axis=0) * flow**2 / 2 + state["kinetic"])
        elevation, gain = density * STANDARD_GRAVITY * rises, density * state["gain"]
        rows["pressure_drop"] = np.sign(flow) * rows["loss"] + kinetic + elevation - gain

        fallen = np.cumsum(rows["pressure_drop"], axis=0)
        rows["outlet_pressure"] = inlet - fallen
        suction = rows["outlet_pressure"] + rows["pressure_drop"] - vapour
        suction += density * (reached[:-1] * flow) ** 2 / 2
        drives = _rows((1.0 if e._drives else np.nan for e in line.elements), shape)
        rows["npsh_available"] = drives * suction / (density * STANDARD_GRAVITY)
        rows["head"] = drives * state["gain"] / STANDARD_GRAVITY
        rows["shaft_power"] = _shaft_powers(line, gain * flow)

        loss = rows["loss"].sum(axis=0)
        rows["share"] = np.where(loss == 0, 0, rows["loss"] / loss)
        power = _supplied(flow, drop, efficiency) + np.nansum(rows["shaft_power"], axis=0)
        surplus = np.maximum(-np.sign(flow) * drop, 0) + 0.0
        # A duty point has no surplus but its rounding.
        surplus = surplus * (surplus > 1e-8 * np.abs(gain).sum(axis=0))
        held = (flow == 0) & (fluid._viscous()._yield_stress() > 0)
    warn_of_boiling(line.elements, fallen, inlet, vapour)
    warn_of_expansion(fluid, np.abs(drop), inlet)

    totals = flow, drop, loss, power, elevation.sum(axis=0), kinetic.sum(axis=0), surplus, held
    table = np.stack([rows[name] for name in COLUMNS], axis=1).reshape(
        len(drives) * len(COLUMNS), *shape
    )
    return *(np.array(total, np.float64) for total in totals), *(table if shape else table.tolist())


def pump_power(line: AnyLine, fluid: Fluid, flow: Array, drop: Array, efficiency: Array) -> Array:
    power = _supplied(flow, drop, efficiency)
    if not any(element._drives for element in line.elements):
        return power
    gain = _state(kernel_of(line, fluid), checked("flow_rate", FLOW, flow))["gain"]
    shafts = (
        e._shaft_power(fluid.density * own * flow)
        for e, own in zip(line.elements, gain, strict=True)
        if e._drives
    )
    return np.asarray(sum(shafts, power))


def _supplied(flow: Array, drop: Array, efficiency: Array) -> Array:
    power = np.asarray(flow * drop / checked("pump_efficiency", EFFICIENCY, efficiency))
    np.copyto(power, 0.0, where=power <= 0)
    return power


def _shaft_powers(line: AnyLine, hydraulic: Array) -> Array:
    pairs = zip(line.elements, hydraulic, strict=True)
    return _rows((element._shaft_power(power) for element, power in pairs), hydraulic.shape[1:])


def _state(kernel: LineKernel, flow: Array) -> dict[str, Array]:
    with collect_range_warnings():  # The pressure drop has given them.
        return dict(zip(_core.report_fields, kernel.run("report", flow=flow)[0], strict=True))


def _rows(values: Iterable[Values], shape: tuple[int, ...]) -> Array:
    if not shape:
        return np.array(list(values), np.float64)
    return np.array([np.broadcast_to(value, shape) for value in values], np.float64)


def _per_area_reached(layout: Layout) -> list[Values]:
    """1/A of the flow at the inlet, and behind each element."""
    reached = [layout.per_area(-1)]
    for element, place in layout.places:
        pipe = element._leads_into(place)
        reached.append(reached[-1] if pipe is None else layout.per_area(pipe))
    return reached


def _flow_columns(
    layout: Layout, fluid: Fluid, state: dict[str, Array], flow: Array
) -> dict[str, Any]:
    moving, progress, speed = flow != 0, state["progress"], state["speed"]
    diameters = [section._geometry().hydraulic_diameter for section, _ in layout.walls]
    bores = (
        diameters[layout.bore(place.passed)] if element._wall() else np.nan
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
        "dose_wppm": state["dose"]
        if fluid._polymer().get("dosing", {}).get("is_consumed")
        else np.full_like(speed, np.nan),
    }


def _drag_reduction(line: AnyLine, fluid: Fluid, state: dict[str, Array], flow: Array) -> Array:
    if fluid._viscous() is fluid:
        return np.full_like(state["f"], np.nan)
    plain = _state(kernel_of(line, fluid._viscous()), flow)["f"]
    saved = 1 - state["f"] / plain
    return np.asarray(saved * (np.abs(saved) > 1e-10) + 0.0)


def _entrance_diameters(fluid: Fluid, state: dict[str, Array]) -> Values:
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
    return np.where(state["progress"] < 1, laminar, turbulent)
