"""Plurals, articles and lists, so that messages read as English."""

import difflib
import re
from collections.abc import Iterable

# Spelling misleads in "a unit", "a one-way valve" and "an hour".
_TAKES_AN = re.compile(
    r"(?!uni(?!n|m|d)|us[aeu]|uint|ufunc|eu|one\b|once\b)[aeiou]|hour|nd[a-z]|8|1[18]\b", re.I
)
_SPELLED_OUT = re.compile(r"[A-Z]+\b")


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun, whose `plural` is by default the singular with an s.

    >>> counted(1, "case"), counted(1200, "case"), counted(2, "reading is", "readings are")
    ('1 case', '1,200 cases', '2 readings are')
    """
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def with_article(noun: str) -> str:
    """`noun` after "a" or "an".

    >>> [with_article(noun) for noun in ("Annulus", "Circle", "unit", "ndarray", "L shape")]
    ['an Annulus', 'a Circle', 'a unit', 'an ndarray', 'an L shape']
    """
    vowel = noun[0] in "AEFHILMNORSX" if _SPELLED_OUT.match(noun) else _TAKES_AN.match(noun)
    return f"{'an' if vowel else 'a'} {noun}"


def kind_of(value: object) -> str:
    """The type of `value`, as it stands after "got".

    >>> kind_of(3), kind_of("3"), kind_of(None), kind_of(int)
    ('an int', 'a str', 'None', 'the class int')
    """
    if isinstance(value, type):
        return f"the class {value.__name__}"
    return "None" if value is None else with_article(type(value).__name__)


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """The items as in a sentence.

    >>> listed(["a"]), listed("ab"), listed("abc", "or")
    ('a', 'a and b', 'a, b or c')
    """
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def nearest(word: str, options: Iterable[str], count: int = 3) -> list[str]:
    """The options that are most like `word`. Those that contain it come first.

    >>> nearest("coper", ["brass", "copper", "lead", "concrete"], 2)
    ['copper', 'concrete']
    """

    def likeness(option: str) -> tuple[bool, float]:
        return word in option, difflib.SequenceMatcher(None, word, option).ratio()

    return sorted(options, key=likeness, reverse=True)[:count]


def in_case_terms(message: str) -> str:
    """The library counts elements from 0, and a case file from 1."""
    return re.sub(r"(?:line\.)?elements\[(\d+)\]", lambda m: f"line[{int(m[1]) + 1}]", message)
