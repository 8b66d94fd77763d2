"""The warnings on a proposal: those about its records, and those about the advice itself."""

from typing import Any

from macad.case.case import Case, Note
from macad.decision.advice import Advice, Ground
from macad.decision.assessment import Assessment, extrapolated
from macad.risk.zones import Zone
from macad.wording.figures import figure, span

EXTRAPOLATED = "extrapolated"
_MOST_JOBS_A_FAILURE = 20
_DETECTION_ASSUMED = Note(
    "detection-assumed",
    "Watching for signs alone might hold this risk. State `detection` for it to be counted on.",
)


def flags_of(case: Case, advice: Advice, effects: dict[str, Any]) -> list[Note]:
    flags = list(case.flags)
    suspected = {each.mode.name: each.zone for each in advice.suspects}
    for each in advice.assessments:
        if each.model.flag:
            flags.append(each.model.flag)
        if Zone.UNACCEPTABLE in (each.zone, suspected.get(each.mode.name)) and not each.model.sound:
            name = "This part" if each.mode.name is None else f'The mode "{each.mode.name}"'
            text = f"{name} may be an unacceptable risk, going by its few failures so far."
            flags.append(Note("may-be-unacceptable", text))
    if advice.lead and extrapolated(case, advice.lead):
        flags.append(_extrapolated(case))
    if advice.ground == Ground.RISK and advice.proposed:
        flags += _heavy_work(case, effects["before"], effects["after"])
        if advice.watch and any(_watching_would_do(each) for each in advice.assessments):
            flags.append(_DETECTION_ASSUMED)
    return flags


def _watching_would_do(each: Assessment) -> bool:
    return bool(each.safe_interval and each.facts and each.facts.watching_suffices == "yes")


def _failures_so_far(case: Case) -> float:
    """A year, over all positions."""
    whole = case.whole.estimate
    return whole.failures / (whole.exposure or 1.0) * case.per_year * case.positions


def _extrapolated(case: Case) -> Note:
    oldest, so_far = span(case.whole.estimate.oldest, case.unit), _failures_so_far(case)
    text = (
        f"No part on record is older than {oldest}, so the risk and the failures at greater ages "
        f"are extrapolated. So far there are {figure(so_far, 2)} failures a year."
    )
    return Note(EXTRAPOLATED, text)


def _heavy_work(case: Case, before: dict[str, Any], after: dict[str, Any]) -> list[Note]:
    if before["failures"] is None:
        return []
    jobs = after["preventive_jobs"] - before["preventive_jobs"]
    failures = _failures_so_far(case) or before["failures"]
    if jobs <= _MOST_JOBS_A_FAILURE * failures:
        return []
    text = (
        f"This adds {figure(jobs, 2)} jobs a year, against {figure(failures, 2)} failures. Check "
        "the classes, the service life and the criterion, and consider a design change instead."
    )
    return [Note("heavy-work", text)]
