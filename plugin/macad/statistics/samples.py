"""Many groups of lives, laid out so that one array operation serves them all."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, group_max, group_sum, run_starts


@dataclass(frozen=True)
class Samples:
    """Each life was watched from age `entry` to age `time`. Rows are sorted by group."""

    groups: int
    group: Ints
    time: Floats
    failed: Flags
    entry: Floats
    count: Floats

    @classmethod
    def of(
        cls,
        groups: int,
        group: Ints,
        time: Floats,
        failed: Flags,
        entry: Floats | None = None,
        count: Floats | None = None,
    ) -> Self:
        entry = np.zeros(len(time)) if entry is None else entry
        count = np.ones(len(time)) if count is None else count
        if np.all(group[1:] >= group[:-1]):
            return cls(groups, group, time, failed, entry, count)
        order = np.argsort(group, kind="stable")
        return cls(groups, group[order], time[order], failed[order], entry[order], count[order])

    def select(self, wanted: Flags) -> Self:
        """The wanted groups alone, numbered anew."""
        if wanted.all():
            return self
        rows = wanted[self.group]
        renumbered = (np.cumsum(wanted) - 1)[self.group[rows]]
        columns = (self.time[rows], self.failed[rows], self.entry[rows], self.count[rows])
        return type(self)(int(wanted.sum()), renumbered, *columns)

    def rows_of(self, group: int) -> slice:
        return slice(self._bounds[group], self._bounds[group + 1])

    def total(self, values: Floats | Flags) -> Floats:
        """Each group's sum of `values`, a row counting as often as it occurred."""
        return group_sum(self.group, values * self.count, self.groups)

    @cached_property
    def _bounds(self) -> list[int]:
        return [int(row) for row in np.searchsorted(self.group, np.arange(self.groups + 1))]

    @cached_property
    def failures(self) -> Floats:
        return self.total(self.failed)

    @cached_property
    def exposure(self) -> Floats:
        return self.total(self.time - self.entry)

    @cached_property
    def oldest(self) -> Floats:
        return group_max(self.group, self.time, self.groups)

    @cached_property
    def log_age(self) -> Floats:
        """ln(time / the group's oldest): never positive, so no power of it can overflow."""
        return np.log(self.time / self.oldest[self.group])

    @cached_property
    def log_failure_ages(self) -> Floats:
        return self.total(self.log_age * self.failed)

    @cached_property
    def _terms(self) -> list["_PowerTerms"]:
        terms = [_PowerTerms(self.group, self.log_age, self.count)]
        if (late := self.entry > 0).any():
            group = self.group[late]
            log_entry = np.log(self.entry[late] / self.oldest[group])
            terms.append(_PowerTerms(group, log_entry, -self.count[late]))
        return terms

    def power_sums(self, shape: Floats, derivatives: int = 0) -> Floats:
        """S(β) = Σ (time^β − entry^β) in units of the oldest age, then its derivatives in β."""
        sums = np.zeros((derivatives + 1, self.groups))
        for terms in self._terms:
            terms.add_to(sums, shape)
        sums[0] = np.maximum(sums[0], np.finfo(float).tiny)
        return sums


class _PowerTerms:
    def __init__(self, group: Ints, log_age: Floats, weight: Floats) -> None:
        self.starts = np.flatnonzero(run_starts(group))
        self.present = group[self.starts]
        self.sizes = np.diff(self.starts, append=len(group))
        self.log_age = log_age
        self.weight = None if np.all(weight == 1) else weight

    def add_to(self, sums: Floats, shape: Floats) -> None:
        if not len(self.starts):
            return
        term = np.repeat(shape[self.present], self.sizes)
        term *= self.log_age
        np.exp(term, out=term)
        if self.weight is not None:
            term *= self.weight
        for order, row in enumerate(sums):
            if order:
                term *= self.log_age
            row[self.present] += np.add.reduceat(term, self.starts)
