"""Rank regression: least squares of ln(−ln(1 − F)) on ln t, with F = (i − 0.3)/(n + 0.4).

Suspensions, where there are any, move the ranks by Johnson's rule.
"""

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, group_sum, last_marked, run_starts
from macad.history.ordering import order_by
from macad.statistics.fits import LARGEST_SHAPE, Reason, WeibullFits
from macad.statistics.samples import Samples


def plotting_positions(samples: Samples) -> tuple[Ints, Floats, Floats]:
    """Group, age and F of every failure, in rising age."""
    # At one age the failures come first: a part suspended then outlived them.
    order = order_by(
        samples.group, np.where(samples.failed, samples.time, np.nextafter(samples.time, np.inf))
    )
    order = np.repeat(order, samples.count[order].astype(int))
    group, failed = samples.group[order], samples.failed[order]
    first = last_marked(run_starts(group))
    size = np.bincount(group, minlength=samples.groups)[group]
    remaining = size - (np.arange(len(order)) - first)
    log_factor = np.where(failed, np.log(remaining / (remaining + 1)), 0.0)
    running = np.cumsum(log_factor)
    rank = (size + 1) * -np.expm1(running - (running - log_factor)[first])
    return group[failed], samples.time[order][failed], ((rank - 0.3) / (size + 0.4))[failed]


def fit_rank_regression(samples: Samples) -> WeibullFits:
    group, age, share = plotting_positions(samples)
    failures = np.maximum(samples.failures, 1)

    def mean(values: Floats) -> Floats:
        return group_sum(group, values, samples.groups) / failures

    x, y = np.log(age), np.log(-np.log1p(-share))
    mean_x, mean_y = mean(x), mean(y)
    x, y = x - mean_x[group], y - mean_y[group]
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        shape = mean(x * y) / mean(x * x)
        scale = np.exp(mean_x - mean_y / shape)
    reason = np.full(samples.groups, None, object)
    spread: Flags = (mean(x * x) > 1e-20) & (shape < LARGEST_SHAPE) & np.isfinite(scale)
    reason[~spread] = Reason.TWO_AGES
    reason[samples.total(samples.entry > 0) > 0] = Reason.LATE_ENTRY
    reason[samples.failures == 0] = Reason.NO_FAILURE
    missing = reason.astype(bool)
    shape[missing] = scale[missing] = np.nan
    return WeibullFits(shape, scale, np.full((samples.groups, 2), np.nan), list(reason))


def plotted_hazards(time: Floats, failed: Flags, entry: Floats) -> tuple[Floats, Floats]:
    """Age and −ln(1 − F) at each failure of one group.

    Ranks need parts watched from new. Otherwise it is Nelson's sum, at the middle of each step.
    """
    ages = np.sort(time[failed])
    tied = np.arange(len(ages)) - ages.searchsorted(ages)
    at_risk = np.sort(entry).searchsorted(ages) - np.sort(time).searchsorted(ages) - tied
    at_risk = np.maximum(at_risk, 1)
    if entry.any():
        return ages, np.cumsum(1 / at_risk) - 0.5 / at_risk
    rank = (len(time) + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return ages, -np.log1p(-(rank - 0.3) / (len(time) + 0.4))
