"""What a reader of a report should know besides its numbers, in whole sentences."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rheoduct._line.elements import Element
from rheoduct._line.elements.base import named
from rheoduct._line.elements.run import Run
from rheoduct._support.wording import listed

_MOST_NAMED = 3


def thins_beyond_laminar_flow(parts: Sequence[Any]) -> Any:
    """For each case: whether a shear-thinning fluid is not laminar in one of a report's pipes."""
    thins: Any = False
    for part in parts:
        stirred = np.isin(part.regime, ("transitional", "turbulent"))
        thins = thins | (
            stirred & (_numbers(part.flow_index) < 0.999) & (_numbers(part.length) > 0)
        )
    return thins


def range_of_laws(losses: dict[str, np.ndarray]) -> str:
    """`losses` are what the line loses under each law and asymptote, over its own loss."""
    lowest = min(losses, key=lambda name: losses[name].min())
    highest = max(losses, key=lambda name: losses[name].max())
    return (
        "The fluid is shear-thinning and its flow is not laminar, so its friction is uncertain. "
        f"Under the turbulent laws and the asymptotes of polymer solutions, the loss ranges from "
        f"{100 * losses[lowest].min():.0f} % ({lowest}) to {100 * losses[highest].max():.0f} % "
        f"({highest}) of the one shown. A polymer solution, such as a xanthan mud, can be at the "
        "low end: in a narrow pipe, half the friction of the usual laws has been measured. A "
        "slurry with no polymer is nearer the high end. compare_laws gives each pressure drop."
    )


def notes_on_elements(elements: tuple[Element, ...], parts: Sequence[Any]) -> Iterator[str]:
    def in_regime(*regimes: str) -> list[int]:
        return [k for k, part in enumerate(parts) if np.isin(part.regime, regimes).any()]

    if unsure := [k for k in in_regime("transitional") if isinstance(elements[k], Run)]:
        yield (
            f"The flow is transitional in {_several(elements, unsure)}. It may switch between "
            "laminar and turbulent there, and the friction is an interpolation between the two."
        )
    changing = [k for k, x in enumerate(parts) if np.any(x.regime != x.outlet_regime)]
    if changing:
        yield (
            f"The regime changes along {_several(elements, changing)}, as the fluid's temperature "
            "does. The regime and Re in the table are those at the upstream end."
        )
    doubts: dict[str, list[int]] = {}
    for number in in_regime("laminar"):
        if doubt := elements[number]._laminar_doubt():
            doubts.setdefault(doubt, []).append(number)
    for doubt, numbers in doubts.items():
        yield f"The flow is laminar at {_several(elements, numbers)}. {doubt}"
    for number, element in enumerate(elements):
        if element._destroys_dose and (_numbers(parts[number].dose_wppm) > 0).any():
            following = (x for x in elements[number:] if x._adds_dose or isinstance(x, Run))
            if isinstance(next(following, None), Run):
                yield (
                    f"The drag reducer is destroyed by {named(elements, number)}, and the pipe "
                    "behind it has none. Put an injection behind the pump to renew the dose."
                )


def _several(elements: tuple[Element, ...], numbers: list[int]) -> str:
    names = [named(elements, number) for number in numbers[:_MOST_NAMED]]
    if more := len(numbers) - len(names):
        names.append(f"{more:,} more")
    return listed(names, "and")


def _numbers(values: Any) -> np.ndarray:
    return np.asarray(np.ma.filled(values, np.nan), float)
