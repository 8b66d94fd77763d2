"""What the views work on: the store, and what is remembered so that a click reads no host."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from flask import current_app
from sqlalchemy import func, select

from macad.case.setup import SiteSetup
from macad.errors import InputError
from macad.hosts import source_of
from macad.pipeline.analysing import analyse_records, read_records
from macad.pipeline.setup_loading import load_setup
from macad.proposal.analysis import Analysis
from macad.reports.templates import Templates
from macad.review import PassResult, Review
from macad.review.store.records import list_records
from macad.review.store.tables import components, log
from macad.review.watch.refresh import Prepared, Refresh, with_previous_analyses
from macad.risk.zones import Criterion
from macad.tables.table import folded
from macad.web.fleet import VERSION, Brief, Fleet
from macad.web.follow_up import FollowUp
from macad.web.memory import Errand, Memory

Json = dict[str, Any]
Examined = tuple[Analysis, list[Json]]


class Site:
    def __init__(self, review: Review) -> None:
        self.review = review
        self.templates = Templates(review.file_settings())
        self.reading = Errand(lambda: review.run())
        self.follow_up = FollowUp(review)
        # These two can hold the lives of a whole fleet, so few are kept.
        self._host, self._examined = Memory(1), Memory(2)
        self._replayed, self.drawings = Memory(16), Memory(200)
        self._fleet, self._setups = Fleet(review.store), Memory(1)
        self._setup = load_setup(review.settings())

    def setup(self) -> SiteSetup:
        """While macad.toml is broken, the last sound one: the inbox tells of the fault."""
        with self.review.store.reading() as connection:
            last_entry = connection.scalar(select(func.max(log.c.id)))
        with suppress(InputError):
            self._setup = self._setups.get(
                "policy",
                (self.review.file_settings(), last_entry),
                lambda: load_setup(self.review.settings()),
            )
        return self._setup

    def criteria(self) -> tuple[Criterion, ...]:
        """As the last pass used them, which is what the stored zones go by."""
        stated = (self.review.state()["overview"] or {}).get("criteria", {})
        return tuple(
            Criterion(name, each["upper"], each["lower"], each["years"])
            for name, each in stated.items()
        )

    def fleet(self) -> list[Brief]:
        setup = self.setup()
        return self._fleet.briefs(replace(setup, criteria=self.criteria() or setup.criteria))

    def version_of(self, component: str) -> object:
        """Changes whenever the component is analysed again, edited or decided on."""
        with self.review.store.reading() as connection:
            query = select(*VERSION).where(components.c.key == folded(component))
            return connection.execute(query).first()

    def assets(self, fleet: list[Brief]) -> list[str]:
        return self.drawings.get("assets", fleet, self.review.assets)

    def whole_host(self) -> Prepared:
        """Read again only once some component has changed."""

        def read() -> Prepared:
            refresh = Refresh(self.review.store, self.review.file_settings(), PassResult())
            return refresh.prepare(read_records(refresh.setup.settings))

        return self._host.get("host", self.fleet(), read)

    def examine(self, component: str) -> Examined:
        """A database can give one component's rows. A file cannot, so one reading serves all."""
        source = source_of(self.setup().settings)
        look = self._in_whole_host if source and not source.is_database else self.review.examine
        version = self.version_of(component)
        return self._examined.get(folded(component), version, lambda: look(component))

    def _in_whole_host(self, component: str) -> Examined:
        host, key = self.whole_host(), folded(component)
        if key in host.faults:
            raise InputError(host.faults[key])
        with self.review.store.reading() as connection:
            setup = with_previous_analyses(connection, self.setup(), [key])
        analysis = analyse_records(host.records, setup, only=[component])
        return analysis, list_records(host.read.history, analysis.lives.history, component)

    def replay(self, id: int) -> Examined:
        return self._replayed.get(id, None, lambda: self.review.replay(id))


def site() -> Site:
    found: Site = current_app.extensions["macad"]
    return found
