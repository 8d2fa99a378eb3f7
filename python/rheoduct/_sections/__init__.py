"""Cross-sections of pipes and ducts: a file for each shape, and one list of them."""

from rheoduct._sections.annulus import Annulus
from rheoduct._sections.base import Section, require_section
from rheoduct._sections.circle import Circle
from rheoduct._sections.ellipse import Ellipse
from rheoduct._sections.plates import ParallelPlates
from rheoduct._sections.polygon import Polygon
from rheoduct._sections.rectangle import Rectangle
from rheoduct._sections.triangle import IsoscelesTriangle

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
    "SECTIONS",
    "Annulus",
    "Circle",
    "Ellipse",
    "IsoscelesTriangle",
    "ParallelPlates",
    "Polygon",
    "Rectangle",
    "Section",
    "require_section",
]
