"""Sphinx's settings for `./run docs`. The last five extensions are in tools/manual."""

import sys
from pathlib import Path

import rheoduct

ROOT = Path(__file__).parent.parent
sys.path += [str(ROOT / "tools" / "manual"), str(ROOT / "tests")]

project = "rheoduct"
release = rheoduct.__version__
extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "myst_parser",
    "numpydoc",
    "sphinx_copybutton",
    "api_links",
    "api_pages",
    "contents",
    "equations",
    "gallery_pages",
]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
smartquotes = False  # Quoted text is mostly a value to type.
highlight_language = "text"
html_math_renderer = "mathml"

default_role = "py:obj"
autodoc_typehints = "none"  # The docstrings give each type, with its unit.
autosummary_generate = False
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True

html_theme = "furo"
html_title = f"rheoduct {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = False
html_copy_source = False
