"""What is still assumed of a component, and how much its advice could change once it is stated."""

from enum import IntEnum
from typing import NamedTuple

from macad.case.setup import SiteSetup
from macad.proposal.result import ComponentResult, ModeResult
from macad.risk.zones import Zone
from macad.wording.sentences import Wording

_ASSUMPTIONS = ("safety", "operation", "evidence", "costs", "interval", "life")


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


def names(say: Wording) -> dict[str, str]:
    return {key: say(f"pages.assumed-{key}") for key in _ASSUMPTIONS}


def still_assumed(result: ComponentResult, setup: SiteSetup) -> list[str]:
    """Keys of `names`."""
    assumed = {note.name for note in result.assumed}
    stated = setup.settings.of_component(result.component)
    if stated.pm_cost is None or stated.failure_cost is None:
        assumed.add("costs")
    return [key for key in _ASSUMPTIONS if key in assumed]


def greatest_doubt(result: ComponentResult, setup: SiteSetup) -> Doubt:
    """The assumption that could move the advice most, in a sentence."""
    assumed = still_assumed(result, setup)
    if not assumed:
        return Doubt(Sway.NONE, "")
    doubts, say = [], setup.say
    if any(note.name == "safety-assumed" for note in result.held_back):
        doubts.append(Doubt(Sway.HIGH, say("pages.doubt-safety-awaited")))
    if result.zone is not None:
        doubts += _of_classes(result, setup, assumed)
    if "evidence" in assumed and result.zone in ("undesirable", "unacceptable"):
        sway = Sway.MEDIUM if result.zone == "unacceptable" else Sway.LOW
        sway = Sway.HIGH if "modification" in result.policy else sway
        doubts.append(Doubt(sway, say("pages.doubt-warning")))
    if result.action in ("shorten", "introduce") and result.ground != "risk":
        if "costs" in assumed:
            doubts.append(Doubt(Sway.MEDIUM, say("pages.doubt-cheapest")))
    elif "costs" in assumed and any("periodic" in mode.options for mode in result.modes):
        doubts.append(Doubt(Sway.MEDIUM, say("pages.doubt-wears-out")))
    if "interval" in assumed and result.interval.proposed:
        doubts.append(Doubt(Sway.MEDIUM, say("pages.doubt-inferred-interval")))
    if result.zone is None:
        doubts.append(Doubt(Sway.LOW, say("pages.doubt-few-failures")))
    doubts.append(Doubt(Sway.LOW, ""))
    return max(doubts, key=lambda doubt: doubt.sway)


def _of_classes(result: ComponentResult, setup: SiteSetup, assumed: list[str]) -> list[Doubt]:
    """Each other class is tried: the nearer one that changes the zone, the more it matters."""
    risk = result.risk_index or 0.0
    known = [(mode, mode.elff) for mode in result.modes if mode.elff is not None]
    mode, elff = min(known, key=lambda each: abs(_greatest_risk(each[0]) - risk))
    indices = {"safety": mode.significance.safety, "operation": mode.significance.operation}
    own = tuple(each for each in setup.criteria if each.name in mode.zones)
    criteria = setup.governing(own or setup.criteria)

    def zone(by_kind: dict[str, float]) -> Zone:
        return max(each.zone(max(by_kind.values()) * elff) for each in criteria)

    now, doubts = zone(indices), []
    for kind in (each for each in ("safety", "operation") if each in assumed):
        taken, classes = indices[kind], setup.classes[kind]
        for name, index in sorted(classes.items(), key=lambda each: abs(each[1] - taken)):
            if (then := zone({**indices, kind: index})) == now:
                continue
            low, high = sorted((index, taken))
            next_to_it = not any(low < other < high for other in classes.values())
            at_the_limit = Zone.UNACCEPTABLE in (now, then)
            sway = Sway(Sway.LOW + next_to_it + (next_to_it and at_the_limit))
            text = setup.say("pages.doubt-other-class", kind=kind, name=name, zone=str(then))
            doubts.append(Doubt(sway, text))
    if now == Zone.UNACCEPTABLE and {"safety", "operation"} <= set(assumed):
        doubts.append(Doubt(Sway.HIGH, setup.say("pages.doubt-classes")))
    return doubts


def _greatest_risk(mode: ModeResult) -> float:
    return max(mode.risk.safety or 0.0, mode.risk.operation or 0.0)
