"""What is doubtful about a component's records, in the words that its proposal shows."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from weakref import WeakKeyDictionary

import numpy as np

from macad.common.arrays import Flags, Ints, group_max, group_sum, run_starts
from macad.history.cleaning import NO_COMPONENT, in_the_future
from macad.history.crowding import crowded_renewals
from macad.history.events import Event
from macad.history.jobs import NO_POSITION
from macad.history.lives import Lives
from macad.history.meter_track import Fault
from macad.history.spellings import spelt_twice
from macad.history.symptoms import clustered_orders, late_start, leaping_meters, silent_assets
from macad.wording.figures import counted, listed, percent, span

# Beyond this share of records lost or inferred, the rest are too doubtful to extend on.
_MOST_DOUBT = 0.1
# In intervals: the age that shows a task was missed once, and that shows it is missed as a rule.
_OVERDUE, _LONG_OVERDUE = 1.25, 2.5
# An interval this many times any part's age is not the one that the preventive jobs follow.
_OUT_OF_REACH, _FEWEST_JOBS = 4.0, 2
_CERTAIN_SIGMAS = 3.5
_SPELLINGS_SHOWN = 4
_USUAL_WINDOWS = (1, 2, 3, 7, 14)
_METER_FAULTS = {
    Fault.MISTYPED: "has mistyped readings",
    Fault.ROLLED_OVER: "rolled over",
    Fault.REPLACED: "was replaced",
    Fault.ERRATIC: "runs backwards too often to be used",
}


@dataclass(frozen=True)
class Finding:
    name: str
    text: str
    forbids_extension: bool


Found = Iterator[tuple[int, Finding]]


@dataclass(frozen=True)
class _Summary:
    """By component code."""

    found: dict[int, list[Finding]]
    preventive_jobs: list[float]
    oldest: list[float]
    typical_age: list[float]


_SUMMARIES: WeakKeyDictionary[Lives, _Summary] = WeakKeyDictionary()


def findings(lives: Lives, component_code: int, task_interval: float | None) -> list[Finding]:
    """`task_interval` is a stated one, never an inferred one, in the component's unit.

    The first call does the work for all components.
    """
    if (summary := _SUMMARIES.get(lives)) is None:
        summary = _SUMMARIES[lives] = _summarise(lives)
    found = list(summary.found.get(component_code, ()))
    if task_interval:
        found += _task(summary, component_code, task_interval, lives.unit(component_code))
    return found


def _task(summary: _Summary, component: int, interval: float, unit: str) -> Iterator[Finding]:
    oldest, jobs = summary.oldest[component], summary.preventive_jobs[component]
    task = f"The task falls due every {span(interval, unit)}"
    if jobs >= _FEWEST_JOBS and interval > _OUT_OF_REACH * oldest:
        text = (
            f"{task}, yet {counted(int(jobs), 'preventive job')} are on record and no part has "
            f"passed {span(oldest, unit)}. Check the interval's unit: these parts age in {unit}."
        )
        yield Finding("task-out-of-reach", text, True)
    if not oldest > _OVERDUE * interval:
        return
    harm = "Renewals that go unrecorded hide wear-out and overstate the life."
    if not jobs:
        age = span(oldest, unit)
        text = f"{task}, but no record shows it done, and one part seems {age} old. {harm}"
        yield Finding("task-not-recorded", f"{text} Add the preventive jobs.", True)
    elif summary.typical_age[component] > _LONG_OVERDUE * interval:
        text = f"{task}, but the records show it done far less often. {harm}"
        cure = "Unless the interval was shortened lately, check its unit, then look for the jobs."
        yield Finding("task-seldom-recorded", f"{text} {cure}", True)


def _summarise(lives: Lives) -> _Summary:
    found = defaultdict(list)
    for look in (
        _late_start,
        _silence,
        _clusters,
        _meters,
        _lost_renewals,
        _whole_history,
        _pooled,
        _crowded,
        _spellings,
    ):
        for component, finding in look(lives):
            found[component].append(finding)
    size, history = lives.components, lives.history
    planned = (history.event == Event.PM) & history.is_job
    jobs = np.bincount(history.component.codes[planned], minlength=size)
    jobs += np.bincount(lives.component[lives.ended_by == Event.INSTALL], minlength=size)
    # Weighted by age, so that early failures do not mask the parts that run on and on.
    ages = np.where(lives.part_ends, lives.time, 0.0)
    total = group_sum(lives.component, ages, size)
    typical = group_sum(lives.component, ages * ages, size) / np.where(total > 0, total, 1.0)
    oldest = group_max(lives.component, lives.time, size)
    return _Summary(dict(found), jobs.tolist(), oldest.tolist(), typical.tolist())


def _each(flags: Flags) -> list[int]:
    return [code for code in np.flatnonzero(flags).tolist() if code]


def _late_start(lives: Lives) -> Found:
    affected, start, dated = late_start(lives)
    if not affected.any():
        return
    if dated:
        day = _day(start)
        when, cure = f"on {day}", f"set records_begin under [source], to {day} at the latest"
    else:
        when, cure = f"at {span(start, 'hours')}", "add dates, and set records_begin under [source]"
    text = (
        f"The first failure on record is {when}, long after the other records begin. If earlier "
        f"failures were not recorded, the life is overstated: {cure}."
    )
    for component in _each(affected):
        yield component, Finding("failures-start-late", text, True)


def _day(number: float) -> date:
    return date(1970, 1, 1) + timedelta(days=int(number // 1))


def _silence(lives: Lives) -> Found:
    """In days a part ages until the history's last date, even on a machine that is gone."""
    history, in_days = lives.history, ~lives.clock.in_hours
    if not in_days[1:].any():
        return
    stopped = silent_assets(history.asset.codes, history.date, len(history.asset.names))
    silent = ~np.isnan(stopped) & ~lives.clock.retired
    rows = np.flatnonzero(silent[lives.asset] & in_days[lives.component])
    for row in rows[run_starts(lives.component[rows])].tolist():
        name, day = history.asset.names[lives.asset[row]], _day(stopped[lives.asset[row]])
        text = (
            f"The records of {name} stop on {day}, yet its parts count as running on without "
            "fault. If it has left service, the life is overstated: list it under [source.retired]."
        )
        yield int(lives.component[row]), Finding("asset-silent", text, True)


def _clusters(lives: Lives) -> Found:
    gaps, counts, sigmas = clustered_orders(lives)
    for component in _each(counts > 0):
        unit, gap = lives.unit(component), gaps[component]
        usual = [days * (24 if unit == "hours" else 1) for days in _USUAL_WINDOWS]
        window = next((each for each in usual if gap <= each), math.ceil(gap))
        text = (
            f"{counted(int(counts[component]), 'failure')} came within {span(window, unit)} of "
            "another on the same position. If those are further orders for one breakdown, they "
            f"hide wear-out: set same_failure_{unit} = {window:g} under [source]."
        )
        yield component, Finding("orders-cluster", text, bool(sigmas[component] >= _CERTAIN_SIGMAS))


def _meters(lives: Lives) -> Found:
    mended, leaps = lives.clock.mended, leaping_meters(lives)
    faults = {
        asset: [text for kind, text in _METER_FAULTS.items() if kind in kinds]
        for asset, kinds in mended.faults.items()
    }
    if not any(faults.values()) and not leaps.any():
        return
    machines = run_starts(lives.component, lives.asset)
    assets_of = defaultdict(list)
    for component, asset in np.column_stack([lives.component, lives.asset])[machines].tolist():
        assets_of[component].append(asset)
    names = lives.history.asset.names
    for component, assets in assets_of.items():
        in_hours = bool(lives.clock.in_hours[component])
        if faulty := [asset for asset in assets if faults.get(asset)]:
            more = f" (one of {len(faulty)} faulty meters)" if faulty[1:] else ""
            effect = "Some ages are inferred from the dates" if in_hours else "Ages are in days"
            text = f"The meter of {names[faulty[0]]} {listed(faults[faulty[0]])}{more}. {effect}."
            inferred = sum(mended.inferred[asset] for asset in faulty) / len(assets)
            yield component, Finding("meter-mended", text, in_hours and inferred > _MOST_DOUBT)
        if in_hours and (leaping := [asset for asset in assets if leaps[asset]]):
            highest = span(lives.clock.last[leaping[0], 1], "hours")
            text = (
                f"The highest reading of {names[leaping[0]]}, {highest}, is over five times any "
                "other. If it is mistyped, the life is overstated: correct it, or add its date."
            )
            yield component, Finding("meter-leaps", text, True)


def _count(lives: Lives, components: list[Ints]) -> Ints:
    return np.bincount(np.concatenate([np.zeros(0, int), *components]), minlength=lives.components)


def _lost_renewals(lives: Lives) -> Found:
    notes = [(note, note.renewal) for note in lives.history.set_aside if note.renewal is not None]
    lost = _count(lives, [n.component.codes[renews] for n, renews in notes if n.hides_failures])
    for component in _each(lost > 0):
        text = (
            f"{counted(int(lost[component]), 'renewal')} could not be placed, so a part may seem "
            "older than it is: see the data report."
        )
        known = int((~lives.failed[lives.rows_of(component)]).sum())
        yield (
            component,
            Finding("renewals-set-aside", text, bool(lost[component] > _MOST_DOUBT * known)),
        )
    unplaced = _count(lives, [n.component.codes[r] for n, r in notes if n.reason == NO_POSITION])
    for component in _each(unplaced > 0):
        text = (
            f"{counted(int(unplaced[component]), 'renewal')} named no position, which leaves the "
            "age of every position on that machine unknown until its next one. If such a job "
            'renews them all, set blank_position = "all" under [source].'
        )
        yield component, Finding("renewal-without-position", text, False)


def _whole_history(lives: Lives) -> Found:
    history, shared = lives.history, []
    nameless = sum(
        int((note.failure & (note.component.codes == 0)).sum())
        for note in history.set_aside
        if note.hides_failures or note.reason == NO_COMPONENT
    )
    share = nameless / max(nameless + int(history.is_failure.sum()), 1)
    if share > _MOST_DOUBT:
        text = f"{percent(share)} of all failure records name no component; some may be this one's."
        shared.append(Finding("failures-unassigned", text, True))
    if future := int((in_the_future(history) & history.is_failure).sum()):
        text = (
            f"The history has {counted(future, 'failure')} dated after today, used as they stand. "
            "Check the dates, and this computer's clock."
        )
        shared.append(Finding("dates-in-future", text, False))
    for finding in shared:
        for component in range(1, lives.components):
            yield component, finding


def _pooled(lives: Lives) -> Found:
    text = (
        "The life shown is the time between such jobs on a machine. If it has several of these, "
        "each lasts longer, and may wear out unseen; if only one, say so in the table of terms."
    )
    if pooled := lives.history.treatment.pooled:
        for component, name in enumerate(lives.history.component.names):
            if name in pooled:
                yield component, Finding("positions-pooled", text, True)


def _crowded(lives: Lives) -> Found:
    surplus = crowded_renewals(lives)
    for component in _each(surplus > 0):
        text = (
            f"{counted(int(surplus[component]), 'renewal')} fell on a position that was renewed "
            "at the same moment, though failures do not repeat so. If a machine has several of "
            "these, the life shown is no part's: give each its `position`. If not, remove the "
            "repeated rows."
        )
        yield component, Finding("position-shared", text, True)


def _spellings(lives: Lives) -> Found:
    for component, kind, names in spelt_twice(lives.history):
        text = (
            f"The {kind}s {listed([repr(name) for name in names[:_SPELLINGS_SHOWN]])} count as "
            "different. If they are one, its records are split and its lives misread: spell it "
            "one way. If not, list them in distinct_names under [source]."
        )
        yield component, Finding(f"{kind}-spelt-twice", text, True)
