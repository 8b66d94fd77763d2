"""Failures, preventive jobs and cost at any interval, averaged over the plausible lives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from macad.case.case import Case
from macad.common.arrays import Floats
from macad.decision.assessment import Assessment
from macad.decision.condition import Watch
from macad.life.model import Basis
from macad.risk.elff import renewal_rates, weibull_rates
from macad.statistics.belief import Belief

_LEAD_IN = np.linspace(0.0, 1.0, 50)[1:-1] ** 1.5
_POINTS_A_PASS = 8
_STEPS = np.linspace(0.0, 1.0, 150)


class Rates(NamedTuple):
    """A year, over all positions, at one interval. `cost` is 0 where costs are not known."""

    failures: float
    jobs: float
    inspections: float
    cost: float


@dataclass(frozen=True, slots=True)
class Outlook:
    """`lead` varies over its plausible lives; the `competing` modes add their typical hazard."""

    case: Case
    lead: Belief
    competing: tuple[Belief, ...] = ()
    watch: Watch | None = None
    renewed: float = 1.0
    # Failures and jobs a unit of time, by interval: choosing and explaining ask for the same ones.
    _known: dict[float, tuple[float, float]] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, case: Case, assessments: Sequence[Assessment], lead: Assessment) -> Self | None:
        """One Weibull for the whole would blur a wearing mode into a random one."""
        whole, *modes = assessments
        apart = [each for each in modes if each.model.wears_out or each.mode.stated]
        apart = [each for each in apart if each.model.sound]
        if whole.model.basis in (Basis.STATED, Basis.STATED_SHAPE) or not apart:
            belief = whole.model.belief(whole.mode)
            return cls(case, belief, renewed=case.renewed) if belief else None
        first = lead if lead in apart else apart[0]
        others = [each.model.belief(each.mode) for each in modes if each is not first]
        if case.unlabelled and case.unlabelled.failures:
            others.append(case.unlabelled.plausible)
        belief = first.model.belief(first.mode)
        competing = tuple(filter(None, others))
        return cls(case, belief, competing, renewed=case.renewed) if belief else None

    def watching(self, watch: Watch | None) -> Self:
        if watch is None or not watch.practical:
            return self
        return replace(self, watch=watch)

    def at(self, *intervals: float) -> list[Rates]:
        case, known = self.case, self._known
        ages = [min(interval, case.life) for interval in intervals]
        if new := [age for age in ages if age not in known]:
            known.update(zip(new, self._rates(np.array(new)), strict=True))
        scale = case.per_year * case.positions
        caught = inspections = fixed_cost = 0.0
        if watch := self.watch:
            caught = watch.credit
            if watch.every:
                inspections = scale / case.from_hours(watch.every)
                fixed_cost = inspections * (case.stated.inspection_cost or 0.0)
            if watch.with_monitoring or not watch.every:
                fixed_cost += case.positions * (case.stated.monitoring_cost or 0.0)
        job_cost, failure_cost = case.costs or (0.0, 0.0)
        rates = []
        for age in ages:
            arising, due = known[age]
            # An interval as long as the service life never falls due.
            jobs = scale * (arising * caught + (due if age < case.life else 0.0))
            failures = scale * arising * (1 - caught)
            cost = failures * failure_cost + jobs * job_cost + fixed_cost
            rates.append(Rates(failures, jobs, inspections, cost))
        return rates

    def _rates(self, asked: Floats) -> Iterator[tuple[float, float]]:
        lead = self.lead
        if self.competing:
            low, high = asked.min(), asked.max()
            ages = np.unique(np.concatenate([asked, low * _LEAD_IN, low * (high / low) ** _STEPS]))
            hazard, weight = lead.hazards(ages)
            hazard = hazard + sum(other.typical_hazard(ages) for other in self.competing)
            curves = renewal_rates(hazard.reshape(len(weight), -1), ages, self.renewed)
            failures, jobs = (curve[:, ages.searchsorted(asked)] for curve in curves)
        else:
            hazard, weight = lead.hazards(asked)
            failures, jobs = weibull_rates(
                lead.shape[:, None], hazard, asked, self.renewed, lead.t0
            )
        means = (weight @ each.reshape(len(weight), -1) for each in (failures, jobs))
        return zip(*(mean.tolist() for mean in means), strict=True)

    def cheapest(self, low: float, high: float) -> float | None:
        """The grid point of least expected cost: a coarse pass, then finer ones around its best."""
        grid = self.case.grid
        points = grid.points(low, high, _POINTS_A_PASS)
        while points:
            costs = [rates.cost for rates in self.at(*points)]
            best = costs.index(min(costs))
            around = points[max(best - 1, 0) : best + 2]
            finer = grid.points(around[0], around[-1], _POINTS_A_PASS)
            if len(finer) <= len(around) or around[-1] < around[0] * 1.001:
                return points[best]
            points = sorted({*finer, points[best]})
        return None
