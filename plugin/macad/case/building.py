"""Joining the lives, the host's tasks and the settings into one case a component."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from macad.case.case import Case, Ceiling, Costs, Mode, Note
from macad.case.experience import Experience, Experiences
from macad.case.grid import SLACK
from macad.case.in_force import grid_of, inferred_note, interval_of_tasks, typical_life
from macad.case.modes import settle_modes
from macad.case.setup import SiteSetup
from macad.case.stops import Stops
from macad.errors import InputError
from macad.evidence.diagnostics import Diagnosis
from macad.evidence.mode_doubts import mode_doubts
from macad.history.findings import findings
from macad.history.lives import Lives
from macad.history.meters import DAYS_A_YEAR
from macad.history.practice import interval_in_practice
from macad.history.tasks import Task
from macad.life.estimates import UNLABELLED
from macad.settings.components import ComponentSettings
from macad.tables.table import folded
from macad.wording.figures import span

DEFAULT_LIFE_YEARS = 20
DEFAULT_HOURS_PER_YEAR = 8760.0
# Fitting in batches keeps the working arrays small. Each batch costs a pass over the fleet.
_LIVES_A_BATCH = 150_000
_MOST_BATCHES = 6
_ALL_YEAR = Note("hours_per_year", "The machine is taken to run all year round.")
_ONE_POSITION = Note("positions", "Figures a year are for one position.")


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
    fleet, stops = Experiences(lives, families), Stops(lives, tasks, setup.settings)
    tasks_of: dict[str, list[Task]] = defaultdict(list)
    for task in tasks:
        tasks_of[folded(task.component)].append(task)
    # Code 0, the blank name, has no lives: it stands for a component without records.
    by_family = sorted(names, key=lambda name: families.get(codes.get(name, 0), ""))
    batches = min(len(lives.time) // _LIVES_A_BATCH + 1, _MOST_BATCHES)
    size = max(math.ceil(len(codes) / batches), 1)
    for start in range(0, len(by_family), size):
        batch = {name: codes.get(name, 0) for name in by_family[start : start + size]}
        experiences = fleet.of([code for code in batch.values() if code])
        for name, code in batch.items():
            experience, own_tasks = experiences.get(code), tuple(tasks_of.get(folded(name), ()))
            yield _case(name, lives, code, experience or Experience(), own_tasks, stops, setup)


def _case(
    name: str,
    lives: Lives,
    code: int,
    experience: Experience,
    tasks: tuple[Task, ...],
    stops: Stops,
    setup: SiteSetup,
) -> Case:
    if fault := next((task.fault for task in tasks if task.fault), None):
        raise InputError(fault)
    stated, estimates = setup.settings.of_component(name), experience.estimates
    modes, assumed = settle_modes(name, stated, estimates, setup)
    whole, flags = modes[0].estimate, list[Note]()
    unit = lives.unit(code)
    hours_per_year = float(lives.hours_per_year[code])
    if math.isnan(hours_per_year):
        hours_per_year = stated.hours_per_year or DEFAULT_HOURS_PER_YEAR
        needed = unit == "hours" or any(task.unit == "hours" for task in tasks)
        if needed and stated.hours_per_year is None:
            assumed.append(_ALL_YEAR)
    per_year = hours_per_year if unit == "hours" else DAYS_A_YEAR
    life = stated.life or DEFAULT_LIFE_YEARS * per_year
    if stated.life is None:
        text = f"The service life is taken as {DEFAULT_LIFE_YEARS} years, {span(life, unit)}."
        assumed.append(Note("life", text))
    if not setup.settings.criteria:
        text = f"The upper risk criterion is taken as {setup.criteria[0].upper:g}, a cargo ship's."
        assumed.append(Note("criteria", text))

    current = interval_of_tasks(tasks, unit, hours_per_year, flags) or stated.interval
    doubts = experience.doubts() + [(note, True) for note in mode_doubts(modes, stated)]
    doubts += [(Note(f.name, f.text), f.forbids_extension) for f in findings(lives, code, current)]
    if current is None:
        current = interval_in_practice(lives, code)
        assumed.append(inferred_note(current, unit))
    if current and stated.max_interval and current > stated.max_interval * (1 + SLACK):
        text = f"The interval in force is past max_interval, {span(stated.max_interval, unit)}."
        flags.append(Note("past-max-interval", text))
    typical = current or typical_life(whole.exposure, whole.failures, life)
    grid = grid_of(stated, tasks, unit, hours_per_year, typical)
    if stated.grid is None and not grid.choices:
        assumed.append(Note("grid", f"Intervals are rounded to {span(grid.step, unit)}."))

    pooled = name in lives.history.treatment.pooled
    if not (positions := (None if pooled else stated.positions) or int(lives.in_service[code])):
        assumed.append(_ONE_POSITION)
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
        costs=_costs(stated, experience.diagnosis, flags),
        mean_downtime=experience.diagnosis.mean_downtime,
        assumed=tuple(assumed),
        flags=(
            *flags,
            *(note for note, _ in doubts),
            *_outage(modes[0], experience.diagnosis, setup),
        ),
        ceilings=tuple(
            Ceiling(0.0, Note(note.name, _in_doubt(note))) for note, forbids in doubts if forbids
        ),
        positions_pooled=pooled,
        stops=tuple(stated.stops) if isinstance(stated.stops, list) else stops.of(name, unit),
        previous_analysis=setup.previous_analyses.get(name),
    )


def _in_doubt(warning: Note) -> str:
    return f"The records are in doubt: see the warning ({warning.name.replace('-', ' ')})."


def _costs(stated: ComponentSettings, diagnosis: Diagnosis, flags: list[Note]) -> Costs | None:
    if stated.downtime_cost and diagnosis.mean_downtime is None:
        text = "No failure on record gives its downtime, so downtime_cost cannot be counted."
        flags.append(Note("no-downtime", text))
    if stated.pm_cost and stated.failure_cost:
        lost = (stated.downtime_cost or 0.0) * (diagnosis.mean_downtime or 0.0)
        return Costs(stated.pm_cost, stated.failure_cost + lost)
    if stated.pm_cost or stated.failure_cost:
        flags.append(
            Note("one-cost", "Costs count only with both pm_cost and failure_cost stated.")
        )
    return None


def _outage(whole: Mode, diagnosis: Diagnosis, setup: SiteSetup) -> list[Note]:
    """A warning where the downtime on record belongs to a graver class than the one in use."""
    suggested = diagnosis.suggested_operation
    index = setup.classes["operation"].get(suggested or "", 0.0)
    if index <= whole.significance.operation or diagnosis.mean_downtime is None:
        return []
    text = (
        f"A failure takes {span(diagnosis.mean_downtime, 'hours')} to put right on average. Unless "
        f'a standby covers that time, the operation class should be "{suggested}".'
    )
    return [Note("operation-class", text)]
