"""`rheoduct example`."""

from pathlib import Path
from typing import Annotated

import typer

from rheoduct._support.tables import write_atomically
from rheoduct.cli._files import check_target
from rheoduct.cli._options import Force, example_text
from rheoduct.cli._terminal import say


def example(
    file: Annotated[
        Path | None, typer.Argument(help="Where to write it; by default, standard output.")
    ] = None,
    force: Force = False,
) -> None:
    """Write a commented case file to start from."""
    if file is None:
        print(example_text(), end="")
        return
    check_target(file, overwrite=force)
    write_atomically(file, example_text().encode())
    say(f"Wrote {file}. Edit it, and give it to `rheoduct run` or `rheoduct sweep`.")
