"""The numeric parameters of a fluid, with those of a polymer solution's base among them."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._support.convert import Values

Metadata = Mapping[str, Any]
# A line takes a flow index below 2, beyond which its Reynolds number falls as the flow rises.
GREATEST_LINE_INDEX = 1.99


def curve_parameters(model: Any) -> dict[str, Metadata]:
    """Those of a class's flow curve, each with its ``domain``, ``unit`` and ``role``."""
    return {f.name: f.metadata for f in dataclasses.fields(model) if "role" in f.metadata}


def parameters_of(fluid: Fluid) -> dict[str, Metadata]:
    """Those that are set, the base's first."""
    return {
        field.name: field.metadata
        for part in (fluid._viscous(), fluid)
        for field in dataclasses.fields(part)  # type: ignore[arg-type]
        if "domain" in field.metadata and getattr(part, field.name) is not None
    }


def values_of(fluid: Fluid) -> dict[str, Values]:
    return fluid._viscous()._parameters() | fluid._parameters()


def within_bounds(values: Mapping[str, Values], metadata: Mapping[str, Metadata]) -> dict[str, Any]:
    """`values`, with none above a parameter that bounds it."""
    return {
        name: np.minimum(value, values[bound])
        if (bound := metadata[name].get("at_most"))
        else value
        for name, value in values.items()
    }


def with_values(fluid: Any, changes: Mapping[str, Values]) -> Fluid:
    """A copy of the fluid with other values of those parameters."""
    values = within_bounds(values_of(fluid) | dict(changes), parameters_of(fluid))
    base, own = fluid._viscous(), fluid._parameters()
    if changes.keys() & base._parameters().keys():
        base = dataclasses.replace(base, **{name: values[name] for name in base._parameters()})
    if fluid is fluid._viscous():
        return base  # type: ignore[no-any-return]
    return dataclasses.replace(fluid, base=base, **{name: values[name] for name in own})  # type: ignore[no-any-return]


def unit_label(metadata: Metadata) -> str:
    """A parameter's SI unit, as a case file spells it."""
    if metadata.get("role") == "consistency":
        return "Pa*s^n"
    return str(metadata["unit"]).replace("**", "^")
