"""Several fluids in one line."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from rheoduct._fluids.base import Fluid
from rheoduct._fluids.changing import ChangingFluid
from rheoduct._support.arrays import elementwise
from rheoduct._support.convert import Array, Numbers, Values
from rheoduct._support.declarations import parameter
from rheoduct._support.domains import NON_NEGATIVE, checked
from rheoduct._support.record import Record
from rheoduct._support.wording import counted, kind_of

_VOLUME = NON_NEGATIVE._replace(high=np.inf, requirement="zero or positive")


@dataclass(frozen=True, eq=False)
class _Volume(Record):
    volume: Values = field(metadata=parameter(_VOLUME, "m**3"))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Batches(ChangingFluid):
    """Several fluids that follow each other through a line, with sharp fronts between them.

    Give it to a `Line` in place of a fluid. Each batch has its own friction and its own weight, and
    a fitting or a pump works in the fluid that stands at its place. The volumes broadcast, so an
    array of them gives the pressure all through a product change, a flush or a cement job.

    Parameters
    ----------
    fluids : sequence of Fluid
        From the inlet on. Each may be of any model.
    volumes : sequence of float or array
        In m³, of each fluid but the last, which fills the rest of the line. What does not fit in
        the line has left it.

    Raises
    ------
    ValueError
        For a negative volume, or unless there is one volume fewer than there are fluids.

    Examples
    --------
    >>> import rheoduct as rd
    >>> water = rd.Newtonian(viscosity=1e-3, density=1000)
    >>> syrup = rd.Newtonian(viscosity=0.5, density=1300)
    >>> line = rd.Line([rd.Pipe(100, rd.Circle(0.05))])
    >>> line.pressure_drop(Batches([water, syrup], volumes=[[0, 0.1, 0.2]]), 1e-3).round(-2)
    array([325900., 163200.,   6300.])
    """

    fluids: tuple[Fluid, ...]
    _volumes: tuple[_Volume, ...]

    def __init__(self, fluids: Iterable[Fluid], volumes: Iterable[Numbers]) -> None:
        self._set("fluids", _listed("fluids", fluids))
        for place, fluid in enumerate(self.fluids):
            if not isinstance(fluid, Fluid) or fluid._batches() or fluid._solids() is not None:
                raise TypeError(
                    f"fluids[{place}] must be one fluid without settling solids, such as "
                    f"rd.Newtonian(...); got {kind_of(fluid)}"
                )
        given = _listed("volumes", volumes)
        if len(self.fluids) != len(given) + 1:
            raise ValueError(
                "volumes must hold a volume for each fluid but the last, which fills the rest of "
                f"the line; got {counted(len(given), 'volume')} for "
                f"{counted(len(self.fluids), 'fluid')}. An array of volumes for one batch goes "
                "inside the list"
            )
        self._set("_volumes", tuple(map(_volume, range(len(given)), given)))

    @classmethod
    def pumping(
        cls, schedule: Iterable[tuple[Fluid, Numbers]], into: Fluid, pumped: Numbers
    ) -> "Batches":
        """The batches in a line after some volume of a schedule has been pumped into it.

        Parameters
        ----------
        schedule : sequence of (Fluid, float or array)
            Each fluid with its volume in m³, in the order in which they are pumped. The last one
            goes on for as long as the pump runs.
        into : Fluid
            What fills the line at the start.
        pumped : float or array
            The volume so far, in m³.

        Returns
        -------
        Batches

        Examples
        --------
        >>> import rheoduct as rd
        >>> mud, cement = (rd.Newtonian(viscosity=0.05, density=rho) for rho in (1200, 1900))
        >>> rd.Batches.pumping([(cement, 20), (mud, 30)], into=mud, pumped=25).volumes
        (5.0, 20.0)
        """
        stages = _listed("schedule", schedule)
        if not stages or not all(isinstance(x, tuple | list) and len(x) == 2 for x in stages):
            raise ValueError("schedule must be a list of (fluid, volume), in the order of pumping")
        sizes = {f"volumes[{k}]": volume for k, (_, volume) in enumerate(stages)}
        given = {"pumped": pumped} | sizes
        volumes = elementwise(_entered, given, dict.fromkeys(given, "m**3"), outputs=len(given))
        return cls([fluid for fluid, _ in reversed(stages)] + [into], volumes[:0:-1])

    @property
    def volumes(self) -> tuple[Values, ...]:
        """Of each fluid but the last, in m³."""
        return tuple(each.volume for each in self._volumes)

    def __repr__(self) -> str:
        return f"Batches({list(self.fluids)!r}, volumes={list(self.volumes)!r})"

    def _members(self) -> tuple[Fluid, ...]:
        return self.fluids

    def _entering(self) -> Fluid:
        return self.fluids[0]

    def _polymer(self) -> dict[str, object]:
        return {"kind": "none", "asymptote": "virk"}  # Each batch has its own.

    def _mapped(self, change: Callable[[Fluid], Fluid]) -> Fluid:
        mapped: Fluid = self._with({"fluids": tuple(x._mapped(change) for x in self.fluids)})
        return mapped

    def _batches(self) -> tuple[tuple[Fluid, Values], ...]:
        return tuple(zip(self.fluids, (*self.volumes, np.inf), strict=True))

    def _check_use(self, in_line: bool) -> None:
        if not in_line:
            raise TypeError(
                "Batches are several fluids, and only the steady flow of a Line can take them. "
                "Give one of their fluids here"
            )
        for fluid in self.fluids:
            fluid._check_use(in_line)


def _listed(name: str, items: Iterable[object]) -> tuple[Values, ...]:
    try:
        return tuple(items)
    except TypeError:
        raise TypeError(f"{name} must be a list; got {kind_of(items)}") from None


def _volume(place: int, given: Numbers) -> _Volume:
    try:
        return _Volume(given)
    except (TypeError, ValueError) as error:
        raise type(error)(str(error).replace("volume", f"volumes[{place}]", 1)) from None


def _entered(pumped: Array, *sizes: Array) -> tuple[Array, ...]:
    """`pumped`, and then how much of each stage that is."""
    pumped = checked("pumped", NON_NEGATIVE, pumped)
    *whole, _ = (checked("a volume of the schedule", _VOLUME, size) for size in sizes)
    starts = accumulate(whole, initial=np.zeros(()))
    ends = zip(starts, [*whole, np.array(np.inf)], strict=True)
    return pumped, *(np.clip(pumped - start, 0, size) for start, size in ends)
