"""Renewals that could not be placed, which leave a part looking older than it is."""

from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier, components_where
from macad.history.jobs import NO_POSITION
from macad.wording.figures import counted


def find(dossier: Dossier) -> Found:
    lives = dossier.lives
    notes = [(note, note.renewal) for note in lives.history.set_aside if note.renewal is not None]
    lost = dossier.count([n.component.codes[renews] for n, renews in notes if n.hides_failures])
    for component in components_where(lost > 0):
        known = int((~lives.failed[lives.rows_of(component)]).sum())
        serious = lost[component] > dossier.parameters.most_records_lost * known
        renewals = counted(int(lost[component]), "renewal")
        yield component, warning("renewals-set-aside", serious, renewals=renewals)
    unplaced = dossier.count([n.component.codes[r] for n, r in notes if n.reason == NO_POSITION])
    for component in components_where(unplaced > 0):
        renewals = counted(int(unplaced[component]), "renewal")
        yield component, warning("renewal-without-position", renewals=renewals)
