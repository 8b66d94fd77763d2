"""What a site adds to the guards, and how it changes the parameters."""

import re
from dataclasses import fields
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import macad
import macad_rules
from macad.io.wording_files import warning_names
from macad_rules.engine.parameters import Parameters, described
from rules.site_rules import RANDOM, WORN, always, guard, pump, site
from support import change, names, propose, refusal, run, simulate, write

SOURCE = (".py", ".toml")
CRITICAL = """
[[guard]]
name = "critical-parts"
when = { safety = ["critical", "catastrophic"] }
forbid = ["extend", "withdraw"]
says = "Company policy: critical parts are never extended."
"""
SAYS = {"name": "critical-parts", "text": "Company policy: critical parts are never extended."}


@pytest.mark.parametrize("method", ["evidence", "published"])
@pytest.mark.parametrize(
    "stated",
    [{"safety": "Critical"}, {"safety": 0.05}, {"modes": {"Burst": {"safety": "catastrophic"}}}],
)
def test_a_site_never_extends_a_critical_part(stated, method):
    keys = {"top": f'method = "{method}"', "weibull": {"shape": 1.0, "scale": 20_000}, **stated}
    rows = simulate(1, 1e9, 4000, positions=80, end=40_000)
    keys["weibull"]["scale"] = 1e7
    assert pump(rows, **keys)["action"] in ("extend", "withdraw")
    held = pump(rows, files={"guards": CRITICAL}, **keys)
    assert held["action"] == "keep" and SAYS in held["held_back"]
    assert change(pump(RANDOM, files={"guards": CRITICAL})) == ("extend", 5000)


def test_a_site_extends_nothing_on_under_five_failures_of_the_whole_component():
    def with_failures(count):
        rows = simulate(1, 1e9, 4000, positions=80, end=40_000)
        rows += [
            ("M1", "Pump", f"P{n}", "failure", 700 * n + 100, f"m{n % 3}") for n in range(count)
        ]
        costs = {"pm_cost": 100, "failure_cost": 200}
        return pump(rows, files=guard("{ failures = { below = 5 } }"), **costs)

    assert (with_failures(4)["action"], names(with_failures(4)["held_back"])) == ("keep", ["ours"])
    assert with_failures(5)["action"] == "extend"


def test_a_site_takes_shorter_steps():
    proposal = pump(RANDOM, parameters={"longest_step": 0.10})
    assert change(proposal) == ("extend", 4400)
    assert "at most 10% past the interval" in proposal["held_back"][0]["text"]


@pytest.mark.parametrize(
    ("holds", "does_not"),
    [
        ('{ zone = "undesirable" }', '{ zone = "acceptable" }'),
        ('{ component = " PUMP" }', '{ component = { not = "pump" } }'),
        ('{ component = "p*p" }', '{ component = "*Seal*" }'),
        ('{ family = "Rotating" }', '{ family = { not = "rotating" } }'),
        ('{ confidence = "high" }', '{ confidence = ["low", "medium"] }'),
        ('{ operation = "partially available" }', '{ operation = "available" }'),
        ("{ failures = { at_least = 100 } }", "{ failures = { at_most = 100 } }"),
    ],
)
def test_a_guard_holds_by_any_fact(holds, does_not):
    assert change(pump(RANDOM, files=guard(holds), family="rotating")) == ("keep", None)
    assert change(pump(RANDOM, files=guard(does_not), family="rotating")) == ("extend", 5000)


@pytest.mark.parametrize(
    ("rows", "when", "does", "expected"),
    [
        (RANDOM, "{}", "cap = 0.08", ("extend", 4300)),
        (RANDOM, "{ step = { above = 0.075 } }", 'forbid = ["extend"]', ("extend", 4300)),
        (RANDOM, "{ step = { at_least = 0.075 } }", 'forbid = ["extend"]', ("extend", 4200)),
        (WORN, "{ step = { above = 0.2 } }", 'forbid = ["shorten"]', ("shorten", 3200)),
        (WORN, "{}", 'forbid = ["shorten"]\ncap = 0.2', ("shorten", 3200)),
        (WORN, "{}", 'forbid = ["shorten"]', ("keep", None)),
    ],
)
def test_a_limit_on_the_step_leaves_the_nearest_interval_that_it_allows(rows, when, does, expected):
    proposal = pump(rows, files=guard(when, does))
    assert change(proposal) == expected and names(proposal["held_back"]) == ["ours"]


@settings(max_examples=12)
@given(st.floats(0.01, 0.24), st.sampled_from([50, 100, 250]))
def test_no_cap_is_ever_passed_and_none_is_wasted(cap, grid):
    proposed = pump(RANDOM, files=guard(does=f"cap = {cap}"), grid=grid)["interval"]["proposed"]
    assert 0 <= 4000 * (1 + cap) + 1e-5 - (proposed or 4000) < grid + 1e-5


@settings(max_examples=25)
@given(st.floats(0.01, 0.24), st.integers(220, 280))
def test_a_guard_never_lengthens_what_ours_alone_would_propose(cap, failure_cost):
    """The cheapest interval lies within one step, so the candidates that are tried matter."""
    life = {"weibull": {"shape": 3.0, "scale": 6000}, "grid": 20}
    keys = {"pm_cost": 100, "failure_cost": failure_cost, **life}
    rows = simulate(3, 6000, 4000, positions=40)
    free = pump(rows, **keys)
    capped = pump(rows, files=guard(does=f"cap = {cap}"), **keys)
    longest = free["interval"]["proposed"] or 4000
    assert (capped["interval"]["proposed"] or 4000) <= longest
    assert ("ours" in names(capped["held_back"])) == (longest > 4000 * (1 + cap) * (1 + 1e-9))


def test_a_guard_that_keeps_the_job_off_a_stop_is_named():
    keys = {"stops": [2400], "pm_cost": 100, "failure_cost": 180}
    free = pump(WORN, **keys)
    assert free["grouping"]["applied"] and free["interval"]["proposed"] == 2400
    barred = pump(WORN, files=guard("{ new_interval = 2400 }", 'forbid = ["shorten"]'), **keys)
    assert barred["interval"]["proposed"] != 2400 and names(barred["held_back"]) == ["ours"]


def test_max_interval_is_the_reason_where_a_guard_stops_the_other():
    when = '{ reason = "wear" }'
    stopped = pump(WORN, files=guard(when, 'forbid = ["shorten"]'), max_interval=2000)
    assert (*change(stopped), stopped["ground"]) == ("shorten", 2000, "limit")
    assert names(stopped["held_back"]) == ["ours"]
    asking = pump(WORN, files=guard(when, 'approval = ["shorten"]'), max_interval=2000)
    assert (asking["ground"], names(asking["approvals"])) == ("wear", ["ours"])


def test_because_names_the_sites_guard_that_stopped_an_extension():
    proposal = pump(RANDOM, files=guard())
    assert proposal["summary"].endswith("a longer interval is held back (company policy).")
    assert proposal["ground"] == "held"
    # Where ours stop it too, the site's guard has decided nothing.
    both = pump(RANDOM, files=guard(), mandatory=True)
    assert (both["ground"], names(both["held_back"])) == ("no-wear", ["mandatory", "ours"])


@pytest.mark.parametrize("word", ["failuers", "step", "Component"])
def test_a_value_in_braces_that_would_never_be_filled_in_is_refused(word):
    site(RANDOM, files=guard(says=f"With {{{word}}}."))
    assert f"unknown value in braces '{word}'" in refusal("analyse")


def test_other_braces_stay_text_and_a_missing_value_says_so():
    proposal = pump(RANDOM, files=guard(says="See {form7}; the maker gives {maker_interval}."))
    assert proposal["held_back"][0]["text"] == "See {form7}; the maker gives (none)."


def test_a_rewording_that_would_be_lost_is_refused():
    site(RANDOM, top='templates = "mine"')
    write("mine/advice.toml", 'extend = "Run {component} longer"')
    assert "Move it into" in refusal("analyse")
    write("mine/advice.toml", 'note = "A file of another kind"')
    write("mine/wording/advice.toml", 'extend = ""')
    assert "advice.toml, extend: give the sentence" in refusal("analyse")


def test_a_task_is_not_given_up_for_watching_that_cannot_be_done():
    keys = {"top": 'method = "published"', "files": always("on-condition")}
    blind = pump(WORN, **keys)
    assert (blind["action"], names(blind["held_back"])) == ("keep", ["nothing-to-watch"])
    watched = pump(WORN, evidence="inspection", reaction_hours=[500, 900], **keys)
    assert (watched["action"], watched["policy"]) == ("withdraw", ["on-condition"])


def test_a_guard_asks_for_approval_instead_of_forbidding():
    proposal = pump(
        RANDOM, files=guard(does='approval = ["extend"]', says="Ask the {component} desk.")
    )
    assert change(proposal) == ("extend", 5000)
    assert (proposal["approval"], names(proposal["approvals"])) == ("Ask the Pump desk.", ["ours"])


def test_a_risk_that_a_guard_keeps_unacceptable_asks_for_a_new_design():
    site(WORN, files=guard(does='forbid = ["shorten"]'), safety=100)
    proposal = pump(WORN, files=guard(does='forbid = ["shorten"]'), safety=100)
    assert (proposal["action"], proposal["zone"]) == ("modify", "unacceptable")
    assert proposal["summary"].endswith("a shorter interval is held back (company policy).")


def test_a_site_cannot_remove_or_undo_our_guards():
    harmless = guard("{ failures = 0 }", name="mandatory")
    assert names(pump(RANDOM, files=harmless, mandatory=True)["held_back"]) == ["mandatory"]
    past = pump(WORN, files=guard(does='forbid = ["shorten"]'), max_interval=3500)
    assert change(past) == ("shorten", 3500)
    site(RANDOM, parameters={"longest_step": 9})
    assert "longest_step: give a number from 0.01 to 0.5" in refusal("analyse")


def test_a_guards_words_stay_words():
    says = "No {{ 7*7 }}, {nothing} or {0}: 100%."
    assert pump(RANDOM, files=guard(says=says))["held_back"][0]["text"] == says


def test_a_guard_on_a_misspelt_name_is_warned_of():
    site(RANDOM, files=guard('{ component = "Pmup" }'))
    assert "'Pmup', which this site does not have. Did you mean 'Pump'?" in run("analyse").stderr


@pytest.mark.parametrize(
    ("when", "does", "message"),
    [
        ('{ safty = "critical" }', 'forbid = ["extend"]', "fact 'safty'. Did you mean 'safety'"),
        ('{ safety = "critcal" }', 'forbid = ["extend"]', "Did you mean 'critical'"),
        ('{ doubts = "odd-aset" }', 'forbid = ["extend"]', "Did you mean 'odd-asset'"),
        ("{ failures = { under = 5 } }", 'forbid = ["extend"]', "unknown test 'under'"),
        ('{ step = { above = "10%" } }', 'forbid = ["extend"]', "such as 0.1 for 10%"),
        ("{ step = { above = nan } }", 'forbid = ["extend"]', "takes a number"),
        ('{ mandatory = "yes" }', 'forbid = ["extend"]', "true or false"),
        ("{ component = 7 }", 'forbid = ["extend"]', "name in quotes"),
        ("{ zone = [] }", 'forbid = ["extend"]', "can never hold"),
        ("{}", 'forbid = ["lengthen"]', "unknown change 'lengthen'"),
        ("{}", 'allow = ["extend"]', "unknown key 'allow'"),
        ("{}", "", "does nothing"),
        ("{}", "cap = 10", "from 0 to 1"),
        ("{ step = { above = 15 } }", 'forbid = ["extend"]', "0.15 for 15%"),
        ("{ failures = { above = 10, below = 5 } }", 'forbid = ["extend"]', "no value of"),
        ("{ failures = { below = 0 } }", 'forbid = ["extend"]', "no value of"),
        ("{}", 'forbid = ["introduce"]\ncap = 0.1', "no step to cap"),
    ],
)
def test_a_faulty_guard_is_refused_with_its_place(when, does, message):
    site(RANDOM, files=guard(when, does))
    refused = refusal("analyse")
    assert message in refused and "guards.toml, guard 1" in refused


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"longest_stepp": 0.1}, "Did you mean 'longest_step'"),
        ({"survivors_needed": 2.5}, "whole number"),
        ({"longest_step": "10%"}, "rules.parameters.longest_step"),
    ],
)
def test_a_faulty_parameter_is_refused(parameters, message):
    site(RANDOM, parameters=parameters)
    assert message in refusal("analyse")


@pytest.mark.parametrize(
    ("parameters", "rows", "key", "expected"),
    [
        ({"survivors_needed": 100}, simulate(1, 9000, 4000, positions=9), "action", "keep"),
        ({"enough_failures": 50}, simulate(4, 2500, 4000, positions=3), "action", "collect"),
        ({"mildest_wear": 1.0}, RANDOM, "ground", "wear-unproven"),
    ],
)
def test_a_parameter_changes_the_advice(parameters, rows, key, expected):
    assert pump(rows)[key] != expected == pump(rows, parameters=parameters)[key]


def test_the_file_and_the_code_have_the_same_parameters():
    assert list(described()) == [each.name for each in fields(Parameters)]
    assert all(each.least <= each.value <= each.most for each in described().values())


def test_each_parameter_is_read_by_a_rule_or_a_measure():
    folders = (Path(each.__file__).parent for each in (macad, macad_rules))
    files = [file for folder in folders for file in folder.rglob("*") if file.suffix in SOURCE]
    text = "".join(file.read_text("utf-8") for file in files if file.stem != "parameters")
    assert [name for name in described() if not re.search(rf'[."]{name}\b', text)] == []


def test_a_site_rewords_our_rules_and_warnings():
    write("mine/wording/guards.toml", 'mandatory = "Die Klasse schreibt {component} vor."')
    write("mine/wording/actions.toml", 'no-wear = "nichts verschleißt"')
    write("mine/wording/warnings.toml", 'one-cost = "Beide Kosten fehlen."')
    proposal = pump(RANDOM, top='templates = "mine"', mandatory=True, pm_cost=1)
    assert proposal["summary"].endswith("because nichts verschleißt.")
    assert proposal["held_back"][0]["text"] == "Die Klasse schreibt Pump vor."
    assert proposal["flags"][0]["text"] == "Beide Kosten fehlen."
    assert run("survey").exit_code == 0
    write("mine/wording/warnings.toml", 'one-cost = "{kosten}"')
    assert "one-cost: there is no value {kosten}" in refusal("analyse")


def test_a_site_can_guard_on_any_warning():
    assert "one-cost" in warning_names()
    files = guard('{ warnings = "one-cost" }')
    assert pump(RANDOM, files=files, pm_cost=1)["action"] == "keep"
    assert propose(RANDOM, interval=4000, pm_cost=1)["action"] == "extend"
