"""Failures so close together that they are likely several orders for one breakdown."""

import math

import numpy as np

from macad.common.arrays import Floats, group_max, group_sum
from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier, components_where
from macad.history.lives import Lives
from macad.wording.figures import counted, span

# As shares of the mean time between failures, so that the unit of time plays no part.
_WINDOWS = tuple(2.0**power for power in range(-10, -3))
_FEWEST_SIGMAS, _CERTAIN_SIGMAS = 3.0, 3.5
_USUAL_DAYS = (1, 2, 3, 7, 14)


def find(dossier: Dossier) -> Found:
    gaps, counts, sigmas = _clustered_orders(dossier.lives)
    for component in components_where(counts > 0):
        unit, gap = dossier.lives.unit(component), gaps[component]
        usual = [days * (24 if unit == "hours" else 1) for days in _USUAL_DAYS]
        window = next((each for each in usual if gap <= each), math.ceil(gap))
        found = warning(
            "orders-cluster",
            serious=sigmas[component] >= _CERTAIN_SIGMAS,
            failures=counted(int(counts[component]), "failure"),
            window=span(window, unit),
            setting=f"same_failure_{unit} = {window:g}",
        )
        yield component, found


def _clustered_orders(lives: Lives) -> tuple[Floats, Floats, Floats]:
    """By component: the longest of its suspiciously short gaps between failures, their number,
    and by how many standard deviations they are too many. All 0 where there are none.

    Early failures crowd towards age zero too. But down to a Weibull shape of 0.5, no more of them
    fall within a short window than in the three windows after it.
    """
    size = lives.components
    failures = np.bincount(lives.component[lives.failed], minlength=size)
    mean_gap = group_sum(lives.component, lives.time - lives.entry, size) / np.maximum(failures, 1)
    repeats = np.flatnonzero(lives.after_failure & lives.failed)
    component, gap = lives.component[repeats], lives.time[repeats] - lives.entry[repeats]
    close = gap <= 4 * _WINDOWS[-1] * mean_gap[component]
    component, gap = component[close], gap[close]
    chosen, count, greatest, sigmas = np.zeros((4, size))
    for share in _WINDOWS:
        window = share * mean_gap
        near = group_sum(component, gap <= window[component], size)
        beyond = group_sum(component, gap <= 4 * window[component], size) - near
        excess = near - beyond
        score = excess / np.sqrt(np.maximum(near + beyond, 1))
        shown = (score >= _FEWEST_SIGMAS) & (near >= failures / 20)
        sigmas = np.maximum(sigmas, score * shown)
        # A wider window swallows more true failures, so it must explain clearly more.
        better = shown & (excess > 1.25 * greatest)
        chosen[better], count[better], greatest[better] = (
            window[better],
            near[better],
            excess[better],
        )
    inside = gap <= chosen[component]
    return np.nan_to_num(group_max(component[inside], gap[inside], size)), count, sigmas
