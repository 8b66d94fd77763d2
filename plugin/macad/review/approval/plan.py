"""From an accepted proposal to the change of each task, within the limits. No I/O."""

import math
from typing import NamedTuple

from macad.decision.guards import LONGEST_STEP
from macad.errors import InputError
from macad.review.store.documents import StoredTask
from macad.review.store.ledger import exact
from macad.review.store.rows import ProposalRow, WholeProposalRow
from macad.review.watch.new_advice import same
from macad.settings.components import ComponentSettings
from macad.wording.figures import listed
from macad.wording.sentences import Wording

_SLACK = 1 + 1e-9
_LONGEST = 1e9


class Change(NamedTuple):
    """`old` and `new` are in `unit`, the task's own. `length` is that unit in the history's."""

    task: str | None
    asset: str | None
    unit: str
    old: float | None
    new: float | None
    instruction: str
    length: float = 1.0

    @property
    def is_plain_update(self) -> bool:
        return None not in (self.task, self.old, self.new)

    @property
    def lengthens(self) -> bool:
        return self.old is not None and (self.new is None or self.new > self.old * _SLACK)


def assigned_interval(proposal: ProposalRow, amended: float | None) -> float | None:
    """The interval after acceptance; None for no task."""
    if amended is None:
        return proposal.recommendation.target
    if not (math.isfinite(amended) and 0 < amended < _LONGEST):
        raise InputError(f"{amended:g} is no interval. Give a number of {proposal.unit} above 0.")
    return float(amended)


def plan(
    proposal: WholeProposalRow, assigned: float | None, amended: bool, say: Wording
) -> list[Change]:
    result, unit, current = proposal.result, proposal.unit, proposal.current
    changes = []
    if assigned is None:
        if proposal.action == "withdraw":
            text = say("review.withdraw-task")
            changes = [_change(task, None, text) for task in proposal.tasks] or [
                Change(None, None, unit, current, None, text)
            ]
    elif amended or proposal.proposed:
        changes = _updates(proposal, assigned, amended, say)
        if not proposal.tasks and not same(assigned, current):
            name = "review.set-interval" if current else "review.add-task"
            text = say(name, interval=exact(assigned, unit))
            changes = [Change(None, None, unit, current, assigned, text)]
    if "modification" in result.policy:
        changes.append(Change(None, None, unit, None, None, say("review.review-design")))
    if watch := result.on_condition:
        text = say("review.on-condition", task=watch.text)
        changes.append(Change(None, None, unit, None, None, text))
    if not changes:
        raise InputError(
            f"{exact(assigned, unit)} would change no task. Give another interval, or reject the "
            "proposal."
        )
    return changes


def _updates(proposal: ProposalRow, assigned: float, amended: bool, say: Wording) -> list[Change]:
    """A shortening only shortens tasks, and an extension only lengthens them."""
    longer = proposal.current is not None and assigned > proposal.current * _SLACK
    if longer and proposal.action not in ("extend", "withdraw"):
        raise InputError(
            f"The evidence gives no ground to lengthen {proposal.component!r}. Give an interval "
            f"below {exact(proposal.current, proposal.unit)}, or reject the proposal."
        )
    changes = []
    for task in proposal.tasks:
        old, wanted = task.interval, assigned / task.length
        if longer and old * task.length < (proposal.current or 0.0) / _SLACK:
            # A task that is shorter than the rest gets one guarded step, like any other.
            wanted = min(wanted, old * LONGEST_STEP)
        if (wanted > old) != longer or same(wanted, old):
            continue
        new = _holdable(task, wanted)
        if amended and same(wanted * task.length, assigned) and not _close(task, new, wanted):
            raise InputError(_cannot_hold(task, new, assigned, proposal.unit))
        if new and (new > old) == longer and not same(new, old):
            text = say("review.set-interval", interval=exact(new, task.unit))
            changes.append(_change(task, new, text))
        elif not new:
            text = say("review.set-interval-in-finer-unit", interval=exact(assigned, proposal.unit))
            changes.append(Change(None, task.asset, proposal.unit, None, None, text))
    return changes


def _change(task: StoredTask, new: float | None, instruction: str) -> Change:
    old = task.interval
    return Change(task.id, task.asset, task.unit, old, new, instruction, task.length)


def _holdable(task: StoredTask, wanted: float) -> float:
    """The longest value that the host can hold and that is not above `wanted`; or else 0."""
    # The hours run in a year are an estimate, so a converted value is never exact.
    reach = wanted * (_SLACK if task.length == 1 else 1.001)
    if task.choices:
        return float(max((each for each in task.choices if each <= reach), default=0))
    if task.whole:
        return float(math.floor(reach))
    return wanted if task.length == 1 else math.floor(wanted * 100 * _SLACK) / 100


def _close(task: StoredTask, new: float, wanted: float) -> bool:
    return math.isclose(new, wanted, rel_tol=1e-9 if task.length == 1 else 0.02)


def _cannot_hold(task: StoredTask, below: float, assigned: float, unit: str) -> str:
    values = task.choices or [each for each in (below, below + 1) if each]
    choices = listed([f"{each * task.length:.6g}" for each in values])
    return (
        f"The host cannot hold {exact(assigned, unit)}: task {task.id} counts in "
        f"{task.unit}. It can hold {choices} {unit}; give one of those."
    )


def check_limits(
    proposal: ProposalRow, changes: list[Change], stated: ComponentSettings, approval: str | None
) -> None:
    """Against the settings as they are now, which may not be those of the proposal."""
    name, unit = proposal.component, proposal.unit
    for change in changes:
        if change.old is None and change.new is None:
            continue
        after = math.inf if change.new is None else change.new * change.length
        what = "Withdrawing the task" if change.new is None else exact(after, unit)
        if stated.max_interval and after > stated.max_interval * _SLACK:
            raise InputError(
                f"{what} passes the max_interval of {name!r}, {exact(stated.max_interval, unit)}, "
                "which no approval lifts. Give a shorter interval."
            )
        if stated.min_interval and after * _SLACK < stated.min_interval:
            raise InputError(
                f"{what} is below the min_interval of {name!r}, "
                f"{exact(stated.min_interval, unit)}. Give a longer interval."
            )
        if not change.lengthens:
            continue
        if stated.mandatory or stated.hidden:
            why = "is set by class or law" if stated.mandatory else "guards a hidden failure"
            raise InputError(f"The task of {name!r} {why}, and cannot be lengthened. Reject this.")
        if proposal.proposed and after > proposal.proposed * 1.002 and not approval:
            raise InputError(
                f"The evidence supports {exact(proposal.proposed, unit)} at most. Give a shorter "
                "interval, or the reference of a maker's or class approval (--approval)."
            )
        if stated.maker_interval and after > stated.maker_interval * _SLACK and not approval:
            raise InputError(
                f"{what} passes the maker_interval of {name!r}, "
                f"{exact(stated.maker_interval, unit)}. Give the reference of the maker's or "
                "class approval (--approval)."
            )
