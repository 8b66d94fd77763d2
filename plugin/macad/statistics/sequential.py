"""A test of a failure count that stays valid however often someone looks.

The evidence is a likelihood ratio, which is a martingale where the prediction holds. By Ville's
inequality the chance that it ever reaches 1/α is at most α.
"""

import math
from collections.abc import Sequence

from macad.statistics.weibull import bounded_exp


def likelihood_ratio(seen: int, expected: float, factors: Sequence[float], weight: float) -> float:
    """How much likelier `seen` is if the true rate is one of `factors` times the predicted one.

    The prediction is as sure as a rate measured from `weight` failures, and exact at infinity.
    """

    def log_ratio(factor: float) -> float:
        excess = (factor - 1) * expected
        if math.isfinite(weight):
            excess = (weight + seen) * math.log1p(excess / (weight + expected))
        return seen * math.log(factor) - excess

    return sum(bounded_exp(log_ratio(factor)) for factor in factors) / len(factors)
