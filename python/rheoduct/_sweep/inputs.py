"""What a sweep takes for an uncertain input, and the checks on it."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from rheoduct._support.convert import Array, is_quantity


class Joint(Protocol):
    """Several values that are drawn together and reach the model as one object.

    An input is drawn so if it has a method ``_joint()`` that gives one of these, which pickles.
    """

    @property
    def names(self) -> Sequence[str]:
        """One name for each value."""

    def draw(self, scores: Array) -> Any:
        """The model's argument, from a row of independent standard normal scores for each name."""


def is_distribution(value: object) -> bool:
    """Whether `value` has a quantile function, under SciPy's older name or its newer one."""
    return hasattr(value, "ppf") or hasattr(value, "icdf")


def is_joint(value: object) -> bool:
    return hasattr(type(value), "_joint")


def gives_integers(distribution: Any) -> bool:
    """Whether it is discrete on the integers, so that a model may index with its samples."""
    family = getattr(distribution, "dist", distribution)
    listed = np.asarray(getattr(family, "xk", 0))
    return (
        hasattr(family, "pmf")
        and not hasattr(family, "pdf")
        and bool(np.all(listed % 1 == 0) and distribution.ppf(0.5) % 1 == 0)
    )


def with_plain_temperatures(value: Any) -> Any:
    """A SciPy distribution whose ``loc`` and ``scale`` are pint temperatures, in kelvin.

    The scale is a difference, so 2 °C is 2 K there. Anything else comes back as it is.
    """
    count = getattr(getattr(value, "dist", None), "numargs", None)
    if count is None:
        return value
    given = dict(zip(("loc", "scale"), value.args[count:], strict=False)) | value.kwds
    centre: Any = given.get("loc")
    spread: Any = given.get("scale")
    if not all(is_quantity(each) and each.check("[temperature]") for each in (centre, spread)):
        return value
    kelvin = {"loc": centre.m_as("K"), "scale": (spread - type(spread)(0, spread.units)).m_as("K")}
    return value.dist(*value.args[:count], **given | kelvin)


def check_input(name: object, value: Any) -> None:
    if not isinstance(name, str):
        raise TypeError(f"the keys of inputs must be the model's argument names; got {name!r}")
    if not is_distribution(value):
        if hasattr(value, "rvs"):
            raise TypeError(
                f"input {name!r} has no quantile function (ppf): give one distribution of one "
                "variable for each input, and relate them with correlation="
            )
        return
    if any(map(is_quantity, [*getattr(value, "args", ()), *getattr(value, "kwds", {}).values()])):
        raise TypeError(
            f"input {name!r} has parameters with units, which SciPy drops. Give them in SI. Only a "
            "temperature may have units, on both its loc and its scale"
        )
    try:
        median = (getattr(value, "ppf", None) or value.icdf)(0.5)
    except TypeError as error:
        raise TypeError(f"input {name!r} is a distribution without its parameters") from error
    if is_quantity(median):
        raise TypeError(f"input {name!r} gives quantities in {median.units}; give plain SI numbers")
    if np.ndim(median) != 0:
        raise ValueError(f"input {name!r} has array parameters; it must be a single distribution")
    if not np.isfinite(median):
        raise ValueError(
            f"input {name!r} has impossible parameters, such as a scale that is not positive: "
            f"its median is {median}"
        )
