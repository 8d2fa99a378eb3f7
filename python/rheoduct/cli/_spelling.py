"""Text for a stream that is not Unicode, as a pipe or a redirection on Windows is not.

Python writes to a pipe in one code page, such as 1252, and `more` or PowerShell reads it in
another, such as 437, which turns m³/h into m│/h. The two agree on ASCII, so signs are spelt in it.
"""

import re
import unicodedata
from typing import TextIO

_POWER = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ]+")
_MICRO = re.compile("[µμ](?=[A-Za-z])")
_DEGREE = re.compile("(?<![Nn])°")  # But n° is a number.
# A Greek letter on its own is a symbol. Among others it is part of a word.
_GREEK_SYMBOL = re.compile("(?<![Ά-ώ])[Α-Ωα-ω](?![Ά-ώ])")
_SIGNS = str.maketrans(
    dict(zip("−–‐·⋅×′″‘’“”₀₁₂₃₄₅₆₇₈₉", "---**x'\"''\"\"0123456789", strict=True))
    | {"±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf", "√": "sqrt"}
    | {"—": "-", "→": "->", "…": "...", "\N{COMBINING DOT ABOVE}": "_dot"}
)


def spelt_for(stream: TextIO, text: str) -> str:
    """`text` as `stream` can carry it. A letter that its code page lacks becomes an escape."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    if text.isascii() or encoding.lower().startswith("utf"):
        return text
    text = _POWER.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
    text = _GREEK_SYMBOL.sub(_letter_name, _MICRO.sub("u", _DEGREE.sub("deg", text)))
    return text.translate(_SIGNS).encode(encoding, "backslashreplace").decode(encoding)


def _letter_name(letter: re.Match[str]) -> str:
    name = unicodedata.name(letter[0], "?").split()[-1].replace("LAMDA", "LAMBDA")
    return name.capitalize() if letter[0].isupper() else name.lower()
