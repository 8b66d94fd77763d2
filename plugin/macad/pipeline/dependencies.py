"""Components whose results depend on one another's records, and so are analysed together."""

from collections import defaultdict
from collections.abc import Iterable

from macad.case.fault_tree_setup import FaultTreeSetup
from macad.case.setup import SiteSetup
from macad.pipeline.setup_loading import sharing_a_hazard
from macad.tables.table import folded


def criteria_need_meters(setup: SiteSetup) -> bool:
    """Then any asset's readings can move the criteria of every component."""
    if not isinstance(setup, FaultTreeSetup):
        return False
    from macad.hazards.criteria import has_meters

    return any(map(has_meters, setup.criteria_trees.values()))


class Dependencies:
    """A family shares its shape, and a hazard tree its limit."""

    def __init__(self, setup: SiteSetup, every_key: Iterable[str]) -> None:
        settings = setup.settings
        self._setup = setup
        self._family: dict[str, str] = {}
        self._members: dict[str, set[str]] = defaultdict(set)
        for name in every_key if settings.defaults.family else settings.components:
            if family := settings.of_component(name).family:
                self._family[folded(name)] = folded(family)
                self._members[folded(family)].add(folded(name))
        self._groups: dict[str, frozenset[str]] = {}

    def family(self, key: str) -> set[str]:
        return self._members[self._family[key]] if key in self._family else {key}

    def group(self, key: str) -> frozenset[str]:
        if key not in self._groups:
            found: set[str] = set()
            new = {key}
            while new:
                found |= new
                found = found.union(*map(self.family, new))
                new = sharing_a_hazard(self._setup, found) - found
            self._groups.update(dict.fromkeys(found, frozenset(found)))
        return self._groups[key]

    def widened(self, keys: Iterable[str]) -> set[str]:
        return set().union(*{self.group(key) for key in keys})
