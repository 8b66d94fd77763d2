"""Rows with conditions. Few cases differ in what the rows ask, so each is matched once."""

from collections.abc import Hashable, Sequence
from typing import Generic, Protocol, TypeVar

from macad_rules.engine.conditions import When
from macad_rules.engine.facts import Facts
from macad_rules.engine.matchers import best_matcher

_MOST_REMEMBERED = 100_000


class Conditional(Protocol):
    @property
    def when(self) -> When: ...


Row = TypeVar("Row", bound=Conditional)


class RuleTable(Generic[Row]):
    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = tuple(rows)
        self.engine_name, self._match = best_matcher([row.when for row in rows])
        self.conditions = list(dict.fromkeys(each for row in rows for each in row.when))
        # Numbers and names take endless values, of which only the answers to the tests matter.
        self._tests = [each for each in self.conditions if each.kind in ("number", "name")]
        self._asked = list({each.fact for each in self.conditions if each not in self._tests})
        self._known: dict[Hashable, tuple[Row, ...]] = {}

    def holding(self, facts: Facts) -> tuple[Row, ...]:
        """In the file's order."""
        get = facts.get
        case = (*map(get, self._asked), *[each.holds(get(each.fact)) for each in self._tests])
        if (rows := self._known.get(case)) is None:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            rows = self._known[case] = tuple(self.rows[number] for number in self._match(facts))
        return rows
