"""Cross-sections of pipes and ducts: a file for each shape, and one list of them."""

from rheoduct._sections.annulus import Annulus
from rheoduct._sections.base import KINK, Section, finite_log, require_section
from rheoduct._sections.circle import Circle
from rheoduct._sections.ellipse import Ellipse
from rheoduct._sections.plates import ParallelPlates
from rheoduct._sections.polygon import Polygon
from rheoduct._sections.rectangle import Rectangle
from rheoduct._sections.triangle import HALF_APEX, IsoscelesTriangle

SECTIONS: tuple[type[Section], ...] = (
    Circle,
    Annulus,
    ParallelPlates,
    Rectangle,
    IsoscelesTriangle,
    Ellipse,
    Polygon,
)

__all__ = [
    "HALF_APEX",
    "KINK",
    "SECTIONS",
    "Annulus",
    "Circle",
    "Ellipse",
    "IsoscelesTriangle",
    "ParallelPlates",
    "Polygon",
    "Rectangle",
    "Section",
    "finite_log",
    "require_section",
]
