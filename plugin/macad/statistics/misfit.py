"""A chi-squared test of the Weibull fit that needs no simulation, for every group at once.

Ages are cut into classes at the failures' quantiles. The hazard spent in a class of k failures is
Gamma(k), whose cube root is nearly normal. What the two fitted parameters could explain is
projected out, which leaves two degrees of freedom fewer than there are classes.
"""

from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Floats, Ints
from macad.statistics.residuals import Residuals

# Narrow at both ends, where another life departs most from a Weibull.
_CUTS = np.array([0.08, 0.25, 0.5, 0.75, 0.92])
_CLASSES = len(_CUTS) + 1


@dataclass(frozen=True)
class Misfits:
    """`seen` and `expected` are groups × classes, the youngest first."""

    p_value: Floats
    seen: Floats
    expected: Floats


def weibull_misfit(residuals: Residuals) -> Misfits:
    from scipy.special import chdtrc

    samples = residuals.samples
    group, hazard = samples.group[samples.failed], residuals.hazard[samples.failed]
    cuts = _cuts(group, hazard, samples.failures)
    seen = _by_class(_classes(group, hazard, cuts), None, samples.groups)
    spent = _spent(samples.group, residuals.hazard, residuals.log_hazard, cuts)
    if len(late := residuals.late):
        entries = (residuals.entry_hazard, residuals.log_entry_hazard)
        spent -= _spent(samples.group[late], *entries, cuts)
    expected, log_moment = spent
    used = (seen > 0) & (expected > 1e-6)
    # The oldest class ends with the records, somewhere between its last failure and the next.
    order = np.where(used, seen, 1.0)
    order[:, -1] += 0.5 * (samples.oldest > _oldest_failure(residuals))
    root = np.sqrt(order) * used
    residual = 3 * root * (1 - 1 / (9 * order) - np.cbrt(expected / order))
    log_age = root * log_moment / np.where(used, expected, 1.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        residual = _without(_without(residual, root), _without(log_age, root))
    freedom = used.sum(axis=1) - 2
    p_value = chdtrc(np.maximum(freedom, 1), (residual**2).sum(axis=1))
    return Misfits(np.where(freedom > 0, p_value, np.nan), seen, expected)


def _oldest_failure(residuals: Residuals) -> Floats:
    samples = residuals.samples
    starts = np.cumsum(samples.failures) - samples.failures
    return np.maximum.reduceat(samples.time[samples.failed], starts.astype(int))


def _cuts(group: Ints, hazard: Floats, failures: Floats) -> Floats:
    """Groups × cuts, each just above a failure, so that rounding cannot part equal ages."""
    ordered = hazard[np.argsort(group + hazard / (1 + hazard))]
    ranks = np.maximum(np.round(failures[:, None] * _CUTS), 1) - 1
    first = np.cumsum(failures) - failures
    return np.asarray(ordered[(first[:, None] + ranks).astype(int)] * (1 + 1e-7))


def _classes(group: Ints, hazard: Floats, cuts: Floats) -> Ints:
    sizes = np.bincount(group, minlength=len(cuts))
    passed = np.zeros(len(group), np.int8)
    for cut in cuts.T:
        passed += hazard > np.repeat(cut, sizes)
    return group * _CLASSES + passed


def _by_class(classes: Ints, values: Floats | None, groups: int) -> Floats:
    return np.bincount(classes, values, groups * _CLASSES).reshape(groups, -1).astype(float)


def _spent(group: Ints, hazard: Floats, log_hazard: Floats, cuts: Floats) -> Floats:
    """∫ dH and ∫ ln H dH within each class, for lives that run from new up to `hazard`."""
    classes, groups = _classes(group, hazard, cuts), len(cuts)
    ending = _by_class(classes, None, groups)
    passing = ending.sum(axis=1, keepdims=True) - ending.cumsum(axis=1)
    spent = []
    for at_end, at_cut in ((hazard, cuts), (hazard * (log_hazard - 1), cuts * (np.log(cuts) - 1))):
        up_to = _by_class(classes, at_end, groups).cumsum(axis=1)
        up_to[:, :-1] += passing[:, :-1] * at_cut
        spent.append(np.diff(up_to, axis=1, prepend=0.0))
    return np.array(spent)


def _without(vector: Floats, direction: Floats) -> Floats:
    along = (vector * direction).sum(axis=1) / (direction**2).sum(axis=1)
    return np.asarray(vector - along[:, None] * direction)
