"""Weibull maximum likelihood for every group at once, with likelihood-ratio bounds.

For d failures and S(β) = Σ (time^β − entry^β), the best scale is η^β = S/d. What remains,

    l(β) = β·Σ ln t(failures) − d·ln(S(β)/β),

is concave in β, late entry included: it has one maximum or none, and Newton's method finds it.
"""

import numpy as np

from macad.common.arrays import Flags, Floats
from macad.statistics.fits import LARGEST_SHAPE, SMALLEST_SHAPE, Reason, WeibullFits
from macad.statistics.samples import Samples

# Half the 90% point of chi-squared with one degree of freedom.
LIKELIHOOD_DROP = 2.705543454095404 / 2
_TINY_SHAPE = 1e-6
_MOST_STEPS = 100


def fit_mle(samples: Samples) -> WeibullFits:
    shape, scale = np.full((2, samples.groups), np.nan)
    bounds = np.full((samples.groups, 2), np.nan)
    reason = _why_no_maximum(samples)
    exists = np.array([why is None for why in reason], bool)
    if exists.any():
        usable = samples.select(exists)
        best = _maximise(usable)
        with np.errstate(over="ignore"):
            ratio = usable.power_sums(best)[0] / usable.failures
            shape[exists], scale[exists] = best, usable.oldest * ratio ** (1 / best)
        bounds[exists] = _likelihood_bounds(usable, best)
    for group in np.flatnonzero(exists & ~((scale > 0) & np.isfinite(scale))):
        reason[group] = Reason.TOO_EARLY
        shape[group] = scale[group] = bounds[group] = np.nan
    return WeibullFits(shape, scale, bounds, reason)


def profile(samples: Samples, shape: Floats) -> Floats:
    """The log-likelihood at `shape`, with the scale at its best, up to a constant."""
    return _level(samples, shape, samples.power_sums(shape)[0])


def _level(samples: Samples, shape: Floats, power_sum: Floats) -> Floats:
    return shape * samples.log_failure_ages - samples.failures * np.log(power_sum / shape)


def _level_and_slope(samples: Samples, shape: Floats) -> tuple[Floats, Floats]:
    total, first = samples.power_sums(shape, 1)
    slope = samples.log_failure_ages + samples.failures * (1 / shape - first / total)
    return _level(samples, shape, total), slope


def _slope_and_information(samples: Samples, shape: Floats) -> tuple[Floats, Floats]:
    total, first, second = samples.power_sums(shape, 2)
    mean = first / total
    slope = samples.log_failure_ages + samples.failures * (1 / shape - mean)
    information = samples.failures * (1 / shape**2 + second / total - mean**2)
    return slope, np.maximum(information, 1e-30)


def _why_no_maximum(samples: Samples) -> list[Reason | None]:
    """The slope is monotonic, so its sign at the two limits of the shape settles the matter."""
    failures = samples.failures
    reason = np.full(samples.groups, None, object)
    # The slope is at least Σ ln t + d/β, so only where this holds can it be negative.
    doubtful = (failures > 0) & (samples.log_failure_ages + failures / SMALLEST_SHAPE <= 0)
    doubtful |= (failures > 0) & (samples.total(samples.entry == 0) == 0)
    reason[_slope_has_sign(samples, doubtful, SMALLEST_SHAPE, -1)] = Reason.TOO_EARLY
    bunched = (failures > 0) & (samples.log_failure_ages > -0.01 * failures)
    rising = _slope_has_sign(samples, bunched, LARGEST_SHAPE, 1)
    reason[rising] = Reason.ONE_AGE
    reason[rising & (failures == 1)] = Reason.OLDEST_ONLY
    reason[(failures > 0) & (samples.exposure <= 0)] = Reason.TOO_EARLY
    reason[failures == 0] = Reason.NO_FAILURE
    return list(reason)


def _slope_has_sign(samples: Samples, among: Flags, shape: float, sign: int) -> Flags:
    found = np.zeros(samples.groups, bool)
    if among.any():
        chosen = samples.select(among)
        with np.errstate(over="ignore"):
            _, slope = _level_and_slope(chosen, np.full(chosen.groups, shape))
        found[among] = sign * slope >= 0
    return found


def _maximise(samples: Samples) -> Floats:
    """Newton's method in 1/β, where the slope is nearly straight, kept inside a bracket."""
    low, high = np.full(samples.groups, SMALLEST_SHAPE), np.full(samples.groups, LARGEST_SHAPE)
    shape = np.clip(-1.2 * samples.failures / samples.log_failure_ages, 2 * low, high / 2)
    result = shape.copy()
    live = np.arange(samples.groups)
    for _ in range(_MOST_STEPS):
        slope, information = _slope_and_information(samples, shape)
        low, high = np.where(slope > 0, shape, low), np.where(slope > 0, high, shape)
        step = slope / (information * shape)
        newton = shape / np.maximum(1 - step, 1e-3)
        shape = np.where((newton >= low) & (newton <= high), newton, np.sqrt(low * high))
        result[live] = shape
        # The error after a Newton step is about the square of the step.
        unsettled = np.abs(step) > 1e-6
        if not unsettled.any():
            break
        if unsettled.mean() < 0.25:
            samples = samples.select(unsettled)
            live, shape = live[unsettled], shape[unsettled]
            low, high = low[unsettled], high[unsettled]
    return result


def _likelihood_bounds(samples: Samples, best: Floats) -> Floats:
    target = profile(samples, best) - LIKELIHOOD_DROP
    _, information = _slope_and_information(samples, best)
    reach = np.minimum(np.sqrt(2 * LIKELIHOOD_DROP / information) / best, 2.0)
    # A gamma-like likelihood is nearly symmetric in the cube root of β: a close first guess.
    guesses = [best * (1 + side * reach / 3) ** 3 for side in (-1, 1)]
    return np.column_stack([_crossing(samples, guess, target) for guess in guesses])


def _crossing(samples: Samples, shape: Floats, target: Floats) -> Floats:
    """Where the profile falls to `target`. On a concave curve Newton's steps keep their side."""
    result = shape.copy()
    live = np.arange(samples.groups)
    for _ in range(_MOST_STEPS):
        level, slope = _level_and_slope(samples, shape)
        step = (target - level) / slope
        # Where every part entered late, the likelihood can stay high all the way down to 0.
        at_zero = (shape <= _TINY_SHAPE) & (step < 0)
        unsettled = (np.abs(step) > 1e-4 * shape) & ~at_zero
        shape = np.maximum(shape + step, np.maximum(shape / 10, _TINY_SHAPE))
        result[live] = np.where(at_zero, 0.0, shape)
        if not unsettled.any():
            break
        if unsettled.mean() < 0.25:
            samples = samples.select(unsettled)
            live, shape, target = live[unsettled], shape[unsettled], target[unsettled]
    return result
