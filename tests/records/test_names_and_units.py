import pytest

from records_support import built, found, read
from support import run, run_json, simulate, write, write_history

PUMPS = simulate(3, 900, 1000, positions=2)


def flags(rows, source=""):
    write("macad.toml", f"[source]\n{source}")
    report = run_json("check", write_history(rows))
    return {
        c["component"]: {f["name"]: f["text"] for f in c["flags"]} for c in report["components"]
    }


def named(kind, first, second):
    rows = [["M", "Pump", "A", "install", 0, ""], ["M", "Pump", "A", "failure", 90, ""]]
    column = ("asset", "component", "position").index(kind)
    rows[0][column], rows[1][column] = first, second
    return rows


@pytest.mark.parametrize("kind", ["asset", "component", "position"])
@pytest.mark.parametrize(
    "pair", [("Ship 1", "Ship1"), ("01", "1"), ("1", "1.0"), ("No. 2", "no-02"), ("L/H", "LH")]
)
def test_two_spellings_are_flagged_until_they_are_said_to_differ(kind, pair):
    for each in flags(named(kind, *pair)).values():
        assert all(repr(name) in each[f"{kind}-spelt-twice"] for name in pair)
    assert not any(flags(named(kind, *pair), f"distinct_names = {list(pair)}").values())


@pytest.mark.parametrize(
    "pair",
    [
        *[("1-11", "11-1"), ("1-11", "111"), ("1.1", "1.10"), ("1.0.1", "1.1"), ("10", "100")],
        *[("1", "-1"), ("A+", "A-"), ("A", "A-"), ("101", "11"), ("कल", "काल")],
    ],
)
def test_different_names_are_not(pair):
    assert not any(flags(named("position", *pair)).values())


def test_only_the_components_that_a_spelling_touches_are_flagged():
    rows = "M1,P,,install,0 M-1,,,reading,90 N,Q,1,install,0 O,Q,01,install,0 N,R,01,install,0"
    lives = built(rows)
    assert found(lives)["asset-spelt-twice"].serious
    assert found(lives, component=2) == found(lives, component=3) == {}


def test_an_interval_far_beyond_every_preventive_job_betrays_its_unit():
    lives = built("M,P,,install,0 M,P,,pm,200 M,P,,pm,400 M,P,,failure,500")
    assert found(lives, 3500)["task-out-of-reach"].serious
    assert found(lives, 400) == {}
    assert found(built("M,P,,install,0 M,P,,failure,200 M,P,,failure,300"), 3500) == {}


def fleet():
    ships = (simulate(3, 900, 1000, positions=2, seed=n, asset=f"M{n}") for n in range(6))
    return [row for rows in ships for row in rows]


def test_pooled_positions_are_told_from_exports_that_overlap():
    pooled = [(*row[:2], "", *row[3:]) for row in fleet()]
    assert "position-shared" in flags(pooled)["Pump"]
    one_each = [(*row[:2], "", *row[3:]) for row in fleet() if row[2] != "P1"]
    installs = [row for row in fleet() if row[3] == "install"]
    for rows in (one_each, one_each * 2, one_each + one_each[:30], fleet() + installs):
        assert "position-shared" not in flags(rows)["Pump"]


def test_installs_under_their_own_orders_show_pooled_positions_too():
    rows = [f"{r[0]},{r[1]},,{r[3]},{r[4]},,,{n}" for n, r in enumerate(fleet())]
    assert found(built(" ".join(rows)))["position-shared"].serious


@pytest.mark.parametrize(("begin", "warned"), [("2030-01-01", True), ("2020-06-01", False)])
def test_records_that_begin_after_the_last_one(begin, warned):
    text = "asset,component,event,date\nM,P,install,2020-01-01\nM,P,failure,2020-06-01"
    warnings = read(text, f"records_begin = {begin}")[0].warnings
    assert any("last record is of 2020-06-01" in each for each in warnings) == warned


def test_more_hours_than_a_year_has_are_allowed_with_a_warning():
    for hours, warnings in ((8760, 0), (100_000, 1)):
        write("macad.toml", f"[components.Pump]\nhours_per_year = {hours}")
        assert len(run_json("check", write_history(PUMPS))["warnings"]) == warnings


def test_a_failure_of_unknown_age_is_not_called_none():
    history = write_history([("M", "Pump", "", "failure", 100, "")])
    assert "no usable failure yet" in run("check", history).stdout
