"""The packaged sweep against the release that first had it, built from the git history."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

RELEASE = "ea96235"

# Two releases cannot share a process. Each of these sweeps once for every line that it is sent.
SWEEPER = """
import contextlib, io, json, sys, time
from rheoduct.cli import main

for _ in sys.stdin:
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main(["sweep", "--example", "--threads", "1", "--json"])
    outputs = json.loads(printed.getvalue())["outputs"]
    means = {name: output["mean"] for name, output in outputs.items()}
    print(json.dumps([time.perf_counter() - start, means]), flush=True)
"""


@pytest.fixture(scope="module")
def earlier(pytestconfig):
    """The folder into which that release is installed. It is kept for the next run."""
    folder = pytestconfig.cache.mkdir(f"release-{RELEASE}-{sys.implementation.cache_tag}")
    if not (folder / "site").is_dir():
        archive = ["git", "archive", "--output", folder / "source.tar", "--prefix=source/", RELEASE]
        if subprocess.run(archive, cwd=Path(__file__).parents[1], check=False).returncode:
            pytest.skip("needs the git history")
        options = ["--quiet", "--no-deps", "--no-build-isolation", "--target", folder / "site"]
        subprocess.run(
            [sys.executable, "-m", "pip", "install", *options, folder / "source.tar"], check=True
        )
    return folder / "site"


def sweeper(environment):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", SWEEPER], env=environment, **pipes)


def sweep(process):
    print(file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def test_the_packaged_sweep(earlier, record):
    with sweeper(os.environ) as ours, sweeper(os.environ | {"PYTHONPATH": str(earlier)}) as theirs:
        rounds = [(sweep(ours), sweep(theirs)) for _ in range(10)]
    (_, our_means), (_, their_means) = rounds[0]
    assert our_means == pytest.approx(their_means, rel=1e-9)
    now, before = (min(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True))
    label, detail = (
        f"Example sweep of 10⁷ samples: release {RELEASE}",
        f"{now:.2f} s / {before:.2f} s",
    )
    record(label, now / before, "× the time", at_most=0.5, detail=detail)
