"""Two ways to find the rows that hold: durable-rules, and a matcher for where it cannot run."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Lock
from typing import Any

from macad_rules.engine.conditions import Condition, When
from macad_rules.engine.facts import Facts

# From facts to the numbers of the rows that hold, in order.
Matcher = Callable[[Facts], list[int]]
# A message to durable-rules may hold only so many properties.
_ROWS_A_RULESET = 10
# It compares these itself. It rejects a number with an exponent, and gives "$" and "." a meaning of
# its own, so for other facts it is told only whether each test is met.
_DISCRETE = ("choice", "flag")


def plain_matcher(rows: Sequence[When]) -> Matcher:
    return lambda facts: [
        number
        for number, when in enumerate(rows)
        if all(each.holds(facts.get(each.fact)) for each in when)
    ]


def durable_matcher(rows: Sequence[When]) -> Matcher:
    """Raises ImportError where durable-rules is absent or broken."""
    from durable.engine import Host, MessageNotHandledException

    class UntimedHost(Host):  # type: ignore[misc]
        def _run(self) -> None:
            """No rule has a timer, and the timer threads would race the caller for actions."""

    fired: set[int] = set()
    asked: dict[str, dict[Condition, str]] = {}
    for number, when in enumerate(rows):
        own = asked.setdefault(_ruleset(number), {})
        for each in when:
            own.setdefault(each, each.fact if each.kind in _DISCRETE else f"test{len(own)}")

    def note(number: int) -> Callable[[Any], None]:
        """An action does no more than this, as an exception in it would be swallowed."""
        return lambda _context: fired.add(number)

    def new_host() -> UntimedHost:
        rulesets: dict[str, dict[str, Any]] = {name: {} for name in asked}
        for number, when in enumerate(rows):
            terms = [_term(asked[_ruleset(number)][each], each) for each in when]
            pattern = _joined("$and", [{"asked": "yes"}, *terms])
            rule = {"all": [{"m": pattern}], "run": note(number)}
            rulesets[_ruleset(number)][f"row{number}"] = rule
        return UntimedHost(rulesets)

    clean, lock = [new_host()], Lock()

    def match(facts: Facts) -> list[int]:
        with lock, warnings.catch_warnings():
            # It uses utcnow, which Python 3.12 warns of.
            warnings.filterwarnings("ignore", category=DeprecationWarning, module="durable")
            # A host that was interrupted fires no rule from then on, so it is not put back.
            host = clean.pop() if clean else new_host()
            fired.clear()
            for ruleset, conditions in asked.items():
                message = _message(conditions, facts)
                with suppress(MessageNotHandledException):
                    host.assert_fact(ruleset, message)
                    host.retract_fact(ruleset, message)
            clean.append(host)
            return sorted(fired)

    return match


def best_matcher(rows: Sequence[When]) -> tuple[str, Matcher]:
    try:
        return "durable-rules", durable_matcher(rows)
    except ImportError:
        return "plain matcher", plain_matcher(rows)


def _ruleset(row: int) -> str:
    return f"rows{row // _ROWS_A_RULESET}"


def _message(conditions: dict[Condition, str], facts: Facts) -> dict[str, str]:
    message = {"asked": "yes"}
    for each, name in conditions.items():
        value = facts.get(each.fact)
        message[name] = str(value if each.kind in _DISCRETE else each.holds(value))
    return message


def _term(name: str, condition: Condition) -> dict[str, Any]:
    if condition.kind in _DISCRETE and condition.test == "not":
        return _joined("$and", [{"$neq": {name: str(each)}} for each in (None, *condition.values)])
    values = condition.values if condition.kind in _DISCRETE else (True,)
    return _joined("$or", [{name: str(value)} for value in values])


def _joined(operator: str, terms: list[dict[str, Any]]) -> dict[str, Any]:
    return terms[0] if len(terms) == 1 else {operator: terms}
