from datetime import date, timedelta
from pathlib import Path

import pytest
from sqlalchemy import NullPool, create_engine, text

import macad
from macad.pipeline.fleet import analyse_fleet
from macad.settings.loading import load_settings
from support import run_json, simulate, write

SETTINGS = """
batch_rows = {rows}
[source]
url = "{url}"
events = "SELECT asset, component, slot AS position, event, hours, day AS date FROM job"
[defaults]
safety = "negligible"
[components.P0]
family = "pumps"
[components.P3]
family = "pumps"
[components.Stated]
interval = 9000
weibull = {{ shape = 3, scale = 4000 }}
"""


def host(url, in_days):
    rows = [("Idle", "", "", "reading", 5, "")]
    for number, asset in enumerate("AABCDE"):
        keys = {"positions": 5, "seed": number, "component": f"P{number}", "asset": asset}
        rows += simulate(1 + number / 2, 300, 400, end=1500 + 100 * number, **keys)
    values = [
        {"a": a, "c": c, "p": p, "e": e, "h": None, "d": date(2015, 1, 1) + timedelta(int(hours))}
        if in_days
        else {"a": a, "c": c, "p": p, "e": e, "h": hours, "d": None}
        for a, c, p, e, hours, _ in rows
    ]
    with create_engine(url, poolclass=NullPool).begin() as connection:
        columns = "asset TEXT, component TEXT, slot TEXT, event TEXT, hours FLOAT8, day TEXT"
        connection.exec_driver_sql(f"CREATE TABLE job ({columns})")
        insert = text("INSERT INTO job VALUES (:a, :c, :p, :e, :h, :d)")
        connection.execute(insert, [{**each, "d": each["d"] and str(each["d"])} for each in values])


def leaves(value, path=(), number=float):
    if not isinstance(value, dict | list) or not value:
        return {path: number(value) if isinstance(value, float) else value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: v for key, item in items for k, v in leaves(item, (*path, key), number).items()}


@pytest.mark.parametrize("in_days", [False, True])
def test_batches_give_what_one_reading_gives(database_url, in_days):
    host(database_url, in_days)
    write("macad.toml", SETTINGS.format(rows=10**6, url=database_url))
    whole = macad.analyse()
    write("macad.toml", SETTINGS.format(rows=30, url=database_url))
    fleet = analyse_fleet(load_settings())
    assert len(fleet.analysis.lives.history) == 0  # No batch is kept.
    assert leaves(fleet.result.to_dict()) == leaves(whole, number=pytest.approx)


def test_a_fleet_read_in_batches_gets_its_report(new_database):
    url = new_database("sqlite")
    host(url, in_days=False)
    write("macad.toml", SETTINGS.format(rows=30, url=url))
    result = run_json("analyse", "--out", "out")
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert f"{result['data']['rows']} rows read" in report
    assert 'aria-label="Weibull plot of P5"' in report


def test_a_misspelt_component_is_pointed_out_after_batches(new_database):
    url = new_database("sqlite")
    host(url, in_days=False)
    write("macad.toml", SETTINGS.format(rows=30, url=url) + "[components.P44]\ngrid = 50\n")
    (warning,) = analyse_fleet(load_settings()).analysis.warnings
    assert "'P44' is not in the history" in warning
