"""`macad rules`: reading the rules, running the examples, and trying a change."""

from pathlib import Path

import pytest

from rules.site_rules import RANDOM, WORN, guard, site
from support import refusal, run, run_json, simulate, write

EXAMPLE = """
[[example]]
name = "Pumps stay"
facts = { component = "Pump", wear = "ruled-out", longer = "no-wear" }
action = "keep"
held_back = ["ours"]
"""


def said(*arguments):
    return " ".join(run("rules", *arguments).stdout.split())


def test_our_examples_pass_in_an_empty_folder():
    report = run_json("rules")
    assert len(report["examples"]) > 10
    assert {each["outcome"] for each in report["examples"]} == {"passed"}
    assert not list(Path().iterdir())
    assert "{" not in said()


def test_it_shows_the_sites_rules_in_words():
    files = guard('{ safety = ["critical", "catastrophic"], failures = { below = 5 } }')
    site(RANDOM, files=files, parameters={"longest_step": 0.1})
    text = said()
    assert (
        "ours (this site's). When the safety class is critical or catastrophic; the number of "
        "failures is below 5: never extend or withdraw. “Company policy.”"
    ) in text
    assert "extend or withdraw by more than 10%" in text
    assert "longest_step = 0.1 (this site's; ours is 0.25)" in text
    assert "Changed: A part with no wear-out is extended by one step" in text
    assert run("rules").exit_code == 0


def test_a_sites_example_passes_under_its_rules_and_fails_without_them():
    site(RANDOM, files={"examples": EXAMPLE, **guard('{ component = "Pump" }')})
    assert run_json("rules")["examples"][-1]["outcome"] == "passed"
    site(RANDOM, files={"examples": EXAMPLE})
    assert run("rules").exit_code == 1
    assert "It expects action keep; held_back ours; the rules give action extend" in said()
    site(RANDOM, files={"examples": EXAMPLE.replace("longer", "longre")})
    assert "example 1 (Pumps stay): unknown fact 'longre'" in refusal("rules")


@pytest.mark.parametrize(
    ("text", "after"),
    [
        (guard()["guards"], ("keep", None)),
        (guard(does='approval = ["extend"]')["guards"], ("extend", 5000)),
        ("[rules.parameters]\nlongest_step = 0.1", ("extend", 4400)),
    ],
)
def test_a_changed_file_is_tried_before_it_is_adopted(text, after):
    seal = [(row[0], row[1] and "Seal", *row[2:]) for row in WORN if row[1]]
    site(RANDOM + [("M2", *row[1:]) for row in seal])
    before = {path: path.read_bytes() for path in Path().iterdir()}
    report = run_json("rules", "--try", write("new/rules.toml", text))
    (changed,) = report["changes"]
    assert (report["components"], changed["component"]) == (2, "Pump")
    assert changed["before"]["interval"]["proposed"] == 5000
    assert (changed["after"]["action"], changed["after"]["interval"]["proposed"]) == after
    assert "1 of 2 components" in said("--try", "new/rules.toml")
    assert {path: path.read_bytes() for path in Path().iterdir() if path.is_file()} == before


def test_a_trial_goes_by_what_planners_have_edited():
    from macad.review import Review

    site(RANDOM)
    write("new.toml", guard('{ safety = "critical" }')["guards"])
    assert run_json("rules", "--try", "new.toml")["changes"] == []
    with Review.open() as review:
        review.run()
        review.edit("Pump", {"safety": "critical"}, "chief")
        assert len(run_json("rules", "--try", "new.toml")["changes"]) == 1
        assert [each.status for each in review.proposals().items] == ["open"]


def test_a_file_of_no_known_kind_is_refused():
    site(simulate(1, 9000, 4000, positions=2))
    assert "[rules.parameters]" in refusal("rules", "--try", write("x.toml", "longest_step = 0.1"))
