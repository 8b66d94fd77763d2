"""What reading any rule file takes: the TOML, its rows, and refusing what is unknown."""

import math
import tomllib
from collections.abc import Collection, Iterable, Iterator
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple, TypeGuard

FORMAT_VERSION = 1
MOST_ROWS = 200

Table = dict[str, Any]


class RuleError(ValueError):
    """A rule file that cannot be used. The message names the place, the cause and the cure."""


class RuleFile(NamedTuple):
    text: str
    place: str

    def read(self) -> Table:
        try:
            return tomllib.loads(self.text)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise RuleError(
                f"{self.place} is not valid TOML: {error}. Correct that line; text needs straight "
                "quotes."
            ) from None

    def rows(
        self, heading: str, keys: Collection[str], texts: Collection[str] = ("name", "says")
    ) -> Iterator[tuple[Table, str]]:
        """Each [[heading]] with its place. It may have `keys`, and must have `texts`."""
        document, place = self.read(), self.place
        refuse_unknown(document, ("version", heading), "key", place)
        if document.get("version", FORMAT_VERSION) != FORMAT_VERSION:
            raise RuleError(
                f"{place}: this release reads rule files of version = {FORMAT_VERSION}."
            )
        rows, names = document.get(heading, []), set[str]()
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise RuleError(f"{place}: write each {heading} under a [[{heading}]] heading.")
        if len(rows) > MOST_ROWS:
            raise RuleError(
                f"{place}: {len(rows)} {heading}s; the limit is {MOST_ROWS}. Merge some."
            )
        for number, row in enumerate(rows, start=1):
            where = f"{place}, {heading} {number}"
            refuse_unknown(row, (*texts, *keys), "key", where)
            for key in texts:
                if not isinstance(row.get(key), str) or not row[key].strip():
                    raise RuleError(f'{where}: every {heading} needs {key} = "...".')
            if row["name"] in names:
                raise RuleError(f"{place}: two {heading}s are named {row['name']!r}. Rename one.")
            names.add(row["name"])
            yield row, f"{where} ({row['name']})"


@cache
def shipped(name: str) -> RuleFile:
    return RuleFile(files("macad_rules").joinpath(name).read_text(encoding="utf-8"), name)


def is_number(value: object) -> TypeGuard[float]:
    whole = type(value) is int and abs(value) < 1e300
    return whole or (type(value) is float and math.isfinite(value))


def as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def refuse_unknown(given: Iterable[object], known: Iterable[str], kind: str, place: str) -> None:
    names = list(known)
    for word in given:
        if word not in names:
            near = get_close_matches(str(word), names, n=1)
            cure = f"Did you mean {near[0]!r}?" if near else f"Use one of: {', '.join(names)}."
            raise RuleError(f"{place}: unknown {kind} {word!r}. {cure}")
