"""The store's JSON, read back as typed results."""

from dataclasses import fields
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

from macad.common.results import Result

Parsed = TypeVar("Parsed", bound=Result)
_READERS: dict[type[Result], TypeAdapter[Any]] = {}


def parsed(kind: type[Parsed], document: object) -> Parsed:
    """Keys that `kind` does not have are passed over."""
    if kind not in _READERS:
        _READERS[kind] = TypeAdapter(kind)
    result: Parsed = _READERS[kind].validate_python(document)
    return result


def field_names(kind: type[Result]) -> tuple[str, ...]:
    return tuple(field.name for field in fields(cast(Any, kind)))
