"""Laying a site's fault trees over an analysis."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

from macad.case.fault_tree_setup import FaultTreeSetup
from macad.errors import InputError, suggest
from macad.hazards.configurations import judged_for, with_differences
from macad.hazards.criteria import unmetered
from macad.hazards.hazard import Hazard
from macad.hazards.margins import warnings_about, within_margins
from macad.proposal.analysis import Analysis
from macad.proposal.proposal import propose
from macad.risk.fault_trees.model import FaultTree
from macad.tables.table import folded


def with_fault_trees(
    analysis: Analysis, setup: FaultTreeSetup, known: Sequence[str], only: Collection[str] | None
) -> Analysis:
    """`known` are all the site's components. Those weighed only for a hazard's sake drop out."""
    proposals = {folded(each.case.component): each for each in analysis.proposals}
    hazards = [
        Hazard(name, tree, proposals, setup.say) for name, tree in setup.hazard_trees.items()
    ]
    if only is not None:
        hazards = [each for each in hazards if each.components & proposals.keys()]
    again = partial(propose, setup=setup)
    guarded, results = within_margins(hazards, proposals, again)
    others = {}
    if any(len(each.case.criteria) > 1 for each in proposals.values()):
        for name in (each.name for each in setup.criteria):
            judged = {key: judged_for(name, each, again) for key, each in proposals.items()}
            others[name], _ = within_margins(hazards, judged, again)
    warnings = list(analysis.warnings)
    for name, tree in setup.criteria_trees.items():
        warnings += tree.warnings() + unmetered(tree, setup.shares[name], analysis.lives, setup.say)
    for hazard, (_, result) in zip(hazards, results, strict=True):
        warnings += (
            hazard.tree.warnings() + _unmatched(hazard, known) + warnings_about(hazard, result)
        )
    wanted = guarded.keys() if only is None else {folded(name) for name in only}
    return replace(
        analysis,
        proposals=[with_differences(key, guarded[key], others) for key in guarded if key in wanted],
        warnings=tuple(dict.fromkeys(warnings)),
        hazards=tuple(results),
    )


def feed_alone(
    tree: FaultTree, analysis: Analysis, known: Sequence[str]
) -> tuple[FaultTree, list[str]]:
    proposals = {folded(each.case.component): each for each in analysis.proposals}
    hazard = Hazard("", tree, proposals, analysis.setup.say)
    warnings = _unmatched(hazard, known)
    if hazard.lacks:
        text = f"{tree.place}: {hazard.lacks[0]}. Complete the event, or the history in macad.toml."
        raise InputError("\n".join([*warnings, text]))
    for event, feed in hazard.feeds.items():
        if feed.basis == "pessimistic bound":
            names = {"event": repr(event), "component": repr(feed.link.component)}
            warnings.append(hazard.say("setup.event-pessimistic", **names))
    return hazard.fed({}), warnings


def _unmatched(hazard: Hazard, known: Sequence[str]) -> list[str]:
    """A misspelt name would leave the real component unguarded."""
    warnings = []
    for event, feed in hazard.feeds.items():
        link = feed.link
        say = partial(
            hazard.say, place=hazard.tree.place, event=repr(event), component=repr(link.component)
        )
        if feed.proposal is None:
            cure = suggest(link.component, known, 5)
            warnings.append(say("setup.event-component-unknown", cure=cure))
        elif link.mode and feed.mode_is_unknown:
            cure = suggest(link.mode, [each.name for each in feed.proposal.case.modes if each.name])
            warnings.append(say("setup.event-mode-unknown", mode=repr(link.mode), cure=cure))
    return warnings
