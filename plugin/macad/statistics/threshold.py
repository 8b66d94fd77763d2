"""The three-parameter Weibull: a search for the minimum life t0, from 0 to the first failure.

The likelihood always becomes infinite as t0 reaches the first failure, so only a peak short of
that is an estimate. Where it rises all the way, there is none.
"""

import numpy as np

from macad.common.arrays import Floats
from macad.statistics.families import Fitted
from macad.statistics.family_mle import fit_family
from macad.statistics.observed import Observed

# t0 = first failure × (1 − exp(−depth))
_DEPTHS = np.array([0.0, 0.15, 0.5, 1.0, 1.7, 2.6, 3.7, 5.0, 7.0, 10.0])
_MOST_ROWS = 5000


def fit_with_threshold(lives: Observed, refinements: int = 14) -> Fitted:
    first = np.where(lives.failed, lives.time, np.inf).min(axis=1, keepdims=True)
    first[np.isinf(first)] = 0.0
    searched = _thinned(lives)

    def level(depth: Floats) -> Floats:
        fitted = fit_family("weibull3", searched, first * -np.expm1(-depth))
        return np.nan_to_num(fitted.log_likelihood, nan=-np.inf)

    levels = np.hstack([level(np.full_like(first, depth)) for depth in _DEPTHS])
    falls_next = (levels[:, :-1] >= levels[:, 1:]) & np.isfinite(levels[:, 1:])
    peaks = np.where(falls_next, levels[:, :-1], -np.inf)
    top = peaks.argmax(axis=1)[:, None]
    best, depth = peaks.max(axis=1, keepdims=True), _DEPTHS[top]
    exists = np.isfinite(best)
    low, high = _DEPTHS[np.maximum(top - 1, 0)], _DEPTHS[top + 1]
    for _ in range(refinements):
        left, right = (low + depth) / 2, (depth + high) / 2
        at_left, at_right = level(left), level(right)
        goes_left, goes_right = at_left > np.maximum(best, at_right), at_right > best
        low, depth, high, best = np.where(
            goes_left,
            [low, left, depth, at_left],
            np.where(goes_right, [depth, right, high, at_right], [left, depth, right, best]),
        )
    return fit_family("weibull3", lives, np.where(exists, first * -np.expm1(-depth), np.nan))


def _thinned(lives: Observed) -> Observed:
    """For a large sample: its youngest failures, which settle t0, and the rest in merged runs."""
    rows = len(lives.count)
    if len(lives.time) > 1 or rows <= 2 * _MOST_ROWS:
        return lives
    failures, others = np.flatnonzero(lives.failed[0]), np.flatnonzero(~lives.failed[0])
    kept, counts = [failures[:_MOST_ROWS]], [lives.count[failures[:_MOST_ROWS]]]
    for rest in (failures[_MOST_ROWS:], others):
        if len(rest):
            starts = np.arange(0, len(rest), 1 + len(rest) // _MOST_ROWS)
            kept.append(rest[(starts + np.append(starts[1:], len(rest)) - 1) // 2])
            counts.append(np.add.reduceat(lives.count[rest], starts))
    return lives.columns(np.concatenate(kept), np.concatenate(counts))
