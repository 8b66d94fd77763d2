"""The settings that the pages can edit, and how a form's text becomes their values."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from macad.case.modes import DEFAULT_OPERATION, DEFAULT_SAFETY
from macad.case.setup import SiteSetup
from macad.errors import InputError

_FLAGS = {"yes": True, "no": False}


class Field(NamedTuple):
    """`kind` is choice, flag, range, money or span: a figure in the component's unit."""

    key: str
    label: str
    kind: str
    hint: str
    assumed: str = ""


GROUPS = {
    "Significance": (
        Field("safety", "Safety", "choice", "The worst harm a failure could do.", DEFAULT_SAFETY),
        Field("operation", "Operation", "choice", "The plant after a failure.", DEFAULT_OPERATION),
        Field("hidden", "Fails unseen", "flag", "If so, it is never extended."),
        Field("mandatory", "Set by class or law", "flag", "If so, it is never extended."),
    ),
    "Evidence": (
        Field("evidence", "A coming failure shows by", "choice", "", "none"),
        Field("reaction_hours", "Reaction time, h", "range", "First sign to failure: 5 to 50."),
    ),
    "Costs": (
        Field("pm_cost", "A preventive job", "money", "Parts and labour."),
        Field("failure_cost", "A failure", "money", "Repair, damage and lost time."),
        Field("inspection_cost", "An inspection", "money", "Of one position."),
        Field("monitoring_cost", "Monitoring", "money", "Of one position, for a year."),
    ),
    "Limits": (
        Field("min_interval", "Shortest interval", "span", "Nothing shorter is proposed."),
        Field("max_interval", "Longest interval", "span", "Never passed."),
        Field("maker_interval", "Maker’s interval", "span", "Passing it needs an approval."),
        Field("life", "Service life", "span", "Of the plant, not of one part.", "20 years"),
        Field("interval", "Interval in force", "span", "The host’s own task wins over this."),
    ),
}
FIELDS = {field.key: field for group in GROUPS.values() for field in group}


def choices(field: Field, setup: SiteSetup) -> list[str]:
    if field.kind == "flag":
        return list(_FLAGS)
    if field.key == "evidence":
        return ["none", "inspection", "monitoring"]
    return list(setup.classes.get(field.key, ()))


def as_text(value: Any) -> str:
    """A setting as its field shows it, and reads it back."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return " to ".join(dict.fromkeys(map(as_text, value)))
    return f"{value:.12g}" if isinstance(value, int | float) else value or ""


def changes_in(form: Mapping[str, str], setup: SiteSetup) -> dict[str, Any]:
    """The fields that differ from their `was-` twins, so that another's edit is not undone.

    None drops the page's value, and lets macad.toml or the default apply again.
    """
    return {
        key: _value(field, text, setup) if (text := form[key].strip()) else None
        for key, field in FIELDS.items()
        if key in form and form[key].strip() != form.get(f"was-{key}", "")
    }


def number(text: object, label: str, zero: bool = False) -> float:
    """A comma is refused: 3,400 is either of two numbers."""
    try:
        value = math.nan if isinstance(text, bool) else float(str(text))
    except ValueError:
        value = math.nan
    if not (0 < value < 1e15 or (zero and value == 0)):
        least = "of 0 or more" if zero else "above 0"
        raise InputError(f"{label}: give a number {least}, with no comma or unit, as in 3400.")
    return value


def _value(field: Field, text: str, setup: SiteSetup) -> Any:
    if allowed := choices(field, setup):
        if text not in allowed:
            raise InputError(f"{field.label}: choose one of {', '.join(allowed)}.")
        return _FLAGS[text] if field.kind == "flag" else text
    if field.kind == "range":
        ends = re.split(r"\s*(?:to|(?<=[\d\s])[-–])\s*", text, maxsplit=1)
        hours = sorted(number(end, field.label, zero=True) for end in ends)
        return [hours[0], hours[-1]]
    return number(text, field.label, zero=field.key in ("inspection_cost", "monitoring_cost"))
