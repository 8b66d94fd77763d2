"""Setting a component's fresh result against its stored proposals."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, select

from macad.review.states import IN_FORCE, UNDECIDED, Status
from macad.review.store.database import now
from macad.review.store.ledger import PROGRAM, Record, exact, move, note
from macad.review.store.tables import proposals
from macad.review.watch import new_advice, undone_in_host
from macad.review.watch.new_advice import Recommendation
from macad.review.writeback import change_sheet

Json = dict[str, Any]
_LAPSED = "The evidence no longer calls for a change."
_COLUMNS = (
    *("id", "key", "component", "status", "action", "unit", "zone", "current", "proposed"),
    *("assigned", "position", "tasks", "host", "message", "settings", "applied_at"),
)


class Reconciled(NamedTuple):
    """The ids of the proposals that were opened and superseded, and what a planner should hear."""

    opened: int | None
    superseded: int | None
    warning: str | None


def earlier_proposals(connection: Connection, keys: Sequence[str]) -> dict[str, list[Record]]:
    """By component, newest first."""
    query = select(*proposals.c[_COLUMNS]).where(proposals.c.key.in_(keys))
    found: dict[str, list[Record]] = {key: [] for key in keys}
    for row in connection.execute(query.order_by(proposals.c.id.desc())):
        found[row.key].append(row)
    return found


def reconcile(
    connection: Connection,
    earlier: list[Record],
    result: Json,
    tasks: list[Json],
    host: str,
    at: str,
    new_row: Callable[[], Json],
) -> Reconciled:
    for each in earlier:
        if each.status in (Status.ACCEPTED, Status.REVERTED) and each.host == host:
            change_sheet.tick_off(connection, each, tasks)
    shown, warning = undone_in_host.check(connection, earlier, result, host, at)
    if warning:
        earlier = earlier_proposals(connection, [earlier[0].key])[earlier[0].key]
    position = Recommendation.of(result)
    waiting = next((each for each in earlier if each.status in UNDECIDED), None)
    why = _why_replaced(waiting, position, result, tasks, host) if waiting else None
    if waiting and not why:
        return Reconciled(None, None, warning)
    if waiting:
        move(connection, waiting, Status.SUPERSEDED, message=why)
    opened = None
    if position.asks_something and _worth_raising(position, earlier, shown):
        row = {**new_row(), "status": Status.OPEN, "created_at": now(), "host": host}
        inserted = connection.execute(
            proposals.insert().returning(proposals.c.id), {**row, "undecided_key": row["key"]}
        )
        opened = inserted.scalar_one()
    if waiting:
        move(connection, waiting, Status.SUPERSEDED, superseded_by=opened)
        before, after = f"proposal {waiting.id}", f"proposal {opened}" if opened else "no proposal"
        details = {"before": before, "after": after, "why": why}
        note(connection, "superseded", PROGRAM, waiting.component, waiting.id, **details)
    if opened:
        before, after = (
            exact(each, result["unit"]) for each in (position.current, position.target)
        )
        details = {"before": before, "after": after, "why": result["summary"]}
        note(connection, "proposed", PROGRAM, result["component"], opened, **details)
    return Reconciled(opened, waiting.id if waiting else None, warning)


def _why_replaced(
    waiting: Record, position: Recommendation, result: Json, tasks: list[Json], host: str
) -> str | None:
    old = Recommendation(**waiting.position)
    if not position.asks_something:
        return _LAPSED
    if waiting.host != host and tasks:
        return "The settings name another host."
    # Without a task the interval may be inferred from the jobs done, and wanders with them.
    inferred = any(note["name"] == "interval" for note in result["assumed"])
    if (
        _held(waiting.tasks) != _held(tasks)
        or waiting.unit != result["unit"]
        or not new_advice.is_drift(old.current, position.current, position.step)
        or not (tasks or inferred or new_advice.same(old.current, position.current))
    ):
        return "The task in force has changed."
    if new_advice.replaces(old, position):
        return "The advice has changed."
    limits, proposed = result["limits"], waiting.proposed
    if proposed and not new_advice.same(proposed, position.target):
        if not (limits["min_interval"] or 0) <= proposed <= (limits["max_interval"] or proposed):
            return "The limits have changed."
        if limits["grid"] != old.step and "grid" in waiting.settings["component"]:
            return "The grid has changed."
    return None


def _held(tasks: list[Json]) -> list[tuple[object, ...]]:
    return [(task["id"], task["interval"], task["unit"]) for task in tasks]


def _worth_raising(new: Recommendation, earlier: list[Record], shown: int | None) -> bool:
    """Against every refusal since the last acceptance, and then against that."""
    for each in earlier:
        old = Recommendation(**each.position)
        if each.status in IN_FORCE:
            return new_advice.follows_acceptance(old, each.assigned, new, shown=each.id == shown)
        if each.status == Status.CONFLICT and each.applied_at:
            # The host has gone its own way, so nothing decided before that still binds.
            return True
        refused = each.status in (Status.REJECTED, Status.REVERTED)
        if refused and not new_advice.returns_after_refusal(old, new):
            return False
        lapsed = each is earlier[0] and each.message == _LAPSED
        if lapsed and not new_advice.returns_after_lapse(old, new):
            return False
    return True
