"""A case that has been read."""

import json
import re
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, Self

import numpy as np

from rheoduct._case import batches, line_plots, line_sheet, points, results, shutdown, sweep_sheet
from rheoduct._case.inputs import Inputs, Listed
from rheoduct._case.problem import Problem
from rheoduct._case.recipe import blaming, build
from rheoduct._case.settings import DisplayUnit, read_display, read_sweep, unit_for
from rheoduct._case.solution import CaseSolution, has_yield_stress, require_line
from rheoduct._case.table import CaseError, Table
from rheoduct._case.well import warn_of_well
from rheoduct._fluids import Fluid
from rheoduct._line import Line
from rheoduct._network import Network, NetworkState
from rheoduct._report import Block, Draw, Rows, Sheet, Source, noting, warn_again
from rheoduct._support.ambiguous import conventions
from rheoduct._support.errors import (
    Concern,
    ConvergenceError,
    collect_range_warnings,
    errstate,
    invalid_mode,
    warn_all,
)
from rheoduct._support.wording import in_case_terms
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
    conventions : list of str
        Sentences that say how the file's units are meant, such as which gallon.
    is_network, has_polymer : bool
    names : (str, str)
        What to call the fluid and its baseline. The second is empty if there is none.
    sweep_options : dict
        The arguments of `rheoduct.sweep` that the file sets, or their defaults.

    Examples
    --------
    >>> from importlib.resources import files
    >>> import rheoduct as rd
    >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
    >>> case.unknown, case.fluid.density, len(case.line.elements)
    ('pressure_drop', 998.0, 5)
    """

    is_network = False
    has_polymer = False
    names = ("fluid", "")
    title: str
    listed: Listed | None
    display: dict[str, DisplayUnit]
    sweep_options: dict[str, Any]
    conventions: list[str]
    _problem: Problem
    _notes: tuple[str, ...] = ()  # The warnings that reading it gave.

    def __init__(self) -> None:
        raise TypeError("a Case comes from rheoduct.read_case")

    @classmethod
    def _of(cls, problem: Problem, inputs: Inputs, source: str, file: Table) -> Self:
        case = object.__new__(cls)
        case._problem, case.has_polymer, case.names = problem, problem.has_polymer, problem.names
        case._read_settings(file, file.optional_table("sweep"), inputs, source)
        return case

    def _read_settings(self, file: Table, sweep: Table, inputs: Inputs, source: str) -> None:
        self._inputs, self._source, self._entries = inputs, source, file.entries
        self.title, self.listed = file.text("title") if "title" in file else "", inputs.listed
        self.sweep_options = read_sweep(sweep, inputs)
        self.display = read_display(*map(file.optional_table, ("display", "operation")))
        typed = re.findall(
            r'"(?:[-+.\d][^"]*|unit": "[^"]*)"', json.dumps(file.entries, default=str)
        )
        self.conventions = conventions([*typed, self.display["flow_rate"].label])

    def __repr__(self) -> str:
        return f"<Case {self.title or self._source!r}>"

    @property
    def unknown(self) -> str | None:
        """What is sought: "pressure_drop", "flow_rate", "diameter" or "dose_wppm".

        None if the file gives no operating point.
        """
        return self._problem.operation.unknown

    @property
    def compared(self) -> str:
        """The result in which a solution's `gain` is measured."""
        return self._problem.compared

    @property
    def uncertain(self) -> tuple[str, ...]:
        """The fields that a sweep draws, such as ``"line[1].roughness"``."""
        return tuple(self._inputs.distributions)

    @property
    def sources(self) -> list[Source]:
        """The case file and the files that it names, each with its ``name`` and ``path``."""
        return list(self._inputs.sources.values())

    @property
    def fluid(self) -> Fluid:
        """The fluid, with its distributions at their medians. A dose that is sought is found."""
        if self.unknown == "dose_wppm":
            return self.solve().fluid
        fluid: Fluid = build(self._problem.fluid, self._inputs.values)
        return fluid

    @property
    def line(self) -> Line:
        """The line, with its distributions at their medians. A sought bore or speed is found."""
        if self.unknown in ("diameter", "speed_ratio"):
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
            If a law is used outside its checked range, or a well could not work so. The
            solution's ``report()`` checks more.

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
            solution = problem.with_other_laws(values)
            finite = np.all(np.isfinite(getattr(solution, problem.unknown)))
            if not finite and invalid_mode.get() == "raise":
                raise CaseError("operation: too extreme to give a finite result")
            if solution.back_pressure is not None:
                warn_of_well(solution, self.display)
            shutdown.warn_of_gelling(solution)
            return solution

    def unit(self, result: str) -> DisplayUnit:
        """The unit in which the file wants a result shown.

        Parameters
        ----------
        result : str
            A key of `to_dict` or of one of its elements, or an output of `sweep`.

        Returns
        -------
        (str, float)
            The unit's label, and its size in SI.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> rd.read_case(files("rheoduct.cli") / "example.toml").unit("loss").label
        'kPa'
        """
        return unit_for(result, self.display)

    def to_dict(self, solution: CaseSolution | NetworkState) -> dict[str, Any]:
        """The results in SI, as ``rheoduct run --json`` prints them, with their reports' warnings.

        Parameters
        ----------
        solution : CaseSolution or NetworkState
            What `solve` gave.

        Returns
        -------
        dict

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
        >>> case.to_dict(case.solve())["baseline"]["name"]
        'without polymer'
        """
        results.make_reports(solution := require_line(solution))
        result = {"title": self.title, "solved_for": self.unknown} | results.as_dict(solution)
        if self.listed:
            result["listed"] = self.listed._asdict()
        elif points.follows_terrain(solution):
            result["governing_points"] = points.governing(solution)
            result["slack_length"] = solution.profile().slack_length
        if "shutdown" in self._entries and not self.listed:
            result["shutdown"] = shutdown.cooling(solution)
        if not self.listed and (
            job := self._problem.course_of_job(solution.line, self._inputs.values)
        ):
            result["job"] = job
            batches.warn_of_free_fall(job, self.display["volume"])
        return result | results.remarks_on(solution)

    def to_table(self, solution: CaseSolution | NetworkState) -> Rows:
        """The results in the units of `display`, as ``rheoduct run --csv`` saves them.

        Parameters
        ----------
        solution : CaseSolution or NetworkState
            What `solve` gave.

        Returns
        -------
        headings, rows : list

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
        >>> case.to_table(case.solve())[0][:3]
        ['case', 'element', 'name']
        """
        return results.as_rows(require_line(solution), self.listed, self.unit)

    def sweep(
        self,
        samples: int | None = None,
        *,
        seed: int | None = None,
        method: Literal["random", "sobol"] | None = None,
        executor: Any = None,
        progress: bool | None = None,
        total_sensitivity: bool | None = None,
    ) -> Summaries:
        """Solve the case for samples of its uncertain inputs, by its first turbulent law.

        Parameters
        ----------
        samples, seed, method, total_sensitivity : optional
            As for `rheoduct.sweep`. By default, those of the file's ``[sweep]`` table.
        executor, progress : optional
            As for `rheoduct.sweep`.

        Returns
        -------
        Summaries
            A dict, for the quantity sought, and ``"pump_power"``. Where they apply, also for the
            baseline's quantity (such as ``"baseline_pressure_drop"``), ``"gain"``,
            ``"mass_flow_rate"``, ``"rating_margin"``, and a well's pressures and density as
            `CaseSolution` names them. The mean of ``"held"`` is the share of the samples that a
            yield stress holds still, and that of ``"over_rating"`` the share that exceed a rating.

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
        extra += ("solids_rate", "deposits") * (nominal.solids_rate is not None)
        extra += results.WELL * (nominal.back_pressure is not None)
        extra += ("rating_margin", "over_rating") * (nominal.rating_margin is not None)
        extra += ("outlet_temperature",) * (nominal.outlet_temperature is not None)
        extra += ("restart_pressure",) * ("shutdown" in self._entries)
        extra += ("shutdown_time", "no_restart") * (nominal.restart_drop is not None)
        chosen = {"samples": samples, "seed": seed, "method": method}
        chosen["total_sensitivity"] = total_sensitivity
        return self._sample(extra, chosen, at_medians, executor=executor, progress=progress)

    def sheet(self, *, profile: bool = False) -> Sheet:
        """Solve the case, and lay out the result as ``rheoduct run`` does.

        In a list of values, one that has no solution leaves a gap and a warning.

        Parameters
        ----------
        profile : bool
            Whether its table, its data and its plot are of every point along the line.

        Returns
        -------
        Sheet
            It can be printed, or saved as a calculation report, a CSV file or a plot.

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
        >>> print(case.sheet())  # doctest: +ELLIPSIS
        Water with ...The polymer pays...
        """
        with noting() as caught:
            solution = self._solve_with_gaps()
            with errstate(invalid="nan" if self.listed else invalid_mode.get()):
                result = self.to_dict(solution)
            medians = "Uncertain inputs are at their medians; `rheoduct sweep` shows their spread."
            blocks = [*self._blocks(solution, result), *[medians] * bool(self.uncertain)]
            table = partial(self.to_table, solution)
            sheet = self._sheet(solution, blocks, self._plots(solution), result, table, "run")
            sheet = self._with_courses(sheet, solution, result)
            sheet = self._with_profile(sheet, solution) if profile else sheet
        return self._with_notes(sheet, caught)

    def sweep_sheet(self, samples: float | None = None, **options: object) -> Sheet:
        """Sweep the case, and lay out the result as ``rheoduct sweep`` does.

        Parameters
        ----------
        samples, **options : optional
            As for `sweep`.

        Returns
        -------
        Sheet

        Examples
        --------
        >>> from importlib.resources import files
        >>> import rheoduct as rd
        >>> case = rd.read_case(files("rheoduct.cli") / "example.toml")
        >>> case.sweep_sheet(1000, seed=7).to_dict()["seed"]
        7
        """
        given: dict[str, Any] = {
            k: x for k, x in (options | {"samples": samples}).items() if x is not None
        }
        with noting() as caught:
            started = time.perf_counter()
            summaries = self.sweep(**given)
            seconds = time.perf_counter() - started
            used = {x: given.get(x, self.sweep_options[x]) for x in ("samples", "seed", "method")}
            used["samples"] = int(used["samples"])
            result = sweep_sheet.as_dict(self, summaries, used)
        with noting():  # The sweep has given the warnings at the medians.
            nominal = self.solve()
        flags = "".join(f" --{name} {value}" for name, value in used.items())
        flags += " --total-sensitivity" * bool(given.get("total_sensitivity"))
        blocks = list(sweep_sheet.blocks(self, result, seconds))
        plots, table = (
            sweep_sheet.plots(self, summaries),
            partial(sweep_sheet.as_rows, self, summaries),
        )
        sheet = self._sheet(nominal, blocks, plots, result, table, f"sweep{flags}")
        return self._with_notes(replace(sheet, result=summaries), caught)

    # A kind of case shows its solution through these three.

    def _blocks(self, solution: Any, result: dict[str, Any]) -> Iterable[Block]:
        along = points.blocks(solution, self.display, every_point=False)
        if "job" in result:
            yield from batches.blocks(result["job"], str(self.unknown), self.display)
        if "batch" in self._entries:
            moment = "the given volume" if "pumped" in self._entries["operation"] else "every batch"
            yield f"The results below hold when {moment} has been pumped.\n"
        yield from line_sheet.blocks(self, result, solution.report().governing(), along)
        if "shutdown" in result:
            yield from shutdown.blocks(solution, result["shutdown"], self.display["pressure"])

    def _plots(self, solution: Any) -> dict[str, Draw]:
        if self.listed:
            kinds = {"curve": str(self.unknown)}
            kinds |= {"ecd": results.WELL[-1]} if solution.back_pressure is not None else {}
            kinds |= {"restart": "restart_pressure"} if "shutdown" in self._entries else {}
            curve = partial(line_plots.curve_of, solution, listed=self.listed, display=self.display)
            return {kind: curve(result=result) for kind, result in kinds.items()}
        return line_plots.plots_of(solution, str(self.unknown), self.display)

    def _records(self, solution: Any) -> dict[str, Any]:
        records = {"fluid": solution.fluid, "line": solution.line}
        return records | (
            {"baseline": solution.baseline.fluid} if "baseline" in self._entries else {}
        )

    def _sheet(
        self,
        solution: Any,
        blocks: list[Block],
        plots: dict[str, Draw],
        result: dict[str, Any],
        table: Callable[[], Rows],
        command: str,
    ) -> Sheet:
        return Sheet(
            title=self.title,
            result=solution,
            blocks=[*blocks, *self.conventions],
            plots=plots,
            _data=result,
            _table=table,
            _records=self._records(solution),
            _given=self._inputs.as_given(self._entries),
            _sources=self.sources,
            _command=f"rheoduct {command} {self._inputs.arguments}",
        )

    def _with_notes(self, sheet: Sheet, caught: list[warnings.WarningMessage]) -> Sheet:
        notes = map(in_case_terms, (*self._notes, *warn_again(caught)))
        return replace(sheet, notes=tuple(dict.fromkeys(notes)))

    def _with_courses(self, sheet: Sheet, solution: Any, result: dict[str, Any]) -> Sheet:
        """The plot of a shutdown or of a job comes first, and a job's steps are its table."""
        if "shutdown" in result:
            plots: dict[str, Draw] = {
                "restart": partial(shutdown.draw, solution, self.display["pressure"])
            }
            return replace(sheet, plots={**plots, **sheet.plots})
        if job := result.get("job"):
            plots = batches.plots(job, str(self.unknown), self.display)
            table = partial(batches.as_rows, job, self.display)
            return replace(sheet, plots={**plots, **sheet.plots}, _table=table)
        return sheet

    def _with_profile(self, sheet: Sheet, solution: Any) -> Sheet:
        along = [] if self.listed else points.blocks(solution, self.display, every_point=True)
        kind = "ecd" if "ecd" in sheet.plots else "profile"
        first = {kind: partial(sheet.plots[kind])} if kind in sheet.plots else {}
        blocks = line_sheet.blocks(self, dict(sheet._data), [], along)
        return replace(
            sheet,
            blocks=[*blocks, *self.conventions],
            plots={**first, **sheet.plots, **first},
            _data={**sheet._data, "profile": points.columns_of(solution)},
            _table=partial(points.as_rows, solution, self.listed, self.display),
            _command=f"{sheet._command} --profile",
        )

    def _solve_with_gaps(self) -> Any:
        try:
            return self.solve()
        except (CaseError, ConvergenceError) as error:
            if self.listed is None:
                raise
            with errstate(invalid="nan"):
                solution = self.solve()
            if not self._has_answers(solution):
                raise
            warnings.warn(f"the blank rows have no solution. {error}", stacklevel=1)
            return solution

    def _has_answers(self, solution: Any) -> bool:
        return not np.isnan(getattr(solution, str(self.unknown))).all()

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
        options = self.sweep_options | {name: x for name, x in chosen.items() if x is not None}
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
