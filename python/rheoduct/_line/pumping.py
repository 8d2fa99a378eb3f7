"""What a line's pumps do: their columns and warnings in a report, and the speed for a flow."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._line.elements import DisplacementPump, Element
from rheoduct._line.elements.base import named
from rheoduct._line.ends import Ends
from rheoduct._line.hazards import warn_of_hazards
from rheoduct._line.kernel import FLOW, kernel_of
from rheoduct._support.convert import Array
from rheoduct._support.domains import FINITE, POSITIVE, checked, first_index, reject
from rheoduct._support.errors import Concern, collect_range_warnings
from rheoduct._support.tables import figure

PUMP_COLUMNS = (
    "efficiency",
    "best_efficiency_ratio",
    "viscous_ratio",
    "npsh_required",
    "npsh_margin",
)
# The usual preferred region of a centrifugal pump, as shares of its flow at the best efficiency.
PREFERRED = (0.7, 1.2)
# The NPSH required is where the head has fallen by 3 % already, so a pump needs more than that.
_SPARE_SHARE, _SPARE_HEAD = 0.1, 0.6


def pump_columns(
    elements: tuple[Element, ...], state: dict[str, Array], flow: Array, available: Array
) -> dict[str, Array]:
    """`PUMP_COLUMNS`, with the warnings that they call for. Each array has a row for every element.

    `available` is the NPSH.
    """
    required = state["npsh_required"].copy()
    for number, element in enumerate(elements):
        if isinstance(element, DisplacementPump) and element.npsh_required is not None:
            required[number] = element.npsh_required + 0 * flow[number]
        if element._drives:
            name, runs = named(elements, number), flow[number] > 0
            _warn_of_efficiency(name, np.where(runs, state["best_share"][number], np.nan))
            _warn_of_suction(name, np.where(runs, available[number], np.nan), required[number])
    power = state["power"]
    efficiency = np.where(power == 0, np.nan, np.maximum(state["gain"] * flow, 0) / power)
    columns = efficiency, state["best_share"], state["derating"], required, available - required
    return dict(zip(PUMP_COLUMNS, columns, strict=True))


def _warn_of_efficiency(name: str, share: Array) -> None:
    low, high = PREFERRED
    if (poor := (share < low) | (share > high)).any():
        index = first_index(poor)
        advice = "a smaller or a slower pump" if share[index] < low else "a larger pump"
        Concern(
            "the pump",
            f"{name} near its best efficiency",
            f"The flow in {name} is {100 * share[index]:.0f} % of that at its best efficiency"
            f"{_in_case(index)}. Outside {100 * low:.0f} to {100 * high:.0f} % a pump wastes "
            f"power, vibrates and wears quickly. Consider {advice}.",
        ).warn(int(poor.sum()))


def _warn_of_suction(name: str, available: Array, required: Array) -> None:
    wanted = required + np.maximum(_SPARE_SHARE * required, _SPARE_HEAD)
    if (poor := available < wanted).any():
        index = first_index(poor)
        outcome = "will" if available[index] < required[index] else "may"
        Concern(
            "the pump",
            f"a margin of NPSH at {name}",
            f"The NPSH available at {name} is {figure(available[index], 3)} m{_in_case(index)}, "
            f"but it requires {figure(required[index], 3)} m, and {figure(wanted[index], 3)} m "
            f"with a margin. It {outcome} cavitate. Raise the level or the pressure before it, "
            "shorten or widen its suction pipe, or slow it.",
        ).warn(int(poor.sum()))


def _in_case(index: tuple[int, ...]) -> str:
    return f" in the case at index {index[0] if len(index) == 1 else index}" if index else ""


def notes_on_pumps(elements: tuple[Element, ...], parts: Sequence[Any]) -> Iterator[str]:
    for number, part in enumerate(parts):
        if not elements[number]._drives:
            continue
        left = np.asarray(np.ma.filled(part.viscous_ratio, np.nan), float)
        if (left < 0.9995).any():
            yield (
                f"The curves of {named(elements, number)} are derated for viscosity by ANSI/HI "
                f"9.6.7. At its best efficiency it keeps {'at least ' * (left.size > 1)}"
                f"{100 * np.nanmin(left):.1f} % of its flow and its head on water, and less of its "
                "efficiency. Its NPSH required is that on water, and a viscous liquid needs more."
            )


def regulated(
    elements: tuple[Element, ...], pump: int | str | Sequence[int] | None
) -> tuple[int, ...]:
    """The places of the pumps whose speed is sought."""
    pumps = [k for k, element in enumerate(elements) if element._drives]
    if not pumps:
        raise ValueError("the line has no pump whose speed could be found")
    displacing = [k for k in pumps if isinstance(elements[k], DisplacementPump)]
    if pump is None:
        return tuple(displacing or pumps)
    wanted = pump if isinstance(pump, list | tuple) else [pump]
    chosen = [k for k in pumps if k in wanted or elements[k].label in wanted]
    if not chosen:
        known = ", ".join(named(elements, k) for k in pumps)
        raise ValueError(f"pump must be the place or the label of one of: {known}; got {pump!r}")
    if displacing and chosen != displacing:
        raise ValueError(
            f"{named(elements, displacing[0])} sets the flow, so the speed that is sought must be "
            "that of all the line's displacement pumps; leave out pump"
        )
    return tuple(chosen)


def speed_ratio(
    pumps: tuple[int, ...], line: Any, fluid: Fluid, ends: Ends, flow: Array, drop: Array
) -> Array:
    flow = checked("flow_rate", FLOW, checked("flow_rate", POSITIVE, flow))
    drop = checked("pressure_drop", FINITE, drop)
    others = tuple(x for k, x in enumerate(line.elements) if k not in pumps)
    with collect_range_warnings():
        without = kernel_of(line._with({"elements": others}), fluid, ends)
        needed = without.run("pressure_drop", flow=flow).values - drop
    if isinstance(line.elements[pumps[0]], DisplacementPump):
        ratio = _displacing_speed([line.elements[k] for k in pumps], flow, needed)
    else:
        enough = "above what the line carries without the pump, which has nothing to do"
        flow = reject("flow_rate", flow, needed <= 0, enough)
        kernel = kernel_of(line, fluid, ends)
        for k in pumps:
            row = kernel.description["elements"][kernel.layout.rows[k]]
            row |= {"is_regulated": True, "speed_ratio": 1.0}
        with collect_range_warnings():
            found = kernel.run("speed_ratio", flow=flow, drop=drop)
        ratio = found.values
        if found.unanswered:
            failed = np.isnan(ratio) & ~np.isnan(needed + flow)
            reject("flow_rate", flow, failed, "one that some speed of the pump gives")

    # The line at that speed has the warnings.
    changed = (
        x._with({"speed_ratio": ratio}) if k in pumps else x for k, x in enumerate(line.elements)
    )
    line = line._with({"elements": tuple(changed)})._against(drop)
    found = kernel_of(line, fluid, ends).run("pressure_drop", flow=flow)
    warn_of_hazards(found.hazards, line, fluid, ends, flow, drop)
    return np.asarray(ratio + 0 * found.values)


def _displacing_speed(pumps: list[DisplacementPump], flow: Array, needed: Array) -> Array:
    """Their pressures add up to what is needed, each being its slip over its slip per pascal."""
    most = sum(pump.max_pressure for pump in pumps)

    def requirement(index: tuple[int, ...]) -> str:
        takes, relief = (np.broadcast_to(x, np.shape(needed > most))[index] for x in (needed, most))
        return (
            f"one that some speed gives, but it takes {figure(takes / 1e3)} kPa, and the pump's "
            f"relief opens at {figure(relief / 1e3)} kPa"
        )

    flow = reject("flow_rate", flow, needed > most, requirement)
    stiffness = sum(pump._per_slip for pump in pumps)
    displaced = sum(pump._per_slip * pump.flow_rate for pump in pumps)
    is_tight = np.any(np.broadcast_arrays(*(pump._is_tight for pump in pumps)), axis=0)
    slipped = np.maximum(needed, 0) * ~is_tight
    return np.asarray((flow * stiffness + slipped) / displaced)
