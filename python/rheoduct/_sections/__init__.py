"""Cross-sections of pipes and ducts."""

from rheoduct._sections.base import (
    Annulus,
    Circle,
    IsoscelesTriangle,
    ParallelPlates,
    Polygon,
    Rectangle,
    Section,
    require_section,
)

__all__ = [
    "Annulus",
    "Circle",
    "IsoscelesTriangle",
    "ParallelPlates",
    "Polygon",
    "Rectangle",
    "Section",
    "require_section",
]
