"""A task whose jobs are missing from the records, or follow another interval."""

import numpy as np

from macad.common.arrays import group_max, group_sum
from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier, components_where
from macad.history.events import Event
from macad.wording.figures import counted, span

_FEWEST_JOBS = 2


def find(dossier: Dossier) -> Found:
    lives, intervals, parameters = dossier.lives, dossier.intervals, dossier.parameters
    size, history = lives.components, lives.history
    planned = history.component.codes[(history.event == Event.PM) & history.is_job]
    jobs = dossier.count([planned, lives.component[lives.ended_by == Event.INSTALL]])
    # Weighted by age, so that early failures do not mask the parts that run on and on.
    ages = np.where(lives.part_ends, lives.time, 0.0)
    total = group_sum(lives.component, ages, size)
    typical = group_sum(lives.component, ages * ages, size) / np.where(total > 0, total, 1.0)
    oldest = group_max(lives.component, lives.time, size)
    out_of_reach = (jobs >= _FEWEST_JOBS) & (intervals > parameters.task_out_of_reach * oldest)
    overdue = oldest > parameters.overdue * intervals
    seldom = (jobs > 0) & (typical > parameters.long_overdue * intervals)
    for name, flags in (
        ("task-out-of-reach", out_of_reach),
        ("task-not-recorded", overdue & (jobs == 0)),
        ("task-seldom-recorded", overdue & seldom),
    ):
        for component in components_where(flags):
            unit = lives.unit(component)
            found = warning(
                name,
                serious=True,
                interval=span(intervals[component], unit),
                jobs=counted(int(jobs[component]), "preventive job"),
                oldest=span(oldest[component], unit),
                unit=unit,
            )
            yield component, found
