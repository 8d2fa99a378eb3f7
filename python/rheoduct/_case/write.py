"""A fitted fluid as the beginning of a case file."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from rheoduct._case import fields
from rheoduct._case.document import FORMAT
from rheoduct._fluids import MODELS, Fluid, PolymerSolution
from rheoduct._support.tables import printable

if TYPE_CHECKING:
    from rheoduct._lab.fit import Covariance


def model_name(fluid: Any) -> str:
    return str(fluid._name)


def parameters(fluid: Fluid) -> dict[str, float]:
    """The numeric fields that are set; of a polymer solution, those of the polymer."""
    return {name: float(value) for name, value in fluid._parameters().items()}


def unit_of(parameter: str) -> str:
    """The unit of a parameter of any fluid, as a case file spells it."""
    known = (field for record in (*MODELS, PolymerSolution) for field in fields.fields_of(record))
    return fields.kind_of(next(field for field in known if field.name == parameter)).unit


def fluid_file(
    fluid: Fluid,
    stderr: Mapping[str, float],
    covariance: "Covariance | None" = None,
    comments: Iterable[str] = (),
) -> str:
    """The text of the file.

    The standard errors are comments. Fitted parameters are strongly correlated, so a sweep draws
    them together, from the covariance.
    """
    base: Any = fluid._viscous()
    if not isinstance(base, MODELS):
        raise ValueError("a custom fluid has no parameters to write; fit a model to its curve")
    lines = [f"# {printable(comment)}" for comment in comments]
    lines += [f"format = {FORMAT}", "", "[fluid]", f'model = "{model_name(base)}"']
    lines += _entries(base, stderr)
    if base.fitted_range is not None:
        lines.append('fitted_range = ["{:.9g} 1/s", "{:.9g} 1/s"]'.format(*base.fitted_range))
    if base is not fluid:
        lines += ["", "[fluid.polymer]", *_entries(fluid, stderr)]
    if covariance is not None:
        lines += ["", "# Of the fit, in SI. `rheoduct sweep` draws the parameters from it."]
        lines += ["[fluid.covariance]", f"variables = {json.dumps(list(covariance.variables))}"]
        lines += ["matrix = [", *(f"  {list(map(float, row))}," for row in covariance.matrix), "]"]
    return "\n".join(lines) + "\n"


def _entries(fluid: Any, stderr: Mapping[str, float]) -> list[str]:
    lines, values = [], parameters(fluid)
    for field in fields.fields_of(fluid):
        key, value = fields.key_of(field), values.get(field.name)
        if getattr(fluid, field.name) is True:
            lines.append(f"{key} = true")
        elif value is not None and value != float("inf"):
            unit = fields.kind_of(field).unit
            line = f'{key} = "{value:.9g} {unit}"' if unit else f"{key} = {value:.9g}"
            error = f"  # standard error {stderr[field.name]:.2g}" if field.name in stderr else ""
            lines.append(line + error)
    return lines
