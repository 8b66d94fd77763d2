"""The failures that a change of interval was expected to bring, and how sure that was."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from macad.common.arrays import Flags, Floats
from macad.life.weibull_life import WeibullLife
from macad.statistics.belief import Belief
from macad.statistics.mle import fit_mle
from macad.statistics.samples import Samples
from macad.statistics.shape_evidence import weigh_shapes

# A stated life comes without bounds. It is trusted as far as a fit to this many failures.
STATED_WEIGHT = 10.0


class Stretches(NamedTuple):
    """Parts watched from age `entry` to age `time`."""

    entry: Floats
    time: Floats
    failed: Flags

    def samples(self) -> Samples | None:
        """None where no time was served."""
        if not np.any(self.time > self.entry):
            return None
        return Samples.of(1, np.zeros(len(self.time), int), self.time, self.failed, self.entry)


class Rate(NamedTuple):
    """Failures of one position in a unit of time; as sure as if measured from `weight` of them."""

    mean: float
    weight: float


@dataclass(frozen=True)
class Forecast:
    """`renewed` is the share of failures that leave the part as new."""

    belief: Belief
    renewed: float = 1.0

    @classmethod
    def from_lives(cls, lives: Stretches, renewed: float = 1.0) -> Self | None:
        if (samples := lives.samples()) is None:
            return None
        shapes = weigh_shapes(samples, fit_mle(samples))
        level = (shapes.log_likelihood + shapes.weak_prior())[0]
        weight, shape = np.exp(level - level.max()), np.exp(shapes.log_shape[0])
        log_exposure = shapes.log_power_sum[0] + shape * math.log(samples.oldest[0])
        # Half a failure more keeps a clean record from promising perfection.
        failures = float(samples.failures[0]) + 0.5
        return cls(Belief(shape, log_exposure, weight / weight.sum(), failures), renewed)

    def rate(self, interval: float) -> Rate:
        """In the long run, with renewal at that age."""
        life = WeibullLife(None, self.belief, self.renewed)
        rates, weight = life.plausible_rates(np.array([interval]))
        failures = rates.failures.ravel()
        mean = max(float(weight @ failures), 1e-300)
        if self.belief.failures is None:
            return Rate(mean, STATED_WEIGHT)
        return Rate(mean, 1 / max(float(weight @ (failures / mean - 1) ** 2), 1e-9))

    def expected(self, lives: Stretches) -> float:
        """The failures due from these very parts at the ages that they passed through."""
        spent = self.belief.unit_hazards(lives.time) - self.belief.unit_hazards(lives.entry)
        return float(self.belief.weight @ spent.sum(axis=1)) * (self.belief.failures or 1.0)
