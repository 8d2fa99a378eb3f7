"""Any two kinds of container are paired as their library's `+` pairs them, or refused.

Within one library's labelled kinds the second is shuffled, so that only its labels can pair it.
"""

import itertools
import zlib

import dask.array as da
import dask.dataframe as dd
import fluids
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import rheoduct as rd

UNITS = pint.UnitRegistry()
SIZE = 6


def _levels(labels):
    return pd.MultiIndex.from_arrays([labels // 3, labels % 3], names=["rig", "run"])


def _stacked(values, index):
    return xr.DataArray(values, xr.Coordinates.from_pandas_multiindex(index, "case"), "case")


def _scaled(values, unit):
    return UNITS.Quantity(values * 1000, f"{unit or 1} * mm / m")


def _partitioned(count, known=True):
    def build(values, labels, unit):
        series = dd.from_pandas(pd.Series(values, labels), count, sort=known)
        return series if known else series.clear_divisions()

    return build


# kind: (the kinds that it shares labels with, how to build it from values, labels and a unit)
KINDS = {
    "list": (None, lambda v, k, u: v.tolist()),
    "ndarray": (None, lambda v, k, u: v),
    "masked": (None, lambda v, k, u: np.ma.array(v, mask=False)),
    "quantity": (None, lambda v, k, u: _scaled(v, u)),
    "quantities": (None, lambda v, k, u: list(_scaled(v, u))),
    "Index": (None, lambda v, k, u: pd.Index(v)),
    "dask array": (None, lambda v, k, u: da.from_array(v, chunks=4)),
    "Series": ("pandas", lambda v, k, u: pd.Series(v, k)),
    "nullable": ("pandas", lambda v, k, u: pd.Series(v, k, dtype="Float64")),
    "dask Series in 1": ("pandas", _partitioned(1)),
    "dask Series in 3": ("pandas", _partitioned(3)),
    "dask Series unsorted": ("pandas", _partitioned(2, known=False)),
    "levels": ("levels", lambda v, k, u: pd.Series(v, _levels(k))),
    "levels swapped": ("levels", lambda v, k, u: pd.Series(v, _levels(k).swaplevel())),
    "DataArray": ("xarray", lambda v, k, u: xr.DataArray(v, {"case": k})),
    "lazy DataArray": ("xarray", lambda v, k, u: xr.DataArray(v, {"case": k}).chunk(4)),
    "DataArray of pint": ("xarray", lambda v, k, u: xr.DataArray(_scaled(v, u), {"case": k})),
    "stacked": ("stacked", lambda v, k, u: _stacked(v, _levels(k))),
    "stacked swapped": ("stacked", lambda v, k, u: _stacked(v, _levels(k).swaplevel())),
}
# A flat index and a MultiIndex of one library share no labels, so nothing pairs them.
STRANGERS = ({"pandas", "levels"}, {"xarray", "stacked"})
PAIRS = [
    pair
    for pair in itertools.product(KINDS, repeat=2)
    if {KINDS[kind][0] for kind in pair} not in STRANGERS
]


def _by_case(result):
    """The values, in the order of their labels if they have any."""
    result = result.compute() if hasattr(result, "compute") else result
    if isinstance(result, xr.DataArray):
        result = result.to_series()
    if isinstance(result, pd.Series):
        result = result.sort_index(level=["rig", "run"] if result.index.nlevels > 1 else None)
    return np.asarray(result, float)


def _function(rng, pack):
    re, roughness = 10 ** rng.uniform(4, 7, SIZE), rng.uniform(0, 0.02, SIZE)
    f = rd.friction.colebrook(*pack((re, ""), (roughness, "")))
    assert_allclose(_by_case(f), list(map(fluids.Clamond, re, roughness)), rtol=1e-12)


def _two_fields(rng, pack):
    viscosity, density = rng.uniform(1, 2, (2, SIZE))
    first, second = pack((viscosity, "Pa*s"), (density, "kg/m**3"))
    re = rd.Newtonian(viscosity=first, density=second).reynolds(3.0, 2.0)
    assert_allclose(_by_case(re), 6 * density / viscosity, rtol=1e-12)


def _nested_field_and_argument(rng, pack):
    bore, flow = rng.uniform(0.05, 0.1, SIZE), rng.uniform(1e-4, 1e-3, SIZE)
    first, second = pack((bore, "m"), (flow, "m**3/s"))
    line = rd.Line([rd.Pipe(10, rd.Circle(first), roughness=1e-5)])
    drop = line.pressure_drop(rd.Newtonian(viscosity=2, density=900), second)
    assert_allclose(_by_case(drop), 128 * 2 * 10 * flow / (np.pi * bore**4), rtol=1e-9)


def _cycle(rng, pack):
    bore, speed = rng.uniform(0.04, 0.05, SIZE), rng.uniform(1, 2, SIZE)
    first, second = pack((bore, "m"), (speed, "m/s"))
    water = rd.Newtonian(viscosity=1e-3, density=1000)
    flow = rd.pulsating.cycle(water, rd.Circle(first), second, 0, 1)
    gradient = 0.4159 / (1e6 * speed * bore) ** 0.2805 * 500 * speed**2 / bore
    assert_allclose(_by_case(flow.pressure_wave(-1).mean), gradient, rtol=1e-9)


def _flow_curve(rng, pack):
    rate, stress = np.sort(rng.uniform(1, 100, (2, SIZE)))
    curve = rd.FlowCurve(*pack((rate, "1/s"), (stress, "Pa")))
    assert_allclose([curve.shear_rate, curve.stress], [rate, stress], rtol=1e-12)


def _signal(rng, pack):
    time = (np.arange(SIZE) + rng.uniform(0, 0.5, SIZE)) / SIZE
    wave = rd.pulsating.decompose(*pack((time, "s"), (5 + 2 * np.cos(2 * np.pi * time), "Pa")), 1)
    amplitude = wave.amplitude
    assert (amplitude.m_as("Pa") if hasattr(amplitude, "units") else amplitude) == pytest.approx(2)


def _capillary(rng, pack):
    flow = 1e-8 * 2.0 ** (np.arange(SIZE) + rng.uniform(0, 0.5, SIZE))
    data = rd.capillary.reduce(0.002, 0.5, *pack((flow, "m**3/s"), (1e7 * flow**0.6, "Pa")))
    assert data.n_prime == pytest.approx(0.6)


LAZY = [_function, _two_fields, _nested_field_and_argument, _cycle]


JOBS = [
    pytest.param(job, kind, id=f"{job.__name__} {kind}")
    for job in [*LAZY, _flow_curve, _signal, _capillary]
    # A cycle is many calls in a row, which is slow with dask.
    for kind in (KINDS if job is not _cycle else ["Series", "levels swapped", "DataArray"])
]


@pytest.mark.parametrize(("job", "kind"), JOBS)
def test_every_pair(job, kind):
    for kinds in (pair for pair in PAIRS if pair[0] == kind):
        rng = np.random.default_rng(zlib.crc32(repr(kinds).encode()))
        families = [KINDS[kind][0] for kind in kinds]
        shuffled = families[0] is not None and families[0] == families[1]

        def pack(*columns, kinds=kinds, rng=rng, shuffled=shuffled):
            orders = [rng.permutation(SIZE) if shuffled else np.arange(SIZE) for _ in kinds]
            return [
                KINDS[kind][1](values[order], order, unit)
                for kind, (values, unit), order in zip(kinds, columns, orders, strict=True)
            ]

        partitioned = any(kind.startswith("dask Series") for kind in kinds)
        try:
            if job in LAZY and partitioned and {"xarray", "stacked"} & set(families):
                with pytest.raises(TypeError, match="xarray cannot align"):
                    job(rng, pack)
            else:
                job(rng, pack)
        except Exception as error:
            error.add_note(f"for {kinds}")
            raise
