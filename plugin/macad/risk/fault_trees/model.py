"""A fault tree as its author wrote it, and the checks that every tree must pass."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, TypeVar

from macad.errors import InputError, suggest
from macad.risk.fault_trees.laws import Law

MOST_EVENTS = 20_000
MOST_GATES = 100_000
HOURS_A_YEAR = 8760.0

Kind = Literal["and", "or", "atleast", "not", "xor", "nand", "nor"]
Node = TypeVar("Node", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Gate:
    kind: Kind
    inputs: tuple[str, ...]
    least: int = 0


@dataclass(frozen=True, slots=True)
class Unknown:
    """`modes` critical failure modes, each of the unknown chance x, on a machine that runs for
    `share` of the time. The meter of `asset` knows the share better."""

    modes: float
    share: float | None = None
    asset: str | None = None


@dataclass(frozen=True, slots=True)
class Link:
    """An event that takes its figures from a component's records. The rest stand in for them."""

    component: str
    mode: str | None = None
    positions: int = 1
    rate: float | None = None
    repair_hours: float | None = None
    test_hours: float | None = None


@dataclass(frozen=True, slots=True)
class Tolerance:
    """The chance of the top event that is tolerated within `years`."""

    probability: float
    years: float | None = None
    hours_per_year: float = HOURS_A_YEAR

    @property
    def hours(self) -> float:
        return (self.years or 1.0) * self.hours_per_year


Event = Law | Unknown | Link


@dataclass(frozen=True)
class FaultTree:
    place: str
    title: str
    top: str
    gates: Mapping[str, Gate]
    events: Mapping[str, Event]
    houses: Mapping[str, bool] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    tolerated: Tolerance | None = None

    def inputs_of(self, name: str) -> tuple[str, ...]:
        return self.gates[name].inputs if name in self.gates else ()

    @cached_property
    def reached(self) -> list[str]:
        """All that the top event depends on, each name after its inputs."""
        return inputs_first([self.top], self.inputs_of, self.place)

    @cached_property
    def used(self) -> dict[str, Event]:
        reached = set(self.reached)
        return {name: event for name, event in self.events.items() if name in reached}

    @property
    def links(self) -> dict[str, Link]:
        return {name: event for name, event in self.used.items() if isinstance(event, Link)}

    @property
    def unknowns(self) -> dict[str, Unknown]:
        return {name: event for name, event in self.used.items() if isinstance(event, Unknown)}

    @cached_property
    def negated(self) -> set[str]:
        """The names whose failure may prevent the top event."""
        senses = {name: set[bool]() for name in self.reached} | {self.top: {True}}
        for name in reversed(self.reached):
            if gate := self.gates.get(name):
                flips = gate.kind in ("not", "nand", "nor")
                passed = {True, False} if gate.kind == "xor" else {s != flips for s in senses[name]}
                for each in gate.inputs:
                    senses[each] |= passed
        return {name for name, sense in senses.items() if False in sense}

    def checked(self) -> Self:
        """With its top gate found, if none was named. Raises InputError for a faulty tree."""
        if len(self.events) > MOST_EVENTS or len(self.gates) > MOST_GATES:
            raise InputError(
                f"{self.place} is over the limit of {MOST_EVENTS:,} events or {MOST_GATES:,} "
                "gates. Split the tree."
            )
        if not self.gates:
            raise InputError(f"{self.place} defines no gate. A fault tree needs at least one.")
        known = {*self.gates, *self.events, *self.houses}
        for name, gate in self.gates.items():
            if fault := _fault_of(gate, known):
                raise InputError(f"{self.place}, gate {name!r}: {fault}")
        inputs_first(self.gates, self.inputs_of, self.place)
        if self.top and self.top not in self.gates:
            raise InputError(
                f"{self.place}: the top event {self.top!r} is no gate. "
                f"{suggest(self.top, self.gates)}"
            )
        fed = {each for gate in self.gates.values() for each in gate.inputs}
        tops = [self.top] if self.top else [name for name in self.gates if name not in fed]
        if len(tops) > 1:
            raise InputError(
                f"{self.place}: {len(tops)} gates feed no other gate ({', '.join(tops[:10])}). "
                "Join them, or name the top event with --top or the key top."
            )
        return replace(self, top=tops[0])

    def warnings(self) -> list[str]:
        reached = set(self.reached)
        idle = [name for name in (*self.gates, *self.events, *self.houses) if name not in reached]
        more = f" and {len(idle) - 5} more" if len(idle) > 5 else ""
        text = f"{self.place}: the top event does not depend on {', '.join(idle[:5])}{more}."
        return [text] if idle else []


def _fault_of(gate: Gate, known: set[str]) -> str | None:
    count = len(gate.inputs)
    for name in gate.inputs:
        if name not in known:
            return f"{name!r} is not defined. {suggest(name, sorted(known))}"
    if not count:
        return "it has no input. Give it one, or remove it."
    if gate.kind == "not" and count > 1:
        return "not takes one input. Use nor or nand for several."
    if gate.kind == "atleast" and not 1 <= gate.least <= count:
        return f"at least {gate.least} of {count} inputs makes no sense. Use 1 to {count}."
    if gate.kind in ("atleast", "xor") and len(set(gate.inputs)) < count:
        return "an input is named twice, and would count twice. Name each once."
    return None


def inputs_first(
    roots: Iterable[Node], inputs_of: Callable[[Node], Iterable[Node]], place: str = ""
) -> list[Node]:
    """Depth first, without recursion: a tree may be thousands of gates deep."""
    done: dict[Node, None] = {}
    for root in roots:
        path = {} if root in done else {root: iter(inputs_of(root))}
        stack = list(path)
        while stack:
            for each in path[stack[-1]]:
                if each in path:
                    loop = [str(name) for name in (*stack[stack.index(each) :], each)]
                    shown = loop if len(loop) <= 12 else [*loop[:6], "…", *loop[-5:]]
                    raise InputError(f"{place}: {' → '.join(shown)} is a cycle. Break it.")
                if each not in done:
                    path[each] = iter(inputs_of(each))
                    stack.append(each)
                    break
            else:
                done[stack[-1]] = None
                del path[stack.pop()]
    return list(done)
