"""Signs that one life does not fit the records. Each module has `find(screening, parameters)`."""

from macad.wording.figures import counted, figure
from macad.wording.sentences import Phrase, phrase


def against(seen: float, expected: float) -> Phrase:
    counts = {"seen": counted(round(seen), "failure"), "expected": figure(float(expected), 2)}
    return phrase("warnings.piece--against", **counts)
