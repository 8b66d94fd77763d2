"""A row's `when`: reading it, and telling whether a fact meets it."""

import math
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import Any

from macad_rules.engine.facts import Fact, Value, Vocabulary, folded, sentence_values
from macad_rules.engine.reading import RuleError, as_list, is_number, refuse_unknown

# durable-rules refuses a rule with many more.
MOST_CONDITIONS = 12
MOST_NAMES = 2000
COMPARISONS = {
    "below": operator.lt,
    "at_most": operator.le,
    "above": operator.gt,
    "at_least": operator.ge,
    "equal": operator.eq,
}
_OF_NAMES = ("any", "not")


@dataclass(frozen=True)
class Condition:
    """`test` is a comparison with the one number in `values`; or any, or not, of the `values`."""

    fact: str
    kind: str
    test: str
    values: tuple[Any, ...]

    def holds(self, value: Value) -> bool:
        if self.test in COMPARISONS:
            return value is not None and bool(COMPARISONS[self.test](value, self.values[0]))
        if value is None and self.kind != "name":
            return False
        return self.names(value) == (self.test == "any")

    def names(self, value: Value) -> bool:
        if isinstance(value, frozenset):
            return not value.isdisjoint(self.values)
        if self.kind == "name" and isinstance(value, str):
            return any(matches(pattern, value) for pattern in self.values)
        return value in self.values


When = tuple[Condition, ...]


def matches(pattern: str, name: str) -> bool:
    """Whatever the letter case and spacing. Only * is special: it stands for any letters."""
    if "*" not in pattern:
        return folded(pattern) == folded(name)
    return fnmatchcase(folded(name), folded(pattern).replace("[", "[[]").replace("?", "[?]"))


def read_when(when: object, facts: Vocabulary, parameters: Mapping[str, float], place: str) -> When:
    if not isinstance(when, dict):
        raise RuleError(f'{place}: write `when` as a table, such as {{ zone = "acceptable" }}.')
    refuse_unknown(when, facts, "fact", place)
    conditions = []
    for name, given in when.items():
        fact = facts[name]
        plain = "equal" if fact.kind == "number" else "any"
        tests = given if isinstance(given, dict) and fact.kind != "flag" else {plain: given}
        if not tests:
            raise RuleError(f"{place}: {name} = {{}} asks nothing. Give a value, or remove it.")
        refuse_unknown(tests, COMPARISONS if plain == "equal" else _OF_NAMES, "test", place)
        for test, value in tests.items():
            values = (
                (read_number(value, parameters, name, place),)
                if fact.kind == "number"
                else read_values(value, name, fact, place)
            )
            conditions.append(Condition(name, fact.kind, test, values))
        if fact.kind == "number":
            _check_range(conditions[-len(tests) :], place)
    if len(conditions) > MOST_CONDITIONS:
        raise RuleError(f"{place}: the limit is {MOST_CONDITIONS} conditions. Leave some out.")
    return tuple(conditions)


def _check_range(tests: list[Condition], place: str) -> None:
    """`tests` are those of one number."""
    name, ends = tests[0].fact, sorted(each.values[0] for each in tests)
    if name == "step" and not 0 <= ends[0] <= ends[-1] <= 1:
        raise RuleError(f"{place}: step is a share from 0 to 1, such as 0.15 for 15%.")
    inside = [(low + high) / 2 for low, high in pairwise([0.0, *ends, math.inf])]
    values = (value for value in (*ends, *inside) if value >= 0)
    if not any(all(each.holds(value) for each in tests) for value in values):
        raise RuleError(
            f"{place}: no value of {name} meets all its tests. For either of two ranges, write "
            "two rows."
        )


def read_sentence(says: str, facts: Vocabulary, place: str) -> str:
    """A word in braces is text, unless it was plainly meant to be filled in."""
    known = sentence_values()
    meant = (
        word
        for word in re.findall(r"\{(\w+)\}", says)
        if word in facts or get_close_matches(word.lower(), known, cutoff=0.8)
    )
    refuse_unknown(meant, known, "value in braces", place)
    return says


def read_number(given: object, parameters: Mapping[str, float], key: str, place: str) -> float:
    """A number, or a parameter's name."""
    if isinstance(given, str) and given.isidentifier():
        refuse_unknown([given], parameters, "parameter", place)
        return float(parameters[given])
    if not is_number(given):
        raise RuleError(
            f"{place}: {key} takes a number without quotes or a unit, such as 0.1 for 10%."
        )
    return float(given)


def read_values(given: object, name: str, fact: Fact, place: str) -> tuple[Any, ...]:
    if fact.kind == "flag":
        if not isinstance(given, bool):
            raise RuleError(f"{place}: {name} is true or false, without quotes.")
        return (given,)
    if not (values := as_list(given)):
        raise RuleError(f"{place}: {name} = [] can never hold. List a value, or remove it.")
    if len(values) > MOST_NAMES:
        raise RuleError(f"{place}: {name} lists over {MOST_NAMES} names. Use * or a family.")
    if fact.kind != "name":
        values = [folded(each) if isinstance(each, str) else each for each in values]
    if fact.values:
        refuse_unknown(values, fact.values, f"value of {name}", place)
    if not all(isinstance(each, str) for each in values):
        raise RuleError(f"{place}: give each {name} as a name in quotes.")
    return tuple(dict.fromkeys(values))
