"""A sheet of an XLSX, XLS or ODS workbook."""

import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import IO, Any
from zipfile import BadZipFile

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from macad.errors import InputError, suggest
from macad.tables.layout import (
    SAMPLE_ROWS,
    heading_row,
    records_only,
    refuse_empty,
    refuse_too_wide,
)
from macad.tables.table import Table, TableBuilder, folded
from macad_adapters.formats.workbook_limits import survey
from macad_adapters.rows.headings import USUAL, USUAL_FOR_TASKS, key

_BATCH = 512
_ONLY_IN_RECORDS = {"time", *map(key, USUAL["event"].split(","))} - {"type"}
_CHOOSE = 'Set sheet = "..." under [source] in macad.toml'


@dataclass(frozen=True)
class _Sheet:
    """`above` is the rows down to the heading, which is the last of them."""

    cells: CalamineSheet
    above: list[list[Any]]

    @property
    def headings(self) -> list[str]:
        return [folded(cell) for cell in self.above[-1]]


@contextmanager
def open_workbook(file: IO[bytes], place: str) -> Iterator[tuple[CalamineWorkbook, list[str]]]:
    """The workbook, and warnings about it."""
    notes = []
    damaged = InputError(f"{place} is damaged, or is no workbook. Save it again as XLSX or CSV.")
    locked = InputError(f"{place} is protected by a password. Save a copy without one.")
    try:
        file.seek(0)
        if (head := file.read(1_000_000)).startswith(b"PK"):
            notes = survey(file, place)
        elif "EncryptedPackage".encode("utf-16-le") in head:
            raise locked
        file.seek(0)
        with CalamineWorkbook.from_filelike(file) as workbook:
            yield workbook, notes
    except PasswordError:
        raise locked from None
    except (CalamineError, BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError):
        raise damaged from None
    except BaseException as error:
        # A panic in the library's Rust is no Exception, and its class cannot be imported.
        if type(error).__name__ == "PanicException":
            raise damaged from None
        raise


def read_workbook(file: IO[bytes], place: str, name: str | None, known: Collection[str]) -> Table:
    with open_workbook(file, place) as (workbook, notes):
        names = _candidates(workbook, place, name)
        sheets = [sheet for each in names if (sheet := _load(workbook, each, known))]
        if not sheets:
            refuse_empty(place if name is None else f"{place}, sheet {name!r}")
        sheet = max(sheets, key=lambda each: _merit(each, known))
        if len(workbook.sheet_names) > 1:
            table = _table(sheet, f"{place}, sheet {sheet.cells.name!r}")
        else:
            table = _table(sheet, place)
    if len(sheets) == 1:
        return replace(table, notes=tuple(notes))
    alike = [s.cells.name for s in sheets if {*s.headings, ""} == {*sheet.headings, ""}]
    if len(alike) > 1:
        raise InputError(
            f"{place}: the sheets {', '.join(map(repr, alike))} have the same headings. "
            f"{_CHOOSE}, or copy their rows into one sheet."
        )
    others = ", ".join(repr(other.cells.name) for other in sheets if other is not sheet)
    note = f"{place}: the records were taken from {sheet.cells.name!r}, not {others}."
    return replace(table, notes=(f"{note} {_CHOOSE} to choose.", *notes))


def _merit(sheet: _Sheet, known: Collection[str]) -> tuple[bool, int, int]:
    """A task list has a history's headings too, so it comes last unless one is asked for."""
    headings = set(map(key, sheet.headings))
    is_task_list = not headings.isdisjoint(map(key, USUAL_FOR_TASKS["interval"].split(",")))
    expected = map(key, [*known, *",".join(USUAL.values()).split(",")])
    matches = len(headings.intersection(expected))
    is_task_list &= headings.isdisjoint(_ONLY_IN_RECORDS)
    return matches > 0 and is_task_list == ("interval" in known), matches, sheet.cells.height


def _candidates(workbook: CalamineWorkbook, place: str, name: str | None) -> list[str]:
    sheets = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets]
    if name is None:
        return [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible] or names
    if named := [each for each in names if each.strip().casefold() == name.strip().casefold()]:
        return named[:1]
    raise InputError(f"{place} has no sheet {name!r}. {suggest(name, names)}")


def _load(workbook: CalamineWorkbook, name: str, known: Collection[str]) -> _Sheet | None:
    cells = workbook.get_sheet_by_name(name)
    if cells.start is None:
        return None
    top = list(islice(cells.iter_rows(), cells.start[0] + SAMPLE_ROWS))
    at = heading_row(top, known)
    return None if at is None else _Sheet(cells, top[: at + 1])


def _table(sheet: _Sheet, place: str) -> Table:
    refuse_too_wide(place, sheet.cells.width)
    builder = TableBuilder(place, sheet.above[-1])
    rows = islice(_unmerged(sheet), len(sheet.above), None)
    while batch := list(islice(rows, _BATCH)):
        builder.add(batch, np.arange(len(batch)) + builder.rows + len(sheet.above) + 1)
    return records_only(builder.finish(), sheet.above[:-1])


def _unmerged(sheet: _Sheet) -> Iterator[list[Any]]:
    """A cell merged down over several rows belongs to each of them."""
    left = (sheet.cells.start or (0, 0))[1]
    begins: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (top, column), (bottom, _) in sheet.cells.merged_cell_ranges or ():
        if len(sheet.above) <= top < bottom and 0 <= column - left < sheet.cells.width:
            begins[top].append((column - left, bottom))
    held: dict[int, tuple[Any, int]] = {}
    for index, row in enumerate(sheet.cells.iter_rows()):
        for column, bottom in begins.get(index, ()):
            held[column] = row[column], bottom
        for column, (cell, bottom) in held.items():
            if index <= bottom:
                row[column] = cell
        yield row
