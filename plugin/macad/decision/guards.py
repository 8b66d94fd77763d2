"""What forbids a longer interval, however good the record looks."""

from collections.abc import Sequence
from dataclasses import replace

from macad.case.case import Case, Ceiling, Note
from macad.case.grid import SLACK
from macad.decision.advice import Action, Advice, Ground
from macad.decision.assessment import Assessment, elff_at
from macad.life.model import UNCONFIRMED, Basis
from macad.risk.elff import PESSIMISTIC_LEVEL, failure_rate_bound
from macad.risk.zones import Zone, worsens
from macad.statistics.belief import Belief
from macad.wording.figures import figure, span

LONGEST_STEP = 1.25
# With too few failures to tell the shape, the worse of random failure and sharp wear-out counts.
PESSIMISTIC_SHAPES = (1.0, 4.0)

_MANDATORY = Note("mandatory", "The task is set by class or law.")
_HIDDEN = Note("hidden", "The part fails unseen, so a clean record proves nothing.")
_SAFETY_ASSUMED = Note(
    "safety-assumed", "The safety class is only assumed: state it to allow a longer interval."
)
_UNACCEPTABLE = Note("unacceptable", "The risk is unacceptable.")
_WORSE_ZONE = Note(
    "worse-zone", "At the pessimistic bound, a longer interval would put the risk in a worse zone."
)


def site_limits(case: Case) -> list[Ceiling]:
    limits = []
    if case.stated.mandatory:
        limits.append(Ceiling(0.0, _MANDATORY))
    if case.stated.hidden:
        limits.append(Ceiling(0.0, _HIDDEN))
    if longest := case.stated.max_interval:
        text = f"The interval may not pass max_interval, {span(longest, case.unit)}."
        limits.append(Ceiling(longest, Note("max-interval", text)))
    return limits


def within_max_interval(case: Case, advice: Advice) -> Advice:
    """An interval in force past the site's limit comes down to it, whatever the records say."""
    limit, after = case.stated.max_interval, advice.interval_after(case.current)
    if not (limit and after and after > limit * (1 + SLACK) and (longest := case.grid.down(limit))):
        return advice
    return replace(
        advice, action=Action.SHORTEN, ground=Ground.LIMIT, proposed=longest, held_back=()
    )


def ceilings(case: Case, current: float, assessments: Sequence[Assessment]) -> list[Ceiling]:
    """Every limit on an extension that can be told without trying an interval."""
    limits = [*site_limits(case), *case.ceilings]
    if any(mode.safety_assumed for mode in case.modes):
        limits.append(Ceiling(0.0, _SAFETY_ASSUMED))
    for each in assessments:
        if each.elff is not None and (note := _unacceptable(case, each, each.elff)):
            limits.append(Ceiling(0.0, note))
            break
    if any(each.model.flag and each.model.flag.name == UNCONFIRMED for each in assessments):
        limits.append(Ceiling(0.0, Note(UNCONFIRMED, "The records hint at wear-out.")))
    step = Note("step", "One step goes at most 25% past the interval in force.")
    limits.append(Ceiling(LONGEST_STEP * current, step))
    text = "Fewer than three parts have a known age, so nothing shows that they last longer."
    if case.survived:
        text = (
            f"A step goes at most 25% past {span(case.survived, case.unit)}, the age that three "
            "parts have reached."
        )
    limits.append(Ceiling(LONGEST_STEP * case.survived, Note("survivors", text)))
    return limits


def pessimistic_beliefs(each: Assessment) -> list[Belief]:
    """For a mode with too few failures to fit: one failure more than seen, at each bad shape."""
    estimate, stated = each.mode.estimate, each.mode.stated
    if estimate.exposure <= 0:
        return []
    shapes = (stated.shape,) if stated else PESSIMISTIC_SHAPES
    return [estimate.belief_at(shape, extra_failures=1.0) for shape in shapes]


def elff_bound(
    case: Case, each: Assessment, interval: float | None, level: float = PESSIMISTIC_LEVEL
) -> float:
    """The ELFF that the truth stays under with chance `level`. Infinite where nothing is known."""
    if each.model.basis == Basis.STATED and each.model.life:
        return elff_at(case, each.model.life, interval, case.renewed)
    beliefs = [each.model.belief(each.mode)] if each.model.sound else pessimistic_beliefs(each)
    age = case.renewal_age(interval)
    rates = [failure_rate_bound(belief, age, case.renewed, level) for belief in beliefs if belief]
    return case.life * max(rates, default=float("inf"))


def risk_veto(case: Case, assessments: Sequence[Assessment], interval: float) -> Note | None:
    """Why the risk forbids extending to `interval`, if it does."""
    for each in assessments:
        significance = each.mode.significance
        # Without a sound fit there is no figure for today either, so bound meets bound.
        now = each.elff if each.model.sound else elff_bound(case, each, case.current)
        after = elff_bound(case, each, interval)
        if worsens(significance, now or 0.0, after, case.governing):
            return _WORSE_ZONE
        if not each.model.sound and _plain_fit_worsens(case, each, interval):
            return _WORSE_ZONE
        if _unacceptable(case, each, after):
            return Note(
                "may-be-unacceptable",
                "At the pessimistic bound, the risk at a longer interval would be unacceptable.",
            )
    return None


def _plain_fit_worsens(case: Case, each: Assessment, interval: float) -> bool:
    """One failure at a great age fits a shape that is worse than any pessimistic one."""
    if each.model.life is None:
        return False
    after = elff_at(case, each.model.life, interval, case.renewed)
    return worsens(each.mode.significance, each.elff or 0.0, after, case.governing)


def elff_over_years(case: Case, elff: float, years: float) -> float:
    return elff / case.life * years * case.per_year


def _unacceptable(case: Case, each: Assessment, elff: float) -> Note | None:
    index = each.mode.significance.greatest
    if any(criterion.zone(index * elff) == Zone.UNACCEPTABLE for criterion in case.governing):
        return _UNACCEPTABLE
    for criterion in case.governing:
        over_years = criterion.years and elff_over_years(case, elff, criterion.years)
        if criterion.years and over_years and index * over_years > criterion.upper:
            return Note(
                "unacceptable-over-years",
                f"Over the {figure(criterion.years)} years that the {criterion.name} criterion "
                f"covers, a position fails {figure(over_years)} times: an unacceptable risk.",
            )
    return None
