"""One component as the host has it now, analysed as a pass would, with nothing stored."""

from contextlib import suppress
from typing import Any

from macad.errors import InputError
from macad.pipeline.analysing import analyse_records, read_records
from macad.pipeline.dependencies import criteria_need_meters
from macad.proposal.analysis import Analysis
from macad.review.store.database import Store
from macad.review.store.records import list_records
from macad.review.watch.passes import open_parts
from macad.review.watch.refresh import Prepared, Refresh, with_previous_analyses
from macad.review.watch.saving import PassResult
from macad.settings.model import Settings
from macad.tables.table import folded


def examine(
    store: Store, settings: Settings, component: str
) -> tuple[Analysis, list[dict[str, Any]]]:
    refresh, key = Refresh(store, settings, PassResult()), folded(component)
    prepared = _in_part(store, refresh, key)
    prepared = prepared or refresh.prepare(read_records(refresh.setup.settings))
    if key in prepared.faults:
        raise InputError(prepared.faults[key])
    with store.reading() as connection:
        setup = with_previous_analyses(connection, refresh.setup, [key])
    analysis = analyse_records(prepared.records, setup, only=[component])
    return analysis, list_records(prepared.read.history, analysis.lives.history, component)


def _in_part(store: Store, refresh: Refresh, key: str) -> Prepared | None:
    if refresh.facts.get("site") != refresh.site or criteria_need_meters(refresh.setup):
        return None
    if (parts := open_parts(store, refresh.setup.settings)) is None:
        return None
    scope = refresh.dependencies(parts.assets_of).widened([key])
    if keys := parts.assets_for(scope, refresh.facts["last_date"]):
        with suppress(InputError):
            prepared = refresh.prepare(parts.read(keys))
            if parts.holds_last_date(keys, prepared.lives):
                return prepared
    return None
