"""`macad repairs`: how long repairs take, where the time goes, and the maintainability function."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from macad.common.arrays import Labels, group_sum
from macad.common.results import Result
from macad.risk.zones import operation_class
from macad.statistics.distances import distances
from macad.statistics.families import on_scale
from macad.statistics.goodness import FEWEST_FOR_A_TEST, goodness
from macad.statistics.observed import Observed
from macad.studies.repair_times import DELAYS, PHASES, RepairTimes
from macad.studies.results import Distribution, distribution, points
from macad.wording.figures import counted, figure, span
from macad.wording.sentences import Wording

_NINE_IN_TEN = 0.9


class RepairDistribution(Distribution):
    largest_distance: float | None
    time_90: float | None


class TimePart(Result):
    """A phase or a delay: its mean hours a repair, and its share of the downtime."""

    mean: float
    share: float


class DowntimeShare(Result):
    """`unweighted_share` ignores how often a repair occurred."""

    count: int
    total: float
    mean: float
    share: float
    unweighted_share: float
    suggested_operation: str


class SubsystemShare(DowntimeShare):
    component: str | None


class ModeShare(DowntimeShare):
    mode: str | None


class MaintainabilityPoint(Result):
    time: float
    share: float


class RepairStudy(Result):
    """In hours. In `downtime` and `phases`, a part that is not recorded is None."""

    name: str
    count: int
    mean: float
    sd: float | None
    median: float
    time_90: float
    total: float
    distributions: dict[str, RepairDistribution]
    best: str | None
    downtime: dict[str, TimePart | None]
    phases: dict[str, TimePart | None]
    subsystems: list[SubsystemShare]
    modes: list[ModeShare]
    maintainability: list[MaintainabilityPoint]
    suggested_operation: str
    notes: list[str]
    summary: str


def repairs(times: RepairTimes, say: Wording) -> RepairStudy:
    """Every figure counts a repair as often as it occurred."""
    sample = Observed.of(times.downtime, count=times.count)
    hours, count = sample.time[0], sample.lives
    mean, sd = _mean_and_sd("normal", sample)
    fits = {family: _distribution(family, sample, say) for family in ("normal", "lognormal")}
    levels = {
        name: fit.log_likelihood
        for name, fit in fits.items()
        if fit.parameters and fit.log_likelihood is not None
    }
    best = max(levels, key=levels.__getitem__, default=None) if count >= FEWEST_FOR_A_TEST else None
    done = np.cumsum(sample.count)
    median, ninety = (
        float(hours[done.searchsorted(q * count - 1e-9)]) for q in (0.5, _NINE_IN_TEN)
    )

    def shares(names: tuple[str, ...]) -> dict[str, TimePart | None]:
        means = {name: float(times.count @ times.parts[name] / count) for name in times.parts}
        return {
            name: TimePart(mean=means[name], share=means[name] / mean) if name in means else None
            for name in names
        }

    summary = say(
        "studies.repair-times",
        repairs=counted(count, "repair"),
        mean=span(mean, "hours"),
        nine_in_ten=span(ninety, "hours"),
    )
    return RepairStudy(
        name=times.place,
        count=count,
        mean=mean,
        sd=sd,
        median=median,
        time_90=ninety,
        total=float(sample.count @ hours),
        distributions=fits,
        best=best,
        downtime=shares((*DELAYS, "active")),
        phases=shares(PHASES),
        subsystems=[
            SubsystemShare(component=name, **vars(each))
            for name, each in _shares(times, times.component)
        ],
        modes=[ModeShare(mode=name, **vars(each)) for name, each in _shares(times, _modes(times))],
        maintainability=points(MaintainabilityPoint, time=hours, share=done / (count + 1)),
        suggested_operation=operation_class(mean),
        notes=list(times.notes),
        summary=" ".join([summary, *_preference(fits, best, say)]),
    )


def _mean_and_sd(family: str, sample: Observed) -> tuple[float, float | None]:
    values, count = on_scale(family, sample.time[0]), sample.lives
    mean = float(sample.count @ values / count)
    return mean, math.sqrt(sample.count @ (values - mean) ** 2 / (count - 1)) if count > 1 else None


def _distribution(family: str, sample: Observed, say: Wording) -> RepairDistribution:
    """Parameters and distances use the sample's σ, with n − 1, as maintainability studies do."""
    tested = goodness(family, sample)
    if not tested.fitted.exists:
        missing = distribution(tested, say("studies.no-fit-same-time"))
        return RepairDistribution(**vars(missing), largest_distance=None, time_90=None)
    fitted = replace(tested.fitted, spread=np.full((1, 1), _mean_and_sd(family, sample)[1]))
    square, gap = (float(each[0]) for each in distances(fitted, sample))
    empirical = np.cumsum(sample.count) / (sample.lives + 1)
    return RepairDistribution(
        **vars(distribution(replace(tested, fitted=fitted, distances=(square, gap)))),
        largest_distance=float(np.abs(empirical + np.expm1(-fitted.hazard(sample.time))).max()),
        time_90=float(fitted.age_at(np.array(-math.log1p(-_NINE_IN_TEN)))[0, 0]),
    )


def _modes(times: RepairTimes) -> Labels:
    """Two subsystems' modes of one name are two kinds of repair."""
    modes = len(times.mode.names)
    pairs = times.component.codes.astype(np.int64) * modes + times.mode.codes
    pairs, codes = np.unique(pairs, return_inverse=True)
    several = len(np.unique(times.component.codes)) > 1
    names = []
    for component, mode in zip(*np.divmod(pairs, modes), strict=True):
        subsystem, name = times.component.names[component], times.mode.names[mode]
        names.append(f"{subsystem}: {name}" if several and subsystem and name else name)
    return Labels.of(names, codes)


def _shares(times: RepairTimes, labels: Labels) -> Iterator[tuple[str | None, DowntimeShare]]:
    """Each label with its share, the greatest first."""
    if not labels.codes.any():
        return
    count, hours, once = (
        group_sum(labels.codes, values, len(labels.names))
        for values in (times.count, times.count * times.downtime, times.downtime)
    )
    share, unweighted = hours / hours.sum(), once / once.sum()
    for code in np.argsort(-hours, kind="stable").tolist():
        if count[code]:
            mean = float(hours[code] / count[code])
            figures = DowntimeShare(
                count=int(count[code]),
                total=float(hours[code]),
                mean=mean,
                share=float(share[code]),
                unweighted_share=float(unweighted[code]),
                suggested_operation=operation_class(mean),
            )
            yield labels.names[code] or None, figures


def _preference(fits: Mapping[str, Distribution], best: str | None, say: Wording) -> list[str]:
    if best is None:
        return []
    if fits[best].poor_fit and (p_value := fits[best].anderson_darling_p) is not None:
        return [say("studies.better-but-poor", distribution=best, p=figure(p_value, 2))]
    return [say("studies.better", distribution=best)]
