"""From the bytes of a case file to its tables, within limits."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from rheoduct._case.table import CaseError, Table

FORMAT = 1
MOST_BYTES = 1_000_000
_DEEPEST = 16
_LONGEST_WORD = 1000

_FORMAT_LINE = re.compile(rf"^format *= *{FORMAT}(?= *(?:#|$))", re.MULTILINE)
_TOKENS = re.compile(
    r"""(?P<comment> \#[^\n]* )
      | (?P<text> "{3} (?:\\.|[^\\])*? (?:"{3,5}|\Z) | '{3} .*? (?:'{3,5}|\Z)
                | " (?:\\.|[^"\\\n])*+ "? | ' [^'\n]*+ '? )
      | (?P<word> [\w+-]+ )
      | [^ \t]""",
    re.VERBOSE | re.DOTALL,
)


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise CaseError(f"too large for a case file, whose limit is {MOST_BYTES:,} bytes")
    # Windows PowerShell writes UTF-16 when it redirects `rheoduct example` to a file.
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CaseError(f"line {line} of the text is not UTF-8; save the file as UTF-8") from error
    if "\0" in text:
        raise CaseError("not a text file in UTF-8; save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def load(text: str, *, versioned: bool = True) -> Table:
    """The file's top table. Unless it is `versioned`, it may leave out its format."""
    _check_shape(text)
    # A written fluid begins with the format, and may have been pasted into a file that has one.
    first, *rest = _FORMAT_LINE.split(text)
    if rest:
        text = f"{first}format = {FORMAT}{''.join(rest)}"
    try:
        file = Table(tomllib.loads(text))
    except ValueError as error:
        problem = f"{str(error)[:200]}{_quote_line(text, str(error))}"
        raise CaseError(f"not valid TOML: {problem}") from error
    _check_integers(file.entries, "")
    if versioned or "format" in file:
        version = file.get("format", f"expected format = {FORMAT} at the top of the file", int)
        if version != FORMAT:
            file.refuse("format", f"is not known to this version of rheoduct; expected {FORMAT}")
    return file


def _check_shape(text: str) -> None:
    """The parser's time and memory go as the square of a key's depth, so look before it does."""
    dots = brackets = 0
    for token in _TOKENS.finditer(text):
        if token.lastgroup is None:
            dots = dots + 1 if token[0] == "." else 0
            brackets += (token[0] in "[{") - (token[0] in "]}")
        if dots > _DEEPEST:
            problem = f"has a key of more than {_DEEPEST} dotted parts"
        elif brackets > _DEEPEST:
            problem = "has brackets that nest too deeply"
        elif token.lastgroup == "word" and len(token[0]) > _LONGEST_WORD:
            problem = f"has a number or a key of more than {_LONGEST_WORD:,} characters"
        else:
            continue
        line = text.count("\n", 0, token.start()) + 1
        raise CaseError(f"not a case file: line {line} of the text {problem}")


def _check_integers(node: Any, place: str) -> None:
    """Python's integers have no limit, but a float has."""
    if isinstance(node, dict):
        for key, value in node.items():
            _check_integers(value, f"{place}.{key[:60]}" if place else key[:60])
    elif isinstance(node, list):
        for number, value in enumerate(node, start=1):
            _check_integers(value, f"{place}[{number}]")
    elif isinstance(node, int) and node.bit_length() > 256:
        raise CaseError(f"{place}: a number of {len(str(abs(node))):,} digits is too large")


def _quote_line(text: str, message: str) -> str:
    number = message.partition("(at line ")[2].partition(",")[0]
    if not number.isdigit():
        return ""
    line = text.split("\n")[int(number) - 1].strip()[:80]
    return f': {line}\nText and quantities go in straight quotes, as in length = "120 m"'
