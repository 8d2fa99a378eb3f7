"""Makes the sidebar from the tables of index.md, which so stays plain Markdown."""

import re
from collections.abc import Iterable
from pathlib import Path

from sphinx.application import Sphinx


def toctree(pages: Iterable[str], caption: str = "") -> str:
    options = ":hidden:\n" + (f":caption: {caption}\n" if caption else "")
    return f"\n```{{toctree}}\n{options}\n" + "\n".join(pages) + "\n```\n"


def write_page(app: Sphinx, name: str, text: str) -> None:
    """Writes a generated page, unless it is unchanged: Sphinx rereads whatever is newer."""
    path = Path(app.srcdir, "generated", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.write_text(text, encoding="utf-8")


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        for part in source[0].split("\n## ")[1:]:
            if pages := re.findall(r"^\| \[.*?\]\(([\w-]+)\.md\)", part, re.MULTILINE):
                source[0] += toctree(pages, caption=part.partition("\n")[0])


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
