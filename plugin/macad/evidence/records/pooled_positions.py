"""Components of which a machine has many, in records that do not say which one."""

from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier


def find(dossier: Dossier) -> Found:
    history = dossier.lives.history
    for component, name in enumerate(history.component.names):
        if name in history.treatment.pooled:
            yield component, warning("positions-pooled", serious=True)
