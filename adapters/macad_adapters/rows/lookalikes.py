"""What a history loses without each optional column, and how its cells give that column away."""

import re
from collections import Counter, defaultdict
from functools import cached_property

import numpy as np

from macad.common.arrays import Floats, Ints
from macad.history.events import Event, History
from macad.tables.numbers import parse_numbers
from macad.tables.table import Column, Table, folded
from macad_adapters.rows.unread_columns import Absent

_METER = re.compile(
    r"\b(hrs?|hours?|r/?h|h|km|miles|cycles)\b|meter|metre|mileage|counter|reading|run ?time"
    r"|running|stunden|heures|horas|uren"
)
_NO_METER = re.compile(
    r"labou?r|\bman\b|down|idle|cost|price|durat|diamet|paramet|\bdue\b|\bnext\b"
)
_ASSETS, _ROWS = 20, 3000
_FEWEST_STEPS, _RISING = 5, 0.9
_MOST_POSITIONS, _JOBS_A_POSITION = 64, 3


def optional_columns(table: Table, history: History, positions_in_text: bool) -> list[Absent]:
    """`history` has a row for each of the table's."""
    sample = _Sample(table, history)
    pooled = "the like parts of a machine may count as one"
    return [
        Absent("position", pooled, sample.positions, quiet=positions_in_text),
        Absent("hours", "parts age in days, and intervals are in days", sample.meter),
        Absent("date", "the meter cannot be checked, nor its hours a year known", quiet=True),
        Absent("status", "cancelled and open orders count as done", quiet=True),
    ]


class _Sample:
    """Some rows of a few machines, so that a long history costs no more than a short one."""

    def __init__(self, table: Table, history: History) -> None:
        self._table, self._history = table, history

    @cached_property
    def _all(self) -> Ints:
        asset = self._history.asset.codes
        return np.flatnonzero((asset > 0) & (asset <= _ASSETS))

    @property
    def _first(self) -> Ints:
        return self._all[:_ROWS]

    @property
    def _spread(self) -> Ints:
        return self._all[:: len(self._all) // _ROWS + 1]

    def meter(self, column: Column) -> str:
        """Order numbers rise with the date too, but over the whole fleet at once."""
        if _NO_METER.search(heading := folded(column.heading).replace("_", " ")):
            return ""
        values = self._numbers(column)
        asset, date = self._history.asset.codes[self._spread], self._history.date[self._spread]
        known = np.flatnonzero(~np.isnan(values + date))
        known = known[np.lexsort((values[known], date[known], asset[known]))]
        values, asset, date = values[known], asset[known], date[known]
        steps = (np.diff(asset) == 0) & (np.diff(date) >= 1)
        pace = np.diff(values)[steps] / np.diff(date)[steps]
        if len(pace) < _FEWEST_STEPS or np.mean(pace >= 0) < _RISING or np.mean(pace > 0) < 0.5:
            return ""
        # An age in days gains just 1 a day.
        own_hours = 1.1 < np.median(pace) <= 24 and np.corrcoef(values, date)[0, 1] < _RISING
        return "rises with the date as a meter does" if own_hours or _METER.search(heading) else ""

    def _numbers(self, column: Column) -> Floats:
        cells = [column.cell(row) for row in self._spread.tolist()]
        sample = Column(column.heading, cells, np.arange(len(cells)))
        readings = [parse_numbers(self._table, sample, mark)[0] for mark in ".,"]
        return min(readings, key=lambda values: int(np.isnan(values).sum()))

    def positions(self, column: Column) -> str:
        """A few values that tell apart the parts installed together, and that later jobs name."""
        if len(self._installed_together) < 2:
            return ""
        jobs = self._spread[self._history.event[self._spread] <= Event.INSTALL].tolist()
        uses = Counter(folded(column.cell(row)) for row in jobs)
        if len(uses) > min(_MOST_POSITIONS, len(jobs) / _JOBS_A_POSITION):
            return ""
        apart = all(
            len({folded(column.cell(row)) for row in rows} - {""}) == len(rows)
            for rows in self._installed_together
        )
        return "tells apart the parts that were installed together" if apart else ""

    @cached_property
    def _installed_together(self) -> list[list[int]]:
        history, moments = self._history, defaultdict(list)
        for row in self._first[history.event[self._first] == Event.INSTALL].tolist():
            when = str(history.hours[row]), str(history.date[row])
            moments[history.asset.at(row), history.component.at(row), when].append(row)
        return [rows for (_, component, _), rows in moments.items() if component and rows[1:]]
