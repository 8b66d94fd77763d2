"""A component's records: naming one so that it is found again, and setting some aside."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from macad.common.arrays import Flags, Ints, Labels
from macad.history.events import Event, History
from macad.history.tasks import Records
from macad.review.results import RecordRow
from macad.tables.table import folded

EXCLUDED = "excluded by a planner"


def named(labels: Labels, keys: Collection[str]) -> Flags:
    """The rows whose folded label is one of `keys`."""
    flags: Flags = np.array([folded(name) in keys for name in labels.names])[labels.codes]
    return flags


def job_counts(history: History) -> dict[str, int]:
    """By component: its rows, but for meter readings, which say nothing of a part's life."""
    labels = history.component
    counts = np.bincount(labels.codes[history.event != Event.READING], minlength=len(labels.names))
    return dict(zip(map(folded, labels.names), counts.tolist(), strict=True))


def date_text(day: float) -> str | None:
    if math.isnan(day):
        return None
    moment = datetime(1970, 1, 1) + timedelta(seconds=round(day * 86400))
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def record_key(history: History, row: int) -> str:
    """Row numbers shift, so a record goes by its id, or else by its content.

    Each ship numbers its own jobs, and one job can renew several positions: the id alone is not
    enough.
    """
    place = [folded(history.asset.at(row)), folded(history.position.at(row))]
    place.append(str(Event(int(history.event[row]))))
    if id := history.id.at(row):
        return json.dumps([*place, id], ensure_ascii=False)
    when = [_number(history.hours[row]), date_text(history.date[row])]
    return json.dumps([*place, *when, folded(history.mode.at(row))], ensure_ascii=False)


def without_excluded(records: Records, excluded: Mapping[str, Collection[str]]) -> Records:
    if not excluded:
        return records
    history = records.history
    unwanted = named(history.component, excluded)
    keys = [folded(name) for name in history.component.names]
    for row in np.flatnonzero(unwanted).tolist():
        unwanted[row] = record_key(history, row) in excluded[keys[history.component.codes[row]]]
    return replace(records, history=history.without(unwanted, EXCLUDED))


def list_records(read: History, analysed: History, component: str) -> list[RecordRow]:
    """A component's rows as they were `read`, each with the reason why it was set aside, if so."""
    rows = np.flatnonzero(named(read.component, {folded(component)}))
    reasons = {
        number: note.reason
        for note in analysed.set_aside
        for number in note.row[np.isin(note.row, read.row[rows])].tolist()
    }
    return describe_rows(read, rows, reasons)


def describe_rows(read: History, rows: Ints, reasons: Mapping[int, str]) -> list[RecordRow]:
    """`reasons` are by the source's row number."""
    rows = rows[np.lexsort((read.hours[rows], read.date[rows], read.asset.codes[rows]))]
    return [
        RecordRow(
            key=record_key(read, row),
            id=read.id.at(row) or None,
            asset=read.asset.at(row) or None,
            position=read.position.at(row) or None,
            mode=read.mode.at(row) or None,
            text=read.text.at(row) or None,
            event=str(Event(int(read.event[row]))),
            date=date_text(read.date[row]),
            hours=_number(read.hours[row]),
            downtime=_number(read.downtime[row]),
            cost=_number(read.cost[row]),
            set_aside=reasons.get(int(read.row[row])),
            excluded=reasons.get(int(read.row[row])) == EXCLUDED,
        )
        for row in rows.tolist()
    ]


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
