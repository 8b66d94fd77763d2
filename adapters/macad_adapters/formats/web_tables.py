"""The table of a web page, which is what many systems download under the name .xls."""

from collections.abc import Collection, Iterator
from html.parser import HTMLParser

import numpy as np

from macad.errors import InputError
from macad.tables.layout import (
    MOST_COLUMNS,
    SAMPLE_ROWS,
    heading_row,
    records_only,
    refuse_empty,
    refuse_too_wide,
)
from macad.tables.table import Table, TableBuilder
from macad_adapters.formats.workbook_limits import MOST_CELLS

_MOST_ROWS_SPANNED = 65_534


def read_web_table(place: str, known: Collection[str], source: Iterator[bytes]) -> Table:
    """The rows of all the page's tables, in order: a long list is often a table for each page."""
    page = _Page(place)
    for block in source:
        page.feed(block.decode())
    page.close()
    if not (rows := page.rows):
        raise InputError(f"{place} is a web page with no table. Export the list as CSV or XLSX.")
    if (at := heading_row(rows[:SAMPLE_ROWS], known)) is None:
        refuse_empty(place)
    for row in rows:
        row += [""] * (page.width - len(row))
    builder = TableBuilder(place, rows[at])
    builder.add(rows[at + 1 :], np.arange(at + 1, len(rows)) + 1)
    return records_only(builder.finish(), rows[:at])


class _Page(HTMLParser):
    def __init__(self, place: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.width = 0
        self._place = place
        self._text: list[str] | None = None
        self._spans = 1, 1
        # By column: the text of a cell that spans rows, and the number of its last row.
        self._held: dict[int, tuple[str, int]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)
        if tag == "tr":
            self.rows.append([])
            self._fill_spanned()
        elif tag in ("td", "th") and self.rows:
            given = {
                name: int(v[:9]) for name, v in attrs if v and v.isdecimal() and "span" in name
            }
            columns, rows = given.get("colspan", 1), given.get("rowspan", 1)
            self._text, self._spans = (
                [],
                (min(columns, MOST_COLUMNS), min(rows, _MOST_ROWS_SPANNED)),
            )
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_data(self, data: str) -> None:
        if self._text is not None:
            self._text.append(data)

    def handle_endtag(self, tag: str) -> None:
        if self._text is not None and tag in ("td", "th", "tr", "table"):
            row, text, (columns, rows) = self.rows[-1], "".join(self._text), self._spans
            if rows > 1:
                self._held[len(row)] = text, len(self.rows) + rows - 1
            row += [text] + [""] * (columns - 1)
            self._text = None
            self._fill_spanned()

    def close(self) -> None:
        super().close()
        self.handle_endtag("table")

    def _fill_spanned(self) -> None:
        row = self.rows[-1]
        while (held := self._held.get(len(row))) and held[1] >= len(self.rows):
            row.append(held[0])
        self.width = max(self.width, len(row))
        refuse_too_wide(self._place, self.width)
        if self.width * len(self.rows) > MOST_CELLS:
            raise InputError(f"{self._place} is over the limit of {MOST_CELLS:,} cells. Use CSV.")
