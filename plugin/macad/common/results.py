"""The base of every typed result, and its JSON."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any, ClassVar, dataclass_transform

# Templates and scripts read a result by its JSON keys. The type checker is not told so, and
# therefore refuses any such read in our own code.
if TYPE_CHECKING:
    _ReadByKey = object
else:
    _ReadByKey = Mapping

_PLAIN = frozenset((str, float, int, bool, type(None)))


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Result(_ReadByKey):
    """A dataclass whose fields are the keys of its JSON. Sequences in it are lists."""

    # The fields that the JSON leaves out where they are None.
    ABSENT_IF_NONE: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        # Frozen for the type checker alone: at run time that would triple the cost of making one.
        dataclass(kw_only=True, eq=False)(cls)

    def to_dict(self) -> dict[str, Any]:
        document = {
            key: value if type(value) in _PLAIN else plain(value)
            for key, value in self.__dict__.items()
        }
        for key in self.ABSENT_IF_NONE:
            if document[key] is None:
                del document[key]
        return document

    def _keys(self) -> list[str]:
        absent = self.ABSENT_IF_NONE
        return [k for k, value in self.__dict__.items() if value is not None or k not in absent]

    if not TYPE_CHECKING:

        def __getitem__(self, key: str) -> Any:
            value = self.__dict__[key]
            if value is None and key in self.ABSENT_IF_NONE:
                raise KeyError(key)
            return value

        def __iter__(self) -> Iterator[str]:
            return iter(self._keys())

        def __len__(self) -> int:
            return len(self._keys())


def plain(value: Any) -> Any:
    """`value` with each result in it made a dict, at any depth."""
    kind = type(value)
    if kind is list or kind is tuple:
        return [each if type(each) in _PLAIN else plain(each) for each in value]
    if kind is dict:
        return {key: each if type(each) in _PLAIN else plain(each) for key, each in value.items()}
    # Quicker than isinstance, which is slow on an abstract base.
    if Result in kind.__mro__:
        return value.to_dict()
    return str(value) if isinstance(value, StrEnum) else value
