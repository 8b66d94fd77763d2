"""Weibull maximum likelihood where some failures were found only at an inspection.

A failure between ages a and b contributes R(a) − R(b). The scale has no closed form then, so one
group is fitted at a time.
"""

import numpy as np

from macad.common.arrays import Flags, Floats
from macad.statistics.fits import SMALLEST_SHAPE, Fit, Reason
from macad.statistics.mle import LIKELIHOOD_DROP
from macad.statistics.weibull import Weibull

_LARGEST_SHAPE = 200.0


def fit_inspected(time: Floats, failed: Flags, since: Floats, entry: Floats, count: Floats) -> Fit:
    """`since` is the last age at which a failed part was seen working; NaN where exact."""
    from scipy.optimize import brentq, minimize_scalar

    oldest = float(time.max())
    found = failed & (since < time)
    exact = failed & ~found
    age, entered = time / oldest, entry / oldest
    sound = np.where(found, np.maximum(since, entry), time) / oldest

    def best_rate(shape: float) -> tuple[float, float]:
        """The log of η^−β that is likeliest at this shape, and the log-likelihood there."""
        exposure = count @ (sound**shape - entered**shape)
        log_window = shape * np.log(age[found]) + np.log1p(-((sound / age)[found] ** shape))
        exact_terms = count[exact] @ (np.log(shape) + shape * np.log(age[exact]))

        def loss(log_rate: float) -> float:
            windows = np.exp(np.clip(log_rate + log_window, -700, 700))
            gain = count[found] @ np.log(-np.expm1(-windows)) + count[exact].sum() * log_rate
            return float(np.exp(log_rate) * exposure - gain - exact_terms)

        best = minimize_scalar(loss, bounds=(-40, 600), options={"xatol": 1e-10})
        return float(best.x), -float(best.fun)

    def level(log_shape: float) -> float:
        return best_rate(np.exp(log_shape))[1]

    limits = np.log([SMALLEST_SHAPE, _LARGEST_SHAPE])
    with np.errstate(over="ignore", invalid="ignore"):
        scan = np.linspace(limits[0], limits[1], 25)
        levels = np.array([level(point) for point in scan])
        top = int(levels.argmax())
        if max(levels[0], levels[-1]) > levels[top] - 1e-6:
            return Fit(reason=Reason.NOT_BRACKETED)
        peak = minimize_scalar(
            lambda point: -level(point), bounds=scan[[top - 1, top + 1]], options={"xatol": 1e-9}
        )
        target = -peak.fun - LIKELIHOOD_DROP
        if levels[-1] >= target:
            return Fit(reason=Reason.NOT_BRACKETED)
        low, high = (
            float(np.exp(brentq(lambda point: level(point) - target, peak.x, limit)))
            if level(limit) < target
            else 0.0
            for limit in limits
        )
        shape = float(np.exp(peak.x))
        scale = oldest * float(np.exp(-best_rate(shape)[0] / shape))
    return Fit(Weibull(shape, scale), (low, high))
