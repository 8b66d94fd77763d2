"""Criteria from fault trees, with the machines' shares of running time from their meters."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from macad.case.fault_tree_setup import FaultTreeSetup, RunningShare
from macad.errors import InputError, suggest
from macad.history.lives import Lives
from macad.risk.fault_trees.criteria import solve_for_x
from macad.risk.fault_trees.model import FaultTree
from macad.risk.zones import Criterion
from macad.settings.criteria import CriterionSettings
from macad.tables.table import folded
from macad.wording.sentences import Wording

LEAST_DAYS = 30


def running_shares(tree: FaultTree, lives: Lives | None) -> dict[str, RunningShare]:
    """By event: the meter's share; or else the one stated; or else, to be safe, all the time."""
    metered = _metered(lives) if lives and has_meters(tree) else {}
    shares = {}
    for name, event in tree.unknowns.items():
        if event.asset and folded(event.asset) in metered:
            shares[name] = RunningShare(metered[folded(event.asset)], "meter")
        elif event.share is not None:
            shares[name] = RunningShare(event.share, "stated")
        elif event.asset:
            shares[name] = RunningShare(1.0, "assumed")
    return shares


def has_meters(tree: FaultTree) -> bool:
    return any(event.asset for event in tree.unknowns.values())


def unmetered(
    tree: FaultTree, shares: Mapping[str, RunningShare], lives: Lives | None, say: Wording
) -> list[str]:
    """A warning for each asset whose meter could not give its share."""
    assets = lives.history.asset.names[1:] if lives else []
    known, warnings = {folded(name) for name in assets}, []
    for name, event in tree.unknowns.items():
        if event.asset and shares[name].source != "meter":
            if lives is None:
                why = say("setup.unmetered-no-history")
            elif folded(event.asset) in known:
                why = say("setup.unmetered-few-readings", days=str(LEAST_DAYS))
            else:
                why = say("setup.unmetered-asset-unknown", cure=suggest(event.asset, assets, 5))
            asset, share = repr(event.asset), f"{shares[name].share:.0%}"
            warnings.append(
                say("setup.unmetered", place=tree.place, asset=asset, share=share, why=why)
            )
    return warnings


def derive(
    name: str, tree: FaultTree, shares: Mapping[str, RunningShare], stated: CriterionSettings | None
) -> Criterion:
    upper = solve_for_x(tree, {event: each.share for event, each in shares.items()})
    lower, years = (stated.lower, stated.years) if stated else (None, None)
    if lower and lower > upper:
        raise InputError(
            f"criteria.{name}: lower is above the upper criterion, {upper:.3g}, that {tree.place} "
            "gives. Reduce it, or leave it out."
        )
    assert tree.tolerated is not None
    return Criterion(name, upper, lower or upper / 100, years or tree.tolerated.years)


def with_meters(setup: FaultTreeSetup, lives: Lives) -> FaultTreeSetup:
    criteria, shares = {each.name: each for each in setup.criteria}, dict(setup.shares)
    for name, tree in setup.criteria_trees.items():
        if has_meters(tree):
            shares[name] = running_shares(tree, lives)
            criteria[name] = derive(name, tree, shares[name], setup.settings.criteria[name])
    return replace(setup, criteria=tuple(criteria.values()), shares=shares)


def _metered(lives: Lives) -> dict[str, float]:
    """To two digits, so that each new reading does not move the criterion. A meter that stands
    still more likely goes unread than belongs to a machine that never runs."""
    names = lives.history.asset.names
    days, hours = (np.diff(each)[:, 0] for each in lives.clock.meters.ends(len(names)))
    return {
        folded(names[asset]): min(float(f"{hours[asset] / days[asset] / 24:.2g}"), 1.0)
        for asset in np.flatnonzero((days >= LEAST_DAYS) & (hours > 0)).tolist()
    }
