"""Each life measured in the failures that its group's Weibull fit expects of it.

On that scale, the cumulative hazard H, failures come at a rate of 1 whatever the shape and
whenever parts are renewed. The tests for a trend, an odd unit and a poor fit all start here.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from macad.common.arrays import Floats, Ints, run_starts
from macad.statistics.samples import Samples

_LEAST_LOG_HAZARD = -200.0


@dataclass(frozen=True)
class Residuals:
    """H and ln H at each life's end, and at the entry of the `late` ones. No group is empty."""

    samples: Samples
    hazard: Floats
    log_hazard: Floats
    late: Ints
    entry_hazard: Floats
    log_entry_hazard: Floats

    @classmethod
    def of(cls, samples: Samples, shape: Floats) -> Self:
        log_rate = np.log(samples.failures / samples.power_sums(shape)[0])
        group, late = samples.group, np.flatnonzero(samples.entry > 0)
        end = np.maximum(shape[group] * samples.log_age + log_rate[group], _LEAST_LOG_HAZARD)
        log_entry = np.log(samples.entry[late] / samples.oldest[group[late]])
        entry = shape[group[late]] * log_entry + log_rate[group[late]]
        entry = np.maximum(entry, _LEAST_LOG_HAZARD)
        return cls(samples, np.exp(end), end, late, np.exp(entry), entry)

    @cached_property
    def _starts(self) -> Ints:
        return np.flatnonzero(run_starts(self.samples.group))

    def total(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._starts)

    @cached_property
    def expected(self) -> Floats:
        """∫ dH over each life. A group's sum is its number of failures."""
        return self.less_entry(self.hazard.copy(), self.entry_hazard)

    def log_moment(self, order: int) -> Floats:
        """∫ (ln H)^order dH over each life, for an order of 1 or 2."""

        def integral(hazard: Floats, log: Floats) -> Floats:
            return hazard * (log - 1 if order == 1 else (log - 1) ** 2 + 1)

        return self.less_entry(
            integral(self.hazard, self.log_hazard),
            integral(self.entry_hazard, self.log_entry_hazard),
        )

    def less_entry(self, at_end: Floats, at_entry: Floats) -> Floats:
        at_end[self.late] -= at_entry
        return at_end
