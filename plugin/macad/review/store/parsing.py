"""The store's JSON, read back as typed results."""

from typing import Any, TypeVar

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
