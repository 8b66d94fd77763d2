"""The upper risk criterion: the chance x that each critical failure mode may have.

The top event's chance is taken as the sum of its minimal cut sets'. That is the sources' rule,
OR a sum and AND a product, except that an event under two gates is not multiplied by itself.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from macad.errors import InputError
from macad.risk.fault_trees.cut_sets import CutSets
from macad.risk.fault_trees.laws import Ageing, Fixed, Law, Repairable, underlying
from macad.risk.fault_trees.limits import Budget
from macad.risk.fault_trees.model import FaultTree, Tolerance, Unknown
from macad.risk.fault_trees.solution import Solution

_LEAST, _MOST = 1e-30, 1e6


def solve_for_x(tree: FaultTree, shares: Mapping[str, float]) -> float:
    """`shares` are by event, and win over those stated. With neither, a machine always runs."""
    tolerated = _tolerance(tree)
    weight = np.array([_weight(tree, name, shares, tolerated) for name in tree.used])
    unknown = np.array([name in tree.unknowns for name in tree.used])
    budget = Budget(tree.place)
    cut_sets = budget.run(lambda: CutSets.of(Solution.of(tree, budget, False), budget))

    def chance(x: float) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            total = float(cut_sets.total(np.where(unknown, weight * x, weight)))
        return math.inf if math.isnan(total) else total

    if (floor := chance(_LEAST)) >= tolerated.probability:
        raise InputError(
            f"{tree.place}: with x = 0 the top event's chance is already {floor:.3g}, and only "
            f"{tolerated.probability:.3g} is tolerated. Check [tolerated] and the fixed events."
        )
    if chance(_MOST) <= tolerated.probability:
        raise InputError(
            f"{tree.place}: no x takes the top event to its tolerated level, so the tree sets no "
            "limit. Check the house events, the shares and the probabilities."
        )
    low, high = _LEAST, _MOST
    while high > low * (1 + 1e-13):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if chance(middle) <= tolerated.probability else (low, middle)
    return low


def at_x(tree: FaultTree, x: float, shares: Mapping[str, float]) -> FaultTree:
    """The tree in which each critical mode has the chance x, independently of the others."""
    laws = {
        name: Fixed(_share(name, event, shares) * (1 - (1 - min(x, 1.0)) ** event.modes))
        for name, event in tree.unknowns.items()
    }
    return replace(tree, events={**tree.events, **laws})


def _share(name: str, event: Unknown, shares: Mapping[str, float]) -> float:
    return shares.get(name, 1.0 if event.share is None else event.share)


def _tolerance(tree: FaultTree) -> Tolerance:
    if not tree.unknowns:
        raise InputError(
            f"{tree.place} has no unknown to solve for. In a TOML tree, give each event of "
            "critical failure modes their number, as in critical_modes = 5."
        )
    if tree.tolerated is None:
        raise InputError(f"{tree.place} has no tolerated level. Add [tolerated]: rate and years.")
    for name in sorted(tree.negated & tree.used.keys()):
        raise InputError(
            f"{tree.place}: {name!r} stands under a negation, where a sum of cut sets would ignore "
            "it. State the opposite event, with its own probability."
        )
    return tree.tolerated


def _weight(tree: FaultTree, name: str, shares: Mapping[str, float], tolerated: Tolerance) -> float:
    event = tree.used[name]
    if isinstance(event, Unknown):
        return event.modes * _share(name, event, shares)
    if isinstance(event, Law):
        match underlying(event):
            case Fixed():
                return float(event.at(np.zeros(1)).chance[0])
            case Repairable(repair_rate=0) | Ageing() if tolerated.years:
                return float(event.at(np.array([tolerated.hours])).chance[0])
    raise InputError(
        f"{tree.place}, event {name!r}: a criterion needs its chance within the whole period. "
        "State probability; or rate alone, with years under [tolerated]."
    )
