"""What each group's lives say about the shape, as a curve and not just a best value.

Plain likelihood-ratio bounds are too narrow for a few failures. Here the profile likelihood is
multiplied by β^−c and read as a density in ln β, c being the square of the share of running time
that ended in failure. That is exact at both extremes: for complete samples (c = 1) it is Lawless's
conditional interval, and for rare failures in a fixed window (c = 0) the chi-squared one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macad.common.arrays import Floats
from macad.statistics.fits import WeibullFits
from macad.statistics.samples import Samples

# A weak prior: nine shapes in ten lie between 0.5 and 6.7, from early failures to sharp wear-out.
PRIOR_SHAPE = 1.8
PRIOR_SPREAD = 0.8
NODES = 32
# Machinery outside this range is not plausible; fits are followed beyond it where they insist.
_USUAL_RANGE = np.log([0.15, 16.0])
_REACH = 3.0


class ShapeRange(NamedTuple):
    """90% bounds, the median, and the chance that the shape is 1 or less."""

    low: float
    median: float
    high: float
    doubt: float


@dataclass(frozen=True)
class ShapeLikelihood:
    """Arrays of groups × nodes, on an even grid of ln β that covers each group's likelihood."""

    log_shape: Floats
    log_likelihood: Floats
    log_power_sum: Floats

    def weak_prior(self) -> Floats:
        return np.asarray(-0.5 * ((self.log_shape - np.log(PRIOR_SHAPE)) / PRIOR_SPREAD) ** 2)

    def ranges(self, log_prior: Floats | float = 0.0) -> Floats:
        """Groups × the four figures of a ShapeRange."""
        level = self.log_likelihood + log_prior
        level = level - level.max(axis=1, keepdims=True)
        # The log of the density is nearly a parabola, so it can be refined between the nodes.
        density = np.exp(level @ _REFINE)
        share = np.zeros_like(density)
        share[:, 1:] = np.cumsum(density[:, 1:] + density[:, :-1], axis=1)
        share /= share[:, -1:]
        rows, last = np.arange(len(share)), share.shape[1] - 1
        start = self.log_shape[:, 0]
        step = (self.log_shape[:, -1] - start) / last
        figures = []
        for wanted in (0.05, 0.5, 0.95):
            below = (share >= wanted).argmax(axis=1) - 1
            part = (wanted - share[rows, below]) / (share[rows, below + 1] - share[rows, below])
            figures.append(np.exp(start + step * (below + part)))
        part, below = np.modf(np.clip(-start / step, 0, last - 1e-9))
        node = below.astype(int)
        return np.column_stack(
            [*figures, share[rows, node] * (1 - part) + share[rows, node + 1] * part]
        )


def _refinement() -> Floats:
    """Nodes × finer points: interpolation by the parabola through the three nearest nodes."""
    points = np.linspace(0, NODES - 1, 3 * NODES - 2)
    middle = np.clip(np.rint(points), 1, NODES - 2).astype(int)
    x, matrix, columns = points - middle, np.zeros((NODES, len(points))), np.arange(len(points))
    for offset, weight in ((-1, x * (x - 1) / 2), (0, 1 - x * x), (1, x * (x + 1) / 2)):
        matrix[middle + offset, columns] = weight
    return matrix


_REFINE = _refinement()


def weigh_shapes(samples: Samples, fits: WeibullFits) -> ShapeLikelihood:
    with np.errstate(divide="ignore"):
        centre = np.log(fits.shape)[:, None]
        span = centre + _REACH * (np.log(fits.shape_bounds) - centre)
    few = np.isnan(fits.shape) | (samples.failures < 3)
    # The correction and the prior both pull a small sample's curve below its plain bounds.
    slack = 1.5 / np.maximum(samples.failures, 1)
    low = np.where(few, _USUAL_RANGE[0], np.maximum(span[:, 0], centre[:, 0] - 5) - slack)
    high = np.where(few, _USUAL_RANGE[1], span[:, 1])
    log_shape = np.linspace(low, high, NODES, axis=1)
    shape = np.exp(log_shape)
    log_power_sum = np.log(np.column_stack([samples.power_sums(node)[0] for node in shape.T]))
    failed_time = samples.total((samples.time - samples.entry) * samples.failed)
    failed_share = failed_time / np.maximum(samples.exposure, np.finfo(float).tiny)
    # A watch that ends on a failure tells as little as a complete sample: that age is no draw.
    ends_on_failure = samples.total(samples.failed & (samples.log_age > -1e-9)) > 0
    correction = np.where(ends_on_failure, 1.0, failed_share**2)
    log_likelihood = (
        shape * samples.log_failure_ages[:, None]
        + samples.failures[:, None] * (log_shape - log_power_sum)
        - correction[:, None] * log_shape
    )
    # Far out in a tail the curve plunges, which would throw the interpolation off.
    log_likelihood = np.maximum(log_likelihood - log_likelihood.max(axis=1, keepdims=True), -60.0)
    return ShapeLikelihood(log_shape, log_likelihood, log_power_sum)
