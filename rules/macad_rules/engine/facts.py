"""The facts that rules may ask about, as facts.toml describes them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from macad_rules.engine.reading import Table, shipped

Value = str | bool | float | frozenset[str] | None
Facts = Mapping[str, Value]


@dataclass(frozen=True)
class Fact:
    """`kind` is choice, flag, number, name or set. `reads` has one phrase, or a flag's two."""

    kind: str
    reads: tuple[str, ...]
    values: tuple[str, ...]
    usual: Any


Vocabulary = Mapping[str, Fact]


def vocabulary(*sections: str, site_values: Mapping[str, Collection[str]] = {}) -> Vocabulary:
    """`site_values` are the names that a set may hold, where only the caller knows them."""
    facts = {name: _fact(table) for each in sections for name, table in _file()[each].items()}
    for name in site_values.keys() & facts.keys():
        facts[name] = replace(facts[name], values=tuple(site_values[name]))
    return facts


@cache
def sentence_values() -> Mapping[str, str]:
    """What a guard's or an action's sentence may hold in braces, each with a description."""
    return dict(_file()["values"])


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


@cache
def _file() -> Table:
    return shipped("facts.toml").read()


def _fact(table: Table) -> Fact:
    if isinstance(reads := table["reads"], list):
        return Fact("flag", tuple(reads), (), table.get("usual", False))
    kind, values = table.get("kind", "choice"), tuple(table.get("values", ()))
    return Fact(kind, (reads,), values, table.get("usual"))
