"""Developed flow of any fluid, in any section and regime: the way into the line's kernel."""

from rheoduct._developed.kernel import LineKernel, describe_bore
from rheoduct._developed.laws import DEFAULT_LAW, TURBULENT_LAWS, law_name
from rheoduct._developed.wall import wall_stress

__all__ = [
    "DEFAULT_LAW",
    "TURBULENT_LAWS",
    "LineKernel",
    "describe_bore",
    "law_name",
    "wall_stress",
]
