"""The temperature and the dose that a network carries along its links and mixes at its nodes."""

from typing import Any

import numpy as np

from rheoduct._fluids import Fluid, warn_of_extrapolation
from rheoduct._line import Injection, Line
from rheoduct._line.change import warming_of
from rheoduct._line.kernel import LineKernel
from rheoduct._line.questions import own_dose
from rheoduct._network.plan import Group, Plan, Solved
from rheoduct._network.rises import tilted
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import collect_range_warnings, warn_that

# As Passenger in cpp/network/job.hpp: each one's field in a Node, and what it needs of the fluid.
PASSENGERS = {
    "temperature": "a ThermalFluid",
    "dose_wppm": "a PolymerSolution with a dose_wppm (which may be 0)",
}


def own_values(fluid: Fluid) -> dict[str, Values]:
    """The fluid's temperature and dose, or None for what it does not have."""
    thermal = fluid._thermal()
    return {"temperature": thermal and thermal.temperature, "dose_wppm": own_dose(fluid)}


class Cargo:
    """How the kernel is to carry a fluid through a network. `fluid` has an axis for the links."""

    def __init__(self, plan: Plan, fluid: Fluid) -> None:
        self._plan, self._fluid, self._own = plan, fluid, own_values(fluid)
        for name, need in PASSENGERS.items():
            if self._own[name] is None and plan.is_supplied[name].any():
                nodes = plan.topology.nodes_named(plan.is_supplied[name])
                raise ValueError(f"the {name} of {nodes} needs a fluid that has one: {need}")
        is_warmed = [warming_of(group, fluid) is not None for group in plan.groups]
        self._carries = {
            "temperature": any(is_warmed) or bool(plan.is_supplied["temperature"].any()),
            "dose_wppm": self._own["dose_wppm"] is not None,
        }
        self.mixes = any(self._carries.values())

    def supplies(self) -> list[tuple[bool, Values, Any]]:
        return [
            (
                is_carried,
                0.0 if self._own[name] is None else self._own[name],
                self._plan.values[name],
            )
            for name, is_carried in self._carries.items()
            if self.mixes
        ]

    def kernel_for(self, group: Group) -> LineKernel:
        if not self.mixes:
            return group.kernel_for(self._fluid)
        start, end = self._plan.heights(group.links)
        line, fluid = with_own_dose(group.line, self._own["dose_wppm"]), self._fluid
        if self._carries["temperature"]:
            line = tilted(line, start, end)
            if fluid._thermal().heat_capacity is None:
                fluid = fluid._with({"heat_capacity": np.inf})
        kernel = group.with_line(line).kernel_for(fluid)
        described = kernel.description
        described["rise_head"] = STANDARD_GRAVITY * (end - start)
        if self._carries["temperature"]:
            described["heat"]["temperature"] = "entering temperature"
        if self._carries["dose_wppm"]:
            dosing = described["polymer"]["dosing"] | {"dose_wppm": "entering dose"}
            described["polymer"] = described["polymer"] | {"dosing": dosing}
        return kernel


def with_own_dose(line: Line, dose: Values) -> Line:
    """An Injection with no dose adds the fluid's, whatever has reached its link."""
    if dose is None or not any(isinstance(x, Injection) for x in line.elements):
        return line
    elements = (
        x._with({"dose_wppm": dose}) if isinstance(x, Injection) and x.dose_wppm is None else x
        for x in line.elements
    )
    dosed: Line = line._with({"elements": tuple(elements)})
    return dosed


def entering(
    solved: Solved, fluid: Fluid, links: Any, wrap: Any = np.asarray
) -> tuple[Fluid, Values]:
    """The fluid as it enters some links, or one, and their flows by its own density there.

    `wrap` makes of a plain array what can stand beside the arrays of `fluid`.
    """
    topology, flow = solved.plan.topology, solved.flows[..., solved.plan.slots[links]]
    if not solved.carried:
        return fluid, wrap(flow)
    start, end = topology.rank[topology.start[links]], topology.rank[topology.end[links]]
    own = {
        name: wrap(np.where(flow < 0, values[..., end], values[..., start]))
        for name, values in solved.carried.items()
    }
    if (dose := own.pop("dose_wppm", None)) is not None:
        fluid = fluid._mapped(lambda each: each._with({"dose_wppm": dose}))
    with collect_range_warnings():
        there = fluid._with(own)
        return there, wrap(flow) * (fluid.density / there.density)


def at_nodes(solved: Solved, name: str) -> Array:
    """In the kernel's order. A fluid with no temperature gives NaN, and one with no dose 0."""
    if name in solved.carried:
        return solved.carried[name]
    own = own_values(solved.fluid)[name]
    lacking = np.nan if name == "temperature" else 0.0
    values = solved.flows[..., -1:] + (lacking if own is None else own)
    return np.broadcast_to(values, solved.pressures.shape)


def warn_of_supplies(solved: Solved) -> None:
    """Of a temperature or a dose that is given where nothing ever enters, or that is unmeasured."""
    plan, topology = solved.plan, solved.plan.topology
    for name, flags in plan.is_supplied.items():
        is_given = flags.copy()
        for place in np.flatnonzero(is_given).tolist():
            links = plan.slots[(topology.start == place) | (topology.end == place)]
            through = np.abs(solved.flows[..., links]).sum(axis=-1)
            demand = solved.demand_at(place)
            # A tank that is being filled may well be drained at another time.
            is_passed = (
                np.abs(demand) <= 1e-9 * through if topology.is_fixed[place] else demand >= 0
            )
            is_given[place] = np.all(is_passed & (through > 0))
        if is_given.any():
            means = "a Heater" if name == "temperature" else "an Injection"
            warn_that(
                "the supply",
                f"The {name} of {topology.nodes_named(is_given)} has no effect: it is that of what "
                f"enters the network there, and nothing does. To change what passes through, put "
                f"{means} in a link.",
                1,
            )
    if (kelvin := solved.carried.get("temperature")) is not None:
        kelvin, knots = kelvin[..., topology.rank], solved.fluid._thermal()._knots()
        beyond = (kelvin < knots[0] - 0.01) | (kelvin > knots[-1] + 0.01)
        if (nodes := beyond.reshape(-1, beyond.shape[-1]).any(axis=0)).any():
            where = f"at {topology.nodes_named(nodes)}"
            warn_of_extrapolation(knots[0], knots[-1], where, int(beyond.any(axis=-1).sum()))
