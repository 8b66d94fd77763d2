"""A tree rewritten for solving: no constants, few gates, and split into independent modules.

Nodes are numbered from 2, the events first; a negative number is the node's negation. AND is
written as a negated OR of negations, so that one rule merges both.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from macad.risk.fault_trees.model import FaultTree, Gate, inputs_first

TRUE, FALSE, FIRST_EVENT = 1, -1, 2
OR, XOR = 1, 0


class Vote(NamedTuple):
    """Holds if at least `least` inputs do: 1 is OR. With XOR, if an odd number do."""

    least: int
    inputs: tuple[int, ...]


class Logic:
    def __init__(self, tree: FaultTree) -> None:
        self.events = list(tree.used)
        self.gates: dict[int, Vote] = {}
        self._numbers = count(FIRST_EVENT + len(self.events))
        self._seen: dict[tuple[int, tuple[int, ...]], int] = {}
        literal = {name: FIRST_EVENT + index for index, name in enumerate(self.events)}
        literal |= {name: TRUE if on else FALSE for name, on in tree.houses.items()}
        for name in tree.reached:
            if gate := tree.gates.get(name):
                literal[name] = self._rewrite(gate, [literal[each] for each in gate.inputs])
        self.top = next(self._numbers)
        self.gates[self.top] = Vote(OR, (literal[tree.top],))
        self._merge_nested()
        self._bundle()

    def below(self, node: int) -> list[int]:
        return [abs(each) for each in self.gates[node].inputs] if node in self.gates else []

    def _rewrite(self, gate: Gate, inputs: list[int]) -> int:
        if gate.kind == "xor":
            sign = -1 if inputs.count(TRUE) % 2 else 1
            open_inputs = [each for each in inputs if abs(each) != TRUE]
            return sign * (self._node(XOR, open_inputs) if open_inputs else FALSE)
        least = {"and": len(inputs), "nand": len(inputs), "atleast": gate.least}.get(gate.kind, 1)
        return self._vote(least, inputs) * (-1 if gate.kind in ("not", "nand", "nor") else 1)

    def _vote(self, least: int, inputs: list[int]) -> int:
        least -= inputs.count(TRUE)
        inputs = [each for each in inputs if abs(each) != TRUE]
        if not 0 < least <= len(inputs):
            return TRUE if least <= 0 else FALSE
        if 2 * least > len(inputs) + 1:
            return -self._vote(len(inputs) - least + 1, [-each for each in inputs])
        return self._node(least, list(dict.fromkeys(inputs)) if least == OR else inputs)

    def _node(self, least: int, inputs: list[int]) -> int:
        if len(inputs) == 1:
            return inputs[0]
        key = (least, tuple(sorted(inputs)))
        if key not in self._seen:
            self._seen[key] = next(self._numbers)
            self.gates[self._seen[key]] = Vote(least, tuple(inputs))
        return self._seen[key]

    def _live_gates(self) -> list[int]:
        return [node for node in inputs_first([self.top], self.below) if node in self.gates]

    def _merge_nested(self) -> None:
        """An OR that feeds only another OR becomes part of it."""
        live = self._live_gates()
        uses = Counter(each for node in live for each in self.below(node))
        self.gates = {node: self.gates[node] for node in live}
        for node in reversed(live):
            if node not in self.gates or self.gates[node].least != OR:
                continue
            merged: dict[int, None] = {}
            waiting = list(reversed(self.gates[node].inputs))
            while waiting:
                each = waiting.pop()
                if each in self.gates and self.gates[each].least == OR and uses[each] == 1:
                    waiting += reversed(self.gates.pop(each).inputs)
                else:
                    merged[each] = None
            self.gates[node] = Vote(OR, tuple(merged))

    def _bundle(self) -> None:
        """Independent inputs that only ever appear together, in ORs, become one module."""
        independent = {*self.modules(), *range(FIRST_EVENT, FIRST_EVENT + len(self.events))}
        places: dict[int, list[int]] = defaultdict(list)
        for node, gate in self.gates.items():
            for each in gate.inputs:
                places[each].append(node)
        together: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for each, nodes in places.items():
            in_ors = all(self.gates[node].least == OR for node in nodes)
            if in_ors and abs(each) in independent and -each not in places:
                together[tuple(nodes)].append(each)
        bundles: dict[int, Vote] = {}
        bundle_of: dict[int, int] = {}
        for parents, members in together.items():
            whole = len(parents) == 1 and len(self.gates[parents[0]].inputs) == len(members)
            if len(members) > 1 and not whole:
                bundles[bundle := next(self._numbers)] = Vote(OR, tuple(members))
                bundle_of |= dict.fromkeys(members, bundle)
        for node, gate in self.gates.items():
            if gate.least == OR:
                inputs = dict.fromkeys(bundle_of.get(each, each) for each in gate.inputs)
                self.gates[node] = Vote(OR, tuple(inputs))
        self.gates |= bundles

    def modules(self) -> list[int]:
        """The gates that share nothing with the rest of the tree, the innermost first.

        All that is under such a gate is visited only while the walk is inside it.
        """
        first: dict[int, int] = {}
        last: dict[int, int] = {}
        left: dict[int, int] = {}
        waiting = [self.top]
        for date in count():
            if not waiting:
                break
            if (node := waiting.pop()) < 0:
                left[-node] = date
            elif first.setdefault(node, date) == date and node in self.gates:
                waiting += [-node, *self.below(node)]
            last[abs(node)] = date
        modules = []
        for node, date in left.items():
            earliest, latest = _span(self.below(node), first, last)
            if first[node] < earliest and latest < date:
                modules.append(node)
            first[node], last[node] = min(first[node], earliest), max(last[node], latest)
        return modules


def _span(nodes: Iterable[int], first: dict[int, int], last: dict[int, int]) -> tuple[int, int]:
    return min(first[node] for node in nodes), max(last[node] for node in nodes)
