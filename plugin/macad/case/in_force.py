"""The interval in force, and the intervals that could take its place."""

from collections import Counter

from macad.case.case import Note
from macad.case.grid import Grid, default_step
from macad.history.tasks import Task
from macad.settings.components import ComponentSettings
from macad.wording.figures import span


def interval_of_tasks(
    tasks: tuple[Task, ...], unit: str, hours_per_year: float, flags: list[Note]
) -> float | None:
    """The commonest; of several as common, the shortest."""
    uses = Counter(task.interval * task.unit_length(unit, hours_per_year) for task in tasks)
    if not uses:
        return None
    interval = min(uses, key=lambda each: (-uses[each], each))
    if len(uses) > 1:
        text = (
            f"The host's tasks range from {span(min(uses), unit)} to {span(max(uses), unit)}; "
            f"{span(interval, unit)} is taken as the interval in force."
        )
        flags.append(Note("tasks-differ", text))
    return interval


def inferred_note(interval: float | None, unit: str) -> Note:
    if interval is None:
        return Note("interval", "No preventive task is stated or seen in the records.")
    text = f"The interval in force is taken as {span(interval, unit)}, from the jobs on record."
    return Note("interval", text)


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
