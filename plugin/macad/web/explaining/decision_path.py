"""The way through the decision tree, worked out from any rule set.

Rules have no order, so the tree is derived: the facts are asked in turn, and a question is left
out once no rule that can still fire depends on its answer.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from macad.wording.sentences import Wording
from macad_rules.engine.decision_tree import TreeRule
from macad_rules.engine.facts import vocabulary


@dataclass(frozen=True)
class Step:
    """`fired` are the rules that this answer completes."""

    question: str
    answers: list[str]
    taken: str
    fired: list[TreeRule]


def decision_path(rules: Sequence[TreeRule], facts: Mapping[str, str], say: Wording) -> list[Step]:
    steps: list[Step] = []
    undecided, asked = list(rules), set[str]()
    for name, fact in vocabulary("mode").items():
        # The first question is always asked, so that a rule with no condition has a place.
        if steps and not any(each.fact == name for rule in undecided for each in rule.when):
            continue
        asked.add(name)
        possible = [
            rule
            for rule in undecided
            if all(each.holds(facts[name]) for each in rule.when if each.fact == name)
        ]
        undecided = [rule for rule in possible if {each.fact for each in rule.when} - asked]
        steps.append(
            Step(
                say(f"pages.path-{name}"),
                [_answer(name, value, say) for value in fact.values],
                _answer(name, facts[name], say),
                [_reworded(rule, say) for rule in possible if rule not in undecided],
            )
        )
    return steps


def _answer(fact: str, value: str, say: Wording) -> str:
    return say.sentences.get(f"pages.path-{fact}--{value}", value.replace("-", " "))


def _reworded(rule: TreeRule, say: Wording) -> TreeRule:
    return replace(rule, says=say.sentences.get(f"decision_tree.{rule.name}", rule.says))
