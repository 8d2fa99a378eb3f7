"""What every array function promises, shown on Colebrook's law."""

import pickle
import tomllib
import warnings
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import dask.array as da
import dask.dataframe as dd
import fluids
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import rheoduct as rd

colebrook = rd.friction.colebrook
PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"
RE = np.array([1e4, 1e5, 1e6])
F = np.array([fluids.Clamond(re, 1e-3) for re in RE])


@pytest.mark.parametrize(
    "re",
    [10**5, 1e5, np.float32(1e5), np.int64(10**5), np.array(1e5), Fraction(10**5), Decimal(10**5)],
)
def test_a_scalar_gives_a_float(re):
    f = colebrook(re, relative_roughness=1e-3)
    assert type(f) is float
    assert f == pytest.approx(F[1], rel=1e-13)


@pytest.mark.parametrize("dtype", ["f4", ">f8", "g", "i4", "u8", "O"])
def test_any_real_dtype_is_computed_in_double(dtype):
    assert_allclose(colebrook(RE.astype(dtype), 1e-3), F, rtol=1e-13)


def test_broadcasting_memory_order_and_empty_arrays():
    table = colebrook(np.asfortranarray(np.tile(RE, (40, 1))), np.full((40, 1), 1e-3))
    assert_allclose(table, np.tile(F, (40, 1)), rtol=1e-13)
    assert colebrook([]).shape == (0,)
    assert colebrook(np.ones((0, 3)), [0, 0, 0]).shape == (0, 3)


def test_out():
    wide = np.zeros(6)
    view = wide[::2]
    assert colebrook(RE, 1e-3, out=view) is view
    assert_allclose(wide, np.c_[F, 0 * F].ravel(), rtol=1e-13)
    assert_allclose(colebrook(1e4, 1e-3, out=np.empty(2, "f4")), F[0], rtol=1e-7)
    with pytest.raises(ValueError, match=r"out has shape \(2,\)"):
        colebrook(RE, out=np.empty(2))
    with pytest.raises(TypeError, match="out must be a NumPy array of floats"):
        colebrook(RE, out=np.empty(3, int))


def test_an_error_in_place_leaves_the_input_whole():
    re = np.array([1e4, -1.0])
    with pytest.raises(ValueError, match=r"-1\.0 at index 1"):
        colebrook(re, out=re)
    assert_array_equal(re, [1e4, -1])


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((0,), ValueError, "re must be positive and finite; got 0.0$"),
        (([1e4, -5],), ValueError, "re must be positive.*-5.0 at index 1"),
        ((np.inf,), ValueError, "re must be positive and finite; got inf"),
        ((1e4, [[0, 0], [0, -1e-3]]), ValueError, r"relative_roughness.*-0.001 at index \(1, 1\)"),
        ((1e4, 5), ValueError, "relative_roughness must be at least 0 and below 0.5.*got 5.0"),
        ((1e4, 0.5), ValueError, "below 0.5"),
        ((np.r_[np.full(200_000, 1e4), 0],), ValueError, "index 200000"),
        (("1e5",), TypeError, "re must be a real number.*text"),
        ((1e5, 1j), TypeError, "relative_roughness must be a real number.*complex"),
        ((None,), TypeError, "re must be a real number.*None"),
        (([[1e4], [1e4, 1e5]],), ValueError, "re is not a regular array"),
        ((10**400,), ValueError, "re is too large"),
        ((RE, [0, 0]), ValueError, r"do not broadcast.*re \(3,\), relative_roughness \(2,\)"),
    ],
)
def test_bad_input_names_its_cause(arguments, error, message, isa):
    with pytest.raises(error, match=message):
        colebrook(*arguments)


@pytest.mark.parametrize("law", ["colebrook", "virk", "darcy"])
def test_nan_passes_in_silence(law, isa):
    function = getattr(rd.friction, law)
    with np.errstate(all="raise"):
        f = function([np.nan, 1e5, 1e5], [0, np.nan, 1e-3])
    assert_array_equal(f, [np.nan, np.nan, function(1e5, 1e-3)])


def test_errstate_turns_impossible_elements_into_nan(isa):
    with rd.errstate(invalid="nan"):
        assert_allclose(colebrook([-1, 1e5, 1e6], [0, 1e-3, 5]), [np.nan, F[1], np.nan], rtol=1e-13)
        assert np.isnan(colebrook(0))
    with pytest.raises(ValueError, match="re must be"):
        colebrook(0)
    with pytest.raises(ValueError, match="'raise' or 'nan'"), rd.errstate(invalid="ignore"):
        pass


def test_one_range_warning_counts_the_whole_call(isa):
    re = np.full(300_001, 1e5, np.float32)
    re[::1000] = 3000
    with pytest.warns(rd.RangeWarning, match=r"colebrook: 301 cases.*Re ≥ 4000") as caught:
        colebrook(re)
    assert [warning.filename for warning in caught] == [__file__]
    assert pickle.loads(pickle.dumps(caught[0].message)).count == 301


@pytest.mark.parametrize(
    ("law", "inside", "outside"),
    [
        ("prandtl", (4000,), (3999,)),
        ("fully_rough", (0.05,), (0.06,)),
        ("virk", (22700, 0.0351), (22800, 0.0351)),
        ("polymeric", (1e4, 100, 12, 0.01), (1e5, 100, 12, 0.01)),
        ("dodge_metzner", (1e4, 0.36), (1e4, 1.1)),
        ("seyer_metzner", (2e4, 10), (1e4, 1)),
        ("deborah_fit", (5e3, np.inf), (5e3, 11)),
        ("darcy", (100, 0.1, 0.2), (1e4, 0.1)),
    ],
)
def test_checked_ranges(law, inside, outside):
    getattr(rd.friction, law)(*inside)
    with pytest.warns(rd.RangeWarning, match=f"{law}: 1 case is"):
        getattr(rd.friction, law)(*outside)


def test_pandas_keeps_and_aligns_its_index():
    re = pd.Series(RE, list("abc"))
    f = colebrook(re, pd.Series([0.0, 1e-3, 1e-3], list("cab")))
    assert_allclose(f[list("abc")], [F[0], F[1], fluids.Clamond(1e6, 0)], rtol=1e-13)
    frame = colebrook(pd.DataFrame({"x": re, "y": re}), 1e-3)
    pd.testing.assert_frame_equal(frame, pd.DataFrame({"x": F, "y": F}, list("abc")))
    nullable = colebrook(pd.Series([10**4, None], dtype="Int64"), 1e-3)
    assert_allclose(nullable, [F[0], np.nan])


def test_xarray_broadcasts_by_name():
    f = colebrook(xr.DataArray(RE, {"run": [1, 2, 3]}), xr.DataArray([0, 1e-3], dims="wall"))
    assert f.dims == ("run", "wall")
    assert f.sel(run=2)[1] == pytest.approx(F[1])


def test_dask_stays_lazy_and_remembers_errstate():
    re = da.from_array(np.r_[RE, -1], chunks=2)
    strict = colebrook(re, 1e-3)
    with rd.errstate(invalid="nan"):
        lenient = colebrook(xr.DataArray(re), 1e-3)
    assert isinstance(lenient.data, da.Array)
    assert_allclose(pickle.loads(pickle.dumps(lenient)).compute(), np.r_[F, np.nan])
    with pytest.raises(ValueError, match="re must be"):
        strict.compute()
    series = colebrook(dd.from_pandas(pd.Series(RE, [5, 6, 7]), npartitions=2), 1e-3)
    pd.testing.assert_series_equal(series.compute(), pd.Series(F, [5, 6, 7]))


def test_masked_elements_stay_masked_and_raise_nothing():
    f = colebrook(np.ma.array([1e4, -999], mask=[False, True]), [1e-3, 7])
    assert_array_equal(f.mask, [False, True])
    assert f[0] == pytest.approx(F[0])


def test_quantities_are_converted_or_refused():
    units = pint.UnitRegistry()
    assert_allclose(colebrook(RE, units("0.1 mm") / units("10 cm")), F)
    assert_allclose(colebrook(1e4, [units("0.1 percent")] * 2), F[0])
    assert_allclose(colebrook(RE, xr.DataArray(units.Quantity(np.ones(3), "mm/m"))), F)
    with pytest.raises(TypeError, match=r"relative_roughness must be dimensionless.*millimeter"):
        colebrook(RE, units("0.1 mm"))


def test_everything_public_loads_and_pickles():
    for module in (rd, rd.friction, rd.entrance):
        for name in module.__all__:
            if callable(item := getattr(module, name)):
                assert pickle.loads(pickle.dumps(item)) is item
    assert isinstance(rd._core.colebrook, np.ufunc)
    assert pickle.loads(pickle.dumps(rd._core.colebrook)) is rd._core.colebrook


def test_a_warning_made_an_error_leaves_no_state_behind():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(rd.RangeWarning):
            colebrook([100.0])
        assert_allclose(colebrook(RE, 1e-3), F)


def test_every_exported_name_loads():
    assert all(getattr(rd, name) is not None for name in rd.__all__)
    assert set(rd.__all__) <= set(dir(rd))
    assert rd.__version__ == tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]["version"]
