"""How sure a proposal is: a level for sorting, and the reason in words."""

from macad.case.case import Case, Note
from macad.decision.advice import Advice
from macad.decision.flags import EXTRAPOLATED
from macad.life.model import Basis
from macad.wording.figures import counted

_FAILURES_FOR = {"high": 20, "medium": 8}


def confidence(case: Case, advice: Advice, flags: list[Note]) -> dict[str, str]:
    """A flag costs a level. However many failures there are, an extrapolation is unsure."""
    level, text = _from_the_data(case, advice)
    if flags and level != "low":
        sure = level == "high" and all(each.name != EXTRAPOLATED for each in flags)
        level = "medium" if sure else "low"
        text += " See the warnings."
    return {"level": level, "text": text}


def _from_the_data(case: Case, advice: Advice) -> tuple[str, str]:
    lead = advice.lead
    estimate = (lead.mode if lead else case.whole).estimate
    failures = counted(estimate.failures, "failure")
    basis = f"It rests on {failures} and {counted(estimate.suspensions, 'part')} that did not fail"
    if lead and lead.mode.name is not None:
        basis += f' as "{lead.mode.name}"'
    if lead is None and not estimate.failures + estimate.suspensions:
        return "low", "No part of known age is on record."
    if lead is None or lead.model.life is None:
        return "low", f"{basis}: too few failures to tell how the part ages."
    if lead.model.basis == Basis.STATED:
        return "medium", "It rests on a stated life, and is as sure as that figure is."
    if advice.method == "published":
        if estimate.suspensions:
            ignored = counted(estimate.suspensions, "part")
            return "low", f"It rests on {failures}, and ignores {ignored} that did not fail."
        return _level(estimate.failures), f"It rests on {failures}, with no bounds."
    if (shapes := lead.model.shapes) is None:
        return _level(
            estimate.failures
        ), f"{basis}, with the stated shape, {lead.model.life.shape:g}."
    if lead.model.basis == Basis.POOLED_SHAPE:
        basis += f", with a shape pooled over the family {case.stated.family}"
    low, high = shapes.low, shapes.high
    return _level(estimate.failures), (
        f"{basis}. The shape lies between {low:.2f} and {high:.2f} (90% bounds); above 1 means "
        "wear-out."
    )


def _level(failures: int) -> str:
    return next((level for level, least in _FAILURES_FOR.items() if failures >= least), "low")
