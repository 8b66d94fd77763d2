from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import macad
from macad.hosts import with_source
from macad.pipeline.analysing import lives_of, read_records
from macad.settings.loading import load_settings
from support import names, run_json, simulate, write, write_history

HEADING = "asset,component,position,event,hours,date,mode,id\n"


def lives(rows, settings=""):
    """(entry, time, failed) of each life, and the data report."""
    write("macad.toml", settings)
    loaded = with_source(load_settings(), write("history.csv", HEADING + "\n".join(rows.split())))
    built = lives_of(read_records(loaded), loaded)
    found = zip(built.entry.tolist(), built.time.tolist(), built.failed.tolist(), strict=True)
    return list(found), built.data_report()


def test_preventive_renewals_and_running_parts_are_suspensions():
    found, report = lives("M,P,,install,0 M,P,,failure,400 M,P,,pm,1000 M,,,reading,1250")
    assert found == [(0, 400, True), (0, 600, False), (0, 250, False)]
    assert (report["used"], report["set_aside"]) == (4, {})


def test_a_repair_keeps_the_age():
    found, _ = lives("M,P,,install,0 M,P,,repair,400 M,P,,repair,700 M,P,,pm,1000")
    assert found == [(0, 400, True), (400, 700, True), (700, 1000, False)]


def test_two_repairs_at_one_moment_are_two_only_with_different_ids():
    rows = "M,P,,install,0 M,P,,repair,400,,,a M,P,,repair,400,,,{} M,,,reading,500"
    assert sum(life[2] for life in lives(rows.format("b"))[0]) == 2
    assert sum(life[2] for life in lives(rows.format("a"))[0]) == 1


def test_a_failure_and_a_renewal_at_one_moment_are_one_failure():
    found, report = lives("M,P,,install,0 M,P,,pm,400 M,P,,failure,400 M,,,reading,500")
    assert found == [(0, 400, True), (0, 100, False)]
    assert report["used"] == 3


def test_time_before_the_first_renewal_is_left_out_and_counted():
    found, report = lives("M,,,reading,100 M,P,,failure,400 M,P,,failure,900")
    assert found == [(0, 500, True)]
    assert report["set_aside"] == {"failure of a part of unknown age": 1}
    assert report["time_of_unknown_age"]["hours"] == 300


def test_retirement_ends_the_watch_of_a_part_or_of_a_whole_asset():
    assert lives("M,P,,install,0 M,P,,retire,300 M,,,reading,900")[0] == [(0, 300, False)]
    rows = "M,P,,install,,2020-01-01 M,,,retire,,2020-01-11 N,,,reading,,2021-01-01"
    assert lives(rows)[0] == [(0, 10, False)]


def test_dates_alone_give_days_up_to_the_last_date_or_as_of():
    rows = "M,P,,install,,2020-01-01 M,P,,failure,,2020-01-31 N,Q,,retire,,2020-02-10"
    assert lives(rows)[0] == [(0, 30, True), (0, 10, False)]
    assert lives(rows, "as_of = 2020-03-01")[0] == [(0, 30, True), (0, 30, False)]
    result = run_json("analyse", "history.csv", "--as-of", "2020-01-21")
    assert result["components"][0]["unit"] == "days"
    assert result["data"]["set_aside"] == {"after the as-of date": 2}


def test_hours_are_interpolated_between_readings_and_never_beyond():
    found, report = lives(
        "M,,,reading,0,2020-01-01 M,,,reading,1000,2020-01-11 M,P,,install,,2020-01-02 "
        "M,P,,failure,,2020-01-06 M,P,,pm,,2020-05-01"
    )
    assert found == [(0, 400, True), (0, 500, False)]
    assert sum(report["set_aside"].values()) == 1


def test_parts_older_than_the_records_enter_late():
    rows = "M,P,,install,,2019-10-01 M,P,,pm,,2019-12-22 M,P,,failure,,2020-01-21"
    assert lives(rows, "[source]\nrecords_begin = 2020-01-01")[0] == [(10, 30, True)]
    rows = "M,P,,install,0,2019-12-22 M,P,,failure,600,2020-01-21"
    assert lives(rows, "[source]\nrecords_begin = 2020-01-01")[0] == [(200, 600, True)]


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["M", "N", ""]),
            st.sampled_from(["P", "Q", ""]),
            st.sampled_from(["1", "2", ""]),
            st.sampled_from(["install", "failure", "pm", "repair", "retire", "reading"]),
            st.sampled_from(["", 0, 100, 250, 700, 900]),
            st.sampled_from(["", "worn", "cracked"]),
        ),
        min_size=1,
        max_size=40,
    ),
    st.randoms(),
)
def test_any_history_is_accounted_for_row_by_row_in_any_order(rows, random):
    Path("macad.toml").unlink(missing_ok=True)
    result = macad.analyse(write_history(rows))
    data = result["data"]
    assert len(rows) == data["rows"] == data["used"] + sum(data["set_aside"].values())
    assert data["used"] >= 0
    recorded = sum(row[3] in ("failure", "repair") for row in rows)
    fitted = sum(each["modes"][0]["failures"] for each in result["components"])
    assert recorded - sum(data["set_aside"].values()) <= fitted <= recorded
    random.shuffle(rows)
    assert macad.analyse(write_history(rows)) == result


@pytest.mark.parametrize("shape", [0.8, 3])
def test_with_no_settings_the_interval_is_inferred_and_each_default_marked(shape):
    proposal = macad.analyse(write_history(simulate(shape, 5000, 4000)))["components"][0]
    assert proposal["interval"]["current"] == 4000
    assert {"interval", "safety", "operation", "life", "criteria"} <= set(
        names(proposal["assumed"])
    )


def test_no_task_is_inferred_from_a_stray_preventive_job():
    rows = simulate(2, 5000, 1e9, end=40_000)
    rows += [("M1", "Pump", "P1", "pm", 300.0, ""), ("M1", "Pump", "P2", "pm", 350.0, "")]
    assert macad.analyse(write_history(rows))["components"][0]["interval"]["current"] is None
