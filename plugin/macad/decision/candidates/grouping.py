"""Moving an interval onto a stop that the machine has anyway, where that costs little."""

import math

from macad.case.grid import SLACK
from macad.decision.advice import Advice, Grouping
from macad.decision.assessment import elff_at
from macad.decision.limits import Limits
from macad.decision.outlook import YearlyRates
from macad.risk.zones import worsens
from macad_rules.engine.actions import Action
from macad_rules.engine.guards import Guard


def nearest_stop(advice: Advice, limits: Limits) -> Grouping | None:
    """It is `applied` where the site has asked for that with `stops`, and otherwise only shown."""
    appraisal, best = advice.appraisal, advice.interval_after
    case, outlook = appraisal.case, appraisal.watched_outlook
    asked, parameters = bool(case.stated.stops), case.parameters
    if not (case.stops and best and outlook and appraisal.lead and (asked or advice.proposed)):
        return None
    if appraisal.published or advice.offers.positions_unknown or advice.action == Action.MODIFY:
        return None
    if any(_is_multiple(best, stop) for stop in case.stops):
        return None
    stops = {
        whole(best / stop) * stop: stop for stop in case.stops for whole in (math.floor, math.ceil)
    }
    reach = 1 + parameters.longest_step
    if not (near := sorted(each for each in stops if best / reach <= each <= best * reach)):
        return None
    base, *others = outlook.at(best, *near)
    most = parameters.most_added_work_at_a_stop
    most = parameters.most_added_cost_at_a_stop if case.has_costs else most

    def added(rates: YearlyRates) -> float:
        if case.has_costs:
            return rates.cost / base.cost - 1
        work = (rates.failures + rates.jobs) / max(base.failures + base.jobs, 1e-300)
        return max(rates.failures / max(base.failures, 1e-300), work) - 1

    for interval, rates in sorted(zip(near, others, strict=True), key=lambda pair: added(pair[1])):
        if added(rates) <= most and _allowed(advice, limits, best, interval):
            cost = rates.cost - base.cost if case.has_costs else None
            failures, jobs = rates.failures - base.failures, rates.jobs - base.jobs
            return Grouping(interval, best, stops[interval], asked, failures, jobs, cost)
    return None


def guards_against_a_stop(advice: Advice, taken: Grouping | None, limits: Limits) -> list[Guard]:
    """Those of the site that keep the interval off the stop that it would be moved to."""
    if (ours := limits.ours_alone()) is limits:
        return []
    best = nearest_stop(advice, ours)
    if best is None or not best.applied or (taken and taken.interval == best.interval):
        return []
    forbidding = limits.rule_on(best.interval, _reason(advice, best.interval)).forbidding
    return [each for each in forbidding if each not in advice.held_back]


def _reason(advice: Advice, interval: float) -> str | None:
    case = advice.appraisal.case
    now = case.renewal_age(case.current)
    same_way = advice.proposed and (advice.proposed > now) == (interval > now)
    return advice.reason if same_way and advice.reason != "limit" else "stop"


def _is_multiple(interval: float, stop: float) -> bool:
    return math.isclose(interval, round(interval / stop) * stop, rel_tol=SLACK)


def _allowed(advice: Advice, limits: Limits, best: float, interval: float) -> bool:
    case, lead = advice.appraisal.case, advice.appraisal.lead
    if not case.shortest <= interval <= case.longest or interval >= case.life:
        return False
    if not math.isclose(case.grid.nearest(interval), interval, rel_tol=SLACK):
        return False
    for each in advice.appraisal.assessments:
        if each.life.is_known:
            here, there = (elff_at(case, each.life, at) for at in (best, interval))
            if worsens(each.mode.significance, here, there, case.governing):
                return False
    now = case.renewal_age(case.current)
    if math.isclose(interval, now, rel_tol=SLACK):
        return advice.reason != "risk"
    renewable = lead is not None and lead.offers("periodic")
    supported = advice.action == Action.EXTEND if interval > now else renewable
    return supported and not limits.rule_on(interval, _reason(advice, interval)).forbidding
