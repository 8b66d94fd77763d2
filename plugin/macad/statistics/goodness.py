"""Fitting each family and testing the fit, with p-values from a seeded parametric bootstrap.

Each simulated sample has the real one's late entries, suspensions and inspections, and is fitted
anew. So the p-values allow for censoring and for the parameters having been estimated.
"""

import math
from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Floats
from macad.statistics.distances import distances
from macad.statistics.families import Fitted
from macad.statistics.family_mle import fit_family
from macad.statistics.observed import Observed
from macad.statistics.threshold import fit_with_threshold

FEWEST_FOR_A_TEST = 3
_FEWEST_REPLICATES, _MOST_REPLICATES = 99, 999
# Lives simulated for a family in all, and in one sample. The search for t0 costs 15 fits.
_WORK, _THRESHOLD_WORK = 150_000, 20_000
_USUAL_LIVES, _MOST_LIVES, _ENOUGH_FAILURES = 500, 10_000, 20


@dataclass(frozen=True)
class Goodness:
    """Each pair is Anderson–Darling's, then Kolmogorov–Smirnov's."""

    fitted: Fitted
    distances: tuple[float, float] | None = None
    p_values: tuple[float, float] | None = None
    replicates: int = 0


def goodness(family: str, lives: Observed, seed: int = 0) -> Goodness:
    fitted = _fit(family, lives)
    if not fitted.exists:
        return Goodness(fitted)
    rng, tested = np.random.default_rng(seed), fitted
    ages = lives.inspection_ages()
    if ages is None and lives.found.any():
        # Each part had its own inspections, unknown to us, so they cannot be simulated.
        lives = _with_drawn_ages(fitted, lives, rng)
        if not (tested := _fit(family, lives)).exists:
            return Goodness(fitted)
    square, gap = (float(each[0]) for each in distances(tested, lives, ages is not None))
    size = min(lives.lives, max(_USUAL_LIVES, _ENOUGH_FAILURES * lives.lives // lives.failures))
    if size > (_MOST_LIVES // 5 if family == "weibull3" else _MOST_LIVES):
        return Goodness(fitted, (square, gap))
    if lives.failures < FEWEST_FOR_A_TEST:
        return Goodness(fitted, (square, gap))
    work = _THRESHOLD_WORK if family == "weibull3" else _WORK
    replicates = min(max(work // size, _FEWEST_REPLICATES), _MOST_REPLICATES)
    simulated = _simulate(tested, lives, ages, (replicates, size), rng)
    refitted = _fit(family, simulated, rough=True)
    with np.errstate(all="ignore"):
        squares, gaps = distances(refitted, simulated, ages is not None)
    if (usable := int((kept := np.isfinite(refitted.log_likelihood[:, 0])).sum())) < 39:
        return Goodness(fitted, (square, gap))
    # A² and √n·D hardly depend on n, so a smaller sample can stand for a large one.
    gaps *= math.sqrt(size / lives.lives)
    first, second = (
        float(1 + (null[kept] >= seen - 1e-9).sum()) / (1 + usable)
        for null, seen in ((squares, square), (gaps, gap))
    )
    return Goodness(fitted, (square, gap), (first, second), usable)


def _fit(family: str, lives: Observed, rough: bool = False) -> Fitted:
    if family != "weibull3":
        return fit_family(family, lives)
    return fit_with_threshold(lives, 2) if rough else fit_with_threshold(lives)


def _one_a_life(lives: Observed, size: int) -> Observed:
    """So many single lives, spread evenly over the sample."""
    picks = (np.arange(size) + 0.5) * (lives.lives / size)
    return lives.columns(np.cumsum(lives.count).searchsorted(picks), np.ones(size))


def _with_drawn_ages(fitted: Fitted, lives: Observed, rng: np.random.Generator) -> Observed:
    """Each inspected failure at an age drawn from the fit, within its window."""
    lives = _one_a_life(lives, min(lives.lives, 100 * _MOST_LIVES))
    low, high = fitted.hazard_before(lives.since), fitted.hazard(lives.time)
    hazard = low - np.log1p(rng.uniform(size=low.shape) * np.expm1(low - high))
    drawn = lives.exact_at(np.where(lives.found, fitted.age_at(hazard + 1e-300), lives.time))
    return drawn.columns(np.argsort(drawn.time[0], kind="stable"), drawn.count)


def _simulate(
    fitted: Fitted,
    lives: Observed,
    inspections: Floats | None,
    shape: tuple[int, int],
    rng: np.random.Generator,
) -> Observed:
    """A suspended part keeps its age of suspension; a failed one draws a later one."""
    age, suspension_hazard = _suspension_hazard(lives)
    parts = _one_a_life(lives, shape[1])
    passed = np.append(0.0, suspension_hazard)[age.searchsorted(parts.time[0])]
    drawn = suspension_hazard.searchsorted(passed + rng.exponential(size=shape))
    latest = np.inf if inspections is None else inspections[-1]
    end = np.where(parts.failed, np.append(age, latest)[drawn], parts.time)
    life = fitted.age_at(fitted.hazard_before(parts.entry) + rng.exponential(size=shape))
    failed = life <= end
    time = since = np.minimum(life, end)
    if inspections is not None:
        found_at = np.maximum(inspections.searchsorted(time), 1)
        time = inspections[found_at]
        since = np.where(failed, inspections[found_at - 1], time)
    return Observed(time, since, failed, parts.entry, parts.count)


def _suspension_hazard(lives: Observed) -> tuple[Floats, Floats]:
    """The ages of suspension, and −ln of the chance that a sound part is watched past each."""
    rows = ~lives.failed[0]
    age, count = lives.time[0, rows], lives.count[rows]
    at_risk = (lives.lives - lives.count.cumsum())[rows] + count - lives.not_yet_entered(age)
    return age, np.cumsum(-np.log(np.maximum(1 - count / np.maximum(at_risk, count), 1e-30)))
