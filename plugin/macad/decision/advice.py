"""What one method concludes about one component."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from macad.case.case import Note
from macad.decision.assessment import Assessment
from macad.decision.condition import Watch
from macad.decision.outlook import Outlook
from macad.life.previous_analysis import PreviousAnalysis


class Action(StrEnum):
    SHORTEN = "shorten"
    EXTEND = "extend"
    INTRODUCE = "introduce"
    WITHDRAW = "withdraw"
    KEEP = "keep"
    MODIFY = "modify"
    COLLECT = "collect"


class Ground(StrEnum):
    """The main reason for the action."""

    RISK = "risk"
    COST = "cost"
    WEAR = "wear"
    NO_WEAR = "no-wear"
    WEAR_UNPROVEN = "wear-unproven"
    ACCEPTABLE = "acceptable"
    SURVIVAL = "survival"
    SUITS = "suits"
    HELD = "held"
    TOO_LITTLE = "too-little"
    TOO_YOUNG = "too-young"
    POSITIONS_UNKNOWN = "positions-unknown"
    GROUPING = "grouping"
    LIMIT = "limit"
    SUSPECT = "few-grave-failures"


class Grouping(NamedTuple):
    """A move onto a stop, and what it adds a year."""

    interval: float
    instead_of: float
    stop: float
    applied: bool
    failures: float
    jobs: float
    cost: float | None


@dataclass(frozen=True, slots=True)
class Advice:
    method: str
    assessments: tuple[Assessment, ...]
    lead: Assessment | None
    action: Action
    ground: Ground
    proposed: float | None = None
    held_back: tuple[Note, ...] = ()
    watch: Watch | None = None
    needs_modification: bool = False
    outlook: Outlook | None = None
    watched_outlook: Outlook | None = None
    policy_costs: dict[str, float | None] | None = None
    grouping: Grouping | None = None
    suspects: tuple[Assessment, ...] = ()

    def as_previous(self) -> PreviousAnalysis:
        unproven = (
            e.mode.name for e in self.assessments if e.model.shapes and not e.model.wears_out
        )
        return PreviousAnalysis(self.action, frozenset(unproven))

    @property
    def worst_suspect(self) -> Assessment:
        return max(self.suspects, key=lambda each: each.zone or 0)

    def missed(self, each: Assessment) -> float:
        """The share of a mode's failures that the on-condition task leaves."""
        return 1 - self.watch.credit_for(each.mode) if self.watch else 1.0

    def interval_after(self, current: float | None) -> float | None:
        return None if self.action == Action.WITHDRAW else self.proposed or current
