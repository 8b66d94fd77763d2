"""The action table: the first row that holds decides."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from macad_rules.engine.conditions import When, read_sentence, read_when
from macad_rules.engine.facts import Facts, Vocabulary
from macad_rules.engine.reading import RuleError, RuleFile, refuse_unknown
from macad_rules.engine.table import RuleTable

NO_CANDIDATE = ("none", "held")


class Action(StrEnum):
    SHORTEN = "shorten"
    EXTEND = "extend"
    INTRODUCE = "introduce"
    WITHDRAW = "withdraw"
    KEEP = "keep"
    MODIFY = "modify"
    COLLECT = "collect"


SOONER = (Action.SHORTEN, Action.INTRODUCE)
LATER = (Action.EXTEND, Action.WITHDRAW)


@dataclass(frozen=True)
class ActionRule:
    name: str
    says: str
    when: When
    action: Action
    ground: str

    def taken(self, facts: Facts) -> Action | None:
        """None where the guards have left it nothing to take, or the interval may not stay."""
        shorter, longer = (facts.get(each) not in NO_CANDIDATE for each in ("shorter", "longer"))
        if self.action in SOONER:
            action = Action.SHORTEN if facts.get("has_task") else Action.INTRODUCE
            return action if shorter and self.action in (Action.SHORTEN, action) else None
        if shorter and facts.get("past_max_interval"):
            return None
        if self.action in LATER:
            action = Action.WITHDRAW if facts.get("withdraws") else Action.EXTEND
            return action if longer and self.action in (Action.EXTEND, action) else None
        return self.action


class Decision(NamedTuple):
    action: Action
    rule: ActionRule


class Actions(RuleTable[ActionRule]):
    def decide(self, facts: Facts) -> Decision | None:
        """None only where an interval is past max_interval, and no row takes the shorter one."""
        for rule in self.holding(facts):
            if action := rule.taken(facts):
                return Decision(action, rule)
        return None


def read_actions(file: RuleFile, facts: Vocabulary, parameters: Mapping[str, float]) -> Actions:
    rules = []
    for row, place in file.rows("action", ("when", "ground"), ("name", "says", "action")):
        refuse_unknown([row["action"]], map(str, Action), "action", place)
        if not isinstance(ground := row.get("ground", row["name"]), str):
            raise RuleError(f"{place}: give ground as a word in quotes.")
        when = read_when(row.get("when", {}), facts, parameters, place)
        says = read_sentence(row["says"], facts, place).strip().removesuffix(".")
        rules.append(ActionRule(row["name"], says, when, Action(row["action"]), ground))
    if not rules or rules[-1].when or rules[-1].action in (*SOONER, *LATER):
        raise RuleError(
            f"{file.place}: some cases would get no action. End with a row that has "
            'action = "keep" and no `when`.'
        )
    return Actions(rules)
