"""Where the table is on a page: its heading below any titles, and the rows that are no records."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NoReturn

import numpy as np

from macad.common.arrays import Flags, Ints
from macad.errors import InputError
from macad.tables.numbers import parse_numbers
from macad.tables.packed import Packed
from macad.tables.table import REMARK, REPEATED_HEADING, TOTALS, Column, Table, folded, tidy

SAMPLE_ROWS = 200
MOST_COLUMNS = 500
Row = Sequence[Any]
_LONGEST_FOOTER = 10
_TOTAL_WORDS = (
    *("total", "totals", "grand total", "subtotal", "sub-total", "sub total", "sum", "count"),
    *("average", "mean", "summe", "gesamt", "gesamtergebnis", "totaal", "totalt", "totale"),
    *("summa", "suma", "somme", "итого", "合計", "合计"),
)
_TOTAL = re.compile(
    rf"({'|'.join(_TOTAL_WORDS)})( ?[:(].*| (of|for) .*| (rows|records|hours|costs?|time)\b.*)?"
    r"|.+ total:?|\*+"
)
_RULE = re.compile(r"[-=_+|: ]*|```\w*")
_UNIT = re.compile(r"\(\D+\)|\[\D+\]|h|hrs?|hours|d|days|[$€£]|usd|eur|yyyy\S+|dd\S+yy")
_FIGURE = re.compile(r"[\W\d_]*\d[\W\d_TZ]*")


def is_word(cell: object) -> bool:
    """Whether a cell is text, and not a number, a date or a ruled line."""
    if not isinstance(cell, str):
        return False
    return not (_RULE.fullmatch(text := tidy(cell)) or _FIGURE.fullmatch(text[:100]))


def count_known(row: Row, known: Collection[str]) -> int:
    return len({folded(cell) for cell in row if isinstance(cell, str)}.intersection(known))


def heading_row(rows: Sequence[Row], known: Collection[str]) -> int | None:
    """The first row with the most words, unless one nearly as full has more `known` headings."""
    filled = {index: row for index, row in enumerate(rows) if any(map(tidy, row))}
    if not filled:
        return None
    lengths = Counter(map(len, filled.values()))
    width = max(lengths, key=lambda length: (lengths[length] * min(length, 2), length))
    words = {
        index: sum(is_word(cell) and not cell.rstrip().endswith(":") for cell in row[:width])
        for index, row in filled.items()
    }
    most = max(words.values())
    matches = {index: count_known(row, known) for index, row in filled.items()}
    likely = [index for index in filled if words[index] >= 0.7 * most or matches[index] > 1]
    return max(likely, key=lambda index: (matches[index], words[index]))


def refuse_too_wide(place: str, width: int) -> None:
    if width > MOST_COLUMNS:
        raise InputError(f"{place} is over the limit of {MOST_COLUMNS} columns. Export fewer.")


def refuse_empty(place: str) -> NoReturn:
    raise InputError(f"{place} is empty. It needs a heading, and a row for each record.")


def records_only(table: Table, titles: Sequence[Row]) -> Table:
    """Without blank rows and repeated titles; totals, remarks and headings become `skipped`."""
    headings = [folded(heading) for heading in table.headings]
    title_starts = {next(filter(None, map(folded, row)), "") for row in titles} - {""}
    title_rows = {tuple(filter(None, map(folded, row))) for row in titles}
    doubtful, blank = _doubtful_rows(table, {*headings, *title_starts} - {""})
    found: dict[str, list[int]] = defaultdict(list)
    for row in doubtful.tolist():
        cells = _cells(table, row)
        filled = [cell for cell in cells if not _RULE.fullmatch(cell)]
        if not filled or tuple(filled) in title_rows:
            blank[row] = True
        elif reason := _reason(table, row, cells, filled, headings):
            found[reason].append(row)
    if len(headings) == 1:
        # Alone on its row, NA is a value that is missing, not a blank row.
        for row in np.flatnonzero(blank).tolist():
            cell = str(table.columns[0].cell(row))
            blank[row] = bool(tidy(cell)) or not any(map(str.isalpha, cell))
    units = list(filter(None, _cells(table, 0))) if len(table) else []
    if units and not (blank[0] or 0 in doubtful) and all(map(_UNIT.fullmatch, units)):
        found[REMARK].append(0)
    dropped = blank.copy()
    for rows in found.values():
        dropped[rows] = True
    for row in np.flatnonzero(~dropped)[: -_LONGEST_FOOTER - 1 : -1].tolist():
        if not (reason := _footer(table, row, dropped)):
            break
        found[reason].append(row)
        dropped[row] = True
    if not dropped.any():
        return table
    skipped = [(reason, np.sort(table.row_numbers[rows])) for reason, rows in found.items()]
    return replace(
        table,
        columns=[_take(column, ~dropped) for column in table.columns],
        row_numbers=table.row_numbers[~dropped],
        skipped=(*table.skipped, *skipped),
    )


def _cells(table: Table, row: int) -> list[str]:
    return [folded(column.cell(row)) for column in table.columns]


def _doubtful_rows(table: Table, starts: set[str]) -> tuple[Ints, Flags]:
    """The rows whose first filled cell may not begin a record, and the rows with none."""
    doubtful, blank = np.zeros(len(table), bool), np.zeros(len(table), bool)
    rows = np.arange(len(table))
    for column in table.columns:
        codes = column.codes[rows]
        wanted = np.zeros(len(column.cells), bool)
        wanted[codes] = True
        if isinstance(column.cells, Packed):
            wanted &= _may_begin(column.cells, {*starts, *_TOTAL_WORDS})
        empty, odd = np.zeros_like(wanted), np.zeros_like(wanted)
        for index in np.flatnonzero(wanted).tolist():
            text = folded(column.cells[index])
            empty[index] = bool(_RULE.fullmatch(text))
            odd[index] = text in starts or text.startswith("#") or bool(_TOTAL.fullmatch(text))
        doubtful[rows[odd[codes]]] = True
        if not len(rows := rows[empty[codes]]):
            break
    blank[rows] = True
    return np.flatnonzero(doubtful), blank


def _may_begin(cells: Packed, words: set[str]) -> Flags:
    """A quick sieve: False only for a cell that is plainly none of the words, and not blank."""
    first_three = cells.matrix.view("<u4")[:, 0] & 0xFFFFFF | 0x202020
    prefixes = [w.encode()[:3].ljust(3) for w in (*words, "na", "n/a", "null", "nan", "none")]
    wanted = [int.from_bytes(prefix, "little") | 0x202020 for prefix in prefixes]
    plain = np.array([bytes([byte]).isalnum() for byte in range(256)])[cells.matrix[:, 0]]
    return np.asarray(~plain | np.isin(first_three, wanted))


def _reason(
    table: Table, row: int, cells: list[str], filled: list[str], headings: list[str]
) -> str:
    if cells == headings:
        return REPEATED_HEADING
    if len(set(filled) & set(headings)) >= max(2, 0.7 * len(filled)):
        raise InputError(
            f"{table.place}, row {table.row_numbers[row]}: a second heading has other columns, or "
            "another order, than the first. Give the rows below it the same columns."
        )
    if len(filled) == 1 and filled[0].startswith("# "):
        return REMARK
    if _TOTAL.fullmatch(filled[0]) and not any(map(is_word, filled[1:])):
        # A group may be named Total, but then it has more than one row.
        column = table.columns[cells.index(filled[0])]
        beside = (column.cell(near) for near in (row - 1, row + 1) if 0 <= near < len(table))
        if filled[0] not in map(folded, beside):
            return TOTALS
    return ""


def _footer(table: Table, row: int, dropped: Flags) -> str:
    """Why the last row is no record, if it is not: it lacks what all the rows above it have."""
    cells = _cells(table, row)
    filled = [cell for cell in cells if cell]
    above = [_cells(table, n) for n in np.flatnonzero(~dropped[:row])[-50:].tolist()]
    above = [other for other in above if sum(map(bool, other)) > len(filled)]
    missing = [i for i, cell in enumerate(cells) if not cell and all(other[i] for other in above)]
    if not filled:
        return ""
    if len(cells) == 1 and " " in filled[0] and re.search(r"[^\W\d]{3} ", filled[0]):
        return REMARK
    if len(above) < 2 or not missing:
        return ""
    if not any(map(is_word, filled)):
        return TOTALS if _adds_up(table, row, dropped) else ""
    separated = max(map(filled[0].count, ",;\t|")) >= max(2, len(cells) - 1)
    alone = len(filled) == 1 and cells[0] and re.search(r"[^\W\d]{3}\W|\W[^\W\d]{3}", cells[0])
    return REMARK if (alone and not separated) or filled[0].endswith(":") else ""


def _adds_up(table: Table, row: int, dropped: Flags) -> bool:
    for column, mark in product((c for c in table.columns if tidy(c.cell(row))), ".,"):
        values = parse_numbers(table, column, mark)[0]
        terms = values[:row][~dropped[:row]]
        if (terms > 0).sum() > 2 and np.isclose(values[row], np.nansum(terms), rtol=1e-6):
            return True
    return False


def _take(column: Column, rows: Flags) -> Column:
    """The cells of dropped rows go too, or they would become names and sway the number format."""
    codes = column.codes[rows]
    used = np.zeros(len(column.cells), bool)
    used[codes] = True
    cells: Sequence[Any]
    if isinstance(column.cells, Packed):
        cells = Packed(column.cells.array[used])
    else:
        cells = [cell for cell, kept in zip(column.cells, used.tolist(), strict=True) if kept]
    return Column(column.heading, cells, (np.cumsum(used, dtype=np.int32) - 1)[codes])
