"""How long a new failure takes to become a proposal, on a host of a million events.

    python benchmarks/wake.py [URL of an empty database] [--events N] [--shared]

The host has 2,000 components, each on two machines of its own; with --shared, 50 ships carry
every component, so that a failure moves the meter of them all. The time is that of the poll that
commits the proposal. The peer, in the same run, is the driver fetching the same rows and doing
nothing with them.
"""

import argparse
import json
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from sqlalchemy import create_engine, text

from macad.io.databases import database_url
from macad.review import Review

COMPONENTS, SHIPS, INTERVAL, ROUNDS = 2000, 50, 5000.0, 5
FAILURES_BEFORE, METER = 2, 45_000
EVENTS = "SELECT id, asset, component, place AS position, event, hours, mode FROM history"
INSERT = text("INSERT INTO history VALUES (:id, :asset, :component, :place, :event, :hours, NULL)")


def rows_of(component: int, events: int, shared: bool, rng: np.random.Generator) -> list[dict]:
    """Parts that fail at random, ten events a position."""
    rows = []
    for position in range(events // 10):
        asset = f"Ship {position % SHIPS}" if shared else f"Machine {component}-{position % 2}"
        lives = np.minimum(np.round(rng.exponential(8000, 9), 1) + 1, INTERVAL)
        kinds = ["install", *("pm" if life == INTERVAL else "failure" for life in lives)]
        hours = METER - lives.sum() + np.append(0, np.cumsum(lives))
        part = {"asset": asset, "component": f"Part {component}", "place": f"P{position}"}
        rows += [
            {**part, "id": component * events + len(rows) + n, "event": kind, "hours": round(at, 1)}
            for n, (kind, at) in enumerate(zip(kinds, hours.tolist(), strict=True))
        ]
    return rows


def as_one_insert(rows: list[dict]) -> str:
    values = "({id}, '{asset}', '{component}', '{place}', '{event}', {hours}, NULL)"
    return f"INSERT INTO history VALUES {', '.join(values.format(**row) for row in rows)}"


def build(engine, events: int, shared: bool) -> None:
    rng = np.random.default_rng(1)
    with engine.begin() as host:
        host.exec_driver_sql(
            "CREATE TABLE history (id INTEGER PRIMARY KEY, asset VARCHAR(40), "
            "component VARCHAR(40), place VARCHAR(9), event VARCHAR(9), hours DOUBLE PRECISION, "
            "mode VARCHAR(40))"
        )
        for component in range(COMPONENTS):
            host.exec_driver_sql(
                as_one_insert(rows_of(component, events // COMPONENTS, shared, rng))
            )
        # These wear out, but have too few failures yet to show it.
        for trial in range(ROUNDS):
            for position in range(8):
                enter(host, trial, position, "install", 0, shared)
            for position in range(FAILURES_BEFORE):
                enter(host, trial, position, "failure", 2000 + 100 * position, shared)
        if engine.dialect.name == "postgresql":
            host.exec_driver_sql("ANALYZE history")


def enter(host, trial: int, position: int, event: str, hours: float, shared: bool) -> None:
    id = -(1 + 100 * trial + 2 * position + (event == "failure"))
    asset = f"Ship {trial}" if shared else f"Engine {trial}"
    part = {"asset": asset, "component": f"Valve {trial}", "place": f"V{position}"}
    host.execute(INSERT, {**part, "id": id, "event": event, "hours": METER + hours})


def timed(job):
    wall, cpu = time.perf_counter(), time.process_time()
    outcome = job()
    return time.perf_counter() - wall, time.process_time() - cpu, outcome


def measure(review: Review, engine, shared: bool) -> dict[str, list]:
    def fetch() -> int:
        with engine.connect() as host:
            return len(host.exec_driver_sql(EVENTS).cursor.fetchall())

    times = {"first pass": [timed(review.run)], "fetching every row": [], "idle poll": []}
    woken = times["new failure to proposal"] = []
    for trial in range(ROUNDS):
        times["fetching every row"].append(timed(fetch))
        times["idle poll"].append(timed(review.run))
        # Failures come one at a time, until one of them tips the advice.
        for position in range(FAILURES_BEFORE, 8):
            with engine.begin() as host:
                enter(host, trial, position, "failure", 2000 + 100 * position, shared)
            if (poll := timed(review.run))[2].opened:
                woken.append(poll)
                break
        assert review.proposals(component=f"Valve {trial}", status="open").total == 1
    assert len(woken) == ROUNDS
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("url", nargs="?", default="sqlite:///host.db")
    parser.add_argument("--events", type=int, default=1_000_000)
    parser.add_argument("--shared", action="store_true")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        engine = create_engine(database_url(given.url, Path(folder)))
        build(engine, given.events, given.shared)
        config = Path(folder, "macad.toml")
        config.write_text(
            f"[source]\nurl = {json.dumps(given.url)}\nevents = {json.dumps(EVENTS)}\n"
            f'[defaults]\ninterval = {INTERVAL}\nsafety = "negligible"\n'
        )
        with Review.open(config) as review:
            times = measure(review, engine, given.shared)
        engine.dispose()
    peer = statistics.median(each[0] for each in times["fetching every row"])
    print(f"{engine.dialect.name}, {given.events:,} events; medians of {ROUNDS}")
    print(f"{'':26}{'seconds':>9}{'own CPU':>9}{'to peer':>9}")
    for name, runs in times.items():
        wall, cpu = (statistics.median(each[side] for each in runs) for side in (0, 1))
        print(f"{name:26}{wall:9.2f}{cpu:9.2f}{wall / peer:9.2f}")


if __name__ == "__main__":
    main()
