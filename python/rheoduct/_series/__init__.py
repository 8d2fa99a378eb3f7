"""The laminar law of any fluid in any section, as a correction to that of a round pipe.

The correction is ``c = ln(τw in the section / τw in the pipe)`` at the same ``Γ = 8V/D_h``. It is
small and smooth, and depends only on the shape parameters of the fluid and the section, and on
where the flow stands on the flow curve. A series is a polynomial through the duct solver's values
of it. Unlike a direct solve it is one smooth function of the flow, which can be inverted exactly.

All parameters here are floats or plain arrays, and a fluid is one that has the flow curve.
"""

from rheoduct._series.constants import SimilarSections, constant_series, sections_like
from rheoduct._series.correction import clear_caches, section_series, threshold_series
from rheoduct._series.laminar import mean_wall_stress
from rheoduct._series.solver import job_of, solved_stress, threshold_of

__all__ = [
    "SimilarSections",
    "clear_caches",
    "constant_series",
    "job_of",
    "mean_wall_stress",
    "section_series",
    "sections_like",
    "solved_stress",
    "threshold_of",
    "threshold_series",
]
