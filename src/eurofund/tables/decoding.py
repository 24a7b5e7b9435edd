"""From a text file's bytes to UTF-8."""

import codecs
import re

import pyarrow as pa
import pyarrow.compute as pc

from eurofund.errors import InputError, notice
from eurofund.tables.source import Source

_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
# Beyond ASCII, what Western European text holds. Other code pages, read as Windows-1252, give
# other signs, or long runs of these.
_LETTERS = "À-ÖØ-öø-ÿŒœ"
_NOT_WESTERN = re.compile(f"[^\\x00-\x7f{_LETTERS}\xa0€£§©®°²«»\u2018’“”–—…×µº]|[{_LETTERS}]{{4}}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE = 4096


def _declared(content: bytes, source: Source) -> str:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    if source.formats.encoding:
        return source.formats.encoding
    head = content[:_SAMPLE]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.4 * len(head):
            return encoding
    return "utf-8"


def _refusal(row: int, source: Source) -> InputError:
    known = "cp1252 (Windows), cp850 (DOS), mac_roman or another"
    return InputError(
        f"{source.path}, row {row}: the encoding of this text is not clear. Save the file as CSV "
        f"UTF-8, or set {source.format_setting('encoding', known)}."
    )


def _as_windows(content: bytes, source: Source) -> str:
    """What is not UTF-8 is Windows-1252, as long as that gives Western European text."""
    text = content.decode("cp1252", "replace")
    # Arrow's search is ten times quicker than Python's, which then finds the place.
    found = pc.match_substring_regex(pa.scalar(text, pa.large_string()), _NOT_WESTERN.pattern)
    if odd := found.as_py() and _NOT_WESTERN.search(text):
        row = text.count("\n", 0, odd.start()) + 1
        # Perhaps UTF-8 with a few bytes added under Windows.
        text = _STRAY_BYTE.sub(
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
            content.decode("utf-8", "surrogateescape"),
        )
        if _NOT_WESTERN.search(text):
            raise _refusal(row, source)
    notice(f"{source.path} is not in the UTF-8 encoding, and is read as Windows-1252.")
    return text


def as_utf8(content: bytes, source: Source) -> bytes:
    encoding = _declared(content, source)
    if encoding == "utf-8":
        content = content.removeprefix(codecs.BOM_UTF8)
        if content.isascii():
            return content
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        if encoding != "utf-8" or source.formats.encoding:
            row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise _refusal(row, source) from None
    return _as_windows(content, source).encode()
