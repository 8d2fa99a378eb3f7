"""Case files: reading, solving and writing them."""

from rheoduct._case.case import Case
from rheoduct._case.read import read_case
from rheoduct._case.solution import CaseSolution
from rheoduct._case.table import CaseError

__all__ = ["Case", "CaseError", "CaseSolution", "read_case"]
