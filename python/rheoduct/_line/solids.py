"""A line that carries a slurry: its deposit limit, and what a report says of the solids."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rheoduct._fluids import Fluid, SettlingSlurry
from rheoduct._line.elements import Pump
from rheoduct._line.ends import Ends
from rheoduct._line.kernel import AnyLine, kernel_of
from rheoduct._line.layout import runs_of
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import collect_range_warnings, errstate
from rheoduct._support.record import apply, map_arrays

_TOTALS = ("solids_rate", "specific_energy", "deposit_flow_rate")

TOO_LITTLE = (
    "enough to carry the slurry. Its loss has a minimum, since settling solids cost more as the "
    "flow slows or the pipe widens, and with less than that they block the line"
)


def settles(fluid: Fluid) -> Any:
    return (fluid._solids() or {}).get("settling_fraction", 0.0) > 0


def least_drop(
    line: AnyLine, fluid: Fluid, ends: Ends, shape: tuple[int, ...], index: tuple[int, ...]
) -> str:
    """What the drop of one case must be for its slurry to flow. Empty if nothing settles in it."""
    line, fluid, ends = (
        map_arrays(lambda _, values: float(np.broadcast_to(values, shape)[index]), "", record)
        for record in (line, fluid, ends)
    )
    if not settles(fluid):
        return ""
    with collect_range_warnings(), errstate(invalid="nan"):
        flows = deposit_flow_rate(line, fluid) * np.geomspace(0.1, 10, 2000)
        drops = kernel_of(line, fluid, ends).run("pressure_drop", flow=flows).values
    if np.isnan(drops).all():
        return TOO_LITTLE
    least = np.nanargmin(drops)
    return f"{TOO_LITTLE}. The least drop is {drops[least]:.5g} Pa, at {flows[least]:.3g} m³/s"


def deposit_flow_rate(line: AnyLine, fluid: Fluid) -> Array:
    if fluid._solids() is None:
        return np.zeros(())
    return kernel_of(line, fluid).run("deposit_flow_rate").values


def solids_totals(records: Mapping[str, Any], flow: Values, loss: Values) -> dict[str, Values]:
    """The fields of a report that only a slurry has."""
    if not isinstance(records["fluid"], SettlingSlurry):
        return {}
    given = {"flow_rate": (flow, "m**3/s"), "loss": (loss, "Pa")}
    both = {name: records[name] for name in ("line", "fluid")}
    return dict(zip(_TOTALS, apply(_totals, both, given, len(_TOTALS)), strict=True))


def _totals(line: AnyLine, slurry: SettlingSlurry, flow: Array, loss: Array) -> tuple[Array, ...]:
    solids = slurry.solids_density * slurry.volume_fraction
    carried = solids * sum(run.length for run in runs_of(line.elements)) * (flow != 0)
    with collect_range_warnings():
        limit = deposit_flow_rate(line, slurry)
    return solids * flow, loss / np.where(carried > 0, carried, np.nan), limit


def notes_on_solids(line: AnyLine, fluid: Fluid) -> Iterator[str]:
    if not isinstance(fluid, SettlingSlurry):
        return
    held, yields, present = (
        np.asarray(np.ma.filled(x, 0)) > 0
        for x in (fluid.is_supported, fluid.carrier._yield_stress(), fluid.volume_fraction)
    )
    if not present.any():
        return
    some = "In some of the cases, the" if held.any() and not held.all() else "The"
    if held.any():
        yield (
            f"{some} carrier's yield stress holds the particles up, so the mixture is treated as "
            "one fluid, which they make denser and thicker. That is judged at rest: in a long "
            "line, laminar shear can still let them sink slowly."
        )
    if held.all():
        return
    if yields.any():
        yield (
            f"{some} carrier's yield stress is too low to hold the particles up. They settle "
            "unless the flow is turbulent and above the deposit limit."
        )
    if not fluid.carrier._is_newtonian:
        yield (
            "Wilson's friction and deposit limit are for a Newtonian carrier. This one is given "
            "the viscosity that a falling particle meets, so take both as estimates."
        )
    if any(isinstance(x, Pump) and np.all(x.head_ratio == 1) for x in line.elements):
        yield (
            "The pump's head is taken in metres of the slurry, as its curve stands. Settling "
            "solids lower a pump's head and efficiency, often by 5 to 20 %: ask its maker for the "
            "head ratio, and give it as head_ratio."
        )
