"""Names that may be one, written in two ways. They are never merged: 007 need not be 7."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from macad.history.events import History

_PLURAL = re.compile(r"(?<=[^\W\d_]{3})s$", re.MULTILINE)
_ZERO_DECIMALS = re.compile(r"(?<![\d.,])(\d+)[.,]0+(?![\d.,])")
_LEADING_ZEROS = re.compile(r"0(?<!\d0)0*(?=\d)")
# A dash at either end is a sign, as in deck -1 or pole A-.
_MARKS = re.compile(r"(?:[ _.,:;/\\#()\[\]]|[-–—](?<=.[-–—])(?=.)|['’](?=[^\W\d]))+")
# Between digits a mark stays, or 1-11 would be 11-1.
_IDLE_MARKS = re.compile(r"\0(?:(?<!\d\0)|(?!\d))")

Clash = tuple[int, str, list[str]]


def spelt_twice(history: History) -> Iterator[Clash]:
    """A component's code, which kind of name is in doubt, and its spellings."""
    distinct = {name.casefold() for name in history.treatment.distinct_names}
    kinds = ("component", _components), ("asset", _assets), ("position", _positions)
    for kind, clashes_in in kinds:
        names = getattr(history, kind).names
        if not (groups := _alike(names, distinct, plurals=kind == "component")):
            continue
        seen = {0}
        for component, codes in clashes_in(history, groups):
            if component not in seen and len(codes) > 1:
                seen.add(component)
                yield component, kind, [names[code] for code in codes]


def stray_names(history: History, components: set[str]) -> Iterator[tuple[str, str]]:
    """Each of the `components` that the history lacks, with one spelt like it that it has."""
    recorded = history.component.names
    if not (strays := components - set(recorded)):
        return
    known = {name.casefold() for name in recorded}
    names = [*recorded, *sorted(name for name in strays if name.casefold() not in known)]
    distinct = {name.casefold() for name in history.treatment.distinct_names}
    for first, *others in _alike(names, distinct, plurals=True):
        if first < len(recorded):
            yield from ((names[code], names[first]) for code in others if code >= len(recorded))


def _alike(names: Sequence[str], distinct: set[str], plurals: bool) -> list[list[int]]:
    # All the names go through each pattern as one text, since a fleet may have very many.
    text = "\n".join(name.replace("\n", " ") for name in names)
    text = unicodedata.normalize("NFKC", text).casefold()
    text = _PLURAL.sub("", text) if plurals else text
    text = _LEADING_ZEROS.sub("", _ZERO_DECIMALS.sub(r"\1", text))
    keys = _IDLE_MARKS.sub("", _MARKS.sub("\0", text)).split("\n")
    if len(set(keys)) == len(keys):
        return []
    groups = defaultdict(list)
    for code, key in enumerate(keys):
        if key and names[code].casefold() not in distinct:
            groups[key].append(code)
    return [codes for codes in groups.values() if len(codes) > 1]


def _components(history: History, groups: list[list[int]]) -> Iterator[tuple[int, list[int]]]:
    return ((code, codes) for codes in groups for code in codes)


def _assets(history: History, groups: list[list[int]]) -> Iterator[tuple[int, list[int]]]:
    """Every part of the machine is in doubt, even if one spelling has only its readings."""
    asset, assets = history.asset.codes, len(history.asset.names)
    used = np.bincount(asset, minlength=assets) > 0
    group_of = {code: [each for each in codes if used[each]] for codes in groups for code in codes}
    rows = np.isin(asset, list(group_of)) & history.is_job
    for pair in np.unique(history.component.codes[rows].astype(np.int64) * assets + asset[rows]):
        component, code = divmod(int(pair), assets)
        yield component, group_of[code]


def _positions(history: History, groups: list[list[int]]) -> Iterator[tuple[int, list[int]]]:
    """Only two spellings on one component of one machine split a position."""
    position, positions = history.position.codes, len(history.position.names)
    assets = len(history.asset.names)
    group_of = {code: codes[0] for codes in groups for code in codes}
    rows = np.isin(position, list(group_of)) & history.is_job
    machine = history.component.codes[rows].astype(np.int64) * assets + history.asset.codes[rows]
    found = defaultdict(list)
    for slot in np.unique(machine * positions + position[rows]).tolist():
        owner, code = divmod(slot, positions)
        found[owner, group_of[code]].append(code)
    return ((owner // assets, codes) for (owner, _), codes in found.items())
