"""Another interval tried on a proposal: its effect, and every guard that it would pass."""

from dataclasses import dataclass
from typing import Any

from macad.case.grid import SLACK
from macad.common.results import Result
from macad.errors import InputError
from macad.proposal.proposal import Proposal
from macad.proposal.result import ComponentResult, Effect
from macad.review import PlannerLimits
from macad.wording.figures import span

_SHORTEST_SHARE_OF_LIFE = 1e-6


@dataclass(frozen=True)
class Trial:
    """`refusals` cannot be overruled; `cautions` say why MA-CAD would not propose this itself."""

    interval: float
    effect: Effect
    refusals: list[str]
    cautions: list[str]
    needs_approval: bool

    def to_dict(self) -> dict[str, Any]:
        guards = {"refusals": self.refusals, "cautions": self.cautions}
        asks = {"needs_approval": self.needs_approval}
        return {"interval": self.interval, **self.effect.to_dict(), **guards, **asks}


def try_interval(
    proposal: Proposal, interval: float, stored: ComponentResult, limits: PlannerLimits
) -> Trial:
    """`stored` is the result as it was proposed, which alone knows of the hazard trees."""
    case, say = proposal.case, limits.setup.say
    if interval < (least := case.life * _SHORTEST_SHARE_OF_LIFE):
        raise InputError(f"That interval is too short. Try {span(least, case.unit)} or more.")
    refusals, approvals, cautions = limits.on(interval)
    cautions = [*approvals, *cautions]
    ends = (case.current, stored.interval_after)
    if stored.hazards and all(each and interval > each * (1 + SLACK) for each in ends):
        cautions += [note.text for note in stored.held_back if note.name.startswith("hazard")]
        cautions.append(say("pages.what-if-hazard"))
    if interval >= case.life:
        cautions.append(say("pages.what-if-never-due", life=span(case.life, case.unit)))
    effect = proposal.effect_at(interval)
    if effect.zone == "unacceptable" != stored.effects.after.zone:
        cautions.append(say("pages.what-if-unacceptable"))
    return Trial(interval, effect, refusals, list(dict.fromkeys(cautions)), bool(approvals))


class Slider(Result):
    min: float
    max: float
    step: float
    value: float


def slider(proposal: Proposal) -> Slider:
    """A range on the grid around the interval in force and the proposed one."""
    case, lead = proposal.case, proposal.appraisal.lead
    marks = [each for each in (case.current, proposal.advice.proposed) if each]
    marks = marks or [min(lead.life.typical_age if lead else case.life, case.life)]
    step = case.grid.step
    low = max(round(min(marks) * 0.3 / step), 1) * step
    high = max(round(max(marks) * 1.6 / step) * step, low + step)
    return Slider(min=low, max=high, step=step, value=marks[-1])
