"""Renders LaTeX as MathML while the site is built, so that viewing it needs no network."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator


def mathml(latex: str, display: str) -> str:
    """With TeX's spacing: none round a slash, and a little round the name of a function."""
    latex = latex.replace("{gathered}", "{matrix}")  # latex2mathml lacks the first.
    text = convert(latex, display=display).replace("<mo>&#x0002F;", '<mo lspace="0" rspace="0">/')
    return re.sub(
        r"<mi>(ln|log|exp|sin|cos)</mi>", r'<mo lspace="0.17em" rspace="0.17em">\1</mo>', text
    )


def inline(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(mathml(node.astext(), "inline"))
    raise nodes.SkipNode


def block(writer: HTML5Translator, node: nodes.math_block) -> None:
    writer.body.append(f'<div class="math">{mathml(node.astext(), "block")}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (inline, None), (block, None))
