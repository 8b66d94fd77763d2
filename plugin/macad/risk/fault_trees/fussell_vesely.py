"""Fussell–Vesely importance: given the top event, the chance that a cut set with the event holds.

It is the product of an event's importance within its module, and that module's within the next.
"""

from contextlib import suppress

import numpy as np

from macad.common.arrays import Floats
from macad.risk.fault_trees.building import new_manager
from macad.risk.fault_trees.cut_sets import CutSets
from macad.risk.fault_trees.diagram import Diagram
from macad.risk.fault_trees.limits import Budget

# Variables × nodes. In a larger module, the sum of the cut sets stands in for their union.
MOST_EXACT_WORK = 200_000


def fussell_vesely(cut_sets: CutSets, chances: Floats, budget: Budget) -> tuple[Floats, bool]:
    """For each event; and whether the figures are exact, not upper bounds."""
    solution, exact = cut_sets.solution, True
    chance = solution.rows(chances)
    within = np.zeros_like(chance)
    for (row, inputs, family), union in zip(cut_sets.parts(), cut_sets.unions, strict=True):
        on = chance[inputs]
        chance[row] = union.total(on, 1 - on)
        holding = None
        if len(inputs) * max(len(family), len(union)) <= MOST_EXACT_WORK:
            with suppress(MemoryError):
                holding = _unions(family, on, budget)
        if holding is None:
            holding, exact = on * family.slopes(on, np.ones_like(on), coupled=False), False
        if chance[row]:
            within[inputs] = np.minimum(holding, chance[row]) / chance[row]
    within[-1] = 0.0 if solution.inverted else 1.0
    for row, inputs, _ in reversed(list(cut_sets.parts())):
        within[inputs] *= within[row]
    return within[: len(chances)], exact


def _unions(family: Diagram, on: Floats, budget: Budget) -> Floats:
    """For each variable, the chance of the union of the cut sets that hold it."""
    manager = new_manager(min(64 * len(on) * len(family) + 4096, 1 << 20), len(on))
    false, true = manager.false(), manager.true()
    columns = (family.variable.tolist(), family.high.tolist(), family.low.tolist())
    nodes = list(zip(*columns, strict=True))
    literals, any_set = [manager.var(variable) for variable in range(len(on))], [false, true]
    for variable, high, low in nodes[2:]:
        any_set.append(literals[variable] & any_set[high] | any_set[low])
    holding = np.zeros_like(on)
    for level in family.levels:
        budget.check()
        with_it = [false] * level.nodes.start
        with_it += [literals[level.variable] & any_set[high] for high in level.high.tolist()]
        for variable, high, low in nodes[level.nodes.stop :]:
            with_it.append(literals[variable] & with_it[high] | with_it[low])
        union = Diagram.of(with_it[family.root], false, true, budget)
        holding[level.variable] = union.total(on, 1 - on)
    return holding
