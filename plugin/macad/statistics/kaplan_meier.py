"""Reliability without a model: Kaplan–Meier, and Turnbull's extension to inspected lives."""

from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Floats, group_sum
from macad.statistics.observed import Observed

_NORMAL_95 = 1.6448536269514722
_MOST_ROUNDS = 500
_MOST_WORK = 20_000_000


@dataclass(frozen=True)
class Curve:
    """One entry for each age with a failure. `lower` and `upper` are 90% bounds, or NaN."""

    age: Floats
    at_risk: Floats
    failures: Floats
    reliability: Floats
    lower: Floats
    upper: Floats

    def at(self, ages: Floats) -> Floats:
        return np.append(1.0, self.reliability)[self.age.searchsorted(ages, "right")]


def kaplan_meier(lives: Observed) -> Curve:
    """Of one sample. Bounds are Greenwood's, on the scale of ln(−ln R)."""
    time, failed, count = lives.time[0], lives.failed[0], lives.count
    age = np.unique(time[failed])
    gone = np.append(0.0, np.cumsum(count * ~failed))[time.searchsorted(age)]
    unfailed = lives.lives - gone - lives.not_yet_entered(age)
    # Each failure lies at one of the ages from `first` to `last`.
    last = age.searchsorted(time[failed])
    first = np.minimum(age.searchsorted(lives.since[0, failed], "right"), last)

    def product_limit(failures: Floats) -> tuple[Floats, Floats]:
        at_risk = np.maximum(unfailed - (np.cumsum(failures) - failures), failures)
        return at_risk, np.cumprod(1 - failures / np.maximum(at_risk, 1e-300))

    failures = group_sum(last, count[failed], len(age))
    at_risk, reliability = product_limit(failures)
    overlapping = bool((first < last).any())
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // len(time)) if overlapping else 0):
        # Self-consistency: share each window's failures out as the curve so far does.
        mass = np.maximum(-np.diff(reliability, prepend=1.0), 1e-12)
        running = np.append(0.0, np.cumsum(mass))
        share = count[failed] / (running[last + 1] - running[first])
        steps = group_sum(first, share, len(age) + 1) - group_sum(last + 1, share, len(age) + 1)
        failures = mass * np.maximum(np.cumsum(steps)[:-1], 0.0)
        at_risk, reliability = product_limit(failures)
    with np.errstate(all="ignore"):
        error = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures))))
        factor = np.exp(_NORMAL_95 * error / -np.log(reliability))
        # Greenwood's formula knows nothing of the doubt about which age a failure belongs to.
        factor[overlapping | (reliability <= 0)] = np.nan
        return Curve(
            age, at_risk, failures, reliability, reliability**factor, reliability ** (1 / factor)
        )
