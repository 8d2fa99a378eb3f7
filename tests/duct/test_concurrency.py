import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import rheoduct as rd
from rheoduct._series import clear_caches


def run(script):
    prelude = "import os, signal, threading, numpy as np, rheoduct as rd\n"
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", prelude + textwrap.dedent(script)],
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_many_threads_get_the_serial_answers():
    def job(k):
        section = rd.IsoscelesTriangle(1, 40 + k % 3)
        result = rd.duct.solve(section, 0.6, k)
        return [result.f_re, result.velocity(0, 0.2), *rd.duct.f_re(section, 0.6, np.arange(30))]

    serial = list(map(job, range(16)))
    clear_caches()
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(job, range(16))) == serial


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_forked_during_a_solve_works():
    output = run("""
        square, beta = rd.Rectangle(1, 1), np.arange(1, 40)
        rd.duct.solve(square)
        threading.Thread(target=rd.duct.f_re, args=(square, 0.3, beta), daemon=True).start()
        if not os.fork():
            print(rd.duct.f_re(square, 0.5, beta)[0], flush=True)
            os._exit(0)
        os.wait()
    """)
    assert float(output[0]) == pytest.approx(32.61467097, rel=1e-5)


@pytest.mark.parametrize(
    "call",
    [
        "solve(star, 0.2, np.inf)",
        "f_re(star, [0.2, 0.3, 0.4, 0.5], 99)",
        "solve(rd.Annulus(1, 2, 0.5), fluid=mud, flow_rate=0.01, rtol=1e-9)",
    ],
)
def test_ctrl_c_stops_a_call_of_many_minutes(call):
    output = run(f"""
        import rheoduct.duct
        turn = np.exp(2j * np.pi * np.arange(1000) / 1000) * (5 + np.sin(np.arange(1000) ** 2))
        star = rd.Polygon(np.column_stack([turn.real, turn.imag]))
        mud = rd.HerschelBulkley(yield_stress=1, consistency=1, n=1, density=1)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        try:
            rd.duct.{call}
        except KeyboardInterrupt:
            print("stopped", round(rd.duct.solve(rd.Rectangle(1, 1)).f_re))
    """)
    assert output == ["stopped", "57"]


@pytest.mark.parametrize("executor", ["None", "ThreadPoolExecutor(2)"])
def test_ctrl_c_ends_a_threaded_sweep_that_is_building_a_series(executor):
    """Left alone, the workers would go on for many minutes, and the process would wait for them."""
    output = run(f"""
        from concurrent.futures import ThreadPoolExecutor
        from types import SimpleNamespace

        def model(e, n, inner):
            mud = rd.HerschelBulkley(yield_stress=5, consistency=0.3, n=0.3 + n, density=1300)
            line = rd.Line([rd.Pipe(1, rd.Annulus(0.1 + 0.8 * inner, 1, e))])
            if first.acquire(blocking=False):
                threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
            return line.pressure_drop(mud, 0.01)

        first = threading.Lock()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        rd.set_threads(2)
        inputs = dict.fromkeys(["e", "n", "inner"], SimpleNamespace(ppf=lambda q: q))
        try:
            rd.sweep(model, inputs, 20_000, chunk_size=5000, executor={executor})
        except KeyboardInterrupt:
            print("stopped")
    """)
    assert output == ["stopped"]
