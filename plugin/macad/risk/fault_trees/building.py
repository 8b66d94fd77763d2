"""Building each module's binary decision diagram with oxidd.

No one order of the variables suits every tree, and a bad one costs a hundred times more. So
several are tried in a little room, then in more.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import xor

from oxidd.bdd import BDDFunction, BDDManager

from macad.risk.fault_trees.diagram import Diagram
from macad.risk.fault_trees.limits import Budget
from macad.risk.fault_trees.logic import FIRST_EVENT, OR, TRUE, XOR, Logic, Vote
from macad.risk.fault_trees.model import inputs_first

_LITTLE_ROOM, _MORE_ROOM = 1 << 17, 1 << 22


@dataclass(frozen=True)
class Module:
    """A function that is false when all its variables are.

    `inputs` gives each variable's row: the events come first, and then the modules in turn.
    Variables in `hindering` only ever work against the function. For those that work both ways,
    `falls` holds the states in which setting the variable clears the function.
    """

    inputs: list[int]
    diagram: Diagram
    monotone: bool
    hindering: list[int]
    falls: dict[int, Diagram]


def new_manager(room: int, variables: int) -> BDDManager:
    manager = BDDManager(room, min(room // 4, 1 << 22), 1)
    manager.add_vars(variables)
    return manager


class Builder:
    def __init__(self, logic: Logic, budget: Budget, with_falls: bool) -> None:
        self._logic, self._budget, self._with_falls = logic, budget, with_falls
        self._row = {FIRST_EVENT + row: row for row in range(len(logic.events))}
        self._small = new_manager(min(_LITTLE_ROOM, budget.most_nodes), 0)
        self._give_up_at = math.inf
        # The gates whose module holds their negation.
        self.inverted: set[int] = set()

    def build(self, root: int) -> Module:
        """The modules inside it must have been built."""
        for room, nodes in self._attempts(root):
            leaves = [node for node in nodes if node in self._row]
            # Nearly full, the library spends its time collecting garbage. A trial stops before.
            self._give_up_at = 0.9 * room if room < self._budget.most_nodes else math.inf
            try:
                if room > _LITTLE_ROOM:
                    manager = new_manager(room, len(leaves))
                else:
                    manager = self._small
                    manager.add_vars(max(len(leaves) - manager.num_vars(), 0))
                    if manager.approx_num_inner_nodes() > room // 8:
                        manager.gc()
                module = self._module(manager, nodes, leaves)
            except MemoryError:
                del manager
                continue
            self._row[root] = len(self._row)
            return module
        raise self._budget.out_of_memory()

    def _below(self, node: int) -> list[int]:
        return [] if node in self._row else self._logic.below(node)

    def _attempts(self, root: int) -> Iterator[tuple[int, list[int]]]:
        def ordered(key: Callable[[int], tuple[int, ...]]) -> list[int]:
            return inputs_first([root], lambda node: sorted(self._below(node), key=key))

        as_written = inputs_first([root], self._below)
        yield _LITTLE_ROOM, as_written
        uses = Counter(each for node in as_written for each in self._below(node))
        depth: dict[int, int] = {}
        size: dict[int, int] = {}
        for node in as_written:
            depth[node] = 1 + max((depth[each] for each in self._below(node)), default=0)
            size[node] = sum(size[each] for each in self._below(node)) or 1
        deepest_first = ordered(lambda node: (-depth[node], -uses[node]))
        small_gates_first = ordered(lambda node: (size[node] == 1, size[node], -uses[node]))
        yield _LITTLE_ROOM, small_gates_first
        most = self._budget.most_nodes
        for room in sorted({min(_MORE_ROOM, most), most}):
            for nodes in (deepest_first, as_written, small_gates_first):
                yield room, nodes

    def _module(self, manager: BDDManager, nodes: list[int], leaves: list[int]) -> Module:
        function = self._function(manager, nodes, leaves)
        inverted = function.eval((variable, False) for variable in range(manager.num_vars()))
        function = ~function if inverted else function
        false, true, senses = manager.false(), manager.true(), self._senses(nodes, inverted)
        falls: dict[int, Diagram] = {}
        for variable, leaf in enumerate(leaves):
            if self._with_falls and len(senses[leaf]) > 1:
                self._budget.check(sum(map(len, falls.values())))
                literal = manager.var(variable)
                state = (function & ~literal).exists(literal) & (literal & ~function).exists(
                    literal
                )
                falls[variable] = Diagram.of(state, false, true, self._budget)
        diagram = Diagram.of(function, false, true, self._budget)
        if inverted:
            self.inverted.add(nodes[-1])
        return Module(
            [self._row[leaf] for leaf in leaves],
            diagram,
            all(senses[leaf] == {True} for leaf in leaves),
            [variable for variable, leaf in enumerate(leaves) if senses[leaf] == {False}],
            falls,
        )

    def _function(self, manager: BDDManager, nodes: list[int], leaves: list[int]) -> BDDFunction:
        made = {TRUE: manager.true()}
        for variable, leaf in enumerate(leaves):
            made[leaf] = (
                manager.not_var(variable) if leaf in self.inverted else manager.var(variable)
            )
        uses = Counter(each for node in nodes for each in self._below(node))
        for node in nodes:
            if node not in made:
                made[node] = self._gate(manager, self._logic.gates[node], made)
                for each in self._below(node):
                    uses[each] -= 1
                    if not uses[each]:
                        del made[each]
        return made[nodes[-1]]

    def _gate(self, manager: BDDManager, gate: Vote, made: dict[int, BDDFunction]) -> BDDFunction:
        # From the bottom of the diagram up, each step only adds to the top of what is there.
        inputs = sorted(gate.inputs, key=lambda each: -(made[abs(each)].node_var() or 0))
        if gate.least == XOR:
            return reduce(xor, (made[each] if each > 0 else ~made[-each] for each in inputs))
        reached = [manager.true()] + [manager.false()] * gate.least
        for each in inputs:
            self._budget.check()
            if manager.approx_num_inner_nodes() > self._give_up_at:
                raise MemoryError
            function = made[abs(each)]
            if gate.least == OR:
                reached[1] = function | reached[1] if each > 0 else function.imp(reached[1])
                continue
            for count in range(gate.least, 0, -1):
                branches = (reached[count - 1], reached[count])
                reached[count] = function.ite(*(branches if each > 0 else branches[::-1]))
        return reached[-1]

    def _senses(self, nodes: list[int], inverted: bool) -> dict[int, set[bool]]:
        """For each node: True if it may help the module to hold, False if it may hinder."""
        senses = {node: set[bool]() for node in nodes} | {nodes[-1]: {not inverted}}
        for node in reversed(nodes):
            if self._below(node):
                gate = self._logic.gates[node]
                for each in gate.inputs:
                    flips = (each < 0) != (abs(each) in self.inverted)
                    passed = {sense != flips for sense in senses[node]}
                    senses[abs(each)] |= {True, False} if gate.least == XOR else passed
        return senses
