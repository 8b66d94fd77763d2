"""durable-rules and the plain matcher run the same files, and must agree."""

import random
import sys

import pytest

from macad.io.rule_files import site_rules
from macad.settings.model import Settings
from macad_rules.engine.decision_tree import every_case
from macad_rules.engine.matchers import best_matcher, durable_matcher, plain_matcher
from macad_rules.engine.reading import RuleFile
from macad_rules.engine.rule_set import load_rules

DURABLE = sys.version_info < (3, 13) and sys.platform != "win32"
needs_durable = pytest.mark.skipif(not DURABLE, reason="durable-rules cannot run on this Python")
AWKWARD = """
[[guard]]
name = "a.$b"
when.component = ["$m.x *", "Pump"]
when.family = { not = "f" }
when.step = { above = 1e-05, at_most = 0.2 }
forbid = ["shorten"]
says = "No."
[[guard]]
name = "neither"
when = { reason = { not = ["cost", "risk"] }, safety = { not = "critical" }, confidence = "low" }
approval = ["extend"]
says = "Ask."
"""
RULES = load_rules(site_rules(Settings(), {"guards": RuleFile(AWKWARD, "awkward")}))


def drawn_facts(table, count):
    """Each fact takes a value that some row names, or one beside it, or none."""
    rng, vocabulary = random.Random(0), RULES.vocabulary("component", "change", "offer")
    named = {name: [] for name in vocabulary}
    for condition in table.conditions:
        named[condition.fact] += condition.values

    def value(name, fact):
        if fact.kind == "set":
            return frozenset(rng.sample(fact.values, rng.randint(0, 4)))
        near = [each + by for each in named[name] if fact.kind == "number" for by in (-1e-7, 1e-7)]
        others = {"flag": [True, False], "name": ["$m.x 1", "pump", "Seal"]}.get(fact.kind, [])
        return rng.choice([*named[name], *near, *fact.values, *others, None])

    return [{name: value(name, fact) for name, fact in vocabulary.items()} for _ in range(count)]


def test_durable_rules_runs_the_rules_wherever_it_can():
    names = {table.engine_name for table in (RULES.tree, RULES.guards, RULES.actions)}
    assert names == {"durable-rules" if DURABLE else "plain matcher"}


@needs_durable
@pytest.mark.parametrize("name", ["tree", "guards", "actions"])
def test_the_two_engines_agree_and_every_row_fires(name):
    table = getattr(RULES, name)
    cases = [e._asdict() for e in every_case()] if name == "tree" else drawn_facts(table, 1500)
    rows = [row.when for row in table.rows]
    expected = list(map(plain_matcher(rows), cases))
    assert list(map(durable_matcher(rows), cases)) == expected
    assert set().union(*expected) == set(range(len(rows)))


@pytest.mark.parametrize("name", ["guards", "actions"])
def test_remembering_a_case_changes_no_answer(name):
    table = getattr(RULES, name)
    matcher = plain_matcher([row.when for row in table.rows])
    for facts in drawn_facts(table, 200) * 2:
        assert list(table.holding(facts)) == [table.rows[number] for number in matcher(facts)]


@needs_durable
def test_an_interruption_leaves_no_wrong_answers_behind(monkeypatch):
    rows, cases = [row.when for row in RULES.tree.rows], [e._asdict() for e in every_case()]
    _, matcher = best_matcher(rows)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("durable.engine._unix_now", lambda: 1 / 0)
        matcher(cases[0])
    assert list(map(matcher, cases)) == list(map(plain_matcher(rows), cases))
