"""Splitting a host into batches of components that need nothing from one another."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from macad.case.setup import SiteSetup
from macad.hosts import Outline
from macad.pipeline.dependencies import Dependencies
from macad.tables.table import folded


@dataclass
class Batch:
    """`components` are folded names; `cells` name the assets to read."""

    components: set[str] = field(default_factory=set)
    cells: set[Any] = field(default_factory=set)
    rows: int = 0


# Databases limit the values in one query.
_MOST_ASSETS = 20_000


def plan_batches(outline: Outline, setup: SiteSetup) -> list[Batch]:
    """Each asset is in exactly one batch, with all its components and whatever is tied to them."""
    batches = [Batch()]
    for unit in _units(outline, setup):
        last = batches[-1]
        full = last.rows + unit.rows > setup.settings.batch_rows
        if last.rows and unit.rows and (full or len(last.cells) + len(unit.cells) > _MOST_ASSETS):
            batches.append(last := Batch())
        last.components |= unit.components
        last.cells |= unit.cells
        last.rows += unit.rows
    return batches


def _units(outline: Outline, setup: SiteSetup) -> list[Batch]:
    """The smallest batches possible: any row of an asset can move the meter of all its parts."""
    assets_of: dict[str, list[str]] = defaultdict(list)
    for key, asset in outline.assets.items():
        for component in asset.components:
            assets_of[component].append(key)
    named = (*(task.component for task in outline.tasks), *setup.settings.components)
    components = sorted({*assets_of, *map(folded, named)})
    dependencies, unread, placed = Dependencies(setup, components), dict(outline.assets), set[str]()
    units = []
    for start in components:
        unit, waiting = Batch(), [start]
        while waiting:
            if (component := waiting.pop()) in placed:
                continue
            tied = dependencies.group(component)
            placed |= tied
            unit.components |= tied
            for key in (key for each in tied for key in assets_of.get(each, ())):
                if found := unread.pop(key, None):
                    unit.cells |= found.cells
                    unit.rows += found.rows
                    waiting += found.components
        units.append(unit)
    return units + [Batch(set(), set(asset.cells), asset.rows) for asset in unread.values()]
