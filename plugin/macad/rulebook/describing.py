"""Each rule in force as a planner can read it: when it holds, what it does, and what it says."""

from collections.abc import Sequence
from dataclasses import asdict

from macad.case.setup import SiteSetup
from macad.common.results import Result
from macad.wording.figures import figure
from macad.wording.sentences import Wording
from macad_rules.engine.conditions import Condition, When
from macad_rules.engine.decision_tree import TreeRule
from macad_rules.engine.facts import Vocabulary, sentence_values
from macad_rules.engine.guards import Guard
from macad_rules.engine.parameters import described


class RuleInWords(Result):
    """`source` is "macad" or "site"."""

    name: str
    source: str
    when: str
    does: str
    says: str


class ParameterInForce(Result):
    name: str
    value: float
    default: float
    least: float
    most: float
    means: str
    source: str


class RulesInForce(Result):
    rule_version: str
    engine: str
    decision_tree: list[RuleInWords]
    guards: list[RuleInWords]
    actions: list[RuleInWords]
    parameters: list[ParameterInForce]
    classes: dict[str, dict[str, float]]


def rules_in_force(setup: SiteSetup) -> RulesInForce:
    rules, say = setup.rules, setup.say
    of_mode, facts = rules.vocabulary("mode"), rules.vocabulary("component", "change", "offer")
    values = {
        **dict.fromkeys(sentence_values(), "…"),
        "its_risk": say("advice.its-risk"),
        "failures": say("rules.so-many-failures"),
        "longest_step": _share(rules.parameters.longest_step),
        "survivors": f"{rules.parameters.survivors_needed} parts",
    }

    def row(name: str, ours: bool, when: str, does: str, says: str) -> RuleInWords:
        source, says = "macad" if ours else "site", say.fill(says, values.get)
        return RuleInWords(name=name, source=source, when=when, does=does, says=says)

    return RulesInForce(
        rule_version=rules.version,
        engine=rules.tree.engine_name,
        decision_tree=[
            row(
                each.name,
                not rules.site.tree,
                _when(each.when, of_mode, say),
                _opens(each, say),
                say.sentences[f"decision_tree.{each.name}"],
            )
            for each in rules.tree.rows
        ],
        guards=[
            row(
                each.name,
                each.ours,
                _when(each.when, facts, say),
                _hinders(each, facts, say),
                say.sentences[f"guards.{each.name}"] if each.ours else each.says,
            )
            for each in rules.guards.rows
        ],
        actions=[
            row(
                each.name,
                not rules.site.actions,
                _when(each.when, facts, say),
                str(each.action),
                say.sentences[f"actions.{each.name}"],
            )
            for each in rules.actions.rows
        ],
        parameters=[
            ParameterInForce(
                name=name,
                value=value,
                default=(ours := described()[name]).value,
                least=ours.least,
                most=ours.most,
                means=ours.means,
                source=ours.source,
            )
            for name, value in asdict(rules.parameters).items()
        ],
        classes=rules.classes,
    )


def _when(when: When, facts: Vocabulary, say: Wording) -> str:
    conditions = [_condition(each, facts, say) for each in when]
    return say("rules.when", conditions="; ".join(conditions)) if when else say("rules.always")


def _condition(condition: Condition, facts: Vocabulary, say: Wording) -> str:
    reads, values = facts[condition.fact].reads, condition.values
    if condition.kind == "flag":
        return reads[0 if values[0] else 1]
    if condition.fact == "chosen_by" and condition.values == ("evidence", "planner"):
        return say("rules.not-published")
    clauses = [say.sentences.get(f"rules.is-{condition.fact}--{each}", "") for each in values]
    if condition.test == "any" and all(clauses):
        return _any_of(clauses, say)
    if condition.fact == "policies":
        return say(f"rules.policies--{condition.test}", values=_any_of(values, say))
    if condition.kind == "number":
        shown = _share(values[0]) if condition.fact == "step" else figure(values[0], 6)
    else:
        shown = _any_of(values, say)
    kind = "set-" if condition.kind == "set" and condition.test == "not" else ""
    return say(f"rules.test--{kind}{condition.test}", fact=reads[0], values=shown)


def _opens(rule: TreeRule, say: Wording) -> str:
    doings = (("allows", rule.add), ("prefers", rule.prefer))
    return ", ".join(say(f"rules.{key}", policy=policy) for key, policy in doings if policy)


def _hinders(guard: Guard, facts: Vocabulary, say: Wording) -> str:
    beyond = ""
    if guard.cap is not None:
        key = "rules.beyond--share" if guard.cap else "rules.beyond"
        key = "rules.beyond--step" if guard.past == "interval" else key
        beyond = say(key, share=_share(guard.cap), mark=facts[guard.past].reads[0])
    forbids = "rules.forbids--waivable" if guard.waivable else "rules.forbids"
    doings = ((forbids, guard.forbid), ("rules.asks-approval", guard.approval))
    return "; ".join(
        say(key, changes=_any_of(changes, say), beyond=beyond) for key, changes in doings if changes
    )


def _any_of(values: Sequence[str], say: Wording) -> str:
    *others, last = values
    return say("rules.or", first=", ".join(others), last=last) if others else last


def _share(value: float) -> str:
    return f"{figure(100 * value)}%"
