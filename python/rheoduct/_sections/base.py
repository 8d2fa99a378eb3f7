"""What every cross-section says about itself. Lengths are in metres and may be arrays."""

import reprlib
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from rheoduct._support.convert import Array, Values
from rheoduct._support.domains import POSITIVE
from rheoduct._support.errors import ConvergenceError
from rheoduct._support.kernels import Kernel
from rheoduct._support.record import Record, apply, parameter

LENGTH = parameter(POSITIVE, "m")
# A section this thin, for its length, stands for the limit of its family.
THINNEST = 1e-8
# The name of a shape parameter whose sign says which part of the section starts to flow first.
KINK = "past_kink"

finite_log = Kernel("finite_log").on_arrays


class Geometry(NamedTuple):
    area: Array
    perimeter: Array
    hydraulic_diameter: Array


class Span(NamedTuple):
    """Where a flow that depends on one coordinate lies, in m: between two radii, or out to a
    distance from a plane that has a `half_width`."""

    inner: float
    outer: float
    half_width: float | None = None


class Usage(NamedTuple):
    """How `rheoduct duct` takes a section."""

    word: str
    dimensions: dict[str, str]  # The fields as arguments, and what the help calls them.
    spare: tuple[float, ...] = ()  # The last ones, where only the proportions matter.


class Section(Record):
    """The base of all cross-sections.

    Every dimension is in metres and may be an array. Dimensions broadcast with each other, and
    with the parameters of the fluid and the line.

    Examples
    --------
    >>> import rheoduct as rd
    >>> isinstance(rd.Circle(0.1), rd.Section)
    True
    """

    # The private methods take dimensions that are floats or plain arrays.

    _name: ClassVar[str]  # In a case file.
    _usage: ClassVar[Usage]
    _is_round: ClassVar[bool] = False
    # Whether API RP 13D takes it for a slot.
    _is_slot: ClassVar[bool] = False
    # Where the stress is proportional to the distance from the middle, the mean velocity is a
    # moment of the flow curve (Rabinowitsch and Mooney): ∫ τ^(power − 1) γ̇ dτ / τw^power.
    _mooney_power: ClassVar[int | None] = None

    @property
    def area(self) -> Values:
        """The area open to the flow, in m².

        Examples
        --------
        >>> import rheoduct as rd
        >>> rd.Rectangle(3, 1).area
        3.0
        """
        return apply(partial(_measure, "area"), {"section": self}, {})

    @property
    def perimeter(self) -> Values:
        """The wetted perimeter, in m.

        Examples
        --------
        >>> import rheoduct as rd
        >>> rd.Rectangle(3, 1).perimeter
        8.0
        """
        return apply(partial(_measure, "perimeter"), {"section": self}, {})

    @property
    def hydraulic_diameter(self) -> Values:
        """``D_h = 4 area / perimeter``, in m.

        Examples
        --------
        >>> import rheoduct as rd
        >>> rd.Rectangle(3, 1).hydraulic_diameter
        1.5
        """
        return apply(partial(_measure, "hydraulic_diameter"), {"section": self}, {})

    def _geometry(self) -> Geometry:
        raise NotImplementedError

    def _cheeger(self) -> Array:
        """The least perimeter over area of any part of the section, in 1/m.

        A fluid with a yield stress starts to flow at a pressure gradient of τ_y times this.
        """
        raise NotImplementedError

    def _shape(self) -> dict[str, Any]:
        """The name of one of the duct solver's meshers, and the dimensions that it takes."""
        return {"name": self._name, **self._parameters()}

    def _span(self) -> Span:
        """Of one section that is one-dimensional."""
        raise NotImplementedError

    def _wall_points(self, along: Array) -> Array:
        """The (y, z) at these fractions of the way round one section's walls, as it is meshed."""
        outline = self._outline()
        if outline is None:
            raise NotImplementedError
        closed = np.vstack([outline, outline[:1]])
        return np.column_stack([np.interp(along, progress(closed), axis) for axis in closed.T])

    def _outline(self) -> Array | None:
        """The (y, z) vertices of one section with straight walls; None for curved or open ones."""
        return None

    def _is_one_dimensional(self) -> bool:
        """Whether the velocity depends on one coordinate, so that it is found by quadrature."""
        return self._mooney_power is not None

    def _shape_parameters(self) -> dict[str, Array]:
        """The numbers that tell this section from others of its family, whatever their size.

        Laminar friction is a smooth function of them, which changes over about one unit. Any limits
        that they have are at 0 or 1.
        """
        return {}

    def _plastic_shape_parameters(self) -> dict[str, Array]:
        """The same for a fluid with a yield stress. Friction may have a kink where `KINK` is 0."""
        return self._shape_parameters()

    def _similar(self, **shape: Array | float) -> Self:
        """A section of this family, about 1 m in size, that has these shape parameters."""
        return self


def least_ratio(opened: Callable[[Array], tuple[Array, Array]], radius: Array) -> Array:
    """The Cheeger constant of a section without necks, from a radius at or below its reciprocal.

    `opened` gives the area and perimeter of the part that discs of a radius can cover. That part
    has the least perimeter over area when this is 1/radius, and the iteration is
    Newton's method on that equation.
    """
    for _ in range(60):
        area, perimeter = opened(radius)
        radius, before = area / perimeter, radius
        if not np.any(radius > before * (1 + 1e-8)):
            return np.asarray(1 / radius)
    raise ConvergenceError(
        "the pressure gradient at which a fluid with a yield stress starts to flow in this section "
        "was not found; check that the section's dimensions are in metres and of ordinary size"
    )


def progress(points: Array) -> Array:
    """The fraction of a path's length that lies before each of its points."""
    distance = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    return np.asarray(distance / distance[-1])


def round_wall(along: Array) -> Array:
    """The (y, z) at these fractions of the way round a circle whose diameter is 1."""
    angle = 2 * np.pi * along
    return np.column_stack([np.cos(angle) / 2, np.sin(angle) / 2])


def geometry_from(area: Array, perimeter: Array) -> Geometry:
    return Geometry(area, perimeter, 4 * area / perimeter)


def require_section(section: object) -> None:
    if not isinstance(section, Section):
        raise TypeError(
            "section must be a section such as rd.Circle(diameter) or rd.Polygon(vertices); "
            f"got {reprlib.repr(section)}"
        )


def _measure(name: str, section: Section) -> Values:
    return getattr(section._geometry(), name)
