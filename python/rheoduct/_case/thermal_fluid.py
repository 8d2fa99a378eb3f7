"""The keys of a [fluid] that is known at several temperatures."""

from collections.abc import Callable
from typing import Any

from rheoduct._case import fields
from rheoduct._case.inputs import Inputs
from rheoduct._case.recipe import Recipe
from rheoduct._case.table import Table
from rheoduct._fluids import Fluid, PolymerSolution, ThermalFluid
from rheoduct._support.quantities import KELVIN

HEAT_KEYS = ("temperature", "heat_capacity", "conductivity", "law")
NEEDS_TEMPERATURES = (
    "goes with a fluid that is known at two or more temperatures. Give a [[fluid.measured]] table "
    "for each, or a model to fit to a flow_curve file that has them"
)
_OF_THE_WHOLE = (*HEAT_KEYS, "measured", "polymer", "covariance", "calibration")


class _Measured(Table):
    """One of [[fluid.measured]], which takes the keys that it lacks from [fluid].

    Those keep their place, so that a distribution on one is drawn once for all temperatures.
    """

    def __init__(self, own: Table, fluid: Table) -> None:
        shared = {key: x for key, x in fluid.entries.items() if key not in _OF_THE_WHOLE}
        super().__init__(shared | own.entries, own.place)
        del self.entries["temperature"]
        self._fluid, self._inherited = fluid, shared.keys() - own.entries.keys()

    def field(self, key: str) -> str:
        return self._fluid.field(key) if key in self._inherited else super().field(key)


def is_thermal(table: Table) -> bool:
    return "measured" in table or ("flow_curve" in table and any(key in table for key in HEAT_KEYS))


def read_heat(table: Table, inputs: Inputs) -> dict[str, Any]:
    """The arguments of a `ThermalFluid` other than its fluids."""
    if "temperature" not in table:
        table.missing("temperature", f"{KELVIN.expected()}. It is that at which the fluid enters")
    skipped = {"measured": fields.Special((), lambda *_: None)}
    return fields.read_fields(table, ThermalFluid, inputs, skipped)


def read_measured(
    table: Table, inputs: Inputs, read_fluid: Callable[[Table, Inputs], Recipe]
) -> Recipe:
    fluids: dict[float, Recipe] = {}
    for each in table.tables("measured"):
        temperature = each.quantity("temperature", KELVIN)
        if any(abs(temperature - other) < 1e-6 for other in fluids):
            each.refuse("temperature", "is given twice. Give each temperature one table")
        for key in (*HEAT_KEYS[1:], "measured"):
            if key in each:
                each.fail(key, f"belongs in [{table.place}], as it holds at every temperature")
        fluids[temperature] = read_fluid(_Measured(each, table), inputs)
    return thermal_recipe(table.place, fluids, read_heat(table, inputs))


def thermal_recipe(place: str, fluids: dict[float, Recipe], heat: dict[str, Any]) -> Recipe:
    return Recipe(place, _thermal, {"at": tuple(fluids), "fluids": list(fluids.values()), **heat})


def with_polymer(base: Fluid, **polymer: Any) -> Fluid:
    """The same polymer at every temperature."""
    if any(isinstance(one, PolymerSolution) for one in base._members()):
        raise ValueError(
            "cannot go with [fluid.measured.polymer]. Describe the polymer once for all "
            "temperatures, or in full at each"
        )
    return base._mapped(lambda one: PolymerSolution(base=one, **polymer))


def _thermal(at: tuple[float, ...], fluids: list[Fluid], **heat: Any) -> Fluid:
    return ThermalFluid(measured=dict(zip(at, fluids, strict=True)), **heat)
