"""What is on offer to the action table, once the guards have spoken."""

from collections.abc import Iterable
from typing import NamedTuple

from macad.evidence.finding import Finding
from macad_rules.engine.facts import Facts
from macad_rules.engine.guards import Guard

# What holds a change back: a guard, or the lack of any interval to change to.
Hindrance = Guard | Finding


class Offer(NamedTuple):
    """`reason` is the fact `shorter` or `longer`. A candidate's `interval` of None is no task."""

    reason: str = "none"
    interval: float | None = None
    held_back: tuple[Hindrance, ...] = ()
    approvals: tuple[Guard, ...] = ()

    @property
    def stands(self) -> bool:
        return self.reason not in ("none", "held")

    @property
    def is_held_by_the_site(self) -> bool:
        """Whatever of ours holds it back is listed first."""
        return self.reason == "held" and any(map(is_the_sites, self.held_back[:1]))


def is_the_sites(hindrance: Hindrance) -> bool:
    return isinstance(hindrance, Guard) and not hindrance.ours


def held(hindrances: Iterable[Hindrance]) -> Offer:
    return Offer("held", None, tuple(hindrances))


class Offers(NamedTuple):
    shorter: Offer
    longer: Offer
    redesign: str
    positions_unknown: bool
    few_grave_failures: bool
    watching_counts: bool
    stop_in_force: bool = False

    def facts(self) -> Facts:
        return {
            "shorter": self.shorter.reason,
            "longer": self.longer.reason,
            "site_holds_longer": self.longer.is_held_by_the_site,
            "withdraws": self.longer.stands and self.longer.interval is None,
            "redesign": self.redesign,
            "positions_unknown": self.positions_unknown,
            "few_grave_failures": self.few_grave_failures,
            "watching_counts": self.watching_counts,
            "stop_in_force": self.stop_in_force,
        }
