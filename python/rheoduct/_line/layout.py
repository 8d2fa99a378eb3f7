"""Which pipe each local loss belongs to, and its coefficients. All parameters are plain."""

from typing import NamedTuple

from rheoduct import fittings
from rheoduct._line.elements import Contraction, Element, Entrance, Exit, Fitting, Pipe
from rheoduct._support.convert import Values
from rheoduct._support.domains import reject


class LocalLoss(NamedTuple):
    """``K = laminar/Re + loss + share · polymer_loss`` velocity heads in pipe number `pipe`."""

    pipe: int
    laminar_loss: Values
    forward_loss: Values
    backward_loss: Values
    forward_polymer_loss: Values
    backward_polymer_loss: Values


class Layout:
    """The pipes of a line, and its local losses by their place among the elements."""

    def __init__(self, elements: tuple[Element, ...]) -> None:
        self.pipes = [element for element in elements if isinstance(element, Pipe)]
        geometries = [pipe.section._geometry() for pipe in self.pipes]
        self.areas = [geometry[0] for geometry in geometries]
        self.diameters = [geometry[2] for geometry in geometries]
        self.from_tank = any(isinstance(element, Entrance) for element in elements)
        self.into_tank = any(isinstance(element, Exit) for element in elements)

        self.losses: dict[int, LocalLoss] = {}
        before = -1
        for place, element in enumerate(elements):
            if isinstance(element, Pipe):
                before += 1
            elif isinstance(element, Fitting):
                self.losses[place] = self._fitting(element, max(before, 0))
            else:
                self.losses[place] = self._step(element, place, before)

    def kinetic(self, pipe: int) -> Values:
        """1/A² of a pipe. The numbers before the first and after the last are the line's ends."""
        if (pipe < 0 and self.from_tank) or (pipe >= len(self.pipes) and self.into_tank):
            return 0.0
        area = self.areas[min(max(pipe, 0), len(self.pipes) - 1)]
        return 1 / (area * area)

    def _fitting(self, fitting: Fitting, pipe: int) -> LocalLoss:
        laminar, k, ratio = 0.0, fitting.k, 1.0
        if k is None and fitting.name is not None:
            entry = fittings.lookup(fitting.name)
            laminar, ratio = entry.laminar_constant, entry.polymer_ratio
            k = entry.turbulent_coefficient(self.diameters[pipe])
        if fitting.polymer_ratio is not None:
            ratio = fitting.polymer_ratio
        total = fitting.count * k
        extra = total * (ratio - 1)
        return LocalLoss(pipe, fitting.count * laminar, total, total, extra, extra)

    def _step(self, step: Element, place: int, before: int) -> LocalLoss:
        narrows = isinstance(step, Contraction | Entrance)
        narrow, wide = (before + 1, before) if narrows else (before, before + 1)
        ratio: Values = 0.0
        if not isinstance(step, Entrance | Exit):
            ratio = self.areas[narrow] / self.areas[wide]
            name = f"the area ratio of the {type(step).__name__} at elements[{place}]"
            side = "after" if narrows else "before"
            ratio = reject(
                name, ratio, ratio > 1 + 1e-12, f"at most 1, with the narrow pipe {side} it"
            )
        inwards = fittings._CONTRACTION_LOSS * (1 - ratio)
        extra = inwards * (fittings._CONTRACTION_POLYMER_RATIO - 1)
        outwards = (1 - ratio) ** 2
        if narrows:
            return LocalLoss(narrow, 0.0, inwards, outwards, extra, 0.0)
        return LocalLoss(narrow, 0.0, outwards, inwards, 0.0, extra)


def check_order(elements: tuple[Element, ...]) -> None:
    """Raise unless each change of bore stands where it can, and alone."""
    total = sum(isinstance(element, Pipe) for element in elements)
    if not total:
        raise ValueError("a Line needs at least one Pipe")
    passed, stepped = 0, False
    for place, element in enumerate(elements):
        if isinstance(element, Pipe):
            passed, stepped = passed + 1, False
        elif not isinstance(element, Fitting):
            if isinstance(element, Entrance):
                fits, where = passed == 0, "before the first Pipe"
            elif isinstance(element, Exit):
                fits, where = passed == total, "after the last Pipe"
            else:
                fits, where = 0 < passed < total, "between two Pipes"
            if stepped or not fits:
                kind = type(element).__name__
                raise ValueError(
                    f"the {kind} at elements[{place}] must be the only change of bore {where}"
                )
            stepped = True
