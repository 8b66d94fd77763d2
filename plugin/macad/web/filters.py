"""Stored values in a planner's words, as filters for the pages."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby
from operator import attrgetter
from typing import Any

from macad.proposal.result import Effects
from macad.review import LogEntry
from macad.wording.figures import change_of_interval, counted, figure

_AGES = ((86400, "day"), (3600, "hour"), (60, "minute"))
_MOST_TIMES = 100
_TOLD_ELSEWHERE = ("proposed", "superseded", "rejected", "deferred")


def seconds_since(moment: str) -> float:
    return (datetime.now(UTC) - datetime.fromisoformat(moment)).total_seconds()


def ago(moment: str) -> str:
    seconds = seconds_since(moment)
    for length, name in _AGES:
        if seconds >= length:
            return f"{counted(int(seconds // length), name)} ago"
    return "just now"


def when(moment: str) -> str:
    return datetime.fromisoformat(moment).strftime("%d %b %Y, %H:%M UTC").lstrip("0")


def row_change(row: Mapping[str, Any]) -> str:
    """Old → new, where a planner's own interval stands before ours.

    A template gives it a proposal, or a dict of its own making with the same keys.
    """
    current, after = row["current"], row.get("assigned") or row["proposed"]
    withdrawn = row["action"] == "withdraw"
    return change_of_interval(current, None if after == current else after, row["unit"], withdrawn)


def shift(before: float | None, after: float | None) -> str:
    """The change as a signed percentage; blank where there is none to speak of."""
    if not before or after is None or abs(share := after / before - 1) < 0.005:
        return ""
    if share >= _MOST_TIMES:
        return f"over ×{_MOST_TIMES}"
    return f"×{figure(after / before, 2)}" if share >= 2 else f"{share:+.0%}".replace("-", "−")


def main_effects(effects: Effects) -> list[tuple[str, str]]:
    """Failures, and cost where it is known or else jobs."""
    before, after = effects.before, effects.after
    shifts = (
        ("Failures", shift(before.failures, after.failures)),
        ("Cost", shift(before.cost, after.cost)),
        ("Jobs", shift(before.preventive_jobs, after.preventive_jobs)),
    )
    return [(name, text) for name, text in shifts if text][:2]


def for_pages(message: object) -> str:
    """A message without its hints at command-line flags."""
    return re.sub(r" \(--[\w-]+\)", "", str(message))


def logged(text: str | None) -> str:
    """A log entry's before or after. The key of an excluded record is a JSON list."""
    with suppress(ValueError):
        if text and text.startswith("["):
            return ", ".join(str(part) for part in json.loads(text) if part)
    return text or ""


class StoryEntry(LogEntry):
    """`steps` say what each of the entries changed."""

    steps: list[str]


def story(log: list[LogEntry]) -> list[StoryEntry]:
    """A proposal's log, with like entries in a row as one."""
    told = []
    for _, like in groupby(log, attrgetter("event", "by", "why", "approval")):
        entries = list(like)
        steps = [_step(each) for each in entries if each.event not in _TOLD_ELSEWHERE]
        told.append(StoryEntry(**vars(entries[-1]), steps=list(filter(None, steps))))
    return told


def _step(entry: LogEntry) -> str:
    before, after = entry.before or "", entry.after or ""
    task, colon, _ = before.rpartition(": ")
    text = " → ".join(filter(None, (before, after.removeprefix(task + colon))))
    return text[:1].upper() + text[1:]


FILTERS = {
    each.__name__: each
    for each in (
        ago,
        when,
        row_change,
        shift,
        main_effects,
        for_pages,
        logged,
        story,
    )
}
