"""Failures through time: the power-law fit, the trend, the mean cumulative count."""

import math

import numpy as np

from macad.common.arrays import run_ends, run_starts
from macad.common.results import Result
from macad.evidence.screening import FEWEST_FAILURES, Screening
from macad.statistics.mle import fit_mle
from macad.statistics.samples import Samples
from macad.statistics.trend import laplace_trend, two_sided
from macad.studies.results import SIGNIFICANCE, number, points
from macad.studies.service import Service

_NORMAL_975 = 1.959963984540054
_NORMAL_95 = 1.6448536269514722
_FEWEST_FOR_LAPLACE = 4
_MOST_WORK_FOR_BOUNDS = 2_000_000


class Trend(Result):
    """`shape` and `scale` are the power law's. `score` is that of `test`: renewal or laplace."""

    shape: float | None
    scale: float | None
    shape_bounds: list[float] | None
    laplace: float | None
    test: str
    score: float | None
    p_value: float | None
    level: float
    verdict: str


class CumulativePoint(Result):
    time: float
    mean: float
    lower: float | None
    upper: float | None


def verdict(score: float, failures: int) -> str:
    if math.isnan(score) or failures < _FEWEST_FOR_LAPLACE:
        return "too little data"
    if abs(score) < _NORMAL_975:
        return "no trend"
    return "worsening" if score > 0 else "improving"


def trends(service: Service, screening: Screening | None, renewed: list[bool]) -> list[Trend]:
    """By component code. `renewed` marks those whose parts are changed, not only mended.

    The power law expects (t/scale)^shape failures of one position by t after its records open.
    """
    components = len(renewed)
    time, entry = service.end - service.origin, service.start - service.origin
    aged = time > 0
    samples = Samples.of(
        components, service.component[aged], time[aged], service.failed[aged], entry[aged]
    )
    fits = fit_mle(samples)
    first = run_starts(service.slot)
    slot, failed = (np.cumsum(first) - 1)[service.failed], service.failed
    window = entry[first][slot], time[run_ends(first)][slot]
    laplace = laplace_trend(components, service.component[failed], time[failed], *window).score
    # Laplace's test misreads parts that wear out and are renewed; those need their fitted life.
    by_age = np.full(components, np.nan)
    if screening is not None:
        by_age[screening.components] = screening.trends().score
    score = np.where(renewed, by_age, laplace)
    score[samples.failures < np.where(renewed, FEWEST_FAILURES, _FEWEST_FOR_LAPLACE)] = np.nan
    p_value = two_sided(score)
    return [
        Trend(
            shape=number(fits.shape[code]),
            scale=number(fits.scale[code]),
            shape_bounds=None if fits.reason[code] else fits.shape_bounds[code].tolist(),
            laplace=number(laplace[code]),
            test="renewal" if renewed[code] else "laplace",
            score=number(score[code]),
            p_value=number(p_value[code]),
            level=SIGNIFICANCE,
            verdict=verdict(float(score[code]), int(samples.failures[code])),
        )
        for code in range(components)
    ]


def mean_cumulative(service: Service, component: int) -> list[CumulativePoint]:
    """Nelson's estimate for one position, with Lawless and Nadeau's 90% bounds."""
    rows = slice(*service.component.searchsorted([component, component + 1]))
    start, end = (times[rows] - service.origin[rows] for times in (service.start, service.end))
    failed = service.failed[rows] & (end > 0)
    time, step, failures = np.unique(end[failed], return_inverse=True, return_counts=True)
    at_risk = np.maximum(np.sort(start).searchsorted(time) - np.sort(end).searchsorted(time), 1)
    rise = failures / at_risk
    mean, error = np.cumsum(rise), np.full(len(time), np.nan)
    slot = np.cumsum(run_starts(service.slot[rows])) - 1
    if len(time) and 0 < slot[-1] < _MOST_WORK_FOR_BOUNDS / len(time):
        watched = np.zeros((slot[-1] + 1, len(time) + 1))
        np.add.at(watched, (slot, time.searchsorted(start, "right")), 1)
        np.add.at(watched, (slot, time.searchsorted(end, "right")), -1)
        departure = -watched.cumsum(axis=1)[:, :-1] * rise
        np.add.at(departure, (slot[failed], step), 1)
        error = np.sqrt(((departure / at_risk).cumsum(axis=1) ** 2).sum(axis=0))
    factor = np.exp(_NORMAL_95 * error / mean)
    return points(CumulativePoint, time=time, mean=mean, lower=mean / factor, upper=mean * factor)
