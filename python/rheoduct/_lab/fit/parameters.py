"""The numeric parameters of a fluid, with those of a polymer solution's base among them.

A `ThermalFluid` has each at every temperature, as in "n at 293.15 K". One that is the same at all
of them also goes by its plain name.
"""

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


def name_at(name: str, temperature: float) -> str:
    return f"{name} at {temperature:.6g} K"


def plain_name(name: str) -> str:
    return name.partition(" at ")[0]


def measured_of(fluid: Fluid) -> dict[float, Fluid]:
    """By their temperatures in K; none for a fluid that has one temperature."""
    return dict(thermal.measured) if (thermal := fluid._thermal()) else {}


def one_of(fluid: Fluid) -> Fluid:
    """Of a `ThermalFluid`, the first that was measured; any other fluid itself."""
    return fluid._members()[0]


def base_of(fluid: Fluid) -> Fluid:
    """The fluid without its polymer."""
    return fluid._viscous()


def own_values(fluid: Fluid) -> dict[str, Array | float]:
    """The parameters that are set; of a polymer solution, those of the polymer."""
    return fluid._parameters()


def values_of(fluid: Fluid) -> dict[str, Array | float]:
    """All the parameters that are set, the base's first."""
    if not (measured := measured_of(fluid)):
        return own_values(base_of(fluid)) | own_values(fluid)
    each, values = list(map(values_of, measured.values())), {}
    for name, first in each[0].items():
        if all(np.array_equal(first, other[name], equal_nan=True) for other in each):
            values[name] = first
        values |= {name_at(name, t): own[name] for t, own in zip(measured, each, strict=True)}
    return values


def parameters_of(fluid: Fluid) -> dict[str, Metadata]:
    """What is declared of each of those."""
    parts: list[Any] = [base_of(one_of(fluid)), one_of(fluid)]
    declared = {f.name: f.metadata for part in parts for f in dataclasses.fields(part)}
    return {name: declared[plain_name(name)] for name in values_of(fluid)}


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
    if measured := measured_of(fluid):
        for t, one in measured.items():
            own = (k for k in changes if k in (plain_name(k), name_at(plain_name(k), t)))
            measured[t] = with_values(one, {plain_name(k): changes[k] for k in own})
        return replaced(fluid, measured=measured)
    values = within_bounds(values_of(fluid) | dict(changes), parameters_of(fluid))
    base = base_of(fluid)
    if changes.keys() & own_values(base).keys():
        base = replaced(base, **{name: values[name] for name in own_values(base)})
    if fluid is base_of(fluid):
        return base
    return replaced(fluid, base=base, **{name: values[name] for name in own_values(fluid)})


def medians(fluid: Fluid) -> dict[str, float]:
    """One value for each parameter that is an array, such as the doses of a calibration."""
    values = values_of(fluid)
    named_once = (k for k in values if k == plain_name(k) or plain_name(k) not in values)
    return {k: float(np.median(values[k])) for k in named_once if np.ndim(values[k])}


def replaced(fluid: Any, **changes: object) -> Fluid:
    """`dataclasses.replace`, for the base class of the fluids, which is no dataclass itself."""
    copy: Fluid = dataclasses.replace(fluid, **changes)
    return copy


def unit_label(metadata: Metadata) -> str:
    """A parameter's SI unit, as a case file spells it."""
    if metadata.get("role") == "consistency":
        return "Pa*s^n"
    return str(metadata["unit"]).replace("**", "^")
