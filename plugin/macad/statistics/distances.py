"""How far a fitted distribution F lies from the Kaplan–Meier curve K, over the ages observed.

    Kolmogorov–Smirnov   D  = max |K − F|
    Anderson–Darling     A² = ∫ n (K − F)² / (F(1 − F)) dF

n is the number of parts that the curve rests on at each age: those at risk over 1 − K. So its thin
end counts for little. Without suspensions these are the textbook statistics.
"""

import numpy as np

from macad.common.arrays import Floats
from macad.statistics.families import Fitted
from macad.statistics.observed import Observed


def distances(fitted: Fitted, lives: Observed, inspected: bool = False) -> tuple[Floats, Floats]:
    """A² and D of each sample. Lives `inspected` at common ages are compared at those alone."""
    # Failures come before the suspensions of the same age.
    order = np.argsort(np.where(lives.failed, lives.time, np.nextafter(lives.time, np.inf)), axis=1)
    time = np.take_along_axis(lives.time, order, axis=1)
    failed = np.take_along_axis(lives.failed, order, axis=1)
    count = lives.count[order]
    at_risk = lives.lives - (count.cumsum(axis=1) - count) - lives.not_yet_entered(time)
    share: Floats = 1.0 - np.cumprod(1 - failed * count / np.maximum(at_risk, count), axis=1)
    hazard = fitted.hazard(time) - fitted.hazard_before(lives.entry.min(keepdims=True))
    hazard = np.maximum(hazard, 1e-300)
    model = -np.expm1(-hazard)
    before = np.hstack([np.zeros((len(share), 1)), share[:, :-1]])
    parts = np.minimum(at_risk / np.maximum(1 - before, 1e-300), lives.lives)
    if inspected:
        squares, gaps = _at_inspections(share, model, hazard)
        # Those suspended at an inspection took part in it.
        first = np.where(np.diff(time, prepend=0.0) > 0, np.arange(time.shape[1]), 0)
        parts = np.take_along_axis(parts, np.maximum.accumulate(first, axis=1), axis=1)
    else:
        squares, gaps = _throughout(before, share, model, hazard)
    return (parts * squares).sum(axis=1), gaps.max(axis=1)


def _throughout(
    before: Floats, share: Floats, model: Floats, hazard: Floats
) -> tuple[Floats, Floats]:
    log_model = np.log(model)
    pieces = before**2 * np.diff(log_model, prepend=log_model[:, :1])
    pieces += (1 - before) ** 2 * np.diff(hazard, prepend=0.0) - np.diff(model, prepend=0.0)
    pieces[:, -1] += np.where(share[:, -1] >= 1, model[:, -1] - 1 - log_model[:, -1], 0.0)
    return pieces, np.maximum(np.abs(share - model), np.abs(before - model))


def _at_inspections(share: Floats, model: Floats, hazard: Floats) -> tuple[Floats, Floats]:
    closes = np.diff(hazard, append=np.inf) > 0
    step = np.diff(np.maximum.accumulate(model * closes, axis=1), prepend=0.0)
    gap = np.abs(share - model) * closes
    variance = np.maximum(model * np.exp(-hazard), 1e-12)
    return gap**2 * step / variance, gap
