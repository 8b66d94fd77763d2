"""Whether failures come more often, or less, as time goes by.

Each test gives a score that is standard normal where nothing changes, positive where things get
worse, and NaN where the records cannot tell.
"""

from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, group_sum
from macad.statistics.residuals import Residuals


@dataclass(frozen=True)
class Trends:
    """By group: the score, and the failures seen and expected in the later part of the records."""

    score: Floats
    seen: Floats
    expected: Floats


def two_sided(score: Floats) -> Floats:
    from scipy.special import ndtr

    return np.asarray(2 * ndtr(-np.abs(score)))


def laplace_trend(groups: int, group: Ints, time: Floats, start: Floats, end: Floats) -> Trends:
    """Laplace's test, for repaired machines. One row a failure, with its machine's window.

    A failure that opens or closes the window is there by construction, and does not count.
    """
    inside: Flags = (time > start) & (time < end)
    offset, width = (time - (start + end) / 2) * inside, (end - start) * inside
    with np.errstate(invalid="ignore"):
        score = group_sum(group, offset, groups) / np.sqrt(group_sum(group, width**2, groups) / 12)
    return Trends(score, group_sum(group, offset > 0, groups), group_sum(group, inside, groups) / 2)


def renewal_trend(residuals: Residuals, fitted_at: Floats) -> Trends:
    """The score test of a hazard that grows with `fitted_at`, the time when the part was new.

    Laplace's test would take the quiet start of a fleet of new wearing parts for a trend. This one
    compares parts at equal ages, and allows for the Weibull having been fitted to the same lives.
    """
    samples, total, expected = residuals.samples, residuals.total, residuals.expected
    failures, by_age = samples.failures, residuals.log_moment(1)
    lateness = fitted_at - (total(fitted_at * expected) / failures)[samples.group]
    weighted = lateness * expected
    squared = lateness * weighted
    spread = total(squared)
    shape_information = total(residuals.log_moment(2)) - total(by_age) ** 2 / failures
    with np.errstate(invalid="ignore", divide="ignore"):
        variance = spread - total(lateness * by_age) ** 2 / shape_information
        score = total(lateness * samples.failed) / np.sqrt(variance)
        score = _without_skew(score, total(lateness * squared) / spread**1.5)
    informative = (variance > 1e-6 * spread) & (spread > 1e-12 * total(fitted_at**2 * expected))
    later = lateness > 0
    return Trends(
        np.where(informative, score, np.nan),
        total((later & samples.failed).astype(float)),
        total(later * expected),
    )


def _without_skew(score: Floats, skew: Floats) -> Floats:
    """The signed root of the deviance of a Poisson count with the same skew.

    Where few parts have been renewed, one failure among them would otherwise look like proof.
    """
    excess = np.maximum(score * skew, 1e-6)
    deviance = 2 * ((1 + excess) * np.log1p(excess) - excess)
    return np.asarray(score * np.sqrt(deviance) / excess)
