"""A decision diagram as arrays, so that numpy can sweep it a level at a time."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from macad.common.arrays import Floats, Ints
from macad.risk.fault_trees.limits import Budget


class Level(NamedTuple):
    variable: int
    nodes: slice
    high: Ints
    low: Ints


@dataclass(frozen=True)
class Diagram:
    """Node 0 is false and node 1 true; every other comes after its two children."""

    root: int
    variable: Ints
    high: Ints
    low: Ints
    levels: list[Level]

    @classmethod
    def of(cls, function: Any, false: Any, true: Any, budget: Budget) -> Self:
        """From one of oxidd's, plain or zero-suppressed."""
        number = {false: 0, true: 1}
        root = number.setdefault(function, 2)
        nodes = [function] if root == 2 else []
        variables, children = [1 << 30, 1 << 30], [0, 0, 1, 1]
        for node in nodes:
            variables.append(node.node_var())
            for child in node.cofactors():
                fresh = len(number)
                children.append(found := number.setdefault(child, fresh))
                if found == fresh:
                    nodes.append(child)
                    if not fresh & 0xFFFF:
                        budget.check(fresh)
        order = np.argsort(-np.array(variables), kind="stable")
        place = np.empty(len(order), np.int32)
        place[order] = np.arange(len(order))
        variable = np.array(variables, np.int32)[order]
        high, low = place[np.array(children).reshape(-1, 2)[order]].T.copy()
        edges = [*(np.flatnonzero(np.diff(variable)) + 1).tolist(), len(order)]
        levels = [
            Level(int(variable[start]), slice(start, stop), high[start:stop], low[start:stop])
            for start, stop in pairwise(edges)
        ]
        return cls(int(place[root]), variable, high, low, levels)

    def __len__(self) -> int:
        return len(self.variable)

    def values(self, on: Floats, off: Floats) -> Floats:
        """For each node, the sum over its paths to true of the product of their weights.

        `on` and `off` weigh a variable's two branches: a row a variable, and any columns.
        """
        value = np.zeros((len(self), *on.shape[1:]), on.dtype)
        value[1] = 1
        for variable, nodes, high, low in self.levels:
            value[nodes] = on[variable] * value[high] + off[variable] * value[low]
        return value

    def total(self, on: Floats, off: Floats) -> Any:
        return self.values(on, off)[self.root]

    def slopes(self, on: Floats, off: Floats, coupled: bool = True) -> Floats:
        """The total's derivative by each `on`; if `coupled`, `off` falls as `on` rises."""
        value = self.values(on, off)
        reach, slope = np.zeros_like(value), np.zeros_like(on)
        reach[self.root] = 1
        for variable, nodes, high, low in reversed(self.levels):
            here = reach[nodes]
            gain = value[high] - value[low] if coupled else value[high]
            slope[variable] = (here * gain).sum(axis=0)
            np.add.at(reach, high, here * on[variable])
            np.add.at(reach, low, here * off[variable])
        return slope
