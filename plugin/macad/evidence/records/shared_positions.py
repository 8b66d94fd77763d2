"""Positions that stand for several parts, betrayed by their being renewed twice at one moment."""

import numpy as np

from macad.common.arrays import Ints, group_sum, run_starts
from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier, components_where
from macad.history.cleaning import IDENTICAL
from macad.history.events import Event
from macad.history.lives import Lives
from macad.history.moments import SAME_MOMENT
from macad.wording.figures import counted

_CHANCE = 0.01
# Failures of two parts do fall on one day now and then.
_STRAY_FAILURES = 0.02


def find(dossier: Dossier) -> Found:
    surplus = _crowded_renewals(dossier.lives)
    for component in components_where(surplus > 0):
        renewals = counted(int(surplus[component]), "renewal")
        yield component, warning("position-shared", serious=True, renewals=renewals)


def _crowded_renewals(lives: Lives) -> Ints:
    """By component: its surplus renewals, where they show pooled positions; else 0.

    Like parts are installed together and often renewed together, but they fail apart. Exports
    that overlap repeat their failures too.
    """
    history, size = lives.history, lives.components
    surplus, repeated_failures = np.zeros(size, np.int64), 0
    for note in history.set_aside:
        if note.reason == IDENTICAL and note.renewal is not None:
            surplus += np.bincount(note.component.codes[note.renewal], minlength=size)
            repeated_failures += int(note.failure.sum())
    # Two preventive jobs that differ may be two tasks on one part; two installs are two parts.
    if merged := [note.row for note in history.set_aside if note.reason == SAME_MOMENT]:
        surplus += _repeated_installs(lives, np.concatenate(merged))
    if not surplus[1:].any() or repeated_failures > _STRAY_FAILURES * history.is_failure.sum():
        return np.zeros(size, np.int64)
    component = history.component.codes
    jobs = group_sum(component, history.event <= Event.INSTALL, size)
    renewals = 1 - group_sum(component, history.is_failure, size) / np.maximum(jobs, 1)
    slots = run_starts(lives.component, lives.asset, lives.position)
    # A site that names its positions is likelier to have entered a job twice.
    needed = group_sum(lives.component[slots], np.where(lives.position[slots], 2.0, 0.5), size)
    return np.where((surplus >= needed) & (renewals**surplus < _CHANCE), surplus, 0)


def _repeated_installs(lives: Lives, merged_rows: Ints) -> Ints:
    history = lives.history
    rows = np.flatnonzero((history.event == Event.INSTALL) & history.is_job)
    if not np.isin(history.row[rows], merged_rows).any():
        return np.zeros(lives.components, np.int64)
    labels = (history.position, history.asset, history.component)
    keys = [lives.clock.time(history)[rows], *(each.codes[rows] for each in labels)]
    order = np.lexsort(keys)
    again = ~run_starts(*(key[order] for key in keys))
    return np.bincount(history.component.codes[rows[order][again]], minlength=lives.components)
