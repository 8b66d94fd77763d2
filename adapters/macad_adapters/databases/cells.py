"""A host's values, whichever type its database and driver give them."""

import json
import math
from contextlib import suppress
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from macad.tables.dates import day_number
from macad.tables.table import tidy

_DAYS_REMEMBERED = 1 << 14
_TRUE = frozenset({"1", "t", "true", "y", "yes"})


def flag(value: Any) -> bool:
    if isinstance(value, str):
        return value.strip().lower() in _TRUE
    # MariaDB gives a BIT column as bytes.
    return any(value) if isinstance(value, bytes) else bool(value)


def number(value: Any) -> float | None:
    if value is not None:
        with suppress(TypeError, ValueError):
            if math.isfinite(found := float(value)):
                return found
    return None


def day(*values: Any) -> float | None:
    """The first of the values that is a date, in days since 1970."""
    for value in values:
        if value and (found := _day(value)) is not None:
            return found
    return None


@lru_cache(_DAYS_REMEMBERED)
def _day(value: Any) -> float | None:
    with suppress(ValueError, OverflowError):
        moment = value if isinstance(value, date) else datetime.fromisoformat(str(value).strip())
        return day_number(moment)
    return None


def is_past(value: Any) -> bool:
    return (when := day(value)) is not None and when < day_number(date.today())


def translated(value: Any) -> str:
    """A name that may be JSON with one entry a language: the English one, or else the first."""
    if isinstance(value, str) and value.startswith("{"):
        with suppress(ValueError, RecursionError):
            value = json.loads(value)
    if isinstance(value, dict):
        value = value.get("en_US") or next((value[key] for key in sorted(value) if value[key]), "")
    return tidy(value)
