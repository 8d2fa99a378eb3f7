"""A long array, which AVX2 runs in stages and sorts by regime, gives the bits of single cases."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import rheoduct as rd

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
ODD_RE = [2100, np.nextafter(2100, 3000), np.nextafter(4000, 0), 4000, 1e-300, 1.7e308, np.nan, -1]
ODD_ROUGHNESS = [0, -0.0, 0.05, np.nextafter(0.05, 1), 0.4, 0.5, np.nan, -1e-300]


@pytest.mark.parametrize("decades", [(2, 3), (3, 4), (3.33, 3.6), (3.61, 9), (3.58, 9)])
@pytest.mark.parametrize("law", ["prandtl", "colebrook", "darcy"])
def test_long_arrays_give_the_bits_of_single_cases(law, decades, isa):
    rng, size = np.random.default_rng(0), 3011
    re, roughness = 10 ** rng.uniform(*decades, size), rng.uniform(0, 0.05, size)
    re[rng.choice(size, 8)], roughness[rng.choice(size, 8)] = ODD_RE, ODD_ROUGHNESS
    n = np.where(rng.random(size) < 0.003, 0.7, 1)
    columns = [re, roughness, n][: {"prandtl": 1, "colebrook": 2, "darcy": 3}[law]]
    function = getattr(rd.friction, law)
    with rd.errstate(invalid="nan"):
        singly = [function(*case) for case in np.transpose(columns).tolist()]
        assert_array_equal(function(*columns), singly)
        backwards = np.empty(2 * size)[::-2]
        function(*(column[::-1] for column in columns), out=backwards)
        assert_array_equal(backwards[::-1], singly)
        assert_array_equal(function(*columns, out=re), singly)


@pytest.mark.parametrize("re", [np.nextafter(4000, 0), 3999.0])
def test_one_case_just_outside_the_range_is_counted(re, isa):
    cases = np.full(5000, 4000.0)
    cases[1234] = re
    for roughness, count in [(0.05, 1), (np.full(5000, np.nextafter(0.05, 1)), 5000)]:
        with pytest.warns(rd.RangeWarning) as caught:
            rd.friction.colebrook(cases, roughness)
        assert [warning.message.count for warning in caught] == [count]
