"""Odoo Maintenance, 11 to 18, and the OCA plan add-on. Read from its tables, written by XML-RPC."""

import re
from functools import cached_property
from typing import Any

from macad.errors import InputError
from macad.wording.figures import counted
from macad_adapters.databases.cells import day, flag, is_past, number, translated
from macad_adapters.databases.entries import Reason
from macad_adapters.hosts.odoo.api import OdooApi
from macad_adapters.hosts.odoo.tasks import EQUIPMENT, PLAN, REQUEST, UNITS, OdooTask
from macad_adapters.table_host import Event, HostTables, Logbook, TableHost

_EVENTS = {"corrective": Event.FAILURE, "preventive": Event.PM}
_SCRAP = re.compile(r"scrap", re.IGNORECASE)
_CALLED_OFF = re.compile(r"cancel|reject|duplicate", re.IGNORECASE)
_ARCHIVED = Reason("archived")
_ARCHIVED_WHEN_DONE = Reason("archived", hides_failures=True)
_LATE_DAYS = 7
_API_DRAFT = """
# To write accepted intervals back, name an Odoo user with the Equipment Manager right.
# [source.api]
# url = "https://odoo.example.com"
# user = "macad"
# password = "${ODOO_PASSWORD}"  # from the environment; an API key works too
"""


class OdooAdapter(TableHost):
    title = "Odoo Maintenance"
    marks = {
        "maintenance_equipment": "id name",
        "maintenance_request": "id equipment_id maintenance_type stage_id request_date",
        "maintenance_stage": "id done",
    }

    def collect(self, tables: HostTables, book: Logbook) -> None:
        periods = _enter_equipment(tables, book)
        plans = _enter_plans(tables, book)
        stages = {row.id: row for row in tables.rows("maintenance_stage", "id name done")}
        series = _enter_requests(tables, book, stages, plans)
        # The add-on, and Odoo itself from 17 on, no longer act on a period that is left over.
        if not plans and not series:
            for key, period in periods.items():
                book.task(key, str(OdooTask(EQUIPMENT, key, "day")), period, "days")

    def draft(self) -> str:
        return super().draft() + _API_DRAFT

    @property
    def can_write(self) -> bool:
        return self.source.settings.api is not None

    def task_interval(self, task: str) -> float | None:
        return OdooTask.parse(task).interval(self._api)

    def write_interval(self, task: str, old: float, new: float, note: str) -> bool:
        return OdooTask.parse(task).change(self._api, old, new, note)

    @cached_property
    def _api(self) -> OdooApi:
        if (settings := self.source.settings.api) is None:
            raise InputError("Odoo is written through its API. Add [source.api] to macad.toml.")
        return OdooApi(settings, settings.database or self.database.url.database or "")


def _names(tables: HostTables, table: str) -> dict[int, str]:
    return {row.id: translated(row.name) for row in tables.rows(table, "id name")}


def _enter_equipment(tables: HostTables, book: Logbook) -> dict[int, Any]:
    """Returns each one's period."""
    categories = _names(tables, "maintenance_equipment_category")
    periods = {}
    columns = "id name category_id model active effective_date assign_date scrap_date period"
    for row in tables.rows("maintenance_equipment", columns):
        book.equipment(
            row.id,
            translated(row.name),
            category=categories.get(row.category_id),
            model=row.model,
            since=(row.effective_date, row.assign_date),
            until=row.scrap_date,
            gone=row.active is not None and not flag(row.active),
        )
        periods[row.id] = row.period
    return periods


def _enter_plans(tables: HostTables, book: Logbook) -> dict[int, str]:
    """Returns each plan's kind of job."""
    kinds = _names(tables, "maintenance_kind")
    plans = {}
    columns = "id name equipment_id maintenance_kind_id interval interval_step active"
    for index, row in enumerate(tables.rows("maintenance_plan", columns), 1):
        plan, kind = row.id or index, row.maintenance_kind_id
        unnamed = f"kind {kind}" if kind else f"plan {plan}"
        plans[plan] = kinds.get(kind) or translated(row.name) or unnamed
        book.task(
            row.equipment_id,
            str(OdooTask(PLAN, plan, row.interval_step)),
            row.interval,
            UNITS.get(row.interval_step),
            name=plans[plan],
            active=row.active is None or flag(row.active),
        )
    return plans


def _enter_requests(
    tables: HostTables, book: Logbook, stages: dict[int, Any], plans: dict[int, str]
) -> int:
    """Returns the number of recurring series."""
    done_stages = {key for key, stage in stages.items() if flag(stage.done)}
    scrap = {key for key in done_stages if _SCRAP.match(translated(stages[key].name))}
    called_off = {key for key, stage in stages.items() if _CALLED_OFF.match(translated(stage.name))}
    catch_up_days = _catch_up_days(tables, done_stages)
    redated = 0
    first_copy: dict[tuple[Any, ...], int] = {}
    open_copy: dict[tuple[Any, ...], Any] = {}
    for row in tables.rows(
        "maintenance_request",
        "id name equipment_id maintenance_type stage_id request_date close_date schedule_date "
        "duration archive create_date write_date maintenance_plan_id recurring_maintenance "
        "repeat_interval repeat_unit repeat_type repeat_until",
    ):
        event = _EVENTS.get(row.maintenance_type or "corrective")
        done, name = row.stage_id in done_stages, translated(row.name)
        cancelled, set_aside = row.stage_id in called_off, None
        if flag(row.archive):
            set_aside = _ARCHIVED_WHEN_DONE if done else _ARCHIVED
        finished, planned = day(row.close_date), _planned(row)
        if event == Event.PM and done and planned is not None:
            if finished is None:
                finished = min(planned, day(row.write_date) or planned)
            elif finished - planned > _LATE_DAYS and (
                finished in catch_up_days or finished == (day(row.create_date) or 0) // 1
            ):
                finished, redated = planned, redated + 1
        recurring = event == Event.PM and flag(row.recurring_maintenance)
        if recurring:
            # Each job is a copy of the last. There is no series id, but these three stay.
            series = (row.equipment_id, name, row.request_date)
            first_copy.setdefault(series, row.id)
            if not (done or cancelled or set_aside):
                open_copy[series] = row
        book.job(
            row.equipment_id,
            event,
            reported=day(row.request_date, row.schedule_date, row.create_date),
            finished=finished,
            done=done,
            scrapped=row.stage_id in scrap,
            cancelled=cancelled,
            set_aside=set_aside,
            task=plans.get(row.maintenance_plan_id) or (name if event == Event.PM else None),
            kind=row.maintenance_type,
            id=row.id,
            text=name,
            downtime=number(row.duration),
        )
    for series, row in open_copy.items():
        book.task(
            row.equipment_id,
            str(OdooTask(REQUEST, first_copy[series], row.repeat_unit)),
            row.repeat_interval,
            UNITS.get(row.repeat_unit),
            name=series[1],
            active=not (row.repeat_type == "until" and is_past(row.repeat_until)),
        )
    if redated:
        book.warn(
            f"The planned date is used for {counted(redated, 'preventive request')} entered or "
            "closed in arrears, since Odoo stamps the day of closing on them."
        )
    return len(first_copy)


def _planned(row: Any) -> float | None:
    """A recurring copy keeps the first request_date, so schedule_date comes first."""
    planned = day(row.schedule_date, row.request_date)
    return None if planned is None else planned // 1


def _catch_up_days(tables: HostTables, done_stages: set[int]) -> set[float | None]:
    """The days on which a machine had one task closed twice, for dates far apart."""
    planned_first: dict[tuple[Any, ...], float] = {}
    days = set()
    for row in tables.rows(
        "maintenance_request",
        "id equipment_id maintenance_type stage_id request_date close_date schedule_date "
        "maintenance_plan_id",
    ):
        closed = row.maintenance_type == "preventive" and row.stage_id in done_stages
        if closed and row.equipment_id and (planned := _planned(row)) is not None:
            job = (row.equipment_id, row.maintenance_plan_id, row.close_date)
            if abs(planned_first.setdefault(job, planned) - planned) > _LATE_DAYS:
                days.add(day(row.close_date))
    return days
