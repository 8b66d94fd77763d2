"""Columns that are not read, where one of them may be a column that is absent."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from macad.errors import InputError
from macad.tables.table import Column, Table, folded
from macad.tables.typos import is_typo
from macad_adapters.rows.headings import Chosen, is_filled, key

_MOST_NAMED = 8
# Among short words a slip gives another word: side, site, size.
_SHORTEST_USUAL_NAME = 7


@dataclass(frozen=True)
class Absent:
    """A column that a table may go without. `effect` is what then happens.

    `holds` says what an unread column plainly holds, or "". A `quiet` one gets no warning.
    """

    name: str
    effect: str
    holds: Callable[[Column], str] = lambda _: ""
    quiet: bool = False


def unread_warnings(
    table: Table,
    chosen: Chosen,
    stated: Collection[str],
    optional: list[Absent],
    usual: Mapping[str, str],
    setting: str,
) -> tuple[str, ...]:
    """Refuses a column that seems to be an absent one. What the site has `stated` is settled."""
    absent = [each for each in optional if each.name not in {*chosen.columns, *stated}]
    if not absent:
        return ()
    used = {heading for headings in chosen.headings.values() for heading in headings}
    unread = [
        column
        for column in table.columns
        if column.heading not in used and folded(column.heading) not in stated and is_filled(column)
    ]
    for each in absent:
        for column in unread:
            near = _is_near(column.heading, each.name, usual[each.name])
            if sign := f"looks like {each.name!r}" if near else each.holds(column):
                raise InputError(
                    f"{table.place}: the column {column.heading!r} is not used, but {sign}. "
                    f"Without it, {each.effect}. Under [source.{setting}] in macad.toml, set "
                    f'{each.name} = "{column.heading}" to use it, or {each.name} = [] to leave '
                    "it unused."
                )
    names = [each.name for each in absent if not each.quiet]
    headings = [repr(column.heading) for column in unread if column.heading]
    if not names or not headings:
        return ()
    more = f" and {len(headings) - _MOST_NAMED} more" if headings[_MOST_NAMED:] else ""
    return (
        f"{table.place}: no column is read as {' or '.join(names)}. Not used: "
        f"{', '.join(headings[:_MOST_NAMED])}{more}. Under [source.{setting}], name the one that "
        f"is, or set {' and '.join(f'{name} = []' for name in names)}.",
    )


def _is_near(heading: str, name: str, usual: str) -> bool:
    written = key(heading)
    others = [each for each in map(key, usual.split(",")) if len(each) >= _SHORTEST_USUAL_NAME]
    if any(is_typo(written, each) for each in (name, *others)):
        return True
    # "Position no" is a position, but "Labour hours" are no meter and "Unit cost" is no unit.
    return name == "position" and not {name, "pos"}.isdisjoint(re.split(r"[\W_]+", folded(heading)))
