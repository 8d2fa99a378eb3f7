"""From a case file to a `Case`."""

import os
from pathlib import Path
from typing import Any

from rheoduct._case import document, fluids
from rheoduct._case.batches import read_batches
from rheoduct._case.case import Case
from rheoduct._case.elements import read_elements
from rheoduct._case.fluid_choice import read_base_fluid
from rheoduct._case.inputs import Inputs
from rheoduct._case.network_tables import NETWORK_KEYS, epanet_entries, read_network_case
from rheoduct._case.operation import gives_both, read_operation
from rheoduct._case.problem import Problem
from rheoduct._case.recipe import (
    BURIED_TRIAL_DIAMETER,
    DENSITY,
    DIAMETER,
    TRIAL_DIAMETER,
    Recipe,
    blaming,
)
from rheoduct._case.sections import read_section
from rheoduct._case.solids import with_solids, without_solids
from rheoduct._case.solution import has_yield_stress
from rheoduct._case.surge import read_surge_case
from rheoduct._case.surroundings import with_shared
from rheoduct._case.table import Table
from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._report import command_line, noting, warn_again
from rheoduct._sections import Section
from rheoduct._support.wording import kind_of

_KEYS: tuple[str, ...] = (
    "format",
    "title",
    "fluid",
    "baseline",
    "operation",
    "line",
    "well",
    "sweep",
    "display",
)
_KEYS += ("surroundings", "shutdown", "batch", "surge")
_READERS = {Fluid: fluids.read_fluid, Section: read_section}
# A report holds some twenty numbers for each element and value.
_MOST_ROWS = 1_000_000

FileName = str | os.PathLike[str]


def read_case(
    path: FileName, *, fluid: FileName | None = None, roughness: str | None = None
) -> Case:
    """Read a case file: a fluid, and a line with an operating point or a network, in TOML.

    The manual's page on case files lists the keys. A file may stop after its fluid or lack its
    ``[operation]``; then only what needs the missing part fails.

    Parameters
    ----------
    path : str or path-like
        The case file, of at most 1 MB; or an EPANET file, whose name ends in ``.inp``.
    fluid : str or path-like, optional
        Another file whose ``[fluid]`` replaces the case's, such as one that ``rheoduct fit
        --output`` wrote. The case keeps its ``[fluid.polymer]``, unless that file has one. From a
        file that ``rheoduct calibrate`` wrote, only what the calibration found is taken. An EPANET
        file needs it.
    roughness : str, optional
        For an EPANET file, that of all its pipes: such as ``"0.1 mm"``, or a material.

    Returns
    -------
    Case

    Raises
    ------
    CaseError
        For a mistake in the file. The message names the file and the field.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib
    >>> import rheoduct as rd
    >>> _ = pathlib.Path("oil.toml").write_text('''
    ... format = 1
    ... fluid = { model = "newtonian", density = "900 kg/m^3", viscosity = "500 cP" }
    ... operation = { flow_rate = "1 L/s" }
    ... line = [{ type = "pipe", length = "100 m", diameter = "100 mm" }]
    ... ''')
    >>> case = rd.read_case("oil.toml")
    >>> case.fluid.viscosity
    0.5
    >>> round(case.solve().pressure_drop)
    20372
    """
    for name, given in (("path", path), ("fluid", fluid or "")):
        if not isinstance(given, str | os.PathLike):
            raise TypeError(f"{name} must be the name of a file; got {kind_of(given)}")
    with noting() as caught:
        case = _read(path, Path(fluid) if fluid else None, roughness)
    case._notes = warn_again(caught)
    return case


def _read(path: FileName, fluid_file: Path | None, roughness: str | None) -> Case:
    inputs = Inputs(Path(path).parent, _READERS)
    inputs.values |= {DIAMETER.name: TRIAL_DIAMETER, DENSITY.name: 1.0}
    words = [Path(path).name, *(["--fluid", fluid_file.name] if fluid_file else [])]
    words += ["--roughness", str(roughness)] if roughness else []
    inputs.arguments = command_line(words)
    with blaming(str(path)):
        if Path(path).suffix.lower() == ".inp":
            if not fluid_file:
                raise ValueError("an EPANET file needs a fluid: give a file with [fluid] (--fluid)")
            file = Table(epanet_entries(Path(path), roughness))
            return _read_network(file, inputs, str(path), fluid_file)
        if roughness is not None:
            raise ValueError("a roughness is for an EPANET file; a case file gives its own")
        file = document.load(inputs.text_of(Path(path)))
        is_network = any(key in file for key in NETWORK_KEYS)
        if "turbulent_law" in file:
            file.fail("turbulent_law", f"belongs in [{'network' if is_network else 'operation'}]")
        if is_network and "surge" in file:
            file.fail("surge", "is for a single line, and this case is a network")
        if is_network:
            return _read_network(file, inputs, str(path), fluid_file)
        file.allow(_KEYS + NETWORK_KEYS)
        make = read_surge_case if "surge" in file else Case._of
        return make(_read_problem(file, inputs, fluid_file), inputs, str(path), file)


def _read_network(file: Table, inputs: Inputs, source: str, fluid_file: Path | None) -> Case:
    base, table = read_base_fluid(without_solids(file), inputs, fluid_file)
    fluid = fluids.complete(base, table, inputs, dose_sought=False)
    fluid = with_solids(fluid, file.optional_table("fluid"), inputs)
    return read_network_case(file, fluid, inputs, source)


def _read_problem(file: Table, inputs: Inputs, fluid_file: Path | None) -> Problem:
    base, table = read_base_fluid(without_solids(file), inputs, fluid_file)
    dose_sought = gives_both(file) and fluids.leaves_out_dose(table)
    fluid = fluids.complete(base, table, inputs, dose_sought=dose_sought)
    fluid, baseline = with_solids(fluid, file.optional_table("fluid"), inputs), None
    fluid, job = read_batches(file, fluid, inputs)
    if "baseline" in file:
        liquid = fluids.read_fluid(without_solids(file).table("baseline"), inputs)
        baseline = with_solids(liquid, file.table("baseline"), inputs)
    operation = read_operation(file, inputs, dose_sought=dose_sought)
    line = None
    if "line" in file:
        if any(
            "burial_depth" in x.optional_table("surroundings") for x in (file, *file.tables("line"))
        ):
            inputs.values[DIAMETER.name] = BURIED_TRIAL_DIAMETER
        elements = read_elements(
            file.tables("line"), inputs, sizing=operation.unknown == "diameter"
        )
        arguments: dict[str, Any] = {"elements": with_shared(file, elements, inputs)}
        if operation.laws:
            arguments["turbulent_law"] = operation.laws[0]
        line = Recipe("line", Line, arguments)
        if inputs.listed and len(inputs.listed.values) * len(elements) > _MOST_ROWS:
            file.fail(inputs.listed.field, f"has too many values for {len(elements):,} elements")
    # Build everything once, so that the library's objections come now.
    built = inputs.nominal([fluid, baseline, line])[0]
    if "shutdown" in file and not (built._thermal() and has_yield_stress(built)):
        file.fail(
            "shutdown",
            "needs a fluid with a yield stress that is known at two or more temperatures. Any "
            "other restarts with the same pressure however long it has stood",
        )
    return Problem(fluid, "polymer" in table and not job, baseline, line, operation, job)
