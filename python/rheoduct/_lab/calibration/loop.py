"""One line's measurements, and how a fluid compares with them."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rheoduct._fluids import Fluid, require_fluid
from rheoduct._lab.fit.parameters import Parameters, with_values
from rheoduct._line import Line, Pipe
from rheoduct._sections import ParallelPlates, Section
from rheoduct._support.convert import Array, Values
from rheoduct._support.measurements import measured, paired
from rheoduct._support.record import map_arrays
from rheoduct._support.wording import kind_of


@dataclass(frozen=True, eq=False)
class Comparison:
    """A calibrated fluid against the measurements of one line.

    Parameters
    ----------
    name : str
        The line's key, or "line 1" and so on; empty if there is one line.
    flow_rate : ndarray
        The measured flows, in m³/s.
    pressure_drop, fitted : ndarray
        The measured and the computed drops, in Pa.
    line : Line
        The line. Any array in it has a value for each point.
    fluid : Fluid
        The calibrated fluid, likewise.
    """

    name: str
    flow_rate: Array
    pressure_drop: Array
    fitted: Array
    line: Line = field(repr=False)
    fluid: Fluid = field(repr=False)

    @property
    def residuals(self) -> Array:
        """``ln(fitted/measured)`` at each point."""
        return np.asarray(np.log(self.fitted / self.pressure_drop))

    @property
    def rms(self) -> float:
        """The root mean square of `residuals`."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def bias(self) -> float:
        """The mean of `residuals`: positive where the model's drops are too high."""
        return float(np.mean(self.residuals))


class Loop(NamedTuple):
    """Every array in it, those of the line and the fluid too, is plain and has one length."""

    name: str
    line: Line
    fluid: Fluid
    flow_rate: Array
    pressure_drop: Array

    @classmethod
    def aligned(cls, name: str, line: Line, fluid: Fluid, flow: Values, drop: Values) -> "Loop":
        require_fluid(fluid)
        if not isinstance(line, Line):
            raise TypeError(
                f"line must be an rd.Line, or a list or dict of them; got {kind_of(line)}"
            )
        given = {"flow_rate": (flow, "m**3/s"), "pressure_drop": (drop, "Pa")}
        for path, record in [("line", line), ("fluid", fluid)]:
            map_arrays(lambda key, value: given.setdefault(key, (value, "")), path, record)
        try:
            arrays = paired(given, broadcast=True)
            for key in ("flow_rate", "pressure_drop"):
                arrays[key] = measured(key, arrays[key], "", positive=True)
            shape = _shape_of_the_drops(arrays)
        except ValueError as error:
            raise ValueError(f"{name}: {error}" if name else str(error)) from None
        flat = {k: np.broadcast_to(np.asarray(v, float), shape).ravel() for k, v in arrays.items()}
        line, fluid = (
            map_arrays(lambda k, _: flat[k], *r) for r in [("line", line), ("fluid", fluid)]
        )
        return cls(name, line, fluid, flat["flow_rate"], flat["pressure_drop"])

    def thinned(self, most: int) -> "Loop":
        """At most that many of the points, from all over the range of flows."""
        return self.at(np.argsort(self.flow_rate)[:: -(-len(self.flow_rate) // most)])

    def at(self, kept: NDArray[np.intp]) -> "Loop":
        line, fluid = (map_arrays(lambda _, v: v[kept], "", r) for r in (self.line, self.fluid))
        return Loop(self.name, line, fluid, self.flow_rate[kept], self.pressure_drop[kept])

    def with_slots(self) -> "Loop":
        """With parallel plates for each section whose laminar flow has to be solved for.

        They have its area and hydraulic diameter, and so nearly its drop, at little cost.
        """
        elements = [
            replace(element, section=_slot_like(element.section))
            if isinstance(element, Pipe) and element.section._mooney_power is None
            else element
            for element in self.line.elements
        ]
        if all(map(operator.is_, elements, self.line.elements)):
            return self
        return self._replace(line=replace(self.line, elements=tuple(elements)))

    def drops(self, values: Parameters) -> Array:
        return np.asarray(self.line.pressure_drop(with_values(self.fluid, values), self.flow_rate))

    def compare(self, values: Mapping[str, float]) -> Comparison:
        fluid = with_values(self.fluid, values)
        drops = self.pressure_drop, self.drops(values)
        return Comparison(self.name, self.flow_rate, *drops, self.line, fluid)

    def wall_scales(self) -> tuple[Array, Array]:
        """Roughly, the measured wall stress and 8V/D, as if the pipes made the whole drop."""
        pipes = [element for element in self.line.elements if isinstance(element, Pipe)]
        if not pipes:
            return self.pressure_drop, np.ones_like(self.pressure_drop)
        walls = sum(4 * pipe.length / pipe.section.hydraulic_diameter for pipe in pipes)
        section = pipes[0].section
        rate = 8 * self.flow_rate / (section.area * section.hydraulic_diameter)
        return self.pressure_drop / np.maximum(walls, 1.0), rate


def _slot_like(section: Section) -> Section:
    gap = section.hydraulic_diameter / 2
    return ParallelPlates(gap, section.area / gap)


def _shape_of_the_drops(arrays: Mapping[str, Values]) -> tuple[int, ...]:
    """Anything else may be broadcast, but a measurement that was repeated would count twice."""
    shape = np.shape(arrays["pressure_drop"])
    for name, value in arrays.items():
        sizes = zip(reversed(np.shape(value)), reversed(shape), strict=False)
        if np.ndim(value) > len(shape) or any(own not in (1, other) for own, other in sizes):
            raise ValueError(
                f"{name} must have one value, or one for each pressure_drop; got shapes "
                f"{np.shape(value)} and {shape}"
            )
    if 0 in shape:
        raise ValueError("pressure_drop holds no measurement")
    return tuple(shape)
