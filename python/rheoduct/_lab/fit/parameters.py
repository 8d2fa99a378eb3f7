"""The numeric parameters of a fluid, with those of a polymer solution's base among them."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from rheoduct._fluids import Fluid, Model
from rheoduct._support.convert import Array

Metadata = Mapping[str, Any]
Parameters = Mapping[str, Array | float]
# A line takes a flow index below 2, beyond which its Reynolds number falls as the flow rises.
GREATEST_LINE_INDEX = 1.99


def curve_parameters(model: type[Model]) -> dict[str, Metadata]:
    """Those of a class's flow curve, each with its ``domain``, ``unit`` and ``role``."""
    return {f.name: f.metadata for f in dataclasses.fields(model) if "role" in f.metadata}


def base_of(fluid: Fluid) -> Fluid:
    """The fluid without its polymer."""
    return fluid._viscous()


def own_values(fluid: Fluid) -> dict[str, Array | float]:
    """The parameters that are set; of a polymer solution, those of the polymer."""
    return fluid._parameters()


def values_of(fluid: Fluid) -> dict[str, Array | float]:
    """All the parameters that are set, the base's first."""
    return own_values(base_of(fluid)) | own_values(fluid)


def parameters_of(fluid: Fluid) -> dict[str, Metadata]:
    """What is declared of each of those."""
    parts: list[Any] = [base_of(fluid), fluid]
    declared = {f.name: f.metadata for part in parts for f in dataclasses.fields(part)}
    return {name: declared[name] for name in values_of(fluid)}


def within_bounds(values: Parameters, metadata: Mapping[str, Metadata]) -> dict[str, Any]:
    """`values`, with none above a parameter that bounds it."""
    return {
        name: np.minimum(value, values[bound])
        if (bound := metadata[name].get("at_most"))
        else value
        for name, value in values.items()
    }


def with_values(fluid: Fluid, changes: Parameters) -> Fluid:
    """A copy of the fluid with other values of those parameters."""
    values = within_bounds(values_of(fluid) | dict(changes), parameters_of(fluid))
    base = base_of(fluid)
    if changes.keys() & own_values(base).keys():
        base = replaced(base, **{name: values[name] for name in own_values(base)})
    if fluid is base_of(fluid):
        return base
    return replaced(fluid, base=base, **{name: values[name] for name in own_values(fluid)})


def medians(fluid: Fluid) -> dict[str, float]:
    """One value for each parameter that is an array, such as the doses of a calibration."""
    return {k: float(np.median(v)) for k, v in values_of(fluid).items() if np.ndim(v)}


def replaced(fluid: Any, **changes: object) -> Fluid:
    """`dataclasses.replace`, for the base class of the fluids, which is no dataclass itself."""
    copy: Fluid = dataclasses.replace(fluid, **changes)
    return copy


def unit_label(metadata: Metadata) -> str:
    """A parameter's SI unit, as a case file spells it."""
    if metadata.get("role") == "consistency":
        return "Pa*s^n"
    return str(metadata["unit"]).replace("**", "^")
