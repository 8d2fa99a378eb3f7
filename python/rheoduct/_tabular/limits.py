"""How large a file may be, and the error for one that cannot be read."""

from typing import NamedTuple

# A long text is judged by so many lines before the rest is split.
OPENING_LINES = 1000


class TableError(ValueError):
    """Why a file cannot be read. `Reading` puts the file's name in front."""


class Limits(NamedTuple):
    """They keep a wrong file, such as a day's log, from taking minutes to refuse."""

    megabytes: int = 10
    lines: int = 110_000  # 100,000 rows, and room for what stands between them
    cells: int = 1_000_000


def check_limit(count: int, most: int, things: str) -> None:
    if count > most:
        raise TableError(
            f"it has more than the limit of {most:,} {things}; save the table by itself"
        )
