"""A case's fluid, when another file has a say in it.

An ordinary file replaces the case's liquid, but not its temperature. A calibration gives only what
it found.
"""

from pathlib import Path

from rheoduct._case import document, fluids
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import blaming
from rheoduct._case.table import Table
from rheoduct._case.thermal_fluid import is_thermal
from rheoduct._support.errors import warn_that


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
    table = _at_own_temperature(table, own, other)
    own_folder, inputs.folder = inputs.folder, other.parent
    with blaming(str(other)):
        base = fluids.read_base(table, inputs)
    inputs.folder = own_folder
    return base, Table(kept | table.entries, table.place)


def _at_own_temperature(table: Table, own: Table, other: Path) -> Table:
    """The temperature is the plant's. The other constants of heat fill the file's gaps."""
    if not is_thermal(table):
        if "heat_capacity" in own or is_thermal(own):
            message = (
                f"The fluid of {other} is known at one temperature only, so the case's "
                "temperature was not used. Fit it to curves at two or more temperatures."
            )
            warn_that("temperature", message, 1)
        return table
    if "temperature" in table and "temperature" not in own:
        message = (
            f"The case gives no temperature, so that of {other} was used. Give the one at which "
            'the fluid enters in the case\'s [fluid], as in temperature = "60 degC".'
        )
        warn_that("temperature", message, 1)
    gaps = {key: own.entries[key] for key in ("heat_capacity", "conductivity") if key in own}
    kept = {"temperature": own.entries["temperature"]} if "temperature" in own else {}
    return Table(gaps | table.entries | kept, table.place)
