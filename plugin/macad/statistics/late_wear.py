"""A score test for wear-out that early failures hide from a Weibull fit: the bathtub curve.

The alternative multiplies the fitted failure rate by exp(c·x), x being age over the oldest age.
"""

from typing import NamedTuple

import numpy as np

from macad.common.arrays import Floats
from macad.statistics.residuals import Residuals


class LateWear(NamedTuple):
    """By group: a standard normal score, and the shape that holds at the oldest age."""

    score: Floats
    late_shape: Floats


def late_wear(residuals: Residuals, shape: Floats) -> LateWear:
    samples, late = residuals.samples, residuals.late
    age = np.exp(samples.log_age)
    entry = samples.entry[late] / samples.oldest[samples.group[late]]

    def spent(at_end: Floats, at_entry: Floats) -> Floats:
        ends = at_end * residuals.hazard, at_entry * residuals.entry_hazard
        return residuals.total(residuals.less_entry(*ends))

    # x is a power of H, so that ∫ x dH, ∫ x² dH and ∫ x·ln H dH have closed forms.
    share = shape / (shape + 1)
    first = share * spent(age, entry)
    second = shape / (shape + 2) * spent(age**2, entry**2)
    with_log = share * (
        spent(age * residuals.log_hazard, entry * residuals.log_entry_hazard) - first
    )
    count = samples.failures
    log_mean = residuals.total(residuals.log_moment(1)) / count
    log_spread = residuals.total(residuals.log_moment(2)) - count * log_mean**2
    excess = residuals.total(age * samples.failed) - first
    with np.errstate(invalid="ignore", divide="ignore"):
        variance = second - first**2 / count - (with_log - first * log_mean) ** 2 / log_spread
        variance = np.where(variance > 1e-9 * second, variance, np.nan)
        bend = excess / variance
        # The fitted shape has taken up a part of the bend.
        taken_up = shape * bend * (with_log - first * log_mean) / log_spread
        return LateWear(excess / np.sqrt(variance), shape - taken_up + bend)
