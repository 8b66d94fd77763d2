"""Names in the settings and the rules that match nothing, and so leave the real one unguarded."""

from collections.abc import Iterator
from itertools import islice

from macad.case.setup import SiteSetup
from macad.errors import suggest
from macad.tables.table import folded
from macad_rules.engine.actions import ActionRule
from macad_rules.engine.conditions import matches
from macad_rules.engine.guards import Guard

_MOST_SHOWN = 10


def settings_warnings(known: list[str], setup: SiteSetup) -> tuple[str, ...]:
    """`known` are the components of the history and of the tasks."""
    settings = setup.settings
    return (
        *settings.warnings,
        *islice(_in_settings(known, setup), _MOST_SHOWN),
        *islice(_in_rules([*known, *settings.components], setup), _MOST_SHOWN),
    )


def _in_settings(known: list[str], setup: SiteSetup) -> Iterator[str]:
    settings, spellings = setup.settings, {folded(name) for name in known}
    for name, stated in settings.components.items():
        has_a_life = stated.weibull or any(mode.weibull for mode in stated.modes.values())
        if folded(name) not in spellings and not has_a_life:
            cure = suggest(name, known, 5)
            yield setup.say(
                "setup.component-unknown", place=settings.place, component=repr(name), cure=cure
            )


def _in_rules(components: list[str], setup: SiteSetup) -> Iterator[str]:
    stated = (setup.settings.defaults, *setup.settings.components.values())
    known = {"component": components, "family": [each.family for each in stated if each.family]}
    spellings = {fact: set(map(folded, names)) for fact, names in known.items()}
    rules: list[Guard | ActionRule] = [*setup.rules.guards.rows, *setup.rules.actions.rows]
    named = ((r, each) for r in rules for each in r.when if each.fact in known)
    for rule, condition in named:
        names = known[condition.fact]
        for pattern in condition.values:
            exact = folded(pattern) in spellings[condition.fact]
            if not (exact or ("*" in pattern and any(matches(pattern, name) for name in names))):
                yield setup.say(
                    "setup.rule-names-nothing",
                    rule=repr(rule.name),
                    kind=condition.fact,
                    name=repr(pattern),
                    cure=suggest(pattern, names, 5),
                )
