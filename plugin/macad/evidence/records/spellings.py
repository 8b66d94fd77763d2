"""Names that look like two spellings of one."""

from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier
from macad.history.spellings import spelt_twice
from macad.wording.figures import listed

_MOST_SHOWN = 4


def find(dossier: Dossier) -> Found:
    for component, kind, names in spelt_twice(dossier.lives.history):
        shown = listed([repr(name) for name in names[:_MOST_SHOWN]])
        yield component, warning(f"{kind}-spelt-twice", serious=True, names=shown)
