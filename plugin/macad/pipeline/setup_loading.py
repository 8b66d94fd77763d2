"""Turning a site's settings and rule files into its setup."""

from collections.abc import Iterable
from pathlib import Path

from macad.case.fault_tree_setup import FaultTreeSetup
from macad.case.setup import SiteSetup
from macad.errors import InputError, suggest
from macad.io.rule_files import compiled, site_rules
from macad.io.wording_files import load_wording
from macad.risk.zones import Criterion
from macad.settings.model import Settings
from macad.tables.table import folded

DEFAULT_UPPER_CRITERION = 0.07


def load_setup(settings: Settings) -> SiteSetup:
    rules = compiled(site_rules(settings))
    names = list(settings.criteria) or ["default"]
    if settings.configuration is not None and settings.configuration not in names:
        raise InputError(
            f"{settings.place} has no [criteria] table for the configuration "
            f"{settings.configuration!r}. {suggest(settings.configuration, names)}"
        )
    setup = SiteSetup(settings, rules, _stated_criteria(settings), load_wording(settings, rules))
    return _with_trees(setup) if fault_tree_files(settings) else setup


def fault_tree_files(settings: Settings) -> list[Path]:
    """The fault trees that the settings name. A change in any may change every proposal."""
    named = [each.tree for each in settings.criteria.values() if each.tree is not None]
    return [
        settings.folder / name for name in (*named, *(h.tree for h in settings.hazards.values()))
    ]


def sharing_a_hazard(setup: SiteSetup, names: Iterable[str]) -> set[str]:
    """`names`, and the folded names of all whose proposals may change with theirs: those that
    share a hazard with one of them, or with such a one in turn."""
    given = set(names)
    if not isinstance(setup, FaultTreeSetup):
        return given
    own = {folded(name) for name in given}
    tied = set(own)
    groups = [
        {folded(link.component) for link in tree.links.values()}
        for tree in setup.hazard_trees.values()
    ]
    while touched := [group for group in groups if group & tied and not group <= tied]:
        tied.update(*touched)
    return given | (tied - own)


def _with_trees(setup: SiteSetup) -> FaultTreeSetup:
    from macad.hazards.criteria import derive, has_meters, running_shares
    from macad.hazards.hazard import check_hazard
    from macad.io.fault_tree_files import read_fault_tree

    settings, criteria = setup.settings, {each.name: each for each in setup.criteria}
    trees = {
        name: read_fault_tree(settings.folder / stated.tree)
        for name, stated in settings.criteria.items()
        if stated.tree is not None
    }
    shares = {name: running_shares(tree, None) for name, tree in trees.items()}
    for name, tree in trees.items():
        stated = settings.criteria[name]
        # Until the meters are read the upper criterion is provisional, and cannot rule out a lower.
        provisional = stated.model_copy(update={"lower": None}) if has_meters(tree) else stated
        criteria[name] = derive(name, tree, shares[name], provisional)
    hazards = {
        name: read_fault_tree(settings.folder / h.tree) for name, h in settings.hazards.items()
    }
    for tree in hazards.values():
        check_hazard(tree)
    in_order = tuple(criteria[name] for name in settings.criteria or criteria)
    parts = (settings, setup.rules, in_order, setup.say)
    return FaultTreeSetup(*parts, criteria_trees=trees, hazard_trees=hazards, shares=shares)


def _stated_criteria(settings: Settings) -> tuple[Criterion, ...]:
    if not settings.criteria:
        return (Criterion("default", DEFAULT_UPPER_CRITERION, DEFAULT_UPPER_CRITERION / 100),)
    return tuple(
        Criterion(name, stated.upper, stated.lower or stated.upper / 100, stated.years)
        for name, stated in settings.criteria.items()
        if stated.upper is not None
    )
