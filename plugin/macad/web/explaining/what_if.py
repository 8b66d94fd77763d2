"""Another interval tried on a proposal: its effect, and every guard that it would pass."""

from dataclasses import dataclass, replace
from typing import Any

from macad.case.grid import SLACK
from macad.common.results import Result
from macad.decision.guards import ceilings, risk_veto
from macad.errors import InputError
from macad.proposal.proposal import Proposal
from macad.proposal.result import ComponentResult, Effect
from macad.review import LENGTHENING
from macad.settings.components import ComponentSettings
from macad.wording.figures import span

_SHORTEST_SHARE_OF_LIFE = 1e-6
_LIMITS = ("min_interval", "max_interval", "maker_interval", "mandatory", "hidden")


@dataclass(frozen=True)
class Trial:
    """`refusals` cannot be overruled; `cautions` say why MA-CAD would not propose this itself."""

    interval: float
    effect: Effect
    refusals: list[str]
    cautions: list[str]

    def to_dict(self) -> dict[str, Any]:
        guards = {"refusals": self.refusals, "cautions": self.cautions}
        return {"interval": self.interval, **self.effect.to_dict(), **guards}


def try_interval(
    proposal: Proposal, interval: float, stored: ComponentResult, now: ComponentSettings
) -> Trial:
    """`stored` is the result as it was proposed, which alone knows of the hazard trees.

    The limits are those of the settings `now`, since an acceptance would be held to those.
    """
    stated = proposal.case.stated.model_copy(update={key: getattr(now, key) for key in _LIMITS})
    case = replace(proposal.case, stated=stated)
    if interval < (least := case.life * _SHORTEST_SHARE_OF_LIFE):
        raise InputError(f"That interval is too short. Try {span(least, case.unit)} or more.")

    def passes(limit: float | None) -> bool:
        return limit is not None and interval > limit * (1 + SLACK)

    def limit(name: str) -> str:
        return span(getattr(stated, name), case.unit)

    refusals, cautions = [], []
    if passes(stated.max_interval):
        refusals.append(f"The interval may not pass the longest allowed, {limit('max_interval')}.")
    if stated.min_interval and interval < stated.min_interval * (1 - SLACK):
        refusals.append(f"The interval may not be under the shortest, {limit('min_interval')}.")
    if passes(stated.maker_interval):
        cautions.append(
            f"This passes the maker's interval of {limit('maker_interval')}, so it needs the "
            "maker's or class approval on record."
        )
    if case.current and passes(case.current):
        if stated.mandatory or stated.hidden:
            refusals.append("This task may never be lengthened.")
        elif stored.action not in LENGTHENING:
            refusals.append("MA-CAD proposes no longer interval here, so none can be accepted.")
        assessments = proposal.advice.assessments
        notes = [note for most, note in ceilings(case, case.current, assessments) if passes(most)]
        notes += filter(None, [risk_veto(case, assessments, interval)])
        cautions += [note.text for note in notes if note.name != "max-interval"]
        advised = stored.interval.proposed or case.current
        if stored.hazards and stored.action != "withdraw" and passes(advised):
            cautions += [n.text for n in stored.held_back if n.name.startswith("hazard")]
            cautions.append("A hazard tree depends on this part, and is not worked out for this.")
    if interval >= case.life:
        life = span(case.life, case.unit)
        cautions.append(f"The task would never fall due within the service life, {life}.")
    effect = proposal.effect_at(interval)
    if effect.zone == "unacceptable" != stored.effects.after.zone:
        cautions.append("The risk would be unacceptable.")
    return Trial(interval, effect, refusals, list(dict.fromkeys(cautions)))


class Slider(Result):
    min: float
    max: float
    step: float
    value: float


def slider(proposal: Proposal) -> Slider:
    """A range on the grid around the interval in force and the proposed one."""
    case, lead = proposal.case, proposal.advice.lead
    marks = [each for each in (case.current, proposal.advice.proposed) if each]
    marks = marks or [min(lead.typical_life if lead else case.life, case.life)]
    step = case.grid.step
    low = max(round(min(marks) * 0.3 / step), 1) * step
    high = max(round(max(marks) * 1.6 / step) * step, low + step)
    return Slider(min=low, max=high, step=step, value=marks[-1])
