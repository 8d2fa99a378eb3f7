"""Warnings, gathered while a command runs and shown as notes after its result."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rheoduct._support.wording import in_case_terms
from rheoduct.cli._terminal import complain, show_json


class Notes:
    def __init__(self, caught: list[warnings.WarningMessage], reword: Callable[[str], str]) -> None:
        self._caught = caught
        self._reword = reword

    def texts(self) -> list[str]:
        return list(dict.fromkeys(self._reword(str(warning.message)) for warning in self._caught))

    def finish(self, result: dict[str, Any], as_json: bool, show: Callable[[], None]) -> None:
        """Print a command's result, as JSON or by calling `show`, and then the notes."""
        if as_json:
            show_json(result | {"notes": self.texts()})
        else:
            show()
        for text in self.texts():
            complain("note", text)


@contextmanager
def taking_notes(reword: Callable[[str], str] = in_case_terms) -> Iterator[Notes]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        # Some libraries' deprecations are UserWarnings too, but say nothing of the user's case.
        warnings.simplefilter("ignore", DeprecationWarning)
        yield Notes(caught, reword)
