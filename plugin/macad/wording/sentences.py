"""Sentences by name. The code says which one and with what values; the words are a template's."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from macad.common.results import Result

# One name can have several sentences: their keys go on after this.
VARIANT = "--"
_PLACEHOLDER = re.compile(r"\{([a-z_]+)\}")


class Phrase(NamedTuple):
    """A sentence that is not yet in words. `name` is a wording file's and a key: file.key."""

    name: str
    values: Mapping[str, "str | Phrase"]


def phrase(name: str, /, **values: "str | Phrase") -> Phrase:
    return Phrase(name, values)


def all_of(phrases: Sequence[Phrase]) -> Phrase:
    """As one list: a, b and c."""
    first, *rest = phrases
    if not rest:
        return first
    return phrase("advice.comma" if rest[1:] else "advice.and", first=first, rest=all_of(rest))


class Note(Result):
    """A name for programs and a sentence for people."""

    name: str
    text: str


class Wording:
    def __init__(self, sentences: Mapping[str, str]) -> None:
        self.sentences = sentences

    def __call__(self, said: str | Phrase, /, **values: str | Phrase) -> str:
        """The sentence with that name, or a phrase, in words."""
        name, given = (said, values) if isinstance(said, str) else said
        return self.fill(self.sentences[name], given.get) if given else self.sentences[name]

    def fill(self, sentence: str, value_of: Callable[[str], str | Phrase | None]) -> str:
        """Values are put in once, so braces in a part's name stay as they are."""
        if "{" not in sentence:
            return sentence
        filled = list(_parts(sentence))
        for index in range(1, len(filled), 2):
            if (value := value_of(filled[index])) is None:
                value = f"{{{filled[index]}}}"
            filled[index] = value if isinstance(value, str) else self(value)
        return "".join(filled)


def placeholders(sentence: str) -> set[str]:
    return set(_parts(sentence)[1::2])


@lru_cache(maxsize=4096)
def _parts(sentence: str) -> tuple[str, ...]:
    """Words and the names of placeholders, by turns."""
    return tuple(_PLACEHOLDER.split(sentence))
