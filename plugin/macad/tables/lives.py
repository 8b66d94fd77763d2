"""A table of lives: `time`, and optionally `event`, `entry`, `count`, `group` and `since`."""

from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Flags, Floats, Labels
from macad.errors import InputError, suggest
from macad.tables.numbers import numbers
from macad.tables.outcomes import failed_lives
from macad.tables.table import SHIFTED, Table, folded

COLUMNS = ("time", "event", "entry", "count", "group", "since")
MOST_LIVES = 20_000_000
_NOT_AN_AGE = "is not a number. Give the age alone; a part that has not failed has 0 under `event`."


@dataclass(frozen=True)
class LifeTable:
    """`since` is NaN unless the part failed between that age and `time`."""

    time: Floats
    failed: Flags
    entry: Floats
    count: Floats
    since: Floats
    group: Labels
    warnings: tuple[str, ...]


def life_table(table: Table, decimal: str | None = None) -> LifeTable:
    times = table.require("time", "A table of lives needs the age of each part under `time`.")
    skipped = _skipped(table)
    if not len(table):
        raise InputError(f"{table.place} has a heading but no lives. Add a row for each part.")
    others = [column for column in table.columns if folded(column.heading) not in COLUMNS]
    time, failed = numbers(table, times, decimal, fault=_NOT_AN_AGE), failed_lives(table, others)
    impossible = ~(time >= 0) | (failed & (time == 0))
    table.refuse(times, impossible, "is not an age. Give a number above 0.")

    def optional(heading: str, default: float) -> Floats:
        if (column := table.find(heading)) is None:
            return np.full(len(table), default)
        values = numbers(table, column, decimal)
        if heading == "count":
            table.refuse(column, (values < 0) | (values % 1 > 0), "is not a count. Give 1, 2, 3 …")
        else:
            outside = (values < 0) | (values > time)
            table.refuse(column, outside, "is not between 0 and the row's `time`. Correct it.")
        return np.where(np.isnan(values), default, values)

    count = optional("count", 1.0)
    if count.sum() > MOST_LIVES:
        raise InputError(f"{table.place} has more than {MOST_LIVES:,} lives. Split it by group.")
    group = table.find("group")
    unread_note = (
        f"{table.place}: column {heading!r} is not used. {suggest(heading, COLUMNS)}"
        for column in others
        if (heading := column.heading)
    )
    return LifeTable(
        time,
        failed,
        optional("entry", 0.0),
        count,
        optional("since", np.nan),
        group.names() if group else Labels.blank(len(table)),
        (*table.notes, *skipped, *_unlabelled_total(table, time), *unread_note),
    )


def _skipped(table: Table) -> list[str]:
    """Warnings of the rows that hold no life. One that may hold a life would change the fit."""
    warnings = []
    for reason, rows in table.skipped:
        more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        place = f"{table.place}, row {rows[0]}{more}"
        if reason == SHIFTED:
            raise InputError(
                f"{place}: the cells do not fit the headings. Put quotes around any cell that "
                "holds the separator, or remove the extra cells."
            )
        warnings.append(f"{place}: left out as {reason}.")
    return warnings


def _unlabelled_total(table: Table, time: Floats) -> list[str]:
    if len(time) < 4 or not np.isclose(time[-1], time[:-1].sum(), rtol=1e-9):
        return []
    return [
        f"{table.place}, row {table.row_numbers[-1]}: its time is the sum of those above. It was "
        "fitted as a life; remove it if it is a total."
    ]
