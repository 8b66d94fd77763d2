"""What is still assumed of a component, and how much its advice could change once it is stated."""

from enum import IntEnum
from typing import Any, NamedTuple

from macad.case.setup import SiteSetup
from macad.risk.zones import Zone

NAMES = {
    "safety": "safety class",
    "operation": "operation class",
    "evidence": "evidence",
    "costs": "costs",
    "interval": "interval",
    "life": "service life",
}


class Sway(IntEnum):
    NONE = 0
    LOW = 1
    MEDIUM = 2
    HIGH = 3

    def __str__(self) -> str:
        return self.name.lower()


class Doubt(NamedTuple):
    sway: Sway
    text: str


def still_assumed(result: dict[str, Any], setup: SiteSetup) -> list[str]:
    """Keys of NAMES. `result` is a component's JSON."""
    assumed = {note["name"] for note in result["assumed"]}
    stated = setup.settings.of_component(result["component"])
    if stated.pm_cost is None or stated.failure_cost is None:
        assumed.add("costs")
    return [key for key in NAMES if key in assumed]


def greatest_doubt(result: dict[str, Any], setup: SiteSetup) -> Doubt:
    """The assumption that could move the advice most, in a sentence."""
    assumed = still_assumed(result, setup)
    if not assumed:
        return Doubt(Sway.NONE, "")
    doubts = []
    if any(note["name"] == "safety-assumed" for note in result["held_back"]):
        doubts.append(Doubt(Sway.HIGH, "A longer interval waits for the safety class."))
    if result["zone"] is not None:
        doubts += _of_classes(result, setup, assumed)
    if "evidence" in assumed and result["zone"] in ("undesirable", "unacceptable"):
        sway = Sway.MEDIUM if result["zone"] == "unacceptable" else Sway.LOW
        sway = Sway.HIGH if "modification" in result["policy"] else sway
        doubts.append(Doubt(sway, "If failures give a warning, it could be renewed on condition."))
    if result["action"] in ("shorten", "introduce") and result["ground"] != "risk":
        if "costs" in assumed:
            doubts.append(Doubt(Sway.MEDIUM, "With costs, the cheapest interval would be chosen."))
    elif "costs" in assumed and any("periodic" in mode["options"] for mode in result["modes"]):
        doubts.append(Doubt(Sway.MEDIUM, "It wears out, so costs could call for a change."))
    if "interval" in assumed and result["interval"]["proposed"]:
        doubts.append(Doubt(Sway.MEDIUM, "The change starts from an inferred interval."))
    if result["zone"] is None:
        doubts.append(Doubt(Sway.LOW, "Too few failures so far for a class to change the zone."))
    doubts.append(Doubt(Sway.LOW, ""))
    return max(doubts, key=lambda doubt: doubt.sway)


def _of_classes(result: dict[str, Any], setup: SiteSetup, assumed: list[str]) -> list[Doubt]:
    """Each other class is tried: the nearer one that changes the zone, the more it matters."""
    known = [mode for mode in result["modes"] if mode["elff"] is not None]
    mode = min(known, key=lambda each: abs(max(each["risk"].values()) - result["risk_index"]))
    own = tuple(each for each in setup.criteria if each.name in mode["zones"])
    criteria = setup.governing(own or setup.criteria)

    def zone(indices: dict[str, float]) -> Zone:
        return max(each.zone(max(indices.values()) * mode["elff"]) for each in criteria)

    now, doubts = zone(mode["significance"]), []
    for kind in (each for each in ("safety", "operation") if each in assumed):
        taken, classes = mode["significance"][kind], setup.classes[kind]
        for name, index in sorted(classes.items(), key=lambda each: abs(each[1] - taken)):
            if (then := zone({**mode["significance"], kind: index})) == now:
                continue
            low, high = sorted((index, taken))
            next_to_it = not any(low < other < high for other in classes.values())
            at_the_limit = Zone.UNACCEPTABLE in (now, then)
            sway = Sway(Sway.LOW + next_to_it + (next_to_it and at_the_limit))
            doubts.append(Doubt(sway, f"If {kind} is “{name}”, the risk is {then}."))
    if now == Zone.UNACCEPTABLE and {"safety", "operation"} <= set(assumed):
        doubts.append(Doubt(Sway.HIGH, "The unacceptable risk rests on assumed classes."))
    return doubts
