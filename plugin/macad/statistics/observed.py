"""Lives as they were observed: one sample, or many simulated ones of the same size."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, run_starts


@dataclass(frozen=True)
class Observed:
    """Arrays of samples × lives; `entry` and `count` are common to all samples.

    A failure came between `since` and `time`; where it is exact, and for a suspension, the two are
    equal. A `since` or an `entry` of 0 sets no limit.
    """

    time: Floats
    since: Floats
    failed: Flags
    entry: Floats
    count: Floats

    @classmethod
    def of(
        cls,
        time: Floats,
        failed: Flags | None = None,
        entry: Floats | None = None,
        count: Floats | None = None,
        since: Floats | None = None,
    ) -> Self:
        """One sample, in order of age with equal rows merged: the order given plays no part."""
        failed = np.ones(len(time), bool) if failed is None else failed
        entry = np.zeros(len(time)) if entry is None else entry
        count = np.ones(len(time)) if count is None else count
        since = time if since is None else np.where(failed & (since < time), since, time)
        since = np.maximum(since, entry)
        rows = np.flatnonzero((count > 0) & (time > 0) & (failed | (time > entry)))
        rows = rows[np.lexsort((entry[rows], since[rows], ~failed[rows], time[rows]))]
        starts = run_starts(time[rows], failed[rows], since[rows], entry[rows])
        count = np.bincount(np.cumsum(starts) - 1, count[rows]).astype(float)
        rows = rows[starts]
        # A part that failed as it entered was still at risk at that moment.
        entry = np.minimum(entry[rows], time[rows] * (1 - 1e-12))
        return cls(time[None, rows], since[None, rows], failed[None, rows], entry, count)

    @property
    def lives(self) -> int:
        return int(self.count.sum())

    @property
    def failures(self) -> int:
        """Of the first sample."""
        return int(self.count @ self.failed[0])

    @property
    def found(self) -> Flags:
        """The failures that were found at an inspection."""
        return self.since < self.time

    def columns(self, lives: Ints, count: Floats) -> Self:
        ages = (self.time[:, lives], self.since[:, lives], self.failed[:, lives])
        return type(self)(*ages, self.entry[lives], count)

    def exact_at(self, time: Floats) -> Self:
        return replace(self, time=time, since=time)

    def not_yet_entered(self, ages: Floats) -> Floats:
        order = np.flatnonzero(self.entry > 0)
        order = order[np.argsort(self.entry[order])]
        waiting = np.append(np.cumsum(self.count[order][::-1])[::-1], 0.0)
        return waiting[self.entry[order].searchsorted(ages)]

    def inspection_ages(self) -> Floats | None:
        """The ages of inspection, where all parts share them and all failures were so found."""
        found = self.found[0]
        if not found.any() or (self.failed[0] & ~found).any():
            return None
        ages = np.unique(np.concatenate([[0.0], self.time[0], self.since[0], self.entry]))
        steps = ages.searchsorted(self.time[0, found]) - ages.searchsorted(self.since[0, found])
        return ages if np.all(steps == 1) else None
