"""Links code in the pages, such as `rd.Line` or `rd.fit(curve, model)`, to the API reference."""

import re

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

from public_names import EXPORTS, MEMBERS


def target(code: str) -> str | None:
    """A bare lower-case word is left alone: it may as well be a key or a subcommand."""
    found = re.fullmatch(r"(?:rd\.|(?=[A-Z]|\w+\.))([\w.]+)(?:\(.*\))?", code, re.DOTALL)
    path = f"rheoduct.{found[1]}" if found else None
    return path if path in EXPORTS or path in MEMBERS else None


def link_names(app: Sphinx, document: nodes.document) -> None:
    for code in list(document.findall(nodes.literal)):
        is_free = isinstance(code.parent, nodes.paragraph)
        if is_free and (path := target(code.astext())):
            link = pending_xref("", code.deepcopy(), refdomain="py", reftype="obj", reftarget=path)
            code.replace_self(link)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", link_names)
