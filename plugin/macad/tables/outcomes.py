"""Which lives in a table ended in failure."""

import re

import numpy as np

from macad.common.arrays import Flags
from macad.errors import InputError
from macad.tables.table import Column, Table, folded
from macad.tables.typos import is_typo

_FAILED = {"1", "true", "yes", "failed", "failure", "f", "y"}
_SUSPENDED = {"0", "false", "no", "suspended", "suspension", "censored", "s", "n"}
_HEADING = re.compile(r"status|state|failed|failure|cens(or.*)?|suspen.*")
# Words tell of an outcome whatever stands beside them; marks do so only among their like.
_FAILED_WORD = re.compile(r"fail(s|ed|ure)?|broken?|dead|died|defective")
_RUNNING_WORD = re.compile(
    r"susp(\.|en\w+)?|(right[ -]?)?cens(\.|ored)?|(still )?(running|working|alive|in (service|use))"
    r"|surviv\w+|intact|(un|not? |non-?)fail\w*|run-?out"
)
_MARKS = {*_FAILED, *_SUSPENDED, "c", "r", "ok", "+"}
_CELLS_LOOKED_AT = 5000


def failed_lives(table: Table, unread: list[Column]) -> Flags:
    """Without `event` all have failed, unless one of the `unread` columns may say otherwise."""
    if (column := table.find("event")) is None:
        for other in unread:
            if _may_be_event(other):
                raise InputError(
                    f"{table.place} has a column {other.heading!r} but none headed 'event', so "
                    "every part would count as failed. Head it 'event', with 1 for failed and 0 "
                    "for not, or remove it."
                )
        return np.ones(len(table), bool)
    texts = column.texts()
    words = list(map(_word, texts.names))
    failed = np.array([word in _FAILED for word in words])[texts.codes]
    suspended = np.array([word in _SUSPENDED for word in words])[texts.codes]
    table.refuse(column, ~failed & ~suspended, "is no event. Give 1 for failed and 0 for not.")
    return np.asarray(failed)


def _word(cell: str) -> str:
    return re.sub(r"^0*([01])([.,]0*)?$", r"\1", folded(cell))


def _may_be_event(column: Column) -> bool:
    heading = folded(column.heading)
    if _HEADING.fullmatch(heading) or is_typo(heading, "event"):
        return True
    cells = column.cells
    step = len(cells) // _CELLS_LOOKED_AT + 1
    words = {_word(cells[index]) for index in range(0, len(cells), step)}
    if any(map(_RUNNING_WORD.fullmatch, words)):
        return True
    # A column that says the same of every part tells none apart.
    return len(words) > 1 and (words - {""} <= _MARKS or any(map(_FAILED_WORD.fullmatch, words)))
