"""Examples: facts in, and the action or the options that the rules must give."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from macad_rules.engine.actions import LATER, NO_CANDIDATE, SOONER, Action
from macad_rules.engine.conditions import read_number, read_values
from macad_rules.engine.decision_tree import POLICIES, ModeFacts
from macad_rules.engine.facts import Facts, Value, Vocabulary
from macad_rules.engine.guards import Ruling
from macad_rules.engine.reading import RuleError, RuleFile, Table, as_list, refuse_unknown
from macad_rules.engine.rule_set import RuleSet

# By key of an example: an action, a row's name, or the names of policies or guards.
Answers = Mapping[str, list[str]]
_OF_THE_TABLE = ("action", "because", "held_back", "approval")
# A tenth shorter or longer, where an example gives neither `new_interval` nor `step`.
_USUAL_STEP = 0.1


@dataclass(frozen=True)
class Example:
    name: str
    facts: Facts
    expected: Answers


class Trial(NamedTuple):
    example: Example
    found: Answers

    @property
    def passed(self) -> bool:
        expected = self.example.expected
        return all(set(self.found[key]) == set(expected[key]) for key in expected)


def read_examples(file: RuleFile, rules: RuleSet) -> list[Example]:
    examples = []
    for row, place in file.rows("example", ("facts", "options", *_OF_THE_TABLE), ("name",)):
        expected = {key: as_list(row[key]) for key in row if key not in ("name", "facts")}
        if not expected or ("options" in expected and len(expected) > 1):
            raise RuleError(
                f'{place}: say what it must give: action = "keep", say, or else the decision '
                'tree\'s options = ["corrective"].'
            )
        refuse_unknown(expected.get("options", ()), POLICIES, "policy", place)
        refuse_unknown(expected.get("action", ()), map(str, Action), "action", place)
        if not all(isinstance(each, str) for names in expected.values() for each in names):
            raise RuleError(f"{place}: give the names of rows and guards in quotes.")
        sections = ["mode"] if "options" in expected else ["component", "change", "offer"]
        facts = _facts(row.get("facts", {}), rules.vocabulary(*sections), place)
        examples.append(Example(row["name"], facts, expected))
    return examples


def try_example(example: Example, rules: RuleSet) -> Trial:
    """Its shorter and its longer interval go before the guards, and what is left to the table."""
    facts = dict(example.facts)
    if "options" in example.expected:
        outcome = rules.tree.walk(ModeFacts(**{key: str(value) for key, value in facts.items()}))
        return Trial(example, {"options": list(outcome.options)})
    rulings = {way: _ruling(way, facts, rules) for way in ("shorter", "longer")}
    facts |= {way: "held" for way, ruling in rulings.items() if ruling.forbidding}
    if forbidding := rulings["longer"].forbidding:
        facts["site_holds_longer"] = not forbidding[0].ours
    action, rule = rules.decide(facts)
    taken = rulings["shorter" if action in SOONER else "longer"]
    asking = taken.asking_approval if action in (*SOONER, *LATER) else ()
    found = {
        "action": [str(action)],
        "because": [rule.name],
        "held_back": [
            each.reported_as for ruling in rulings.values() for each in ruling.forbidding
        ],
        "approval": [each.reported_as for each in asking],
    }
    return Trial(example, found)


def _ruling(way: str, facts: Facts, rules: RuleSet) -> Ruling:
    if facts[way] in NO_CANDIDATE:
        return Ruling()
    now, new, step = (facts[key] for key in ("interval", "new_interval", "step"))
    assert isinstance(now, float)
    if way == "shorter":
        change, sign = "shorten" if facts["has_task"] else "introduce", -1
    else:
        change, sign = "withdraw" if facts["withdraws"] else "extend", 1
    if not isinstance(new, float):
        new = now * (1 + sign * (step if isinstance(step, float) else _USUAL_STEP))
    chosen_by = "published" if facts["method"] == "published" else facts["chosen_by"]
    measured = {"new_interval": new, "step": round(abs(new / now - 1), 9), "chosen_by": chosen_by}
    return rules.guards.rule_on(change, {**facts, **measured, "reason": facts[way]})


def _facts(given: object, known: Vocabulary, place: str) -> Facts:
    if not isinstance(given, dict):
        raise RuleError(f'{place}: write `facts` as a table, such as {{ longer = "no-wear" }}.')
    refuse_unknown(given, known, "fact", place)
    facts = {name: _value(name, given, known, place) for name in known}
    if isinstance(interval := facts.get("interval"), float) and interval <= 0:
        raise RuleError(f"{place}: give an interval above 0.")
    return facts


def _value(name: str, given: Table, known: Vocabulary, place: str) -> Value:
    fact = known[name]
    value = given.get(name, fact.usual)
    if fact.kind == "number":
        return None if value is None else read_number(value, {}, name, place)
    if value is None or value == []:
        return frozenset() if fact.kind == "set" else None
    values = read_values(value, name, fact, place) if name in given else (value,)
    if fact.kind == "set":
        return frozenset(values)
    if len(values) > 1:
        raise RuleError(f"{place}: in an example, {name} has one value.")
    only: Value = values[0]
    return only
