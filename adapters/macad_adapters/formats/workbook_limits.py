"""Measuring a zipped workbook before it is loaded: a small file can unpack to gigabytes."""

import re
from collections.abc import Iterator
from typing import IO
from zipfile import ZipFile

from macad.errors import InputError

LARGEST_UNPACKED = 1_000_000_000
MOST_CELLS = 25_000_000
_CURE = "Delete stray cells far from the table, or save the sheet as CSV."
_FILLED_CELL = re.compile(rb""" r=["']([A-Za-z]{1,7})(\d{1,12})["'][^>/]*>""")
_NO_VALUE = (b' t="e"', b"</f><v/>", b"</f><v />", b"</f></c>", b'value-type="error"')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?/?>")
_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")


def survey(file: IO[bytes], place: str) -> list[str]:
    """Refuses a workbook past the limits. Warns of failed formulas, which load as empty cells."""
    failed: list[bytes] = []
    with ZipFile(file) as archive:
        names = archive.namelist()
        if not any(name == "content.xml" or name.startswith("xl/") for name in names):
            raise InputError(
                f"{place} is a zip archive or a document, not a workbook. Unpack it, and give the "
                "CSV or XLSX file."
            )
        if (size := sum(member.file_size for member in archive.infolist())) > LARGEST_UNPACKED:
            raise InputError(
                f"{place} unpacks to {size / 1e9:.1f} GB, over the limit of 1 GB. Save the sheet "
                "as CSV."
            )
        for name in names:
            # Reading each part to its end also proves the size that the archive states for it.
            with archive.open(name) as part:
                cells = (_ods_cells if name == "content.xml" else _xlsx_cells)(_tags(part, failed))
            if cells > MOST_CELLS:
                raise InputError(f"{place} spans over the limit of {MOST_CELLS:,} cells. {_CURE}")
    if not failed:
        return []
    return [
        f"{place} has formulas that failed or were never worked out. Their cells are read as "
        "empty: correct them in a spreadsheet, and save it again."
    ]


def _tags(part: IO[bytes], failed: list[bytes]) -> Iterator[bytes]:
    """Blocks that end with a whole tag. Adds to `failed` the signs of formulas with no value."""
    rest = b""
    while block := part.read(1_000_000):
        head, end, rest = (rest[-10_000:] + block).rpartition(b">")
        failed += [sign for sign in _NO_VALUE if sign in head]
        yield head + end


def _xlsx_cells(blocks: Iterator[bytes]) -> int:
    """The rectangle up to the last filled row and column, which is held whole when loaded."""
    height = width = 0
    for block in blocks:
        if found := _FILLED_CELL.findall(block):
            letters, rows = zip(*found, strict=True)
            height = max(height, *map(int, set(rows)))
            width = max(width, *map(_column_number, set(letters)))
        if height * width > MOST_CELLS:
            break
    return height * width


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


def _ods_cells(blocks: Iterator[bytes]) -> int:
    """As for XLSX, but over all sheets, since they are loaded together."""
    earlier = height = width = row = column = 0
    for block in blocks:
        for tag, attributes in _ODS_TAG.findall(block):
            repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                earlier, height, width, row = earlier + height * width, 0, 0, 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value" in attributes or b"formula" in attributes:
                    height, width = row, max(width, column)
        if earlier + height * width > MOST_CELLS:
            break
    return earlier + height * width
