"""The decision tree: which maintenance policies are open for one failure mode."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from macad_rules.engine.conditions import When, read_when
from macad_rules.engine.facts import vocabulary
from macad_rules.engine.matchers import plain_matcher
from macad_rules.engine.reading import RuleError, RuleFile, Table, refuse_unknown
from macad_rules.engine.table import RuleTable

POLICIES = ("corrective", "periodic", "on-condition", "modification")


class ModeFacts(NamedTuple):
    zone: str
    predictability: str
    wear_out: str
    evidence: str
    reaction_time: str
    renewal_suffices: str
    watching_suffices: str

    def __str__(self) -> str:
        return ", ".join(f"{fact} = {value}" for fact, value in self._asdict().items())


@dataclass(frozen=True)
class TreeRule:
    name: str
    says: str
    when: When
    add: str | None = None
    prefer: str | None = None


@dataclass(frozen=True)
class Outcome:
    options: tuple[str, ...] = ()
    preferred: str | None = None
    fired: tuple[TreeRule, ...] = ()


class DecisionTree(RuleTable[TreeRule]):
    def __init__(self, file: RuleFile) -> None:
        rules = [_rule(*each) for each in file.rows("rule", ("when", "add", "prefer"))]
        adding = plain_matcher([rule.when for rule in rules if rule.add])
        for case in every_case():
            if not adding(case._asdict()):
                raise RuleError(
                    f"{file.place}: no rule gives an outcome for the case {case}. "
                    "Add a rule with `add` for it, or widen one."
                )
        super().__init__(rules)
        self._outcomes: dict[ModeFacts, Outcome] = {}

    def walk(self, facts: ModeFacts) -> Outcome:
        if facts not in self._outcomes:
            fired = self.holding(facts._asdict())
            added = {rule.add for rule in fired}
            preferred = next((r.prefer for r in fired if r.prefer and r.prefer in added), None)
            options = tuple(policy for policy in POLICIES if policy in added)
            self._outcomes[facts] = Outcome(options, preferred, fired)
        return self._outcomes[facts]


def every_case() -> Iterator[ModeFacts]:
    """All combinations that can occur: a remedy suffices only where it is possible at all."""
    for values in product(*(fact.values for fact in vocabulary("mode").values())):
        case = ModeFacts(*values)
        renewable = case.wear_out == "shown" and case.predictability != "none"
        watchable = case.evidence != "none" and case.reaction_time == "long-enough"
        if (renewable or case.renewal_suffices == "no") and (
            watchable or case.watching_suffices == "no"
        ):
            yield case


def _rule(row: Table, place: str) -> TreeRule:
    policies = [row[key] for key in ("add", "prefer") if key in row]
    if not policies:
        raise RuleError(f"{place}: the rule does nothing. Give it `add` or `prefer`.")
    refuse_unknown(policies, POLICIES, "policy", place)
    when = read_when(row.get("when", {}), vocabulary("mode"), {}, place)
    return TreeRule(row["name"], row["says"], when, row.get("add"), row.get("prefer"))
