"""A hazard: a fault tree whose events take their figures from the fleet's records."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from macad.errors import InputError
from macad.hazards.feeds import Feed
from macad.proposal.analysis import HazardEvent
from macad.proposal.proposal import Proposal
from macad.proposal.result import TopEvent
from macad.risk.fault_trees.laws import Momentary
from macad.risk.fault_trees.limits import Budget
from macad.risk.fault_trees.mission import laws_of, onsets, probability_at, why_no_frequency
from macad.risk.fault_trees.model import FaultTree, Tolerance
from macad.risk.fault_trees.solution import Solution
from macad.tables.table import folded
from macad.wording.sentences import Wording

# By folded component name: the intervals, of which the worst counts. The rest stay as they are.
Intervals = Mapping[str, Sequence[float | None]]


def check_hazard(tree: FaultTree) -> None:
    """Refuses a tree on which a longer interval could not be judged."""
    for name in sorted(tree.negated & tree.links.keys()):
        raise InputError(
            f"{tree.place}: {name!r} names a component and stands under a negation, so its failure "
            "would count as a safeguard. Rewrite the gates above it, or state its figures."
        )
    timed = replace(tree, events={**tree.events, **dict.fromkeys(tree.links, Momentary(1.0))})
    if reason := why_no_frequency(timed, laws_of(timed)):
        raise InputError(
            f"{tree.place} gives no frequency of its top event: {reason}. Give the events a "
            "component, a rate or a frequency."
        )


class Hazard:
    def __init__(
        self, name: str, tree: FaultTree, proposals: Mapping[str, Proposal], say: Wording
    ) -> None:
        """`proposals` are by folded component name."""
        self.name, self.tree, self.say = name, tree, say
        self.title = tree.title or name
        self.period = tree.tolerated or Tolerance(1.0)
        self.feeds = {
            event: Feed(link, proposals.get(folded(link.component)), self.period.hours_per_year)
            for event, link in tree.links.items()
        }
        self.components = {folded(link.component) for link in tree.links.values()}
        self.lacks = list(dict.fromkeys(say(f.lacks) for f in self.feeds.values() if f.lacks))
        self._solution: Solution | None = None

    def fed(self, intervals: Intervals) -> FaultTree:
        """The tree with figures for each event that can have them."""
        laws = {
            event: feed.law(intervals.get(folded(feed.link.component), [feed.current]))
            for event, feed in self.feeds.items()
            if not feed.lacks
        }
        return replace(self.tree, events={**self.tree.events, **laws})

    def top_event(self, intervals: Intervals) -> TopEvent | None:
        """1 − exp(−frequency × period), or more where the event may hold from the start."""
        if self.lacks:
            return None
        budget, hours = Budget(self.tree.place), self.period.hours
        if self._solution is None:
            self._solution = budget.run(lambda: Solution.of(self.tree, budget))
        solution, laws = self._solution, list(laws_of(self.fed(intervals)).values())
        expected, at_start = (
            onsets(solution, laws, hours, budget),
            probability_at(solution, laws, 0),
        )
        chance = at_start - (1 - at_start) * math.expm1(-expected)
        chance = max(chance, probability_at(solution, laws, hours))
        return TopEvent(frequency=expected / hours, chance=chance)

    def tolerates(self, intervals: Intervals) -> bool:
        """Without figures, nothing is known to be tolerable."""
        if self.tree.tolerated is None:
            return True
        top = self.top_event(intervals)
        return top is not None and top.chance <= self.tree.tolerated.probability

    def events(self) -> dict[str, HazardEvent]:
        return {
            event: HazardEvent(
                component=feed.link.component,
                basis=feed.basis,
                rate=feed.rate(feed.current) if feed.basis else None,
                repair_hours=feed.repair_hours,
            )
            for event, feed in self.feeds.items()
        }
