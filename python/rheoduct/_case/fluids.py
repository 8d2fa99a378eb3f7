"""The [fluid] table of a case file: a flow curve, and perhaps a polymer."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from rheoduct import _fluids
from rheoduct._case import fields, thermal_fluid
from rheoduct._case.fields import Special
from rheoduct._case.inputs import Inputs, typed_kind
from rheoduct._case.recipe import DOSE, Recipe, blaming
from rheoduct._case.table import Table
from rheoduct._fluids import CustomFluid, FlowCurve, Fluid, Model, PolymerSolution, polyacrylamide
from rheoduct._support import quantities as units
from rheoduct._support.convert import Array
from rheoduct._support.wording import listed

if TYPE_CHECKING:
    from rheoduct._lab.fit import Covariance

MODELS: dict[str, type[Model]] = fields.by_name(_fluids.MODELS)
_COMMON_KEYS = ("model", "polymer", "covariance", "calibration")
CURVE_KEYS = ("flow_curve", "sample", "shear_rate", "stress")
# The descriptions of a polymer: the keys that each needs, and those that it may have.
POLYMERS = (
    (("saturated",), ()),
    (("relaxation_time",), ()),
    (("onset_stress", "slope_increment"), ()),
    (("dose", "max_drag_reduction", "half_dose"), ("decay_length",)),
    (("drag_reduction",), ()),
)


class Base(NamedTuple):
    """A fluid without its polymer, and the covariance of its parameters if they were fitted.

    `amend` gives the covariance of the whole fluid, where a calibration has a share in it.
    """

    recipe: Recipe
    covariance: "Covariance | None" = None
    amend: "Callable[[Fluid, Covariance | None], Covariance | None] | None" = None


def choose_model(table: Table, key: str) -> type[Model]:
    """The class of the parametric model that `key` names."""
    return MODELS[table.choice(key, MODELS)]


def model_named(table: Table) -> str:
    return table.choice("model", [*MODELS, "custom", "polyacrylamide"])


def read_known(table: Table, model: type[Model], prefix: str = "") -> dict[str, float]:
    """Those parameters of `model` that `table` gives, each under `prefix` and its name."""
    known: dict[str, float] = {}
    for field in _parameters(model):
        if (key := prefix + field.name) in table:
            kind, sign = fields.kind_of(field), fields.sign_of(field)
            known[field.name] = table.quantity(key, kind, sign, n=known.get("n"))
    return known


def read_fluid(table: Table, inputs: Inputs) -> Recipe:
    """A whole fluid from one table."""
    return complete(read_base(table, inputs), table, inputs)


def read_base(table: Table, inputs: Inputs) -> Base:
    if "measured" in table:
        return Base(thermal_fluid.read_measured(table, inputs, read_fluid))
    name = model_named(table)
    if name == "polyacrylamide":
        return Base(_read_polyacrylamide(table, inputs))
    heat = [key for key in thermal_fluid.HEAT_KEYS if key in table]
    if heat and (name == "custom" or "flow_curve" not in table):
        table.fail(heat[0], thermal_fluid.NEEDS_TEMPERATURES)
    if name == "custom":
        table.allow([*_COMMON_KEYS, "density", *CURVE_KEYS])
        density = inputs.read(table, "density", units.DENSITY)
        values: dict[str, Any] = {"stress": _read_curve(table, inputs), "density": density}
        return Base(Recipe(table.place, CustomFluid, values))

    special = {}
    for field in _parameters(MODELS[name]):
        if fields.kind_of(field) is units.VISCOSITY:
            special[field.name] = Special((field.name,), partial(_read_viscosity, field, inputs))
    written = ["fitted_range", "density_assumed", "measured", *thermal_fluid.HEAT_KEYS]
    table.allow([*fields.keys_of(MODELS[name], special), *written, *_COMMON_KEYS, *CURVE_KEYS])
    if any(key in table for key in CURVE_KEYS):
        return _fit(table, MODELS[name], inputs)
    values = fields.read_fields(table, MODELS[name], inputs, special)
    if "fitted_range" in table:
        values["fitted_range"] = _read_fitted_range(table)
    return Base(Recipe(table.place, MODELS[name], values))


def complete(base: Base, table: Table, inputs: Inputs, *, dose_sought: bool = False) -> Recipe:
    """`base` with the polymer and the covariance that `table` gives."""
    fluid, covariance, amend = base
    if "polymer" in table:
        fluid = _read_polymer(table.table("polymer"), fluid, inputs, dose_sought)
    if "covariance" in table:
        if covariance is not None:
            table.fail("covariance", "cannot go with a flow curve, whose fit has its own")
        covariance = read_covariance(table.table("covariance"))
    if "calibration" in table:
        _warn_of_undetermined(table.table("calibration"))
    if amend is not None:
        covariance = amend(inputs.nominal(fluid), covariance)
    if covariance is None:
        return fluid
    place = table.field("covariance")
    for name in covariance.names:
        key = name.partition(" at ")[0].removesuffix("_wppm")
        own = (each for each in inputs.distributions if each.startswith(f"{table.place}."))
        if any(each.endswith(f".{key}") for each in own):
            table.fail("covariance", f"draws {key}, which cannot have a distribution as well")
    nominal = inputs.nominal(fluid)
    with blaming(place):
        covariance.check(nominal)
    scores = inputs.add_scores(place, tuple(covariance.names))
    return Recipe(place, partial(_drawn, covariance), {"fluid": fluid, "scores": scores})


def leaves_out_dose(table: Table) -> bool:
    """Whether the fluid's polymer is one that is dosed, and has no dose."""
    polymer = table.entries.get("polymer")
    return isinstance(polymer, dict) and "max_drag_reduction" in polymer and "dose" not in polymer


def calibrated_keys(table: Table, which: str) -> list[str]:
    """The keys that a [fluid.calibration] table lists as "found" or as "undetermined"."""
    table.allow(["found", "undetermined"])
    keys = table.items(which, 'expected keys of the fluid or its polymer, such as ["half_dose"]')
    return [keys.text(place) for place in keys.entries]


def _warn_of_undetermined(table: Table) -> None:
    calibrated_keys(table, "found")
    if "undetermined" in table:
        from rheoduct._lab.fit.result import warn

        warn(
            f"The calibration did not determine {listed(calibrated_keys(table, 'undetermined'))}, "
            "so this result holds only near the flows, bores and doses that were measured, and a "
            "sweep understates its spread. Calibrate on further measurements."
        )


def _drawn(covariance: "Covariance", fluid: Fluid, scores: Array | None) -> Fluid:
    return fluid if scores is None else covariance.draw(fluid, scores)


def _parameters(model: type[Model]) -> list[fields.Field]:
    numeric = (field for field in fields.fields_of(model) if "domain" in field.metadata)
    return [field for field in numeric if field.name != "density"]


def _read_viscosity(
    field: fields.Field, inputs: Inputs, table: Table, values: dict[str, Any]
) -> Any:
    if field.name not in table and field.default is not dataclasses.MISSING:
        return None
    kind = typed_kind(table, field.name, units.VISCOSITY, units.KINEMATIC_VISCOSITY)
    value = inputs.read(table, field.name, kind, fields.sign_of(field))
    if kind is units.VISCOSITY:
        return value
    arguments = {"kinematic": value, "density": values["density"]}
    return Recipe(table.field(field.name), _dynamic, arguments)


def _dynamic(kinematic: Array | float, density: Array | float) -> Array | float:
    return kinematic * density


def _read_fitted_range(table: Table) -> tuple[float, ...]:
    ends = table.quantities("fitted_range", units.SHEAR_RATE)
    if len(ends) != 2 or ends[0] > ends[1]:
        table.refuse("fitted_range", 'must be two rising shear rates, such as ["1 1/s", "500 1/s"]')
    return ends


def _read_polyacrylamide(table: Table, inputs: Inputs) -> Recipe:
    optional = {
        "density": units.DENSITY,
        "heat_capacity": units.HEAT_CAPACITY,
        "conductivity": units.CONDUCTIVITY,
    }
    table.allow([*_COMMON_KEYS, "concentration", "temperature", *optional])
    values = {
        "concentration_wppm": inputs.read(table, "concentration", units.CONCENTRATION),
        "temperature_celsius": inputs.read(table, "temperature", units.TEMPERATURE),
    }
    values |= {key: inputs.read(table, key, kind) for key, kind in optional.items() if key in table}
    return Recipe(table.place, polyacrylamide, values)


def _read_curve(table: Table, inputs: Inputs) -> FlowCurve | list[FlowCurve]:
    """Measurements, from two lists or a rheometer's file. A thermal fluid has several."""
    table.one_of("flow_curve", "stress")
    if table.one_of("flow_curve", "shear_rate") != "flow_curve":
        if "sample" in table or not ("shear_rate" in table or "stress" in table):
            table.fail("flow_curve", "missing; expected a file's name, or shear_rate and stress")
        rates = table.quantities("shear_rate", units.SHEAR_RATE)
        stresses = table.quantities("stress", units.STRESS)
        if len(rates) != len(stresses):
            table.fail("stress", f"needs as many values as shear_rate, {len(rates)}")
        with blaming(table.place):
            return FlowCurve(rates, stresses)

    from rheoduct._lab.fit.from_file import curves_to_fit
    from rheoduct._lab.reader import read_flow_curve

    path = inputs.path(table, "flow_curve")
    expected = "expected a sample's name, or its place from 1"
    sample = table.get("sample", expected, str, int) if "sample" in table else None
    with blaming(table.field("flow_curve")):
        if not thermal_fluid.is_thermal(table):
            return read_flow_curve(path, sample)
        curves = curves_to_fit(path, sample)
    if isinstance(curves, FlowCurve):
        table.fail("temperature", thermal_fluid.NEEDS_TEMPERATURES)
    return curves


def _fit(table: Table, model: type[Model], inputs: Inputs) -> Base:
    """The parameters that the table leaves out are fitted to its flow curve."""
    from rheoduct._lab.fit import fit
    from rheoduct._lab.fit.parameters import measured_of, values_of

    if "fitted_range" in table:
        table.fail("fitted_range", "cannot go with a flow curve, which has its own")
    density = inputs.read(table, "density", units.DENSITY)
    curve, known = _read_curve(table, inputs), read_known(table, model)
    heat = thermal_fluid.read_heat(table, inputs) if thermal_fluid.is_thermal(table) else {}
    typical = float(np.median(inputs.nominal(density)))
    with blaming(table.place):
        result = fit(curve, model, typical, fixed=known, law=heat.get("law"))

    def recipe(fluid: Fluid) -> Recipe:
        kept = {"density": density, "fitted_range": fluid.fitted_range}
        return Recipe(table.place, model, values_of(fluid) | kept)

    if not heat:
        return Base(recipe(result.fluid), result.covariance)
    measured = {t: recipe(one) for t, one in measured_of(result.fluid).items()}
    return Base(thermal_fluid.thermal_recipe(table.place, measured, heat), result.covariance)


def _read_polymer(table: Table, base: Recipe, inputs: Inputs, dose_sought: bool) -> Recipe:
    special = {"base": Special((), lambda *_: base)}
    table.allow(fields.keys_of(PolymerSolution, special))
    given = [[key for key in needed + extra if key in table] for needed, extra in POLYMERS]
    table.one_of(*(keys[0] for keys in given if keys))
    if not any(given):
        table.fail(
            "",
            "expected saturated = true; relaxation_time; onset_stress and slope_increment; "
            "dose, max_drag_reduction and half_dose; or drag_reduction",
        )
    if dose_sought:
        inputs.values[DOSE.name] = 0.0
        special["dose_wppm"] = Special((), lambda *_: DOSE)
    needed = next(needed for (needed, _), keys in zip(POLYMERS, given, strict=True) if keys)
    for field in fields.fields_of(PolymerSolution):
        key = fields.key_of(field)
        if key in needed and key not in table and field.name not in special:
            hint = ". To solve for it, give both flow_rate and pressure_drop" * (key == "dose")
            table.fail(key, f"missing; {fields.kind_of(field).expected()}{hint}")
    values = fields.read_fields(table, PolymerSolution, inputs, special)
    if values.get("saturated") is False:
        table.refuse("saturated", f"says nothing; for no polymer remove [{table.place}]")
    return Recipe(table.place, thermal_fluid.with_polymer, values)


def read_covariance(table: Table) -> "Covariance":
    from rheoduct._lab.fit import Covariance

    table.allow(["variables", "matrix"])
    names = table.items("variables", 'expected names, such as ["ln consistency", "n"]')
    variables = tuple(names.text(key) for key in names.entries)
    rows = table.items("matrix", "expected a list of numbers for each variable")
    matrix = [rows.quantities(key, units.NUMBER, "any") for key in rows.entries]
    if {len(matrix), *map(len, matrix)} != {len(variables)}:
        table.fail("matrix", "needs one row and one column for each variable")
    with blaming(table.place):
        return Covariance(variables, matrix)
