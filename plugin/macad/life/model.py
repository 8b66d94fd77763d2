"""Which life a failure mode is judged by: one that is stated, or the one its records give."""

import math
from dataclasses import dataclass
from enum import StrEnum

from macad.case.case import Case, Mode, Note
from macad.life.estimates import Estimate
from macad.life.previous_analysis import confirmed
from macad.statistics.belief import Belief
from macad.statistics.fits import Fit
from macad.statistics.shape_evidence import ShapeRange
from macad.statistics.weibull import Weibull, bounded_exp
from macad.wording.figures import counted, figure

# Failures this many standard deviations from those expected speak against a stated life.
_SURPRISE = 3.0
# Too rosy a life is the greater danger, so it falls sooner: at this chance of so many failures.
_REFUTED = 0.01
_WIDEST_POOLED_RANGE = 2.5
UNCONFIRMED = "wear-out-unconfirmed"
HIGH_PREDICTABILITY = 0.5


class Basis(StrEnum):
    HISTORY = "history"
    STATED = "stated"
    STATED_SHAPE = "stated shape"
    POOLED_SHAPE = "pooled shape"
    TOO_LITTLE = "too little data"


@dataclass(frozen=True, slots=True)
class LifeModel:
    """`fit` is what is reported; `life` is what risk is worked out from."""

    basis: Basis
    fit: Fit
    life: Weibull | None
    wears_out: bool = False
    flag: Note | None = None
    shapes: ShapeRange | None = None

    @property
    def sound(self) -> bool:
        return self.basis != Basis.TOO_LITTLE

    def belief(self, mode: Mode) -> Belief | None:
        if self.life and self.basis == Basis.STATED:
            return Belief.certain(self.life)
        if self.life and self.basis == Basis.STATED_SHAPE:
            return mode.estimate.belief_at(self.life.shape)
        return mode.estimate.plausible


def evidence_model(case: Case, mode: Mode) -> LifeModel:
    estimate, stated, fit = mode.estimate, mode.stated, mode.estimate.likeliest
    flag = None
    if life := _stated_life(mode):
        flag, refuted = _doubt(mode, life)
        if not refuted:
            # A long failure-free age makes renewal pay whatever the shape after it.
            wears_out = life.shape > 1 or life.predictability >= HIGH_PREDICTABILITY
            return LifeModel(Basis.STATED, Fit(life), life, wears_out, flag)
    if stated and estimate.failures and estimate.exposure > 0:
        own = estimate.corrected
        if not stated.t0 and (own is None or own.low <= stated.shape <= own.high):
            life = _with_shape(estimate, stated.shape)
            return LifeModel(Basis.STATED_SHAPE, fit, life, stated.shape > 1, flag)
        text = f"The records now replace the life stated for {_label(mode)}."
        flag = flag or Note("stated-life-replaced", text)
    # Expected cost already allows for doubt about the shape, so there the prior counts throughout.
    shapes = estimate.informed if estimate.pooled or case.has_costs else estimate.corrected
    if shapes is None or not (estimate.failures and estimate.exposure > 0):
        return LifeModel(Basis.TOO_LITTLE, fit, fit.life, flag=flag)
    wears_out = shapes.low > 1
    if wears_out and not confirmed(case.previous_analysis, mode.name, shapes, estimate):
        text = (
            f"The records of {_label(mode)} now hint at wear-out. They have been looked at before, "
            "so chance could explain this: a change waits for clearer evidence."
        )
        wears_out, flag = False, Note(UNCONFIRMED, text)
    if wears_out and mode.name is not None and shapes.doubt > _doubt_allowed(case):
        text = (
            f"The records of {_label(mode)} hint at wear-out, but among this many failure modes "
            "one could do so by chance: a change waits for clearer evidence."
        )
        wears_out, flag = False, Note(UNCONFIRMED, text)
    if not estimate.pooled:
        return LifeModel(Basis.HISTORY, fit, fit.life, wears_out, flag, shapes)
    if estimate.enough or wears_out or shapes.high < _WIDEST_POOLED_RANGE * shapes.low:
        life = _with_shape(estimate, shapes.median)
        return LifeModel(Basis.POOLED_SHAPE, fit, life, wears_out, flag, shapes)
    return LifeModel(Basis.TOO_LITTLE, fit, fit.life, flag=flag)


def _doubt_allowed(case: Case) -> float:
    """Each fitted mode is one more chance to see wear-out falsely, unless the whole shows it."""
    whole = case.whole.estimate.corrected
    if whole and whole.low > 1:
        return 1.0
    fitted = sum(mode.estimate.enough for mode in case.modes[1:])
    return 0.05 / fitted if fitted > 1 else 1.0


def _with_shape(estimate: Estimate, shape: float) -> Weibull:
    log_exposure = float(estimate.belief_at(shape).log_exposure[0])
    return Weibull(shape, bounded_exp((log_exposure - math.log(estimate.failures)) / shape))


def published_model(mode: Mode) -> LifeModel:
    if life := _stated_life(mode):
        return LifeModel(Basis.STATED, Fit(life), life, life.predictability > 0)
    fit = mode.estimate.ranked
    if fit.life is None:
        return LifeModel(Basis.TOO_LITTLE, fit, None)
    return LifeModel(Basis.HISTORY, fit, fit.life, fit.life.predictability > 0)


def _stated_life(mode: Mode) -> Weibull | None:
    """A life stated in full serves until the records can speak for themselves."""
    stated = mode.stated
    if stated is None or stated.scale is None or mode.estimate.enough:
        return None
    return Weibull(stated.shape, stated.scale, stated.t0)


def _doubt(mode: Mode, life: Weibull) -> tuple[Note | None, bool]:
    """What the records say against a stated life, and whether they refute it as too rosy."""
    time, _, entry = mode.estimate.lives()
    expected = float((life.hazards(time).clip(max=1e9) - life.hazards(entry).clip(max=1e9)).sum())
    seen, refuted = mode.estimate.failures, False
    if seen > expected:
        from scipy.special import gammainc

        refuted = bool(gammainc(seen, expected) < _REFUTED)
    # The root of a Poisson count has a standard deviation of about a half.
    if not refuted and 2 * (math.sqrt(expected + 0.375) - math.sqrt(seen + 0.375)) < _SURPRISE:
        return None, False
    text = (
        f"The life stated for {_label(mode)} predicts {figure(expected, 2)} failures in the time "
        f"on record, which holds {counted(seen, 'failure')}."
    )
    outcome = " The records count instead." if refuted else ""
    return Note("stated-life-doubtful", text + outcome), refuted


def _label(mode: Mode) -> str:
    return "this part" if mode.name is None else f'"{mode.name}"'
