"""The method as its sources give it: failure ages only, and renewal at t0 + η."""

import math
from dataclasses import replace

from macad.case.case import Case, Note
from macad.decision.advice import Action, Advice, Ground
from macad.decision.assessment import Assessment, assess, governing, periodic_interval
from macad.decision.guards import site_limits, within_max_interval
from macad.decision.outlook import Outlook
from macad.life.model import published_model
from macad.risk.zones import Zone
from macad.statistics.belief import Belief
from macad_rules.ruleset import RuleSet


def advise_published(case: Case, rules: RuleSet) -> Advice:
    assessments = tuple(
        assess(case, mode, published_model(mode), rules, published=True) for mode in case.modes
    )
    lead = governing(assessments)
    if lead is None or lead.model.life is None:
        return Advice("published", assessments, None, Action.COLLECT, Ground.TOO_LITTLE)
    action, ground, proposed = _by_the_tree(case, lead)
    held_back: tuple[Note, ...] = ()
    # What class, law or the site forbids is forbidden whatever the method.
    if action in (Action.EXTEND, Action.WITHDRAW):
        after = proposed or math.inf
        held_back = tuple(note for limit, note in site_limits(case) if after > limit * (1 + 1e-9))
        if held_back:
            action, ground, proposed = Action.KEEP, Ground.HELD, None
    needs_modification = any(each.offers("modification") for each in assessments)
    if needs_modification and action not in (Action.SHORTEN, Action.INTRODUCE):
        action, ground, proposed = Action.MODIFY, Ground.RISK, None
    outlook = Outlook(case, Belief.certain(assessments[0].model.life or lead.model.life))
    watch = lead.watch if lead.offers("on-condition") else None
    if watch:
        alike = [e for e in assessments if e.offers("on-condition") and e.watch == watch]
        watch = replace(watch, by_mode={each.mode.name: watch.caught for each in alike})
    advice = Advice(
        "published",
        assessments,
        lead,
        action,
        ground,
        proposed,
        held_back,
        watch,
        needs_modification,
        outlook,
        outlook.watching(watch),
    )
    return within_max_interval(case, advice)


def _by_the_tree(case: Case, lead: Assessment) -> tuple[Action, Ground, float | None]:
    if not lead.offers("periodic") or lead.model.life is None:
        ground = Ground.ACCEPTABLE if lead.zone == Zone.ACCEPTABLE else Ground.NO_WEAR
        return Action.KEEP if case.current is None else Action.WITHDRAW, ground, None
    interval = periodic_interval(case, lead.model.life)
    if interval is None or (case.current is None and interval >= case.life):
        return Action.KEEP, Ground.SUITS, None
    if case.current is None:
        return Action.INTRODUCE, Ground.WEAR, interval
    if math.isclose(interval, case.current):
        return Action.KEEP, Ground.SUITS, None
    return Action.SHORTEN if interval < case.current else Action.EXTEND, Ground.WEAR, interval
