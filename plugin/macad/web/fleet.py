"""Every component in brief, for the risk chart and the list of assumptions."""

from threading import Lock
from typing import Any, NamedTuple

from sqlalchemy import select

from macad.case.setup import SiteSetup
from macad.review.store.database import Store
from macad.review.store.tables import components
from macad.review.watch.new_advice import Recommendation
from macad.review.watch.saving import batches
from macad.web.assumptions import Doubt, Sway, greatest_doubt, still_assumed
from macad.web.risk_map import Point, point_of

VERSION = components.c["analysed_at", "records_print", "context_print", "version", "error"]


class Brief(NamedTuple):
    name: str
    version: tuple[Any, ...]
    error: str | None
    zone: str | None = None
    action: str | None = None
    summary: str = ""
    changes: bool = False
    risk_index: float = 0.0
    failures: int = 0
    point: Point | None = None
    configurations: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    doubt: Doubt = Doubt(Sway.NONE, "")


class Fleet:
    """Only the results that have changed in the store are read again."""

    def __init__(self, store: Store) -> None:
        self._store, self._turn = store, Lock()
        self._briefs: dict[str, Brief] = {}
        self._ordered: list[Brief] = []

    def briefs(self, setup: SiteSetup) -> list[Brief]:
        """Those whose advice could change most come first. It is one list until any changes."""
        with self._turn, self._store.reading() as connection:
            rows = connection.execute(select(components.c.key, *VERSION)).all()
            known = self._briefs
            changed = [r[0] for r in rows if r[0] not in known or known[r[0]].version != r[1:]]
            if not changed and len(rows) == len(known):
                return self._ordered
            for batch in batches(changed):
                query = select(*components.c["key", "component", "result"], *VERSION)
                for row in connection.execute(query.where(components.c.key.in_(batch))):
                    known[row.key] = _brief(
                        Brief(row.component, row[3:], row.error), row.result, setup
                    )
            self._briefs = {row[0]: known[row[0]] for row in rows if row[0] in known}
            self._ordered = sorted(self._briefs.values(), key=_most_in_doubt)
            return self._ordered


def _most_in_doubt(each: Brief) -> tuple[object, ...]:
    return not each.error, -each.doubt.sway, -each.risk_index, -each.failures, each.name


def _brief(bare: Brief, result: dict[str, Any] | None, setup: SiteSetup) -> Brief:
    if result is None:
        return bare
    return bare._replace(
        zone=result["zone"],
        action=result["action"],
        summary=result["summary"],
        changes=Recommendation.of(result).asks_something,
        risk_index=result["risk_index"] or 0.0,
        failures=result["modes"][0]["failures"],
        point=point_of(result),
        configurations=tuple(result["effects"]["before"]["zones"]),
        assumed=tuple(still_assumed(result, setup)),
        doubt=greatest_doubt(result, setup),
    )
