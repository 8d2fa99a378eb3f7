"""Warns of pressures that the liquid or the pipe cannot take, and says where in the line they are.

The kernel counts the cases. The place comes from the profile of the first of them.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rheoduct._fluids import Fluid
from rheoduct._line.elements.base import named
from rheoduct._line.ends import Ends
from rheoduct._line.kernel import AnyLine, Hazard
from rheoduct._line.layout import runs_of
from rheoduct._line.rating import margins_along, standing_margins
from rheoduct._line.stations import Stations, pressures, stations
from rheoduct._support.constants import ATMOSPHERE
from rheoduct._support.convert import Array
from rheoduct._support.errors import Concern, warn_that
from rheoduct._support.plain import Plain
from rheoduct._support.record import map_arrays
from rheoduct._support.tables import figure

# Thinner and lighter than this, a fluid is taken for a gas.
_GAS_VISCOSITY, _GAS_DENSITY = 1e-4, 150.0
# p/ρ at 20 °C of the lightest gas there is, and of the lightest that is more viscous than this.
_HYDROGEN, _HELIUM, _HYDROGEN_VISCOSITY = 4124 * 293.15, 2077 * 293.15, 1.4e-5
_INCOMPRESSIBLE_SHARE = 0.1


def warn_of_hazards(
    hazards: list[Hazard], line: AnyLine, fluid: Fluid, ends: Ends, flow: Plain, drop: Plain
) -> None:
    """Those that the kernel found at this flow and drop, and a rating exceeded while none flows."""
    is_rated = any(run._is_rated for run in runs_of(line.elements))
    if not hazards and not is_rated:
        return
    arrays = (shape for x in (line, fluid, ends) for shape in x._array_shapes() or ())  # type: ignore[union-attr]
    shape = np.broadcast_shapes(np.shape(flow), np.shape(drop), *arrays)
    if is_rated:
        margins = standing_margins(line.elements, fluid._greatest_density(), ends, drop)
        for state, margin in zip(("at rest", "at shut-off"), margins, strict=True):
            if np.any(margin < 0) and (over := (margin < 0) & ~np.isnan(flow + drop)).any():
                over = np.broadcast_to(over, shape)
                hazards = [*hazards, Hazard(state, int(over.sum()), int(over.argmax()))]
    examples: dict[int, _Example] = {}
    for remark, count, first in hazards:
        if first not in examples:
            examples[first] = _Example(
                np.unravel_index(first, shape), shape, line, fluid, ends, flow, drop
            )
        subject, gist, words = _HAZARDS[remark]
        message = words(examples[first])
        if shape:
            index = tuple(map(int, examples[first].index))
            place = index[0] if len(index) == 1 else index
            message += f" The figures are those of the case at index {place}."
        Concern(subject, gist, message).warn(count)


class _Example:
    """One case of a call."""

    line: AnyLine
    fluid: Fluid
    ends: Ends

    def __init__(self, index: tuple[Any, ...], shape: tuple[int, ...], *given: Any) -> None:
        def pick(_: str, values: Plain) -> float:
            return float(np.broadcast_to(values, shape)[index])

        self.index = index
        self.line, self.fluid, self.ends = (map_arrays(pick, "", x) for x in given[:3])
        self.flow, self.drop = (pick("", x) for x in given[3:])

    @cached_property
    def along(self) -> Stations:
        return stations(self.line, self.fluid, self.ends, self.flow)

    def place(self, point: int) -> str:
        ground = self.along.ground
        number = int(ground.element[point])
        if point == 0:
            return "at the inlet"
        inside = point + 1 < len(ground.element) and ground.element[point + 1] == number
        where = "in" if inside else "at the end of" if number in ground.pipes else "behind"
        return (
            f"at {_distance(ground.distance[point])}, {where} {named(self.line.elements, number)}"
        )

    def crest(self) -> str:
        fall = self.along.fall
        dip = fall.max() - max(fall[-1], 0)
        return (
            "The line has a crest or a suction that may be impossible: the pressure "
            f"{self.place(int(fall.argmax()))}, is {_kpa(dip)} below that at both ends. Unless "
            "both are under that much pressure, the liquid cannot fill the pipe there, and this "
            "result for a full line is wrong. Give outlet_pressure, and the line may run slack."
        )

    def boils(self) -> str:
        point = int(self.along.pressure.argmin())
        return (
            f"The absolute pressure would be {_kpa(self.along.pressure[point])} "
            f"{self.place(point)}, which is below the vapour pressure. The liquid would boil, "
            "cavitate or run slack, so this result for a full line is wrong. Raise the pressure at "
            "the upstream end, or lower the flow."
        )

    def suction_boils(self) -> str:
        pumps = [k for k, element in enumerate(self.line.elements) if element._drives]
        number = min(pumps, key=lambda k: self._either_side(k)[0])
        return (
            f"The liquid would boil at the suction of {named(self.line.elements, number)}, so the "
            "pump would cavitate and not give the head of its curve. Raise the pressure before it, "
            "move it upstream or lower down, or slow it."
        )

    def chokes(self) -> str:
        def allowed_share(number: int) -> float:
            before, behind = self._either_side(number)
            recovery = self.line.elements[number]._recovery()
            room = max(before - 0.96 * self.ends.vapour_pressure, 0)
            return float(np.square(recovery) * room / max(before - behind, 1e-300))  # type: ignore[arg-type]

        valves = [k for k, x in enumerate(self.line.elements) if x._recovery() is not None]
        number = min(valves, key=allowed_share)
        before, behind = self._either_side(number)
        most = abs(self.flow) * min(allowed_share(number), 1) ** 0.5
        return (
            f"The flow chokes in {named(self.line.elements, number)}, where the absolute pressure "
            f"falls from {_kpa(before)} to {_kpa(behind)} and the jet cavitates. From that "
            f"pressure it passes at most {figure(most * 3600, 3)} m³/h, not "
            f"{figure(abs(self.flow) * 3600, 3)}. Raise the pressure behind it, or share the drop "
            "between several valves."
        )

    def over_rating(self, state: int, when: str) -> str:
        ground, pressure = self.along.ground, self.along.pressure
        if not self.ends.are_known:
            fall, step = self.along.fall, -1 if self.flow < 0 else 1
            open_end = self.ends._with({"outlet_pressure": ATMOSPHERE})
            pressure = pressures(fall[::step], fall[::step], open_end, 0.0)[0][::step]
            when += ", if its ends are open to the air" if state else ", even into the open air"
        given = self.line.elements, self.fluid._greatest_density(), self.ends, self.drop
        margins = margins_along(*given, ground.pipes, ground.elevation, pressure)[state]
        point = int(margins.argmin())
        if np.isinf(margins[point]):
            return (
                f"The pressure would rise without limit {self.place(point)}, if a displacement "
                "pump ran against a closed outlet. Give the pump a relief, as its max_pressure."
            )
        return (
            f"The pressure exceeds the pipe's rating by {_kpa(-margins[point])} "
            f"{self.place(point)}, {when}. Use a stronger pipe there, or lower the pressure."
        )

    def _either_side(self, number: int) -> tuple[float, float]:
        """The pressures upstream and downstream of an element that is one point."""
        point = 1 + int(np.argmax(self.along.ground.element[1:] == number))
        before, behind = self.along.pressure[[point - 1, point]][:: -1 if self.flow < 0 else 1]
        return before, behind


def _over_rating(state: int, when: str) -> tuple[str, str, Callable[[_Example], str]]:
    return (
        "the rating",
        f"a pressure within the rating {when}",
        lambda x: x.over_rating(state, when),
    )


# For each remark: the warning's subject, what should hold, and its words.
_HAZARDS: dict[str, tuple[str, str, Callable[[_Example], str]]] = {
    "crest": ("a full pipe", "no crest an atmosphere below both ends", _Example.crest),
    "boils": ("a full pipe", "pressures above the vapour pressure", _Example.boils),
    "suction boils": ("the pump", "a suction above the vapour pressure", _Example.suction_boils),
    "chokes": ("the valve", "a flow that does not choke", _Example.chokes),
    "over rating": _over_rating(0, "in flow"),
    "at rest": _over_rating(1, "when the line stands full and at rest"),
    "at shut-off": _over_rating(2, "at shut-off, when the pumps run against a closed outlet"),
}


def warn_of_expansion(fluid: Fluid, drop: Array, inlet: Array) -> None:
    """`inlet` is NaN where it is not known."""
    if not np.any(light := fluid.density < _GAS_DENSITY):
        return
    viscosity = fluid._on_curve("viscosity", 1.0)
    most = fluid.density * np.where(viscosity < _HYDROGEN_VISCOSITY, _HYDROGEN, _HELIUM)
    share = drop / np.where(np.isnan(inlet), most, np.maximum(inlet, 1e-300))
    warn_that(
        "incompressible flow",
        f"The fluid seems to be a gas, and it loses over {_INCOMPRESSIBLE_SHARE * 100:g} % of its "
        "pressure. A gas would expand and lose more than this, as the density is held constant "
        "here. Cut the line into pieces, and give each the density at its own pressure.",
        np.count_nonzero(light & (viscosity < _GAS_VISCOSITY) & (share > _INCOMPRESSIBLE_SHARE)),
    )


def _kpa(pressure: float) -> str:
    return f"{figure(pressure / 1e3)} kPa"


def _distance(metres: float) -> str:
    return f"{metres / 1e3:.6g} km" if abs(metres) >= 1e4 else f"{metres:.6g} m"
