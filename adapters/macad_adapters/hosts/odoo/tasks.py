"""The three places where Odoo keeps an interval, and how each is changed."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from macad.errors import InputError, MacadError
from macad.hosts import CannotHold
from macad_adapters.hosts.odoo.api import OdooApi

EQUIPMENT, PLAN, REQUEST = "maintenance.equipment", "maintenance.plan", "maintenance.request"
UNITS = {"day": "days", "week": "weeks", "month": "months", "year": "years"}
# Each model's fields for the interval and for its unit.
_FIELDS = {
    EQUIPMENT: ("period",),
    PLAN: ("interval", "interval_step"),
    REQUEST: ("repeat_interval", "repeat_unit"),
}
_MONTHS_IN = {"month": 1, "year": 12}
_LARGEST_INTERVAL = 100_000
_PLANNED_JOBS_STAY = "(Requests that are already planned keep their dates.)"


@dataclass(frozen=True)
class OdooTask:
    """Of a recurring request, `record` is the first copy, so the id outlasts each job.

    `step` is the unit that Odoo held when the task was read. Years are counted in months.
    """

    model: str
    record: int
    step: str

    def __str__(self) -> str:
        return f"{self.model}/{self.record}/{self.step}"

    @classmethod
    def parse(cls, task: str) -> Self:
        found = re.fullmatch(r"([a-z.]+)/([0-9]{1,10})/([a-z]+)", task)
        if not found or found[1] not in _FIELDS or found[3] not in UNITS:
            raise InputError(f"{task!r} is no task of Odoo. Run `macad run` to read them afresh.")
        return cls(found[1], int(found[2]), found[3])

    def interval(self, api: OdooApi) -> float | None:
        return self._held(self._records(api))

    def change(self, api: OdooApi, old: float, new: float, note: str) -> bool:
        values = self._values(new)
        records = self._records(api)
        if (held := self._held(records)) is None or not math.isclose(held, old):
            return False
        # Someone who may only read a record may still write in its log.
        if not api.call(self.model, "check_access_rights", "write", raise_exception=False):
            raise InputError(
                f"Odoo does not let source.api.user change {self.model}. Give that user the "
                "Equipment Manager right."
            )
        # A plan has no log of its own.
        owner = records[0].get("equipment_id")
        log = (EQUIPMENT, owner[0]) if owner else (self.model, records[0]["id"])
        # The note goes first: a process killed between the two calls leaves no untraced change,
        # and its next try finds the note there.
        api.note(*log, f"{note} {_PLANNED_JOBS_STAY}")
        if self.interval(api) != held:
            api.note(*log, "The change above was not made: the interval had just been edited.")
            return False
        try:
            api.call(self.model, "write", [record["id"] for record in records], values)
        except InputError:
            with suppress(MacadError):
                api.note(*log, "The change above was not made: Odoo refused it.")
            raise
        return True

    def _records(self, api: OdooApi) -> list[Any]:
        domain: list[Any] = [("id", "=", self.record)]
        if self.model == REQUEST:
            first = api.find(REQUEST, domain, ["equipment_id", "name", "request_date"])
            if not first or not first[0]["equipment_id"]:
                return []
            domain = [
                ("equipment_id", "=", first[0]["equipment_id"][0]),
                ("name", "=", first[0]["name"]),
                ("request_date", "=", first[0]["request_date"]),
                ("recurring_maintenance", "=", True),
                ("archive", "=", False),
                ("stage_id.done", "=", False),
            ]
        owner = ["equipment_id"] if self.model == PLAN else []
        return api.find(self.model, domain, [*_FIELDS[self.model], *owner])

    def _held(self, records: list[Any]) -> float | None:
        """None also where the unit has been changed: 3 weeks are not the 3 months that we read."""
        count, *unit = _FIELDS[self.model]
        held = set()
        for record in records:
            step = record[unit[0]] if unit else "day"
            if step != self.step and not {step, self.step} <= _MONTHS_IN.keys():
                return None
            held.add(float(record[count] * _MONTHS_IN.get(step, 1)))
        return held.pop() if len(held) == 1 else None

    def _values(self, interval: float) -> dict[str, int | str]:
        step = "month" if self.step in _MONTHS_IN else self.step
        if not 1 <= interval <= _LARGEST_INTERVAL or not math.isclose(interval, round(interval)):
            raise CannotHold(
                f"Odoo cannot hold {interval:g} {UNITS[step]} in {self}. Give a whole number of "
                f"{UNITS[step]}, from 1 to {_LARGEST_INTERVAL:,}."
            )
        count = round(interval)
        if self.step == "year" and count % 12 == 0:
            count, step = count // 12, "year"
        return dict(zip(_FIELDS[self.model], (count, step), strict=False))
