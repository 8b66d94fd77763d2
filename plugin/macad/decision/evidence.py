"""The same tree on sound inputs: every life counted, wear-out shown, and guarded extensions."""

from collections.abc import Sequence
from dataclasses import replace

from macad.case.case import Case, Note
from macad.case.grid import SLACK
from macad.decision.advice import Action, Advice, Ground
from macad.decision.assessment import (
    Assessment,
    assess,
    elff_at,
    extrapolated,
    governing,
    periodic_interval,
)
from macad.decision.extension import extension, no_wear_in_sight
from macad.decision.grouping import with_grouping
from macad.decision.guards import elff_bound, within_max_interval
from macad.decision.on_condition import on_condition
from macad.decision.outlook import Outlook
from macad.decision.suspects import suspects
from macad.life.model import Basis, evidence_model
from macad.risk.zones import Zone, worst_zone
from macad.wording.figures import span
from macad_rules.ruleset import RuleSet

# A smaller saving is within the error of the costs themselves, and not worth more overhauls.
LEAST_SAVING = 0.01
_LEAST_PREVENTED_A_JOB = 0.1
_OFFSET = Note(
    "other-mode", "Renewing it sooner would add about as many early failures as it saves."
)
_OTHER_MODE = Note(
    "other-mode", "A shorter interval would worsen the risk of another failure mode."
)


def advise_evidence(case: Case, rules: RuleSet) -> Advice:
    assessments = tuple(
        assess(case, mode, evidence_model(case, mode), rules) for mode in case.modes
    )
    lead = governing(assessments)
    outlook = Outlook.of(case, assessments, lead or assessments[0])
    watch, watched, policy_costs = on_condition(case, assessments, lead, outlook)
    advice = Advice(
        "evidence",
        assessments,
        lead,
        *_unchanged(case, lead),
        watch=watch,
        needs_modification=any(each.offers("modification") for each in assessments),
        outlook=outlook,
        watched_outlook=watched,
        policy_costs=policy_costs,
        suspects=suspects(case, assessments, lead),
    )
    if lead and watched and (wearing := _wearing(case, assessments, lead)):
        if case.positions_pooled and wearing.model.basis != Basis.STATED:
            # The time between jobs on a machine is no part's life.
            unsure = replace(advice, action=Action.COLLECT, ground=Ground.POSITIONS_UNKNOWN)
            return within_max_interval(case, replace(unsure, needs_modification=False))
        advice = _with_earlier_renewal(case, advice, wearing, watched)
    if not advice.proposed:
        advice = _without_shortening(case, advice)
    return with_grouping(case, within_max_interval(case, advice))


def _wearing(case: Case, assessments: Sequence[Assessment], lead: Assessment) -> Assessment | None:
    """The mode that earlier renewal is for. Costs count every mode, also the less grave."""
    if lead.offers("periodic"):
        return lead
    return next((each for each in assessments if each.offers("periodic") and case.has_costs), None)


def _without_shortening(case: Case, advice: Advice) -> Advice:
    if advice.suspects and not advice.needs_modification:
        return replace(advice, action=Action.COLLECT, ground=Ground.SUSPECT)
    if case.current is not None:
        advice = _with_extension(case, case.current, advice)
    if not advice.needs_modification:
        return advice
    if ground := _unsure_of_the_risk(case, advice.assessments):
        return replace(advice, action=Action.COLLECT, ground=ground, needs_modification=False)
    return replace(advice, action=Action.MODIFY, ground=Ground.RISK, proposed=None)


def _unsure_of_the_risk(case: Case, assessments: Sequence[Assessment]) -> Ground | None:
    """Why a call for a redesign may rest on an overstated risk, if it does."""
    if case.positions_pooled:
        return Ground.POSITIONS_UNKNOWN
    for each in assessments:
        if each.offers("modification"):
            if not extrapolated(case, each):
                return None
            least = elff_bound(case, each, case.current, level=0.05)
            if worst_zone(each.mode.significance, least, case.governing) == Zone.UNACCEPTABLE:
                return None
    return Ground.TOO_YOUNG


def _unchanged(case: Case, lead: Assessment | None) -> tuple[Action, Ground]:
    if lead is None:
        return Action.COLLECT, Ground.TOO_LITTLE
    if lead.zone == Zone.ACCEPTABLE:
        return Action.KEEP, Ground.ACCEPTABLE
    if lead.model.wears_out:
        return Action.KEEP, Ground.SUITS
    hinted = any(each.note.name in ("late-wear", "poor-fit") for each in case.ceilings)
    clear = no_wear_in_sight(lead) and not hinted
    return Action.KEEP, Ground.NO_WEAR if clear else Ground.WEAR_UNPROVEN


def _with_earlier_renewal(case: Case, advice: Advice, lead: Assessment, outlook: Outlook) -> Advice:
    assert lead.model.life is not None
    now = case.renewal_age(case.current)
    if case.has_costs:
        interval, ground = outlook.cheapest(case.shortest, min(now, case.longest)), Ground.COST
        if interval:
            before, after = outlook.at(now, interval)
            interval = interval if after.cost < before.cost * (1 - LEAST_SAVING) else None
    else:
        interval, ground = periodic_interval(case, lead.model.life), Ground.WEAR
        if case.current and lead.typical_life < now <= case.shortest * (1 + SLACK):
            advice = replace(advice, ground=Ground.HELD, held_back=(_none_shorter(case),))
        if interval and interval < now and _offset_by_other_modes(outlook, now, interval):
            advice, interval = replace(advice, ground=Ground.HELD, held_back=(_OFFSET,)), None
    if interval and interval < now and _worsens_a_risk(case, advice, interval):
        advice, interval = replace(advice, held_back=(_OTHER_MODE,)), None
    for each in advice.assessments:
        safe = each.safe_interval
        if safe and each.offers("periodic") and safe < (interval or now):
            interval, ground = safe, Ground.RISK
    if not interval or interval >= now * (1 - SLACK):
        return advice
    action = Action.INTRODUCE if case.current is None else Action.SHORTEN
    # Shortening for one mode can take another, which fails early in life, past the limit.
    still_unacceptable = any(
        _zone_at(case, advice, each, interval) == Zone.UNACCEPTABLE for each in _judged(advice)
    )
    return replace(
        advice,
        action=action,
        ground=ground,
        proposed=interval,
        held_back=(),
        needs_modification=advice.needs_modification or still_unacceptable,
    )


def _offset_by_other_modes(outlook: Outlook, now: float, interval: float) -> bool:
    if not outlook.competing:
        return False
    before, after = replace(outlook, watch=None).at(now, interval)
    return before.failures - after.failures < _LEAST_PREVENTED_A_JOB * (after.jobs - before.jobs)


def _none_shorter(case: Case) -> Note:
    name, key = ("min-interval", "min_interval") if case.stated.min_interval else ("grid", "grid")
    return Note(name, f"Nothing shorter than {span(case.shortest, case.unit)} fits the {key}.")


def _judged(advice: Advice) -> list[Assessment]:
    return [each for each in advice.assessments if each.model.sound and each.model.life]


def _elff_at(case: Case, each: Assessment, interval: float) -> float:
    assert each.model.life is not None
    return elff_at(case, each.model.life, interval, case.renewed)


def _zone_at(case: Case, advice: Advice, each: Assessment, interval: float) -> Zone:
    elff = _elff_at(case, each, interval) * advice.missed(each)
    return worst_zone(each.mode.significance, elff, case.governing)


def _worsens_a_risk(case: Case, advice: Advice, interval: float) -> bool:
    """Into a worse zone, or further where it is unacceptable already."""
    for each in _judged(advice):
        zone = _zone_at(case, advice, each, interval)
        if zone > (each.zone or 0):
            return True
        if zone == Zone.UNACCEPTABLE and _elff_at(case, each, interval) > 1.01 * (each.elff or 0):
            return True
    return False


def _with_extension(case: Case, current: float, advice: Advice) -> Advice:
    step = extension(case, current, advice.assessments, advice.watched_outlook)
    advice = replace(advice, held_back=advice.held_back + step.held_back)
    if step.ground is None:
        return advice
    if step.interval is None:
        return replace(
            advice, action=Action.KEEP, ground=advice.ground if advice.lead else Ground.HELD
        )
    if step.interval >= case.life:
        return replace(advice, action=Action.WITHDRAW, ground=step.ground)
    return replace(advice, action=Action.EXTEND, ground=step.ground, proposed=step.interval)
