"""A fitted fluid as the beginning of a case file."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from rheoduct._case import fields
from rheoduct._case.document import FORMAT
from rheoduct._case.fluids import MODELS
from rheoduct._fluids import Fluid, Model
from rheoduct._lab.calibration import Calibration
from rheoduct._lab.fit import Covariance, FitResult
from rheoduct._lab.fit.parameters import (
    base_of,
    measured_of,
    medians,
    name_at,
    one_of,
    own_values,
    parameters_of,
    plain_name,
    values_of,
    with_values,
)
from rheoduct._lab.fit.result import held
from rheoduct._support.files import write_atomically
from rheoduct._support.tables import printable
from rheoduct._support.temperature import ZERO_CELSIUS
from rheoduct._support.wording import kind_of, listed


def write_fluid(
    path: str | os.PathLike[str],
    result: FitResult,
    *,
    comment: str = "",
    density_assumed: bool = False,
) -> None:
    """Write a fitted or calibrated fluid to a file, for ``read_case(fluid=)`` and ``--fluid``.

    The file holds the whole fluid and the covariance of its fit. That of a calibration also lists
    what was found, and a case that is given the file takes only that from it. With a fit across
    temperatures, a case keeps its own ``temperature``, ``heat_capacity`` and ``conductivity``.

    Parameters
    ----------
    path : str or path-like
        The file, in TOML. One that exists is replaced.
    result : FitResult
        What `fit` or `calibrate` returned. Where a calibration had a value for each point, such as
        a dose, the file has their median.
    comment : str
        Text for the top of the file.
    density_assumed : bool
        True if the density of a fit was not measured, so that a case keeps its own.

    Raises
    ------
    ValueError
        If a line could not use the fluid, as its flow index is 2 or more.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import rheoduct as rd
    >>> curve = rd.FlowCurve([1, 10, 100, 1000], [2.0, 6.4, 19.8, 63.5])
    >>> write_fluid("gel.toml", rd.fit(curve, rd.PowerLaw, density=998))
    >>> round(rd.read_case("gel.toml").fluid.n, 2)
    0.5
    """
    if not isinstance(result, FitResult):
        raise TypeError(f"result must come from rd.fit or rd.calibrate; got {kind_of(result)}")
    for name, metadata in parameters_of(result.fluid).items():
        if metadata.get("role") == "index" and np.max(index := values_of(result.fluid)[name]) >= 2:
            raise ValueError(
                f"The fit has {name} = {np.max(index):.3g}, but a line needs it below 2, so "
                f"nothing was written. Choose a model and give its {plain_name(name)} in fixed=, "
                "or fit only the rates at which the fluid will flow."
            )
    comments, usual = comment.splitlines(), medians(result.fluid)
    if usual:
        comments.append(f"The file has the median of several values of {listed(usual)}.")
    if result.undetermined:
        comments.append(f"The data do not determine {listed(result.undetermined)}.")
    if held(result):
        comments.append(f"A sweep does not vary {listed(held(result))}.")
    fluid = with_values(result.fluid, usual)
    text = fluid_file(fluid, result.stderr, result.covariance, comments, density_assumed)
    if isinstance(result, Calibration):
        text += "\n# A case that is given this file with --fluid takes only what was found.\n"
        text += f"[fluid.calibration]\nfound = {_keys(result.stderr)}\n"
        text += f"undetermined = {_keys(result.undetermined)}\n" * bool(result.undetermined)
    write_atomically(Path(path), text.encode())


def model_name(fluid: Fluid) -> str:
    """That of its flow curve, as a case file spells it."""
    kind = type(base_of(one_of(fluid)))
    return next((name for name, model in MODELS.items() if kind is model), "custom")


def fluid_file(
    fluid: Fluid,
    stderr: Mapping[str, float],
    covariance: Covariance | None = None,
    comments: Iterable[str] = (),
    density_assumed: bool = False,
) -> str:
    """The text of the file. A custom liquid has no parameters, so only its polymer is written.

    The standard errors are comments. Fitted parameters are strongly correlated, so a sweep draws
    them together, from the covariance.
    """
    measured = measured_of(fluid)
    base = fluid if measured else base_of(fluid)
    lines = [f"# {printable(comment)}" for comment in comments]
    lines += [f"format = {FORMAT}", "", "[fluid]"]
    if model_name(base) in MODELS:
        lines += [f'model = "{model_name(base)}"', *_entries(base, stderr)]
        if density_assumed:
            lines.append("density_assumed = true  # so with --fluid a case keeps its own")
        lines += _at_each_temperature(measured, stderr)
    elif base is fluid or "density" in stderr:
        raise ValueError("A custom fluid has no parameters to write. Fit a model to its curve.")
    if base is not fluid:
        lines += ["", "[fluid.polymer]", *_entries(fluid, stderr)]
    if covariance is not None:
        lines += ["", "# Of the fit, in SI. `rheoduct sweep` draws the parameters from it."]
        lines += ["[fluid.covariance]", f"variables = {json.dumps(list(covariance.variables))}"]
        lines += ["matrix = [", *(f"  {list(map(float, row))}," for row in covariance.matrix), "]"]
    return "\n".join(lines) + "\n"


def _at_each_temperature(measured: Mapping[float, Fluid], stderr: Mapping[str, float]) -> list[str]:
    """What all of them share, which belongs to [fluid], and then a table for each."""
    tables = {
        t: _entries(
            one, {k: stderr[at] for k in own_values(one) if (at := name_at(k, t)) in stderr}
        )
        for t, one in measured.items()
    }
    first = next(iter(tables.values()), [])
    lines = shared = [x for x in first if all(x in table for table in tables.values())]
    for t, table in tables.items():
        own = [line for line in table if line not in shared]
        lines = [*lines, "", "[[fluid.measured]]", f"temperature = {_celsius(t)}", *own]
    return lines


def _celsius(kelvin: float) -> str:
    return f'"{round(kelvin - ZERO_CELSIUS, 6) + 0:.9g} degC"'


def _keys(names: Iterable[str]) -> str:
    return json.dumps([name.removesuffix("_wppm") for name in names])


def _entries(fluid: Fluid, stderr: Mapping[str, float]) -> list[str]:
    lines = []
    for field in fields.fields_of(fluid):
        key, value = fields.key_of(field), getattr(fluid, field.name)
        if isinstance(value, bool | np.bool_ | str):
            if value != field.default:
                lines.append(f'{key} = "{value}"' if isinstance(value, str) else f"{key} = true")
        elif np.ndim(own_values(fluid).get(field.name, 0)):
            raise ValueError(f"A file holds one {field.name}, but this fluid has an array of them.")
        elif field.name == "temperature":
            lines.append(f"{key} = {_celsius(value)}  # where it enters, unless a case has its own")
        elif field.name in own_values(fluid) and value != np.inf:
            unit, number = fields.kind_of(field).unit, f"{value:.9g}"
            if float(number) > field.metadata["domain"].high:  # A fraction must not round up to 1.
                number = repr(value)
            line = f'{key} = "{number} {unit}"' if unit else f"{key} = {number}"
            error = f"  # standard error {stderr[field.name]:.2g}" if field.name in stderr else ""
            lines.append(line + error)
    if isinstance(fluid, Model) and fluid.fitted_range is not None:
        lines.append('fitted_range = ["{:.9g} 1/s", "{:.9g} 1/s"]'.format(*fluid.fitted_range))
    return lines
