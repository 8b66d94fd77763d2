"""The jobs on each position, with those at one moment, or for one breakdown, made one."""

from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, last_marked, run_ends, run_starts
from macad.history.breakdowns import follows_a_breakdown
from macad.history.clock import Clock
from macad.history.events import Event, History
from macad.history.jobs import Jobs, order_jobs
from macad.history.meter_track import DAYS_LATE

SAME_MOMENT = "part of another job at the same moment"
# Beside the events' own bits: a job that may or may not have renewed this position.
_DOUBT = 7


@dataclass(frozen=True)
class Moments:
    """`index` points into the history.

    After a moment the part is new (`renews`), gone (`removes`), of unknown age (`doubts`), or
    still old. `installs` marks the moments that include an installation.
    """

    index: Ints
    slot: Ints
    time: Floats
    event: Ints
    renews: Flags
    removes: Flags
    doubts: Flags
    installs: Flags


def order_moments(history: History, clock: Clock) -> tuple[History, Moments]:
    history, jobs = order_jobs(history, clock)
    first = run_starts(jobs.slot, jobs.time)
    if not first.all():
        jobs = jobs.take(_content_order(history, jobs, first))
    follows = follows_a_breakdown(history, jobs, first)
    if follows.any():
        first &= ~follows
        time = jobs.time[last_marked(first)]
        order = _content_order(history, jobs, first)
        jobs, follows = Jobs(jobs.index[order], jobs.slot, time, jobs.spread[order]), follows[order]
    event = history.event[jobs.index]
    doubtful = jobs.spread & (not history.treatment.blank_position_is_all)
    kinds = np.left_shift(1, np.where(doubtful, _DOUBT, event).astype(np.uint8), dtype=np.uint8)
    kept = first
    if not first.all():
        moment = np.cumsum(first) - 1
        kinds = np.bitwise_or.reduceat(kinds, np.flatnonzero(first))[moment]
        stated = history.treatment
        windowed = (stated.same_failure_days, stated.same_failure_hours) != (None, None)
        # One order exported twice, perhaps with its cost brought up to date, is one repair.
        id_ = history.id.codes[jobs.index]
        another = (event == Event.REPAIR) & ~_has(kinds, Event.FAILURE) & (not windowed)
        kept = first | (another & _first_of_its_id(moment, id_, another))
        merged = ~kept & (event != Event.RETIRE) & ~jobs.spread
        apart = np.isin(moment, moment[follows])
        heads = jobs.index[np.flatnonzero(first)[moment[merged]]]
        history = _note_merged(history, jobs.index[merged], heads, apart[merged])
        jobs, event, kinds = jobs.take(kept), event[kept], kinds[kept]
    closes = run_ends(first[kept])
    removes = _has(kinds, Event.RETIRE) & ~_has(kinds, Event.PM, Event.INSTALL)
    renews = _has(kinds, Event.FAILURE, Event.PM, Event.INSTALL) & ~removes
    doubts = _has(kinds, _DOUBT) & ~renews & ~removes
    renews, removes, doubts = renews & closes, removes & closes, doubts & closes
    installs = _has(kinds, Event.INSTALL)
    return history, Moments(
        jobs.index, jobs.slot, jobs.time, event, renews, removes, doubts, installs
    )


def _note_merged(history: History, rows: Ints, heads: Ints, in_window: Flags) -> History:
    history = history.noting(rows[in_window], "another order for the same breakdown")
    # Two failures weeks apart are two, though a meter that was not read again puts them together.
    stalled = np.abs(history.date[rows] - history.date[heads]) > DAYS_LATE
    stalled &= history.is_failure[rows] & ~in_window
    reason = "the same hours as another failure, on another date"
    history = history.noting(rows[stalled], reason, hides_failures=True)
    return history.noting(rows[~in_window & ~stalled], SAME_MOMENT)


def _has(kinds: Ints, *wanted: int) -> Flags:
    found: Flags = kinds & sum(1 << int(kind) for kind in wanted) != 0
    return found


def _content_order(history: History, jobs: Jobs, first: Flags) -> Ints:
    """Within a moment the order must come from the rows' content, never from the file's order."""
    order = np.arange(len(first))
    shared = np.flatnonzero(~(first & run_ends(first)))
    rows = jobs.index[shared]
    mode = history.mode.codes[rows]
    dependencies = (history.cost[rows], history.downtime[rows], history.text.codes[rows])
    rank = (history.id.codes[rows], history.date[rows], mode, mode == 0, history.event[rows])
    moment = np.cumsum(first[shared])
    order[shared] = shared[np.lexsort((*dependencies, *rank, jobs.spread[shared], moment))]
    return order


def _first_of_its_id(moment: Ints, id_: Ints, among: Flags) -> Flags:
    rows = np.flatnonzero(among & (id_ > 0))
    rows = rows[np.lexsort((id_[rows], moment[rows]))]
    first = np.ones(len(moment), bool)
    first[rows] = run_starts(moment[rows], id_[rows])
    return first
