"""Minimal cut sets, held as a zero-suppressed diagram for each module.

Where a tree has negations, a cut set is a least set of failures that brings about the top event
while all else works.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

import numpy as np
from oxidd.zbdd import ZBDDManager

from macad.common.arrays import Floats
from macad.risk.fault_trees.building import Module, new_manager
from macad.risk.fault_trees.diagram import Diagram
from macad.risk.fault_trees.limits import Budget
from macad.risk.fault_trees.solution import Solution

# (first, rest) or None: branches of the search share their tails.
Chain = tuple[Any, "Chain"] | None


@dataclass(frozen=True)
class CutSets:
    """For each module: its minimal cut sets, and the function that is their union."""

    solution: Solution
    families: list[Diagram]
    unions: list[Diagram]

    @classmethod
    def of(cls, solution: Solution, budget: Budget) -> Self:
        unions = [_union(module, budget) for module in solution.modules]
        return cls(solution, [_minimal(union, budget) for union in unions], unions)

    def total(self, weights: Floats) -> Any:
        """The sum, over the cut sets, of the product of their events' weights."""
        if self.solution.inverted:
            return 1
        weight = self.solution.rows(weights)
        for row, inputs, family in self.parts():
            weight[row] = family.total(weight[inputs], np.ones_like(weight[inputs]))
        return weight[-1]

    def count(self) -> int:
        return int(self.total(np.ones(len(self.solution.events), object)))

    def parts(self) -> Iterator[tuple[int, list[int], Diagram]]:
        pairs = zip(self.solution.modules, self.families, strict=True)
        for row, (module, family) in enumerate(pairs, len(self.solution.events)):
            yield row, module.inputs, family

    def likeliest(self, weights: Floats, most: int) -> list[list[int]]:
        """Best first. Each set follows the best branches down, and leaves the others waiting."""
        if self.solution.inverted:
            return [[]] if most else []
        events = len(weights)
        score, best = self.solution.rows(np.log(np.maximum(weights, 1e-300))), {}
        for row, inputs, family in self.parts():
            value = np.full(len(family), -np.inf)
            value[1] = 0.0
            for variable, nodes, high, low in family.levels:
                value[nodes] = np.maximum(value[high] + score[inputs[variable]], value[low])
            score[row], best[row] = value[family.root], (inputs, family, value)
        found: list[list[int]] = []
        turn, start = count(), ((len(score) - 1, self.families[-1].root), None)
        waiting: list[tuple[float, int, Chain, Chain]] = [(0.0, next(turn), start, None)]
        while waiting and len(found) < most and score[-1] > -math.inf:
            loss, _, todo, chosen = heapq.heappop(waiting)
            while todo:
                (row, node), todo = todo
                if node == 1:
                    continue
                inputs, family, value = best[row]
                item, high, low = inputs[family.variable[node]], family.high[node], family.low[node]
                taken: tuple[Chain, Chain] = ((row, high), todo), (item, chosen)
                if item >= events:
                    taken = ((item, best[item][1].root), taken[0]), chosen
                branches = [taken, (((row, low), todo), chosen)]
                gain = value[high] + score[item] - value[low]
                (todo, chosen), other = branches if gain >= 0 else branches[::-1]
                if math.isfinite(gain):
                    heapq.heappush(waiting, (loss + abs(gain), next(turn), *other))
            found.append([])
            while chosen:
                found[-1].append(chosen[0])
                chosen = chosen[1]
            if len(waiting) > 4 * most:
                waiting = heapq.nsmallest(most, waiting)
        return found


def room_for(diagram: Diagram, budget: Budget) -> int:
    return min(max(len(diagram) * 256, 1 << 14), budget.most_nodes)


def _union(module: Module, budget: Budget) -> Diagram:
    """The least monotone function that holds wherever the module does."""
    if module.monotone:
        return module.diagram
    manager = new_manager(room_for(module.diagram, budget), len(module.inputs))
    made = [manager.false(), manager.true()]
    for variable, _, highs, lows in module.diagram.levels:
        budget.check()
        literal = manager.var(variable)
        for high, low in zip(highs.tolist(), lows.tolist(), strict=True):
            made.append(literal.ite(made[high] | made[low], made[low]))
    return Diagram.of(made[module.diagram.root], made[0], made[1], budget)


def _minimal(union: Diagram, budget: Budget) -> Diagram:
    """Of a monotone function: the sets that need x are those with x set, less those without."""
    room = room_for(union, budget)
    manager = ZBDDManager(room, min(room // 8, 1 << 22), 1)
    manager.add_vars(1 + max((level.variable for level in union.levels), default=0))
    made = [manager.empty(), manager.base()]
    for variable, _, highs, lows in union.levels:
        budget.check()
        single = manager.singleton(variable)
        for high, low in zip(highs.tolist(), lows.tolist(), strict=True):
            made.append(single.make_node(made[low].imp_strict(made[high]), made[low]))
    return Diagram.of(made[union.root], made[0], made[1], budget)
