"""`rheoduct example`."""

from pathlib import Path
from typing import Annotated

import typer

from rheoduct._support.files import write_atomically
from rheoduct.cli._files import check_target
from rheoduct.cli._options import Force, example_text
from rheoduct.cli._terminal import say


def example(
    file: Annotated[
        Path | None, typer.Argument(help="Where to write it; by default, standard output.")
    ] = None,
    force: Force = False,
    flow_curve: Annotated[
        bool, typer.Option("--flow-curve", help="Write a synthetic rheometer file instead.")
    ] = False,
) -> None:
    """Write a commented case file to start from."""
    text = example_text("csv" if flow_curve else "toml")
    if file is None:
        print(text, end="")
        return
    check_target(file, overwrite=force)
    write_atomically(file, text.encode())
    if flow_curve:
        say(f"Wrote {file}. Give it to `rheoduct fit`.")
    else:
        say(f"Wrote {file}. Edit it, and give it to `rheoduct run` or `rheoduct sweep`.")
