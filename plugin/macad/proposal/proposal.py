"""A proposal: one method's advice on one component, with the other method's beside it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pydantic import TypeAdapter

from macad.case.case import Case
from macad.decision.advice import Action, Advice, Grouping
from macad.decision.assessment import Assessment, elff_at
from macad.decision.confidence import confidence
from macad.decision.evidence import advise_evidence
from macad.decision.flags import flags_of
from macad.decision.guards import elff_over_years
from macad.decision.outlook import Outlook
from macad.decision.published import advise_published
from macad.proposal import sentences
from macad.proposal.comparison import why_methods_differ
from macad.proposal.result import ByConfiguration, ComponentResult, Effect
from macad.risk.zones import Criterion, Significance, worst_zone
from macad.wording.figures import span
from macad_rules.ruleset import RuleSet

Json = dict[str, Any]
_READER = TypeAdapter(ComponentResult)
_EFFECT = TypeAdapter(Effect)


@dataclass(frozen=True)
class Proposal:
    case: Case
    advice: Advice
    other: Advice
    # Further keys of the JSON, from steps that look at several components at once.
    extras: Json = field(default_factory=dict)

    @property
    def interval_after(self) -> float | None:
        return self.advice.interval_after(self.case.current)

    @cached_property
    def judged(self) -> list[Assessment]:
        """The modes whose risk speaks for the component: those soundly known, if any are."""
        known = [each for each in self.advice.assessments if each.elff is not None]
        return [*(each for each in known if each.model.sound), *self.advice.suspects] or known

    @cached_property
    def worst(self) -> Assessment | None:
        return max(self.judged, key=_risk_index, default=None)

    @property
    def rank(self) -> tuple[float, float, str]:
        """Sorts the worst risk first."""
        if self.worst is None:
            return 1, 0, self.case.component
        return -(self.worst.zone or 0), -_risk_index(self.worst), self.case.component

    def policy(self) -> list[str]:
        """What is in force once the proposal is accepted, the preferred policy first."""
        advice = self.advice
        policy = ["periodic"] if self.interval_after else []
        if advice.watch:
            policy.append("on-condition")
        preferred = advice.lead and advice.lead.outcome.preferred
        policy = sorted(policy, key=lambda each: each != preferred) or ["corrective"]
        return ["modification", *policy] if advice.needs_modification else policy

    def elff_after(self, each: Assessment, interval: float | None) -> float:
        assert each.model.life is not None
        renewed = 1.0 if self.advice.method == "published" else self.case.renewed
        return elff_at(self.case, each.model.life, interval, renewed) * self.advice.missed(each)

    def effect_at(self, interval: float | None) -> Effect:
        """Figures a year and zones with the proposed policy at `interval`; None for no task."""
        rates = self._rates(self.advice.watched_outlook, interval)
        elffs = [self.elff_after(each, interval) for each in self.judged]
        return _EFFECT.validate_python(self._effect(rates, elffs))

    def _rates(self, outlook: Outlook | None, interval: float | None) -> Json | None:
        lengthened = self.advice.action in (Action.EXTEND, Action.WITHDRAW)
        if outlook is None or not (self.advice.lead or lengthened):
            return None
        (rates,) = outlook.at(self.case.renewal_age(interval))
        return {
            "failures": rates.failures,
            "preventive_jobs": rates.jobs,
            "inspections": rates.inspections,
            "cost": rates.cost if self.case.has_costs else None,
        }

    def _effects(self) -> Json:
        case, advice = self.case, self.advice
        before = self._rates(advice.outlook, case.current)
        after = self._rates(advice.watched_outlook, self.interval_after)
        now = then = [each.elff or 0.0 for each in self.judged]
        if advice.watch or self.interval_after != case.current:
            then = [self.elff_after(each, self.interval_after) for each in self.judged]
        return {
            "positions": case.positions,
            "before": self._effect(before, now),
            "after": self._effect(after, then),
        }

    def _effect(self, rates: Json | None, elffs: list[float]) -> Json:
        effect = rates or dict.fromkeys(("failures", "preventive_jobs", "inspections", "cost"))
        if not elffs:
            return {**effect, "elff": None, "zone": None, "zones": _zones(self.case.criteria, None)}
        pairs = [
            (each.mode.significance, elff) for each, elff in zip(self.judged, elffs, strict=True)
        ]
        risk = Significance(
            max(index.safety * elff for index, elff in pairs),
            max(index.operation * elff for index, elff in pairs),
        )
        return {
            **effect,
            "elff": max(pairs, key=lambda pair: pair[0].greatest * pair[1])[1],
            "zone": str(worst_zone(risk, 1.0, self.case.governing)),
            "zones": _zones(self.case.criteria, risk),
        }

    @property
    def by_configuration(self) -> ByConfiguration | None:
        return self.result().by_configuration if "by_configuration" in self.extras else None

    def result(self) -> ComponentResult:
        return _READER.validate_python(self._as_json())

    def _as_json(self) -> Json:
        case, advice, lead = self.case, self.advice, self.advice.lead
        effects = self._effects()
        flags = flags_of(case, advice, effects)
        maker, after = case.stated.maker_interval, self.interval_after
        lengthened = advice.action in (Action.EXTEND, Action.WITHDRAW)
        passes_maker = maker and lengthened and (after is None or after > maker * (1 + 1e-9))
        return {
            "component": case.component,
            "unit": case.unit,
            "method": advice.method,
            "action": str(advice.action),
            "interval": {"current": case.current, "proposed": advice.proposed},
            "summary": sentences.summary(case, advice),
            "ground": str(advice.ground),
            "policy": self.policy(),
            "zone": effects["before"]["zone"],
            "risk_index": self.worst and _risk_index(self.worst),
            "effects": effects,
            "confidence": confidence(case, advice, flags),
            "governing_mode": lead and lead.mode.name,
            "rules": [{"name": r.name, "text": r.says} for r in lead.outcome.fired] if lead else [],
            "on_condition": advice.watch and _watch(advice),
            "policy_costs": advice.policy_costs,
            "grouping": advice.grouping and _grouping(case, advice.grouping),
            "held_back": [note.to_dict() for note in advice.held_back],
            "flags": [note.to_dict() for note in flags],
            "assumed": [note.to_dict() for note in case.assumed],
            "needs": sentences.data_needed(case, advice),
            "approval": (
                f"This passes the maker's interval of {span(maker, case.unit)}, so it needs the "
                "maker's or class approval on record."
                if maker and passes_maker
                else None
            ),
            "mean_downtime": case.mean_downtime,
            "costs": case.costs and case.costs._asdict(),
            "limits": {
                "life": case.life,
                "grid": case.grid.step,
                "min_interval": case.stated.min_interval,
                "max_interval": case.stated.max_interval,
                "maker_interval": maker,
            },
            "tasks": [
                {"id": task.id, "asset": task.asset, "interval": task.interval, "unit": task.unit}
                for task in case.tasks
            ],
            "other_method": self._other_method(),
            "modes": [_mode(case, each) for each in advice.assessments],
            **self.extras,
        }

    def _other_method(self) -> Json:
        other = self.other
        evidence, published = sorted((self.advice, other), key=lambda each: each.method)
        life = other.lead.model.life if other.lead else None
        return {
            "method": other.method,
            "action": str(other.action),
            "interval": {"current": self.case.current, "proposed": other.proposed},
            "shape": life and life.shape,
            "scale": life and life.scale,
            "summary": sentences.summary(self.case, other),
            "why": why_methods_differ(self.case, evidence, published),
        }


def advise(case: Case, rules: RuleSet, method: str) -> Advice:
    return (advise_published if method == "published" else advise_evidence)(case, rules)


def propose(case: Case, rules: RuleSet, method: str) -> Proposal:
    other = "evidence" if method == "published" else "published"
    return Proposal(case, advise(case, rules, method), advise(case, rules, other))


def _risk_index(each: Assessment) -> float:
    return each.mode.significance.greatest * (each.elff or 0.0)


def _zones(criteria: tuple[Criterion, ...], risk: Significance | None) -> Json:
    return {
        criterion.name: {
            "safety": risk and str(criterion.zone(risk.safety)),
            "operation": risk and str(criterion.zone(risk.operation)),
        }
        for criterion in criteria
    }


def _watch(advice: Advice) -> Json:
    assert advice.watch is not None
    return {
        "kind": advice.watch.kind,
        "every_hours": advice.watch.every,
        "caught": advice.watch.caught,
        "practical": advice.watch.practical,
        "with_monitoring": advice.watch.with_monitoring,
        "text": sentences.describe_watch(advice.watch),
    }


def _grouping(case: Case, grouping: Grouping) -> Json:
    return {**grouping._asdict(), "text": sentences.describe_grouping(case, grouping)}


def _mode(case: Case, each: Assessment) -> Json:
    estimate, index, elff, life = (
        each.mode.estimate,
        each.mode.significance,
        each.elff,
        each.model.life,
    )
    risk = None if elff is None else Significance(index.safety * elff, index.operation * elff)
    shapes = each.model.shapes
    return {
        "mode": each.mode.name,
        **vars(each.model.fit.result(estimate.failures, estimate.suspensions)),
        "corrected_shape": shapes and shapes.median,
        "corrected_shape_bounds": shapes and [shapes.low, shapes.high],
        "basis": str(each.model.basis),
        "model": life and {"shape": life.shape, "scale": life.scale, "t0": life.t0},
        "significance": {"safety": index.safety, "operation": index.operation},
        "elff": elff,
        "risk": {"safety": risk and risk.safety, "operation": risk and risk.operation},
        "zones": _zones(case.criteria, risk),
        "over_years": {
            criterion.name: {
                "years": criterion.years,
                "elff": (over := elff_over_years(case, elff, criterion.years)),
                "zone": str(criterion.zone(index.greatest * over)),
            }
            for criterion in case.criteria
            if criterion.years and elff is not None
        },
        "facts": each.facts and each.facts._asdict(),
        "options": list(each.outcome.options),
        "rules": [rule.name for rule in each.outcome.fired],
    }
