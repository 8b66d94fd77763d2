"""A column of numbers. The decimal mark is decided for the whole column, never cell by cell."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from macad.common.arrays import Flags, Floats
from macad.errors import InputError
from macad.tables.packed import Packed
from macad.tables.shapes import Shape, shapes_of
from macad.tables.table import Column, Table
from macad.tables.thousands import far_below, may_be_continental

NOT_A_NUMBER = "is not a number. Correct it, or leave the cell empty."
_MONEY = r"(?:US|AU?|CA?|NZ|S|R)?\$|[€£¥₹]|kr\.?|USD|EUR|GBP|AUD|CAD|CHF|NOK|SEK|DKK|SGD|JPY|INR"
_FORMS = {
    mark: re.compile(
        rf"'?(?P<open>\()?(?P<sign>[-+−–])? ?(?P<before>{_MONEY})? ?(?P<inner>[-−])?(?=\{mark}?9)"
        rf"(?P<whole>9*|9{{1,3}}(?P<group>[{other} '’])(?:99(?P=group))*999(?:(?P=group)999)*)"
        rf"(?:\{mark}(?P<fraction>9*))?(?:[eE](?P<power>[-+]?9{{1,3}}))?(?P<trailing>-)?"
        rf" ?(?P<after>{_MONEY}|(?i:h|hrs?|hours?)\.?)?(?(open)\))"
    )
    for mark, other in (".,", ",.")
}
_CLOCK = re.compile(r"(9+):(99)(?::(99))?")
_EXACT_DIGITS = 15


@dataclass(frozen=True)
class _Reading:
    """A shape's values under one decimal mark; NaN where a cell does not fit that mark."""

    values: Floats
    unit: str = ""


def numbers(
    table: Table, column: Column, decimal: str | None = None, *, fault: str = NOT_A_NUMBER
) -> Floats:
    """The column's values, NaN where blank. Refuses a cell that is no number, for that `fault`."""
    values, unreadable = parse_numbers(table, column, decimal)
    table.refuse(column, unreadable, fault)
    return values


def parse_numbers(
    table: Table, column: Column, decimal: str | None = None, *, large: bool = False
) -> tuple[Floats, Flags]:
    """The column's values, and the rows that hold something other than a number or a blank.

    A `large` quantity, such as a meter's hours, runs to thousands as a rule.
    """
    values, written = _native(column.cells)
    if written:
        shapes = list(shapes_of(column.cells))
        mark = decimal or _decimal_mark(table, column, shapes, large)
        readings = [_read(shape, mark) for shape in shapes]
        unit = _unit(column, shapes, readings)
        for shape, reading in zip(shapes, readings, strict=True):
            fits = ~np.isnan(reading.values) & (reading.unit in ("", unit))
            values[shape.cells] = np.where(fits, reading.values, np.inf)
    unreadable = np.isinf(values)
    values[unreadable] = np.nan
    return values[column.codes], unreadable[column.codes]


def _native(cells: Sequence[Any]) -> tuple[Floats, bool]:
    """The cells that are numbers already, with infinity for the unreadable; and if any is text."""
    if isinstance(cells, Packed) or (kinds := set(map(type, cells))) == {str}:
        return np.full(len(cells), np.nan), True
    if kinds <= {int, float, Decimal, type(None)}:
        return np.array(cells, float), False
    return np.fromiter(map(_native_value, cells), float, len(cells)), str in kinds


def _native_value(cell: object) -> float:
    if cell is None or isinstance(cell, str):
        return np.nan
    if isinstance(cell, float | Real | Decimal):
        return float(cell)
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 3600
    if isinstance(cell, time):
        return cell.hour + cell.minute / 60 + cell.second / 3600
    return np.inf


def _read(shape: Shape, mark: str) -> _Reading:
    if clock := _CLOCK.fullmatch(shape.text):
        hours, minutes, seconds = (shape.integer(*clock.span(part)) for part in (1, 2, 3))
        values = hours + minutes / 60 + seconds / 3600
        return _Reading(np.where((minutes < 60) & (seconds < 60), values, np.nan), "h")
    if not (form := _FORMS[mark].fullmatch(shape.text)):
        return _Reading(np.full(len(shape.cells), np.nan))
    span = form.start("whole"), max(form.end("whole"), form.end("fraction"))
    decimals, digits = len(form["fraction"] or ""), shape.part(*span)
    if form["power"] or digits.shape[1] > _EXACT_DIGITS:
        power = shape.integer(*form.span("power")) * (-1 if "-" in (form["power"] or "") else 1)
        texts = np.ascontiguousarray(digits + ord("0")).view(f"S{digits.shape[1]}").ravel()
        exponents = np.strings.add(b"e", (power - decimals).astype(int).astype("S5"))
        values = np.fromiter(map(float, np.strings.add(texts, exponents).tolist()), float)
    else:
        values = shape.integer(*span) / 10.0**decimals
    if form["group"]:
        values[digits[:, 0] == 0] = np.nan
    negative = form["open"] or form["inner"] or form["trailing"] or (form["sign"] or "+") != "+"
    unit = form["before"] or form["after"] or ""
    return _Reading(0.0 - values if negative else values, "h" if unit[:1] in ("h", "H") else unit)


def _unit(column: Column, shapes: list[Shape], readings: list[_Reading]) -> str:
    """The one unit or currency that the column's cells may carry."""
    uses: Counter[str] = Counter()
    for shape, reading in zip(shapes, readings, strict=True):
        if reading.unit:
            uses[reading.unit] += len(shape.cells)
    # A task's unit has a column of its own, and may be days.
    if not uses or "interval" in column.heading.casefold():
        return ""
    return uses.most_common(1)[0][0]


def _decimal_mark(table: Table, column: Column, shapes: list[Shape], large: bool) -> str:
    votes = dict.fromkeys(_FORMS, 0)
    either: list[Shape] = []
    short: list[Shape] = []
    long: list[Shape] = []
    for shape in shapes:
        forms = {mark: form for mark in _FORMS if (form := _FORMS[mark].fullmatch(shape.text))}
        if len(forms) == 1:
            votes[next(iter(forms))] += len(shape.cells)
        elif forms and (forms["."]["fraction"] or forms[","]["fraction"]):
            # No thousands begin with a zero.
            votes["." if forms["."]["fraction"] else ","] += int((shape.digits[:, 0] == 0).sum())
            either.append(shape)
        elif forms:
            (long if len(forms["."]["whole"]) > 3 else short).append(shape)
    if any(votes.values()) or not either:
        return "." if votes["."] >= votes[","] else ","
    # 1.234 beside 987 may be a thousand and more. Beside 1987, or among its like, it is not,
    # unless the quantity or the rest of the file says that it may be.
    may_group = (bool(short) and not long) or (large and far_below(either, long))
    if may_group or any("," in shape.text for shape in either) or may_be_continental(table):
        row = int(np.isin(column.codes, np.concatenate([s.cells for s in either])).argmax())
        raise InputError(
            f"{table.locate(column, row)} could have a decimal mark or a thousands mark. "
            'Set decimal = "." or decimal = "," under [source] in macad.toml.'
        )
    return "."
