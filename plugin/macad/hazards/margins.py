"""Keeping extensions within every hazard's tolerated level, and saying what each proposal does.

A planner may accept any of the proposals and reject the rest. So each component counts at the
worse of its two intervals, and no extension leans on another component's shortening.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from pydantic import TypeAdapter

from macad.case.case import Case, Ceiling, Note
from macad.decision.advice import Action, Ground
from macad.hazards.hazard import Hazard, TopEvent
from macad.proposal.analysis import HazardResult
from macad.proposal.proposal import Json, Proposal
from macad.risk.fault_trees.model import FaultTree
from macad.wording.figures import figure, listed

_LONGER = (Action.EXTEND, Action.WITHDRAW)
_HALVINGS = 20
Granted = dict[str, Sequence[float | None]]


@dataclass(frozen=True)
class WeighedHazard:
    """`tree` has the figures of the intervals in force; `after` is with every proposal accepted."""

    name: str
    tree: FaultTree
    hours: float
    before: TopEvent | None
    after: TopEvent | None
    lacks: list[str]
    events: Json

    @property
    def result(self) -> HazardResult:
        return TypeAdapter(HazardResult).validate_python(self.to_dict())

    def to_dict(self) -> Json:
        tolerated = self.tree.tolerated
        return {
            "name": self.name,
            "title": self.tree.title or self.name,
            "years": (tolerated and tolerated.years) or 1.0,
            "tolerated": tolerated and tolerated.probability,
            "before": self.before and self.before._asdict(),
            "after": self.after and self.after._asdict(),
            "lacks": self.lacks,
            "events": self.events,
        }

    def warnings(self) -> list[str]:
        name, tolerated = f"The hazard {self.name!r}", self.tree.tolerated
        if self.before and tolerated and self.before.chance > tolerated.probability:
            return [
                f"{name} is past its tolerated level at the intervals in force: a chance of "
                f"{figure(self.before.chance)}, against {figure(tolerated.probability)}."
            ]
        return [f"{name} has no figure: {lack}." for lack in self.lacks]


def guard(
    hazards: Sequence[Hazard],
    proposals: Mapping[str, Proposal],
    propose: Callable[[Case], Proposal],
) -> tuple[dict[str, Proposal], list[WeighedHazard]]:
    """`proposals` are by folded name. Extensions take what margin there is in order of name."""
    named = sorted({key for hazard in hazards for key in hazard.components} & proposals.keys())
    settled = {key: proposals[key] for key in named}
    granted: Granted = {
        key: _both(each) for key, each in settled.items() if each.advice.action not in _LONGER
    }
    for key in named:
        if key not in granted:
            own = [hazard for hazard in hazards if key in hazard.components]
            settled[key] = _within(own, granted, key, settled[key], propose)
            granted[key] = _both(settled[key])
    after = {key: [each.interval_after] for key, each in settled.items()}
    results = []
    for hazard in hazards:
        ends = (hazard.top_event({}), hazard.top_event(after))
        tree, hours = hazard.fed({}), hazard.period.hours
        results.append(
            WeighedHazard(hazard.name, tree, hours, *ends, hazard.lacks, hazard.events())
        )
        for key in hazard.components & settled.keys():
            extras = settled[key].extras
            entries = [*extras.get("hazards", ()), _entry(hazard, results[-1], key, settled[key])]
            settled[key] = replace(settled[key], extras={**extras, "hazards": entries})
    return {**proposals, **settled}, results


def _both(proposal: Proposal) -> list[float | None]:
    return [proposal.case.current, proposal.interval_after]


def _within(
    hazards: Sequence[Hazard],
    granted: Granted,
    key: str,
    proposal: Proposal,
    propose: Callable[[Case], Proposal],
) -> Proposal:
    case = proposal.case

    def objector(interval: float | None) -> Hazard | None:
        alone: Granted = {key: [case.current, interval]}
        trials = [granted | alone, alone] if granted else [alone]
        return next((each for each in hazards if not all(each.tolerates(t) for t in trials)), None)

    if (hazard := objector(proposal.interval_after)) is None:
        return proposal
    low, high = case.renewal_age(case.current), case.renewal_age(proposal.interval_after)
    for _ in range(0 if objector(case.current) else _HALVINGS):
        middle = (low + high) / 2
        if found := objector(middle):
            high, hazard = middle, found
        else:
            low = middle
        if case.grid.down(high) <= low:
            break
    note = _why(hazard, alone=hazard.tolerates({key: [case.current, high]}))
    limit = case.grid.down(low)
    capped = propose(replace(case, ceilings=(*case.ceilings, Ceiling(limit, note))))
    if capped.advice.action not in _LONGER or not objector(capped.interval_after):
        return capped
    # The published method knows no ceiling, but what the site tolerates binds it too.
    held = replace(
        capped.advice, action=Action.KEEP, ground=Ground.HELD, proposed=None, held_back=(note,)
    )
    return replace(capped, advice=held)


def _why(hazard: Hazard, alone: bool) -> Note:
    title = f'"{hazard.tree.title or hazard.name}"'
    if hazard.lacks:
        return Note("hazard-unknown", f"The chance of {title} is not known: {hazard.lacks[0]}.")
    if not hazard.tolerates({}):
        return Note("hazard", f"The chance of {title} is already past its tolerated level.")
    others = ", with the other changes proposed," if alone else ""
    return Note(
        "hazard",
        f"A longer interval would{others} take the chance of {title} past its tolerated level.",
    )


def _entry(hazard: Hazard, result: WeighedHazard, key: str, proposal: Proposal) -> Json:
    changes = proposal.interval_after != proposal.case.current
    before = result.before
    after = hazard.top_event({key: [proposal.interval_after]}) if changes else before
    entry = {**result.to_dict(), "after": after and after._asdict()}
    del entry["events"]
    period = "a year" if entry["years"] == 1 else f"{figure(entry['years'])} years"
    text = f'The chance of "{entry["title"]}" within {period}'
    if before is None or after is None:
        text += f" is not known: {listed(hazard.lacks[:3])}"
    elif figure(before.chance) == figure(after.chance):
        text += f" stays at {figure(before.chance)}"
    else:
        text += f" goes from {figure(before.chance)} to {figure(after.chance)}"
    if entry["tolerated"]:
        text += f"; {figure(entry['tolerated'])} is tolerated"
    bounded = [f.link.component for f in hazard.feeds.values() if f.basis == "pessimistic bound"]
    if bounded and before:
        names = listed(list(dict.fromkeys(bounded)))
        text += f". With too few failures to fit, a pessimistic rate stands in for {names}"
    return {**entry, "text": f"{text}."}
