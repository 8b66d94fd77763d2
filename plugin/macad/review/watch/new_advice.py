"""When advice is new enough to trouble a planner with. Pure functions."""

import math
from typing import NamedTuple, Self

from macad.proposal.result import ComponentResult

# Drift is up to two grid steps or a tenth of the interval, but never over a quarter of it.
DRIFT_STEPS = 2
LEAST_DRIFT = 0.10
MOST_DRIFT = 0.25
# There are enough new records once they have grown by a quarter, and by three at least.
GROWTH = 0.25
FEWEST_NEW = 3

_NO_CHANGE = ("keep", "collect")
_LENGTHENING = ("extend", "withdraw")


class Recommendation(NamedTuple):
    """What a proposal advises, and on how much. `target` is the interval after it, if any."""

    action: str
    current: float | None
    target: float | None
    step: float
    watch: str | None
    redesign: bool
    unacceptable: bool
    failures: int
    lives: int

    @classmethod
    def of(cls, result: ComponentResult) -> Self:
        whole, watch = result.whole, result.on_condition
        return cls(
            "keep" if result.action in _NO_CHANGE else str(result.action),
            result.interval.current,
            result.interval_after,
            result.limits.grid,
            watch.kind if watch else None,
            "modification" in result.policy,
            result.zone == "unacceptable",
            whole.failures,
            whole.failures + whole.suspensions,
        )

    @property
    def asks_something(self) -> bool:
        return self.action != "keep" or self.watch is not None or self.redesign


def is_drift(old: float | None, new: float | None, step: float) -> bool:
    """Whether two intervals are the same advice. None stands for no task."""
    if old is None or new is None:
        return old is new
    allowed = min(max(DRIFT_STEPS * step, LEAST_DRIFT * old), MOST_DRIFT * old)
    return abs(new - old) <= allowed * (1 + 1e-9)


def same(old: float | None, new: float | None) -> bool:
    if old is None or new is None:
        return old is new
    return math.isclose(old, new, rel_tol=1e-6)


def is_other_advice(old: Recommendation, new: Recommendation) -> bool:
    """Whether `new` is other advice than `old`, and not the same advice with a little drift."""
    return (
        (old.action, old.watch, old.redesign) != (new.action, new.watch, new.redesign)
        or (new.unacceptable and not old.unacceptable)
        or (new.action not in ("keep", "modify") and not is_drift(old.target, new.target, new.step))
    )


def enough_new_records(old: Recommendation, new: Recommendation) -> bool:
    """Failures speak for more maintenance; only parts that lasted speak for less."""
    before, after = old.failures, new.failures
    if new.action in _LENGTHENING:
        before, after = old.lives - before, new.lives - after
    return after - before >= max(FEWEST_NEW, GROWTH * before)


def replaces(undecided: Recommendation, new: Recommendation) -> bool:
    """Whether a proposal that waits for a decision must give way to `new`."""
    if undecided.action == new.action == "extend" and (new.target or 0) < (undecided.target or 0):
        # The guards no longer allow what it proposes, by however little.
        return True
    return is_other_advice(undecided, new)


def returns_after_refusal(refused: Recommendation, new: Recommendation) -> bool:
    return is_other_advice(refused, new) or enough_new_records(refused, new)


def follows_acceptance(
    accepted: Recommendation, assigned: float | None, new: Recommendation, *, shown: bool = False
) -> bool:
    """Whether `new` is worth raising, once `accepted` was accepted with the interval `assigned`.

    `shown` says that the change is known to have reached the host's tasks.
    """
    if new.watch not in (None, accepted.watch) or (new.redesign and not accepted.redesign):
        return True
    if new.action in ("keep", "modify"):
        return False
    if new.unacceptable and not accepted.unacceptable:
        return True
    if not is_drift(assigned, new.current, new.step):
        if not shown and is_drift(accepted.current, new.current, new.step):
            # The host does not show the change yet.
            return is_other_advice(accepted, new) and not is_drift(assigned, new.target, new.step)
        return True
    if is_drift(assigned, new.target, new.step) and new.action not in _LENGTHENING:
        return False
    if new.action in _LENGTHENING or is_drift(accepted.target, new.target, new.step):
        return enough_new_records(accepted, new)
    return True


def returns_after_lapse(lapsed: Recommendation, new: Recommendation) -> bool:
    """Advice on the edge of no change at all would otherwise come and go with each record."""
    marginal = new.action in ("shorten", "extend") and is_drift(new.current, new.target, new.step)
    return not marginal or new.unacceptable or returns_after_refusal(lapsed, new)
