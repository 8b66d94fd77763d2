"""Failures that are dated after today."""

from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier
from macad.history.cleaning import in_the_future
from macad.wording.figures import counted


def find(dossier: Dossier) -> Found:
    history = dossier.lives.history
    if future := int((in_the_future(history) & history.is_failure).sum()):
        found = warning("dates-in-future", failures=counted(future, "failure"))
        yield from ((component, found) for component in range(1, dossier.lives.components))
