"""An analysis, and one proposal, as a person reads them in a terminal."""

from typing import Any

from macad.cli.output import print_table, say
from macad.wording.figures import amount, counted, figure, interval_change, listed, span

Json = dict[str, Any]
MOST_LISTED = 200
MOST_IN_FULL = 12
_NO_CHANGE = ("keep", "collect")


def print_analysis(result: Json) -> None:
    proposals = result["components"]
    # In a long list, the changes must not be cut off by components that need nothing.
    by_need = sorted(proposals, key=lambda each: each["action"] in _NO_CHANGE)
    if proposals:
        print_table(
            ["Component", "Risk", "Action", "Interval", "Confidence"],
            (
                [
                    each["component"],
                    each["zone"] or "unknown",
                    each["action"],
                    interval_change(each),
                    each["confidence"]["level"],
                ]
                for each in (by_need[:MOST_LISTED] if len(proposals) > MOST_LISTED else proposals)
            ),
            text_columns=5,
        )
    explained = by_need[:MOST_IN_FULL]
    first, *others = [each["assumed"] for each in explained] or [[]]
    shared = [note for note in first if others and all(note in notes for notes in others)]
    for proposal in explained:
        say()
        own = [note for note in proposal["assumed"] if note not in shared]
        print_proposal({**proposal, "assumed": own}, result["currency"])
    if shared:
        say()
        say(f"Assumed for all of these: {' '.join(note['text'] for note in shared)}")
    say()
    if len(proposals) > MOST_IN_FULL:
        say(
            f"{MOST_IN_FULL} of {len(proposals):,} components are explained above. For all of "
            "them, add --out FOLDER or --format json."
        )
    print_data_report(result["data"])


def print_proposal(proposal: Json, currency: str = "") -> None:
    say(proposal["summary"], "bold")
    before, after = proposal["effects"]["before"], proposal["effects"]["after"]

    def line(label: str, text: str | None) -> None:
        if text:
            say(f"{label}: {text}", indent=2)

    def change(old: str, new: str) -> str:
        return old if old == new else f"{old} → {new}"

    if before["failures"] is not None:
        nouns = {"failures": "failures", "preventive_jobs": "preventive jobs"}
        nouns |= {"inspections": "inspections", "cost": f"{currency} in cost".strip()}
        figures = [
            f"{change(amount(before[key]), amount(after[key]))} {noun}"
            for key, noun in nouns.items()
            if before[key] or after[key]
        ]
        line(
            f"A year, over {counted(proposal['effects']['positions'], 'position')}", listed(figures)
        )
    for name, zones in before["zones"].items():
        if zones["safety"]:
            text = ", ".join(f"{k} {change(zones[k], after['zones'][name][k])}" for k in zones)
            line("Risk" if len(before["zones"]) == 1 else f"Risk, {name}", text)
    for mode in proposal["modes"]:
        if mode["shape"] and mode["mode"] in (None, proposal["governing_mode"]):
            label = "Life" if mode["mode"] is None else f"Life, {mode['mode']}"
            scale = span(mode["scale"], proposal["unit"])
            line(label, f"β {mode['shape']:.2f}, η {scale} ({mode['basis']})")
    line("On condition", proposal["on_condition"] and proposal["on_condition"]["text"])
    if costs := proposal["policy_costs"]:
        priced = [f"{policy} {figure(cost)}" for policy, cost in costs.items() if cost is not None]
        line("Cost a year by policy", ", ".join(priced))
    line("Grouping", proposal["grouping"] and proposal["grouping"]["text"])
    for hazard in proposal.get("hazards") or ():
        line("Hazard", hazard["text"])
    line("By configuration", proposal.get("by_configuration", {}).get("text"))
    line("Approval", proposal["approval"])
    line(f"Confidence {proposal['confidence']['level']}", proposal["confidence"]["text"])
    line("Needed", proposal["needs"] and proposal["needs"]["text"])
    for label, key in (("Warning", "flags"), ("Held back", "held_back"), ("Assumed", "assumed")):
        line(label, " ".join(note["text"] for note in proposal[key]))
    other = proposal["other_method"]
    verdict = f"{other['action']} {interval_change({**other, 'unit': proposal['unit']})}"
    line(f"The {other['method']} method", f"{verdict.removesuffix(' no task')}. {other['why']}")


def print_data_report(data: Json) -> None:
    say(f"{counted(data['rows'], 'row')} read, {data['used']:,} used.")
    for reason, count in data["set_aside"].items():
        say(f"{count:,} set aside: {reason}", indent=2)
    for reason, count in data["corrected"].items():
        say(f"{count:,} corrected: {reason}", indent=2)
    for unit, time in data["time_of_unknown_age"].items():
        if time:
            say(f"{span(time, unit)} of service left out: the part's age was not known", indent=2)
