"""The rules that keep the C++ portable."""

import platform
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
DIALECT = re.compile(
    r"__attribute|__declspec|__builtin|_Pragma|#\s*pragma\s+(?!once)\w|\[\[\s*(gnu|clang|msvc)::"
    r"|\b(__)?asm(__)?\b|__restrict|__int128|__typeof|__extension__|__clang|__GNUC|__VERSION__"
)
needs_x86_tools = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64")
    or not (shutil.which("c++") and shutil.which("nm")),
    reason="needs a compiler and nm on x86-64 Linux",
)


def test_the_compilers_dialect_has_one_home():
    speakers = {
        file.relative_to(ROOT).as_posix()
        for folder in ("cpp", "cmake")
        for file in (ROOT / folder).rglob("*.[ch]pp")
        if DIALECT.search(re.sub("//.*", "", file.read_text("utf-8")))
    }
    assert speakers == {"cpp/runtime/compiler.hpp"}


@pytest.fixture
def compiled(tmp_path):
    def compile_for(path, source):
        file = tmp_path / f"_core_{path}.dir" / "part.o"
        file.parent.mkdir()
        command = ["c++", "-c", "-x", "c++", "-", "-o", file]
        subprocess.run(command, input=source, text=True, check=True)
        return file

    return compile_for


def leaks(*objects):
    return list(runpy.run_path(str(ROOT / "tools" / "vector_paths.py"))["leaks"](objects))


@needs_x86_tools
def test_the_link_check_sees_a_shared_function_from_a_faster_path(compiled):
    shared = "inline double half(double x) { return x / 2; }"
    slow, fast = (
        compiled(path, f"{shared} namespace rheoduct::{path} {{ auto use = half; }}")
        for path in ("baseline", "avx512")
    )
    assert leaks(slow, fast) == []
    assert leaks(fast, slow) == [f"{slow} would call the copy of half(double) in {fast}"]


@needs_x86_tools
def test_the_link_check_sees_code_that_runs_on_import(compiled):
    [leak] = leaks(compiled("avx2", "double find(); double found = find();"))
    assert "on import" in leak
