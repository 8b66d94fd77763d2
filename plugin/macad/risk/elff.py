"""How often a position fails when its part is renewed at age T, or at failure.

    rate = F(T) / ∫₀ᵀ R(t) dt,    ELFF = service life × rate

Where only a share q of the failures renews the part, and the rest are mended with the age kept,
R becomes exp(−q·H) and F becomes (1 − R)/q. As q nears 0 the rate nears H(T)/T.
"""

import math

import numpy as np

from macad.common.arrays import Floats
from macad.statistics.belief import Belief, weighted_quantile
from macad.statistics.weibull import Weibull, bounded_exp

PESSIMISTIC_LEVEL = 0.95
_LEAST_RENEWED = 1e-9


def failure_rate(life: Weibull, interval: float, renewed: float = 1.0) -> float:
    from scipy.special import gammainc

    renewed = max(renewed, _LEAST_RENEWED)
    hazard, power = renewed * life.hazard(interval), 1 / life.shape
    if hazard < 1e-9:
        return hazard / renewed / interval
    if share := float(gammainc(power, hazard)):
        survival = bounded_exp(math.lgamma(1 + power) + math.log(share) - power * math.log(hazard))
    else:
        survival = math.exp(-hazard)
    return -math.expm1(-hazard) / renewed / (life.t0 + (interval - life.t0) * survival)


def weibull_rates(
    shape: Floats, hazard: Floats, interval: Floats | float, renewed: float = 1.0, t0: float = 0.0
) -> tuple[Floats, Floats]:
    """Failures and preventive jobs a unit of time, for many lives given by their hazard at T."""
    from scipy.special import gamma, gammainc

    renewed = max(renewed, _LEAST_RENEWED)
    power = 1 / np.maximum(shape, 0.05)
    hazard = renewed * hazard
    bounded = np.maximum(hazard, 1e-9)
    survival = np.maximum(gamma(1 + power) * gammainc(power, bounded) * bounded**-power, 1e-200)
    uptime = survival * (interval - t0) + t0
    return np.expm1(-hazard) / (-renewed * uptime), np.exp(-hazard) / uptime


def failure_rate_bound(
    belief: Belief, interval: float, renewed: float = 1.0, level: float = PESSIMISTIC_LEVEL
) -> float:
    """The rate that the truth stays under with probability `level`."""
    hazard, weight = belief.spread(interval)
    rates, _ = weibull_rates(belief.shape[:, None], hazard, interval, renewed)
    return weighted_quantile(rates, weight, level)


def renewal_rates(hazard: Floats, ages: Floats, renewed: float = 1.0) -> tuple[Floats, Floats]:
    """`weibull_rates` for lives × rising `ages`, each taken as the interval.

    For any life, competing modes included: the hazard is taken as even between two ages.
    """
    renewed = max(renewed, _LEAST_RENEWED)
    hazard = renewed * hazard
    survival = np.exp(-hazard)
    step = hazard.copy()
    step[:, 1:] -= hazard[:, :-1]
    np.maximum(step, 1e-200, out=step)
    running = np.expm1(-step) / step
    running[:, 1:] *= survival[:, :-1] * (ages[:-1] - ages[1:])
    running[:, 0] *= -ages[0]
    uptime = running.cumsum(axis=1)
    return np.expm1(-hazard) / (-renewed * uptime), survival / uptime
