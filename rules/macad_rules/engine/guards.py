"""Guards: what forbids a change of interval, caps it, or asks for an approval."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from macad_rules.engine.conditions import When, read_number, read_sentence, read_when
from macad_rules.engine.facts import Facts, Vocabulary
from macad_rules.engine.reading import RuleError, RuleFile, Table, as_list, refuse_unknown
from macad_rules.engine.table import RuleTable

CHANGES = ("shorten", "introduce", "extend", "withdraw", "revert")
# So that 1.25 × 4000 counts as 5000 whatever the unit's rounding error.
SLACK = 1e-9
# With no task, nothing holds a part to these, however long they are.
_LIMITS_OF_A_TASK = ("max_interval", "maker_interval", "hazard_limit", "proposed")
_MARKS = ("interval", "age_reached", *_LIMITS_OF_A_TASK)
_SIZES = ("step", "new_interval")
_KEYS = ("when", "forbid", "approval", "cap", "past", "waivable", "reported_as")


@dataclass(frozen=True)
class Guard:
    """With a `cap`, it applies only beyond that share past the fact that `past` names."""

    name: str
    says: str
    when: When
    forbid: tuple[str, ...]
    approval: tuple[str, ...]
    cap: float | None
    past: str
    waivable: bool
    reported_as: str
    ours: bool

    def limit(self, facts: Facts) -> float | None:
        """It applies beyond this interval. None where it has no limit to go by."""
        if self.cap is None:
            return 0.0
        mark = facts.get(self.past)
        return (1 + self.cap) * mark if isinstance(mark, int | float) else None

    def is_passed(self, change: str, facts: Facts) -> bool:
        if self.cap is None:
            return True
        if (limit := self.limit(facts)) is None:
            return False
        if change == "withdraw" and self.past in _LIMITS_OF_A_TASK:
            return True
        new, step = facts.get("new_interval"), facts.get("step")
        if change == "shorten" and self.past == "interval":
            return isinstance(step, int | float) and step > self.cap + SLACK
        return isinstance(new, int | float) and new > limit * (1 + SLACK)

    @property
    def steps(self) -> list[float]:
        """The shares of the interval in force at which it begins or ceases to apply."""
        capped = [self.cap] if self.cap and self.past == "interval" else []
        return capped + [each.values[0] for each in self.when if each.fact == "step"]

    @property
    def goes_by_size(self) -> bool:
        return self.cap is not None or any(each.fact in _SIZES for each in self.when)


class Ruling(NamedTuple):
    forbidding: tuple[Guard, ...] = ()
    asking_approval: tuple[Guard, ...] = ()

    def only(self, wanted: Callable[[Guard], bool]) -> "Ruling":
        return Ruling(*(tuple(filter(wanted, guards)) for guards in self))

    def joined(self, other: "Ruling") -> "Ruling":
        return Ruling(*(tuple(dict.fromkeys(a + b)) for a, b in zip(self, other, strict=True)))


class Ceiling(NamedTuple):
    """No extension may pass `interval`. At 0 there is none at all."""

    interval: float
    guard: Guard


class Guards(RuleTable[Guard]):
    def rule_on(self, change: str, facts: Facts) -> Ruling:
        guards = self.holding(facts)
        if change == "shorten" and facts.get("reason") == "limit":
            # A site's guard must not undo ours by keeping an interval past max_interval.
            guards = tuple(each for each in guards if each.ours or change not in each.forbid)
        guards = tuple(each for each in guards if each.is_passed(change, facts))
        return Ruling(
            tuple(each for each in guards if change in each.forbid),
            tuple(each for each in guards if change in each.approval),
        )

    def ceilings(self, facts: Facts) -> list[Ceiling]:
        """Every limit on an extension that can be told without trying an interval."""
        return [
            Ceiling(limit, guard)
            for guard in self.holding(facts)
            if "extend" in guard.forbid and (limit := guard.limit(facts)) is not None
        ]

    @cached_property
    def thresholds(self) -> dict[str, list[float]]:
        """The steps and the new intervals at which some guard begins or ceases to hold."""
        found = {
            fact: [each.values[0] for each in self.conditions if each.fact == fact]
            for fact in _SIZES
        }
        # A cap on an extension is among the ceilings.
        found["step"] += [step for e in self.rows if "shorten" in e.forbid for step in e.steps]
        return found


def read_guards(
    file: RuleFile, facts: Vocabulary, parameters: Mapping[str, float], *, ours: bool
) -> list[Guard]:
    return [_guard(row, place, facts, parameters, ours) for row, place in file.rows("guard", _KEYS)]


def _guard(
    row: Table, place: str, facts: Vocabulary, parameters: Mapping[str, float], ours: bool
) -> Guard:
    cap = read_number(row["cap"], parameters, "cap", place) if "cap" in row else None
    if cap is not None and not 0 <= cap <= 1:
        raise RuleError(f"{place}: cap is a share from 0 to 1, such as 0.1 for a step of 10%.")
    if cap is None and "past" in row:
        raise RuleError(f"{place}: `past` belongs to a cap. Add cap = 0, or another share.")
    refuse_unknown([past := row.get("past", "interval")], _MARKS, "value of past", place)
    approval = _changes(row.get("approval", []), CHANGES[:-1], place)
    capped = ["extend"] if cap is not None and not approval else []
    forbid = _changes(row.get("forbid", capped), CHANGES, place)
    if not (forbid or approval):
        raise RuleError(f'{place}: the guard does nothing. Give it forbid = ["extend"], say.')
    if cap is not None and past == "interval" and "introduce" in (*forbid, *approval):
        raise RuleError(f'{place}: a new task has no step to cap. Leave out "introduce".')
    waivable, reported_as = row.get("waivable", False), row.get("reported_as", row["name"])
    if not (isinstance(waivable, bool) and isinstance(reported_as, str)):
        raise RuleError(f"{place}: waivable is true or false, and reported_as a name in quotes.")
    when = read_when(row.get("when", {}), facts, parameters, place)
    name, says = row["name"], read_sentence(row["says"], facts, place)
    return Guard(name, says, when, forbid, approval, cap, past, waivable, reported_as, ours)


def _changes(given: object, known: tuple[str, ...], place: str) -> tuple[str, ...]:
    """A withdrawal is the longest extension of all."""
    refuse_unknown(changes := as_list(given), known, "change", place)
    return tuple(e for e in CHANGES if e in changes or (e == "withdraw" and "extend" in changes))
