"""One failure mode's risk, the facts that follow from it, and what the tree makes of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from macad.case.case import Case, Mode
from macad.decision.condition import Watch, plan_watch, reaction_time
from macad.life.model import HIGH_PREDICTABILITY, Basis, LifeModel
from macad.risk.elff import failure_rate
from macad.risk.zones import Zone, worst_zone
from macad.statistics.weibull import Weibull
from macad_rules.facts import Facts
from macad_rules.ruleset import Outcome, RuleSet

_LEAST_SHARE_WITH_A_MODE = 0.8
_MOST_LIFE_OVERSTATED = 1.25
_NO_OUTCOME = Outcome()


@dataclass(frozen=True, slots=True)
class Assessment:
    """Without a life there is no figure, no zone and no walk through the tree."""

    mode: Mode
    model: LifeModel
    elff: float | None = None
    zone: Zone | None = None
    facts: Facts | None = None
    outcome: Outcome = _NO_OUTCOME
    watch: Watch | None = None
    # Where the risk is unacceptable: the longest interval that brings it within the criterion.
    safe_interval: float | None = None

    def offers(self, option: str) -> bool:
        return self.model.sound and option in self.outcome.options

    @property
    def predictable(self) -> bool:
        return self.facts is not None and self.facts.predictability == "high"

    @property
    def typical_life(self) -> float:
        """t0 + η: the age by which 63% have failed."""
        life = self.model.life
        return life.t0 + life.scale if life else float("inf")


def elff_at(case: Case, life: Weibull, interval: float | None, renewed: float) -> float:
    return case.life * failure_rate(life, case.renewal_age(interval), renewed)


def extrapolated(case: Case, each: Assessment) -> bool:
    """Whether the risk is mostly that of ages far beyond any on record."""
    life, oldest = each.model.life, each.mode.estimate.oldest
    if life is None or each.model.shapes is None:
        return False
    # Few parts grow older if most have failed by then, unless a failure is only mended.
    most_survive = case.renewed * life.hazard(oldest) < math.log(2)
    return case.renewal_age(case.current) > 2 * oldest and most_survive


def periodic_interval(case: Case, life: Weibull) -> float | None:
    """t0 + η at the nearest allowed grid point; None where the limits leave none."""
    longest = case.grid.down(case.stated.max_interval or 2 * case.life)
    nearest = case.grid.nearest(min(life.t0 + life.scale, 2 * case.life))
    return min(max(nearest, case.shortest), longest) if case.shortest <= longest else None


def assess(
    case: Case, mode: Mode, model: LifeModel, rules: RuleSet, *, published: bool = False
) -> Assessment:
    if (life := model.life) is None:
        return Assessment(mode, model)
    elff = case.life / life.mtbf if published else elff_at(case, life, case.current, case.renewed)
    zone = worst_zone(mode.significance, elff, case.governing)
    predictability = life.predictability
    renewable = model.wears_out and predictability > 0
    limit = min(each.upper for each in case.governing) / (mode.significance.greatest or 1e-300)
    must_catch = 1 - limit / elff if zone == Zone.UNACCEPTABLE else 0.0
    watch = plan_watch(case, mode, must_catch)
    alone = with_watch = None
    if renewable and must_catch:
        alone = with_watch = (_published_if_safe if published else _longest_safe)(case, life, limit)
        # Where renewal alone will do, the risk is not left to hang on an assumed detection.
        if watch and watch.credit and not published and not (alone and mode.detection_assumed):
            enough = watch.credit >= must_catch
            with_watch = None if enough else _longest_safe(case, life, limit / (1 - watch.credit))
    facts = Facts(
        zone=str(zone),
        predictability=(
            "high" if predictability >= HIGH_PREDICTABILITY else "low" if predictability else "none"
        ),
        wear_out="shown" if model.wears_out else "not-shown",
        evidence=mode.evidence,
        reaction_time=reaction_time(case, mode),
        renewal_suffices="yes" if renewable and (alone or with_watch or not must_catch) else "no",
        watching_suffices="yes" if watch and watch.credit >= must_catch else "no",
    )
    outcome = rules.decide(facts)
    safe_interval = with_watch if "on-condition" in outcome.options else alone
    return Assessment(mode, model, elff, zone, facts, outcome, watch, safe_interval)


def _published_if_safe(case: Case, life: Weibull, limit: float) -> float | None:
    interval = periodic_interval(case, life)
    return interval if interval and elff_at(case, life, interval, 1.0) <= limit else None


def _longest_safe(case: Case, life: Weibull, limit: float) -> float | None:
    """With wear-out, ELFF rises with the interval, so bisection finds where it meets the limit."""

    def safe(interval: float) -> bool:
        return elff_at(case, life, interval, case.renewed) <= limit

    low, high = case.shortest, min(case.renewal_age(case.current), case.longest)
    if low > high or not safe(low):
        return None
    while high > low * (1 + 1e-10) and case.grid.down(high) > case.grid.down(low):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if safe(middle) else (low, middle)
    found = case.grid.down(high)
    return found if safe(found) else case.grid.down(found * (1 - 1e-8))


def governing(assessments: Sequence[Assessment]) -> Assessment | None:
    """The worst zone; in it the highly predictable modes; among those the shortest lived.

    A fit of the whole mixes the modes, so it governs only where no single mode is as pressing.
    But a mode's own life overstates the part's where many failures name no mode, or where one
    predictable wear goes under many names.
    """
    whole, *modes = (each.mode.estimate.failures for each in assessments)
    modes_known = sum(modes) >= _LEAST_SHARE_WITH_A_MODE * whole

    def rank(each: Assessment) -> tuple[object, ...]:
        mixed, stated = each.mode.name is None, each.model.basis == Basis.STATED
        periodic = each.offers("periodic")
        gives_way = not stated and mixed == (periodic and modes_known)
        return (-(each.zone or 0), not periodic, gives_way, not each.predictable, each.typical_life)

    lead = min((each for each in assessments if each.model.sound), key=rank, default=None)
    first = assessments[0]
    if lead and lead.zone == first.zone and first.offers("periodic") and first.predictable:
        return first if lead.typical_life > _MOST_LIFE_OVERSTATED * first.typical_life else lead
    return lead
