"""How a line's elements stand to its pipes, and their description for the kernel."""

from collections.abc import Hashable, Iterator
from typing import Any

from rheoduct import fittings
from rheoduct._developed import LineKernel, describe_bore
from rheoduct._fluids import Fluid
from rheoduct._line.elements.base import Element, Place
from rheoduct._sections import Circle, Section
from rheoduct._support.constants import STANDARD_GRAVITY
from rheoduct._support.convert import Values

_ANY_ROUND_BORE = Circle(1.0)


def places(elements: tuple[Element, ...]) -> Iterator[tuple[Element, Place]]:
    is_pipe = [element._wall() is not None for element in elements]
    passed, total = 0, sum(is_pipe)
    for number, element in enumerate(elements):
        yield element, Place(number, passed, total)
        passed += is_pipe[number]


def check_order(elements: tuple[Element, ...]) -> None:
    """Raise unless there is a pipe, and each change of bore stands where it can, and alone."""
    if not any(element._wall() for element in elements):
        raise ValueError("a Line needs at least one Pipe")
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


class Layout:
    """A line whose parameters are floats or plain arrays. Pipes that are alike share a bore.

    With `one_bore`, every pipe is round and of a diameter that the kernel is to find.
    """

    def __init__(self, elements: tuple[Element, ...], *, one_bore: bool = False) -> None:
        self.elements, self.places = elements, list(places(elements))
        self.walls: list[tuple[Section, Values]] = []
        self._bores: list[int] = []
        known: dict[Hashable, int] = {}
        for wall in filter(None, (element._wall() for element in elements)):
            section, roughness = _ANY_ROUND_BORE if one_bore else wall[0], wall[1]
            key = section if section._is_one_case else id(section), _key(roughness)
            if (bore := known.setdefault(key, len(self.walls))) == len(self.walls):
                self.walls.append((section, roughness))
            self._bores.append(bore)
        self._areas: dict[int, Values] = {}
        tanks = [place.passed for element, place in self.places if element._is_tank()]
        self.from_tank, self.into_tank = 0 in tanks, len(self._bores) in tanks

    def bore(self, pipe: int) -> int:
        return self._bores[pipe]

    def area(self, pipe: int) -> Values:
        if (bore := self._bores[pipe]) not in self._areas:
            self._areas[bore] = self.walls[bore][0]._geometry().area
        return self._areas[bore]

    def per_area(self, pipe: int) -> Values:
        """The numbers before the first pipe and after the last are the line's ends."""
        last = len(self._bores) - 1
        if (pipe < 0 and self.from_tank) or (pipe > last and self.into_tank):
            return 0.0
        return 1 / self.area(min(max(pipe, 0), last))

    def describe_elements(self) -> list[dict[str, Any]]:
        return [element._describe(place, self) for element, place in self.places]

    def kernel(self, fluid: Fluid, turbulent_law: str) -> LineKernel:
        elements = self.describe_elements()
        rises = (element._extent()[1] for element in self.elements)
        parts = {
            "bores": [describe_bore(fluid, *wall, turbulent_law) for wall in self.walls],
            "elements": elements,
            "static_head": STANDARD_GRAVITY * _total(rises),
            "has_pump": any(element._drives for element in self.elements),
            "has_step": any(element._changes_bore for element in self.elements),
            "inlet_bore": -1 if self.from_tank else self._bores[0],
            "outlet_bore": -1 if self.into_tank else self._bores[-1],
        }
        if any(element.get("size_constant") for element in elements):
            edges, sizes = fittings._nominal_size_table()
            parts |= {"nominal_edges": (edges,), "nominal_sizes": (sizes,)}
        return LineKernel(fluid, turbulent_law, parts)


def _key(value: Values) -> Hashable:
    return value if type(value) is float else (id(value),)


def _total(values: Iterator[Values]) -> Values:
    """With the floats added first, so that an array is passed over once."""
    ordered = sorted(values, key=lambda value: type(value) is not float)
    return sum(ordered, 0.0)
