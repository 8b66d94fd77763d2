"""The life distributions of a study. In each, z = (y − location)/spread has a standard law.

weibull, weibull3, exponential    y = ln(age − threshold), smallest extreme value
lognormal                         y = ln age, normal
normal                            y = age, normal
"""

import math
from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Floats

PARAMETERS = {"weibull": 2, "weibull3": 3, "lognormal": 2, "normal": 2, "exponential": 1}
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


def is_gaussian(family: str) -> bool:
    return family in ("normal", "lognormal")


def log_density(family: str, z: Floats) -> tuple[Floats, Floats, Floats]:
    """ln f(z), and its first and second derivative."""
    if is_gaussian(family):
        return -z * z / 2 - _LOG_ROOT_TWO_PI, -z, np.full_like(z, -1.0)
    hazard = np.exp(np.minimum(z, 200.0))
    return z - hazard, 1 - hazard, -hazard


def log_survival(family: str, z: Floats) -> tuple[Floats, Floats, Floats]:
    """ln R(z), and its first and second derivative."""
    if is_gaussian(family):
        from scipy.special import log_ndtr

        level = log_ndtr(-z)
        rate = np.exp(-z * z / 2 - _LOG_ROOT_TWO_PI - level)
        return level, -rate, rate * (z - rate)
    level = -np.exp(np.minimum(z, 200.0))
    return level, level, level


def on_scale(family: str, ages: Floats, threshold: Floats | float = 0.0) -> Floats:
    """y; −∞ at or below the threshold."""
    if family == "normal":
        return ages
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(ages - threshold, 0.0))


@dataclass(frozen=True)
class Fitted:
    """Columns with one row a sample, NaN where it has no estimate."""

    family: str
    location: Floats
    spread: Floats
    threshold: Floats
    log_likelihood: Floats

    @property
    def exists(self) -> bool:
        """For the first sample."""
        return bool(np.isfinite(self.log_likelihood[0, 0]))

    def hazard(self, ages: Floats) -> Floats:
        """The cumulative hazard, −ln R."""
        from scipy.special import log_ndtr

        z = (on_scale(self.family, ages, self.threshold) - self.location) / self.spread
        return -log_ndtr(-z) if is_gaussian(self.family) else np.exp(np.minimum(z, 200.0))

    def hazard_before(self, ages: Floats) -> Floats:
        """As `hazard`, for an `entry` or a `since`, where 0 sets no limit."""
        return np.where(ages > 0, self.hazard(ages), 0.0)

    def age_at(self, hazard: Floats) -> Floats:
        from scipy.special import ndtri_exp

        z = -ndtri_exp(-hazard) if is_gaussian(self.family) else np.log(hazard)
        y = self.location + self.spread * z
        return y if self.family == "normal" else self.threshold + np.exp(np.clip(y, -600, 600))

    def parameters(self) -> dict[str, float]:
        location, spread = float(self.location[0, 0]), float(self.spread[0, 0])
        if self.family == "normal":
            return {"mean": location, "sd": spread}
        if self.family == "lognormal":
            return {"log_mean": location, "log_sd": spread}
        scale = math.exp(min(location, 700.0))
        if self.family == "exponential":
            return {"mean": scale}
        least = {"t0": float(self.threshold[0, 0])} if self.family == "weibull3" else {}
        return {"shape": 1 / spread, "scale": scale, **least}
