"""Writes the API reference from the docstrings: a page for each subject."""

import inspect
from collections import defaultdict

from contents import toctree, write_page
from sphinx.application import Sphinx

from public_names import EXPORTS, MEMBERS

# The names of `rheoduct` itself, by the private package that defines them.
SUBJECTS = {
    "_fluids": "Fluids",
    "_sections": "Sections",
    "_line": "Lines",
    "_network": "Networks",
    "_lab": "Files, fits and calibration",
    "_sweep": "Sweeps",
    "_case": "Case files",
    "_report": "Reports",
    "_support": "Errors and settings",
}


def subjects() -> dict[str, list[str]]:
    """The public paths under each page's title."""
    pages = defaultdict(list, {title: [] for title in SUBJECTS.values()})
    for path, value in EXPORTS.items():
        module = path.rpartition(".")[0]
        title = SUBJECTS[value.__module__.split(".")[1]] if module == "rheoduct" else module
        pages[title].append(path)
    return {title: paths for title, paths in pages.items() if paths}


def page_name(title: str) -> str:
    return "api-" + title.removeprefix("rheoduct.").replace(",", "").replace(" ", "-").lower()


def entry(path: str) -> str:
    name = path.rpartition(".")[2]
    if not inspect.isclass(EXPORTS[path]):
        return f".. autofunction:: {name}\n"
    members = [member.rpartition(".")[2] for member in MEMBERS if member.startswith(f"{path}.")]
    return f".. autoclass:: {name}\n" + (f"   :members: {', '.join(members)}\n" if members else "")


def page(title: str, paths: list[str]) -> str:
    module = paths[0].rpartition(".")[0]
    opening = f".. {'automodule' if module == title else 'currentmodule'}:: {module}\n"
    names = "".join(f"   {path.rpartition('.')[2]}\n" for path in paths)
    table = f".. autosummary::\n   :signatures: none\n\n{names}"
    heading = f"{title} (API)"
    return "\n".join([f"{heading}\n{'=' * len(heading)}\n", opening, table, *map(entry, paths)])


def write_pages(app: Sphinx) -> None:
    for title, paths in subjects().items():
        write_page(app, f"{page_name(title)}.rst", page(title, paths))


def add_table(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "api":
        source[0] += "\n| Subject | Names |\n|---|---|\n"
        for title, paths in subjects().items():
            links = ", ".join(f"{{py:obj}}`~{path}`" for path in paths)
            source[0] += f"| [{title}](generated/{page_name(title)}.rst) | {links} |\n"
        source[0] += toctree(
            f"{title.removeprefix('rheoduct.')} <generated/{page_name(title)}>"
            for title in subjects()
        )


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_pages)
    app.connect("source-read", add_table)
