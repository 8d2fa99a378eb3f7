"""What a line is asked, on floats and plain arrays, and the errors of cases with no answer."""

from typing import Protocol

import numpy as np

from rheoduct._developed import LineKernel
from rheoduct._developed.kernel import FLOW
from rheoduct._fluids import Fluid
from rheoduct._line.elements import Element
from rheoduct._line.layout import Layout
from rheoduct._support.convert import Array
from rheoduct._support.domains import FINITE, POSITIVE, checked, reject
from rheoduct._support.errors import collect_range_warnings, errstate, invalid_mode


class AnyLine(Protocol):
    @property
    def elements(self) -> tuple[Element, ...]: ...
    @property
    def turbulent_law(self) -> str: ...


def kernel_of(line: AnyLine, fluid: Fluid, *, one_bore: bool = False) -> LineKernel:
    return Layout(line.elements, one_bore=one_bore).kernel(fluid, line.turbulent_law)


def pressure_drop(line: AnyLine, fluid: Fluid, flow: Array) -> Array:
    return kernel_of(line, fluid).pressure_drop(flow)


def flow_rate(line: AnyLine, fluid: Fluid, drop: Array) -> Array:
    kernel = kernel_of(line, fluid)
    flow, unanswered = kernel.run("flow_rate", drop=drop)
    if unanswered and invalid_mode.get() == "raise":
        checked("pressure_drop", FINITE, drop)
        shut = kernel.run("restart_pressure")[0]

        def requirement(index: tuple[int, ...]) -> str:
            if not any(element._drives for element in line.elements):
                return (
                    "one that some flow gives (the line loses too little, or a widening in it "
                    "recovers more pressure than is lost, so that its drop stops rising)"
                )
            short = np.broadcast_to(shut - drop, flow.shape)[index]
            lack = f"at no flow its head falls short by {short:.4g} Pa"
            return (
                "one at which the pump has a duty point, but it has none: "
                f"{lack if short > 0 else 'the line loses too little to hold it back'}"
            )

        reject("pressure_drop", drop, np.isnan(flow) & ~np.isnan(shut + drop), requirement)
    return flow


def restart_pressure(line: AnyLine, fluid: Fluid) -> Array:
    return kernel_of(line, fluid).run("restart_pressure")[0]


def transition_flow_rate(line: AnyLine, fluid: Fluid) -> Array:
    return kernel_of(line, fluid).run("transition_flow_rate")[0]


def diameter(line: AnyLine, fluid: Fluid, flow: Array, drop: Array) -> Array:
    kernel = kernel_of(line, fluid, one_bore=True)
    found, unanswered = kernel.run("diameter", flow=flow, drop=drop)
    if unanswered and invalid_mode.get() == "raise":
        checked("flow_rate", FLOW, checked("flow_rate", POSITIVE, flow))
        checked("pressure_drop", FINITE, drop)
        bores = kernel.description["bores"]
        for bore in bores:
            bore["diameter"] = 1e30
        with collect_range_warnings():
            least = np.broadcast_to(kernel.pressure_drop(flow), found.shape)
        failed = np.isnan(found) & ~np.isnan(least + drop)

        def requirement(index: tuple[int, ...]) -> str:
            return f"above {least[index]:.6g} Pa, which the line needs however wide its pipes are"

        reject("pressure_drop", drop, failed & (drop <= least), requirement)
        roughest = np.maximum.reduce(np.broadcast_arrays(*(bore["roughness"] for bore in bores)))
        reason = "below half the diameter that the flow needs (it is in metres, not millimetres)"
        reject("roughness", roughest, failed & (roughest > 0), reason)
        reject("pressure_drop", drop, failed, "one that some diameter gives")
    return found


def required_dose(line: AnyLine, fluid: Fluid, flow: Array, drop: Array) -> Array:
    kernel = kernel_of(line, fluid)
    dosing = kernel.description["polymer"]["dosing"]
    dosing["dose_wppm"] = 0.0
    dose, unanswered = kernel.run("dose", flow=flow, drop=drop)
    if unanswered and invalid_mode.get() == "raise":
        checked("flow_rate", FLOW, flow)
        checked("pressure_drop", FINITE, drop)
        # Fittings lose more as the pipes lose less, so the best need not be the greatest dose.
        sign, best = np.where(flow < 0, -1, 1), np.full(dose.shape, np.inf)
        with collect_range_warnings(), errstate(invalid="nan"):
            for multiple in (0.0, *np.logspace(-2, 3, 21), 1e13):
                dosing["dose_wppm"] = multiple * dosing["half_dose_wppm"]
                best = np.minimum(best, sign * kernel.pressure_drop(flow))
        best *= sign

        def requirement(index: tuple[int, ...]) -> str:
            return f"one that some dose reaches, and the best that any does is {best[index]:.6g} Pa"

        reject("pressure_drop", drop, np.isnan(dose) & ~np.isnan(best + drop), requirement)
    return dose
