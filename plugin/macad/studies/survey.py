"""`macad survey`: operation, failure rates and trends, by component and by asset."""

from collections.abc import Sequence

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, group_sum, run_starts
from macad.evidence.diagnostics import findings_of
from macad.evidence.screening import Screening, repaired_machines
from macad.history.lives import Lives
from macad.settings.model import Settings
from macad.studies.results import Json, number
from macad.studies.service import Service
from macad.studies.trends import mean_cumulative, trends

MOST_CURVES = 20
MOST_OFFENDERS = 10
_HOURS_A_DAY = 24.0


def survey(lives: Lives, settings: Settings, curves: int = MOST_CURVES) -> Json:
    """Most failures first. The first `curves` components get their mean cumulative failures."""
    service = Service.of(lives)
    components = _components(lives, service, settings)
    order = sorted(components, key=lambda code: (-components[code]["failures"], code))
    for code in order[:curves]:
        components[code]["mean_cumulative"] = mean_cumulative(service, code)
    listed = [components[code] for code in order]
    return {
        "components": listed,
        "assets": sorted(_assets(lives, service), key=lambda each: -each["failures"]),
        "worst": {key: _worst(listed, key) for key in ("failures", "downtime", "cost")},
        "currency": settings.currency,
        "failures_set_aside": sum(
            int(note.failure.sum()) for note in lives.history.set_aside if note.hides_failures
        ),
        "data": lives.data_report(),
    }


def _components(lives: Lives, service: Service, settings: Settings) -> dict[int, Json]:
    history, count, group = lives.history, lives.components, service.component
    machines = np.flatnonzero(run_starts(group, service.asset))
    # A machine operates while any of its positions does; the longest stretch of them is its time.
    span = np.zeros(0)
    slots = np.flatnonzero(run_starts(service.slot))
    in_service = np.zeros(0)
    if len(machines):
        span = np.maximum.reduceat(service.end, machines)
        span -= np.minimum.reduceat(service.start, machines)
        in_service = np.add.reduceat(service.end - service.start, slots)
        span = np.minimum(span, np.add.reduceat(in_service, slots.searchsorted(machines)))
    operating = group_sum(group[machines], span, count)
    figures = _figures(service, group, operating, lives.clock.in_hours)
    position_time = group_sum(group[slots], in_service, count)
    assets, positions = (np.bincount(group[rows], minlength=count) for rows in (machines, slots))

    screening = Screening.of(lives, np.ones(count, bool))
    findings = findings_of(screening)
    trend = trends(service, screening, (~repaired_machines(lives)).tolist())
    results = {}
    for code in range(1, count):
        own, reference = figures[code], settings.of_component(history.component.names[code])
        rate, time = own["rate"], position_time[code]
        results[code] = {
            "component": history.component.names[code],
            **own,
            "assets": int(assets[code]),
            "positions": int(positions[code]),
            "rate_per_position": own["failures"] / float(time) if time else None,
            **_beside_reference(rate, own["rate_bounds"], reference.reference_rate),
            "trend": trend[code],
            "flags": [each.note.to_dict() for each in findings.get(code, ())],
            "mean_cumulative": None,
        }
    return results


def _assets(lives: Lives, service: Service) -> list[Json]:
    """In running hours, unless some component of the asset ages in days."""
    history, clock = lives.history, lives.clock
    count, asset = len(history.asset.names), history.asset.codes
    in_hours = np.bincount(service.asset[~clock.in_hours[service.component]], minlength=count) == 0
    in_hours &= ~np.isnan(clock.last[:, 1])
    side = (np.arange(count), in_hours.astype(int))
    first = np.full(count, np.inf)
    np.fmin.at(first, asset, np.where(in_hours[asset], history.hours, history.date))
    operating = np.maximum(np.nan_to_num(clock.last[side] - np.fmax(first, clock.begin[side])), 0)
    figures = _figures(service, service.asset, operating, in_hours)
    return [
        {"asset": history.asset.names[code], **figures[code]} for code in np.unique(asset).tolist()
    ]


def _figures(service: Service, group: Ints, operating: Floats, in_hours: Flags) -> list[Json]:
    from scipy.special import gammaincinv

    count = len(operating)

    def total(values: Floats, among: Flags) -> Floats:
        stated = among & ~np.isnan(values)
        sums = group_sum(group[stated], values[stated], count)
        return np.where(np.bincount(group[stated], minlength=count) > 0, sums, np.nan)

    failures = group_sum(group, service.failed, count)
    stoppages = group_sum(group, service.failed | (service.downtime > 0), count)
    timed = group_sum(group, service.failed & ~np.isnan(service.downtime), count)
    downtime = total(service.downtime, service.job)
    with np.errstate(divide="ignore", invalid="ignore"):
        # A meter stands still during a stoppage; the calendar does not.
        whole = np.where(in_hours, operating + downtime, operating * _HOURS_A_DAY)
        time = np.where(operating > 0, operating, np.nan)
        columns = {
            "operating_time": operating,
            "downtime": downtime,
            "mean_downtime": total(service.downtime, service.downtime * service.failed > 0)
            / group_sum(group, service.downtime * service.failed > 0, count),
            "availability": np.where(operating > 0, np.maximum(1 - downtime / whole, 0), np.nan),
            "cost": total(service.cost, service.job),
            "rate": failures / time,
            "mtbf": time / failures,
        }
    low, high = np.nan_to_num(gammaincinv(failures, 0.05)), gammaincinv(failures + 1, 0.95)
    bounds = np.column_stack([low / time, high / time]).tolist()
    plain = {name: [number(value) for value in each.tolist()] for name, each in columns.items()}
    return [
        {
            "unit": "hours" if in_hours[code] else "days",
            "failures": int(failures[code]),
            "stoppages": int(stoppages[code]),
            "failures_without_downtime": int(failures[code] - timed[code]),
            **{name: values[code] for name, values in plain.items()},
            "rate_bounds": bounds[code] if operating[code] > 0 else None,
        }
        for code in range(count)
    ]


def _beside_reference(rate: float | None, bounds: Sequence[float], reference: float | None) -> Json:
    if rate is None or reference is None:
        return {"reference_rate": reference, "times_reference": None, "against_reference": None}
    side = "above" if bounds[0] > reference else "below" if bounds[1] < reference else "in line"
    return {
        "reference_rate": reference,
        "times_reference": rate / reference,
        "against_reference": side,
    }


def _worst(components: list[Json], key: str) -> list[Json]:
    ranked = sorted((each for each in components if (each[key] or 0) > 0), key=lambda e: -e[key])
    whole = sum(each[key] for each in ranked)
    return [
        {"component": each["component"], "value": each[key], "share": each[key] / whole}
        for each in ranked[:MOST_OFFENDERS]
    ]
