"""The decision tree and the action table, ours and a site's."""

import pytest

from macad_rules.engine.decision_tree import every_case
from macad_rules.engine.reading import shipped
from macad_rules.engine.rule_set import load_rules
from rules.site_rules import RANDOM, WORN, always, pump, site
from support import change, names, refusal, simulate

TREE = shipped("decision_tree.toml").text
# It wears out, but late enough for a longer interval to stay within every guard.
SLOWLY_WORN = simulate(3, 7000, 4000, positions=60)
KEEP = '[[action]]\nname = "else"\naction = "keep"\nsays = "we say so"\n'


def test_the_rule_file_is_the_published_tree_in_every_case():
    for case in every_case():
        expected = [] if case.zone == "unacceptable" else ["corrective"]
        if case.zone != "acceptable":
            if case.predictability != "none" and case.wear_out == "shown":
                expected.append("periodic")
            if case.evidence != "none" and case.reaction_time == "long-enough":
                expected.append("on-condition")
            helped = "yes" in (case.renewal_suffices, case.watching_suffices)
            if not expected or (case.zone == "unacceptable" and not helped):
                expected.append("modification")
        assert list(load_rules().tree.walk(case).options) == expected, case


def test_a_site_can_replace_the_tree():
    proposal = pump(WORN, files=always("corrective"), safety=None)
    assert proposal["rules"] == [{"name": "a.$b", "text": 'Always "so".'}]
    assert proposal["action"] == "keep"
    assert "allows no periodic renewal, but a longer interval is held" in proposal["summary"]
    assert pump(WORN, files={"tree": TREE})["action"] == "shorten"


def test_where_the_tree_allows_only_corrective_the_task_is_given_up_by_guarded_steps():
    assert pump(SLOWLY_WORN)["action"] == "keep"
    proposal = pump(SLOWLY_WORN, files=always("corrective"))
    assert change(proposal) == ("extend", 5000) and proposal["ground"] == "tree"
    assert proposal["effects"]["after"]["failures"] > proposal["effects"]["before"]["failures"]
    assert pump(SLOWLY_WORN, files=always("corrective"), life=4800)["action"] == "withdraw"
    assert pump(SLOWLY_WORN, files=always("corrective"), hidden=True)["action"] == "keep"


def test_where_the_tree_allows_no_corrective_the_task_is_not_withdrawn():
    assert pump(RANDOM, life=4800)["action"] == "withdraw"
    proposal = pump(RANDOM, files=always("periodic"), life=4800)
    assert proposal["action"] == "extend"
    assert "no-running-to-failure" in names(proposal["held_back"])


@pytest.mark.parametrize("method", ["evidence", "published"])
@pytest.mark.parametrize("policy", ["periodic", "modification", "on-condition"])
def test_under_no_tree_is_a_part_with_early_failures_said_to_wear_out(policy, method):
    rows = simulate(0.66, 2000, 4000, positions=40)
    proposal = pump(rows, files=always(policy), top=f'method = "{method}"')
    assert proposal["modes"][0]["shape"] < 1
    assert "wears out" not in proposal["summary"] and "unacceptable" not in proposal["summary"]
    assert proposal["summary"].endswith(f"because {proposal['because']['text']}.")
    if (policy, method) == ("periodic", "evidence"):
        assert proposal["action"] != "shorten"
        assert "prevents-nothing" in names(proposal["held_back"])


def test_a_site_can_replace_the_actions():
    sooner = '[[action]]\nname = "ours"\nwhen = { failures = { above = 9 } }\naction = "shorten"\n'
    files = {"actions": f'{sooner}says = "{{failures}} are too many."\n{KEEP}'}
    proposal = pump(WORN, files=files)
    assert change(proposal) == change(pump(WORN)) and proposal["ground"] == "ours"
    assert proposal["summary"].endswith(
        f"{proposal['modes'][0]['failures']} failures are too many."
    )
    assert pump(RANDOM, files=files)["summary"].endswith("4000 h, because we say so.")


def test_no_table_of_actions_gets_past_the_guards():
    files = {"actions": f'[[action]]\nname = "on"\naction = "extend"\nsays = "why not"\n{KEEP}'}
    assert change(pump(RANDOM, files=files)) == ("extend", 5000)
    assert change(pump(RANDOM, files=files, mandatory=True)) == ("keep", None)
    assert change(pump(WORN, files=files)) == ("keep", None)
    assert change(pump(RANDOM, files=files, max_interval=3000)) == ("shorten", 3000)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (KEEP.replace('"keep"', '"extend"'), "some cases would get no action"),
        (KEEP + 'when = { zone = "acceptable" }', "some cases would get no action"),
        (KEEP.replace('"keep"', '"kep"'), "Did you mean 'keep'"),
        (KEEP + "when = { step = 1 }\n" + KEEP.replace("else", "b"), "unknown fact 'step'"),
        ("", "some cases would get no action"),
    ],
)
def test_a_faulty_table_of_actions_is_refused(table, message):
    site(WORN, files={"actions": table})
    assert message in refusal("analyse")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('{ zone = "acceptable" }', '{ zome = "acceptable" }', "fact 'zome'. Did you mean 'zone'"),
        ('{ zone = "acceptable" }', '{ zone = "fine" }', "unknown value of zone 'fine'"),
        ('{ zone = "acceptable" }', '{ zone = "undesirable" }', "the case zone = acceptable, "),
        ('add = "modification"', 'add = "redesign"', "unknown policy 'redesign'"),
        ('name = "cost-decides"', 'name = "not-significant"', "two rules are named"),
        ('name = "cost-decides"', "", "rule 2: every rule needs name"),
        ("version = 1", "version = 2", "version = 1"),
        ("version = 1", "version =", "not valid TOML"),
    ],
)
def test_a_faulty_tree_is_refused_on_loading(old, new, message):
    site(WORN, files={"tree": TREE.replace(old, new)})
    assert message in refusal("analyse")
