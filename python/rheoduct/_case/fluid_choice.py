"""A case's fluid, when another file has a say in it.

An ordinary file replaces the case's liquid. A calibration gives only what it found.
"""

from pathlib import Path

from rheoduct._case import document, fluids
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import blaming
from rheoduct._case.table import Table


def read_base_fluid(file: Table, inputs: Inputs, other: Path | None) -> tuple[fluids.Base, Table]:
    """The fluid without its polymer, and the table with the rest."""
    if other is None:
        return fluids.read_base(file.table("fluid"), inputs), file.table("fluid")
    with blaming(str(other)):
        table = document.load(inputs.text_of(other), versioned=False).table("fluid")
    if "calibration" in table:
        from rheoduct._case.calibrated_fluid import with_calibration

        return with_calibration(file, inputs, table, other)

    own = file.optional_table("fluid")
    kept = {"polymer": own.entries["polymer"]} if "polymer" in own else {}
    if (
        "polymer" in table
        and {"dose", "decay_length"} & own.optional_table("polymer").entries.keys()
    ):
        from rheoduct._lab.fit.result import warn

        warn(
            f"The polymer of {other} replaces the case's, with its dose and decay. To keep the "
            "case's, write that file again with `rheoduct calibrate --output`."
        )
    if table.entries.get("density_assumed") is True and "density" in own:
        table = Table(table.entries | {"density": own.entries["density"]}, table.place)
    own_folder, inputs.folder = inputs.folder, other.parent
    with blaming(str(other)):
        base = fluids.read_base(table, inputs)
    inputs.folder = own_folder
    return base, Table(kept | table.entries, table.place)
