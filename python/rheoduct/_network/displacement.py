"""Refuses a state in which the demands force a flow on a displacement pump that it cannot have."""

import numpy as np
from numpy.typing import NDArray

from rheoduct._line import DisplacementPump
from rheoduct._network.plan import Solved
from rheoduct._network.valves import UNKNOWN
from rheoduct._support.domains import first_index
from rheoduct._support.errors import invalid_mode

# The solver gives every such pump the slightest slip, so that this shows as an absurd pressure.
_ABSURD = 1e9


def refuse_forced_flows(solved: Solved, remarks: NDArray[np.uint32]) -> None:
    """Raise, or under errstate turn those cases into NaN, without their `remarks`."""
    for group in solved.plan.groups:
        for pump in (x for x in group.elements if isinstance(x, DisplacementPump)):
            start, end = solved.at_ends(group.links)
            flows = solved.flows[..., solved.plan.slots[group.links]]
            is_fixed = np.isinf(pump._shut_off_pressure(1.0))
            forced = (start - end > _ABSURD) | (is_fixed & (end - start > _ABSURD))
            forced = forced & (np.abs(flows / pump._displaced - 1) > 1e-6)
            if forced.any() and invalid_mode.get() == "raise":
                *case, place = index = first_index(forced)
                where = f" at index {case[0] if len(case) == 1 else tuple(case)}" if case else ""
                name = solved.plan.topology.link_names[group.links[place]]
                own = np.broadcast_to(pump._displaced, forced.shape)[index]
                advice = "Give the network a tank or an outlet that takes up the difference"
                raise ValueError(
                    f"the displacement pump in link {name!r} displaces {own:.6g} m³/s, but the "
                    f"rest of the network makes it carry {flows[index]:.6g} m³/s{where}. {advice}"
                    + ", or give the pump a max_pressure"
                    * bool(flows[index] < own)
                )
            lost = forced.any(axis=-1)
            solved.flows[lost], solved.pressures[lost], remarks[lost] = np.nan, np.nan, 0
            solved.valve_states[lost] = UNKNOWN
            for carried in solved.carried.values():
                carried[lost] = np.nan
