"""Runs the solver on a plan, and says what needs saying of its results."""

import dataclasses
from typing import Any

import numpy as np

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._line.kernel import LineKernel
from rheoduct._network.displacement import refuse_forced_flows
from rheoduct._network.failures import explain_failure
from rheoduct._network.hazards import warn_of_links, warn_of_nodes
from rheoduct._network.mixing import PASSENGERS, Cargo, warn_of_supplies
from rheoduct._network.plan import Control, Plan, Solved, common_shape
from rheoduct._network.stacking import for_every_link
from rheoduct._network.topology import Flags, Topology
from rheoduct._network.valves import OPEN, FlowControl
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.errors import Concern, collect_range_warnings, invalid_mode
from rheoduct._support.plain import Plain

_FAILED = 2  # Of Outcome in cpp/network/job.hpp.
_TRICKLE = 1e-7  # Of a pump's running flow.
# A line's words for these send its user to restart_pressure, which a network does not have.
_OF_PUMPS = {
    "weak pump": (
        "The pump in {} is too weak to restart the flow against the pressure behind it and any "
        "yield stress, so its flow is 0. Give it more head, or close the link."
    ),
    "no restart": (
        "The pump in {} keeps this flow going, but could not restart the line after a stop: its "
        "head at no flow is below what the network needs to start."
    ),
}


def solve(plan: Plan, fluid: Fluid, vapour_pressure: Plain) -> Solved:
    shapes = plan.shapes | dict.fromkeys(fluid._array_shapes() or (), "the fluid")
    shape = common_shape(shapes | {np.shape(vapour_pressure): "vapour_pressure"})
    fluid = for_every_link(fluid)
    found, kernels = _run(plan, fluid, shape)
    for kernel in kernels:
        kernel.warn_of_walls()
    solved = Solved(plan, fluid, *(found[name] for name in Solved._fields[2:]))
    if invalid_mode.get() == "raise" and (failed := found["outcomes"] == _FAILED).any():
        explain_failure(solved, failed)
    refuse_forced_flows(solved, found["remarks"])
    if (adrift := plan.topology.adrift).any():
        solved.pressures[..., plan.topology.rank[adrift]] = np.nan
        solved.undetermined[..., plan.topology.rank[adrift]] = True

    if found["remarks"].any():
        _warn_of_remarks(
            solved, kernels, found["remarks"], np.append(found["link_remarks"], 0)[plan.slots]
        )
    vapour = np.asarray(vapour_pressure)[..., None]
    warn_of_nodes(solved, vapour)
    warn_of_links(solved, vapour)
    if solved.carried:
        warn_of_supplies(solved)
    return solved


def _run(
    plan: Plan, fluid: Fluid, shape: tuple[int, ...]
) -> tuple[dict[str, Any], list[LineKernel]]:
    cargo = Cargo(plan, fluid)
    kernels = list(map(cargo.kernel_for, plan.groups))
    pairs = zip(plan.groups, kernels, strict=True)
    groups = plan.outlet_groups + [(x.description, len(group.links)) for group, x in pairs]
    values = plan.values | {"supplies": cargo.supplies()}
    found: dict[str, Any] = plan.graph.solve(shape, groups, values, fluid.density, STANDARD_GRAVITY)
    carried = zip(PASSENGERS, found["carried"], strict=False)
    return found | {"carried": {name: x for name, x in carried if x.shape[-1]}}, kernels


def _warn_of_remarks(
    solved: Solved, kernels: list[LineKernel], of_groups: Any, of_links: Any
) -> None:
    """The groups that give one warning count each case once."""
    plan, topology = solved.plan, solved.plan.topology
    of_groups = of_groups[..., len(plan.outlet_groups) :]
    made = int(np.bitwise_or.reduce(of_links))
    for bit, remark in enumerate(_core.remark_names):
        if not made >> bit & 1:
            continue
        flags, links = of_groups >> bit & 1 > 0, (of_links >> bit & 1 > 0) & topology.is_open
        if remark in _OF_PUMPS:
            if remark == "no restart":
                flags = _cannot_restart(solved, links, flags.any(axis=-1))
                links[links] = flags.reshape(-1, flags.shape[-1]).any(axis=0)
            message = _OF_PUMPS[remark].format(topology.links_named(links))
            Concern("the pump", remark, message).warn(int(flags.any(axis=-1).sum()))
            continue
        cases: dict[Concern, Flags] = {}
        for place in np.flatnonzero(flags.reshape(-1, len(kernels)).any(axis=0)):
            with collect_range_warnings() as said:
                kernels[place].warn(remark, 1)
            cases |= {key: cases.get(key, False) | flags[..., place] for key in said}
        for key, own in cases.items():
            where = f" This is in {topology.links_named(links)}."
            message = key.message and key.message + where
            dataclasses.replace(key, message=message).warn(int(own.sum()))


def _cannot_restart(solved: Solved, suspects: Flags, in_doubt: Flags) -> Flags:
    """For each case and suspect: pumps that run against more than their shut-off head.

    Much of that head may be the friction of other links, which a stop takes away. So each pump is
    throttled to a trickle, and can restart if its valve then has anything to hold back.
    """
    plan, topology = solved.plan, solved.plan.topology
    places = np.flatnonzero(suspects)
    flows = solved.flows[..., plan.slots[places]]
    runs = (flows > 0) & in_doubt[..., None]
    limits = np.where(runs, _TRICKLE * flows, np.inf)
    links, controls, limiter = dict(topology.links), list(plan.parts.controls), FlowControl(0.0)
    for k, place in enumerate(places.tolist()):
        name, shut = topology.link_names[place], (controls[place] or Control()).shut
        links[name] = dataclasses.replace(links[name], valve=limiter)
        controls[place] = Control(limiter._with({"flow_rate": limits[..., k]}), shut)
    throttled = Plan(
        Topology(topology.nodes, links), plan.parts._with({"controls": tuple(controls)})
    )
    states = _run(throttled, solved.fluid, solved.steps.shape)[0]["valve_states"]
    own = np.searchsorted(throttled.topology.regulated, places)
    return np.asarray(runs & (states[..., own] == OPEN))
