"""A step to a longer interval: only where the history supports it and no guard forbids it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from macad.case.case import Case, Note
from macad.case.grid import SLACK
from macad.decision.advice import Action, Ground
from macad.decision.assessment import Assessment
from macad.decision.guards import (
    LONGEST_STEP,
    ceilings,
    elff_bound,
    pessimistic_beliefs,
    risk_veto,
)
from macad.decision.outlook import Outlook
from macad.life.estimates import ENOUGH_FAILURES
from macad.life.previous_analysis import LATER_SAVING
from macad.risk.zones import Zone, worst_zone
from macad.statistics.belief import weighted_quantile
from macad.wording.figures import span

LEAST_SAVING = 0.002
# At this shape a full step raises the failure rate by about a tenth.
MILDEST_WEAR = 1.5
# Survival supports a step if, at worst, one part in four fails before the new interval.
_MOST_HAZARD = -math.log(0.75)
_CANDIDATES = 5


class Step(NamedTuple):
    """`interval` is the service life for a withdrawal, and None where no step is taken.

    `ground` is what supports a step, also one that `held_back` then forbids.
    """

    interval: float | None
    ground: Ground | None
    held_back: tuple[Note, ...] = ()


def extension(
    case: Case, current: float, assessments: Sequence[Assessment], outlook: Outlook | None
) -> Step:
    limits = ceilings(case, current, assessments)
    blocking = tuple(note for limit, note in limits if limit <= current * (1 + SLACK))
    full_step = min(LONGEST_STEP * current, case.life)
    reach = min(limit for limit, _ in limits)
    candidates = [] if blocking else _candidates(case, current, reach)
    if not candidates:
        grounds = _supported(case, current, [full_step], assessments, outlook)
        if grounds and not blocking:
            text = f"The next interval that may be used is past {span(reach, case.unit)}."
            blocking = (Note("grid", text), *(note for limit, note in limits if limit == reach))
        return Step(None, grounds[0][1] if grounds else None, blocking)
    supported = _supported(case, current, candidates, assessments, outlook)
    veto = None
    for interval, ground in supported:
        if note := risk_veto(case, assessments, interval):
            veto = note
            continue
        held = [veto] if veto else []
        if interval == candidates[0] and interval < case.life:
            held += [note for limit, note in limits if limit == reach]
        return Step(interval, ground, tuple(held))
    return Step(None, supported[0][1], (veto,)) if veto else Step(None, None)


def _candidates(case: Case, current: float, reach: float) -> list[float]:
    """Longest first. A step that reaches the service life is a withdrawal."""
    least = max(current * (1 + 1e-6), case.shortest)
    points = case.grid.points(least, min(reach, case.life), _CANDIDATES)
    longer = [point for point in reversed(points) if point < case.life]
    # With no task, nothing would hold a part to max_interval.
    withdrawable = reach >= case.life * (1 - SLACK) and not case.stated.max_interval
    return [case.life, *longer] if withdrawable else longer


def _supported(
    case: Case,
    current: float,
    candidates: list[float],
    assessments: Sequence[Assessment],
    outlook: Outlook | None,
) -> list[tuple[float, Ground]]:
    """The candidates that the history speaks for, best first, each with its ground."""
    whole = assessments[0]
    if outlook is None or (
        not whole.model.sound and whole.mode.estimate.failures >= ENOUGH_FAILURES
    ):
        return []
    if case.has_costs:
        looked_before = (
            case.previous_analysis is not None and case.previous_analysis.action == Action.KEEP
        )
        least = LATER_SAVING if looked_before else LEAST_SAVING
        now, *costs = (rates.cost for rates in outlook.at(current, *candidates))
        ground = Ground.COST if whole.model.sound else Ground.SURVIVAL
        cheaper = sorted(zip(costs, candidates, strict=True))
        return [(interval, ground) for cost, interval in cheaper if cost < now * (1 - least)]
    supported = []
    for interval in candidates:
        grounds = [_ground(case, each, interval) for each in assessments]
        if grounds[0] and all(grounds):
            supported.append((interval, grounds[0]))
    return supported


def no_wear_in_sight(each: Assessment) -> bool:
    """More than wear-out not being shown: the records rule out all but the mildest."""
    life, shapes = each.model.life, each.model.shapes
    if life is None or each.model.wears_out or not each.model.sound:
        return False
    return shapes.high < MILDEST_WEAR if shapes else not life.t0


def _ground(case: Case, each: Assessment, interval: float) -> Ground | None:
    if each.model.sound:
        if each.zone == Zone.ACCEPTABLE:
            return Ground.ACCEPTABLE
        return Ground.NO_WEAR if no_wear_in_sight(each) else None
    beliefs = pessimistic_beliefs(each)
    hazards = [weighted_quantile(*belief.spread(interval), 0.95) for belief in beliefs]
    if hazards and max(hazards) <= _MOST_HAZARD:
        return Ground.SURVIVAL
    bound = elff_bound(case, each, interval)
    acceptable = worst_zone(each.mode.significance, bound, case.governing) == Zone.ACCEPTABLE
    return Ground.SURVIVAL if acceptable and beliefs else None
