"""Analysing so that one bad component, or one asset's bad meter, stops no other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from macad.case.setup import SiteSetup
from macad.errors import InputError, MacadError
from macad.history.lives import Lives
from macad.history.tasks import Records
from macad.pipeline.analysing import analyse_records, lives_of
from macad.proposal.analysis import Analysis
from macad.proposal.result import ComponentResult
from macad.tables.table import folded

Faults = dict[str, str]


def sound_lives(records: Records, setup: SiteSetup, faults: Faults) -> tuple[Records, Lives]:
    """Leaves out the assets whose rows cannot be made lives; their components join `faults`."""
    try:
        return records, lives_of(records, setup.settings)
    except InputError:
        history = records.history
    bad = np.zeros(len(history), bool)
    groups = [np.arange(len(history))]
    while groups:
        rows = groups.pop()
        try:
            lives_of(replace(records, history=history.take(rows)), setup.settings)
        except InputError as error:
            assets = history.asset.codes[rows]
            if assets.min() < assets.max():
                low = assets <= (int(assets.min()) + int(assets.max())) // 2
                groups += [rows[low], rows[~low]]
                continue
            bad[rows] = True
            for code in np.unique(history.component.codes[rows]).tolist():
                if code:
                    faults[folded(history.component.names[code])] = str(error)
    records = replace(records, history=history.take(~bad))
    return records, lives_of(records, setup.settings)


def analyse_apart(
    records: Records, setup: SiteSetup, keys: Sequence[str], faults: Faults
) -> Iterator[tuple[Analysis, list[ComponentResult]]]:
    """Analyses that cover `keys`, with their results. One that fails is tried in halves."""
    if not keys:
        return
    try:
        analysis = analyse_records(records, setup, only=keys)
        results = [each.result() for each in analysis.proposals]
    except Exception as error:
        if len(keys) == 1:
            known = isinstance(error, MacadError)
            faults[keys[0]] = str(error) if known else f"The analysis failed: {error!r}."
            return
    else:
        yield analysis, results
        return
    middle = len(keys) // 2
    yield from analyse_apart(records, setup, keys[:middle], faults)
    yield from analyse_apart(records, setup, keys[middle:], faults)
