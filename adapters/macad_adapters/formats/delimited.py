"""A text file of separated values, however it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from macad.errors import InputError
from macad.tables.layout import SAMPLE_ROWS, is_word, records_only, refuse_too_wide
from macad.tables.packed import Packed
from macad.tables.table import SHIFTED, Table, TableBuilder, tidy
from macad_adapters.formats.separators import NO_SEPARATOR, Top, read_top
from macad_adapters.formats.splitting import split_regular

_BATCH = 512


def read_separated(place: str, known: Collection[str], source: Iterator[bytes]) -> Table:
    """`source` gives whole lines in UTF-8."""
    first = b""
    while first.count(b"\n") < SAMPLE_ROWS and (block := next(source, b"")):
        first += block
    sample = [line.decode() + "\n" for line in first.split(b"\n", SAMPLE_ROWS)[:-1]]
    top = read_top(sample, known, place)
    refuse_too_wide(place, len(top.headings))
    if _is_wrapped(top, sample):
        return read_separated(place, known, map(_unwrapped, chain([first], source)))
    body = _Body(place, top)
    pending = b""
    for block in chain([first.split(b"\n", top.lines)[-1]], source):
        pending = body.add(pending + block, last=False)
    body.add(pending, last=True)
    return body.finish()


def _is_wrapped(top: Top, sample: list[str]) -> bool:
    """A spreadsheet that put each whole line into one cell saves it in quotes."""
    if len(top.headings) > 1 or not re.fullmatch(r'".*"\n', sample[top.lines - 1]):
        return False
    return any(all(mark in row[0] for row in (top.headings, *top.rows)) for mark in ",;")


def _unwrapped(block: bytes) -> bytes:
    return re.sub(rb'(?m)^"(.*)"$', lambda line: line[1].replace(b'""', b'"'), block)


class _Body:
    """The rows below the heading. Regular blocks are split at once, and others row by row."""

    def __init__(self, place: str, top: Top) -> None:
        self._place, self._top, self._width = place, top, len(top.headings)
        self._builder = TableBuilder(place, top.headings)
        self._next_row = len(top.titles) + 2
        self._shifted: list[int] = []
        regular = [row for row in top.rows if len(row) == self._width]
        self._kinds = [set(map(_kind, cells)) for cells in zip(*regular, strict=True)]
        self._usual = max(Counter(map(len, top.rows)).most_common(1), default=(0, 0))[0]

    def add(self, block: bytes, last: bool) -> bytes:
        """Returns the lines of a row that the next block may complete."""
        separator = self._top.separator
        if not block:
            return b""
        plain = separator.isascii() and separator != " "
        if not (plain and (regular := split_regular(block, separator, self._width))):
            return self._add_singly(block, last)
        rows, columns = regular
        self._builder.add_columns(columns, np.arange(self._next_row, self._next_row + rows))
        self._next_row += rows
        return b""

    def _add_singly(self, block: bytes, last: bool) -> bytes:
        lines = [line.decode() for line in block.splitlines(keepends=True)]
        rows: list[list[str]] = []
        done = 0
        while done < len(lines):
            start = done
            reader = csv.reader(
                map(lines.__getitem__, range(start, len(lines))),
                delimiter=self._top.separator,
                skipinitialspace=True,
                strict=True,
            )
            try:
                for row in reader:
                    rows.append(row)
                    done = start + reader.line_num
                    if len(rows) == _BATCH:
                        self._add_rows(rows)
            except csv.Error as error:
                if not last and "end of data" in str(error):
                    break
                rows.append(self._badly_quoted(lines[done], self._next_row + len(rows)))
                done += 1
        self._add_rows(rows)
        return "".join(lines[done:]).encode()

    def _badly_quoted(self, line: str, number: int) -> list[str]:
        """A line whose quotes are text, or escaped by a backslash, if it then fits the heading."""
        separator = self._top.separator
        try:
            for escape in ("\\", None):
                reader = csv.reader(
                    [line[:-1]],
                    delimiter=separator,
                    escapechar=escape,
                    quoting=csv.QUOTE_MINIMAL if escape else csv.QUOTE_NONE,
                    skipinitialspace=True,
                )
                if len(row := next(reader)) == self._width:
                    return row
        except csv.Error:
            raise InputError(
                f"{self._place}, row {number}: a cell is over the limit of "
                f"{csv.field_size_limit():,} characters. Shorten it."
            ) from None
        return ["?"] * (self._width + 1)

    def _add_rows(self, rows: list[list[str]]) -> None:
        numbers = np.arange(self._next_row, self._next_row + len(rows))
        self._next_row += len(rows)
        if set(map(len, rows)) - {self._width}:
            shifted = np.array([len(row) > self._width and self._is_shifted(row) for row in rows])
            self._shifted += numbers[shifted].tolist()
            numbers, padding = numbers[~shifted], [""] * self._width
            kept = (row for row, skip in zip(rows, shifted.tolist(), strict=True) if not skip)
            rows[:] = [(row + padding)[: self._width] for row in kept]
        self._builder.add(rows, numbers)
        rows.clear()

    def _is_shifted(self, row: list[str]) -> bool:
        if any(map(tidy, row[self._width :])):
            return True
        # Spare separators are harmless, unless they have pushed a cell into a foreign column.
        return len(row) != self._usual and any(
            _kind(cell) not in {*kinds, None} for cell, kinds in zip(row, self._kinds, strict=False)
        )

    def finish(self) -> Table:
        separator = self._top.separator
        table = self._builder.finish(None if separator == NO_SEPARATOR else separator)
        if self._shifted and len(self._shifted) * 4 > len(table) and len(self._shifted) > 2:
            raise InputError(
                f"{self._place}, row {self._shifted[0]} and {len(self._shifted) - 1:,} more do not "
                f"fit the {self._width} headings. Put quotes around any cell that holds "
                f"{separator!r}, or save the file as XLSX."
            )
        _refuse_swallowed_rows(table, separator)
        skipped = ((SHIFTED, np.array(self._shifted)),) if self._shifted else ()
        return records_only(replace(table, skipped=skipped), self._top.titles)


def _kind(cell: str) -> bool | None:
    return is_word(cell) if tidy(cell) else None


def _refuse_swallowed_rows(table: Table, separator: str) -> None:
    """Two stray quotes in one column, such as ditto or inch marks, join the rows between them."""
    gaps = len(table.columns) - 1
    for column in table.columns if gaps > 1 else ():
        cells = column.cells
        if isinstance(cells, Packed):
            suspects = (np.flatnonzero(cells.matrix == ord("\n")) // cells.array.itemsize).tolist()
        else:
            suspects = [index for index, cell in enumerate(cells) if "\n" in cell]
        joined = [i for i in suspects if cells[i].count(separator) == gaps * cells[i].count("\n")]
        if joined := [index for index in joined if _has_figure(cells[index], separator)]:
            fault = "holds whole rows. Look for an unmatched quote, and remove or double it."
            table.refuse(column, np.isin(column.codes, joined), fault)


def _has_figure(text: str, separator: str) -> bool:
    """A record has a number or a date among its cells; a paragraph between commas has not."""
    return False in map(_kind, text.replace("\n", separator).split(separator))
