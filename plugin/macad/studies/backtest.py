"""Replaying a history one failure at a time: what was advised, and how the predictions held."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from macad.case.building import build_cases
from macad.case.case import Case
from macad.case.setup import SiteSetup
from macad.common.results import Result
from macad.decision.advising import advise
from macad.history.lives import Lives
from macad.history.replay import Snapshot, replay
from macad.history.tasks import Task
from macad.life.previous_analysis import PreviousAnalysis
from macad.life.protocol import Life
from macad.proposal.result import Interval
from macad_rules.engine.actions import LATER, SOONER

MOST_ANALYSES = 40
# The chance, on each side, that sound predictions are called wrong.
_TAIL = 0.025


class AdviceStep(Result):
    """The advice from the analysis at which so many failures were on record."""

    failures: int
    action: str
    interval: Interval


class Score(Result):
    """Failures predicted, against those that came."""

    predicted: float
    came: int
    verdict: str


class ComponentBacktest(Score):
    component: str
    unit: str
    failures: int
    # How many times the replay analysed it.
    looks: int
    advice: list[AdviceStep]
    reversals: int


class Backtest(Result):
    components: list[ComponentBacktest]
    total: Score


@dataclass
class _Track:
    """One component through the replay. `life` is as it was known at its latest analysis."""

    unit: str
    analyses: int = 0
    predicted: float = 0.0
    came: int = 0
    advice: list[AdviceStep] = field(default_factory=list)
    life: Life | None = None
    horizon: float = 0.0
    counted: tuple[float, int] = (0.0, 0)
    failures: int = 0

    def score(self, lives: Lives, rows: slice) -> None:
        """Hold the latest analysis's life against what happened from then until `lives`."""
        hazard, failures = self.count(lives, rows)
        self.predicted += max(hazard - self.counted[0], 0.0)
        self.came += failures - self.counted[1]
        self.failures = int(lives.failed[rows].sum())

    def count(self, lives: Lives, rows: slice) -> tuple[float, int]:
        """Failures expected and seen so far, at ages up to the horizon."""
        if self.life is None:
            return 0.0, 0
        time, entry = lives.time[rows], lives.entry[rows]
        at_end, at_entry = (
            self.life.typical_hazards(ages.clip(max=self.horizon)) for ages in (time, entry)
        )
        return float((at_end - at_entry).sum()), int(
            (lives.failed[rows] & (time <= self.horizon)).sum()
        )


def backtest(
    lives: Lives,
    tasks: Sequence[Task],
    setup: SiteSetup,
    names: Sequence[str],
    *,
    remember: bool = True,
    progress: Callable[[Iterable[Snapshot], int], Iterable[Snapshot]] = lambda steps, _: steps,
) -> Backtest:
    """Without `remember`, each analysis is judged as if it were the first; `watch` remembers."""
    codes = {name: code for code, name in enumerate(lives.history.component.names)}
    tracks = {name: _Track(lives.unit(codes[name])) for name in names if name in codes}
    previous_analyses: dict[str, PreviousAnalysis] = {}
    setup = replace(setup, previous_analyses=previous_analyses if remember else {})

    def analyse(then: Lives, case: Case) -> None:
        track, rows = tracks[case.component], then.rows_of(codes[case.component])
        track.score(then, rows)
        advice = advise(case, setup.rules, setup.settings.method)
        whole = advice.appraisal.assessments[0]
        track.life = whole.life if whole.model.sound else None
        # No extension reaches further past the ages on record, so that is as far as it predicts.
        track.horizon = (1 + case.parameters.longest_step) * case.survived
        track.counted, track.analyses = track.count(then, rows), track.analyses + 1
        previous_analyses[case.component] = advice.as_previous()
        if not track.advice or track.advice[-1].action != advice.action:
            interval = Interval(current=case.current, proposed=advice.proposed)
            step = AdviceStep(failures=track.failures, action=str(advice.action), interval=interval)
            track.advice.append(step)

    for then, analysed in progress(replay(lives, MOST_ANALYSES), MOST_ANALYSES):
        due = [name for name in tracks if analysed[codes[name]]]
        for case in build_cases(then, tasks, setup, due):
            analyse(then, case)
    for name, track in tracks.items():
        track.score(lives, lives.rows_of(codes[name]))
    predicted, came = (
        sum(t.predicted for t in tracks.values()),
        sum(t.came for t in tracks.values()),
    )
    return Backtest(
        components=[_summary(name, track) for name, track in tracks.items()],
        total=Score(predicted=predicted, came=came, verdict=_verdict(predicted, came)),
    )


def _summary(name: str, track: _Track) -> ComponentBacktest:
    sooner = [a.action in SOONER for a in track.advice if a.action in SOONER + LATER]
    return ComponentBacktest(
        component=name,
        unit=track.unit,
        failures=track.failures,
        looks=track.analyses,
        predicted=track.predicted,
        came=track.came,
        verdict=_verdict(track.predicted, track.came),
        advice=track.advice,
        reversals=sum(a != b for a, b in pairwise(sooner)),
    )


def _verdict(predicted: float, came: int) -> str:
    from scipy.special import pdtr, pdtrc

    if not predicted and not came:
        return "too few failures"
    if came and pdtrc(came - 1, predicted) < _TAIL:
        return "more than predicted"
    return "fewer than predicted" if pdtr(came, predicted) < _TAIL else "as predicted"
