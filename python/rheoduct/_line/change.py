"""Describes a fluid that changes along a line, as cpp/line/change.hpp follows it."""

from typing import Any

import numpy as np

from rheoduct._developed import Description, describe_bore, describe_fluid
from rheoduct._fluids import Fluid, ThermalFluid
from rheoduct._line.elements.base import named
from rheoduct._line.elements.run import Run
from rheoduct._line.layout import Layout
from rheoduct._support.convert import Values
from rheoduct._support.domains import Domain
from rheoduct._support.errors import warn_that
from rheoduct._support.plain import Plain

# From n = 2 on, the Reynolds number no longer rises with the velocity.
_INDICES = Domain(0.02, 1.98, "")
_ANY = Domain(-np.inf, np.inf, "")
# Scales every tolerance of the march. Tighten it to measure what the march misses by.
LOOSENESS = 1.0


def warming_of(layout: Layout, fluid: Fluid) -> ThermalFluid | None:
    """The fluid, if its temperature changes along this line. Raises if it lacks what that takes."""
    thermal: ThermalFluid | None = fluid._thermal()
    is_warmed = thermal is not None and thermal.heat_capacity is not None
    for number, element in enumerate(layout.elements):
        for need in element._thermal_needs():
            is_warmed = True
            if getattr(thermal, need, None) is None:
                raise ValueError(_lack(named(layout.elements, number), fluid, need))
    return thermal if is_warmed else None


def _lack(element: str, fluid: Fluid, need: str) -> str:
    if fluid._batches():
        return f"{element} exchanges heat, but Batches stay at one temperature"
    if fluid._thermal() is None:
        return (
            f"{element} exchanges heat, but the fluid has no temperature and no heat capacity. "
            "Give a ThermalFluid with a heat_capacity"
        )
    return (
        f"{element} exchanges heat, but the fluid has no {need.replace('_', ' ')}. Give the "
        f"ThermalFluid a {need}"
    )


def with_batches(
    line: Description, layout: Layout, fluid: Fluid, turbulent_law: str, at_rest: bool
) -> Description:
    """`line` holds the first batch. The others share its elements."""
    fluids, volumes = zip(*fluid._batches(), strict=True)
    others = [
        line
        | describe_fluid(each, turbulent_law)
        | {
            "bores": [describe_bore(each, *wall, turbulent_law, at_rest) for wall in layout.walls],
            "volume_before": volume,
            "ends": None,
        }
        for each, volume in zip(fluids[1:], volumes, strict=False)
    ]
    return line | {"batches": others}


def with_heat(
    line: Description, layout: Layout, fluid: ThermalFluid, turbulent_law: str, at_rest: bool
) -> Description:
    """`line` holds the coldest of the measured fluids. What follows the temperature is replaced."""
    locals_: list[Description] = []

    def local(name: str, domain: Domain, law: str, values: Any) -> Description:
        least, most = (_INDICES if name == "n" else domain)[:2]
        samples = [{"value": value} for value in values]
        least = 1e-3 if name == "density" else float(least)
        locals_.append({"law": law, "least": least, "most": float(most), "samples": samples})
        return {"local": float(len(locals_))}

    for each in fluid._members()[1:]:
        describe_fluid(each, turbulent_law)  # For its checks.
    changing = fluid._combined(local)
    for element, row in zip(layout.elements, layout.rows, strict=True):
        line["elements"][row] |= element._duty() | element._describe_heat()
    heat = {
        "temperature": fluid.temperature,
        "heat_capacity": np.inf if fluid.heat_capacity is None else fluid.heat_capacity,
        "conductivity": 1.0 if fluid.conductivity is None else fluid.conductivity,
        "measured": (fluid._knots(),),
        "density_varies": isinstance(changing.density, dict),
        "looseness": LOOSENESS,
        "locals": locals_,
    }
    return line | {
        "fluid": changing._viscous()._description(),
        "density": changing.density,
        "polymer": changing._polymer(),
        "bores": [_bore(fluid, wall, turbulent_law, at_rest, local) for wall in layout.walls],
        "heat": heat,
    }


def _bore(
    fluid: ThermalFluid, wall: tuple[Any, Plain], turbulent_law: str, at_rest: bool, local: Any
) -> Description:
    """A section's series is found at the measured temperatures and halfway, along a first axis."""
    if wall[0]._mooney_power is not None:
        return describe_bore(fluid._members()[0], *wall, turbulent_law)
    shapes = (x for each in (*fluid._members(), wall[0]) for x in each._array_shapes() or ())
    axes = max(map(len, shapes), default=0)
    knots = fluid._knots()
    sampled = np.interp(np.arange(0, len(knots) - 0.9, 0.5), np.arange(len(knots)), knots)
    stacked = fluid._at(sampled.reshape(-1, *[1] * axes))
    spans = any(np.ndim(x) > axes for x in stacked._viscous()._shape_parameters().values())
    bore = describe_bore(stacked, *wall, turbulent_law, at_rest, spans)
    if (series := bore.get("series")) is None:
        return bore

    def follow(values: Values, law: str = "parabolic") -> Any:
        if np.ndim(values) <= axes:
            return values
        samples = [values[k, ...] for k in range(0, len(values), 1 if law == "parabolic" else 2)]
        return local("", _ANY, law, samples)

    changes = {name: follow(series[name]) for name in ("scale", "threshold", "ln_floor")}
    changes["variables"] = [{"value": follow(x["value"])} for x in series["variables"]]
    # Above a yield stress, the offset is the logarithm of that stress.
    is_plastic = series["follows"] == "stress"
    changes["offset"] = follow(series["offset"], "logarithm" if is_plastic else "parabolic")
    if np.ndim(series["piece"]) > axes:
        changes |= {"piece": 0.0, "finds_piece": True}
    return bore | {"series": series | changes}


def warn_of_points_or_cases(layout: Layout, shape: tuple[int, ...]) -> None:
    for run in layout.runs:
        if run.surroundings is not None and (run.surroundings._points_guessed,) == shape[-1:]:
            warn_that(
                "the surroundings",
                f"A route's surroundings have {shape[-1]} temperatures, which are read as lying "
                "along its points, though there are as many cases. For one temperature in each "
                "case, give them the shape (1, cases). For points, give them as variation.",
                1,
            )


def is_well(lowest: Plain, outlet: Plain) -> Any:
    """Whether a line comes most of the way back up, from those heights above its inlet."""
    return lowest < 2 * np.minimum(outlet, 0)


def warn_of_free_fall(elements: tuple[Any, ...], gauge: Plain, flow: Plain) -> None:
    """`gauge` is the pressure at the inlet, which is the surface if the line is a well."""
    height: Plain = 0.0
    lowest: Plain = 0.0
    for run in (x for x in elements if isinstance(x, Run)):
        lowest, height = np.minimum(lowest, height + run._relief()[0]), height + run.rise
    warn_that(
        "free fall",
        "The well falls freely: the batches on their way down outweigh the friction and those on "
        "their way up, so the pressure at the inlet would be below the atmosphere's. The fluid "
        "runs ahead of the pump and returns faster than it is pumped, which is not followed here. "
        "Pump faster, or hold a back-pressure at the outlet.",
        np.count_nonzero(is_well(lowest, height) & (gauge < 0) & (flow >= 0)),
    )
