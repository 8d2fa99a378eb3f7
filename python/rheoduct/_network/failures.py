"""Says why a case of a network has no answer."""

from typing import NoReturn

import numpy as np

from rheoduct._network.parts import named
from rheoduct._network.plan import Solved
from rheoduct._network.topology import Flags, Topology, adjacency
from rheoduct._network.valves import AT_FAULT, Action
from rheoduct._support.convert import Array
from rheoduct._support.domains import first_index
from rheoduct._support.errors import ConvergenceError
from rheoduct._support.tables import figure
from rheoduct._support.wording import listed

_UNLIMITED = 2**29  # The search for the greatest flow takes integers.


def explain_failure(solved: Solved, failed: Flags) -> NoReturn:
    plan, topology, case = solved.plan, solved.plan.topology, first_index(failed)
    where = f" at index {case[0] if len(case) == 1 else case}" if case else ""
    demand = plan.demand.of_case(failed.shape, case)[topology.rank]
    regulated, own = topology.regulated, slice(len(topology.regulated))
    is_open, limits = topology.is_open.copy(), np.full(len(topology.way), np.inf)
    is_open[regulated] = plan.shut.of_case(failed.shape, case)[own] == 0
    settings = plan.setting.of_case(failed.shape, case)[own]
    limits[regulated] = np.where(topology.actions == Action.LIMITS_FLOW, settings, np.inf)

    parts = topology.parts(is_open)
    if (cut_off := ~np.isin(parts, parts[topology.is_fixed]) & (np.abs(demand) > 0)).any():
        raise ValueError(
            f"closed links cut off the demand at {topology.nodes_named(cut_off)}{where} from every "
            "node of fixed pressure"
        )
    for sign, what in ((1, "the demand"), (-1, "the supply")):
        inside = _beyond_reach(topology, is_open, limits, sign * demand, sign)
        if not (wanting := inside & (sign * demand > 0)).any():
            continue
        subject = f"{what} at {topology.nodes_named(wanting)}{where}"
        outer, inner = (topology.start, topology.end)[::sign]
        if (limiting := is_open & (limits < np.inf) & inside[inner] & ~inside[outer]).any():
            raise ValueError(
                f"{subject} comes to {figure(sign * demand[inside].sum())} m³/s, but the flow "
                f"control of {topology.links_named(limiting)} lets only "
                f"{figure(limits[limiting].sum())} m³/s pass, and there is no other way. Raise the "
                "setting, or give those nodes a tank"
            )
        by_valve = is_open & topology.has_valve & inside[outer] & ~inside[inner]
        barrier = f"the valve of {topology.links_named(by_valve)}" if by_valve.any() else None
        raise ValueError(
            f"{subject} would have to flow backwards through {barrier or 'a check valve or a pump'}"
        )

    at_fault = regulated[solved.valve_states[case][own] == AT_FAULT].tolist()
    if valves := {topology.link_names[k]: plan.valve(k) for k in at_fault}:
        duties = [f"{name!r} {valve._duty()}" for name, valve in list(valves.items())[:6]]
        raise ValueError(
            f"no steady flow{where} meets the demands and the settings of the valves in "
            f"{named('link', valves)}: {listed(duties)}. Change a setting, or give the nodes that "
            "depend on these links another way in or out"
        )
    count = int(np.count_nonzero(failed))
    others = f", nor in {count - 1:,} more of its cases" if count > 1 else ""
    raise ConvergenceError(
        f"no steady flow was found in the network{where}{others}. There may be none: look for a "
        "path between fixed pressures that loses nothing, a widening that recovers more than is "
        "lost, or a pump that would have to run on the rising part of its curve"
    )


def _beyond_reach(
    topology: Topology, is_open: Flags, limits: Array, demand: Array, direction: int
) -> Flags:
    """A set of nodes that wants more than it supplies and than can flow into it, if there is one.

    It lies beyond the least cut of the greatest flow to the demands.
    """
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    size = len(demand)
    if not (demand > 0).any():
        return np.zeros(size, bool)
    start, end = (topology.start, topology.end)[::direction]
    ahead, astern = is_open & (topology.way >= 0), is_open & (topology.way <= 0)
    scale = _UNLIMITED / 2 / np.abs(demand).sum()
    units = np.ceil(demand * scale)
    units[topology.is_fixed] = -_UNLIMITED
    if direction < 0:
        units[topology.hosts] = -_UNLIMITED
    gives, takes = np.flatnonzero(units < 0), np.flatnonzero(units > 0)
    source, sink = size, size + 1
    tails = np.concatenate([start[ahead], end[astern], np.full_like(gives, source), takes])
    heads = np.concatenate([end[ahead], start[astern], gives, np.full_like(takes, sink)])
    forwards = np.minimum(np.floor(limits[ahead] * scale), _UNLIMITED)
    room = np.concatenate(
        [forwards, np.full(astern.sum(), _UNLIMITED), -units[gives], units[takes]]
    )
    capacity = adjacency(tails, heads, size + 2, room).minimum(_UNLIMITED).astype(np.int32)
    spare = capacity - maximum_flow(capacity, source, sink).flow
    starved = np.zeros(size + 2, bool)
    starved[breadth_first_order((spare > 0).T, sink, return_predecessors=False)] = True
    inside = starved[:size]
    let_in = limits[ahead & inside[end] & ~inside[start]].sum()
    return np.asarray(inside & (demand[inside].sum() - let_in > 1e-12 * np.abs(demand).sum()))
