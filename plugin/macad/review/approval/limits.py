"""A planner's interval before the guards: in a what-if, an acceptance, a retry or a revert."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from macad.case.grid import SLACK
from macad.decision.limits import Limits
from macad.pipeline.setup_loading import load_setup
from macad.proposal.analysis import Analysis
from macad.proposal.result import ComponentResult
from macad.proposal.rule_sentences import RuleSpeaker
from macad.review.store.database import Store
from macad.review.store.listing import files_of
from macad.review.store.planner_edits import edited
from macad.review.store.replay import replay
from macad.review.store.rows import load_whole
from macad.review.watch.new_advice import same
from macad.settings.model import Settings
from macad_rules.engine.actions import LATER, SOONER, Action
from macad_rules.engine.guards import Guard, Ruling


class Objections(NamedTuple):
    """Nothing lifts the `refusals`; an approval on record lifts the `approvals`. The `cautions`
    say why MA-CAD would not propose this itself, and need no approval."""

    refusals: list[str]
    approvals: list[str]
    cautions: list[str]


class PlannerLimits:
    """`result` is as it was proposed. `today` is its records under today's settings and rules,
    and `as_proposed` gives them under those of that time."""

    def __init__(
        self,
        result: ComponentResult,
        today: Analysis,
        as_proposed: Callable[[], Analysis] | None = None,
    ) -> None:
        self._result, self._today, self._as_proposed = result, today, as_proposed
        self.setup = today.setup
        appraisal, proposed = today.proposals[0].appraisal, result.interval.proposed
        self._speaker = RuleSpeaker(appraisal, self.setup.say, proposed=proposed)
        self._limits = Limits(
            appraisal,
            self.setup.rules,
            chosen_by="planner",
            proposed=proposed,
            longer_proposed=result.action in LATER,
        )

    def on(self, interval: float | None, held: Collection[float] = ()) -> Objections:
        """None is no task. `held` are the values that the tasks would hold after rounding."""
        limits, limit = self._limits, self._today.proposals[0].case.stated.max_interval
        change, too_short = limits.change_to(interval), any(map(limits.is_too_short, held))
        judged = max(held) if limit and held and max(held) > limit else interval
        measured = {"under_min_interval": True} if too_short else {}
        ruling = limits.rule_on(judged, self._reason(change), change, **measured)
        within, lapsed = self._is_within_proposed(interval), []
        if self._goes_the_same_way(change):
            ruling = self._as_the_proposals(ruling, interval, change)
            lapsed = self._lapsed(interval if within else self._result.interval_after)
        refusals = [each for each in ruling.forbidding if not each.waivable] + lapsed
        waived = [each for each in ruling.forbidding if each not in refusals]
        # Ours were weighed when it was proposed; one of the site's may have come since.
        cautions = [each for each in waived if within and each.ours]
        approvals = [*ruling.asking_approval, *(each for each in waived if each not in cautions)]
        return Objections(*map(self._in_words, (refusals, approvals, cautions)))

    def on_reverting(self, in_force: float, interval: float) -> list[str]:
        """The refusals to lengthening one task again."""
        step = round(interval / in_force - 1, 9)
        ruling = self._limits.rule_on(interval, None, "revert", interval=in_force, step=step)
        return self._in_words(ruling.forbidding)

    def _goes_the_same_way(self, change: Action) -> bool:
        return self._result.action in (LATER if change in LATER else SOONER)

    def _reason(self, change: Action) -> str | None:
        """Whether max_interval demands an interval is measured anew for each."""
        reason = self._result.change_reason or self._result.ground
        return reason if self._goes_the_same_way(change) and reason != "limit" else None

    def _as_the_proposals(self, planners: Ruling, interval: float | None, change: Action) -> Ruling:
        """The site's guards judge an interval as the method's and, if amended, as the planner's."""
        result = self._result
        amended = not same(interval, result.interval_after)
        methods = self._limits.rule_on(
            interval, self._reason(change), change, chosen_by=result.method
        )
        # It may have asked by a fact that the stored records cannot give, such as a hazard's.
        asked = {each.name for each in result.approvals}
        asking = (
            each
            for each in self.setup.rules.guards.rows
            if each.reported_as in asked
            and change in each.approval
            and not (amended and each.goes_by_size)
        )

        def joined(own: Iterable[Guard], *others: Guard) -> tuple[Guard, ...]:
            kept = (each for each in own if each.ours or amended)
            return (*kept, *(each for each in others if not each.ours))

        return Ruling(
            joined(planners.forbidding, *methods.forbidding),
            joined(planners.asking_approval, *methods.asking_approval, *asking),
        )

    def _is_within_proposed(self, interval: float | None) -> bool:
        """Between the interval in force and the proposed one."""
        ends = (self._result.interval.current, self._result.interval_after)
        low, high = sorted(each or float("inf") for each in ends)
        return low * (1 - SLACK) <= (interval or float("inf")) <= high * (1 + SLACK)

    def _lapsed(self, interval: float | None) -> list[Guard]:
        """Those of our guards that would now keep MA-CAD from proposing this, and did not then.

        The stored records leave out a large family, so a guard may object to them alone.
        """
        if self._as_proposed is None or not (now := _objecting(self._today, interval)):
            return []
        then = {each.name for each in _objecting(self._then, interval)}
        return [each for each in now if each.waivable and each.ours and each.name not in then]

    @cached_property
    def _then(self) -> Analysis:
        assert self._as_proposed is not None
        return self._as_proposed()

    def _in_words(self, guards: Collection[Guard]) -> list[str]:
        return list(dict.fromkeys(each.text for each in self._speaker.notes(guards)))


def _objecting(analysis: Analysis, interval: float | None) -> tuple[Guard, ...]:
    return (
        Limits(analysis.proposals[0].appraisal, analysis.setup.rules).rule_on(interval).forbidding
    )


def limits_of(store: Store, id: int, settings: Settings) -> PlannerLimits:
    """`settings` are macad.toml's as it is now."""
    with store.reading() as connection:
        settings = edited(connection, settings)
        proposal = load_whole(connection, id)
        files = files_of(connection, proposal)
    now = replay(proposal, files, load_setup(settings)).analysis
    return PlannerLimits(proposal.result, now, lambda: replay(proposal, files).analysis)
