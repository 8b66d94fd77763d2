"""Signs that a class stated for a failure mode does not reach the failures it is meant for."""

from collections.abc import Sequence
from difflib import get_close_matches

from macad.case.case import Mode
from macad.evidence.finding import Finding, warning
from macad.settings.components import ComponentSettings
from macad.tables.table import folded
from macad.wording.figures import counted

_ALIKE = 0.7


def mode_doubts(
    modes: Sequence[Mode], stated: ComponentSettings, most_unlabelled: float
) -> list[Finding]:
    if not stated.modes:
        return []
    whole, *named = modes
    return [*_misspelt(named, stated), *_unlabelled(whole, named, most_unlabelled)]


def _misspelt(modes: Sequence[Mode], stated: ComponentSettings) -> list[Finding]:
    settled = {folded(name) for name in stated.modes}
    recorded = {folded(each.name): each.name for each in modes if each.name}
    unsettled = sorted(recorded.keys() - settled)
    return [
        warning("mode-not-recorded", serious=True, stated=each.name, recorded=recorded[near[0]])
        for each in modes
        if each.name and not each.estimate.failures
        if (near := get_close_matches(folded(each.name), unsettled, n=1, cutoff=_ALIKE))
    ]


def _unlabelled(whole: Mode, modes: Sequence[Mode], most_share: float) -> list[Finding]:
    count = whole.estimate.failures - sum(each.estimate.failures for each in modes)
    gravest = max(modes, key=lambda each: each.significance.greatest)
    graver = gravest.significance.greatest > whole.significance.greatest
    if not graver or count <= most_share * whole.estimate.failures:
        return []
    failures = counted(count, "failure")
    return [warning("modes-unrecorded", serious=True, failures=failures, mode=gravest.name or "")]
