"""A proposal: one method's advice on one component, with the other method's beside it."""

from dataclasses import dataclass
from functools import cached_property

from macad.case.case import Case
from macad.case.setup import SiteSetup
from macad.decision.advice import Advice
from macad.decision.advising import advise
from macad.decision.appraisal import Appraisal
from macad.decision.assessment import Assessment
from macad.proposal import explaining
from macad.proposal.comparison import other_method
from macad.proposal.effects import effect_at, effects_of, mode_result
from macad.proposal.result import (
    ByConfiguration,
    ComponentResult,
    CostPair,
    Effect,
    HazardEffect,
    Interval,
    StatedLimits,
    TaskResult,
)
from macad.proposal.rule_sentences import RuleSpeaker
from macad.wording.sentences import Wording


@dataclass(frozen=True)
class Proposal:
    """`hazards` and `by_configuration` come from steps that see several components at once."""

    advice: Advice
    other: Advice
    say: Wording
    hazards: tuple[HazardEffect, ...] = ()
    by_configuration: ByConfiguration | None = None

    @property
    def appraisal(self) -> Appraisal:
        return self.advice.appraisal

    @property
    def case(self) -> Case:
        return self.advice.appraisal.case

    @cached_property
    def worst(self) -> Assessment | None:
        return max(self.appraisal.judged, key=lambda each: each.risk_index, default=None)

    @property
    def rank(self) -> tuple[float, float, str]:
        """Sorts the worst risk first."""
        if self.worst is None:
            return 1, 0, self.case.component
        return -(self.worst.zone or 0), -self.worst.risk_index, self.case.component

    def policy(self) -> list[str]:
        """What is in force once the proposal is accepted, the preferred policy first."""
        lead = self.appraisal.lead
        policy = ["periodic"] if self.advice.interval_after else []
        if self.appraisal.watch:
            policy.append("on-condition")
        preferred = lead and lead.outcome.preferred
        policy = sorted(policy, key=lambda each: each != preferred) or ["corrective"]
        return ["modification", *policy] if self.advice.needs_modification else policy

    def effect_at(self, interval: float | None) -> Effect:
        """With the proposed policy at another interval; None for no task."""
        return effect_at(self.advice, interval)

    def result(self) -> ComponentResult:
        advice, appraisal, case, say = self.advice, self.appraisal, self.case, self.say
        lead, stated = appraisal.lead, case.stated
        speaker, effects = RuleSpeaker(appraisal, say, advice.held_back), effects_of(advice)
        flags = [*appraisal.findings, *explaining.warnings_on(advice, effects)]
        because, approvals = speaker.because(advice.rule), speaker.notes(advice.approvals)
        return ComponentResult(
            component=case.component,
            unit=case.unit,
            method=appraisal.method,
            action=advice.action,
            interval=Interval(current=case.current, proposed=advice.proposed),
            summary=explaining.summary(advice, because, say),
            ground=advice.rule.ground,
            because=because,
            change_reason=advice.reason,
            policy=self.policy(),
            zone=effects.before.zone,
            risk_index=self.worst.risk_index if self.worst else None,
            effects=effects,
            confidence=explaining.confidence(appraisal, flags, say),
            governing_mode=lead.mode.name if lead else None,
            rules=[speaker.tree_note(each) for each in lead.outcome.fired] if lead else [],
            on_condition=explaining.on_condition_task(appraisal.watch, say),
            policy_costs=appraisal.policy_costs,
            grouping=explaining.grouping(advice, say),
            held_back=speaker.notes(advice.held_back),
            held_by_the_site=advice.held_by_the_site,
            flags=[each.note(say) for each in flags],
            assumed=[each.note(say) for each in case.assumed],
            needs=explaining.data_needed(advice, say),
            approval=" ".join(each.text for each in approvals) or None,
            approvals=approvals,
            mean_downtime=case.mean_downtime,
            costs=CostPair(**case.costs._asdict()) if case.costs else None,
            limits=StatedLimits(
                life=case.life,
                grid=case.grid.step,
                min_interval=stated.min_interval,
                max_interval=stated.max_interval,
                maker_interval=stated.maker_interval,
            ),
            tasks=[
                TaskResult(id=task.id, asset=task.asset, interval=task.interval, unit=task.unit)
                for task in case.tasks
            ],
            other_method=other_method(advice, self.other, say),
            modes=[mode_result(case, each) for each in appraisal.assessments],
            hazards=list(self.hazards) or None,
            by_configuration=self.by_configuration,
        )


def propose(case: Case, setup: SiteSetup) -> Proposal:
    method = setup.settings.method
    other = "evidence" if method == "published" else "published"
    return Proposal(advise(case, setup.rules, method), advise(case, setup.rules, other), setup.say)
