"""The TOML form of a fault tree, short enough to write by hand."""

import math
from typing import Annotated, Any, Self

from pydantic import Field, StrictBool, create_model, model_validator

from macad.errors import InputError, suggest
from macad.risk.fault_trees import laws
from macad.risk.fault_trees.common_cause import expand, first_level
from macad.risk.fault_trees.model import (
    HOURS_A_YEAR,
    Event,
    FaultTree,
    Gate,
    Link,
    Tolerance,
    Unknown,
)
from macad.settings.base import NotNegative, Positive, Section

Chance = Annotated[float, Field(ge=0, le=1, strict=True)]
Hours = Annotated[float, Field(ge=1e-9, lt=1e100, strict=True)]
Count = Annotated[int, Field(gt=0, lt=10**9, strict=True)]
_KINDS = ("and", "or", "not", "xor", "nand", "nor")
# The key that sets an event's kind, and the keys that may go with it.
_EVENT_KEYS = {
    "component": {"mode", "positions", "rate", "repair_hours", "test_hours"},
    "critical_modes": {"share", "asset"},
    "rate": {"repair_hours", "test_hours", "first_test_hours"},
    "probability": set(),
    "on_demand": set(),
    "frequency": set(),
    "weibull": set(),
    "house": set(),
}


class _Labelled(Section):
    label: str = ""


# The kinds of gate are words of Python's own, so they cannot be written as attributes.
_INPUTS: dict[str, Any] = dict.fromkeys((*_KINDS, "of"), (list[str] | str | None, None))
_GateTable: Any = create_model(
    "GateTable", __base__=_Labelled, at_least=(Count | None, None), **_INPUTS
)


class _Weibull(Section):
    shape: Annotated[float, Field(ge=0.05, le=100, strict=True)]
    scale: Hours
    t0: NotNegative = 0.0


class _EventTable(_Labelled):
    probability: Chance | None = None
    on_demand: Chance | None = None
    frequency: NotNegative | None = None
    rate: NotNegative | None = None
    repair_hours: Hours | None = None
    test_hours: Hours | None = None
    first_test_hours: NotNegative | None = None
    weibull: _Weibull | None = None
    house: StrictBool | None = None
    critical_modes: Positive | None = None
    share: Chance | None = None
    asset: str | None = None
    component: Annotated[str, Field(min_length=1)] | None = None
    mode: str | None = None
    positions: Count = 1

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        given = self.model_fields_set - {"label"}
        kind = next((key for key in _EVENT_KEYS if key in given), None)
        if kind is None:
            raise ValueError(f"an event needs one of: {', '.join(_EVENT_KEYS)}. Add it.")
        for key in sorted(given - {kind} - _EVENT_KEYS[kind]):
            raise ValueError(f"{key} does not go with {kind}. Remove one of them.")
        if self.repair_hours and self.test_hours:
            raise ValueError("a tested part is made good at its test. Remove repair_hours.")
        if self.first_test_hours is not None and not self.test_hours:
            raise ValueError("first_test_hours needs test_hours. Add it.")
        return self

    def event(self) -> Event:
        if self.component is not None:
            stand_ins = (self.rate, self.repair_hours, self.test_hours)
            return Link(self.component, self.mode, self.positions, *stand_ins)
        if self.critical_modes is not None:
            return Unknown(self.critical_modes, self.share, self.asset)
        if self.rate is not None and self.test_hours:
            return laws.Inspected(self.rate, self.test_hours, self.first_test_hours or 0.0)
        if self.rate is not None:
            return laws.Repairable(self.rate, 1 / self.repair_hours if self.repair_hours else 0.0)
        if self.frequency is not None:
            return laws.Momentary(self.frequency)
        if self.weibull is not None:
            return laws.Ageing(self.weibull.shape, self.weibull.scale, self.weibull.t0)
        return laws.Fixed(self.probability or self.on_demand or 0.0, self.on_demand is not None)


class _GroupTable(Section):
    members: list[str]
    model: str = "beta-factor"
    factors: list[Chance]


class _ToleratedTable(Section):
    rate: Positive | None = None
    probability: Annotated[float, Field(gt=0, lt=1, strict=True)] | None = None
    years: Annotated[float, Field(gt=0, le=1000, strict=True)] | None = None
    hours_per_year: Annotated[float, Field(gt=0, le=8784, strict=True)] = HOURS_A_YEAR

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        if (self.rate is None) == (self.probability is None) or (self.rate and not self.years):
            raise ValueError("give either rate (a year) with years, or probability.")
        return self

    def tolerance(self) -> Tolerance:
        level = self.probability or -math.expm1(-(self.rate or 0.0) * (self.years or 0.0))
        return Tolerance(level, self.years, self.hours_per_year)


class FaultTreeFile(Section):
    title: str = ""
    top: str = ""
    tolerated: _ToleratedTable | None = None
    gates: dict[str, _GateTable] = {}
    events: dict[str, _EventTable] = {}
    common_causes: dict[str, _GroupTable] = {}

    def tree(self, place: str, top: str | None = None) -> FaultTree:
        for name in sorted(self.gates.keys() & self.events.keys()):
            raise InputError(f"{place}: {name!r} is both a gate and an event. Rename one.")
        gates = {
            name: _gate(table, f"{place}, gate {name!r}") for name, table in self.gates.items()
        }
        houses = {name: each.house for name, each in self.events.items() if each.house is not None}
        events = {name: each.event() for name, each in self.events.items() if name not in houses}
        for name, group in self.common_causes.items():
            _add_group(group, gates, events, f"{place}, common cause {name!r}")
        labels = {name: each.label for name, each in self.gates.items()}
        labels |= {name: each.label or each.component or "" for name, each in self.events.items()}
        tolerated = self.tolerated.tolerance() if self.tolerated else None
        parts = (gates, events, houses, labels, tolerated)
        return FaultTree(place, self.title, top or self.top, *parts).checked()


def _gate(table: Any, place: str) -> Gate:
    given = table.model_fields_set - {"label"}
    if given != {"at_least", "of"} and (len(given) != 1 or given <= {"at_least", "of"}):
        raise InputError(f"{place}: give just one of {', '.join(_KINDS)}, or at_least with of.")
    key: Any = "of" if table.at_least else given.pop()
    inputs = getattr(table, key)
    names = (inputs,) if isinstance(inputs, str) else tuple(inputs)
    return Gate("atleast", names, table.at_least) if table.at_least else Gate(key, names)


def _add_group(
    group: _GroupTable, gates: dict[str, Gate], events: dict[str, Event], place: str
) -> None:
    for member in group.members:
        if member not in events:
            raise InputError(
                f"{place}: {member!r} is no basic event, or is in another group. "
                f"{suggest(member, events)}"
            )
    shared = {events[member] for member in group.members}
    if len(shared) != 1 or not isinstance(law := shared.pop(), laws.Law):
        raise InputError(f"{place}: the members need the same stated figures. Make them alike.")
    factors = dict(enumerate(group.factors, first_level(group.model, len(group.members))))
    members, causes = expand(place, group.model, group.members, law, factors)
    for name in sorted(causes.keys() & {*events, *gates}):
        raise InputError(f"{place}: the group needs the name {name!r} for itself. Rename yours.")
    for member in group.members:
        del events[member]
    gates |= members
    events |= causes
