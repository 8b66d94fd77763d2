"""The advice in a planner's words: what to do, and why."""

import math

from macad.case.case import Case
from macad.decision.advice import Action, Advice, Ground, Grouping
from macad.decision.condition import Watch
from macad.decision.extension import MILDEST_WEAR
from macad.life.estimates import ENOUGH_FAILURES
from macad.life.model import Basis
from macad.wording.figures import counted, figure, listed, percent, span


def summary(case: Case, advice: Advice) -> str:
    """One sentence, with no statistics in it."""
    steps = [_what(case, advice)]
    if advice.watch:
        watch = advice.watch
        verb = "inspect" if watch.kind == "inspection" else "monitor"
        verb = "monitor it, and inspect" if watch.with_monitoring else verb
        every = f" every {span(watch.every, 'hours')}" if watch.every and watch.practical else ""
        steps.append(f"{verb} it{every} for early signs")
    if advice.needs_modification and advice.action != Action.MODIFY:
        steps.append("request a design change")
    return f"{', and '.join(steps)}, because {_why(case, advice)}."


def _what(case: Case, advice: Advice) -> str:
    name = case.component
    old, new = (span(each, case.unit) if each else "" for each in (case.current, advice.proposed))
    match advice.action:
        case Action.SHORTEN | Action.EXTEND:
            return f"{advice.action.title()} the renewal interval of {name} from {old} to {new}"
        case Action.INTRODUCE:
            return f"Start renewing {name} every {new}"
        case Action.WITHDRAW:
            return f"Stop renewing {name} every {old}"
        case Action.MODIFY:
            return f"Request a design change for {name}"
        case Action.COLLECT:
            return f"Leave {name} as it is and keep recording"
    return (
        f"Keep renewing {name} every {old}" if old else f"Leave {name} without a renewal interval"
    )


def _why(case: Case, advice: Advice) -> str:
    action, estimate = advice.action, case.whole.estimate
    match advice.ground:
        case Ground.RISK:
            return _risk(case, advice)
        case Ground.SUSPECT:
            return _suspect(advice)
        case Ground.LIMIT:
            return "the interval in force is past max_interval"
        case Ground.COST if action in (Action.SHORTEN, Action.INTRODUCE):
            return "it wears out, and the failures prevented cost more than the added work"
        case Ground.COST:
            return "the work saved is worth more than any failures that it adds"
        case Ground.WEAR if action == Action.EXTEND:
            return "the parts that failed typically lasted that long"
        case Ground.WEAR:
            return _wear(case, advice)
        case Ground.NO_WEAR if action in (Action.EXTEND, Action.WITHDRAW):
            return "old parts fail no more often than new ones, so renewal gains little"
        case Ground.NO_WEAR | Ground.WEAR_UNPROVEN if _another_mode_wears(advice):
            return "its gravest kind of failure shows no wear-out, though a lesser one does"
        case Ground.NO_WEAR if advice.lead and advice.lead.model.basis == Basis.STATED:
            return "its stated life has no wear-out, so renewing it sooner would prevent nothing"
        case Ground.NO_WEAR:
            return "the records show no wear-out, so renewing it sooner would not prevent failures"
        case Ground.WEAR_UNPROVEN:
            return "the records do not yet show whether it wears out"
        case Ground.ACCEPTABLE if action == Action.KEEP and case.current:
            return "its risk is acceptable, though a longer interval is not justified yet"
        case Ground.ACCEPTABLE:
            return "its failures are rare or mild enough for the risk to be acceptable"
        case Ground.SURVIVAL:
            failures = counted(estimate.failures, "failure") if estimate.failures else "no failure"
            return f"it has served {span(estimate.exposure, case.unit)} in all with {failures}"
        case Ground.TOO_YOUNG:
            return "its risk may be unacceptable, but no part is old enough yet to tell"
        case Ground.POSITIONS_UNKNOWN:
            return "the records do not say which of the like parts failed each time"
        case Ground.GROUPING:
            return "the job then falls on a stop that the machine has anyway"
        case Ground.HELD:
            reason = advice.held_back[0].text.split(":")[0].rstrip(".")
            return f"a change is held back: {reason[0].lower()}{reason[1:]}"
        case Ground.SUITS if case.has_costs and advice.method == "evidence":
            return "it wears out, and no other interval that may be used costs clearly less"
        case Ground.SUITS if case.current is None:
            return "it wears out too late for a renewal to fall due"
        case Ground.SUITS:
            return "it wears out, and nothing speaks for another interval"
    if estimate.failures >= ENOUGH_FAILURES:
        return "its failures do not yet show how life varies from part to part"
    if not estimate.failures:
        return "no failure of known age is on record yet"
    return f"{counted(estimate.failures, 'failure')} cannot show how it ages"


def _risk(case: Case, advice: Advice) -> str:
    assumed = {note.name for note in case.assumed} & {"safety", "operation", "criteria"}
    risk = f"{'on the assumed settings ' if assumed else ''}its risk is unacceptable"
    if advice.action != Action.MODIFY:
        if advice.needs_modification:
            return f"it wears out, {risk}, and renewal alone is not shown to be enough"
        if advice.watch and advice.watch.credit:
            return f"it wears out, {risk}, and this brings it within the limit"
        return f"it wears out, and {risk} unless it is renewed that soon"
    model = advice.lead.model if advice.lead else None
    if model and model.shapes and model.shapes.median > MILDEST_WEAR and not model.wears_out:
        return f"{risk} and the records do not yet show that renewing it sooner would help"
    return f"{risk} and no maintenance task brings it within the limit"


def _suspect(advice: Advice) -> str:
    worst = advice.worst_suspect
    failures = counted(worst.mode.estimate.failures, "failure")
    kind = "" if worst.mode.name is None else f' as "{worst.mode.name}"'
    return f"its risk may be {worst.zone}, and {failures}{kind} cannot show what would help"


def _another_mode_wears(advice: Advice) -> bool:
    return any(each.model.wears_out and each is not advice.lead for each in advice.assessments)


def _wear(case: Case, advice: Advice) -> str:
    whole = advice.assessments[0]
    speaking = whole if whole.model.sound and case.current else advice.lead
    life = speaking.model.life if speaking else None
    assert life is not None
    if case.current is None:
        return f"it wears out, typically after {span(life.mtbf, case.unit)}"
    share = percent(-math.expm1(-life.hazard(case.current)))
    failures_only = advice.method == "published" and case.whole.estimate.suspensions
    counted_parts = " by this method's count" if failures_only else ""
    return f"it wears out and{counted_parts} {share} of parts fail before their renewal is due"


def describe_watch(watch: Watch) -> str:
    every = span(watch.every or 0, "hours")
    if watch.practical:
        task = f"An inspection every {every}" if watch.every else "Continuous monitoring"
        task += ", with continuous monitoring," if watch.with_monitoring else ""
        text = f"{task} would catch {percent(watch.caught)} of failures in time."
        if watch.counted:
            return text
        return f"{text} The figures leave that out until {watch.kind}_cost is stated."
    return (
        f"The warning is so short that catching most failures would take an inspection every "
        f"{every}, which is impractical. Inspect whenever the machine is open, and consider "
        f"continuous monitoring, which would catch {percent(watch.caught_by_monitoring)}."
    )


def describe_grouping(case: Case, grouping: Grouping) -> str:
    interval, best, stop = (
        span(each, case.unit) for each in (grouping.interval, grouping.instead_of, grouping.stop)
    )
    added = {
        "failures": grouping.failures,
        "preventive jobs": grouping.jobs,
        "in cost": grouping.cost,
    }
    price = listed(
        [
            f"{'+' if value >= 0 else '−'}{figure(abs(value), 2)} {noun}"
            for noun, value in added.items()
            if value and abs(value) > 1e-9
        ]
    )
    falls = "falls" if grouping.applied else "would fall"
    return (
        f"At {interval} the job {falls} on the stop that comes every {stop}. Against {best}, "
        f"that means {price or 'no change'} a year."
    )


def data_needed(case: Case, advice: Advice) -> dict[str, object] | None:
    """How much more must be recorded before the history can be fitted."""
    estimate = case.whole.estimate
    if advice.ground == Ground.TOO_YOUNG:
        wait = case.renewal_age(case.current) / 2 - estimate.oldest
        text = f"The oldest parts must serve another {span(wait, case.unit)}, or half of all fail."
        return {"failures": None, "years": wait / case.per_year, "text": text}
    if advice.ground == Ground.POSITIONS_UNKNOWN:
        return {"failures": None, "years": None, "text": "Each job must name its position."}
    if advice.ground == Ground.SUSPECT:
        estimate = advice.worst_suspect.mode.estimate
    elif advice.lead:
        return None
    failures = max(ENOUGH_FAILURES - estimate.failures, 1)
    text = f"At least {failures} more {'failure' if failures == 1 else 'failures'} of known age"
    if estimate.failures >= ENOUGH_FAILURES:
        text += ", at another age,"
    text += " must be recorded"
    years = None
    if estimate.failures and estimate.exposure:
        years = failures * estimate.exposure / estimate.failures / (case.per_year * case.positions)
        text += f": about {figure(years, 2)} years at the rate so far"
    text += ". A stated life would also do."
    if advice.ground == Ground.SUSPECT:
        text = f"Have the cause examined now, without waiting for more. For a fit, a{text[1:]}"
    return {"failures": failures, "years": years, "text": text}
