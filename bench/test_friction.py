"""The friction and entrance kernels, through the public functions with their checks on."""

import inspect
import subprocess
import sys
import tracemalloc

import fluids
import numpy as np
import pytest
from numpy.testing import assert_allclose

import peers
import rheoduct as rd
from rheoduct._support.runtime import current_isa

pytestmark = pytest.mark.filterwarnings("ignore::rheoduct.RangeWarning")
MILLION = 10**6
SIZES = {1: "1", 10**3: "10³", MILLION: "10⁶", 10**7: "10⁷"}
IMPLICIT = ["prandtl", "colebrook", "virk", "polymeric", "dodge_metzner", "seyer_metzner", "darcy"]
ENTRANCE = ["shape_integral", "turbulent_length", "laminar_length"]
# Each law in fluids, and how far its constants put it from ours.
IN_FLUIDS = {
    "laminar": (fluids.friction_laminar, 1e-15),
    "prandtl": (fluids.Prandtl_von_Karman_Nikuradse, 2e-3),
    "fully_rough": (fluids.von_Karman, 4e-3),
    "colebrook": (fluids.Clamond, 1e-12),
    "darcy": (fluids.friction_factor, 1e-12),
}

ONE_CHAIN = (
    "The law is one accurate logarithm and about 45 further operations, each of which waits for "
    "the last. It is hardly faster on arrays that fit in the cache."
)


def pair(law):
    subject = "entrance" if law in ENTRANCE else "friction"
    return getattr(getattr(rd, subject), law), getattr(getattr(rd.reference, subject), law)


def arguments(law, size):
    """Every argument differs from case to case."""
    uniform = np.random.default_rng(0).uniform
    makers = {
        "re": lambda: 10 ** uniform(np.log10(4e3), 8, size),
        "relative_roughness": lambda: 10 ** uniform(-6, np.log10(0.05), size),
        "n": lambda: uniform(0.4, 1, size),
        "deborah": lambda: uniform(0, 10, size),
        "onset_re_tau": lambda: uniform(50, 500, size),
        "slope_increment": lambda: uniform(2, 20, size),
        "beta": lambda: uniform(0.25, 0.55, size),
        "f": lambda: uniform(0.01, 0.02, size),
        "f_solvent": lambda: uniform(0.03, 0.04, size),
    }
    return [makers[name]() for name in inspect.signature(pair(law)[1]).parameters if name in makers]


def looped(function, columns, count):
    rows = list(zip(*(column[:count].tolist() for column in columns), strict=True))
    return lambda: [function(*row) for row in rows]


def call(function, columns):
    return lambda: function(*columns)


def workload(law, size):
    """The arguments, and our calls on them. Size 1 is a loop over floats that warn of nothing."""
    fast, reference = pair(law)
    if size > 1:
        columns = arguments(law, size)
        return columns, call(fast, columns)
    typical = {"re": 500.0 if law == "laminar_length" else 5e4, "relative_roughness": 1e-4}
    named = zip(inspect.signature(reference).parameters, arguments(law, 1), strict=False)
    columns = [np.full(100, typical.get(name, column[0])) for name, column in named]
    return columns, looped(fast, columns, 100)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("law", [*rd.friction.__all__, *ENTRANCE])
def test_against_the_reference(law, size, compare):
    if law == "shape_integral" and size > MILLION:
        pytest.skip("the cost of an integral does not change with the array's size")
    columns, ours = workload(law, size)
    cases = columns[0].size
    count = min(cases, 20 if law in ENTRANCE[:2] else 1000)
    peer = looped(pair(law)[1], columns, count)
    assert_allclose(ours()[:count], peer(), rtol=1e-10)
    target = 100 if size == MILLION and law in [*IMPLICIT, "turbulent_length"] else None
    label = ("Against the reference", f"`{law}`", SIZES[size])
    compare(label, ours, peer, faster=target, cases=cases, peer_cases=count, budget=0.2)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("law", IN_FLUIDS)
def test_against_fluids(law, size, compare):
    plain, rtol = IN_FLUIDS[law]
    columns, _ = workload(law, size)
    columns, cases = columns[:2], columns[0].size  # fluids knows no flow index.
    ours = call(pair(law)[0], columns) if size > 1 else looped(pair(law)[0], columns, cases)
    count = min(cases, 1000)
    loop = looped(plain, columns, count)
    assert_allclose(ours()[:count], loop(), rtol=rtol)
    label = ("Against a Python loop over `fluids`", f"`{law}`", SIZES[size])
    compare(label, ours, loop, cases=cases, peer_cases=count, budget=0.2)

    if size > 1:
        compiled = call(getattr(peers, law), columns)
    else:
        compiled = looped(getattr(peers, law).single, columns, cases)
    assert_allclose(ours(), compiled(), rtol=rtol)
    target = None
    if (law, size) == ("colebrook", MILLION):
        target = {"avx512": 15, "avx2": 16}.get(current_isa(), 8)
    miss = (12, ONE_CHAIN) if current_isa() == "avx2" else None
    label = ("Against `fluids.numba`", f"`{law}`", SIZES[size])
    compare(label, ours, compiled, faster=target, cases=cases, known_miss=miss)


@pytest.mark.parametrize("isa", rd._core.available_isas()[:-1])
def test_lower_vector_paths(isa, compare):
    columns, before = arguments("colebrook", MILLION), rd._core.current_isa()
    ours = call(rd.friction.colebrook, columns)
    rd._core.select_isa(rd._core.available_isas().index(isa))
    try:
        assert_allclose(ours(), peers.colebrook(*columns), rtol=1e-12)
        label = f"`colebrook` on the {isa} path, 10⁶: a `fluids.numba` loop"
        target = 16 if isa == "avx2" else None
        compare(
            label,
            ours,
            lambda: peers.colebrook(*columns),
            faster=target,
            cases=MILLION,
            known_miss=(12, ONE_CHAIN),
        )
    finally:
        rd._core.select_isa(before)


def test_colebrook_against_one_logarithm(compare):
    re, roughness = arguments("colebrook", MILLION)
    ours = call(rd.friction.colebrook, [re, roughness])
    assert_allclose(ours(), peers.colebrook(re, roughness), rtol=1e-12)
    compare(
        "`colebrook`, 10⁶: `np.log`",
        ours,
        lambda: np.log(re),
        within=1.5,
        cases=MILLION,
        known_miss=(2.1, ONE_CHAIN),
    )


@pytest.mark.parametrize("law", [*(law for law in IMPLICIT if law != "colebrook"), "shuffled"])
def test_laws_against_colebrook(law, compare):
    base = arguments("colebrook", MILLION)
    if law == "shuffled":
        law, label, target = "darcy", "`darcy`, n = 1, shuffled regimes", 2
        columns = [10 ** np.random.default_rng(1).uniform(3, 4, MILLION), base[1]]
    else:
        label, target, columns = f"`{law}`", 6, arguments(law, MILLION)
    fast, reference = pair(law)
    assert_allclose(fast(*columns)[:500], looped(reference, columns, 500)(), rtol=1e-12)
    peer = call(rd.friction.colebrook, base)
    compare(f"{label}, 10⁶: `colebrook`", call(fast, columns), peer, within=target, cases=MILLION)


@pytest.fixture
def on_avx2():
    if "avx2" not in rd._core.available_isas():
        pytest.skip("this CPU has no AVX2")
    before = rd._core.current_isa()
    rd._core.select_isa(rd._core.available_isas().index("avx2"))
    yield
    rd._core.select_isa(before)


def test_shuffled_regimes_on_avx2(on_avx2, compare):
    base = arguments("colebrook", MILLION)
    columns = [10 ** np.random.default_rng(1).uniform(3, 4, MILLION), base[1]]
    ours, peer = call(rd.friction.darcy, columns), call(rd.friction.colebrook, base)
    assert_allclose(ours()[:500], looped(rd.reference.friction.darcy, columns, 500)(), rtol=1e-12)
    label = "`darcy` on the avx2 path, n = 1, shuffled regimes, 10⁶: `colebrook`"
    compare(label, ours, peer, within=1.8, cases=MILLION)


def test_a_short_array(compare):
    columns = arguments("colebrook", 10)
    ours = call(rd.friction.colebrook, columns)
    assert_allclose(ours(), looped(fluids.Clamond, columns, 10)(), rtol=1e-12)
    compare("`colebrook` on arrays of 10: `np.add`", ours, call(np.add, columns), within=2)


@pytest.mark.parametrize("layout", ["strided", "broadcast", "float32"])
def test_input_layouts(layout, compare):
    re, roughness = arguments("colebrook", MILLION)
    columns = {
        "strided": lambda: list(np.stack([re, roughness], axis=1).T),
        "broadcast": lambda: [re[:1000, None], roughness[:1000]],
        "float32": lambda: [re.astype("f4"), roughness.astype("f4")],
    }[layout]()
    ours = call(rd.friction.colebrook, columns)
    flat = [column.astype(float).ravel() for column in np.broadcast_arrays(*columns)]
    assert_allclose(ours().ravel(), peers.colebrook(*flat), rtol=1e-12)
    peer = call(rd.friction.colebrook, [re, roughness])
    compare(f"`colebrook`, 10⁶, {layout}: contiguous", ours, peer, within=2, cases=MILLION)


def test_a_scalar_call(compare):
    assert rd.friction.colebrook(1e5, 1e-4) == pytest.approx(fluids.friction_factor(1e5, 1e-4))
    ours, peer = (
        looped(f, [np.full(100, 1e5), np.full(100, 1e-4)], 100)
        for f in (rd.friction.colebrook, fluids.friction_factor)
    )
    compare("`colebrook` on floats: `fluids.friction_factor`", ours, peer, within=1, cases=100)


def test_two_threads(compare):
    columns = arguments("colebrook", 10**7)

    def on(threads):
        rd.set_threads(threads)
        return rd.friction.colebrook(*columns)

    assert_allclose(on(2), peers.colebrook(*columns), rtol=1e-12)
    label = "`colebrook`, 10⁷, two threads: one"
    miss = (
        1.4,
        "It lies at its target. The threads share the way to memory, and 240 MB pass along it.",
    )
    compare(label, lambda: on(2), lambda: on(1), faster=1.6, cases=10**7, budget=2, known_miss=miss)


def test_memory_with_out(record):
    peaks = []
    for size in (10**5, 10**7):
        re, roughness = arguments("colebrook", size)
        re, out = re.astype("f4"), np.empty(size)
        tracemalloc.start()
        rd.friction.colebrook(re, roughness, out=out)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert_allclose(out, peers.colebrook(re.astype(float), roughness), rtol=1e-12)
    record("Peak memory with `out=`, 10⁷: 10⁵", peaks[1] / peaks[0], "× as much", at_most=1.1)


def test_import(compare):
    def importing(module):
        return lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True)

    compare(
        "`import rheoduct`: `import numpy`",
        importing("rheoduct"),
        importing("numpy"),
        within=1.3,
        budget=4,
    )
