"""A solved tree: exact figures for any chances of its events.

Figures come as rows, the events' and then each module's, with a column for each case or time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from macad.common.arrays import Floats
from macad.risk.fault_trees.building import Builder, Module
from macad.risk.fault_trees.laws import Law, State
from macad.risk.fault_trees.limits import Budget
from macad.risk.fault_trees.logic import Logic
from macad.risk.fault_trees.model import FaultTree

_MOST_CELLS = 4_000_000


@dataclass(frozen=True)
class Solution:
    """The last module is the top event or, if `inverted`, its negation."""

    events: list[str]
    modules: list[Module]
    inverted: bool

    @classmethod
    def of(cls, tree: FaultTree, budget: Budget, with_frequency: bool = True) -> Self:
        """Call it within `budget.run`."""
        logic = Logic(tree)
        builder = Builder(logic, budget, with_frequency)
        modules = [builder.build(root) for root in logic.modules()]
        return cls(logic.events, modules, logic.top in builder.inverted)

    def rows(self, of_events: Floats) -> Floats:
        """With room for the modules."""
        blank = np.zeros((len(self.modules), *of_events.shape[1:]), of_events.dtype)
        return np.concatenate([of_events, blank])

    def chances(self, of_events: Floats) -> Floats:
        chance = self.rows(of_events)
        for row, module in enumerate(self.modules, len(self.events)):
            on = chance[module.inputs]
            chance[row] = module.diagram.total(on, 1 - on)
        return chance

    def probability(self, of_events: Floats) -> Floats:
        last = self.chances(of_events)[-1]
        return np.asarray(np.clip(1 - last if self.inverted else last, 0, 1))

    def birnbaum(self, of_events: Floats) -> Floats:
        """The derivative of the top event's probability by each event's."""
        chance = self.chances(of_events)
        slope = np.zeros_like(chance)
        slope[-1] = -1 if self.inverted else 1
        for row, module in reversed(list(enumerate(self.modules, len(self.events)))):
            on = chance[module.inputs]
            slope[module.inputs] = slope[row] * module.diagram.slopes(on, 1 - on)
        return slope[: len(self.events)]

    def frequency(self, laws: Sequence[Law], hours: Floats, budget: Budget) -> Floats:
        """How often the top event begins, at each time."""
        size = len(laws) + len(self.modules) + max(len(each.diagram) for each in self.modules)
        step, parts = max(_MOST_CELLS // size, 1), []
        for start in range(0, len(hours), step):
            budget.check()
            parts.append(self._frequency(states_of(laws, hours[start : start + step])))
        return np.concatenate(parts)

    def _frequency(self, state: State) -> Floats:
        """A module begins when an input that helps it begins, or one that hinders it ends."""
        chance, begins, ends = self.chances(state.chance), *map(self.rows, state[1:])
        for row, module in enumerate(self.modules, len(self.events)):
            on, up, down = chance[module.inputs], begins[module.inputs], ends[module.inputs]
            slope = module.diagram.slopes(on, 1 - on)
            hinders = np.zeros_like(slope)
            hinders[module.hindering] = -slope[module.hindering]
            for variable, diagram in module.falls.items():
                hinders[variable] = diagram.total(on, 1 - on)
            helps = slope + hinders
            begins[row] = (helps * up + hinders * down).sum(axis=0)
            ends[row] = (helps * down + hinders * up).sum(axis=0)
        return np.asarray(np.maximum((ends if self.inverted else begins)[-1], 0.0))


def states_of(laws: Sequence[Law], hours: Floats) -> State:
    known = {law: law.at(hours) for law in set(laws)}
    table = np.array([known[law] for law in laws]).reshape(len(laws), 3, len(hours))
    return State(*table.swapaxes(0, 1))
