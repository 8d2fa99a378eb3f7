"""Labels, partitions, masks and units in the places where they are easily lost."""

import dask.array as da
import dask.dataframe as dd
import fluids
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import rheoduct as rd

F = rd.friction.colebrook
u = pint.UnitRegistry()
RE, ROUGHNESS = np.array([2e4, 6e4, 3e5, 8e5]), np.array([2e-5, 5e-4, 6e-3, 2e-2])
clamond = np.vectorize(lambda re, e: np.nan if np.isnan(re + e) else fluids.Clamond(re, e))
EXPECTED = clamond(RE, ROUGHNESS)
OIL = rd.Newtonian(viscosity=2e-3, density=900)
TIME = np.arange(8) / 8
SIGNALS = 5 + np.outer(np.cos(2 * np.pi * TIME), np.arange(1, 9))  # (time, tap), and square
ORDER = [3, 0, 6, 1, 7, 2, 5, 4]


@pytest.mark.parametrize("seed", range(12))
def test_series_with_missing_or_repeated_labels(seed):
    rng = np.random.default_rng(seed)
    re = pd.Series(RE, rng.choice(6, 4, replace=seed % 2))
    roughness = pd.Series(ROUGHNESS, rng.choice(6, 4, replace=False))
    expected = clamond(re + 0 * roughness, 0 * re + roughness)
    assert_allclose(F(re, roughness), expected)
    assert F(re, roughness).index.equals((re + roughness).index)
    lazy = F(dd.from_pandas(re, 2), roughness).compute()
    assert_allclose(np.sort(lazy), np.sort(expected))


def test_one_level_broadcasts_over_a_multiindex():
    index = pd.MultiIndex.from_product([["b", "a"], [1, 2]], names=["wall", "run"])
    walls = pd.Series([0.0, 1e-3], pd.Index(["a", "b"], name="wall"))
    f = F(pd.Series(RE, index), walls)
    assert_allclose(f[index], clamond(RE, [1e-3, 1e-3, 0, 0]))


def test_swapped_levels_go_by_name_even_where_the_tuples_are_equal():
    index = pd.MultiIndex.from_product([[0, 1], [0, 1]], names=["a", "b"])
    f = F(pd.Series(RE, index), pd.Series(ROUGHNESS, index.set_names(["b", "a"])))
    assert_allclose(f, clamond(RE, ROUGHNESS[[0, 2, 1, 3]]))


def test_frames_align_on_both_axes():
    re, roughness = (pd.DataFrame(v.reshape(2, 2), [1, 2], ["x", "y"]) for v in (RE, ROUGHNESS))
    turned = roughness.iloc[::-1, ::-1]
    assert_allclose(F(re, turned), EXPECTED.reshape(2, 2))
    lazy = dd.from_pandas(re, 2)
    assert_allclose(F(lazy, turned).compute(), EXPECTED.reshape(2, 2))
    assert_allclose(F(lazy, roughness.to_numpy()).compute(), EXPECTED.reshape(2, 2))
    assert_allclose(F(lazy, [0, 1e-3]).compute(), clamond(re, [0, 1e-3]))


def test_two_series_align_beside_a_third_kind():
    re, roughness = pd.Series(RE), pd.Series(ROUGHNESS)[::-1]
    for n in (np.ones(4), da.ones(4), xr.DataArray(np.ones(4))):
        assert_allclose(rd.friction.darcy(re, roughness, n), EXPECTED)
        with pytest.raises(ValueError, match="unclear which of them n follows"):
            rd.friction.darcy(re[::-1], roughness[::-1], n)


@pytest.mark.parametrize(
    ("re", "roughness", "error", "message"),
    [
        (pd.Series(RE, [0, 0, 1, 1]), pd.Series(0.0, [1, 0, 1, 0]), ValueError, "repeated labels"),
        (dd.from_pandas(pd.Series(RE), 2), ROUGHNESS[:2], ValueError, "has 2 rows, but re has 4"),
        (dd.from_pandas(pd.Series(RE), 2), np.zeros((4, 4)), ValueError, "more dimensions"),
        (dd.from_pandas(pd.Series(RE), 2), "0", TypeError, "must be a real number"),
        (xr.DataArray(RE, {"x": range(4)}), pd.Series(ROUGHNESS)[::-1], ValueError, "to_xarray"),
        (xr.Dataset({"a": ("x", RE)}), pd.Series(ROUGHNESS), TypeError, "Dataset"),
        ([pd.Series(RE), pd.Series(RE)[::-1]], 0, ValueError, "items of re have different labels"),
    ],
)
def test_what_cannot_be_paired_is_refused(re, roughness, error, message):
    with pytest.raises(error, match=message):
        F(re, roughness)


def test_columns_of_one_dask_table_keep_their_partitions():
    table = pd.DataFrame({"re": RE, "e": ROUGHNESS}, [0, 1, 0, 1])  # As read_csv numbers them.
    lazy = dd.from_pandas(table, 2, sort=False).clear_divisions()
    for roughness in (lazy.e, ROUGHNESS):
        f = F(lazy.re, roughness)
        assert f.npartitions == 2
        assert_allclose(f.compute(), EXPECTED)
    assert_allclose(F(lazy.re, lazy.e.max()).compute(), clamond(RE, 0.02))


def test_masks_survive_lists_and_dask():
    re = np.ma.array([2e4, -1, 3e5, 8e5], mask=[0, 1, 0, 0])
    f = F([[re], [re.filled(6e4)]], ROUGHNESS)
    assert_array_equal(f.mask[:, 0], [re.mask, [False] * 4])
    assert_allclose(f[1, 0], EXPECTED)
    assert_array_equal(F([2e4, np.ma.masked]).mask, [False, True])
    assert_array_equal(F(re, da.from_array(ROUGHNESS, 2)).compute().mask, re.mask)
    assert_array_equal(F(re, dd.from_pandas(pd.Series(ROUGHNESS), 2)).compute().isna(), re.mask)
    for hidden in (da.from_array(abs(re), 2), list(abs(re))):
        with pytest.raises(ValueError, match="stress must be positive and finite; got nan"):
            rd.FlowCurve(RE, hidden)


def _containers(quantity):
    return [quantity, list(quantity), xr.DataArray(quantity), [xr.DataArray(quantity)]]


@pytest.mark.parametrize("frequency", [[90.0] * u.rpm, [3 * np.pi] * u("rad/s"), [1.5] * u.Hz])
def test_a_frequency_counts_turns(frequency):
    for given in _containers(frequency):
        womersley = rd.pulsating.dimensionless_frequency(given, 2, 1)
        assert_allclose(womersley, np.sqrt(3 * np.pi))
        flow = rd.pulsating.cycle(OIL, rd.Circle(0.05), 1.0, 0.2, given)
        assert_allclose(flow.frequency, 1.5)


@pytest.mark.parametrize("unit", ["rpm", "rad/s", "turn/s", "deg/s"])
def test_a_speed_of_rotation_is_no_shear_rate(unit):
    for speed in _containers(u.Quantity([6.0, 60.0], unit)):
        for use in (OIL.stress, OIL.apparent_viscosity, OIL.pipe_law):
            with pytest.raises(TypeError, match="speed of rotation"):
                use(speed)
        with pytest.raises(TypeError, match=r"shear_rate must be a shear rate in 1/s"):
            rd.FlowCurve(speed, [1, 2])
    assert OIL.stress(300 / u.minute) == pytest.approx(0.01)


@pytest.mark.parametrize("law", ["park", F])
def test_a_cycles_members_pair_their_containers(law):
    index = pd.MultiIndex.from_product([[0, 1], [0, 1]], names=["a", "b"])
    bore, speed = pd.Series([0.05, 0.06, 0.07, 0.08], index), pd.Series([1, 1.2, 1.4, 1.6], index)

    def members(bore, speed):
        flow = rd.pulsating.cycle(OIL, rd.Circle(bore), speed, speed / 5, 1, law=law)
        return [flow.reynolds, flow.gradient_amplitude, flow.pressure(speed, speed, 5)]

    expected = members(bore.to_numpy(), speed.to_numpy())
    swapped = members(bore.swaplevel().sort_index(), speed)
    assert_allclose([each.sort_index(level=["a", "b"]) for each in swapped], expected)
    assert_allclose(members(xr.DataArray(bore.to_numpy()), speed), expected)


def test_records_compare_their_labels():
    bores = pd.Series([1.0, 2.0])
    assert rd.Circle(bores) == rd.Circle(bores.copy()) != rd.Circle(bores.set_axis([1, 0]))


def test_a_measurement_without_its_partner_is_named():
    rate, stress = pd.Series([1, 2, 3], list("abc")), pd.Series([1, 2], list("ca"))
    with pytest.raises(ValueError, match="stress has no value for the label 'b'"):
        rd.FlowCurve(rate, stress)
    with pytest.raises(ValueError, match="same labels along 'index', but shear_rate has"):
        rd.FlowCurve(rate.to_xarray(), stress.to_xarray())
    with pytest.raises(ValueError, match="different dimensions"):
        rd.FlowCurve(xr.DataArray(RE, dims="a"), xr.DataArray(RE, dims="b"))


def test_signals_are_paired_with_time_along_the_axis_that_their_labels_name():
    taps = list("abcdefgh")
    array = xr.DataArray(SIGNALS, {"time": TIME, "tap": taps})
    frame = pd.DataFrame(SIGNALS, columns=taps)
    for time, signal in [
        (array.time, array),
        (TIME, array),
        (array.time[ORDER], array.T),
        (array.time, array.isel(time=ORDER).chunk(3)),
        (pd.Series(TIME), frame.iloc[ORDER]),
        (frame.index / 8, frame.set_axis(TIME)),
        (pd.Series(TIME), frame.iloc[ORDER].T),
        (pd.Series(TIME), [frame[tap].sample(8, random_state=k) for k, tap in enumerate(taps)]),
    ]:
        assert_allclose(rd.pulsating.decompose(time, signal, 1).amplitude, np.arange(1, 9))


def test_capillary_readings_broadcast_by_dimension():
    bore = xr.DataArray([1e-3, 2e-3, 3e-3], dims="tube")
    flow = xr.DataArray([1e-8, 3e-8, 9e-8], dims="run")
    drop = 128 * 0.7 * 0.5 * flow / (np.pi * bore**4)
    data = rd.capillary.reduce(bore, 0.5, flow, drop)
    assert_allclose([data.k_prime, data.n_prime], [0.7, 1])


def test_arrays_that_are_not_aligned():
    """Dask's transport makes such arrays. `./run sanitize` sees any that reaches a kernel."""

    def shifted(values):
        return np.frombuffer(b"\0" + values.tobytes(), offset=1)

    water, flow = rd.Newtonian(viscosity=1e-3, density=1000), np.linspace(1e-3, 2e-3, 50)
    line = rd.Line([rd.Pipe(10, rd.Circle(0.05))])
    assert not shifted(flow).flags.aligned
    assert np.array_equal(line.pressure_drop(water, shifted(flow)), line.pressure_drop(water, flow))
    assert np.array_equal(water.stress(shifted(flow)), water.stress(flow))
    inputs = {"x": stats.uniform()}
    means = [rd.sweep(model, inputs, 1000).mean for model in (lambda x: shifted(x), lambda x: x)]
    assert means[0] == means[1]


def test_short_arrays_of_any_layout_give_the_bits_of_a_long_call(isa):
    re, roughness = np.geomspace(4e3, 1e8, 6000), np.linspace(0, 0.05, 6000)
    long = F(re, roughness)
    for view in (np.s_[:0], np.s_[:1], np.s_[5:15], np.s_[90:3:-7]):
        assert_array_equal(F(re[view], roughness[view]), long[view])
    first, second, expected = (array[:12].reshape(3, 4) for array in (re, roughness, long))
    assert_array_equal(F(first, second), expected)
    assert_array_equal(F(first.T, second.T.copy()), expected.T)
    assert_array_equal(F(re[:12].astype(">f8"), roughness[:12]), long[:12])
    assert_array_equal(F(re[:3], np.broadcast_to(0.0, 3)), F(re, 0)[:3])
    assert F(re[:3], roughness[:1]).shape == (3,)
