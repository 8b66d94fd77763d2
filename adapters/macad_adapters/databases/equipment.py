"""A host's equipment: what it pools as, and which of its tasks renews it."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field

from macad.history.tasks import DAYS_IN, Task
from macad.tables.table import folded

_MOST_NAMED = 5


@dataclass(frozen=True)
class HostTask:
    """`name` is the kind of job, which the same task on other equipment shares."""

    task: Task
    name: str
    active: bool
    chosen: bool

    @property
    def days(self) -> float:
        return self.task.interval * DAYS_IN.get(self.task.unit or "days", 1 / 24)


@dataclass
class Equipment:
    """Times are in days since 1970. `since` are the dates that may be its entry into service."""

    key: Hashable
    name: str
    component: str
    model: str
    since: list[float]
    until: float | None
    gone: bool
    tasks: list[HostTask] = field(default_factory=list)
    first_job: float = math.inf
    last_job: float = -math.inf
    last_scrapped: float | None = None

    @property
    def installed(self) -> float | None:
        """A date after the first job is only the day on which the record was typed in."""
        first = self.first_job
        return next((min(day, first) for day in self.since if math.floor(day) <= first), None)

    @property
    def namesakes(self) -> list[HostTask]:
        """Active tasks that share their name with a longer one. Their jobs cannot be told apart."""
        active = [task for task in self.tasks if task.active]
        longest = {folded(task.name): task.days for task in sorted(active, key=lambda t: t.days)}
        return [task for task in active if task.days < longest[folded(task.name)]]

    def changeable_tasks(self) -> list[HostTask]:
        shorter = {held.task.id for held in self.namesakes}
        in_force = [] if self.retired else [held for held in self.tasks if held.active]
        return [held for held in in_force if held.task.id not in shorter]

    @property
    def retired(self) -> bool:
        return self.gone or self.until is not None or self.last_scrapped == self.last_job

    @property
    def last_in_service(self) -> float | None:
        """Of retired equipment. With no date on record, no service past its last job is assumed."""
        days = (self.until, self.last_job, self.installed)
        return max((day for day in days if day is not None and day > -math.inf), default=None)


def asset_names(fleet: Collection[Equipment]) -> list[str]:
    """Two pumps named "Pump" must stay two assets."""
    uses = Counter(folded(each.name) for each in fleet)
    return [
        each.name if each.name and uses[folded(each.name)] == 1 else f"{each.name} #{each.key}"
        for each in fleet
    ]


def lesser_tasks(fleet: Collection[Equipment]) -> dict[tuple[str, str], str]:
    """The tasks that renew nothing, by component and folded name.

    Equipment with monthly greasing and a yearly overhaul is made new by the overhaul alone, and
    only that interval may be changed: the one that the site chose, or else the longest.
    """
    lesser: dict[tuple[str, str], str] = {}
    main = set()
    for each in fleet:
        active = [task for task in each.tasks if task.active]
        if not active or len({folded(task.name) for task in each.tasks}) == 1:
            continue
        longest = max(active, key=lambda task: (task.chosen, task.days))
        main.add((each.component, folded(longest.name)))
        for task in each.tasks:
            if not task.chosen and (task.active or task.days < longest.days):
                lesser[each.component, folded(task.name)] = task.name
    return {key: name for key, name in lesser.items() if key not in main}


def pooling_warnings(
    fleet: Collection[Equipment], lesser: dict[tuple[str, str], str]
) -> Iterator[str]:
    models = defaultdict(set)
    for each in fleet:
        if each.model:
            models[each.component].add(folded(each.model))
    if mixed := [component for component, found in models.items() if len(found) > 1]:
        yield (
            f"Several models are pooled in {some(mixed)}. If they wear differently, set "
            'pool_by = "model" under [source].'
        )
    if shared := [task.name for each in fleet for task in each.namesakes]:
        yield (
            f"Tasks of different intervals share the name {some(shared)} on one piece of "
            "equipment, so the jobs of all are taken to renew it. Give each a name of its own."
        )
    if lesser:
        yield (
            "Where equipment has several tasks, only the longest is taken to renew it, and these "
            f"count as inspections: {some(lesser.values())}. To choose another, list it under "
            '[source.event_values], as in pm = ["Overhaul"].'
        )


def some(names: Collection[str]) -> str:
    distinct = sorted(set(names))
    more = f" and {len(distinct) - _MOST_NAMED} more" if len(distinct) > _MOST_NAMED else ""
    return ", ".join(map(repr, distinct[:_MOST_NAMED])) + more
