"""Runs each example that gallery.md lists, and gives it a page with its output and its plots."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from contents import toctree, write_page
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

EXAMPLES = Path(__file__).parents[2] / "examples"
ROW = re.compile(
    r"^\| \[(.+)\]\(\.\./examples/(\w+)\.(?:py|toml)\) \| (.+?) \| `(.+)` \|\n", re.MULTILINE
)
TABLE = re.compile(r"^\| Example .*\n(?:\|.*\n)+", re.MULTILINE)


def run(command: str, folder: Path) -> str:
    """What a command of `python` or `rheoduct` prints."""
    program, *words = command.split()
    start = [sys.executable] if program == "python" else [sys.executable, "-m", program]
    settings = os.environ | {"MPLBACKEND": "Agg", "COLUMNS": "100", "PYTHONUTF8": "1"}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    done = subprocess.run(start + words, cwd=folder, env=settings, **streams)
    if done.returncode:
        raise ExtensionError(f"`{command}` failed:\n{done.stdout}")
    return f"```console\n$ {command}\n{done.stdout.rstrip()}\n```\n"


def listing(path: Path, language: str) -> str:
    return f"`examples/{path.name}`:\n\n```{language}\n{path.read_text(encoding='utf-8')}```\n"


def pictures(app: Sphinx, name: str) -> list[str]:
    generated = Path(app.srcdir, "generated")
    return sorted(f"{name}/{path.name}" for path in generated.glob(f"{name}/*.png"))


def write_example(app: Sphinx, row: tuple[str, str, str, str]) -> None:
    title, name, summary, command = row
    script, case = f"python examples/{name}.py", EXAMPLES / f"{name}.toml"
    has_case = not command.startswith(script)
    with TemporaryDirectory() as temporary:
        folder, kept = Path(temporary), Path(app.srcdir, "generated", name)
        shutil.copytree(EXAMPLES, folder / "examples")
        parts = []
        if (EXAMPLES / f"{name}.py").exists():
            printed = run(script if has_case else command, folder)
            parts += ["## In Python\n", listing(EXAMPLES / f"{name}.py", "python"), printed]
        if has_case:
            printed = run(f"{command} --plot {name}.png", folder)
            parts += ["## From the command line\n", listing(case, "toml"), printed]
        shutil.rmtree(kept, ignore_errors=True)
        kept.mkdir(parents=True)
        for picture in folder.glob("*.png"):
            shutil.copy(picture, kept)
    plots = [f"![A plot of this example]({picture})\n" for picture in pictures(app, name)]
    write_page(app, f"{name}.md", "\n".join([f"# {title}\n", f"{summary}\n", *plots, *parts]))


def write_pages(app: Sphinx) -> None:
    rows = ROW.findall(Path(app.srcdir, "gallery.md").read_text(encoding="utf-8"))
    if unlisted := {path.stem for path in EXAMPLES.glob("*.py")} - {row[1] for row in rows}:
        raise ExtensionError(f"docs/gallery.md does not list {', '.join(sorted(unlisted))}")
    # `./run docs` starts afresh; sphinx-build alone keeps the examples that it has run.
    rows = [row for row in rows if not Path(app.srcdir, "generated", f"{row[1]}.md").exists()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(partial(write_example, app), rows))


def cards(app: Sphinx, table: re.Match[str]) -> str:
    text = ""
    for title, name, summary, _ in ROW.findall(table[0]):
        link = f"(generated/{name}.md)"
        picture = "".join(
            f"[![{title}](generated/{x})]{link}\n\n" for x in pictures(app, name)[-1:]
        )
        text += f"```{{container}} card\n{picture}**[{title}]{link}**\n\n{summary}\n```\n"
    return f"````{{container}} cards\n{text}````\n"


def show_cards(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "gallery":
        pages = toctree(f"generated/{row[1]}" for row in ROW.findall(source[0]))
        source[0] = TABLE.sub(partial(cards, app), source[0]) + pages


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", write_pages)
    app.connect("source-read", show_cards)
