import datetime as dt

import pytest

from macad.errors import InputError
from records_support import read, triples
from support import refusal, run, sql, write

START = dt.date(2020, 1, 1)


def dated(heading, value):
    """Two ships, each with a failure every 100 days, and a column of value(ship, day)."""
    rows = [
        f"S{ship},Pump,{'failure' if day else 'install'},{START + dt.timedelta(day)},"
        f"{value(ship, day)}"
        for ship in (1, 2)
        for day in range(0, 800, 100)
    ]
    return "\n".join([f"asset,component,event,date,{heading}", *rows])


def paired(heading):
    jobs = ["install,0,A", "install,0,B", "failure,100,A", "failure,150,B"]
    rows = [f"S{ship},Pump,{job}" for ship in (1, 2) for job in jobs]
    return "\n".join([f"asset,component,event,hours,{heading}", *rows])


def failure_ages(text, source):
    return sorted({time for _, time, failed in triples(read(text, source)[1]) if failed})


def tasks(text, source=""):
    write("tasks.csv", text)
    return read(paired("position"), f'task_file = "tasks.csv"\n{source}')[0]


@pytest.mark.parametrize("heading", ["postion", "Positon", "Position no", "Cylnder", "Unit no"])
def test_a_column_that_seems_to_be_the_position_must_be_named_or_left_out(heading):
    with pytest.raises(InputError, match=rf'position = "{heading}".*position = \[\]'):
        read(paired(heading))
    assert failure_ages(paired(heading), f'columns.position = "{heading}"') == [100, 150]
    assert failure_ages(paired(heading), "columns.position = []") == [50, 100]


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("huors", lambda ship, day: 16 * day),
        ("Engine hrs", lambda ship, day: 16 * day),
        ("Odometer", lambda ship, day: 16 * day),
        ("Stand", lambda ship, day: 16 * day + 50_000 * ship),
    ],
)
def test_so_must_a_meter(heading, value):
    text = dated(heading, value)
    with pytest.raises(InputError, match=rf'hours = "{heading}"'):
        read(text)
    assert failure_ages(text, f'columns.hours = "{heading}"') == [1600]
    assert failure_ages(text, "columns.hours = []") == [100]


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Ref", lambda ship, day: 40_000 + 5 * day + ship),
        ("Hrs", lambda ship, day: day % 7),
        ("Age", lambda ship, day: day + 5000 * ship),
        ("Site", lambda ship, day: "Oslo"),
    ],
)
def test_other_columns_are_named_in_one_warning(heading, value):
    text = dated(heading, value)
    (warning,) = read(text)[0].warnings
    assert f"position or hours. Not used: '{heading}'" in warning
    assert read(text, "columns = { position = [], hours = [] }")[0].warnings == ()
    for command in ("analyse", "check"):
        write("macad.toml", "")
        assert f"'{heading}'" in run(command, "history.csv").output


def test_a_query_is_held_to_the_same():
    sql("sqlite:///pms.db", "CREATE TABLE job (h INT)", "INSERT INTO job VALUES (0)")
    query = "SELECT 'M' asset, 'P' component, 'install' event, h hours, 'A' postion FROM job"
    write("macad.toml", f'[source]\nurl = "pms.db"\nevents = "{query}"')
    assert "'postion' is not used" in refusal("analyse")


@pytest.mark.parametrize("heading", ["unti", "Period", "UoM"])
def test_a_tasks_unit_is_not_dropped(heading):
    text = f"component,Frequency,{heading}\nPump,6,Months"
    with pytest.raises(InputError, match=rf'task_columns.*unit = "{heading}"'):
        tasks(text)
    assert tasks(text, f'task_columns.unit = "{heading}"').tasks[0].unit == "months"
    left_out = tasks(text, "task_columns.unit = []")
    assert (left_out.tasks[0].unit, left_out.warnings) == (None, ())


def test_other_columns_of_a_task_list_matter_only_while_a_unit_is_missing():
    assert "'Active'" in tasks("component,interval,Active\nPump,6,Y").warnings[0]
    assert tasks("component,interval,Active\nPump,6 months,Y").warnings == ()


def test_the_intervals_heading_may_give_its_unit():
    stated = 'task_columns.interval = "Interval (months)"'
    (task,) = tasks("component,Interval (months)\nPump,6", stated).tasks
    assert (task.interval, task.unit) == (6, "months")


@pytest.mark.parametrize(
    ("name", "warnings"), [("Pumps", 1), ("\uff30ump.", 1), ("PUMP", 0), ("Fan", 0)]
)
def test_a_task_that_just_misses_its_component_is_pointed_out(name, warnings):
    found = tasks(f"component,interval\n{name},600").warnings
    assert ["the history's 'Pump'" in each for each in found] == [True] * warnings


def test_a_needed_cell_is_not_advised_to_be_left_empty():
    assert tasks("component,interval\nPump,annual").tasks[0].fault.endswith("as in 12 months.")
    with pytest.raises(InputError, match=r"Correct it\. 1 more row has this fault"):
        read("asset,component,event,hours\nM,P,install,0\nM,P,pm,x\nM,P,pm,y")
