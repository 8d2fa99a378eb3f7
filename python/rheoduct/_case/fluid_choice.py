"""A case's fluid, when another file has a say in it."""

from pathlib import Path

from rheoduct._case import document, fluids
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import blaming
from rheoduct._case.table import Table


def read_base_fluid(file: Table, inputs: Inputs, other: Path | None) -> tuple[fluids.Base, Table]:
    """The case's fluid without its polymer, or the `other` file's, and the table with the rest."""
    if other is None:
        return fluids.read_base(file.table("fluid"), inputs), file.table("fluid")
    own_folder, inputs.folder = inputs.folder, other.parent
    with blaming(str(other)):
        table = document.load(document.read_text(other), versioned=False).table("fluid")
        base = fluids.read_base(table, inputs)
    inputs.folder = own_folder
    kept = {key: x for key, x in file.optional_table("fluid").entries.items() if key == "polymer"}
    return base, Table(kept | table.entries, table.place)
