"""How one parameter goes with the temperature. cpp/heat/thermal_fluid.cpp does so along a line."""

import dataclasses
from typing import Any

import numpy as np

from rheoduct._support.convert import Array
from rheoduct._support.domains import reject

_LOGARITHMIC = ("viscosity", "floor", "consistency", "time")
_THINNEST = 0.21  # In cSt, where ASTM D341 ends.


def law_of(field: dataclasses.Field[Any], viscosity_law: str) -> str:
    role = field.metadata.get("role")
    if role == "viscosity":
        return viscosity_law
    return "arrhenius" if role in _LOGARITHMIC or field.metadata["unit"] == "s" else "linear"


def interpolated(law: str, knots: Array, kelvin: Array, *values: Array) -> Array:
    """`values` are those at the `knots`. For ASTM D341 the densities at them follow."""
    piece = np.searchsorted(knots[1:-1], kelvin) if len(knots) > 2 else 0
    cold, warm = knots[piece], knots[piece + 1]
    low, high = _either_side(piece, values[: len(knots)])
    share = (kelvin - cold) / (warm - cold)
    if law == "astm_d341":
        light, heavy = _either_side(piece, values[len(knots) :])
        thick, thin = (
            np.log(np.log(_walther(1e6 * nu) + 0.7)) for nu in (low / light, high / heavy)
        )
        level = _along(thick, thin, np.log(kelvin / cold) / np.log(warm / cold))
        nu = _centistokes(np.exp(np.minimum(np.exp(level), 600)) - 0.7)
        return np.asarray(1e-6 * nu * _along(light, heavy, share))
    if law == "linear":
        return _along(low, high, share)
    with np.errstate(all="ignore"):
        grown = low * np.exp(np.clip(np.log(high / low) * share * warm / kelvin, -600, 600))
    return np.where((low == 0) | (high == 0), _along(low, high, share), grown)


def checked_for_astm(viscosity: Array, density: Array) -> Array:
    least = f"at least {_THINNEST} cSt for law='astm_d341' (it is in Pa·s)"
    return reject("the viscosity", viscosity, 1e6 * viscosity / density < _THINNEST, least)


def _either_side(piece: Any, values: tuple[Array, ...]) -> tuple[Array, Array]:
    low, high = values[:2]
    for k in range(1, len(values) - 1):
        low, high = np.where(piece >= k, values[k], low), np.where(piece >= k, values[k + 1], high)
    return low, high


def _along(low: Array, high: Array, share: Array) -> Array:
    return np.asarray(low + (high - low) * share)


def _walther(nu: Array) -> Array:
    """The standard's Z, less 0.7."""
    return np.asarray(nu + np.exp(-1.47 - nu * (1.84 + 0.51 * nu)))


def _centistokes(z: Array) -> Array:
    """The inverse of that. It is convex and rises from 0.23, so six of Newton's steps are exact."""
    nu = thin = np.minimum(z, 7.0)
    for _ in range(6):
        bend = _walther(nu) - nu
        nu = nu - (nu + bend - thin) / (1 - bend * (1.84 + 1.02 * nu))
    return np.where(z < 7, nu, z)
