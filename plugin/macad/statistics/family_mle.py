"""Maximum likelihood for any of the families, on many samples at once.

With z = b·y − a, the log-likelihood of exact, suspended and inspected lives is concave in (a, b),
so Newton's method finds the maximum or shows that there is none.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, group_sum
from macad.statistics.families import Fitted, log_density, log_survival, on_scale
from macad.statistics.observed import Observed

_MOST_STEPS = 60


class _Terms(NamedTuple):
    sample: Ints
    weight: Floats
    y: Floats
    y_since: Floats

    def among(self, wanted: Flags) -> Self:
        rows = wanted[self.sample]
        return type(self)(self.sample[rows], self.weight[rows], self.y[rows], self.y_since[rows])


@dataclass(frozen=True)
class _Likelihood:
    family: str
    exact: _Terms
    survived: _Terms
    found: _Terms
    entered: _Terms

    def among(self, wanted: Flags) -> Self:
        kinds = (self.exact, self.survived, self.found, self.entered)
        return type(self)(self.family, *(terms.among(wanted) for terms in kinds))

    def at(self, a: Floats, b: Floats) -> Floats:
        """By sample: the level, its slopes in a and b, and its curvatures aa, ab and bb."""
        sums = np.zeros((6, len(a)))

        def add(terms: _Terms, *values: Floats) -> None:
            for row, value in zip(sums, values, strict=True):
                row += group_sum(terms.sample, terms.weight * value, len(a))

        def add_points(terms: _Terms, level: Floats, slope: Floats, bend: Floats) -> None:
            y = terms.y
            add(terms, level, -slope, slope * y, bend, -bend * y, bend * y * y)

        def z(terms: _Terms, y: Floats) -> Floats:
            return b[terms.sample] * y - a[terms.sample]

        add_points(self.exact, *log_density(self.family, z(self.exact, self.exact.y)))
        exact = group_sum(self.exact.sample, self.exact.weight, len(a))
        sums[[0, 2, 5]] += exact * np.array([np.log(b), 1 / b, -1 / b**2])
        for terms in (self.survived, self.entered):
            add_points(terms, *log_survival(self.family, z(terms, terms.y)))

        found, limited = self.found, np.isfinite(self.found.y_since)
        y_low, y_high = np.where(limited, found.y_since, found.y), found.y
        z_low, z_high = z(found, y_low), z(found, y_high)
        sound = log_survival(self.family, z_low)[0] * limited
        level = sound + np.log(-np.expm1(log_survival(self.family, z_high)[0] - sound))
        (f_low, turn_low, _), (f_high, turn_high, _) = (
            log_density(self.family, each) for each in (z_low, z_high)
        )
        low, high = -np.exp(f_low - level) * limited, np.exp(f_high - level)
        in_a, in_b = -(low + high), low * y_low + high * y_high
        low, high = low * turn_low, high * turn_high
        add(
            found,
            level,
            in_a,
            in_b,
            low + high - in_a**2,
            -(low * y_low + high * y_high) - in_a * in_b,
            low * y_low**2 + high * y_high**2 - in_b**2,
        )
        return sums


def fit_family(family: str, lives: Observed, threshold: Floats | None = None) -> Fitted:
    """`threshold`, a column, is taken as known."""
    threshold = np.zeros((len(lives.time), 1)) if threshold is None else threshold
    count = np.broadcast_to(lives.count, lives.time.shape)
    # A sample without an estimate runs into NaN or infinity, and is reported as having none.
    with np.errstate(all="ignore"):
        y = on_scale(family, lives.time, threshold)
        counted = np.isfinite(y)
        weight, finite = count * counted, np.where(counted, y, 0.0)
        centre = (weight * finite).sum(axis=1, keepdims=True) / weight.sum(axis=1, keepdims=True)
        square = (weight * (finite - centre) ** 2).sum(axis=1, keepdims=True)
        unit = np.sqrt(square / weight.sum(axis=1, keepdims=True))
        unit = np.where((unit > 1e-9 * np.abs(centre)) & (family != "exponential"), unit, 1.0)
        y = (y - centre) / unit

        def limit(ages: Floats) -> Floats:
            scaled = np.where(ages > 0, on_scale(family, ages, threshold), -np.inf)
            return np.asarray((scaled - centre) / unit)

        def terms(rows: Flags, y: Floats, since: Floats = y, sign: int = 1) -> _Terms:
            return _Terms(np.nonzero(rows)[0], sign * count[rows], y[rows], since[rows])

        exact, found = lives.failed & ~lives.found, lives.found
        entry = limit(np.broadcast_to(lives.entry, y.shape))
        likelihood = _Likelihood(
            family,
            terms(exact, y),
            terms(counted & ~lives.failed, y),
            terms(found, y, limit(lives.since) if found.any() else y),
            terms(np.isfinite(entry), entry, sign=-1),
        )
        # Start from a spread wide enough that no life lies far out in a tail.
        b = np.ones(len(y)) if family == "exponential" else 1 / np.maximum(y.max(axis=1) / 3, 1)
        failures = (count * lives.failed).sum(axis=1)
        a = np.log((count * np.exp(b[:, None] * y)).sum(axis=1) / failures)
        a, b, level = _maximise(likelihood, a, b)
        slope = np.log(unit) + (0.0 if family == "normal" else finite)
        level -= (count * exact * slope).sum(axis=1)
        spread = unit / b[:, None]
        return Fitted(family, centre + a[:, None] * spread, spread, threshold, level[:, None])


def _maximise(likelihood: _Likelihood, a: Floats, b: Floats) -> Floats:
    result = np.full((3, len(a)), np.nan)
    live, reach = np.isfinite(a), np.ones(len(a))
    sums = likelihood.at(a, b)
    for _ in range(_MOST_STEPS):
        step_a, step_b, peaked = _newton(sums, likelihood.family == "exponential")
        settled = live & (np.abs(step_a) + np.abs(step_b) < 1e-6 * (b + np.abs(a)))
        result[:, settled & peaked] = np.array([a + step_a, b + step_b, sums[0]])[
            :, settled & peaked
        ]
        still = live & ~settled & np.isfinite(step_a + step_b) & (b > 1e-3) & (b < 1e4)
        if not still.any():
            break
        if still.sum() < live.sum():
            likelihood = likelihood.among(still)
        live = still
        share = reach * np.minimum(1, 0.7 * b / np.maximum(-step_b, 1e-300))
        next_a, next_b = a + share * step_a, b + share * step_b
        tried = likelihood.at(next_a, next_b)
        better = live & (tried[0] >= sums[0] - 1e-12 * np.abs(sums[0])) & np.isfinite(tried).all(0)
        a, b = np.where(better, next_a, a), np.where(better, next_b, b)
        sums, reach = np.where(better, tried, sums), np.where(better, 1.0, reach / 4)
    return result


def _newton(sums: Floats, fixed_spread: bool) -> tuple[Floats, Floats, Flags]:
    """The step, and whether the level curves down all round. Late entry can bend it upward."""
    _, in_a, in_b, aa, ab, bb = sums
    if fixed_spread:
        return in_a / np.abs(aa), np.zeros(len(aa)), aa < 0
    mean, half_gap = (aa + bb) / 2, np.hypot((aa - bb) / 2, ab)
    flattest, steepest = mean + half_gap, np.abs(mean - half_gap)
    peaked = flattest < -1e-11 * steepest
    shift = np.where(peaked, 0.0, 2 * np.abs(flattest) + 1e-6 * steepest)
    aa, bb = aa - shift, bb - shift
    determinant = aa * bb - ab**2
    return (ab * in_b - bb * in_a) / determinant, (ab * in_a - aa * in_b) / determinant, peaked
