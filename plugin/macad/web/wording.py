"""Stored values in a planner's words, as filters for the pages."""

import json
import re
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby
from operator import itemgetter
from typing import Any

from macad.review.watch.new_advice import Recommendation
from macad.wording.figures import counted, figure, interval_change, listed, span

Json = dict[str, Any]
_AGES = ((86400, "day"), (3600, "hour"), (60, "minute"))
_MOST_TIMES = 100
_TOLD_ELSEWHERE = ("proposed", "superseded", "rejected", "deferred")
_EFFECTS = (("failures", "Failures"), ("cost", "Cost"), ("preventive_jobs", "Jobs"))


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


def row_change(row: Json) -> str:
    """Old → new of a row of the store, where a planner's own interval stands before ours."""
    interval = {"current": row["current"], "proposed": row.get("assigned") or row["proposed"]}
    if interval["proposed"] == interval["current"]:
        interval["proposed"] = None
    return interval_change({**row, "interval": interval})


def shift(before: float | None, after: float | None) -> str:
    """The change as a signed percentage; blank where there is none to speak of."""
    if not before or after is None or abs(share := after / before - 1) < 0.005:
        return ""
    if share >= _MOST_TIMES:
        return f"over ×{_MOST_TIMES}"
    return f"×{figure(after / before, 2)}" if share >= 2 else f"{share:+.0%}".replace("-", "−")


def main_effects(effects: Json) -> list[tuple[str, str]]:
    """Failures, and cost where it is known or else jobs."""
    shifts = ((name, shift(effects["before"][k], effects["after"][k])) for k, name in _EFFECTS)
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


def story(log: list[Json]) -> list[Json]:
    """A proposal's log, with like entries in a row as one. `steps` say what each one changed."""
    told = []
    for _, like in groupby(log, itemgetter("event", "by", "why", "approval")):
        entries = list(like)
        steps = [_step(each) for each in entries if each["event"] not in _TOLD_ELSEWHERE]
        told.append({**entries[-1], "steps": list(filter(None, steps))})
    return told


def _step(entry: Json) -> str:
    before, after = entry["before"] or "", entry["after"] or ""
    task, colon, _ = before.rpartition(": ")
    text = " → ".join(filter(None, (before, after.removeprefix(task + colon))))
    return text[:1].upper() + text[1:]


def outcome(proposal: Json) -> tuple[str, str] | None:
    """What has come of a decision, and the tone to say it in."""
    status, message = proposal["status"], proposal["message"] or ""
    steps = {change["step"] for change in proposal["changes"]}
    by_hand = steps & {"to-enter", "to-take-back"}
    rest = " The rest is on the change sheet, to be entered by hand." if by_hand else ""

    def interval(key: str) -> str:
        return span(proposal[key], proposal["unit"]) if proposal[key] else "no task"

    if status == "conflict":
        return "error", f"Conflict: the host is not as this proposal expected. {message}"
    if status == "superseded":
        return "plain", f"Superseded, so it can no longer be decided. {message}"
    if message:
        return "warning", message
    if status == "applied":
        how = "MA-CAD wrote" if "written" in steps else "Someone entered"
        what = interval("assigned") if proposal["assigned"] != proposal["current"] else "the change"
        return "done", f"Applied. {how} {what} into the host.{rest}"
    if status == "accepted":
        return "plain", "Accepted. The host is not changed yet: enter it from the change sheet."
    if status == "reverted" and "conflict" in steps:
        left = [each["task"] for each in proposal["changes"] if each["step"] == "conflict"]
        tasks = f"{'task' if len(left) == 1 else 'tasks'} {listed(list(map(str, left)))}"
        text = f"Reverted in part. Someone had changed {tasks} in the host, and that was left."
        return "warning", text + rest
    if status == "reverted" and by_hand:
        return "warning", "Reverted. The change sheet says what to take back by hand in the host."
    if status == "reverted" and "undone" not in steps:
        return "done", "Reverted. Nothing is left to put back in the host."
    if status == "reverted":
        return "done", f"Reverted. The host is as it was before: {interval('current')}."
    if status == "deferred":
        return "plain", f"Deferred until {proposal['deferred_until']}. It can be decided sooner."
    if status == "rejected":
        return "plain", "Rejected. It returns only if the evidence changes materially."
    return None


def why_unproposed(component: Json, proposals: list[Json]) -> str | None:
    """Why a component's advice has no proposal to decide on, where it has none."""
    asks = Recommendation.of(component["result"]).asks_something
    if component["proposal"] or component["error"] or not asks:
        return None
    if not component["up_to_date"]:
        return "This advice is from before the last decision or edit. The next reading renews it."
    decided = [each for each in proposals if each["decided_at"] and each["status"] != "superseded"]
    if not decided:
        return "It is too close to the interval in force to be proposed again without new evidence."
    last = max(decided, key=itemgetter("id"))
    if last["status"] == "accepted":
        return f"Proposal {last['id']} is accepted, and is not in the host yet."
    what = "ended in conflict" if last["status"] == "conflict" else f"was {last['status']}"
    return (
        f"There is nothing to decide: proposal {last['id']} {what}, so this is proposed again "
        "only on new evidence, or if the advice changes."
    )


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
        outcome,
    )
}
