"""The quick routes for floats and float arrays check and copy as the general one does."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import rheoduct as rd


@pytest.mark.parametrize("bad", [0.0, -1.0, np.inf])
def test_an_impossible_value_is_found_at_every_place_beside_nan(bad):
    for place in range(21):
        bores = np.where(np.arange(21) % 3, 1.0, np.nan)
        bores[place] = bad
        with pytest.raises(ValueError, match=f"diameter must be .* got {bad} at index {place}$"):
            rd.Circle(bores)
        with rd.errstate(invalid="nan"):
            assert np.isnan(rd.Circle(bores).diameter[place])
        assert bores[place] == bad


@pytest.mark.parametrize("view", [np.s_[:], np.s_[::-2], np.s_[:, 1], np.s_[:0]])
def test_a_field_is_a_frozen_copy(view):
    bores = np.arange(1.0, 61).reshape(20, 3)
    circle, before = rd.Circle(bores[view]), bores[view].copy()
    bores[...] = -1
    assert_array_equal(circle.diameter, before)
    assert not circle.diameter.flags.writeable


@pytest.mark.parametrize("number", [2, 2.0, np.float64(2), np.float32(2), np.array(2.0)])
def test_a_number_becomes_a_float(number):
    assert type(rd.Circle(number).diameter) is float
    with pytest.raises(ValueError, match=r"got -2\.0$"):
        rd.Circle(-number)


def test_shapes_that_do_not_broadcast_are_named():
    with pytest.raises(ValueError, match=r"viscosity \(2,\), rate \(3,\)"):
        rd.Newtonian(viscosity=np.ones(2), density=1.0).stress(np.ones(3))


def test_a_field_that_the_result_ignores_still_shapes_it():
    assert rd.Newtonian(viscosity=1.0, density=np.ones(3)).stress(2.0).tolist() == [2, 2, 2]
