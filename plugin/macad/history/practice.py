"""The interval in force, as far as the preventive jobs on record reveal it."""

import numpy as np

from macad.common.arrays import Floats, run_ends, run_starts
from macad.history.events import Event
from macad.history.lives import Lives

_RECENT_JOBS = 3
_TOLERANCE = 0.15
# Replacements made as the need arose are no task: most jobs must come within 30% of the interval.
_LOOSE_TOLERANCE, _MOST_JOBS = 0.3, 0.6


def interval_in_practice(lives: Lives, component: int) -> float | None:
    """None where the records show no regular preventive task.

    A task falls due either at an age or a fixed time after the last preventive job, whatever
    failed between. Whichever reading fits each position's latest jobs more tightly is taken.
    """
    rows = lives.rows_of(component)
    jobs = np.flatnonzero(lives.ended_by[rows] == Event.PM) + rows.start
    if not len(jobs):
        return None
    first = run_starts(lives.asset[jobs], lives.position[jobs])
    last_job = np.flatnonzero(run_ends(first))[np.cumsum(first) - 1]
    recent = last_job - np.arange(len(jobs)) < _RECENT_JOBS
    ages = lives.time[jobs]
    gaps = np.diff(lives.born[jobs] + ages, prepend=0.0)[recent & ~first]
    readings = [ages[recent], gaps] if len(gaps) >= _RECENT_JOBS else [ages[recent]]
    best = max(readings, key=_tightness)
    if _tightness(best, _LOOSE_TOLERANCE) < _MOST_JOBS:
        return None
    interval = _middle(best)
    outlasting = lives.part_ends[rows] & (lives.time[rows] > 2 * interval)
    if len(jobs) < 2 or outlasting.sum() >= len(jobs):
        return None
    return float(f"{interval:.3g}")


def _middle(values: Floats) -> float:
    """The upper median, which is always one of the values."""
    return float(np.sort(values)[len(values) // 2])


def _tightness(values: Floats, tolerance: float = _TOLERANCE) -> float:
    return float(np.mean(np.abs(values / _middle(values) - 1) < tolerance))
