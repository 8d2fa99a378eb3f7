"""A case's fluid with what a calibration found, and with nothing else of the test loop."""

from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

from rheoduct._case import fluids
from rheoduct._case.inputs import Inputs
from rheoduct._case.operation import gives_both
from rheoduct._case.recipe import blaming
from rheoduct._case.sections import BORE_KEYS
from rheoduct._case.table import Table
from rheoduct._case.thermal_fluid import is_thermal
from rheoduct._fluids import Fluid
from rheoduct._lab.calibration.result import ONE_TEMPERATURE, OTHER_POLYMER, differences
from rheoduct._lab.fit import Covariance
from rheoduct._lab.fit.parameters import base_of, one_of, own_values, values_of
from rheoduct._lab.fit.result import warn

Entries = dict[str, Any]
_NOT_OF_THE_LIQUID = ("polymer", "covariance", "calibration")


def with_calibration(
    file: Table, inputs: Inputs, table: Table, path: Path
) -> tuple[fluids.Base, Table]:
    own = file.optional_table("fluid")
    with blaming(str(path)):
        found = fluids.calibrated_keys(table.table("calibration"), "found")
        polymer = table.optional_table("polymer").entries
        for key in found:
            if key not in table and key not in polymer:
                table.fail("calibration.found", f"names {key[:60]}, which the file does not give")
        tested = _tested_fluid(table, Inputs(path.parent, inputs.readers))
        drawn = fluids.read_covariance(table.table("covariance")) if "covariance" in table else None

    liquid = {key: x for key, x in table.entries.items() if key not in _NOT_OF_THE_LIQUID}
    if liquid.keys() & found and is_thermal(own):
        own.fail("", ONE_TEMPERATURE)
    is_replaced = bool(liquid.keys() & found) and not _has_same_model(own, table)
    if is_replaced:
        entries = liquid | _only(own.entries, ["density", "polymer", "covariance"])
    else:
        entries = own.entries if "model" in own else liquid | own.entries
    entries = entries | _only(liquid, found) | _only(table.entries, ["calibration"])
    if polymer.keys() & found or (polymer and "model" not in own):
        entries["polymer"] = _polymer(file, polymer, found)
    merged = Table(entries, "fluid")
    names = [name for name in values_of(tested) if name.removesuffix("_wppm") in found]
    amend = partial(_amended, tested, names, drawn, is_replaced)
    return fluids.read_base(merged, inputs)._replace(amend=amend), merged


def _tested_fluid(table: Table, inputs: Inputs) -> Fluid:
    """The fluid of the calibration. Where that names no liquid, any will do."""
    water = {"model": "newtonian", "density": "1000 kg/m^3", "viscosity": "1 cP"}
    entries = {key: x for key, x in table.entries.items() if key != "calibration"}
    whole = Table(entries if "model" in table else water | entries, table.place)
    fluid: Fluid = inputs.nominal(fluids.read_fluid(whole, inputs))
    return fluid


def _has_same_model(own: Table, table: Table) -> bool:
    if "model" not in own or not own.entries.keys().isdisjoint(fluids.CURVE_KEYS):
        return False
    return fluids.model_named(own) == fluids.model_named(table)


def _polymer(file: Table, tested: Entries, found: list[str]) -> Entries:
    """The case's polymer with what was found, and with the constants that it leaves out."""
    case = file.optional_table("fluid")
    own = case.optional_table("polymer").entries
    others = [keys for keys in fluids.POLYMERS if tested.keys().isdisjoint(keys[0])]
    foreign = own.keys() & {key for needed, extra in others for key in needed + extra}
    if foreign:
        if not tested.keys() & found:
            return own
        warn(OTHER_POLYMER)
        own = {key: x for key, x in own.items() if key not in foreign}
    has_bores = "line" in file and any(
        key in each for each in file.tables("line") for key in BORE_KEYS
    )
    # With its flow, its drop and its bores all given, a case can only be seeking the dose.
    if ("polymer" in case and not foreign) or (has_bores and gives_both(file)):
        tested = {
            k: x for k, x in tested.items() if k in found or k not in ("dose", "decay_length")
        }
    elif "dose" in tested and "dose" not in found:
        warn(
            f"The case gives no dose, so the calibration's was used, {tested['dose']}. Give yours "
            "as dose in [fluid.polymer]."
        )
    return tested | own | _only(tested, found)


def _amended(
    tested: Fluid,
    found: list[str],
    drawn: Covariance | None,
    is_replaced: bool,
    fluid: Fluid,
    own: Covariance | None,
) -> Covariance | None:
    """The calibration's covariance, beside the case's `own` for what the case has kept."""
    for note in differences(tested, one_of(fluid), found):
        warn(note)
    if own is not None:
        lost = {*found, *(own.names - values_of(fluid).keys())}
        own = own.without(lost | set(own_values(base_of(fluid)) if is_replaced else ()))
    return drawn.beside(own) if drawn else own


def _only(entries: Entries, keys: Collection[str]) -> Entries:
    return {key: value for key, value in entries.items() if key in keys}
