"""Warns of pressures that the liquid or the pipes of a network cannot take."""

from typing import Any

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._line.ends import Ends
from rheoduct._line.hazards import warn_of_hazards
from rheoduct._line.kernel import Outcome, kernel_of
from rheoduct._line.rating import standing_margins
from rheoduct._network.mixing import entering, own_values, with_own_dose
from rheoduct._network.plan import Group, Solved
from rheoduct._network.rises import tilted
from rheoduct._network.topology import Flags
from rheoduct._network.valves import Action
from rheoduct._support.constants import ATMOSPHERE, STANDARD_GRAVITY
from rheoduct._support.convert import Array
from rheoduct._support.errors import Concern, collect_range_warnings, errstate
from rheoduct._support.record import map_arrays


def warn_of_nodes(solved: Solved, vapour: Array) -> None:
    """`vapour` has an axis for the nodes."""
    topology = solved.plan.topology

    def warn(flags: Flags, subject: str, gist: str, message: str) -> None:
        flags = flags[..., topology.rank]
        nodes = topology.nodes_named(np.asarray(flags.reshape(-1, flags.shape[-1]).any(axis=0)))
        Concern(subject, gist, message.format(nodes)).warn(int(flags.any(axis=-1).sum()))

    if solved.undetermined.any():
        warn(
            solved.undetermined,
            "steady flow",
            "pressures that the flow decides",
            "Stopped or closed links leave the pressure at {} undetermined: it depends on how the "
            "flow came to rest. One of the possible pressures is given, or NaN behind closed "
            "links, and state.undetermined marks them.",
        )
    least = np.fmin.reduce(solved.pressures, axis=None, initial=np.inf)
    if least < np.fmax.reduce(vapour, axis=None, initial=0) - ATMOSPHERE:
        state = "below the vapour pressure" if vapour.any() else "negative"
        warn(
            (solved.pressures < vapour - ATMOSPHERE) & ~solved.undetermined,
            "a full pipe",
            "pressures at the nodes above the vapour pressure",
            f"The absolute pressure is {state} at {{}}. The liquid would boil or run slack there, "
            "so these flows for full pipes are wrong, and the demands would not be met. Raise the "
            "pressure of the supply, or lower the demands.",
        )


def warn_of_links(solved: Solved, vapour: Array) -> None:
    """Of what happens between the nodes: at a crest, a pump, a valve or a rated pipe."""
    said: dict[Concern, int] = {}
    for group in solved.plan.groups:
        if not _may_be_at_risk(solved, group, vapour):
            continue
        line, _, ends, flow, found = _inspect(solved, group.line, solved.fluid, vapour, group.links)
        suspects = [hazard.first % len(group.links) for hazard in found.hazards]
        if group.is_rated:
            for margin in standing_margins(line.elements, solved.fluid.density, ends, found.values):
                over = (margin < 0) & ~np.isnan(found.values)
                suspects += (np.flatnonzero(over)[:1] % len(group.links)).tolist()
        for link in dict.fromkeys(group.links[suspects].tolist()):
            fluid = map_arrays(lambda _, x: x[..., 0], "", solved.fluid)
            own = solved.plan.parts.lines[link]
            line, fluid, ends, flow, found = _inspect(solved, own, fluid, vapour[..., 0], link)
            with collect_range_warnings() as concerns:
                warn_of_hazards(found.hazards, line, fluid, ends, flow, found.values)
            name = solved.plan.topology.link_names[link]
            for concern, count in concerns.items():
                text = f"In link {name!r}, {concern.message[0].lower()}{concern.message[1:]}"
                said.setdefault(Concern(concern.law, concern.checked_range, text), count)
    for concern, count in said.items():
        concern.warn(count)


def _may_be_at_risk(solved: Solved, group: Group, vapour: Array) -> bool:
    """Whether the nodes' pressures leave room for anything to go wrong between them."""
    if group.is_rated or group.has_own_rises:
        return True
    if len(group.elements) == 1 or (len(group.elements) == 2 and group.elements[0]._drives):
        return False  # Its pressures lie between those of its nodes, or above them.
    if group.has_pump or len(group.walls) > 1 or group.from_tank or group.into_tank:
        return True
    # Nothing between the ends loses more than the whole link. A valve chokes at F_L² of the
    # pressure before it.
    (start, end), (low, high) = solved.at_ends(group.links), solved.plan.heights(group.links)
    weight = solved.fluid.density * STANDARD_GRAVITY
    lost, lift = np.abs(start - end - weight * (high - low)), weight * np.abs(high - low)
    recoveries = [x for element in group.elements if (x := element._recovery()) is not None]
    least = min((np.fmin.reduce(x, axis=None) for x in recoveries), default=1.0)
    room = np.minimum(start, end) + (ATMOSPHERE - vapour) - lift
    return bool((lost > least**2 * room).any())


def _inspect(
    solved: Solved, line: Line, fluid: Fluid, vapour: Array, links: Any
) -> tuple[Line, Fluid, Ends, Array, Outcome]:
    """For one link, or for several with `line` and `fluid` across them."""
    plan, topology = solved.plan, solved.plan.topology
    line = tilted(with_own_dose(line, own_values(fluid)["dose_wppm"]), *plan.heights(links))
    fluid, flow = entering(solved, fluid, links)
    start, end = (x + ATMOSPHERE for x in solved.at_ends(links))
    line = line._against(start - end)
    # The line has the pressure of the end behind a valve at its start, or behind an idle pump.
    throttled = np.isin(links, topology.regulated[topology.actions == Action.SUSTAINS])
    from_end = throttled | ((flow == 0) & any(x._drives for x in line.elements))
    # A node that is itself at fault has been warned of.
    is_known = (start >= vapour) & (end >= vapour)
    for nodes in (topology.start, topology.end):
        is_known &= ~solved.undetermined[..., topology.rank[nodes[links]]]
    with collect_range_warnings(), errstate(invalid="nan"):
        if from_end.any():
            drop = kernel_of(line, fluid).run("pressure_drop", flow=flow).values
            start = np.where(from_end, np.maximum(end + drop, vapour), start)
        ends = Ends(inlet_pressure=np.where(is_known, start, np.nan), vapour_pressure=vapour)
        return line, fluid, ends, flow, kernel_of(line, fluid, ends).run("pressure_drop", flow=flow)
