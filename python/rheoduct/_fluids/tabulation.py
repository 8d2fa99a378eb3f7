"""Turns a user's flow curve into the tables that cpp/fluids/custom.hpp reads.

Everything is a function of x = ln γ̇, as a polynomial on each of many pieces. The first table is
ln(τ − τ_y). The others are ln R of the laminar integral (cpp/fluids/mooney.hpp), for p = 1, 2, 3.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre, polynomial

from rheoduct._support.convert import Array

_TERMS = 12  # As in cpp/numerics/piecewise.hpp.
_NODES = chebyshev.chebpts1(_TERMS)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1)).T
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly(row), (0, _TERMS - 1 - k)) for k, row in enumerate(np.eye(_TERMS))]
)
_REACH = 40.0  # The tables cover ln γ̇ within this of zero.
_WIDEST, _NARROWEST = 0.5, 1e-9
_MOST_PIECES, _MOST_HALVINGS = 4000, 12
# A function that comes from an iteration, or in single precision, is only as smooth as the last.
_TOLERANCES = (1e-13, 1e-10, 1e-7)
_LEAST_CHECKED_INDEX = 0.36


class Excess(NamedTuple):
    """ln(τ − τ_y) against x. It is smooth between `joints`, and a straight line beyond them."""

    yield_stress: float
    joints: Array
    inside: Callable[[Array], Array]
    end_slopes: tuple[float, float]

    def __call__(self, x: Array) -> Array:
        within = x.clip(self.joints[0], self.joints[-1])
        slope = np.where(x < within, *self.end_slopes)
        return np.asarray(self.inside(within.ravel()).reshape(x.shape) + slope * (x - within))


class Tables(NamedTuple):
    """The arrays are kept as bytes, so that tables compare and hash by value."""

    yield_stress: float
    least_turbulent_index: float
    edges: bytes
    coefficients: bytes


def tabulate(excess: Excess) -> Tables:
    outer = np.linspace(-_REACH, _REACH, round(2 * _REACH / _WIDEST) + 1)
    apart = np.abs(outer[:, None] - excess.joints).min(axis=1) > 0.01
    first_edges = np.union1d(outer[apart], excess.joints)
    for tolerance in _TOLERANCES:
        if (edges := _refined(excess, first_edges, tolerance)) is not None:
            break
    else:
        raise ValueError("stress is too rough to tabulate: it must be smooth but for a few kinks")
    tables = _tables(excess, edges)
    for _ in range(_MOST_HALVINGS):
        # After a nearly flat stretch the integral changes faster than the curve does. Noise is
        # left alone, in a rough function and at the lowest rates.
        last_terms = np.abs(tables[1:, :, -2:]).max(axis=(0, 2))
        last_terms *= _viscous_share(excess.yield_stress, tables[0, :, 0])
        rough = (last_terms > 1e5 * tolerance) & (np.diff(edges) > 1e-4) & (edges[1:] > -10)
        if not 0 < rough.sum() < 2 * _MOST_PIECES + excess.joints.size - edges.size:
            break
        edges = np.union1d(edges, (edges[:-1] + edges[1:])[rough] / 2)
        tables = _tables(excess, edges)
    widths = np.diff(edges)
    slopes = (2 * tables[0, :, 1] / widths)[widths > 1e-3]
    return Tables(
        excess.yield_stress,
        _least_turbulent_index(excess.yield_stress, slopes),
        edges.tobytes(),
        tables.tobytes(),
    )


def _tables(excess: Excess, edges: Array) -> Array:
    curve = _powers(excess(_across(edges[:-1], edges[1:], _NODES)))
    # A piece that holds a kink or a step is a straight line between its ends.
    tiny, ends = np.diff(edges) <= 2 * _NARROWEST, excess(edges)
    curve[tiny] = 0
    curve[tiny, 0], curve[tiny, 1] = (ends[1:] + ends[:-1])[tiny] / 2, np.diff(ends)[tiny] / 2
    return np.array([curve, *(_powers(_ln_remainders(excess, edges, curve, p)) for p in (1, 2, 3))])


def _across(starts: Array, ends: Array, t: Array) -> Array:
    return np.asarray(starts[..., None] + (ends - starts)[..., None] * (t + 1) / 2)


def _powers(values: Array) -> Array:
    middle = values.mean(axis=1, keepdims=True)  # Taken out, so that its rounding is not amplified.
    return np.asarray((values - middle) @ _TO_SERIES @ _TO_POWERS + middle * np.eye(_TERMS)[0])


def _viscous_share(yield_stress: float, ln_excess: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.asarray(1 / (1 + yield_stress * np.exp(-ln_excess.clip(-700, 700))))


def _refined(excess: Excess, edges: Array, tolerance: float) -> Array | None:
    """Halve pieces until each gives the stress within `tolerance`, out to its very ends."""
    starts, ends = edges[:-1], edges[1:]
    trials = np.array([-1, -0.5, 0, 0.5, 1])
    while starts.size:
        values = excess(_across(starts, ends, _NODES))
        given = excess(_across(starts, ends, trials))
        error = np.abs(polynomial.polyval(trials, _powers(values).T) - given)
        # Formulas such as 1 − exp(−mγ̇) lose their digits at the lowest rates.
        allowed = tolerance + 1e-14 * np.abs(given) + 1e-15 * np.exp(-starts[:, None])
        rough = (error * _viscous_share(excess.yield_stress, given) > allowed).any(axis=1)
        rough &= ends - starts > 2 * _NARROWEST
        middles = (starts[rough] + ends[rough]) / 2
        starts, ends = np.append(starts[rough], middles), np.append(middles, ends[rough])
        edges = np.append(edges, middles)
        if edges.size > _MOST_PIECES + excess.joints.size:
            return None
    return np.sort(edges)


def _ln_remainders(excess: Excess, edges: Array, curve: Array, p: int) -> Array:
    """At each piece's nodes. By parts, R γ̇ τ^p = ∫ γ̇ d(τ^p), which has no differences in it."""
    with np.errstate(divide="ignore"):
        ln_yield = np.log(excess.yield_stress)
    upto = np.append(_NODES, 1.0)
    points, weights = legendre.leggauss(16)
    t = _across(-np.ones_like(upto), upto, points)
    ln_excess = polynomial.polyval(t, curve.T)
    rise = polynomial.polyval(t, polynomial.polyder(curve.T))
    x = _across(edges[:-1], edges[1:], t.ravel()).reshape(ln_excess.shape)
    ln_terms = x + (p - 1) * np.logaddexp(ln_yield, ln_excess) + ln_excess
    largest = ln_terms.max(axis=2)
    sums = (np.exp(ln_terms - largest[..., None]) * rise) @ weights * (p * (upto + 1) / 2)
    ln_parts = largest + np.log(np.maximum(sums, 1e-300))

    # Below the table the excess is a power law, either the whole stress or a trace of it.
    n, ln_first = excess.end_slopes[0], excess(edges[:1])[0]
    growth = n * (1 if ln_yield > ln_first else p)
    ln_below = edges[0] + (p - 1) * np.logaddexp(ln_yield, ln_first) + ln_first
    ln_below += np.log(p * n / (1 + growth))
    ln_before = np.logaddexp.accumulate(np.append(ln_below, ln_parts[:-1, -1]))
    ln_stress = np.logaddexp(ln_yield, polynomial.polyval(_NODES, curve.T))
    ln_whole = np.logaddexp(ln_before[:, None], ln_parts[:, :-1])
    return np.asarray(ln_whole - _across(edges[:-1], edges[1:], _NODES) - p * ln_stress)


def _least_turbulent_index(yield_stress: float, slopes: Array) -> float:
    """The floors of Herschel and Bulkley's model and of those with a second plateau."""
    if yield_stress:
        return _LEAST_CHECKED_INDEX * min(float(slopes[-1]), 1.0)
    climbs_again = slopes[slopes.argmin() :].max() > slopes.min() + 0.02
    return _LEAST_CHECKED_INDEX - float(slopes.min()) if climbs_again else 0.0
