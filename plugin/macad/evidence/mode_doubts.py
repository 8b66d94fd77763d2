"""Signs that a class stated for a failure mode does not reach the failures it is meant for."""

from collections.abc import Sequence
from difflib import get_close_matches

from macad.case.case import Mode, Note
from macad.settings.components import ComponentSettings
from macad.tables.table import folded
from macad.wording.figures import counted

_MOST_UNLABELLED = 0.1
_ALIKE = 0.7


def mode_doubts(modes: Sequence[Mode], stated: ComponentSettings) -> list[Note]:
    """Each forbids an extension."""
    if not stated.modes:
        return []
    whole, *named = modes
    return [*_misspelt(named, stated), *_unlabelled(whole, named)]


def _misspelt(modes: Sequence[Mode], stated: ComponentSettings) -> list[Note]:
    settled = {folded(name) for name in stated.modes}
    recorded = {folded(each.name): each.name for each in modes if each.name}
    unsettled = sorted(recorded.keys() - settled)
    return [
        Note(
            "mode-not-recorded",
            f'The settings name the mode "{each.name}", which no record has. If they mean '
            f'"{recorded[near[0]]}", spell it so; if not, give that mode settings of its own.',
        )
        for each in modes
        if each.name and not each.estimate.failures
        if (near := get_close_matches(folded(each.name), unsettled, n=1, cutoff=_ALIKE))
    ]


def _unlabelled(whole: Mode, modes: Sequence[Mode]) -> list[Note]:
    count = whole.estimate.failures - sum(each.estimate.failures for each in modes)
    gravest = max(modes, key=lambda each: each.significance.greatest)
    graver = gravest.significance.greatest > whole.significance.greatest
    if not graver or count <= _MOST_UNLABELLED * whole.estimate.failures:
        return []
    text = (
        f'No mode is recorded for {counted(count, "failure")}. If any were "{gravest.name}", the '
        "risk is graver than shown: record the mode of each failure."
    )
    return [Note("modes-unrecorded", text)]
