"""Runs the solver on a plan, and says what needs saying of its results."""

from collections import Counter
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from rheoduct import _core
from rheoduct._fluids import Fluid
from rheoduct._network.parts import named
from rheoduct._network.plan import Group, Plan, common_shape
from rheoduct._network.stacking import for_every_link
from rheoduct._network.topology import Flags, adjacency
from rheoduct._support.constants import ATMOSPHERE, STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct._support.domains import first_index
from rheoduct._support.errors import (
    Concern,
    ConvergenceError,
    collect_range_warnings,
    invalid_mode,
    warn_range,
)

_FAILED = 2  # Of Outcome in cpp/network/job.hpp.


class Solved(NamedTuple):
    """The last axis of each array runs across the nodes or the links, in the kernel's order."""

    plan: Plan
    fluid: Fluid  # With an axis for the links.
    pressures: Array
    flows: Array
    undetermined: Flags
    steps: NDArray[np.intc]


def solve(plan: Plan, fluid: Fluid) -> Solved:
    shape = common_shape(plan.shapes | dict.fromkeys(fluid._array_shapes() or (), "the fluid"))
    fluid = for_every_link(fluid)
    kernels = [group.kernel_for(fluid) for group in plan.groups]
    for group, kernel in zip(plan.groups, kernels, strict=True):
        kernel.warn_of_walls()
        if (dosing := kernel.description["polymer"].get("dosing")) and dosing["is_consumed"]:
            _require_even_dose(plan, group, dosing["decay_length"])
    pressures, flows, undetermined, outcomes, steps, remarks = plan.graph.solve(
        shape,
        [(x.description, len(group.links)) for group, x in zip(plan.groups, kernels, strict=True)],
        *((x.usual, x.exceptions) for x in (plan.demand, plan.pressure, plan.elevation)),
        fluid._viscous().density,
        STANDARD_GRAVITY,
    )
    if invalid_mode.get() == "raise" and (failed := outcomes == _FAILED).any():
        _explain_failure(plan, failed)
    if (adrift := plan.topology.adrift).any():
        pressures[..., plan.topology.rank[adrift]] = np.nan
        undetermined[..., plan.topology.rank[adrift]] = True

    if remarks.any():
        # The groups that give one warning count each case once.
        cases: dict[Concern, Flags] = {}
        for place, kernel in enumerate(kernels):
            for bit, remark in enumerate(_core.remark_names):
                if (flags := remarks[..., place] >> bit & 1 > 0).any():
                    with collect_range_warnings() as said:
                        kernel.warn(remark, 1)
                    cases |= {key: cases.get(key, False) | flags for key in said}
        for key, flags in cases.items():
            key.warn(int(np.count_nonzero(flags)))
    solved = Solved(plan, fluid, pressures, flows, undetermined, steps)
    _warn_of_pressures(solved)
    return solved


def _require_even_dose(plan: Plan, group: Group, decay_length: Array) -> None:
    """Every link starts from the fluid's dose, so each must hand just that on."""
    advice = (
        "a network does not mix doses at its nodes, so {}. Describe the polymer by its "
        "drag_reduction, or follow the dose along one Line"
    )
    if np.isfinite(decay_length).any():
        raise ValueError(advice.format("the dose may not decay (decay_length must be infinite)"))
    doses: Counter[bool] = Counter({True: 1})  # By whether they are the fluid's own.
    for element in group.describe_elements():
        if element["kind"] == "pump":
            doses.clear()
        elif element["kind"] == "injection":
            doses[element["dose_wppm"] is None] += 1
    if doses != {True: 1}:
        links = named("link", (plan.topology.link_names[k] for k in group.links))
        raise ValueError(
            advice.format(
                f"the dose may not change along {links}. A Pump destroys it, and needs one "
                "Injection() behind it, with no dose of its own, to restore it"
            )
        )


def _explain_failure(plan: Plan, failed: Flags) -> NoReturn:
    topology, case = plan.topology, first_index(failed)
    where = f" at index {case[0] if len(case) == 1 else case}" if case else ""
    demand = plan.demand.usual.copy()
    for nodes, values in plan.demand.exceptions:
        demand[nodes] = np.broadcast_to(values, (*failed.shape, len(nodes)))[case]
    demand = demand[topology.rank]
    for sign, what in ((1, "the demand"), (-1, "the supply")):
        if (blocked := _blocked(plan, sign * demand, sign)).any():
            raise ValueError(
                f"{what} at {topology.nodes_named(blocked)}{where} would have to flow backwards "
                "through a check valve or a pump"
            )
    count = int(np.count_nonzero(failed))
    others = f", nor in {count - 1:,} more of its cases" if count > 1 else ""
    raise ConvergenceError(
        f"no steady flow was found in the network{where}{others}. There may be none: look for a "
        "path between fixed pressures that loses nothing, a widening that recovers more than is "
        "lost, or a pump that would have to run on the rising part of its curve"
    )


def _blocked(plan: Plan, demand: Array, direction: int) -> Flags:
    """The nodes with a demand, in a set that wants more than it supplies and that no flow enters.

    If there is such a set, it lies beyond the least cut of the greatest flow to the demands.
    """
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    topology, size = plan.topology, len(demand)
    if not topology.way.any() or not (demand > 0).any():
        return np.zeros(size, bool)
    start, end = (topology.start, topology.end)[::direction]
    ahead, astern = topology.is_open & (topology.way >= 0), topology.is_open & (topology.way <= 0)
    units = np.ceil(demand / np.abs(demand).sum() * 2**28)  # The algorithm takes integers.
    units[topology.is_fixed] = -(2**29)
    gives, takes = np.flatnonzero(units < 0), np.flatnonzero(units > 0)
    source, sink = size, size + 1
    tails = np.concatenate([start[ahead], end[astern], np.full_like(gives, source), takes])
    heads = np.concatenate([end[ahead], start[astern], gives, np.full_like(takes, sink)])
    room = np.concatenate([np.full(ahead.sum() + astern.sum(), 2**29), -units[gives], units[takes]])
    capacity = adjacency(tails, heads, size + 2, room).minimum(2**29).astype(np.int32)
    spare = capacity - maximum_flow(capacity, source, sink).flow
    starved = np.zeros(size + 2, bool)
    starved[breadth_first_order((spare > 0).T, sink, return_predecessors=False)] = True
    wanted = demand[starved[:size]].sum() > 1e-12 * np.abs(demand).sum()
    return np.asarray(starved[:size] & (demand > 0) & wanted)


def _warn_of_pressures(solved: Solved) -> None:
    topology, pressures = solved.plan.topology, solved.pressures

    def warn(flags: Flags, law: str, text: str) -> None:
        nodes = np.asarray(flags.reshape(-1, flags.shape[-1]).any(axis=0))[topology.rank]
        count = int(np.count_nonzero(flags.any(axis=-1)))
        warn_range(law, text.format(topology.nodes_named(nodes)), count)

    if solved.undetermined.any():
        warn(
            solved.undetermined,
            "steady flow",
            "pressures that the flow decides, but stopped or closed links leave that of {} "
            "undetermined: one that is possible is given, or NaN behind closed links",
        )
    if pressures.size and np.fmin.reduce(pressures, axis=None) < -ATMOSPHERE:
        warn(
            (pressures < -ATMOSPHERE) & ~solved.undetermined,
            "a full pipe",
            "gauge pressures above -1 atm, but the absolute pressure is negative at {}: the liquid "
            "would boil or run slack, and the demands would not be met",
        )
