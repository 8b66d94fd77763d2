"""The one on-condition task that a proposal orders, and what it does for each failure mode."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from macad.case.case import Case
from macad.decision.assessment import Assessment
from macad.decision.candidates.inspection import Watch, caught_at
from macad.decision.outlook import Outlook
from macad.risk.zones import Zone


class OnCondition(NamedTuple):
    """`outlook` is with the task; `policy_costs` are a year, of each policy alone."""

    watch: Watch | None
    outlook: Outlook | None
    policy_costs: dict[str, float | None] | None = None


def on_condition(
    case: Case, assessments: Sequence[Assessment], lead: Assessment | None, outlook: Outlook | None
) -> OnCondition:
    if lead is None or outlook is None or (watch := _ordered(case, assessments, lead)) is None:
        return OnCondition(None, outlook)
    watched = outlook.watching(watch)
    if not (case.has_costs and lead.zone == Zone.UNDESIRABLE and watch.practical):
        return OnCondition(watch, watched)
    if (case.stated.inspection_cost if watch.every else case.stated.monitoring_cost) is None:
        # Work of unknown cost is recommended, but must not look free when an interval is chosen.
        return OnCondition(replace(watch, counted=False), outlook)
    best = outlook.cheapest(case.shortest, case.longest) if lead.offers("periodic") else None
    costs = {
        "corrective": outlook.at(case.life)[0].cost,
        "periodic": best and outlook.at(best)[0].cost,
        "on-condition": watched.at(case.life)[0].cost,
    }
    if costs["on-condition"] == min(cost for cost in costs.values() if cost is not None):
        return OnCondition(watch, watched, costs)
    return OnCondition(None, outlook, costs)


def _ordered(case: Case, assessments: Sequence[Assessment], lead: Assessment) -> Watch | None:
    """What every unacceptable mode needs; where there is none, what the worst mode does."""
    watchable = [each for each in assessments if each.offers("on-condition") and each.watch]
    if not watchable:
        return None
    worst = min(watchable, key=lambda each: (-(each.zone or 0), each is not lead))
    needing = [each for each in watchable if each.zone == Zone.UNACCEPTABLE] or [worst]
    needed = [each.watch for each in needing if each.watch]
    task = min(needed, key=lambda each: (not each.practical, each.every is None, each.every or 0))
    if not task.practical:
        return task
    monitored = any(each.every is None for each in needed)
    by_mode = {}
    for each in watchable:
        if each.mode.seen_by == "monitoring":
            by_mode[each.mode.name] = each.watch.caught if each.watch and monitored else 0.0
        elif task.every:
            by_mode[each.mode.name] = caught_at(case, each.mode, task.every)
    return replace(
        task,
        caught=_share_of_all(assessments, by_mode),
        by_mode=by_mode,
        with_monitoring=monitored and task.every is not None,
    )


def _share_of_all(assessments: Sequence[Assessment], caught: dict[str | None, float]) -> float:
    """A mode that is too rare or mild to be judged is seen as the whole is, if it gives signs."""
    whole, *modes = assessments
    usual = caught.get(None, 0.0)
    failures = whole.mode.estimate.failures
    weights = [float(e.mode.estimate.failures if failures else e.elff or 0) for e in modes]
    seen = sum(
        weight * caught.get(each.mode.name, usual if _seen_alike(each, whole) else 0.0)
        for each, weight in zip(modes, weights, strict=True)
    )
    labelled = sum(weights)
    total = failures or labelled
    return (seen + (total - labelled) * usual) / total if total else usual


def _seen_alike(each: Assessment, whole: Assessment) -> bool:
    one, other = each.mode, whole.mode
    return (one.seen_by, one.reaction_hours) == (other.seen_by, other.reaction_hours)
