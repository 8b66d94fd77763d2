"""Why the two methods give different advice, in a planner's words."""

from macad.case.case import Case
from macad.decision.advice import Action, Advice, Ground
from macad.life.model import Basis
from macad.risk.zones import Zone
from macad.wording.figures import counted


def why_methods_differ(case: Case, evidence: Advice, published: Advice) -> str:
    if (evidence.action, evidence.proposed) == (published.action, published.proposed):
        if evidence.needs_modification == published.needs_modification:
            return "Both methods give the same advice."
        asking = evidence if evidence.needs_modification else published
        return f"Only the {asking.method} method finds the risk unacceptable at that interval."
    lead = evidence.lead or evidence.assessments[0]
    estimate = lead.mode.estimate
    ranked, likeliest = estimate.ranked.life, estimate.likeliest.life
    if evidence.lead is None and published.lead:
        return (
            f"The published method draws a line through {counted(estimate.failures, 'failure')}; "
            "the evidence method does not act on so few."
        )
    if published.lead is None:
        return "The published method needs failures at two ages, and takes nothing from survival."
    reasons = []
    if case.renewed < 1 / 2 and ranked and likeliest:
        reasons.append(
            "The published method takes each failure as the end of a life, though the part was "
            f"mended and ran on, and finds shape {ranked.shape:.2f} against {likeliest.shape:.2f}."
        )
    elif lead.model.basis != Basis.STATED and estimate.suspensions and ranked and likeliest:
        way = "" if lead.mode.name is None else " in that way"
        reasons.append(
            f"The published method fits only the {counted(estimate.failures, 'failure')}, and "
            f"finds shape {ranked.shape:.2f}. Counting the {counted(estimate.suspensions, 'part')} "
            f"that did not fail{way} gives shape {likeliest.shape:.2f}"
            f"{'' if lead.model.wears_out else ': no wear-out is shown'}."
        )
    elif published.lead.model.wears_out and not lead.model.wears_out:
        reasons.append("The published method acts on wear-out that may be no more than chance.")
    if evidence.ground == Ground.RISK and lead.zone == Zone.UNACCEPTABLE and evidence.proposed:
        reasons.append("Only the evidence method shortens until the risk is within the limit.")
    elif case.has_costs:
        reasons.append("Only the evidence method weighs costs.")
    if published.action in (Action.EXTEND, Action.WITHDRAW):
        reasons.append("The evidence method lengthens an interval only in guarded steps.")
    return " ".join(reasons) or (
        "The published method always renews at the typical life; the evidence method changes an "
        "interval only where that is shown to help."
    )
