"""The one way in for any file that holds a table. Its kind is told by content, not by name."""

import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Literal

from macad.errors import InputError
from macad.settings.source import COLUMNS, SourceSettings
from macad.tables import lives
from macad.tables.table import Table, folded
from macad_adapters.formats.decoding import decoded, marked_encoding
from macad_adapters.formats.delimited import read_separated
from macad_adapters.formats.web_tables import read_web_table

LARGEST_FILE = 4_000_000_000
LARGEST_WORKBOOK = 250_000_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EXPORT = "Export the table as CSV or XLSX."
_OTHER_BYTES = {
    b"%PDF-": f"a PDF. {_EXPORT}",
    b"PAR1\x15": f"a Parquet file. {_EXPORT}",
    b"ARROW1\0": f"an Arrow file. {_EXPORT}",
    b"SQLite format 3\0": "an SQLite database. Give it as sqlite:///NAME.",
    b"\x89PNG": f"a picture. {_EXPORT}",
    b"\xff\xd8\xff": f"a picture. {_EXPORT}",
    b"{\\rtf": f"a text document. {_EXPORT}",
} | dict.fromkeys(
    (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd", b"PK\x05\x06"),
    "a compressed archive. Unpack it, and give the CSV or XLSX file.",
)
_OTHER_TEXT = {
    r"\s*(MIME-Version:|<\?xml(?![\s\S]*<html))": (
        "XML or a web archive, whatever its name. Open it in a spreadsheet, and save it as XLSX."
    ),
    r'\s*(\[\s*)?\{\s*"': f"JSON. {_EXPORT}",
}
_PAGE = re.compile(r"\s*<(\?xml|!--|!doctype|html|table|meta|head|body|style|div)", re.IGNORECASE)
# Headings that help to tell the heading from a title, and the records from other sheets.
_USUAL_HEADINGS = (*COLUMNS, *lives.COLUMNS, "equipment", "order", "order type", "description")


def read_file(path: Path, settings: SourceSettings, sheet: str | None = None) -> Table:
    """Without `sheet`, a workbook gives the sheet that looks most like records."""
    stated = ([each] if isinstance(each, str) else each for each in settings.columns.values())
    known = {*_USUAL_HEADINGS, *(folded(name) for names in stated for name in names)} - {""}
    with _open(path) as file:
        if (kind := _kind(file, path)) == "workbook":
            from macad_adapters.formats.workbooks import read_workbook

            return read_workbook(file, str(path), sheet, known)
        read = read_web_table if kind == "page" else read_separated
        return decoded(file, str(path), settings.encoding, partial(read, str(path), known))


def sheet_names(path: Path) -> list[str]:
    """A workbook's sheets. None for any other file, or for a pipe, which can be read only once."""
    if not path.is_file():
        return []
    with _open(path) as file:
        if _kind(file, path) != "workbook":
            return []
        from macad_adapters.formats.workbooks import open_workbook

        with open_workbook(file, str(path)) as (workbook, _):
            return workbook.sheet_names


@contextmanager
def _open(path: Path) -> Iterator[IO[bytes]]:
    too_large = InputError(f"{path} is over the limit of 4 GB. Split it, or use a database.")
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Give one of the files in it.")
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)):
            raise InputError(f"{path} is a device, not a file. Give a file or a pipe.")
        if status.st_size > LARGEST_FILE:
            raise too_large
        with path.open("rb") as file:
            if file.seekable():
                yield file
                return
            with TemporaryFile() as copy:
                while block := file.read(1_000_000):
                    if copy.write(block) and copy.tell() > LARGEST_FILE:
                        raise too_large
                yield copy
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def _kind(file: IO[bytes], path: Path) -> Literal["workbook", "page", "text"]:
    """Refuses the kinds of file that hold no table we can read."""
    size = file.seek(0, 2)
    file.seek(0)
    head = file.read(4096)
    if head.startswith(_WORKBOOKS):
        _refuse_large(size, path)
        return "workbook"
    text = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    kinds = [kind for start, kind in _OTHER_BYTES.items() if head.startswith(start)]
    kinds += [kind for start, kind in _OTHER_TEXT.items() if re.match(start, text, re.IGNORECASE)]
    if kinds:
        raise InputError(f"{path} is {kinds[0]}")
    if _PAGE.match(text):
        _refuse_large(size, path)
        return "page"
    return "text"


def _refuse_large(size: int, path: Path) -> None:
    if size > LARGEST_WORKBOOK:
        raise InputError(f"{path} is over a workbook's limit of 250 MB. Save it as CSV.")
