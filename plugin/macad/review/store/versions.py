"""Cheap ways to tell that the store has changed, for a caller that keeps costly results."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import func, select

from macad.proposal.result import ComponentResult
from macad.review.store.database import Store, batches
from macad.review.store.parsing import parsed
from macad.review.store.tables import components, log, proposals
from macad.tables.table import folded

_VERSION = components.c["analysed_at", "records_print", "context_print", "version", "error"]


class LatestResult(NamedTuple):
    key: str
    component: str
    version: Hashable
    error: str | None
    result: ComponentResult | None


class Versions:
    """A version means nothing in itself: it is equal to an earlier one, or it is not."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def of_log(self) -> Hashable:
        """Changes with every proposal, decision and edit."""
        with self._store.reading() as connection:
            return connection.execute(select(func.max(log.c.id))).first()

    def of_component(self, component: str) -> Hashable:
        """Changes whenever the component is analysed again, edited or decided on."""
        with self._store.reading() as connection:
            query = select(*_VERSION).where(components.c.key == folded(component))
            return connection.execute(query).first()

    def of_components(self) -> dict[str, Hashable]:
        """By the keys that `latest_results` takes."""
        with self._store.reading() as connection:
            rows = connection.execute(select(components.c.key, *_VERSION))
            return {row[0]: row[1:] for row in rows}

    def of_follow_up(self) -> Hashable:
        """Changes whenever a verdict on an accepted change might."""
        query = (
            select(*proposals.c["id", "status"], *_VERSION)
            .outerjoin_from(proposals, components, proposals.c.key == components.c.key)
            .where(proposals.c.assigned.is_not(None) | proposals.c.applied_at.is_not(None))
            .order_by(proposals.c.id)
        )
        with self._store.reading() as connection:
            return tuple(connection.execute(query))

    def latest_results(self, keys: Sequence[str]) -> Iterator[LatestResult]:
        """Each with the version that it was read at. Few are in memory at once."""
        query = select(*components.c["key", "component", "result"], *_VERSION)
        for batch in batches(keys):
            with self._store.reading() as connection:
                rows = connection.execute(query.where(components.c.key.in_(batch))).all()
            for row in rows:
                result = parsed(ComponentResult, row.result) if row.result else None
                yield LatestResult(row.key, row.component, row[3:], row.error, result)
