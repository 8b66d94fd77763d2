"""`Review`: all that the command line and the pages do with the store."""

import os
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from datetime import date
from threading import Event
from typing import Any, Self

from macad.errors import InputError, MacadError
from macad.hosts import host_name, open_writer
from macad.io.spreadsheets import spreadsheet
from macad.proposal.analysis import Analysis
from macad.review.approval import decisions
from macad.review.states import UNDECIDED, WrongState
from macad.review.store import listing, planner_edits, site_state
from macad.review.store.database import Store
from macad.review.store.ledger import load, person, stated
from macad.review.store.listing import Page
from macad.review.store.replay import replay
from macad.review.watch import loop
from macad.review.watch.examining import examine
from macad.review.watch.passes import run_pass
from macad.review.watch.saving import PassResult
from macad.review.writeback import change_sheet, writing
from macad.settings.loading import load_settings
from macad.settings.model import Settings

Json = dict[str, Any]


class Review:
    """One site's store. Threads may share it, and processes may each open the same store.

    Results are plain dicts, fit for JSON. Bad input raises InputError, of which NotFound and
    WrongState are kinds. Times are ISO 8601 in UTC; intervals are in the proposal's `unit`.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._stamp = self._file_stamp()
        # `store.reading()` and `store.writing()` give connections, for tables of other modules.
        self.store = Store(settings)

    @classmethod
    def open(cls, config: str | os.PathLike[str] | None = None) -> Self:
        settings = load_settings(config)
        if settings.file is None:
            raise InputError(
                "There is no macad.toml in this folder. Name one with --config, write one with "
                "`macad init`, or build an example with `macad demo`."
            )
        return cls(settings)

    def close(self) -> None:
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def file_settings(self) -> Settings:
        """macad.toml alone, read again if it has changed."""
        if (stamp := self._file_stamp()) != self._stamp:
            self._settings, self._stamp = load_settings(self._settings.file), stamp
        return self._settings

    def settings(self) -> Settings:
        """What a pass goes by: macad.toml, with the edits over it."""
        with self.store.reading() as connection:
            return planner_edits.in_force(connection, self.file_settings())

    def _file_stamp(self) -> int | None:
        with suppress(OSError):
            if file := self._settings.file:
                return hash(file.read_bytes())
        return None

    def run(self, *, full: bool = False) -> PassResult:
        """One pass: finish interrupted writes, read the host, and analyse what has changed.

        `full` analyses everything. A fault is kept for `state` and raised, and loses nothing.
        """
        return run_pass(self.store, self.file_settings, full)

    def watch(
        self,
        poll: float,
        stop: Event | None = None,
        wake: Event | None = None,
        listener: loop.Listener | None = None,
    ) -> None:
        """A pass every `poll` seconds, or at once when `wake` is set, until `stop` is set."""
        loop.watch(self.run, poll, stop or Event(), wake or Event(), listener)

    def state(self) -> Json:
        """`last_read`, `last_error` (None after a good pass), `last_error_at`, `warnings`,
        `counts` by status, `failed_writes`, the `conflicts` still to settle, and `overview`:
        method, currency, criteria and rule_version."""
        with self.store.reading() as connection:
            return site_state.site_state(connection)

    def proposals(
        self,
        *,
        status: str | Collection[str] | None = None,
        search: str | None = None,
        asset: str | None = None,
        zone: str | None = None,
        action: str | None = None,
        component: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> Page:
        """Worst risk first. `search` takes words of a component's or an asset's name."""
        filters = {"search": search, "asset": asset, "zone": zone, "action": action}
        with self.store.reading() as connection:
            return listing.list_proposals(connection, status, component, limit, offset, **filters)

    def proposal(self, id: int) -> Json:
        """As in the list, with `result` (the analysis as it was then), `settings`, `tasks`,
        `prediction`, `assets`, `changes` and `log`. `message` tells of a conflict or a fault."""
        with self.store.reading() as connection:
            return listing.get_proposal(connection, id)

    def inputs(self, id: int) -> Json:
        """The `lives` and `records` that a proposal rests on, and its rule and tree `files`."""
        with self.store.reading() as connection:
            return listing.get_inputs(connection, id)

    def replay(self, id: int) -> tuple[Analysis, list[Json]]:
        """As `examine`, but from the proposal's stored records, settings and rules.

        It is for charts and what-if. This release does the sums, and leaves hazard trees out:
        `proposal(id)["result"]` is what was proposed.
        """
        with self.store.reading() as connection:
            found = load(connection, id)
            files = listing.files_of(connection, found)
        return replay(found, files)

    def cycles(self, component: str | None = None) -> list[Json]:
        """Accepted changes, oldest first, with `applied_at`, `marks`, `prediction`, `result`."""
        with self.store.reading() as connection:
            return listing.cycles(connection, component)

    def accept(
        self,
        id: int,
        by: str,
        *,
        interval: float | None = None,
        reason: str | None = None,
        approval: str | None = None,
    ) -> Json:
        """Accept, with another `interval` if one is given, and write back.

        Returns the proposal: `applied`, `conflict`, or `accepted` where the change is on the
        change sheet or, if there is a `message`, waits for the host.
        """
        settings, by = self.file_settings(), person(by)
        reason, approval = stated(reason, "reason"), stated(approval, "approval reference")
        with self.store.reading() as connection:
            found = load(connection, id)
        if found.status in UNDECIDED and found.tasks and found.host != host_name(settings):
            raise WrongState(f"Proposal {id} was made for {found.host}. Run `macad run` first.")
        try:
            writes = bool(found.tasks) and open_writer(settings) is not None
        except InputError:
            raise
        except MacadError:
            # The host is down, so its kind cannot be told. The write finds out later.
            writes = True
        with self.store.alone(writing.LOCK):
            with self.store.writing() as connection:
                decisions.accept(
                    connection,
                    settings,
                    id,
                    by,
                    interval=interval,
                    reason=reason,
                    approval=approval,
                    writes=writes,
                )
            writing.finish(self.store, id, host_name(settings), lambda: open_writer(settings))
        return self.proposal(id)

    def reject(self, id: int, by: str, reason: str | None) -> Json:
        reason = stated(reason, "reason", "Say why the proposal is rejected (--reason).")
        with self.store.writing() as connection:
            decisions.reject(connection, id, person(by), reason)
        return self.proposal(id)

    def defer(
        self, id: int, by: str, *, until: date | None = None, reason: str | None = None
    ) -> Json:
        """It opens again on `until`, by default in 90 days, and can be decided before then."""
        with self.store.writing() as connection:
            decisions.defer(connection, id, person(by), until, stated(reason, "reason"))
        return self.proposal(id)

    def revert(self, id: int, by: str, *, reason: str | None = None) -> Json:
        """Put the old interval back, if the host still holds the new one; else `conflict`."""
        settings = self.file_settings()
        with self.store.alone(writing.LOCK):
            with self.store.writing() as connection:
                decisions.revert(connection, id, person(by), stated(reason, "reason"))
            writing.finish(self.store, id, host_name(settings), lambda: open_writer(settings))
        return self.proposal(id)

    def change_sheet(self) -> list[Json]:
        """The accepted changes that someone still has to enter in the host."""
        with self.store.reading() as connection:
            return change_sheet.lines(connection)

    def export_change_sheet(self, kind: str) -> bytes:
        """`kind` is csv or xlsx."""
        rows = [list(line.values()) for line in self.change_sheet()]
        return spreadsheet(kind, change_sheet.HEADINGS, rows)

    def confirm(self, id: int, by: str) -> Json:
        """Record that a proposal's lines of the change sheet were entered by hand."""
        with self.store.writing() as connection:
            change_sheet.confirm(connection, id, person(by))
        return self.proposal(id)

    def log(
        self,
        *,
        proposal: int | None = None,
        component: str | None = None,
        search: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> Page:
        """Newest first: id, at, by, event, proposal, component, before, after, why, approval."""
        with self.store.reading() as connection:
            return listing.list_log(connection, proposal, component, search, limit, offset)

    def export_log(self, kind: str) -> bytes:
        """The whole log, oldest first. `kind` is csv or xlsx."""
        rows = [list(entry.values()) for entry in reversed(self.log().items)]
        return spreadsheet(kind, listing.LOG_HEADINGS, rows)

    def assets(self) -> list[str]:
        with self.store.reading() as connection:
            return listing.list_assets(connection)

    def components(
        self,
        *,
        search: str | None = None,
        asset: str | None = None,
        zone: str | None = None,
        action: str | None = None,
        order: str = "risk",
        limit: int | None = None,
        offset: int = 0,
    ) -> Page:
        """The latest result of each, with `si`, `elff`, `zones`, `assumed`, `error` and its
        undecided `proposal`. `order` is risk or name."""
        filters = {"search": search, "asset": asset, "zone": zone, "action": action}
        with self.store.reading() as connection:
            return listing.list_components(connection, order, limit, offset, **filters)

    def component(self, name: str) -> Json:
        """As in the list, with `result` (None if never analysed), `assets`, `edits`, `excluded`,
        and whether the result is `up_to_date` with every decision and edit."""
        with self.store.reading() as connection:
            return listing.get_component(connection, name)

    def examine(self, component: str) -> tuple[Analysis, list[Json]]:
        """Read the host now, for charts and what-if: one component's analysis, and its records.

        Each record has a `key` for `exclude`, and `set_aside`: a reason, or None. Stores nothing.
        """
        return examine(self.store, self.file_settings(), component)

    def edit(
        self,
        components: str | Iterable[str],
        values: Mapping[str, Any],
        by: str,
        *,
        reason: str | None = None,
    ) -> None:
        """Lay `values` over macad.toml for one component or many, all or none, and analyse again.

        The keys are a component's, with {"modes": {NAME: {...}}} for its failure modes. None
        takes an edit back, so that macad.toml holds again.
        """
        names = [components] if isinstance(components, str) else components
        settings, reason = self.file_settings(), stated(reason, "reason")
        with self.store.writing() as connection:
            planner_edits.edit(connection, settings, names, values, person(by), reason)
        self._analyse_again()

    def exclude(self, component: str, record: str, by: str, reason: str | None) -> None:
        """Set aside the record with that `key` from `examine`, and analyse again."""
        reason = stated(reason, "reason", "Say what is wrong with the record.") or ""
        record = stated(record, "record", "Choose one.") or ""
        with self.store.writing() as connection:
            planner_edits.exclude(connection, component, record, person(by), reason)
        self._analyse_again()

    def restore(self, component: str, record: str, by: str, *, reason: str | None = None) -> None:
        """Undo `exclude`."""
        record, reason = stated(record, "record") or "", stated(reason, "reason")
        with self.store.writing() as connection:
            planner_edits.restore(connection, component, record, person(by), reason)
        self._analyse_again()

    def _analyse_again(self) -> None:
        # The edit stands even if the host is down: `state` tells, and a later pass catches up.
        with suppress(MacadError):
            self.run()
