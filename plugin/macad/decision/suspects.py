"""Failures too few to fit that would, at their rate so far, outweigh what the fits show."""

from collections.abc import Sequence
from dataclasses import replace

from macad.case.case import Case
from macad.decision.assessment import Assessment
from macad.risk.zones import Zone, worst_zone
from macad.statistics.weibull import Weibull


def suspects(
    case: Case, assessments: Sequence[Assessment], lead: Assessment | None
) -> tuple[Assessment, ...]:
    """Each with the risk of its plain count: a fit to so few failures can be anything."""
    found = []
    for each in assessments:
        estimate, significance = each.mode.estimate, each.mode.significance
        if each.model.sound or not (estimate.failures and estimate.exposure > 0):
            continue
        if lead and significance.greatest <= lead.mode.significance.greatest:
            continue
        life = Weibull(1.0, estimate.exposure / estimate.failures)
        elff = case.life / life.scale
        zone = worst_zone(significance, elff, case.governing)
        if zone > ((lead.zone or 0) if lead else Zone.UNDESIRABLE):
            found.append(Assessment(each.mode, replace(each.model, life=life), elff, zone))
    return tuple(found)
