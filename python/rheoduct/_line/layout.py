"""How a line's elements stand to its pipes, and their description for the kernel."""

from collections.abc import Callable, Hashable, Iterable, Iterator

import numpy as np

from rheoduct._developed import Description, describe_bore
from rheoduct._fluids import Fluid
from rheoduct._line.elements.base import Element, Place, named
from rheoduct._line.elements.run import Run, is_zero
from rheoduct._line.ends import Ends
from rheoduct._sections import Circle, Section
from rheoduct._support.constants import ATMOSPHERE, STANDARD_GRAVITY
from rheoduct._support.errors import warn_that
from rheoduct._support.fitting_data import nominal_size_table
from rheoduct._support.plain import Plain

_ANY_ROUND_BORE = Circle(1.0)


def runs_of(elements: Iterable[Element]) -> list[Run]:
    """The pipes and routes."""
    return [element for element in elements if isinstance(element, Run)]


def places(elements: tuple[Element, ...]) -> Iterator[tuple[Element, Place]]:
    passed, total = 0, len(runs_of(elements))
    for number, element in enumerate(elements):
        yield element, Place(number, passed, total)
        passed += isinstance(element, Run)


def check_order(elements: tuple[Element, ...]) -> None:
    """Raise unless there is a pipe, and each change of bore stands where it can, and alone."""
    if not runs_of(elements):
        raise ValueError("a Line needs at least one Pipe or Route")
    stepped_after = -1
    for element, place in places(elements):
        if element._changes_bore:
            fits, where = element._fits(place)
            if stepped_after == place.passed or not fits:
                raise ValueError(
                    f"the {type(element).__name__} at elements[{place.number}] must be the only "
                    f"change of bore {where}"
                )
            stepped_after = place.passed


def warn_of_gaps(elements: tuple[Element, ...]) -> None:
    """Only the rises of a route count, so a survey that starts at another height is moved."""
    reached: Plain | None = None
    for number, run in enumerate(elements):
        if not isinstance(run, Run):
            continue
        origin = run._origin()
        if origin and origin[1] and isinstance(reached, float) and abs(origin[1] - reached) > 0.1:
            warn_that(
                "the survey",
                f"The survey of {named(elements, number)} starts at an elevation of {origin[1]:g} "
                f"m, but the line has reached {reached:g} m there. The route is moved to meet the "
                "line. If the two really differ, put a Pipe with that rise between them.",
                1,
            )
        start = origin[1] if origin else reached
        reached = start + run.rise if start is not None and type(run.rise) is float else None


class Layout:
    """A line whose parameters are floats or plain arrays. Pipes that are alike share a bore.

    With `one_bore`, every pipe is round and of a diameter that the kernel is to find. The kernel
    has a row for each element, and one before a pipe whose section changes with no step.
    """

    def __init__(self, elements: tuple[Element, ...], *, one_bore: bool = False) -> None:
        self.elements, self.places, self.runs = elements, list(places(elements)), runs_of(elements)
        self.walls: list[tuple[Section, Plain]] = []
        self._bores: list[int] = []
        self._sections: list[Hashable] = []
        known: dict[Hashable, int] = {}
        for run in self.runs:
            section = _ANY_ROUND_BORE if one_bore else run.section
            self._sections.append(section if section._is_one_case else id(section))
            key = self._sections[-1], _key(run.roughness)
            if (bore := known.setdefault(key, len(self.walls))) == len(self.walls):
                self.walls.append((section, run.roughness))
            self._bores.append(bore)
        self._areas: dict[int, Plain] = {}
        tanks = [place.passed for element, place in self.places if element._is_tank]
        self.from_tank, self.into_tank = 0 in tanks, len(self.runs) in tanks
        self.is_rated = any(run._is_rated for run in self.runs)
        self.has_pump = any(element._drives for element in elements)

        self.rows: list[int] = []  # The kernel's row of each element.
        stepped = {place.passed for element, place in self.places if element._changes_bore}
        row = -1
        for element, (_, pipe, _) in self.places:
            unstepped = isinstance(element, Run) and pipe > 0 and pipe not in stepped
            row += 2 if unstepped and self._sections[pipe] != self._sections[pipe - 1] else 1
            self.rows.append(row)

    def bore(self, pipe: int) -> int:
        return self._bores[pipe]

    def area(self, pipe: int) -> Plain:
        if (bore := self._bores[pipe]) not in self._areas:
            self._areas[bore] = self.walls[bore][0]._geometry().area
        return self._areas[bore]

    def describe_elements(self) -> list[Description]:
        """A description for each of the kernel's rows."""
        described: list[Description] = []
        for (element, place), row in zip(self.places, self.rows, strict=True):
            if row > len(described):
                after, before = self._bores[place.passed], self._bores[place.passed - 1]
                described.append({"kind": "transition", "bore": after, "bore_before": before})
            described.append(element._describe(place, self))
        return described

    def describe(self, fluid: Fluid, turbulent_law: str, *, at_rest: bool = False) -> Description:
        """What cpp/line/line.hpp reads, but for the fluid and the pressures."""
        elements = self.describe_elements()
        parts: Description = {
            "bores": [describe_bore(fluid, *wall, turbulent_law, at_rest) for wall in self.walls],
            "elements": elements,
            "static_head": STANDARD_GRAVITY * _total(run.rise for run in self.runs),
            "has_pump": self.has_pump,
            "has_step": any(element._changes_bore for element in self.elements),
            "inlet_bore": -1 if self.from_tank else self._bores[0],
            "outlet_bore": -1 if self.into_tank else self._bores[-1],
        }
        if (solids := fluid._solids()) is not None:
            parts["solids"] = solids
            for element, row in zip(self.elements, self.rows, strict=True):
                elements[row] |= element._levelness() if isinstance(element, Run) else {}
        if any(element.get("size_constant") for element in elements):
            edges, sizes = nominal_size_table()
            parts |= {"nominal_edges": (edges,), "nominal_sizes": (sizes,)}
        return parts

    def needs_pressures(self, fluid: Fluid, ends: Ends) -> bool:
        """Whether the pressure along the line can change an answer, or call for a warning."""
        if ends.are_known or self.is_rated or not is_zero(ends.vapour_pressure):
            return True
        if any(element._drives for element in self.elements[1:]) or len(set(self._sections)) > 1:
            return True
        # Only a descent can raise the pressure then, and one even slope has no point between.
        sloping = [run for run in self.runs if run._origin() or not is_zero(run.rise)]
        if not sloping or (
            len(self.elements) == 1 and not sloping[0]._origin() and len(fluid._members()) == 1
        ):
            return False
        heights = (top - bottom for bottom, top in (run._relief() for run in sloping))
        relief = sum(np.fmax.reduce(height, axis=None, initial=0) for height in heights)
        heaviest = np.fmax.reduce(fluid._greatest_density(), axis=None, initial=0)
        return bool(relief * heaviest * STANDARD_GRAVITY > ATMOSPHERE)

    def with_ground(
        self, parts: Description, in_pieces: Callable[[Run], bool], ends: Ends | None, changes: bool
    ) -> Description:
        """`parts`, with what the kernel needs to follow the pressure, or a fluid that `changes`."""
        rows = list(parts["elements"])
        for element, row in zip(self.elements, self.rows, strict=True):
            if isinstance(element, Run):
                rated = element._is_rated and ends is not None
                terrain, height = element._ground(in_pieces(element))
                has_terrain = terrain.has_interior or changes
                rows[row] = rows[row] | {
                    "height": height,
                    "rating": element.rating if rated else None,
                    "terrain": terrain.describe(rated and not changes) if has_terrain else None,
                }
        if ends is None:
            return parts | {"elements": rows}
        is_inspected = self.is_rated or (ends.are_known and len(self.runs) < len(self.elements))
        pressures = ends._parameters() | {"inspects_elements": is_inspected}
        return parts | {"elements": rows, "ends": pressures}


def friction_varies(fluid: Fluid) -> bool:
    """Whether a dose that decays changes it along one pipe."""
    dosing = fluid._polymer().get("dosing")
    return bool(dosing and np.isfinite(dosing["decay_length"]).any())


def _key(value: Plain) -> Hashable:
    return value if type(value) is float else (id(value),)


def _total(values: Iterator[Plain]) -> Plain:
    """With the floats added first, so that an array is passed over once."""
    ordered = sorted(values, key=lambda value: type(value) is not float)
    return sum(ordered, 0.0)
