"""Every example in the README, the docs, the docstrings and examples/ runs."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rheoduct as rd

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    module.name
    for module in pkgutil.walk_packages(rd.__path__, "rheoduct.")
    if not module.name.endswith("__main__")
]
FLAGS = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def test_docstrings():
    results = [
        doctest.testmod(importlib.import_module(name), optionflags=FLAGS) for name in MODULES
    ]
    assert sum(result.attempted for result in results) > 100
    assert sum(result.failed for result in results) == 0


def run_commands(block):
    """Runs the `rheoduct` commands of a shell block. Installing has its own checks."""
    for line in block.splitlines():
        words = shlex.split(line.removeprefix("$ "), comments=True) if "rheoduct " in line else []
        if words[:1] == ["rheoduct"]:
            done = subprocess.run([sys.executable, "-m", *words], capture_output=True, text=True)
            assert done.returncode == 0, f"{line}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page):
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "page"}
    shutil.copytree(ROOT / "examples", "examples")  # Pages are run from the top of a clone.
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(compile(block, str(page), "exec"), namespace)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, namespace, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            namespace = test.globs
        elif language in ("sh", "console"):
            run_commands(block)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_monte_carlo_example():
    command = [
        sys.executable,
        "-W",
        "error",
        ROOT / "examples" / "monte_carlo.py",
        "--cases",
        "20000",
    ]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert float(re.search(r"difference from it: (\S+)", printed)[1]) < 1e-10
    assert "2.4% rms" in printed
