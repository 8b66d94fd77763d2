"""What is particular to ERPNext, Atlas CMMS and Maximo."""

from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters import schemas
from adapters.fleet import SETTINGS, adapter_at, events_of, jobs_of, on, put, set_aside_of
from adapters.schemas import atlas_order, erpnext_log, erpnext_repair, erpnext_task, maximo_order
from macad.history.lives import build_lives
from macad_adapters.databases.cells import day
from macad_adapters.databases.running_hours import hour_meters
from support import run, run_json, sql, write

INSTALL = ("install", 0)
READINGS = "SITEID ASSETNUM METERNAME READING:real DELTA:real READINGDATE:time DIDROLLOVER:int"


@pytest.fixture
def url(new_database):
    return new_database("sqlite")


def failures(records, column):
    history = records.history
    return list(getattr(history, column)[history.is_failure])


def test_erpnext_tells_overhauls_from_lesser_tasks_and_calibrations(url):
    tasks = [erpnext_task(1), erpnext_task(1, "Clean", "Weekly")]
    tasks += [erpnext_task(1, "Gauge", "3 Yearly", "Calibration")]
    logs = [erpnext_log(1, on(7), "Clean"), erpnext_log(1, on(9), "Gauge"), erpnext_log(1, on(365))]
    schemas.erpnext_tables(url, [{"name": "A1"}], tasks, logs, [])
    records = adapter_at(url).read()
    assert events_of(records) == [INSTALL, ("inspection", 7), ("inspection", 9), ("pm", 365)]
    (task,) = records.tasks
    assert (task.id, task.interval, task.unit) == ("AM-A1/Overhaul", 12, "months")
    assert task.choices[2:] == (1, 3, 6, 12, 24, 36)


def test_erpnext_logs_name_their_task_by_its_row(url):
    logs = [erpnext_log(1, on(7), "8f3a"), erpnext_log(1, on(365), "c21b")]
    schemas.erpnext_tables(url, [{"name": "A1"}], [], logs, [])
    tasks = [
        erpnext_task(1, "Clean", "Weekly") | {"name": "8f3a"},
        erpnext_task(1) | {"name": "c21b"},
    ]
    columns = "name parent maintenance_task maintenance_type periodicity"
    put(url, "tabAsset Maintenance Task", columns, tasks)
    assert events_of(adapter_at(url).read()) == [INSTALL, ("inspection", 7), ("pm", 365)]


def test_erpnext_counts_pending_repairs_and_ends_at_disposal(url):
    repairs = [erpnext_repair(1, on(10), downtime="12.5 Hrs", repair_cost=300)]
    repairs += [erpnext_repair(1, on(20), repair_status="Pending", docstatus=0)]
    repairs += [erpnext_repair(1, on(30), repair_status="Cancelled")]
    sold = {"name": "A1", "status": "Sold", "disposal_date": on(50)}
    schemas.erpnext_tables(url, [sold], [erpnext_task(1)], [], repairs)
    records = adapter_at(url).read()
    assert events_of(records) == [INSTALL, ("failure", 10), ("failure", 20), ("retire", 50)]
    assert (failures(records, "downtime")[0], failures(records, "cost")[0]) == (12.5, 300)
    assert records.tasks == ()


def test_atlas_ages_by_an_hour_meter_and_by_no_other(url):
    schemas.atlas_tables(url, [1], [atlas_order(1, True, on(50))])
    meters = [
        {"id": 1, "name": "Counter", "unit": "Hours"},
        {"id": 2, "name": "Oil", "unit": "bar"},
    ]
    put(url, "meter", "id:int asset_id:int name unit", [row | {"asset_id": 1} for row in meters])
    readings = [(1, 0, 0), (1, 100, 1000), (2, 10, 4.5)]
    rows = [{"meter_id": m, "created_at": on(d), "value": value} for m, d, value in readings]
    put(url, "reading", "meter_id:int value:real created_at:time", rows)
    records = adapter_at(url).read()
    lives = build_lives(records.history)
    assert (lives.unit(1), list(lives.time)) == ("hours", [500, 500])
    assert set_aside_of(records) == {"reading of a meter that is not clearly running hours": 1}


def test_atlas_gives_a_failure_the_stop_that_began_with_it(url):
    schemas.atlas_tables(url, [1], [atlas_order(1, True, on(day)) for day in (50, 90)])
    stops = [{"asset_id": 1, "starts_on": on(d), "duration": s} for d, s in ((50, 9000), (70, 60))]
    put(url, "asset_downtime", "asset_id:int starts_on:time duration:int", stops)
    sql(url, "UPDATE schedule SET disabled = 1", "DROP TABLE asset_category")
    records = adapter_at(url).read()
    assert failures(records, "downtime") == pytest.approx([2.5, float("nan")], nan_ok=True)
    assert (records.tasks, records.history.component.at(0)) == ((), "Category 1")


def test_maximo_takes_the_failure_date_the_problem_and_the_sites_own_statuses(url):
    orders = [maximo_order(1, True, on(12), FAILDATE=on(10), ACTLABCOST=40, ACTMATCOST=2)]
    orders += [maximo_order(1, True, on(13), ISTASK=1), maximo_order(1, True, on(14), STATUS="DUP")]
    orders += [maximo_order(1, False, on(20), STATUS="SIGNED")]
    orders += [maximo_order(1, False, on(30), STATUS="INPRG")]
    schemas.maximo_tables(url, [1], orders)
    synonyms = [("DUP", "CAN"), ("SIGNED", "COMP")]
    rows = [{"DOMAINID": "WOSTATUS", "VALUE": own, "MAXVALUE": to} for own, to in synonyms]
    put(url, "SYNONYMDOMAIN", "DOMAINID VALUE MAXVALUE", rows)
    report = [("NORTH", "PROBLEM", "LEAK"), ("NORTH", "REMEDY", "FIX"), ("SOUTH", "PROBLEM", "HOT")]
    rows = [{"WONUM": "W1", "SITEID": s, "TYPE": t, "FAILURECODE": c} for s, t, c in report]
    put(url, "FAILUREREPORT", "WONUM SITEID TYPE FAILURECODE", rows)
    records = adapter_at(url).read()
    assert events_of(records) == [INSTALL, ("failure", 10), ("pm", 20)]
    assert (records.history.mode.at(0), failures(records, "cost")) == ("LEAK", [42])
    assert set_aside_of(records) == {
        "a step of another work order": 1,
        "cancelled": 1,
        "planned job, not done yet": 1,
    }


def test_maximo_does_not_guess_a_sites_work_types(url):
    schemas.maximo_tables(url, [1], [maximo_order(1, True, on(10), WORKTYPE="BRK")])
    (note,) = adapter_at(url).read().history.set_aside
    assert (note.reason, note.hides_failures) == ("unknown kind of job 'BRK'", True)
    records = adapter_at(url, event_values={"failure": ["BRK"]}).read()
    assert events_of(records) == [INSTALL, ("failure", 10)]


def test_maximo_counts_hours_through_a_rollover(database_url):
    schemas.maximo_tables(database_url, [1], [maximo_order(1, True, on(15))])
    shown = [(0, 9000, 0, 0), (10, 9900, 900, 0), (20, 100, 200, 1), (30, 400, 300, 0)]
    rows = [
        {"METERNAME": "RUNHOURS", "READINGDATE": on(d), "READING": r, "DELTA": x, "DIDROLLOVER": o}
        for d, r, x, o in reversed(shown)
    ]
    put(database_url, "METERREADING", READINGS, [schemas.maximo_asset(1) | row for row in rows])
    meter = {"SITEID": "NORTH", "PMNUM": "PM1", "METERNAME": "RUNHOURS", "FREQUENCY": 4000}
    put(database_url, "PMMETER", "SITEID PMNUM METERNAME FREQUENCY:real", [meter])
    records = adapter_at(database_url).read()
    assert list(build_lives(records.history).time) == [1000, 400]
    assert [(task.interval, task.unit) for task in records.tasks] == [(4000, "hours")]
    assert "More than one frequency" in records.warnings[0]


def test_maximo_warns_of_a_master_pm(url):
    schemas.maximo_tables(url, [1], [])
    sql(url, "UPDATE PM SET MASTERPM = 'M1'")
    assert (
        "master PM can overwrite a changed interval in 'NORTH/PM1'"
        in (adapter_at(url).read().warnings[0])
    )


@pytest.mark.parametrize("host", ["erpnext", "atlas", "maximo"])
def test_an_accepted_change_goes_on_the_change_sheet(url, host):
    schemas.DATABASE_HOSTS[host][1](url, jobs_of())
    write("macad.toml", f'[source]\nurl = "{url}"\n{SETTINGS}')
    assert run("run").exit_code == 0
    (proposal,) = run_json("proposals", "list")["proposals"]
    accepted = run_json("proposals", "accept", proposal["id"], "--by", "chief-engineer")
    assert accepted["proposals"][0]["status"] == "accepted"
    changes = run_json("proposals", "sheet")["changes"]
    months = round(proposal["proposed"] / (365.25 / 12))
    assert [(c["old"], c["new"], c["unit"]) for c in changes] == [(12, months, "months")] * 6


@pytest.mark.parametrize(
    ("meters", "chosen"),
    [
        ([("RUNHOURS", "")], {0}),
        ([("Main engine running hours", "h")], {0}),
        ([("Counter", "hrs"), ("Operating hours", "hrs")], {1}),
        ([("Port", "h"), ("Starboard", "h")], set()),
        ([("Idle hours", "h"), ("Energy", "kWh"), ("Flow", "m3/h"), ("ODOM", "")], set()),
        ([("Run time", "minutes")], set()),
    ],
)
def test_a_meter_counts_only_where_it_is_clearly_running_hours(meters, chosen):
    assert hour_meters((index, "P1", *meter) for index, meter in enumerate(meters)) == chosen


@given(st.datetimes(datetime(1950, 1, 1), datetime(2100, 1, 1)))
def test_a_date_reads_the_same_as_text(moment):
    expected = (moment - datetime(1970, 1, 1)) / timedelta(days=1)
    assert day(moment) == day("0000-00-00", None, str(moment)) == pytest.approx(expected)
    assert day(str(moment.date())) == (moment.date() - date(1970, 1, 1)).days


def test_a_task_of_a_kind_that_renews_nothing_is_never_changed(url):
    schemas.maximo_tables(url, [1, 3], [])
    kinds = "UPDATE PM SET WORKTYPE = 'INSP' WHERE PMNUM = 'PM1'"
    sql(url, "ALTER TABLE PM ADD WORKTYPE TEXT", kinds)
    records = adapter_at(url, event_values={"inspection": ["INSP"]}).read()
    assert [task.id for task in records.tasks] == ["NORTH/PM2"]
