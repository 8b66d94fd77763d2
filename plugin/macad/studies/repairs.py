"""`macad repairs`: how long repairs take, where the time goes, and the maintainability function."""

import math
from dataclasses import replace

import numpy as np

from macad.common.arrays import Labels, group_sum
from macad.evidence.diagnostics import operation_class
from macad.statistics.distances import distances
from macad.statistics.families import on_scale
from macad.statistics.goodness import FEWEST_FOR_A_TEST, goodness
from macad.statistics.observed import Observed
from macad.studies.repair_times import DELAYS, PHASES, RepairTimes
from macad.studies.results import Json, distribution, points
from macad.wording.figures import counted, figure, span

_NINE_IN_TEN = 0.9


def repairs(times: RepairTimes) -> Json:
    """Every figure counts a repair as often as it occurred."""
    sample = Observed.of(times.downtime, count=times.count)
    hours, count = sample.time[0], sample.lives
    mean, sd = _mean_and_sd("normal", sample)
    fits = {family: _distribution(family, sample) for family in ("normal", "lognormal")}
    fitted = [name for name in fits if fits[name]["parameters"] and count >= FEWEST_FOR_A_TEST]
    best = max(fitted, key=lambda name: fits[name]["log_likelihood"], default=None)
    done = np.cumsum(sample.count)
    median, ninety = (
        float(hours[done.searchsorted(q * count - 1e-9)]) for q in (0.5, _NINE_IN_TEN)
    )

    def shares(names: tuple[str, ...]) -> Json:
        """Means a repair, and shares of the downtime; null for a part that is not recorded."""
        means = {name: float(times.count @ times.parts[name] / count) for name in times.parts}
        return {
            name: {"mean": means[name], "share": means[name] / mean} if name in means else None
            for name in names
        }

    result = {
        "name": times.place,
        "count": count,
        "mean": mean,
        "sd": sd,
        "median": median,
        "time_90": ninety,
        "total": float(sample.count @ hours),
        "distributions": fits,
        "best": best,
        "downtime": shares((*DELAYS, "active")),
        "phases": shares(PHASES),
        "subsystems": _shares(times, times.component, "component"),
        "modes": _shares(times, _modes(times), "mode"),
        "maintainability": points(time=hours, share=done / (count + 1)),
        "suggested_operation": operation_class(mean),
        "notes": list(times.notes),
    }
    return {**result, "summary": _summary(result)}


def _mean_and_sd(family: str, sample: Observed) -> tuple[float, float | None]:
    values, count = on_scale(family, sample.time[0]), sample.lives
    mean = float(sample.count @ values / count)
    return mean, math.sqrt(sample.count @ (values - mean) ** 2 / (count - 1)) if count > 1 else None


def _distribution(family: str, sample: Observed) -> Json:
    """Parameters and distances use the sample's σ, with n − 1, as maintainability studies do."""
    tested = goodness(family, sample)
    if not tested.fitted.exists:
        missing = distribution(tested, "all repairs took the same time")
        return {**missing, "largest_distance": None, "time_90": None}
    fitted = replace(tested.fitted, spread=np.full((1, 1), _mean_and_sd(family, sample)[1]))
    square, gap = (float(each[0]) for each in distances(fitted, sample))
    empirical = np.cumsum(sample.count) / (sample.lives + 1)
    return {
        **distribution(replace(tested, fitted=fitted, distances=(square, gap))),
        "largest_distance": float(np.abs(empirical + np.expm1(-fitted.hazard(sample.time))).max()),
        "time_90": float(fitted.age_at(np.array(-math.log1p(-_NINE_IN_TEN)))[0, 0]),
    }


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


def _shares(times: RepairTimes, labels: Labels, key: str) -> list[Json]:
    """The greatest share first. `unweighted_share` ignores how often a repair occurred."""
    if not labels.codes.any():
        return []
    count, hours, once = (
        group_sum(labels.codes, values, len(labels.names))
        for values in (times.count, times.count * times.downtime, times.downtime)
    )
    share, unweighted = hours / hours.sum(), once / once.sum()
    return [
        {
            key: labels.names[code] or None,
            "count": int(count[code]),
            "total": float(hours[code]),
            "mean": float(hours[code] / count[code]),
            "share": float(share[code]),
            "unweighted_share": float(unweighted[code]),
            "suggested_operation": operation_class(float(hours[code] / count[code])),
        }
        for code in np.argsort(-hours, kind="stable").tolist()
        if count[code]
    ]


def _summary(result: Json) -> str:
    text = (
        f"Over {counted(result['count'], 'repair')}, one takes {span(result['mean'], 'hours')} on "
        f"average, and nine in ten are done within {span(result['time_90'], 'hours')}."
    )
    if best := result["best"]:
        fit = result["distributions"][best]
        text += f" The {best} distribution suits the times better"
        if fit["poor_fit"]:
            p_value = figure(fit["anderson_darling_p"], 2)
            text += (
                f", but fits poorly (Anderson–Darling p = {p_value}): prefer the times on record"
            )
        text += "."
    return text
