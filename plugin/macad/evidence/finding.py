"""The one form of a warning or an assumption, before it is put into words."""

from collections.abc import Iterator
from typing import NamedTuple

from macad.wording.sentences import VARIANT, Note, Phrase, Wording


class Finding(NamedTuple):
    """A `serious` one may make the part look better than it is. The guards say what follows."""

    name: str
    phrase: Phrase
    serious: bool = False

    def note(self, say: Wording) -> Note:
        return Note(name=self.name, text=say(self.phrase))


# Each with its component's code.
Found = Iterator[tuple[int, Finding]]


def finding(file: str, key: str, /, serious: bool = False, **values: str | Phrase) -> Finding:
    """`key` names a sentence in that wording file."""
    return Finding(key.partition(VARIANT)[0], Phrase(f"{file}.{key}", values), bool(serious))


def warning(key: str, /, serious: bool = False, **values: str | Phrase) -> Finding:
    return finding("warnings", key, serious, **values)


def assumption(key: str, /, **values: str | Phrase) -> Finding:
    return finding("assumptions", key, False, **values)
