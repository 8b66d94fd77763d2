"""Finding the meters that run backwards or leap, and putting the history on mended ones."""

from dataclasses import dataclass, field, replace

import numpy as np

from macad.common.arrays import Floats, Ints, group_max, run_starts
from macad.history.events import Event, History, is_blank
from macad.history.meter_track import DAYS_LATE, HOURS_A_DAY, Fault, follow
from macad.history.meters import Meters
from macad.history.ordering import order_by

_CORRECTIONS = {
    Fault.MISTYPED: "mistyped meter reading: hours taken from the date",
    Fault.ROLLED_OVER: "meter rolled over: counted on",
    Fault.REPLACED: "meter replaced: counted on from the old one",
    Fault.OUT_OF_ORDER: "hours a little out of order with the dates: hours kept",
    Fault.ERRATIC: "the meter runs backwards too often: hours not used",
}


@dataclass(frozen=True)
class Mended:
    """By asset code: its meter's faults, and the share of its hours that rests on inference."""

    faults: dict[int, set[Fault]] = field(default_factory=dict)
    inferred: dict[int, float] = field(default_factory=dict)


def mend_meters(history: History) -> tuple[History, Meters, Mended]:
    history = _without_unread_meters(history)
    rows = _readings(history)
    asset, date, hours = history.asset.codes[rows], history.date[rows], history.hours[rows]
    run = np.diff(hours)
    odd = (asset[1:] == asset[:-1]) & (
        (run < 0) | (run > HOURS_A_DAY * (np.diff(date) + DAYS_LATE))
    )
    mended = Mended()
    if not odd.any():
        return history, Meters.of(asset, date, hours), mended
    fault = np.zeros(len(rows), np.int8)
    suspects = np.unique(asset[1:][odd])
    for code, start, stop in zip(
        suspects.tolist(), *np.searchsorted(asset, [suspects, suspects + 1]), strict=True
    ):
        own = slice(start, stop)
        distinct = run_starts(date[own], hours[own])
        track = follow(date[own][distinct], hours[own][distinct])
        if track.fault.any():
            reading = np.cumsum(distinct) - 1
            hours[own], fault[own] = track.hours[reading], track.fault[reading]
            mended.faults[code] = {Fault(each) for each in np.unique(track.fault) if each}
            span = np.fmax.reduce(track.hours) - np.fmin.reduce(track.hours)
            share = track.estimated / span if span > 0 else 0.0
            mended.inferred[code] = share + float(np.isnan(track.hours).mean())
    sound = ~np.isnan(hours) & (fault != Fault.OUT_OF_ORDER)
    meters = Meters.of(asset[sound], date[sound], hours[sound])
    return _corrected(history, rows, hours, fault, mended), meters, mended


def _without_unread_meters(history: History) -> History:
    """A machine whose parts fail for weeks on end at 0 hours has a meter that nobody reads."""
    if is_blank(history.date) or not (zero := history.is_failure & (history.hours == 0)).any():
        return history
    asset, assets = history.asset.codes, len(history.asset.names)
    days = group_max(asset[zero], history.date[zero], assets) + group_max(
        asset, -history.date, assets
    )
    unread = (group_max(asset, history.hours, assets) == 0) & (days > DAYS_LATE)
    rows = unread[asset] & (history.hours == 0) & ~np.isnan(history.date)
    history = history.correcting(rows, "the meter always reads 0: hours not used")
    return replace(history, hours=np.where(rows, np.nan, history.hours))


def _readings(history: History) -> Ints:
    """The rows with both a date and hours, by asset, date and hours."""
    if is_blank(history.date) or is_blank(history.hours):
        return np.zeros(0, np.intp)
    rows = np.flatnonzero(~np.isnan(history.hours) & ~np.isnan(history.date))
    rows = rows[order_by(history.asset.codes[rows], history.date[rows])]
    new_date, hours = run_starts(history.asset.codes[rows], history.date[rows]), history.hours[rows]
    if (~new_date[1:] & (hours[1:] < hours[:-1])).any():
        rows = rows[order_by(np.cumsum(new_date), hours)]
    return rows


def _corrected(history: History, rows: Ints, hours: Floats, fault: Ints, mended: Mended) -> History:
    column, faults = history.hours.copy(), np.zeros(len(history), np.int8)
    column[rows], faults[rows] = hours, fault
    history = replace(history, hours=column)
    useless = (faults == Fault.MISTYPED) & (history.event > Event.RETIRE)
    history = history.noting(useless, "mistyped meter reading")
    for kind, reason in _CORRECTIONS.items():
        history = history.correcting((faults == kind) & ~useless, reason)
    changes = {Fault.ROLLED_OVER, Fault.REPLACED, Fault.ERRATIC}
    changed = [asset for asset, kinds in mended.faults.items() if kinds & changes]
    unplaced = np.isin(history.asset.codes, changed) & np.isnan(history.date)
    reason = "no date to tell which of its asset's meters it was read from"
    return history.noting(unplaced, reason, hides_failures=True).take(~unplaced & ~useless)
