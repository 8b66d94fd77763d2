"""Who was in service when, and each failure: all of the history, whether ages are known or not."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, run_ends, run_starts
from macad.history.events import Event
from macad.history.lives import Lives
from macad.history.moments import order_moments


@dataclass(frozen=True)
class Service:
    """One row a stretch between two jobs on a position, by component, asset, position and time.

    Times are on the component's clock. `origin` is when the position's records open. A failure
    at the very opening has a stretch of no length. `downtime` and `cost` are those of the job that
    ends the stretch, NaN where not stated.
    """

    component: Ints
    asset: Ints
    slot: Ints
    origin: Floats
    start: Floats
    end: Floats
    failed: Flags
    job: Flags
    downtime: Floats
    cost: Floats
    mode: Ints

    @classmethod
    def of(cls, lives: Lives) -> Self:
        history, clock = lives.history, lives.clock
        _, moments = order_moments(history, clock)
        index, first = moments.index, run_starts(moments.slot)
        component, asset = history.component.codes[index], history.asset.codes[index]
        slot = np.cumsum(first) - 1
        earliest = np.full((2, len(history.asset.names)), np.inf)
        for side, times in enumerate((history.date, history.hours)):
            np.minimum.at(earliest[side], history.asset.codes, np.nan_to_num(times, nan=np.inf))
        # A position that opens with anything but an installation was there from the first record.
        opens = earliest[clock.in_hours[component].astype(int), asset]
        opens = np.where(moments.event == Event.INSTALL, moments.time, opens)
        start = np.where(np.roll(moments.removes, 1), moments.time, np.roll(moments.time, 1))
        start = np.where(first, opens, start)

        last = np.flatnonzero(run_ends(first) & ~moments.removes)
        moment = np.insert(np.arange(len(index)), last + 1, last)
        closing = np.insert(np.zeros(len(index), bool), last + 1, True)
        component, asset, event = component[moment], asset[moment], moments.event[moment]
        begin = clock.begin_of(asset, component)
        end = np.where(closing, clock.last_of(asset, component), moments.time[moment])
        start = np.maximum(np.where(closing, moments.time[moment], start[moment]), begin)
        job = ~closing & (event <= Event.PM)
        kept = (end >= begin) & (job | (end > start))
        moment, job = moment[kept], job[kept]
        downtime, cost = (np.where(job, each[moment], np.nan) for each in _outlay(lives, index))
        return cls(
            component[kept],
            asset[kept],
            slot[moment],
            opens[first][slot[moment]],
            start[kept],
            end[kept],
            job & (event[kept] <= Event.REPAIR),
            job,
            downtime,
            cost,
            history.mode.codes[index[moment]],
        )


def _outlay(lives: Lives, index: Ints) -> tuple[Floats, Floats]:
    """Downtime and cost of each job. A row merged into it may be the one that states them."""
    history = lives.history
    stated = np.array([np.where(history.downtime >= 0, history.downtime, np.nan), history.cost])
    own = stated[:, index]
    merged = (history.event <= Event.INSTALL) & ~np.isnan(stated).all(axis=0)
    merged[index] = False
    if merged.any() and len(index):
        position = history.component.codes.astype(np.int64) * len(history.asset.names)
        position = (position + history.asset.codes) * len(history.position.names)
        key = position + history.position.codes + 1j * np.nan_to_num(lives.clock.time(history))
        job = np.minimum(key[index].searchsorted(key[merged]), len(index) - 1)
        same = key[index][job] == key[merged]
        for column, values in zip(own, stated[:, merged], strict=True):
            np.fmax.at(column, job[same], values[same])
    return own[0], own[1]
