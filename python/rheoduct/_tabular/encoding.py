"""From the bytes of a text file to its text."""

from __future__ import annotations

import codecs
import re

from .code_pages import code_page
from .headings import Vocabulary
from .limits import TableError

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROLS = bytes([*range(9), *range(14, 32)])
_NOT_TEXT = (
    "this is neither text nor an xlsx, xls or ods workbook; save it as CSV"
    ", or name its encoding with encoding="
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a\x0c]")


def decode(data: bytes, encoding: str | None, vocabulary: Vocabulary) -> str:
    """The file's text, with plain line ends."""
    encoding = encoding or _unicode_encoding(data)
    if encoding is None and len(data[:4096].translate(None, _CONTROLS)) < 0.95 * len(data[:4096]):
        raise TableError(_NOT_TEXT)
    encoding = encoding or code_page(data, vocabulary)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"encoding must name a text codec, got {encoding!r}") from None
    except UnicodeError as error:
        raise TableError(
            f"the text is not valid {encoding} ({error}); name its encoding with encoding="
        ) from None
    text = text.rstrip("\0")
    if text.count("\0") > 1 + len(text) / 100:
        raise TableError(_NOT_TEXT)
    return (
        _INVISIBLE.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    )


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data.rstrip(b"\0")[:4096]
    for start, encoding in [(1, "utf-16-le"), (0, "utf-16-be")]:
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"
