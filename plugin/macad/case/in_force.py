"""The interval in force, and the intervals that could take its place."""

from collections import Counter
from collections.abc import Sequence

from macad.case.grid import Grid, default_step
from macad.evidence.finding import Finding, assumption, warning
from macad.history.tasks import Task
from macad.settings.components import ComponentSettings
from macad.wording.figures import span


def interval_of_tasks(
    tasks: Sequence[Task], unit: str, hours_per_year: float
) -> tuple[float | None, list[Finding]]:
    """The commonest; of several as common, the shortest. With a warning where they differ."""
    uses = Counter(task.interval * task.unit_length(unit, hours_per_year) for task in tasks)
    interval = min(uses, key=lambda each: (-uses[each], each), default=None)
    if interval is None or len(uses) == 1:
        return interval, []
    shortest, longest, taken = (span(each, unit) for each in (min(uses), max(uses), interval))
    return interval, [warning("tasks-differ", shortest=shortest, longest=longest, interval=taken)]


def inferred_interval(interval: float | None, unit: str) -> Finding:
    if interval is None:
        return assumption("interval--none")
    return assumption("interval", interval=span(interval, unit))


def typical_life(exposure: float, failures: int, life: float) -> float:
    return min(exposure / failures, life) if failures and exposure else life / 100


def grid_of(
    stated: ComponentSettings,
    tasks: tuple[Task, ...],
    unit: str,
    hours_per_year: float,
    typical: float,
) -> Grid:
    """The site's grid, made coarser where the host can hold only whole units or fixed choices."""
    step = stated.grid or default_step(typical)
    if unit == "days" and stated.grid is None:
        step = max(step, 1.0)
    lengths = [(task, task.unit_length(unit, hours_per_year)) for task in tasks]
    for task, length in lengths:
        if task.choices:
            return Grid(step, tuple(sorted(choice * length for choice in task.choices)))
    if whole := max((length for task, length in lengths if task.whole), default=0.0):
        step = whole * max(round(step / whole), 1)
    return Grid(step)
