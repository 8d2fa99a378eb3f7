"""A case that has been read."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal, Self

import numpy as np

from rheoduct._case.inputs import Inputs, Listed
from rheoduct._case.problem import Problem
from rheoduct._case.recipe import blaming, build
from rheoduct._case.settings import DisplayUnit, read_display, read_sweep
from rheoduct._case.solution import CaseSolution
from rheoduct._case.table import CaseError, Table
from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._network import Network
from rheoduct._support.errors import Concern, collect_range_warnings, invalid_mode, warn_all
from rheoduct._sweep import Summaries, sweep


class Case:
    """A fluid, a line and an operating point, as `read_case` gives them.

    Attributes
    ----------
    title : str
        The file's title, or empty.
    listed : (str, ndarray, str) or None
        For a case that gives a list of values: that field, the values as typed, and their unit.
    display : dict
        For ``"pressure"``, ``"flow_rate"`` and so on, the label and the size in SI of the unit in
        which the file wants results shown. The plots take such a pair as their `unit`.

    Examples
    --------
    >>> from importlib.resources import files
    >>> import rheoduct as rd
    >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
    >>> case.unknown, case.fluid.density, len(case.line.elements)
    ('pressure_drop', 998.0, 5)
    """

    title: str
    listed: Listed | None
    display: dict[str, DisplayUnit]
    _problem: Problem
    _inputs: Inputs
    _source: str  # The file's name, for messages.
    _options: dict[str, Any]  # Of a sweep.

    def __init__(self) -> None:
        raise TypeError("a Case comes from rheoduct.read_case")

    @classmethod
    def _of(cls, problem: Problem, inputs: Inputs, source: str, file: Table) -> Self:
        case = object.__new__(cls)
        case._problem, case._inputs, case._source = problem, inputs, source
        case.title, case.listed = file.text("title") if "title" in file else "", inputs.listed
        case._options = read_sweep(file.optional_table("sweep"), inputs)
        case.display = read_display(*map(file.optional_table, ("display", "operation")))
        return case

    def __repr__(self) -> str:
        return f"<Case {self.title or self._source!r}>"

    @property
    def unknown(self) -> str | None:
        """What is sought: "pressure_drop", "flow_rate", "diameter" or "dose_wppm".

        None if the file gives no operating point.
        """
        return self._problem.operation.unknown

    @property
    def uncertain(self) -> tuple[str, ...]:
        """The fields that a sweep draws, such as ``"line[1].roughness"``."""
        return tuple(self._inputs.distributions)

    @property
    def fluid(self) -> Fluid:
        """The fluid, with its distributions at their medians. A dose that is sought is found."""
        if self.unknown == "dose_wppm":
            return self.solve().fluid
        fluid: Fluid = build(self._problem.fluid, self._inputs.values)
        return fluid

    @property
    def line(self) -> Line:
        """The line, with its distributions at their medians. A bore that is sought is found."""
        if self.unknown == "diameter":
            return self.solve().line
        with blaming(self._source):
            return self._problem.build_line(self._inputs.values)

    @property
    def network(self) -> Network:
        """The network, with its distributions at their medians, if the file describes one.

        Such a case has no `line`. Its `solve` gives a `NetworkState`, and its `sweep` summarises
        ``"lowest_pressure"``, ``"pressure[node]"`` and ``"flow_rate[link]"``.
        """
        raise CaseError(f"{self._source}: this case has no [[node]] and [[link]] tables")

    def solve(self) -> CaseSolution:
        """Find what the case leaves open, with every distribution at its median.

        Returns
        -------
        CaseSolution
            Its numbers are arrays if the case gives a list of values.

        Raises
        ------
        CaseError
            If the case lacks its line or its operating point, or has no solution. Under
            ``errstate(invalid="nan")`` a value without a solution gives NaN.

        Warns
        -----
        RangeWarning
            If a law is used outside its checked range. The solution's ``report()`` checks more.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
        >>> solution = case.solve()
        >>> round(solution.pressure_drop / 1000), round(solution.gain, 2)
        (81, 0.25)
        """
        problem, values = self._problem, self._inputs.values
        with blaming(self._source):
            solution = problem.solve(values)
            finite = np.all(np.isfinite(getattr(solution, problem.unknown)))
            if not finite and invalid_mode.get() == "raise":
                raise CaseError("operation: too extreme to give a finite result")
            if solution.back_pressure is not None:
                solution._annulus()
            return dataclasses.replace(solution, laws=problem.solve_by_other_laws(values))

    def sweep(
        self,
        samples: int | None = None,
        *,
        seed: int | None = None,
        method: Literal["random", "sobol"] | None = None,
        executor: Any = None,
        progress: bool | None = None,
    ) -> Summaries:
        """Solve the case for samples of its uncertain inputs, by its first turbulent law.

        Parameters
        ----------
        samples, seed, method : optional
            As for `rheoduct.sweep`. By default, those of the file's ``[sweep]`` table.
        executor, progress : optional
            As for `rheoduct.sweep`.

        Returns
        -------
        Summaries
            A dict, for the quantity sought, and ``"pump_power"``. Where they apply, also for the
            baseline's quantity (such as ``"baseline_pressure_drop"``), ``"gain"``,
            ``"mass_flow_rate"``, a well's pressures and density as
            `CaseSolution` names them, and ``"held"``, whose mean is the share of the samples that
            a yield stress holds still.

        Raises
        ------
        CaseError
            If nothing is uncertain, the case gives a list of values, its correlations contradict
            each other, or it has no solution at its medians.

        Warns
        -----
        RangeWarning
            Once for each law that samples take outside its range, and for what a report at the
            medians would warn of.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
        >>> round(case.sweep(100_000)["gain"].quantile(0.05), 2)
        0.18
        """
        self._require_uncertainty()
        # A case that cannot be solved at all should say why, not count its samples as impossible.
        with collect_range_warnings() as at_medians:
            nominal = self.solve()
            nominal.report()
        extra: tuple[str, ...] = ()
        if self.unknown == "flow_rate":
            extra += ("held",) * has_yield_stress(nominal.fluid)
            extra += ("mass_flow_rate",) * ("mass_flow_rate" in self.display)
        chosen = {"samples": samples, "seed": seed, "method": method}
        return self._sample(extra, chosen, at_medians, executor=executor, progress=progress)

    def _require_uncertainty(self) -> None:
        with blaming(self._source):
            if not self.uncertain:
                raise CaseError(
                    "nothing is uncertain. Use `rheoduct run`, or give a quantity as "
                    '{ distribution = "normal", mean = ..., std = ... }'
                )
            if self.listed:
                raise CaseError(f"{self.listed.field}: a sweep takes one value or a distribution")

    def _sample(
        self,
        extra: tuple[str, ...],
        chosen: Mapping[str, Any],
        at_medians: Mapping[Concern, int],
        **running: Any,
    ) -> Summaries:
        """`chosen` overrides the file's options, and `at_medians` has the warnings so far."""
        options = self._options | {name: x for name, x in chosen.items() if x is not None}
        model, inputs = self._sweep_model(extra)
        with collect_range_warnings() as in_samples:
            summaries: Summaries = sweep(model, inputs, **running, **options)
        warn_all({**at_medians, **in_samples})
        return summaries

    def _sweep_model(
        self, extra: tuple[str, ...] = ()
    ) -> tuple[Callable[..., Any], dict[str, Any]]:
        """The model and the inputs of a sweep."""
        model = partial(self._problem.outputs, self._inputs.values, extra)
        return model, self._inputs.distributions


def has_yield_stress(fluid: Fluid) -> bool:
    return bool(np.any(fluid._viscous()._yield_stress() > 0))
