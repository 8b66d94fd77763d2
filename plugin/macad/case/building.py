"""Joining the lives, the host's tasks and the settings into one case a component."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from macad.case.case import Case, Costs, Mode
from macad.case.experience import Experience, Experiences
from macad.case.grid import SLACK
from macad.case.in_force import grid_of, inferred_interval, interval_of_tasks, typical_life
from macad.case.mode_doubts import mode_doubts
from macad.case.modes import settle_modes
from macad.case.setup import SiteSetup
from macad.case.stops import Stops
from macad.errors import InputError
from macad.evidence.finding import Finding, assumption, warning
from macad.evidence.records import Dossier
from macad.history.lives import Lives
from macad.history.meters import DAYS_A_YEAR
from macad.history.practice import interval_in_practice
from macad.history.tasks import Task
from macad.life.estimates import UNLABELLED
from macad.risk.zones import operation_class
from macad.settings.components import ComponentSettings
from macad.tables.table import folded
from macad.wording.figures import span

DEFAULT_LIFE_YEARS = 20
DEFAULT_HOURS_PER_YEAR = 8760.0
# Fitting in batches keeps the working arrays small. Each batch costs a pass over the fleet.
_LIVES_A_BATCH = 150_000
_MOST_BATCHES = 6


class _Declared(NamedTuple):
    """What the settings and the host's tasks say of a component. `code` is 0 without records."""

    name: str
    code: int
    stated: ComponentSettings
    tasks: tuple[Task, ...]
    unit: str
    hours_per_year: float
    interval: float | None
    assumed: list[Finding]
    flags: list[Finding]


def component_names(lives: Lives, tasks: Sequence[Task], setup: SiteSetup) -> list[str]:
    """Those in the history, the tasks or the settings, each under its first spelling there."""
    names: dict[str, str] = {}
    recorded = lives.history.component.names[1:]
    for name in (*recorded, *(task.component for task in tasks), *setup.settings.components):
        names.setdefault(folded(name), name)
    return sorted(names.values())


def build_cases(
    lives: Lives, tasks: Sequence[Task], setup: SiteSetup, names: Collection[str]
) -> Iterator[Case]:
    """In no particular order."""
    codes = {name: code for code, name in enumerate(lives.history.component.names)}
    families = {
        code: folded(family)
        for name, code in codes.items()
        if code and (family := setup.settings.of_component(name).family)
    }
    tasks_of: dict[str, list[Task]] = defaultdict(list)
    for task in tasks:
        tasks_of[folded(task.component)].append(task)
    declared = [
        _declared(name, codes.get(name, 0), tuple(tasks_of.get(folded(name), ())), lives, setup)
        for name in names
    ]
    intervals = np.full(lives.components, np.nan)
    intervals[[each.code for each in declared]] = [each.interval or np.nan for each in declared]
    fleet = Experiences(Dossier(lives, intervals, setup.rules.parameters), families)
    stops = Stops(lives, tasks, setup.settings)
    declared.sort(key=lambda each: families.get(each.code, ""))
    batches = min(len(lives.time) // _LIVES_A_BATCH + 1, _MOST_BATCHES)
    size = max(math.ceil(len(codes) / batches), 1)
    for start in range(0, len(declared), size):
        batch = declared[start : start + size]
        experiences = fleet.of([each.code for each in batch if each.code])
        for each in batch:
            yield _case(each, lives, experiences.get(each.code) or Experience(), stops, setup)


def _declared(
    name: str, code: int, tasks: tuple[Task, ...], lives: Lives, setup: SiteSetup
) -> _Declared:
    if fault := next((task.fault for task in tasks if task.fault), None):
        raise InputError(fault)
    stated, unit, assumed = setup.settings.of_component(name), lives.unit(code), []
    hours_per_year = float(lives.hours_per_year[code])
    if math.isnan(hours_per_year):
        hours_per_year = stated.hours_per_year or DEFAULT_HOURS_PER_YEAR
        needed = unit == "hours" or any(task.unit == "hours" for task in tasks)
        if needed and stated.hours_per_year is None:
            assumed.append(assumption("hours_per_year"))
    interval, flags = interval_of_tasks(tasks, unit, hours_per_year)
    interval = interval or stated.interval
    return _Declared(name, code, stated, tasks, unit, hours_per_year, interval, assumed, flags)


def _case(
    declared: _Declared, lives: Lives, experience: Experience, stops: Stops, setup: SiteSetup
) -> Case:
    name, code, stated, tasks, unit, hours_per_year, current, _, flags = declared
    estimates, parameters = experience.estimates, setup.rules.parameters
    modes, assumed = settle_modes(name, stated, estimates, setup)
    assumed += declared.assumed
    whole = modes[0].estimate
    per_year = hours_per_year if unit == "hours" else DAYS_A_YEAR
    life = stated.life or DEFAULT_LIFE_YEARS * per_year
    if stated.life is None:
        assumed.append(assumption("life", years=str(DEFAULT_LIFE_YEARS), life=span(life, unit)))
    if not setup.settings.criteria:
        assumed.append(assumption("criteria", upper=f"{setup.criteria[0].upper:g}"))
    if current is None:
        current = interval_in_practice(lives, code)
        assumed.append(inferred_interval(current, unit))
    if current and stated.max_interval and current > stated.max_interval * (1 + SLACK):
        flags.append(warning("past-max-interval", max_interval=span(stated.max_interval, unit)))
    typical = current or typical_life(whole.exposure, whole.failures, life)
    grid = grid_of(stated, tasks, unit, hours_per_year, typical)
    if stated.grid is None and not grid.choices:
        assumed.append(assumption("grid", step=span(grid.step, unit)))
    pooled = name in lives.history.treatment.pooled
    if not (positions := (None if pooled else stated.positions) or int(lives.in_service[code])):
        assumed.append(assumption("positions"))
    criteria = setup.criteria_for(name, stated.configurations)
    return Case(
        component=name,
        unit=unit,
        hours_per_year=hours_per_year,
        per_year=per_year,
        life=life,
        current=current,
        grid=grid,
        stated=stated,
        tasks=tasks,
        criteria=criteria,
        governing=setup.governing(criteria),
        modes=modes,
        unlabelled=estimates.get(UNLABELLED) if len(estimates) > 1 else whole,
        positions=positions or 1,
        renewed=experience.renewed,
        survived=experience.survived,
        costs=_costs(stated, experience.mean_downtime, flags),
        mean_downtime=experience.mean_downtime,
        assumed=tuple(assumed),
        flags=(
            *flags,
            *experience.findings,
            *mode_doubts(modes, stated, parameters.most_records_lost),
            *_outage(modes[0], experience.mean_downtime, setup),
        ),
        parameters=parameters,
        positions_pooled=pooled,
        stops=tuple(stated.stops) if isinstance(stated.stops, list) else stops.of(name, unit),
        previous_analysis=setup.previous_analyses.get(name),
    )


def _costs(stated: ComponentSettings, downtime: float | None, flags: list[Finding]) -> Costs | None:
    if stated.downtime_cost and downtime is None:
        flags.append(warning("no-downtime"))
    if stated.pm_cost and stated.failure_cost:
        lost = (stated.downtime_cost or 0.0) * (downtime or 0.0)
        return Costs(stated.pm_cost, stated.failure_cost + lost)
    if stated.pm_cost or stated.failure_cost:
        flags.append(warning("one-cost"))
    return None


def _outage(whole: Mode, downtime: float | None, setup: SiteSetup) -> list[Finding]:
    """A warning where the downtime on record belongs to a graver class than the one in use."""
    if downtime is None:
        return []
    suggested = operation_class(downtime)
    if setup.classes["operation"].get(suggested, 0.0) <= whole.significance.operation:
        return []
    return [warning("operation-class", downtime=span(downtime, "hours"), suggested=suggested)]
