"""The asset or position whose failures depart most from its share."""

from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Floats, Ints, group_sum, run_starts


@dataclass(frozen=True)
class OddUnits:
    """By group. `p_value` allows for having picked the oddest; NaN where there is one unit."""

    unit: Ints
    seen: Floats
    expected: Floats
    p_value: Floats


def oddest_units(groups: int, group: Ints, seen: Floats, expected: Floats) -> OddUnits:
    """One row a unit. Binomial tails on both sides, with Bonferroni's correction."""
    from scipy.special import betainc

    units, failures = np.bincount(group, minlength=groups), group_sum(group, seen, groups)[group]
    share = np.clip(expected / failures, 0.0, 1.0)
    # Within a standard deviation no tail is small, and most units are.
    far = (seen - expected) ** 2 > expected * (1 - share)
    more, fewer = far & (seen > expected), far & (seen < expected)
    tail = np.ones(len(group))
    tail[more] = betainc(seen[more], (failures - seen)[more] + 1, share[more])
    tail[fewer] = betainc((failures - seen)[fewer], seen[fewer] + 1, 1 - share[fewer])
    # Of two units each mirrors the other: that is one test, and the worse one is named.
    pair = units == 2
    tail[fewer & pair[group]] = 1.0
    least = np.minimum.reduceat(tail, np.flatnonzero(run_starts(group)))
    rows = np.flatnonzero(tail <= least[group] * (1 + 1e-9))
    unit = rows[run_starts(group[rows])]
    p_value = np.minimum(least * np.where(pair, 2, 2 * units), 1.0)
    return OddUnits(unit, seen[unit], expected[unit], np.where(units > 1, p_value, np.nan))
