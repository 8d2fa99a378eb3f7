"""What a line is asked, on floats and plain arrays, and the errors of cases with no answer."""

from typing import Any

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._line import solids
from rheoduct._line.change import warn_of_free_fall
from rheoduct._line.elements.base import named
from rheoduct._line.elements.run import Run, is_zero
from rheoduct._line.ends import UNKNOWN_ENDS, Ends
from rheoduct._line.hazards import warn_of_hazards
from rheoduct._line.kernel import FLOW, AnyLine, LineKernel, Outcome, kernel_of
from rheoduct._line.layout import Layout
from rheoduct._line.rating import standing_margins
from rheoduct._sections import Circle
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array
from rheoduct._support.domains import FINITE, POSITIVE, Domain, checked, reject
from rheoduct._support.errors import collect_range_warnings, errstate, invalid_mode, warn_that
from rheoduct._support.plain import Plain
from rheoduct._support.wording import kind_of

# A flow at which a line loses what its yield stress holds, and no more.
_TRICKLE = 1e-60
_TIME = Domain(0, np.inf, "zero or more, in seconds")
_FORWARD = FLOW._replace(low=0, requirement="zero or positive, and finite")


def pressure_drop(line: AnyLine, fluid: Fluid, ends: Ends, flow: Array) -> Array:
    found = _at_flow("pressure_drop", kernel_of(line, fluid, ends), flow)
    _warn(found, line, fluid, ends, flow, found.values)
    return found.values


def slope(line: AnyLine, fluid: Fluid, ends: Ends, flow: Array) -> Array:
    kernel = kernel_of(line, fluid, ends)
    found = _at_flow("slope", kernel, flow)
    if found.hazards or kernel.layout.is_rated:
        with collect_range_warnings():
            drop = kernel.run("pressure_drop", flow=flow).values
        warn_of_hazards(found.hazards, line, fluid, ends, flow, drop)
    return found.values


def rating_margin(line: AnyLine, fluid: Fluid, ends: Ends, flow: Array) -> tuple[Array, ...]:
    kernel = kernel_of(line, fluid, ends)
    in_flow = _at_flow("margin", kernel, flow).values
    with collect_range_warnings():
        drop = kernel.run("pressure_drop", flow=flow).values if kernel.layout.has_pump else 0.0
    still = standing_margins(line.elements, fluid._greatest_density(), ends, drop)
    at_rest, at_shut_off = (np.where(np.isnan(in_flow), np.nan, margin) for margin in still)
    return np.minimum(in_flow, np.minimum(at_rest, at_shut_off)), in_flow, at_rest, at_shut_off


def flow_rate(line: Any, fluid: Fluid, ends: Ends, drop: Array) -> Array:
    kernel = kernel_of(line, fluid, ends)
    found = kernel.run("flow_rate", drop=drop)
    if found.unanswered and invalid_mode.get() == "raise":
        _check_drop(drop, ends)
        shut = kernel.run("restart_pressure").values

        def requirement(index: tuple[int, ...]) -> str:
            if too_little := solids.least_drop(line, fluid, ends, found.values.shape, index):
                return too_little
            if not kernel.layout.has_pump:
                return (
                    "one that some flow gives (the line loses too little, or a widening in it "
                    "recovers more pressure than is lost, so that its drop stops rising)"
                )
            short = np.broadcast_to(shut - drop, found.values.shape)[index]
            lack = f"at no flow its head falls short by {short:.4g} Pa"
            if ends.outlet_pressure is not None:
                lack += " of lifting the fluid to the outlet, and over every crest on the way"
            return (
                "one at which the pump has a duty point, but it has none: "
                f"{lack if short > 0 else 'the line loses too little to hold it back'}"
            )

        reject("pressure_drop", drop, np.isnan(found.values) & ~np.isnan(shut + drop), requirement)
    _warn(found, line._against(drop) if found.hazards else line, fluid, ends, found.values, drop)
    return found.values


def restart_pressure(
    line: AnyLine, fluid: Fluid, ends: Ends, after: Plain = np.inf, ran: Array | None = None
) -> Array:
    after = checked("after", _TIME, np.asarray(after))
    kernel, unknown = _stopped(line, fluid, ends, after, ran)
    found = kernel.run("restart_pressure")
    if after.ndim or ran is not None:
        found = found._replace(values=found.values + unknown)
    warn_of_hazards(found.hazards, line, fluid, ends, _TRICKLE, found.values)
    fluid._warn_of_settling("a line at rest is below any deposit limit, and their bed")
    return found.values


def shutdown_time(line: AnyLine, fluid: Fluid, ends: Ends, ran: Array, drop: Array) -> Array:
    kernel, unknown = _stopped(line, fluid, ends, np.asarray(np.inf), ran)
    drop = checked("pressure_drop", FINITE, drop)
    if kernel.warming:
        return kernel.run("shutdown_time", drop=drop).values
    spare = drop - kernel.run("restart_pressure").values + unknown
    return np.where(spare > 0, np.inf, 0 * spare + 0.0)


def _stopped(
    line: AnyLine, fluid: Fluid, ends: Ends, time: Array, ran: Array | None
) -> tuple[LineKernel, Array]:
    """A line that ran and then stood, and zeros with NaN where the flow or the time is."""
    is_cold = ran is None or fluid._thermal() is None
    kernel = LineKernel(Layout(line.elements), fluid, line.turbulent_law, ends, at_rest=is_cold)
    flow = np.zeros(()) if ran is None else checked("flow_rate", _FORWARD, ran)
    if kernel.warming:
        kernel.description["heat"] |= {"stood": time, "ran": flow}
    return kernel, 0 * (flow + np.minimum(time, 0))


def outlet_temperature(line: AnyLine, fluid: Fluid, flow: Array) -> Array:
    kernel = kernel_of(line, fluid)
    if (thermal := fluid._thermal()) is None:
        raise TypeError(
            f"fluid must be a ThermalFluid, to have a temperature; got {kind_of(fluid)}"
        )
    if kernel.warming:
        return _at_flow("outlet_temperature", kernel, flow).values
    return np.asarray(thermal.temperature + 0 * _at_flow("pressure_drop", kernel, flow).values)


def transition_flow_rate(line: AnyLine, fluid: Fluid) -> Array:
    return kernel_of(line, fluid).run("transition_flow_rate").values


def diameter(line: Any, fluid: Fluid, ends: Ends, flow: Array, drop: Array) -> Array:
    layout = Layout(line.elements, one_bore=True)
    kernel = LineKernel(layout, fluid, line.turbulent_law, ends)
    found = kernel.run("diameter", flow=flow, drop=drop)
    if found.unanswered and invalid_mode.get() == "raise":
        checked("flow_rate", FLOW, checked("flow_rate", POSITIVE, flow))
        _check_drop(drop, ends)
        bores = kernel.description["bores"]
        for bore in bores:
            bore["diameter"] = 1e30
        with collect_range_warnings():
            widest = kernel.run("pressure_drop", flow=flow).values
        least = np.broadcast_to(widest, found.values.shape)
        failed = np.isnan(found.values) & ~np.isnan(least + drop)

        def requirement(index: tuple[int, ...]) -> str:
            needed = round(least[index], 9) + 0
            return f"above {needed:.6g} Pa, which the line needs however wide its pipes are"

        reject("pressure_drop", drop, failed & solids.settles(fluid), solids.TOO_LITTLE)
        reject("pressure_drop", drop, failed & (drop <= least), requirement)
        roughest = np.maximum.reduce(np.broadcast_arrays(*(bore["roughness"] for bore in bores)))
        reason = "below half the diameter that the flow needs (it is in metres, not millimetres)"
        reject("roughness", roughest, failed & (roughest > 0), reason)
        reject("pressure_drop", drop, failed, "one that some diameter gives")
    if found.hazards or layout.is_rated:
        bore = {"section": Circle(1.0)._with({"diameter": found.values})}
        resized = (x._with(bore) if isinstance(x, Run) else x for x in line.elements)
        line = line._with({"elements": tuple(resized)})
    _warn(found, line, fluid, ends, flow, drop)
    return found.values


def required_dose(line: AnyLine, fluid: Fluid, ends: Ends, flow: Array, drop: Array) -> Array:
    kernel = kernel_of(line, fluid, ends)
    dosing = kernel.description["polymer"]["dosing"]
    dosing["dose_wppm"] = 0.0
    found = kernel.run("dose", flow=flow, drop=drop)
    if found.unanswered and invalid_mode.get() == "raise":
        checked("flow_rate", FLOW, flow)
        _check_drop(drop, ends)
        # Fittings lose more as the pipes lose less, so the best need not be the greatest dose.
        sign, best = np.where(flow < 0, -1, 1), np.full(found.values.shape, np.inf)
        with collect_range_warnings(), errstate(invalid="nan"):
            for multiple in (0.0, *np.logspace(-2, 3, 21), 1e13):
                dosing["dose_wppm"] = multiple * dosing["half_dose_wppm"]
                best = np.minimum(best, sign * kernel.run("pressure_drop", flow=flow).values)
        best *= sign
        wasted = _wasted_dose(line)

        def requirement(index: tuple[int, ...]) -> str:
            best_does = f"the best that any does is {best[index]:.6g} Pa"
            return f"one that some dose reaches, and {best_does}" + (f" ({wasted})" * bool(wasted))

        reject("pressure_drop", drop, np.isnan(found.values) & ~np.isnan(best + drop), requirement)
    _warn(found, line, with_dose(fluid, found.values), ends, flow, drop)
    return found.values


def _at_flow(operation: str, kernel: LineKernel, flow: Array) -> Outcome:
    found = kernel.run(operation, flow=flow)
    if found.unanswered and invalid_mode.get() == "raise":
        checked("flow_rate", FLOW, flow)
        known = ~np.isnan(kernel.run("restart_pressure").values + flow)
        reject(
            "flow_rate",
            flow,
            np.isnan(found.values) & known,
            "one that the outlet's pressure can drive backwards to the inlet, over every crest, "
            "without falling below the vapour pressure",
        )
    return found


def _check_drop(drop: Array, ends: Ends) -> None:
    checked("pressure_drop", FINITE, drop)
    if ends.outlet_pressure is not None:
        boils = np.asarray(drop < ends.vapour_pressure - ends.outlet_pressure)
        reject("pressure_drop", drop, boils, "one that leaves the inlet above the vapour pressure")


def warn_of_line(line: AnyLine, fluid: Fluid) -> None:
    """The warnings that one case gets at every forward flow."""
    one = np.ones(())
    _warn(Outcome(one, 0, []), line, fluid, UNKNOWN_ENDS, one * _TRICKLE, one)


def _warn(
    found: Outcome, line: AnyLine, fluid: Fluid, ends: Ends, flow: Array, drop: Array
) -> None:
    warn_of_hazards(found.hazards, line, fluid, ends, flow, drop)
    outlet = ATMOSPHERE if ends.outlet_pressure is None else ends.outlet_pressure
    if fluid._batches() and ends.inlet_pressure is None:
        warn_of_free_fall(line.elements, drop + (outlet - ATMOSPHERE) + 0 * found.values, flow)
    if (dose := own_dose(fluid)) is not None and not is_zero(dose) and (why := _wasted_dose(line)):
        dosed = np.broadcast_to((dose > 0) & (flow > 0), found.values.shape)
        warn_that("the dose", f"The drag reducer does nothing: {why}.", np.count_nonzero(dosed))


def with_dose(fluid: Fluid, dose: Plain) -> Fluid:
    return fluid._mapped(lambda member: member._with({"dose_wppm": dose}))


def own_dose(fluid: Fluid) -> Array | None:
    """The dose that the fluid brings, if it is described by one."""
    dosing = fluid._polymer().get("dosing")
    return dosing["dose_wppm"] if dosing and dosing["is_consumed"] else None


def _wasted_dose(line: AnyLine) -> str:
    """Why the fluid's dose reaches next to none of the line, if it does not."""
    if any(element._adds_dose for element in line.elements):
        return ""
    lengths = [np.mean(x.length) if isinstance(x, Run) else 0.0 for x in line.elements]
    for number, element in enumerate(line.elements):
        if element._destroys_dose and sum(lengths[:number]) < 0.05 * sum(lengths):
            return (
                f"{named(line.elements, number)} destroys the dose at the start of the line, so "
                "put an Injection behind it"
            )
    return ""
