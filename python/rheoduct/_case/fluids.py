"""The fluid of a case file: reading it, and writing a fitted one."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import rheoduct as rd
from rheoduct._case.recipe import Inputs, Recipe, Variable
from rheoduct._case.table import Sign, Table
from rheoduct._support import quantities as units

MODELS: dict[str, Any] = {
    "newtonian": rd.Newtonian,
    "power-law": rd.PowerLaw,
    "modified-power-law": rd.ModifiedPowerLaw,
    "carreau": rd.Carreau,
    "cross": rd.Cross,
    "sutterby": rd.Sutterby,
    "herschel-bulkley": rd.HerschelBulkley,
}
# n comes before the consistency, whose unit depends on it.
PARAMETERS: dict[str, tuple[units.Kind, Sign]] = {
    "density": (units.DENSITY, "positive"),
    "viscosity": (units.VISCOSITY, "positive"),
    "zero_shear_viscosity": (units.VISCOSITY, "positive"),
    "infinite_shear_viscosity": (units.VISCOSITY, "zero or more"),
    "yield_stress": (units.STRESS, "zero or more"),
    "time_constant": (units.TIME, "zero or more"),
    "n": (units.NUMBER, "positive"),
    "consistency": (units.CONSISTENCY, "positive"),
}


def read_fluid(table: Table, inputs: Inputs) -> Recipe:
    model = table.choice("model", [*MODELS, "polyacrylamide"])
    if model == "polyacrylamide":
        table.allow(["model", "concentration", "temperature", "density", "polymer"])
        solution = {
            "concentration_wppm": inputs.read(table, "concentration", units.CONCENTRATION),
            "temperature_celsius": inputs.read(table, "temperature", units.TEMPERATURE),
        }
        if "density" in table:
            solution["density"] = inputs.read(table, "density", units.DENSITY)
        base = Recipe(table.place, rd.polyacrylamide, solution)
    else:
        base = Recipe(table.place, MODELS[model], _read_parameters(table, MODELS[model], inputs))
    return _read_polymer(table.table("polymer"), base, inputs) if "polymer" in table else base


def _read_parameters(table: Table, model: Any, inputs: Inputs) -> dict[str, Any]:
    required = {f.name: f.default is dataclasses.MISSING for f in dataclasses.fields(model)}
    table.allow(["model", *required, "polymer"])
    values: dict[str, Any] = {}
    for name, (kind, sign) in PARAMETERS.items():
        if name in table or required.get(name):
            n = None if isinstance(values.get("n"), Variable) else values.get("n")
            values[name] = inputs.read(table, name, kind, sign, n)
    return values


def _read_polymer(table: Table, base: Recipe, inputs: Inputs) -> Recipe:
    table.allow(["saturated", "relaxation_time", "onset_stress", "slope_increment"])
    values: dict[str, Any] = {"base": base}
    table.one_of("saturated", "relaxation_time", "slope_increment")
    match table.one_of("saturated", "relaxation_time", "onset_stress"):
        case "saturated":
            if not table.get("saturated", "expected true", bool):
                table.refuse("saturated", f"says nothing; for no polymer remove [{table.place}]")
            values["saturated"] = True
        case "relaxation_time":
            values["relaxation_time"] = inputs.read(
                table, "relaxation_time", units.TIME, "zero or more"
            )
        case "onset_stress":
            values["onset_stress"] = inputs.read(table, "onset_stress", units.STRESS)
            values["slope_increment"] = inputs.read(
                table, "slope_increment", units.NUMBER, "zero or more"
            )
        case _:
            table.fail(
                "",
                "expected saturated = true, relaxation_time, or onset_stress and slope_increment",
            )
    return Recipe(table.place, rd.PolymerSolution, values)


def model_name(fluid: object) -> str:
    return next(name for name, model in MODELS.items() if type(fluid) is model)


def parameters(fluid: Any) -> dict[str, float]:
    return {field.name: float(getattr(fluid, field.name)) for field in dataclasses.fields(fluid)}


def fluid_table(fluid: object, stderr: Mapping[str, float]) -> str:
    """A [fluid] table for a case file.

    The standard errors stay comments. Fitted parameters are strongly correlated, so drawing them
    independently would overstate the spread.
    """
    lines = ["[fluid]", f'model = "{model_name(fluid)}"']
    for name, value in parameters(fluid).items():
        unit = PARAMETERS[name][0].unit
        line = f'{name} = "{value:.9g} {unit}"' if unit else f"{name} = {value:.9g}"
        lines.append(line + (f"  # standard error {stderr[name]:.2g}" if name in stderr else ""))
    return "\n".join(lines) + "\n"
