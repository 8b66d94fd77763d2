"""The way through the decision tree, worked out from any rule set.

Rules have no order, so the tree is derived: the facts are asked in turn, and a question is left
out once no rule that can still fire depends on its answer.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from macad_rules.facts import VALUES
from macad_rules.rule import Rule

QUESTIONS = {
    "zone": "How great is the risk?",
    "predictability": "How well does age predict a failure?",
    "wear_out": "Does the part wear out?",
    "evidence": "How does a coming failure show?",
    "reaction_time": "Is the warning long enough to act on?",
    "renewal_suffices": "Can periodic renewal hold the risk within the limit?",
    "watching_suffices": "Can watching its condition hold the risk within the limit?",
}
_ANSWERS = {
    ("predictability", "none"): "not at all",
    ("predictability", "low"): "poorly",
    ("predictability", "high"): "well",
    ("wear_out", "shown"): "yes",
    ("evidence", "none"): "no sign",
    ("evidence", "inspection"): "on inspection",
    ("evidence", "monitoring"): "by monitoring",
}


@dataclass(frozen=True)
class Step:
    """`fired` are the rules that this answer completes."""

    question: str
    answers: list[str]
    taken: str
    fired: list[Rule]


def decision_path(rules: Sequence[Rule], facts: Mapping[str, str]) -> list[Step]:
    steps: list[Step] = []
    undecided, asked = list(rules), set[str]()
    for fact, values in VALUES.items():
        # The first question is always asked, so that a rule with no condition has a place.
        if steps and not any(fact in rule.when for rule in undecided):
            continue
        asked.add(fact)
        possible = [rule for rule in undecided if facts[fact] in rule.when.get(fact, values)]
        undecided = [rule for rule in possible if rule.when.keys() - asked]
        steps.append(
            Step(
                QUESTIONS.get(fact, fact),
                [_answer(fact, value) for value in values],
                _answer(fact, facts[fact]),
                [rule for rule in possible if rule not in undecided],
            )
        )
    return steps


def _answer(fact: str, value: str) -> str:
    return _ANSWERS.get((fact, value), value.replace("-", " "))
