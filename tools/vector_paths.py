"""Checks that no CPU can reach code of an instruction set that it lacks.

    python tools/vector_paths.py BUILD_FOLDER

Each vector path has its own namespace, but an inline function from elsewhere, such as a member of
std::vector<int>, is compiled into every object that uses it, and the linker keeps the first copy.
This reads each extension's objects in the order in which Ninja linked them, and lists their symbols
with nm. It needs a build made on Linux, for Linux or Windows, with
RHEODUCT_VECTOR_PATHS=all.
"""

import platform
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

PATHS = ("baseline", "avx2", "avx512") if platform.machine() == "x86_64" else ("baseline",)
EXTENSIONS = ("_core", "_duct", "_statistics")


def output_of(*command: str | Path) -> list[str]:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()


def linked_objects(build: Path, extension: str) -> list[Path]:
    link = shlex.split(output_of("ninja", "-C", build, "-t", "commands", extension)[-1])
    if "-static" in link:  # The C++ runtime then calls the copies that the linker kept, too.
        link += output_of(link[link.index("&&") + 1], "-print-file-name=libstdc++.a")
    return [build / word for word in link if word.endswith((".o", ".obj", ".a"))]


def level_of(file: Path) -> int:
    """The place in PATHS of the instruction set that an object was compiled for."""
    found = re.search(rf"_({'|'.join(PATHS)})\.dir/", file.as_posix())
    return PATHS.index(found[1]) if found else 0


def leaks(objects: Sequence[Path]) -> Iterator[str]:
    """The ways in which code would run on too old a CPU, with `objects` linked in this order."""
    kept: dict[str, Path] = {}
    uses: list[tuple[str, Path]] = []
    for file in objects:
        for line in output_of("nm", "--demangle", file):
            if not (symbol := re.fullmatch(r"[0-9a-f ]+ (\w) (.+)", line)):
                continue
            kind, name = symbol.groups()
            if name.startswith("_GLOBAL__sub_I") and level_of(file):
                yield f"{file} initialises a global variable on import, on any CPU"
            if kind in "TW":
                kept.setdefault(name, file)
            if kind in "TWU":
                uses.append((name, file))
    for name, user in uses:
        if name in kept and (level := level_of(kept[name])) > level_of(user):
            # The dispatcher names each path's entry points, and calls them only where they run.
            is_entry_point = re.match(rf"rheoduct::{PATHS[level]}::", name) and not level_of(user)
            if not is_entry_point:
                yield f"{user} would call the copy of {name} in {kept[name]}"


def main(build: Path) -> int:
    faults: list[str] = []
    for extension in EXTENSIONS:
        objects = linked_objects(build, extension)
        built = {path for path in PATHS if any(f"_{path}.dir" in str(file) for file in objects)}
        faults += [f"{extension} was built without {path}" for path in PATHS if path not in built]
        faults += leaks(objects)
    print(*faults or ["Each vector path keeps to its own objects."], sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
