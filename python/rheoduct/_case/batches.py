"""The [[batch]] tables of a case file: fluids that are pumped in behind the one in the line."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rheoduct._case import fluids
from rheoduct._case.curves import Curves
from rheoduct._case.inputs import Inputs, typed_kind
from rheoduct._case.recipe import Recipe, Variable, build
from rheoduct._case.results import WELL
from rheoduct._case.settings import DisplayUnit, unit_for
from rheoduct._case.solution import CaseSolution
from rheoduct._case.table import Table
from rheoduct._case.wording import label
from rheoduct._fluids import Batches, Fluid
from rheoduct._line import Line, runs_of
from rheoduct._report import Block, Draw, Grid, Rows
from rheoduct._support import quantities as units
from rheoduct._support.convert import Array, Values
from rheoduct._support.errors import warn_that
from rheoduct._support.tables import figure, heading

Display = dict[str, DisplayUnit]
# Stands in for the case's own volume while the course of the whole job is found.
PUMPED = Variable("pumped")
_SHADED = {"free_fall": "Free fall", "slack": "Slack flow"}
_STEPS, _MOST_KINKS = 201, 600


@dataclass(frozen=True)
class Job:
    """The batches in the order of pumping, and the volume at which the case itself is solved."""

    labels: list[str]
    volumes: list[Any]
    pumped: Any

    def steps(self, line: Line, values: Mapping[str, Any]) -> Array:
        """Even ones, and those at which a front passes from one pipe to the next."""
        starts = np.cumsum([0, *build(self.volumes, values)])
        end = max(starts[-1], build(self.pumped, values) or 0)
        pipes = np.cumsum([0, *(x.length * x.section.area for x in runs_of(line.elements))])
        kinks = np.add.outer(starts[:-1], pipes if len(pipes) * len(starts) < _MOST_KINKS else 0)
        steps = np.concatenate([np.linspace(0, end, _STEPS), starts, kinks.ravel()])
        return np.unique(steps[steps <= end])

    def course(
        self, solution: CaseSolution, steps: Array, values: Mapping[str, Any]
    ) -> dict[str, Any]:
        """`solution` is at those steps."""
        ends = np.cumsum(build(self.volumes, values))
        entering = np.minimum(np.searchsorted(ends, steps), len(ends) - 1)
        names = ("flow_rate", "pressure_drop", *WELL, "rating_margin")
        found = {name: x for name in names if (x := getattr(solution, name)) is not None}
        if solution.outlet_pressure is not None:
            found["slack"] = solution.report().slack > 0
        if WELL[0] in found:
            found["free_fall"] = found.pop("slack", False) | (found[WELL[0]] < 0)
        found = {name: np.broadcast_to(x, steps.shape) for name, x in found.items()}
        return {"pumped": steps, "batch": np.array(self.labels)[entering], **found}


def read_batches(file: Table, filling: Recipe, inputs: Inputs) -> tuple[Recipe, Job | None]:
    """`filling` is the file's [fluid], which a batch without a fluid of its own is too."""
    operation = file.optional_table("operation")
    if "batch" not in file:
        if "pumped" in operation:
            operation.fail("pumped", "needs [[batch]] tables, which say what is pumped")
        return filling, None
    if (
        typed_kind(operation, "flow_rate", units.FLOW_RATE, units.MASS_FLOW_RATE)
        is not units.FLOW_RATE
    ):
        operation.refuse("flow_rate", "must be a volume flow, as the batches differ in density")
    labels, volumes, stages = [], [], []
    for number, table in enumerate(file.tables("batch"), start=1):
        labels.append(table.text("label") if "label" in table else f"batch {number}")
        volumes.append(inputs.read(table, "volume", units.VOLUME, "zero or more"))
        own = {key: x for key, x in table.entries.items() if key not in ("label", "volume")}
        stages.append(fluids.read_fluid(Table(own, table.place), inputs) if own else filling)
    pumped = None
    if "pumped" in operation:
        pumped = inputs.read(operation, "pumped", units.VOLUME, "zero or more")
    inputs.values[PUMPED.name] = None
    arguments = {"stages": stages, "volumes": volumes, "into": filling, "pumped": [PUMPED, pumped]}
    return Recipe("batch", _pumping, arguments), Job(labels, volumes, pumped)


def _pumping(
    stages: list[Fluid], volumes: list[Values], into: Fluid, pumped: list[Values]
) -> Fluid:
    so_far = next(x for x in (*pumped, sum(volumes)) if x is not None)
    return Batches.pumping(list(zip(stages, volumes, strict=True)), into, so_far)


def warn_of_free_fall(course: dict[str, Any], unit: DisplayUnit) -> None:
    if (falls := course.get("free_fall")) is not None and falls.any():
        first, last = (figure(unit.of(x)) for x in course["pumped"][falls][[0, -1]])
        warn_that(
            "free fall",
            f"The well falls freely between {first} and {last} {unit.label} pumped: the heavier "
            "fluid in the string drains faster than it is pumped. The returns are then faster "
            "too, so the bottom-hole pressure is higher than shown. Raise the flow or the "
            "back_pressure.",
            1,
        )


def blocks(course: dict[str, Any], unknown: str, display: Display) -> Iterator[Block]:
    names = [x for x in WELL if x in course] or ["pressure_drop"]
    names = (
        ["flow_rate"] * (unknown == "flow_rate")
        + names
        + ["rating_margin"] * ("rating_margin" in course)
    )
    batch, count = course["batch"], len(course["batch"])
    marks: dict[int, list[str]] = {0: ["start"]}
    for step in [*np.flatnonzero(batch[1:] != batch[:-1]), count - 1]:
        marks.setdefault(int(step), []).append(f"end of {batch[step]}")
    for name in names:
        if name != WELL[-1] and np.isfinite(course[name]).any():
            word, find = (
                ("least", np.nanargmin)
                if name in ("flow_rate", "rating_margin")
                else ("highest", np.nanargmax)
            )
            marks.setdefault(int(find(course[name])), []).append(
                f"{word} {label(name).lower().removeprefix('least ')}"
            )
    units = {name: unit_for(name, display) for name in ("pumped", *names)}
    rows = [
        [
            ", ".join(marks[step]),
            *(figure(unit.of(course[name][step])) for name, unit in units.items()),
        ]
        for step in sorted(marks)
    ]
    headings = [
        "\n".join([*label(x, short=True).split(" ", 1), unit.label]) for x, unit in units.items()
    ]
    yield Grid(["", *headings], rows, title="Through the job")


def as_rows(course: dict[str, Any], display: Display) -> Rows:
    units = {
        name: DisplayUnit("", 1) if name == "slack" else unit_for(name, display) for name in course
    }
    columns = [
        (unit.of(course[x]) if unit.label else course[x]).tolist() for x, unit in units.items()
    ]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return [heading(name, unit.label) for name, unit in units.items()], rows


def plots(course: dict[str, Any], unknown: str, display: Display) -> dict[str, Draw]:
    def against_volume(title: str, *names: str) -> Draw:
        unit, volume = unit_for(names[0], display), display["volume"]
        return Curves(
            volume.of(course["pumped"]),
            {label(name): unit.of(course[name]) for name in names},
            f"Volume pumped, {volume.label}",
            f"{title}, {unit.label}",
            shaded={words: course[x] for x, words in _SHADED.items() if x in course},
        )

    if WELL[0] not in course:
        return {"job": against_volume(label(unknown), unknown)}
    return {
        "job": against_volume("Gauge pressure", WELL[1], WELL[0]),
        "job-ecd": against_volume("ECD at the bottom", WELL[2]),
    }
