"""A text file's bytes as UTF-8 with plain line ends, whatever it was saved as."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import IO

import numpy as np

from macad.errors import InputError
from macad.tables.table import Table
from macad_adapters.formats.code_pages import legacy_note

BLOCK = 2_000_000
_LONGEST_LINE = 10_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ZEROS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}


def marked_encoding(head: bytes) -> str | None:
    """What the first bytes show: a byte-order mark, or the zeros of UTF-16 and UTF-32."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    lanes = [head[lane::4] for lane in range(4)]
    zeros = [lane.count(0) / max(len(lane), 1) for lane in lanes]
    return _ZEROS.get(tuple(share > max(zeros) / 4 for share in zeros))  # type: ignore[arg-type]


def decoded(
    file: IO[bytes], place: str, encoding: str | None, read: Callable[[Iterator[bytes]], Table]
) -> Table:
    """What `read` makes of the file's lines. A byte-order mark wins over the stated `encoding`."""
    try:
        b"a".decode(encoding or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise InputError(
            f'source.encoding: {encoding!r} is no encoding. Use a name such as "cp1252".'
        ) from None
    file.seek(0)
    stated = marked_encoding(file.read(4096)) or encoding
    try:
        return read(_blocks(file, stated or "utf-8", place))
    except UnicodeError:
        if stated:
            raise InputError(
                f"{place} is not {stated} text throughout. Save it as CSV UTF-8, or correct "
                "encoding under [source] in macad.toml."
            ) from None
    note = legacy_note(file, place)
    return replace(decoded(file, place, "cp1252", read), notes=(note,))


def _blocks(file: IO[bytes], encoding: str, place: str) -> Iterator[bytes]:
    """Whole lines, each ended by a line feed. Raises UnicodeError in the wrong encoding."""
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    is_utf8 = codecs.lookup(encoding).name == "utf-8"
    binary = InputError(f"{place} is not text or a workbook. Export the table as CSV or XLSX.")
    if is_utf8 and len(re.findall(rb"[\x01-\x08\x0e-\x19]", file.read(4096))) > 40:
        raise binary
    file.seek(0)
    rest = b""
    while raw := file.read(BLOCK):
        if not (is_utf8 and raw.isascii() and not decoder.getstate()[0]):
            raw = decoder.decode(raw).replace("\ufeff", "").encode()
        data = rest + raw
        # A carriage return may be half of a line end, and a file may be padded with zeros.
        body = data.rstrip(b"\r\0\x1a")
        if b"\0" in body and (b"\0\0" in body or body.count(0) > 2 + len(body) // 200):
            raise binary
        lines = _line_feeds(body.replace(b"\0", b""))
        end = lines.rfind(b"\n") + 1
        rest = lines[end:] + data[len(body) :]
        if len(rest) > _LONGEST_LINE:
            raise InputError(f"{place} has a line over the limit of 10 MB. Export it as CSV.")
        if end:
            yield lines[:end]
    decoder.decode(b"", final=True)
    if rest := rest.rstrip(b"\r\0\x1a"):
        yield rest + b"\n"


def _line_feeds(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    array = np.frombuffer(data, np.uint8)
    if (array[np.flatnonzero(array[:-1] == ord("\r")) + 1] == ord("\n")).all():
        return data.replace(b"\r", b"")
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
