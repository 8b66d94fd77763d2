"""Carrying accepted changes to the host, and reverted ones back, each exactly once."""

from collections.abc import Callable

from sqlalchemy import select

from macad.errors import MacadError
from macad.hosts import CannotHold, Writer
from macad.review.states import UNDOING, UNFINISHED, Status, Step
from macad.review.store.database import Store
from macad.review.store.ledger import PROGRAM, Record, changes_of, exact, load, move, note, touch
from macad.review.store.tables import changes
from macad.review.watch.new_advice import same
from macad.review.writeback.change_sheet import settle

LOCK = "write"
_MAY_HAVE_HAPPENED = (Step.WRITING, Step.UNDOING)
_EVENTS = {Step.WRITTEN: "written", Step.UNDONE: "written", Step.CANCELLED: "write cancelled"}


def unfinished(store: Store) -> list[int]:
    query = select(changes.c.proposal).where(changes.c.step.in_(UNFINISHED)).distinct()
    with store.reading() as connection:
        return sorted(connection.execute(query).scalars())


def finish(store: Store, id: int, host: str, open_writer: Callable[[], Writer | None]) -> None:
    """Do what is left of one proposal's writes. The caller holds `LOCK`.

    A fault of the host is kept in the proposal's message, and the writes wait for another try.
    """
    with store.reading() as connection:
        proposal = load(connection, id)
        waiting = [each for each in changes_of(connection, id) if each.step in UNFINISHED]
    if not waiting:
        return
    try:
        if proposal.host != host:
            raise MacadError(f"It was made for {proposal.host}, but the settings name {host}.")
        _carry(store, proposal, waiting, open_writer())
    except MacadError as error:
        message = f"The host is not changed yet; the next pass tries again. {error}"
        with store.writing() as connection:
            if (proposal := load(connection, id)).message != message:
                move(connection, proposal, proposal.status, message=message)
                note(connection, "write failed", PROGRAM, proposal.component, id, why=str(error))


def _carry(store: Store, proposal: Record, waiting: list[Record], writer: Writer | None) -> None:
    undoing = any(each.step in UNDOING for each in waiting)
    by_hand = Step.TO_TAKE_BACK if undoing else Step.TO_ENTER
    if writer is None:
        for each in waiting:
            _record(store, proposal, each, by_hand, "Write-back is no longer set up.")
        return
    # Every task is looked at first, so that a conflict on one leaves all of them alone.
    to_write = []
    held = {each.id: writer.task_interval(each.task) for each in waiting}
    done = Step.UNDONE if undoing else Step.WRITTEN
    for each in waiting:
        there = same(held[each.id], _ends(each)[1])
        if there and each.step == Step.CANCELLING:
            _record(store, proposal, each, Step.CANCELLED, "The host never held it.")
        elif there and each.step in _MAY_HAVE_HAPPENED:
            _record(store, proposal, each, done, "Found done after an interruption.")
        else:
            to_write.append(each)
    if altered := [(e, held[e.id]) for e in to_write if not same(held[e.id], _ends(e)[0])]:
        _conflict(store, proposal, altered)
        return
    for each in to_write:
        old, new = _ends(each)
        _record(store, proposal, each, Step.UNDOING if undoing else Step.WRITING)
        try:
            written = writer.write_interval(each.task, old, new, _host_note(proposal, each))
        except CannotHold as error:
            _record(store, proposal, each, by_hand, str(error))
            continue
        if not written:
            _conflict(store, proposal, [(each, writer.task_interval(each.task))])
            return
        _record(store, proposal, each, done)


def _ends(change: Record) -> tuple[float, float]:
    return (change.new, change.old) if change.step in UNDOING else (change.old, change.new)


def _host_note(proposal: Record, change: Record) -> str:
    old, new = (exact(each, change.unit) for each in _ends(change))
    verb = "reverted" if change.step in UNDOING else "accepted"
    text = f"MA-CAD proposal {proposal.id}, {verb} by {proposal.decided_by}: {old} to {new}."
    if change.step not in UNDOING and proposal.approval:
        text += f" Approval: {proposal.approval}."
    return f"{text} {proposal.reason or ''}".strip()


def _record(
    store: Store, proposal: Record, change: Record, step: Step, why: str | None = None
) -> None:
    with store.writing() as connection:
        connection.execute(changes.update().where(changes.c.id == change.id).values(step=step))
        if step in _MAY_HAVE_HAPPENED:
            return
        event = _EVENTS.get(step, "put on the change sheet")
        before, after = (f"task {change.task}: {exact(v, change.unit)}" for v in _ends(change))
        details = {"before": None if step == Step.CANCELLED else before, "after": after, "why": why}
        note(connection, event, proposal.decided_by, proposal.component, proposal.id, **details)
        settle(connection, proposal, reverting=change.step in UNDOING)
        touch(connection, proposal.key)


def _conflict(store: Store, proposal: Record, altered: list[tuple[Record, float | None]]) -> None:
    """`altered` are the changes whose tasks are not as expected, each with what the host holds."""
    (change, held), ids = altered[0], [each.id for each, _ in altered]
    expected = _ends(change)[0]
    if held is None:
        message = f"Task {change.task} is no longer in the host."
    elif same(held, expected):
        message = f"The write to task {change.task} matched no row. Check source.update."
    else:
        message = (
            f"Task {change.task} now holds {exact(held, change.unit)}, not "
            f"{exact(expected, change.unit)}: someone changed it in the host."
        )
    own = changes.update().where(changes.c.proposal == proposal.id)
    with store.writing() as connection:
        connection.execute(own.where(changes.c.id.in_(ids)).values(step=Step.CONFLICT))
        for steps, step in (
            ((Step.TO_WRITE, Step.WRITING, Step.TO_ENTER), Step.CANCELLED),
            (UNDOING, Step.WRITTEN),
        ):
            connection.execute(own.where(changes.c.step.in_(steps)).values(step=step))
        kept = [e.task for e in changes_of(connection, proposal.id) if e.step == Step.WRITTEN]
        message += " It was left as it is."
        if others := [each.task for each, _ in altered[1:]]:
            message += f" So were these, which have changed too: {', '.join(others)}."
        if kept:
            message += f" These tasks hold the new interval until reverted: {', '.join(kept)}."
        move(connection, proposal, Status.CONFLICT, message=message)
        note(connection, "conflict", PROGRAM, proposal.component, proposal.id, why=message)
        touch(connection, proposal.key)
