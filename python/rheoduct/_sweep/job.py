"""The work that is sent to a worker, and what comes back."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rheoduct._statistics import Tally
from rheoduct._support.convert import Array, as_floats, base_unit, unit_of
from rheoduct._support.errors import Concern, collect_range_warnings, errstate
from rheoduct._support.runtime import thread_limit
from rheoduct._support.stopping import stop_if_abandoned, stopped_by
from rheoduct._sweep.sampling import Sampler
from rheoduct._sweep.sensitivity import SENSITIVITY_SAMPLES, Changes, Strata
from rheoduct._sweep.summary import Summary

# The name of an output; None for a model that gives a single array.
Name = Any


@dataclass
class Output:
    """The statistics of one output over a stretch of samples."""

    tally: Tally = field(default_factory=Tally)
    strata: Strata | None = None
    changes: Changes = field(default_factory=Changes)
    unit: str | None = None  # In SI, if the model gave a quantity.

    def add(self, values: Array, strata: NDArray[np.uint8]) -> None:
        if strata.size == 0:
            self.tally.add(values)
            return
        tally = Tally()
        tally.add(values)
        self.merge(Output(tally, Strata.of(values, strata, tally)))

    def merge(self, other: "Output") -> None:
        self.tally.merge(other.tally)
        self.changes.merge(other.changes)
        if other.unit is not None:
            self.unit = other.unit
        if self.strata is None:
            self.strata = other.strata
        elif other.strata is not None:
            self.strata.merge(other.strata)

    def summary(self, owners: list[str], with_totals: bool = False) -> Summary:
        """`owners` names the input that each variable belongs to."""
        alone = self.strata.shares(owners) if self.strata else {}
        totals = self.changes.shares(self.strata) if self.strata else {}
        return Summary(self.tally, alone, self.unit, totals if with_totals else None)


@dataclass
class Partial:
    """All that is kept of a stretch of samples."""

    outputs: dict[Name, Output] = field(default_factory=dict)
    out_of_range: Counter[Concern] = field(default_factory=Counter)

    def expect(self, names: Mapping[Name, object]) -> None:
        if not self.outputs:
            self.outputs = {name: Output() for name in names}
        elif self.outputs.keys() != names.keys():
            raise ValueError(
                "the model must give the same outputs on every call; it gave "
                f"{list(self.outputs)} and then {list(names)}"
            )

    def merge(self, other: "Partial") -> None:
        self.expect(other.outputs)
        for name, output in other.outputs.items():
            self.outputs[name].merge(output)
        self.out_of_range.update(other.out_of_range)


@dataclass(frozen=True)
class Job:
    """A sweep, any stretch of which can be run anywhere, and again if a worker is lost."""

    model: Callable[..., Any]
    sampler: Sampler
    chunk_size: int

    def chunks(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """The first sample and the size of each call of the model."""
        for first in range(start, stop, self.chunk_size):
            yield first, min(self.chunk_size, stop - first)

    def redrawn(self, first: int) -> list[str]:
        """The inputs for which the chunk that starts here is run again."""
        return self.sampler.redrawable if first < SENSITIVITY_SAMPLES else []

    def packed(self, start: int, stop: int) -> "Job":
        """The job for one stretch, fit to be sent to another process."""
        draws = (
            (first, count, afresh)
            for first, count in self.chunks(start, stop)
            for afresh in (None, *self.redrawn(first))
        )
        return replace(self, sampler=self.sampler.packed(draws))

    def run(self, start: int, stop: int, abandoned: Event | None = None) -> Partial:
        _keep_freed_memory()
        self.sampler.check_arrival()
        partial = Partial()
        with (
            # The workers already fill the cores.
            thread_limit(1),
            stopped_by(abandoned),
            errstate(invalid="nan"),
            np.errstate(invalid="ignore", divide="ignore", over="ignore"),
            collect_range_warnings() as out_of_range,
        ):
            for first, count in self.chunks(start, stop):
                self._run_chunk(first, count, partial)
        partial.out_of_range.update(out_of_range)
        return partial

    def _run_chunk(self, first: int, count: int, partial: Partial) -> None:
        arguments, strata = self.sampler.draw(first, count, stratify=first < SENSITIVITY_SAMPLES)
        outputs = self._outputs(arguments, count, partial)
        for name, values in outputs.items():
            partial.outputs[name].add(values, strata)
        if not (redrawn := self.redrawn(first)):
            return
        # The model may have written its outputs where it will write the next ones.
        outputs = {name: values.copy() for name, values in outputs.items()}
        for afresh in redrawn:
            arguments.clear()  # So that only one set of inputs is held at a time.
            arguments = self.sampler.draw(first, count, afresh=afresh)[0]
            with collect_range_warnings():  # The warnings count the sweep's own samples.
                for name, values in self._outputs(arguments, count, partial).items():
                    partial.outputs[name].changes.add(afresh, outputs[name], values)

    def _outputs(
        self, arguments: dict[str, Any], count: int, partial: Partial
    ) -> dict[Name, Array]:
        stop_if_abandoned()
        result = self.model(**arguments)
        outputs = result if isinstance(result, Mapping) else {None: result}
        if not outputs:
            raise ValueError("the model gave an empty dict; it must give at least one output")
        partial.expect(outputs)
        samples = {}
        for name, values in outputs.items():
            output = partial.outputs[name]
            if output.unit is None and (unit := unit_of(values)) is not None:
                output.unit = base_unit(unit)
            samples[name] = _as_samples(name, values, output.unit or "", count)
        return samples


def _keep_freed_memory() -> None:
    """Spare each chunk the page faults of fresh memory.

    glibc gives freed memory back to the system once it exceeds twice the largest block that has
    been freed. This block is never touched, so it costs nothing.
    """
    np.empty(30 * 2**20, np.uint8)


def _as_samples(name: Name, values: Any, unit: str, count: int) -> Array:
    label = "the model's output" + ("" if name is None else f" {name!r}")
    array = as_floats(label, values, unit)
    if array.shape not in {(), (count,)}:
        raise ValueError(
            f"{label} must have one value for each sample, shape ({count},); got {array.shape}. "
            "For several outputs, return a dict"
        )
    return np.ascontiguousarray(array if array.ndim else np.full(count, array))
