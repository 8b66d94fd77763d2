"""Failures that could not be used: a component's own, and those that name no component."""

from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier, components_where
from macad.history.cleaning import NO_COMPONENT
from macad.wording.figures import counted, percent


def find(dossier: Dossier) -> Found:
    lives, most_lost = dossier.lives, dossier.parameters.most_records_lost
    notes = lives.history.set_aside
    lost = dossier.count([n.component.codes[n.failure] for n in notes if n.hides_failures])
    used = dossier.count([lives.component[lives.failed]])
    for component in components_where(lost > 0):
        serious = lost[component] > most_lost * used[component]
        records = counted(int(lost[component]), "failure record")
        yield component, warning("failures-set-aside", serious, records=records)
    nameless = sum(
        int((note.failure & (note.component.codes == 0)).sum())
        for note in notes
        if note.hides_failures or note.reason == NO_COMPONENT
    )
    share = nameless / max(nameless + int(lives.history.is_failure.sum()), 1)
    if share > most_lost:
        found = warning("failures-unassigned", serious=True, share=percent(share))
        yield from ((component, found) for component in range(1, lives.components))
