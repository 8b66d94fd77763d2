"""Sentences by name. The code says which one and with what values; the words are a template's."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from macad.common.results import Result

_PLACEHOLDER = re.compile(r"\{([a-z_]+)\}")


class Phrase(NamedTuple):
    """A sentence that is not yet in words. `name` is a wording file's and a key: file.key."""

    name: str
    values: Mapping[str, "str | Phrase"]


def phrase(name: str, /, **values: "str | Phrase") -> Phrase:
    return Phrase(name, values)


class Note(Result):
    """A name for programs and a sentence for people."""

    name: str
    text: str


class Wording:
    def __init__(self, sentences: Mapping[str, str]) -> None:
        self.sentences = sentences

    def __call__(self, said: str | Phrase, /, **values: str | Phrase) -> str:
        """The sentence with that name, or a phrase, in words."""
        return self.fill(said, values) if isinstance(said, str) else self.fill(*said)

    def fill(self, name: str, values: Mapping[str, str | Phrase]) -> str:
        """Values are put in once, so braces in a part's name stay as they are."""
        parts = _parts(self.sentences[name])
        if len(parts) == 1:
            return parts[0]
        filled = list(parts)
        for index in range(1, len(parts), 2):
            value = values.get(parts[index], f"{{{parts[index]}}}")
            filled[index] = value if isinstance(value, str) else self.fill(*value)
        return "".join(filled)


def placeholders(sentence: str) -> set[str]:
    return set(_parts(sentence)[1::2])


@lru_cache(maxsize=4096)
def _parts(sentence: str) -> tuple[str, ...]:
    """Words and the names of placeholders, by turns."""
    return tuple(_PLACEHOLDER.split(sentence))
