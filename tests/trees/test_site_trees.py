"""Trees in a site's settings: criteria from meters, and hazards fed by the records."""

import math
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from pytest import approx
from scipy.integrate import quad

from macad.pipeline.analysing import analyse_records, read_records
from macad.pipeline.fleet import analyse_fleet
from macad.pipeline.setup_loading import fault_tree_files, load_setup, sharing_a_hazard
from macad.reports.hazards import render_hazards
from macad.reports.templates import Templates
from macad.settings.loading import load_settings
from support import (
    CASES,
    HEADINGS,
    change,
    names,
    refusal,
    run,
    run_json,
    simulate,
    write,
    write_history,
)

ENGINES = """
[tolerated]
probability = 1e-4
years = 30
[gates]
top = { and = ["one", "two"] }
[events]
one = { critical_modes = 5, share = 0.9, asset = "DG1" }
two = { critical_modes = 4, asset = "dg2" }
"""
# Their risk is acceptable, so with no hazard each goes from 4000 h to 5000 h.
PARTS = """
[criteria.any]
upper = 1000
[defaults]
life = 100000
grid = 100
interval = 4000
safety = "negligible"
weibull = { shape = 3, scale = 20000 }
[source]
url = "history.csv"
"""


def engines(*readings, criterion=""):
    write_history(readings, headings=("asset", "component", "event", "date", "hours"))
    write("tree.toml", ENGINES)
    write(
        "macad.toml",
        f'[source]\nurl = "history.csv"\n[criteria.dp]\ntree = "tree.toml"\n{criterion}',
    )


def metered(asset, hours):
    return [
        (asset, "Pump", "install", "2021-01-01", 0),
        (asset, "", "reading", "2022-01-01", hours),
    ]


def test_shares_of_running_time_come_from_the_meters():
    engines(*metered("DG1", 2190), *metered("DG2", 4380), criterion="lower = 0.005")
    upper = math.sqrt(1e-4 / (5 * 0.25 * 4 * 0.5))
    assert run_json("criteria", "tree.toml")["upper"] == approx(upper)
    result = run_json("analyse")
    assert result["criteria"]["dp"] == approx({"upper": upper, "lower": 0.005, "years": 30})
    assert result["warnings"] == []


def test_without_a_meter_the_stated_share_counts_or_else_all_the_time():
    engines(*metered("DG2", 0))
    result = run_json("analyse")
    assert result["criteria"]["dp"]["upper"] == approx(math.sqrt(1e-4 / (5 * 0.9 * 4)))
    assert "'DG1' runs, so 90% is taken. The history has no such asset" in result["warnings"][0]
    assert "'dg2' runs, so 100% is taken. It needs dated readings" in result["warnings"][1]


def test_a_site_can_reword_the_warnings_about_its_own_files():
    engines(*metered("DG1", 2190), criterion="[components.Pmup]\nhidden = true")
    write("macad.toml", 'templates = "own"\n' + Path("macad.toml").read_text())
    Path("own/wording").mkdir(parents=True)
    write(
        "own/wording/setup.toml",
        'unmetered = "Kein Zähler: {asset}, {share}."\ncomponent-unknown = "Fehlt: {component}."',
    )
    assert run_json("analyse")["warnings"] == ["Fehlt: 'Pmup'.", "Kein Zähler: 'dg2', 100%."]
    assert "Kein Zähler: 'dg2', 100%." in run("criteria", "tree.toml").stderr


def test_an_event_under_two_gates_is_not_multiplied_by_itself():
    gates = 'top = { and = ["g", "h"] }\ng = { or = ["one", "two"] }\nh = { or = ["one"] }'
    write("tree.toml", ENGINES.replace('top = { and = ["one", "two"] }', gates))
    assert run_json("criteria", "tree.toml")["upper"] == approx(1e-4 / (5 * 0.9))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[tolerated]\nprobability = 1e-4\nyears = 30", "", "no tolerated level"),
        ("probability = 1e-4\nyears = 30", "rate = 1e-4", "rate (a year) with years"),
        ("and =", "nand =", "under a negation"),
        ("share = 0.9", "share = 0", "sets no limit"),
        (
            '"two"] }\n[events]',
            '"p"] }\n[events]\np = { frequency = 1 }',
            "within the whole period",
        ),
        (
            'and = ["one", "two"] }\n[events]',
            'or = ["one", "p"] }\n[events]\np.probability = 0.1',
            "already 0.1",
        ),
        ('"one", "two"] }\n[events]', '"p"] }\n[events]\np.probability = 0.1', "no unknown"),
    ],
)
def test_a_tree_that_gives_no_criterion_says_why(old, new, message):
    assert message in refusal("criteria", write("tree.toml", ENGINES.replace(old, new)))


def rate(interval, shape=3, scale=20000):
    def survival(age):
        return math.exp(-((age / scale) ** shape))

    return (1 - survival(interval)) / quad(survival, 0, interval)[0]


def chance(*intervals):
    return 1 - math.exp(-sum(map(rate, intervals)) * 8760)


def hazard(level, *components, extra="", gate="or", settings="", rows=None):
    """Any failure of the components is the top event. Returns the proposals by component."""
    lives = [row for name in "AB" for row in simulate(3, 1e9, 4000, positions=4, component=name)]
    downtime = (*HEADINGS, "downtime")
    write_history(rows or [(*row, "") for row in lives], headings=downtime)
    events = [f'{n} = {{ component = "{n}", repair_hours = 0.01{extra} }}' for n in components]
    tolerated = f"[tolerated]\nprobability = {level}\nyears = 1\n" if level else ""
    gates = f"[gates]\ntop = {{ {gate} = {list(components)!r} }}\n"
    write("fire.toml", f'title = "Fire"\n{tolerated}{gates}[events]\n' + "\n".join(events))
    write("macad.toml", f'{PARTS}[hazards.fire]\ntree = "fire.toml"\n{settings}')


def proposals(*flags):
    return {each["component"]: each for each in run_json("analyse", *flags)["components"]}


@pytest.mark.parametrize("level", [0.5, None])
def test_a_proposal_shows_what_it_does_to_the_top_event(level):
    hazard(level, "A")
    found = proposals()
    assert change(found["A"]) == ("extend", 5000)
    (entry,) = found["A"]["hazards"]
    assert entry["before"] == approx({"frequency": rate(4000), "chance": chance(4000)}, rel=1e-4)
    assert entry["after"] == approx({"frequency": rate(5000), "chance": chance(5000)}, rel=1e-4)
    assert f"goes from {chance(4000):.3g} to {chance(5000):.3g}" in entry["text"]
    assert not found["B"].get("hazards")
    assert run_json("tree", "fire.toml")["frequency"] == approx(rate(4000), rel=1e-4)


@pytest.mark.parametrize(
    ("reach", "expected"),
    [(4650, ("extend", 4600)), (4050, ("keep", None)), (3000, ("keep", None))],
)
def test_an_extension_stops_short_of_the_tolerated_level(reach, expected):
    hazard(chance(reach), "A")
    found = proposals()
    assert change(found["A"]) == expected
    assert "hazard" in names(found["A"]["held_back"])
    assert change(found["B"]) == ("extend", 5000)


def test_extensions_that_are_safe_alone_must_also_be_safe_together():
    level = chance(5000, 4350)
    hazard(level, "A", "B")
    found = proposals()
    assert [change(found[name]) for name in "AB"] == [("extend", 5000), ("extend", 4300)]
    assert "with the other changes" in found["B"]["held_back"][0]["text"]
    assert run_json("analyse")["hazards"][0]["after"]["chance"] == approx(chance(5000, 4300), 1e-4)

    settings = load_settings()
    setup = load_setup(settings)
    (alone,) = analyse_records(read_records(settings), setup, only=["b"]).proposals
    assert alone.advice.proposed == 4300
    assert sharing_a_hazard(setup, ["B", "Other"]) == {"a", "B", "Other"}
    assert [path.name for path in fault_tree_files(settings)] == ["fire.toml"]


def test_no_extension_leans_on_a_shortening_that_may_be_rejected():
    wearing = "[components.B]\nsafety = 1\nweibull = { shape = 3, scale = 3000 }"
    level = 1 - math.exp(-(rate(4450) + rate(4000, scale=3000)) * 8760)
    hazard(level, "A", "B", settings=wearing)
    found = proposals()
    assert [change(found[name]) for name in "AB"] == [("extend", 4400), ("shorten", 3000)]
    for a, b in product((4000, 4400), (4000, 3000)):
        assert 1 - math.exp(-(rate(a) + rate(b, scale=3000)) * 8760) <= level


def test_the_tolerated_level_binds_the_published_method_too():
    hazard(0.9999, "A")
    assert proposals("--method", "published")["A"]["action"] == "withdraw"
    hazard(chance(4650), "A")
    found = proposals("--method", "published")["A"]
    assert (found["action"], names(found["held_back"])) == ("keep", ["hazard"])


def test_a_component_without_records_is_not_taken_as_failure_free():
    hazard(0.5, "A", "Aa")
    result = run_json("analyse")
    found = next(each for each in result["components"] if each["component"] == "A")
    assert (found["action"], names(found["held_back"])) == ("keep", ["hazard-unknown"])
    assert result["hazards"][0]["before"] is None
    assert "no component is named 'Aa'. Did you mean 'A'?" in result["warnings"][0]
    hazard(0.5, "A", "Aa", extra=", rate = 1e-5")
    assert proposals()["A"]["hazards"][0]["before"]["frequency"] == approx(rate(4000) + 1e-5, 1e-4)


def test_no_extension_leans_on_a_component_whose_failures_could_not_be_used():
    hazard(0.5, "A", "B")
    undated = "M1,B,P0,failure,,,\n"
    history = Path("history.csv")
    write(history, history.read_text() + undated)
    found = proposals()["A"]
    assert (found["action"], names(found["held_back"])) == ("keep", ["hazard-unknown"])
    assert "failure records of 'B' could not be used" in found["hazards"][0]["text"]


def test_a_clean_record_gives_a_pessimistic_rate():
    hazard(0.9, "A")
    write("macad.toml", PARTS.replace("weibull", "#") + '[hazards.fire]\ntree = "fire.toml"')
    event = run_json("analyse")["hazards"][0]["events"]["A"]
    assert event["basis"] == "pessimistic bound"
    # No failure in 96,000 h: the rule of three.
    assert event["rate"] == approx(3 / 96_000, rel=0.1)


def test_rate_and_repair_time_come_from_the_history():
    lives = simulate(2, 6000, 4000, component="A")
    hazard(None, "A", rows=[(*row, 30 if row[3] == "failure" else 2) for row in lives])
    fit = proposals()["A"]["modes"][0]
    failing = rate(4000, fit["shape"], fit["scale"])
    assert run_json("tree", "fire.toml")["probability"] == approx(failing / (failing + 1 / 30))


def test_a_hidden_failure_lasts_until_the_next_renewal():
    hazard(None, "A", extra=", positions = 2", settings="[components.A]\nhidden = true")
    found = run_json("tree", "fire.toml", "--mission-time", 7000)["probability"]
    assert found == approx(1 - math.exp(-2 * rate(4000) * 3000))


def test_a_component_under_a_negation_is_refused():
    hazard(0.5, "A", gate="nor")
    assert "under a negation" in refusal("analyse")


def test_the_fragment_draws_each_tree_and_is_empty_without_one():
    hazard(0.5, "A", "B", settings='[criteria.dp]\ntree = "tree.toml"')
    write("tree.toml", ENGINES)
    settings = load_settings()
    page = render_hazards(analyse_fleet(settings).analysis, Templates(settings))
    assert (page.count("<svg"), " style=" in page) == (3, False)
    assert f"within a year is {chance(4000, 4000):.3g}" in page
    assert render_hazards(load_setup(settings), Templates(settings)).count("<svg") == 2
    plain = settings.changed(hazards={}, criteria={})
    assert render_hazards(load_setup(plain), Templates(plain)) == ""


def test_a_site_without_trees_loads_none_of_their_code():
    code = (
        "import sys, macad, macad.reports.hazards; macad.analyse(sys.argv[1]);"
        "print([name for name in sys.modules if 'oxidd' in name or 'risk.trees' in name])"
    )
    command = [sys.executable, "-c", code, CASES / "injector-history.csv"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"
