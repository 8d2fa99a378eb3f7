"""Threads, forks, signals, the environment and the cost of importing."""

import os
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import rheoduct as rd

RE = np.geomspace(4e3, 1e8, 400_003)


def python(code, **environment):
    command = [sys.executable, "-c", "import rheoduct as rd, numpy as np, sys, os\n" + code]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, timeout=120
    )


@pytest.fixture
def threads():
    before = rd.get_threads()
    yield rd.set_threads
    rd.set_threads(before)


def test_results_do_not_depend_on_the_thread_count(threads, isa):
    threads(1)
    alone = rd.friction.darcy(RE, 1e-4, 0.7)
    for count in (2, 7):
        threads(count)
        np.testing.assert_array_equal(rd.friction.darcy(RE, 1e-4, 0.7), alone)
        with pytest.warns(rd.RangeWarning, match=f"{RE.size} cases"):
            rd.friction.colebrook(RE, 0.1)


def test_python_threads_keep_their_own_errors_and_settings(threads):
    threads(3)
    line = rd.Line([rd.Pipe(10, rd.Circle(0.05))])
    water = rd.Newtonian(viscosity=1e-3, density=1000)
    expected = rd.friction.colebrook(RE), line.pressure_drop(water, RE * 1e-8)

    def work(kind):
        if kind == 0:
            with pytest.raises(ValueError, match="index 0"):
                rd.friction.colebrook(-RE)
        elif kind == 1:
            with rd.errstate(invalid="nan"):
                assert np.isnan(rd.friction.colebrook(-RE)).all()
        np.testing.assert_array_equal(rd.friction.colebrook(RE), expected[0])
        np.testing.assert_array_equal(line.pressure_drop(water, RE * 1e-8), expected[1])

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(work, [0, 1, 2] * 8))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_forked_in_the_middle_of_threaded_calls_works():
    done = python("""
import threading
rd.set_threads(4)
re = np.geomspace(4e3, 1e8, 10**6)
expected = rd.friction.colebrook(re)
busy = threading.Thread(target=lambda: [rd.friction.colebrook(re) for _ in range(30)])
busy.start()
for _ in range(3):
    if not (child := os.fork()):
        os._exit(0 if np.array_equal(rd.friction.colebrook(re), expected) else 1)
    print(os.waitpid(child, 0)[1])
""")
    assert done.stdout.split() == ["0"] * 3, done.stderr


@pytest.mark.parametrize(
    "call",
    [
        "rd.entrance.shape_integral(np.broadcast_to(0.3, 5 * 10**7), 1e-15)",
        "rd.Line(pipes).flow_rate(fluid, np.geomspace(1e-3, 1e9, 10**6))",  # As it builds a table.
        "rd.Line(pipes).diameter(fluid, 0.01, np.full(10**6, 1e5))",
    ],
)
def test_ctrl_c_stops_a_long_call(call):
    done = python(f"""
import signal, threading
fluid = rd.Carreau(zero_shear_viscosity=1, time_constant=1, n=0.5, density=1000)
pipes = [rd.Pipe(1, rd.Circle(0.1), 1e-8 * k) for k in range(3000)]
rd.entrance
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    print(rd.friction.laminar([64]))
""")
    assert done.stdout == "[1.]\n", done.stderr


def test_out_needs_no_memory_that_grows_with_the_array():
    single, out = RE.astype(np.float32), np.empty_like(RE)
    rd.friction.colebrook(single, out=out)
    tracemalloc.start()
    rd.friction.colebrook(single, 1e-3, out=out)
    rd.friction.colebrook(RE, 1e-3, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < RE.size


def test_the_environment_chooses_the_path_and_the_threads(isa):
    shown = python("rd.show_config()", RHEODUCT_ISA=isa, RHEODUCT_THREADS="3").stdout
    assert f"vector path  {isa}\n" in shown
    assert "threads      3\n" in shown


def test_a_path_that_was_not_built_is_not_replaced_in_silence():
    is_built = "baseline" in rd._core.available_isas()
    assert ("built without it" in python("", RHEODUCT_ISA="baseline").stderr) != is_built


@pytest.mark.parametrize("variable", ["RHEODUCT_ISA", "RHEODUCT_THREADS"])
def test_a_bad_setting_is_named(variable):
    assert f"{variable} must be" in python("", **{variable: "fast"}).stderr


def test_set_threads_refuses_nonsense():
    with pytest.raises(ValueError, match="from 1"):
        rd.set_threads(0)
    with pytest.raises(TypeError, match="whole number"):
        rd.set_threads(1.5)


def test_no_heavy_library_loads_before_it_is_needed():
    loaded = python("rd.friction.colebrook([1e5]); rd.Line; print(*sys.modules)").stdout.split()
    assert "rheoduct._core" in loaded
    assert not {"scipy", "pint", "fluids", "matplotlib", "dask", "pandas"} & set(loaded)
