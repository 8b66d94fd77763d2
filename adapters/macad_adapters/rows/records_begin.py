"""Whether `records_begin` leaves any of a history to learn from."""

import numpy as np

from macad.history.events import History
from macad.settings.source import SourceSettings
from macad.tables.dates import day_number, from_day_number


def records_begin_warnings(history: History, settings: SourceSettings) -> tuple[str, ...]:
    """Of a whole history: a few of its assets may well end before that date."""
    if (begin := settings.records_begin) is None or not len(history):
        return ()
    last = float(np.fmax.reduce(history.date))
    if last >= day_number(begin):
        return ()
    cause = "the history has no dates to place it by"
    if not np.isnan(last):
        cause = f"the last record is of {from_day_number(last).date()}"
    return (
        f"source.records_begin is {begin}, but {cause}, so no failure is used. Give the date "
        "from which failures were recorded, or remove it.",
    )
