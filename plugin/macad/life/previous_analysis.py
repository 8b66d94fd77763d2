"""What the last analysis of a component found, for a caller that analyses again and again."""

from typing import NamedTuple


class PreviousAnalysis(NamedTuple):
    action: str
    # The modes, None being the whole, whose records were fitted and showed no wear-out.
    unproven: frozenset[str | None]
