"""On-condition tasks: how often to look, and what share of failures that would catch.

The warning, from first sign to failure, is even between its stated limits. What remains of it
after the time needed to act is the window u. Inspections every τ, each finding a sign with chance
q, catch a failure with chance 1 − (1 − q)^n·(1 − f·q), where u/τ = n + f.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from macad.case.case import Case, Mode

DEFAULT_RESPONSE_HOURS = 2.0
DEFAULT_MIN_INSPECTION_HOURS = 24.0
_WARNINGS = (np.arange(200) + 0.5) / 200
_ROUND_FIGURES = (8, 6, 5, 4, 3, 2.5, 2, 1.5, 1.2, 1)


@dataclass(frozen=True, slots=True)
class Watch:
    """`every` is in running hours, and None for monitoring.

    In a task that is ordered, `caught` is the share of all failures and `by_mode` that of each.
    """

    kind: str
    every: float | None
    caught: float
    practical: bool
    caught_by_monitoring: float
    by_mode: Mapping[str | None, float] = field(default_factory=dict)
    with_monitoring: bool = False
    counted: bool = True

    @property
    def credit(self) -> float:
        """The share of failures that the plan may count on preventing."""
        return self.caught if self.practical and self.counted else 0.0

    def credit_for(self, mode: Mode) -> float:
        return self.by_mode.get(mode.name, 0.0) if self.practical and self.counted else 0.0


def response_hours(case: Case) -> float:
    stated = case.stated.response_hours
    return DEFAULT_RESPONSE_HOURS if stated is None else stated


def reaction_time(case: Case, mode: Mode) -> str:
    if mode.reaction_hours is None:
        return "unknown"
    return "long-enough" if sum(mode.reaction_hours) / 2 > response_hours(case) else "too-short"


def plan_watch(case: Case, mode: Mode, must_catch: float = 0.0) -> Watch | None:
    """Inspect twice in the mean window, or oftener if `must_catch` needs it."""
    if not mode.reaction_hours or mode.seen_by == "none":
        return None
    if reaction_time(case, mode) != "long-enough":
        return None
    window = _window(case, mode)
    monitored = mode.detection * float((_windows(window) > 0).mean())
    if mode.seen_by == "monitoring":
        return Watch("monitoring", None, monitored, True, monitored)
    least = case.stated.min_inspection_hours or DEFAULT_MIN_INSPECTION_HOURS
    usual = _rounded_down(sum(window) / 4)
    if usual < least <= sum(window) / 4:
        usual = least
    every = usual
    while share_caught(window, every, mode.detection) < must_catch and every > least:
        every = max(_rounded_down(every * 0.99), least)
    if share_caught(window, every, mode.detection) < must_catch:
        every = usual
    caught = share_caught(window, every, mode.detection)
    return Watch("inspection", every, caught, every >= least, monitored)


def caught_at(case: Case, mode: Mode, every: float) -> float:
    return share_caught(_window(case, mode), every, mode.detection)


def _window(case: Case, mode: Mode) -> tuple[float, float]:
    shortest, longest = mode.reaction_hours or (0.0, 0.0)
    return shortest - response_hours(case), longest - response_hours(case)


@lru_cache(maxsize=4096)
def share_caught(window: tuple[float, float], every: float, detection: float) -> float:
    fraction, inspections = np.modf(_windows(window) / every)
    return float((1 - (1 - detection) ** inspections * (1 - fraction * detection)).mean())


def _windows(window: tuple[float, float]) -> np.ndarray:
    return np.maximum(window[0] + (window[1] - window[0]) * _WARNINGS, 0.0)


def _rounded_down(hours: float) -> float:
    decade = 10.0 ** np.floor(np.log10(hours))
    return float(next((f * decade for f in _ROUND_FIGURES if f * decade <= hours), decade))
