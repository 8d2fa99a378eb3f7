"""The [fluid.solids] table of a case file, which makes its fluid the carrier of a slurry."""

from rheoduct._case import fields
from rheoduct._case.fields import Special
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import Recipe
from rheoduct._case.table import Table
from rheoduct._fluids import SettlingSlurry
from rheoduct._support import quantities as units
from rheoduct._support.convert import Values

_LOADINGS = ("volume_fraction", "mass_fraction")


def without_solids(file: Table) -> Table:
    """The file with the carriers alone."""
    entries = dict(file.entries)
    for name in ("fluid", "baseline"):
        if isinstance(fluid := entries.get(name), dict):
            entries[name] = {key: value for key, value in fluid.items() if key != "solids"}
    return Table(entries, file.place)


def with_solids(carrier: Recipe, fluid: Table, inputs: Inputs) -> Recipe:
    if "solids" not in fluid:
        return carrier
    if "polymer" in fluid:
        fluid.fail("solids", "cannot go with a polymer, as no law here covers the two together")

    def read_loading(table: Table, values: dict[str, Values]) -> Values:
        key = table.one_of(*_LOADINGS) or _LOADINGS[0]
        share = inputs.read(table, key, units.FRACTION, "zero or more")
        if key == "volume_fraction":
            return share
        given = {"by_mass": share, "carrier": carrier, "solids": values["solids_density"]}
        return Recipe(table.field(key), _by_volume, given)

    special = {
        "carrier": Special((), lambda *_: carrier),
        "volume_fraction": Special(_LOADINGS, read_loading),
    }
    return fields.read_record(fluid.table("solids"), SettlingSlurry, inputs, special)


def _by_volume(by_mass: Values, carrier: Values, solids: Values) -> Values:
    return by_mass / (by_mass + (1 - by_mass) * solids / carrier.density)
