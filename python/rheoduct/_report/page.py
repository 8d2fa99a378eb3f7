"""The calculation report: one page of HTML that needs no other file and no network."""

import base64
import hashlib
import platform
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from importlib import resources
from typing import Any

import rheoduct
from rheoduct._report.blocks import Block, Draw, Grid, OnRequest
from rheoduct._report.files import picture
from rheoduct._report.notes import noting
from rheoduct._report.sources import Source
from rheoduct._support.tables import printable

_MOST_BYTES_CARRIED = 5_000_000


def render(
    *,
    title: str,
    notes: Sequence[str],
    results: Iterable[Block],
    plots: Mapping[str, Draw],
    inputs: Grid,
    laws: Iterable[Block],
    sources: Iterable[Source],
    command: str,
) -> str:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # An invisible character in a label could reverse the figures beside it.
        finalize=lambda x: printable(x, keep="\n\t") if type(x) is str else x,
    )
    template = resources.files("rheoduct._report").joinpath("page.html").read_text("utf-8")
    with noting():  # A plot covers other flows than the case's, whose warnings are not its own.
        figures = [
            _figure(kind, draw) for kind, draw in plots.items() if type(draw) is not OnRequest
        ]
    return environment.from_string(template).render(
        title=title or "Calculation report",
        notes=notes,
        results=results,
        figures=figures,
        inputs=inputs,
        laws=laws,
        files=[_file(source) for source in sources],
        command=command,
        version=rheoduct.__version__,
        system=f"Python {platform.python_version()} on {platform.system()} {platform.machine()}",
        time=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
    )


def _figure(kind: str, draw: Draw) -> dict[str, str]:
    """As an image, whose contents cannot act on the page."""
    try:
        return {"kind": kind, "data": _encoded(picture(draw, "svg"))}
    except (ImportError, ValueError) as error:
        return {"kind": kind, "data": "", "reason": str(error)}


def _file(source: Source) -> dict[str, Any]:
    content = source.text.encode() if source.text else source.path.read_bytes()
    return {
        "name": source.name,
        "text": source.text,
        "size": f"{len(content):,}",
        "sha256": hashlib.sha256(content).hexdigest(),
        "data": _encoded(content) if len(content) <= _MOST_BYTES_CARRIED else "",
    }


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()
