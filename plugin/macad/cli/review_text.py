"""Stored proposals, passes and the log, as a person reads them in a terminal."""

from typing import TYPE_CHECKING, Any

from macad.cli.output import print_table, say
from macad.wording.figures import counted, interval_change

if TYPE_CHECKING:
    from macad.review import Page, PassResult

Json = dict[str, Any]
MOST_LISTED = 200
# Marks and a key to them, since one more column would not fit a terminal.
_MARKS = {
    "design_change": ("*", "Asks for a change of design."),
    "stays_unacceptable": ("!", "The risk stays unacceptable afterwards."),
}
_STEPS = {
    "to-write": "waits for the host",
    "writing": "waits for the host",
    "written": "written to the host",
    "to-undo": "waits to be put back",
    "undoing": "waits to be put back",
    "undone": "put back",
    "cancelling": "to be cancelled, once the host answers",
    "conflict": "in conflict",
    "cancelled": "cancelled",
    "to-enter": "on the change sheet",
    "entered": "entered by hand",
    "to-take-back": "on the change sheet, to be taken back",
}


def print_proposals(page: "Page") -> None:
    if not page.items:
        say("No proposals.")
        return
    print_table(
        ["Id", "Component", "Status", "Risk", "Action", "Interval", "Confidence"],
        (
            [
                *(str(each["id"]), each["component"], each["status"], each["zone"] or "unknown"),
                *(_marked_action(each), _change(each), each["confidence"]),
            ]
            for each in page.items
        ),
        text_columns=7,
    )
    for key, (mark, meaning) in _MARKS.items():
        if any(each[key] for each in page.items):
            say(f"{mark} {meaning}")
    if page.total > len(page.items):
        say(f"{len(page.items):,} of {page.total:,}. For more: macad proposals list --limit N")


def _marked_action(proposal: Json) -> str:
    marks = "".join(mark for key, (mark, _) in _MARKS.items() if proposal[key])
    return f"{proposal['action']}{marks}"


def _change(proposal: Json) -> str:
    current, assigned = proposal["current"], proposal["assigned"]
    after = assigned if assigned and assigned != current else proposal["proposed"]
    return interval_change({**proposal, "interval": {"current": current, "proposed": after}})


def print_state(state: Json) -> None:
    if state["last_read"]:
        say(f"Host last read: {state['last_read']}.", "dim")
    else:
        say("Only `macad run` and `macad watch` store proposals, and neither has read the host.")
        say("Run `macad run`, with the same --config if you gave one.", "bold")
    if state["last_error"]:
        say(f"The last pass failed: {state['last_error']}")
    for each in (*state["failed_writes"], *state["conflicts"]):
        say(f"Proposal {each['id']}, {each['component']}: {each['message']}")


def pass_summary(result: "PassResult") -> str:
    return (
        f"{counted(result.analysed, 'component')} analysed; "
        f"{counted(len(result.opened), 'proposal')} opened, {len(result.superseded):,} superseded."
    )


def pass_warnings(result: "PassResult") -> list[str]:
    faults = [f"{name} was not analysed. {text}" for name, text in sorted(result.faults.items())]
    if len(faults) > 20:
        faults[20:] = [f"{len(faults) - 20:,} more components were not analysed."]
    return [*result.warnings, *faults]


def print_outcome(proposal: Json) -> None:
    say(
        f"Proposal {proposal['id']}, {proposal['component']}, {_change(proposal)}: "
        f"{proposal['status']}{' until ' if proposal['deferred_until'] else ''}"
        f"{proposal['deferred_until'] or ''}.",
        "bold",
    )
    for change in proposal["changes"]:
        task = f"Task {change['task']}" if change["task"] else "By hand"
        where = f", {change['asset']}" if change["asset"] else ""
        say(f"{task}{where} ({_STEPS[change['step']]}): {change['text']}", indent=2)
    if proposal["status"] == "reverted" and any(
        c["step"] == "conflict" for c in proposal["changes"]
    ):
        say("A task in conflict keeps the value that someone gave it in the host.")
    if any(change["step"] in ("to-enter", "to-take-back") for change in proposal["changes"]):
        say("For the change sheet: macad proposals sheet --out changes.xlsx", "dim")


def print_log(entries: list[Json]) -> None:
    for entry in entries:
        subject = [entry["component"], entry["proposal"] and f"proposal {entry['proposal']}"]
        say(f"{entry['at']}  {entry['event']}, {entry['by']}: {', '.join(filter(None, subject))}")
        change = " → ".join(filter(None, (entry["before"], entry["after"])))
        approval = entry["approval"] and f"Approval: {entry['approval']}"
        for line in filter(None, (change, entry["why"], approval)):
            say(line, indent=2)


def print_sheet(lines: list[Json]) -> None:
    if not lines:
        say("Nothing waits to be entered by hand.")
        return
    keys = ("proposal", "component", "asset", "task", "instruction", "by")
    rows = ([str(line[key] or "") for key in keys] for line in lines)
    print_table([key.capitalize() for key in keys], rows, text_columns=len(keys))
