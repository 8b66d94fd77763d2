"""Which failure mode governs a component's task, and which others might if more were known."""

from collections.abc import Sequence

from macad.case.case import Case
from macad.decision.assessment import Assessment
from macad.life.model import Basis, counted_model
from macad.risk.zones import Zone, worst_zone


def governing(case: Case, assessments: Sequence[Assessment]) -> Assessment | None:
    """The worst zone; in it the highly predictable modes; among those the shortest lived.

    A fit of the whole mixes the modes, so it governs only where no single mode is as pressing.
    But a mode's own life overstates the part's where many failures name no mode, or where one
    predictable wear goes under many names.
    """
    whole, *modes = (each.mode.estimate.failures for each in assessments)
    modes_known = sum(modes) >= case.parameters.least_share_with_a_mode * whole

    def rank(each: Assessment) -> tuple[object, ...]:
        mixed, stated = each.mode.name is None, each.model.basis == Basis.STATED
        periodic = each.offers("periodic")
        gives_way = not stated and mixed == (periodic and modes_known)
        age = each.life.typical_age
        return (-(each.zone or 0), not periodic, gives_way, not each.predictable, age)

    lead = min((each for each in assessments if each.model.sound), key=rank, default=None)
    first = assessments[0]
    if lead and lead.zone == first.zone and first.offers("periodic") and first.predictable:
        longest = case.parameters.most_life_overstated * first.life.typical_age
        return first if lead.life.typical_age > longest else lead
    return lead


def suspects(
    case: Case, assessments: Sequence[Assessment], lead: Assessment | None
) -> tuple[Assessment, ...]:
    """Failures too few to fit that would, at their rate so far, outweigh what the fits show."""
    found = []
    for each in assessments:
        estimate, significance = each.mode.estimate, each.mode.significance
        if each.model.sound or not (estimate.failures and estimate.exposure > 0):
            continue
        if lead and significance.greatest <= lead.mode.significance.greatest:
            continue
        model = counted_model(estimate, each.model)
        elff = case.life / model.life.typical_age
        zone = worst_zone(significance, elff, case.governing)
        if zone > ((lead.zone or 0) if lead else Zone.UNDESIRABLE):
            found.append(Assessment(each.mode, model, elff, zone))
    return tuple(found)
