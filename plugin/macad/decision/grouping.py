"""Moving an interval onto a stop that the machine has anyway, where that costs little."""

import math
from dataclasses import replace

from macad.case.case import Case
from macad.case.grid import SLACK
from macad.decision.advice import Action, Advice, Ground, Grouping
from macad.decision.assessment import elff_at
from macad.decision.guards import LONGEST_STEP, ceilings, risk_veto
from macad.decision.outlook import Rates
from macad.risk.zones import worsens

MOST_ADDED_COST = 0.02
# Without costs: neither the failures nor the jobs in all may rise by more than this.
MOST_ADDED_WORK = 0.10


def with_grouping(case: Case, advice: Advice) -> Advice:
    """A move is made where the site has asked for it with `stops`, and otherwise only shown."""
    asked, best = bool(case.stated.stops), advice.interval_after(case.current)
    outlook = advice.watched_outlook
    if not (case.stops and best and outlook and advice.lead and (asked or advice.proposed)):
        return advice
    if advice.action == Action.MODIFY or any(_is_multiple(best, stop) for stop in case.stops):
        return advice
    stops = {
        whole(best / stop) * stop: stop for stop in case.stops for whole in (math.floor, math.ceil)
    }
    near = sorted(each for each in stops if best / LONGEST_STEP <= each <= best * LONGEST_STEP)
    if not near:
        return advice
    base, *others = outlook.at(best, *near)

    def added(rates: Rates) -> float:
        if case.has_costs:
            return rates.cost / base.cost - 1
        work = (rates.failures + rates.jobs) / max(base.failures + base.jobs, 1e-300)
        return max(rates.failures / max(base.failures, 1e-300), work) - 1

    for interval, rates in sorted(zip(near, others, strict=True), key=lambda pair: added(pair[1])):
        if added(rates) > (MOST_ADDED_COST if case.has_costs else MOST_ADDED_WORK):
            break
        if _allowed(case, advice, best, interval):
            grouping = Grouping(
                interval,
                best,
                stops[interval],
                asked,
                rates.failures - base.failures,
                rates.jobs - base.jobs,
                rates.cost - base.cost if case.has_costs else None,
            )
            advice = replace(advice, grouping=grouping)
            return _moved(case, advice, interval) if asked else advice
    return advice


def _is_multiple(interval: float, stop: float) -> bool:
    return math.isclose(interval, round(interval / stop) * stop, rel_tol=SLACK)


def _allowed(case: Case, advice: Advice, best: float, interval: float) -> bool:
    if not case.shortest <= interval <= case.longest or interval >= case.life:
        return False
    if not math.isclose(case.grid.nearest(interval), interval, rel_tol=SLACK):
        return False
    for each in advice.assessments:
        if life := each.model.life:
            here, there = (elff_at(case, life, at, case.renewed) for at in (best, interval))
            if worsens(each.mode.significance, here, there, case.governing):
                return False
    now = case.renewal_age(case.current)
    if interval > now * (1 + SLACK):
        reach = min(limit for limit, _ in ceilings(case, now, advice.assessments))
        supported = advice.action == Action.EXTEND
        return supported and interval <= reach and not risk_veto(case, advice.assessments, interval)
    if interval < now * (1 - SLACK):
        return advice.lead is not None and advice.lead.offers("periodic")
    return advice.ground != Ground.RISK


def _moved(case: Case, advice: Advice, interval: float) -> Advice:
    if case.current and math.isclose(interval, case.current, rel_tol=SLACK):
        action = Action.MODIFY if advice.needs_modification else Action.KEEP
        ground = Ground.RISK if advice.needs_modification else Ground.GROUPING
        return replace(advice, action=action, ground=ground, proposed=None)
    if case.current and interval < case.current and advice.action != Action.SHORTEN:
        return replace(advice, action=Action.SHORTEN, ground=Ground.GROUPING, proposed=interval)
    return replace(advice, proposed=interval)
