"""The duct solver's sparse factorisation against Eigen's. It needs a compiler and cmeel-eigen."""

import os
import platform
import subprocess
from importlib import metadata
from pathlib import Path

import pytest

CPP = Path(__file__).parents[1] / "cpp"
SOURCES = "aligned basis channels dissection frontal kernels mesh mesh_polygon mesh_symmetric"
SOURCES += " outline refinement"


def test_against_eigen(record, tmp_path):
    eigen = metadata.distribution("cmeel-eigen").locate_file("cmeel.prefix/include/eigen3")
    # Both get all that this CPU has.
    native = "-march=native" if platform.machine() == "x86_64" else "-mcpu=native"
    flags = ["-std=c++17", "-O3", "-DNDEBUG", native, "-fno-math-errno", "-DRHEODUCT_ISA=baseline"]
    sources = [CPP / "duct" / f"{name}.cpp" for name in SOURCES.split()]
    sources.append(Path(__file__).with_name("eigen_peer.cpp"))
    program = tmp_path / "eigen_peer"
    compiler = os.environ.get("CXX", "c++")
    subprocess.run([compiler, *flags, "-I", CPP, "-I", eigen, *sources, "-o", program], check=True)

    lines = subprocess.check_output([program], text=True).splitlines()
    assert len(lines) == 3
    for line in lines:
        _, unknowns, answer, their_answer, *seconds = map(float, line.split())
        assert answer == pytest.approx(their_answer, rel=1e-9)
        for job, ours, theirs in zip(("plan", "solve"), seconds[:2], seconds[2:], strict=True):
            record(
                f"The duct factorisation's {job}, {unknowns:,.0f} unknowns, against Eigen's",
                theirs / ours,
                "× as fast",
                at_least=1.5 if job == "solve" else None,
                detail=f"{1e3 * ours:.3g} ms / {1e3 * theirs:.3g} ms",
            )
