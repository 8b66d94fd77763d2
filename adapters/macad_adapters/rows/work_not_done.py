"""Rows that are no record of work done: shifted, cancelled, open, ignored or unreadable."""

from dataclasses import replace

import numpy as np

from macad.common.arrays import Flags, Ints, Labels
from macad.history.events import History, SetAside
from macad.settings.source import SourceSettings
from macad.tables.table import SHIFTED, Column, Table, folded
from macad_adapters.rows import codes
from macad_adapters.rows.codes import IGNORED, UNKNOWN, Status

_MOST_CODES_NAMED = 20
_FURTHEST_SHIFT = 2


def shifted_rows(
    table: Table, column: Column | None, event: Ints, unreadable: dict[str, Flags]
) -> Flags:
    """Rows with no known event, where a column nearby holds one that other rows use."""
    shifted = np.zeros(len(table), bool)
    places = [place for place, each in enumerate(table.columns) if each is column]
    if column is None or not places or not (unknown := event == UNKNOWN).any():
        return shifted
    known = {folded(column.cells[code]) for code in np.unique(column.codes[~unknown])}
    # A text such as "Repair" beside an unlisted code is no shift: a shift upsets more than that.
    upset = np.logical_or.reduce(
        [*unreadable.values(), np.bincount(column.codes)[column.codes] == 1]
    )
    rows = np.flatnonzero(unknown & upset)
    if 2 * len(rows) > len(table):
        return shifted
    for other in table.columns[
        max(places[0] - _FURTHEST_SHIFT, 0) : places[0] + _FURTHEST_SHIFT + 1
    ]:
        shifted[rows] |= np.array(
            [folded(other.cells[c]) in known for c in other.codes[rows]], bool
        )
    return shifted


def screened(
    history: History,
    table: Table,
    settings: SourceSettings,
    kinds: Labels,
    status: Labels | None,
    unreadable: dict[str, Flags],
    shifted: Flags,
) -> History:
    """The history without those rows, each counted under the first reason that applies."""
    no_work = [(history.event == IGNORED, "a kind of job that the settings ignore")]
    lost = []
    if status is not None:
        history, state = _states(history, status, settings)
        open_, cancelled = state == Status.OPEN, state == Status.CANCELLED
        when = (history.hours, history.date)
        no_work += [
            (cancelled | _same_order(history, cancelled, *when), "a cancelled order"),
            (open_ & _same_order(history, ~open_), "an order that another row shows closed"),
            (open_ & ~history.is_failure, "an open order"),
        ]
        # The part has failed, though nothing says yet when it was put right.
        lost.append((open_, "an open order"))
    for name, other in (("hours", history.date), ("date", history.hours)):
        if name in unreadable:
            usable = unreadable[name] & ~np.isnan(other) & ~shifted
            history = history.correcting(usable, f"unreadable {name}: left blank")
            lost.append((unreadable[name] & ~usable, f"unreadable {name}"))
    if (unknown := history.event == UNKNOWN).any():
        for code in np.unique(kinds.codes[unknown & ~shifted])[:_MOST_CODES_NAMED]:
            lost.append((unknown & (kinds.codes == code), f"unknown event {kinds.names[code]!r}"))
        lost.append((unknown, "unknown event"))

    dropped = np.logical_or.reduce([shifted, *(rows for rows, _ in no_work)])
    history = replace(
        history,
        component=_without_names_only_in(history.component, dropped),
        set_aside=(*history.set_aside, *(_skipped(*each) for each in table.skipped)),
        warnings=(*table.notes, *history.warnings),
    )
    dropped = np.zeros(len(table), bool)
    for faults, hides in (([(shifted, SHIFTED)], True), (no_work, False), (lost, True)):
        for rows, reason in faults:
            if rows.any():
                history = history.noting(rows & ~dropped, reason, hides)
                dropped |= rows
    return history.take(~dropped) if dropped.any() else history


def _states(history: History, status: Labels, settings: SourceSettings) -> tuple[History, Ints]:
    meanings = codes.status_meanings(status, settings.status_values)
    if unknown := codes.unknown_codes(status, meanings):
        warning = (
            f"{history.place}: these statuses are taken as done: {codes.with_counts(unknown)}. "
            "List each under [source.status_values] in macad.toml, as done, open or cancelled."
        )
        history = replace(history, warnings=(*history.warnings, warning))
    return history, meanings[status.codes]


def _same_order(history: History, marked: Flags, *also: np.ndarray) -> Flags:
    """Rows with the id and the position of a marked row: one order, in two exports."""
    same = np.zeros(len(history), bool)
    rows = np.flatnonzero(
        (history.id.codes > 0) & np.isin(history.id.codes, history.id.codes[marked])
    )
    if marked[rows].all():
        return same
    labels = (history.id, history.asset, history.component, history.position)
    keys = [*(each.codes[rows] for each in labels), *(np.nan_to_num(each[rows]) for each in also)]
    order = np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()
    same[rows] = np.isin(order, order[marked[rows]])
    return same


def _without_names_only_in(labels: Labels, rows: Flags) -> Labels:
    """A name that only such rows hold is no component, and must get no proposal."""
    if not rows.any():
        return labels
    used = np.bincount(labels.codes[~rows], minlength=len(labels.names)) > 0
    names = [name if use else "" for name, use in zip(labels.names, used, strict=True)]
    return Labels.of(names, labels.codes)


def _skipped(reason: str, rows: Ints) -> SetAside:
    blank, shifted = Labels.blank(len(rows)), reason == SHIFTED
    return SetAside(reason, rows, blank, blank, np.full(len(rows), shifted), shifted)
