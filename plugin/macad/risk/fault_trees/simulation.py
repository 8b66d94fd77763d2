"""Seeded missions, played through the gates as written: a check that shares nothing with the
decision diagrams but the tree."""

import math
from collections.abc import Callable
from functools import reduce
from operator import and_, or_, xor
from typing import Any

import numpy as np

from macad.common.arrays import Flags, Floats, Ints
from macad.common.results import Result
from macad.errors import InputError
from macad.risk.fault_trees.histories import changes_expected, draw_history
from macad.risk.fault_trees.laws import Fixed, Law, Momentary, Snapshot, underlying
from macad.risk.fault_trees.limits import Budget, TooLarge
from macad.risk.fault_trees.mission import laws_of
from macad.risk.fault_trees.model import FaultTree

# Changes of state × names in the tree: in one batch, and in one mission.
_BATCH_CELLS, _MOST_CELLS = 5_000_000, 100_000_000
_TIMES_SHOWN = 20


class Estimate(Result):
    value: float
    standard_error: float


class EventCount(Estimate):
    """The share of the missions that had so many top events."""

    events: int


class Reliability(Estimate):
    """The share of the missions that had no top event by then."""

    hours: float


class Simulation(Result):
    """`events` are top events a mission. Where none came, there is no time to the first."""

    missions: int
    seed: int
    events: Estimate
    distribution: list[EventCount]
    reliability: list[Reliability]
    time_to_first_event: Estimate | None


def simulate(tree: FaultTree, hours: float, missions: int, seed: int, budget: Budget) -> Simulation:
    laws = laws_of(tree)
    for name, law in laws.items():
        if isinstance(underlying(law), Snapshot):
            raise InputError(
                f"{tree.place}: {name!r} follows a formula in time, which cannot be simulated. "
                "Use exponential, GLM, Weibull or periodic-test."
            )
    changes = 1 + sum(changes_expected(law, hours) for law in laws.values())
    cells = changes * (len(tree.reached) + 50)
    if cells > _MOST_CELLS:
        raise InputError(
            f"{tree.place}: one mission holds about {changes:.3g} changes of state, too many to "
            "simulate. Shorten --mission-time."
        )
    random, batch, results = np.random.default_rng(seed), max(int(_BATCH_CELLS / cells), 1), []
    for done in range(0, missions, batch):
        try:
            budget.check()
        except TooLarge as refusal:
            raise TooLarge(f"{refusal} Or simulate fewer than {done:,} missions.") from None
        results.append(_play(tree, laws, hours, min(batch, missions - done), random))
    counts, first = (np.concatenate(each) for each in zip(*results, strict=True))
    return _summary(counts, first, hours, seed)


def _play(
    tree: FaultTree, laws: dict[str, Law], hours: float, missions: int, random: np.random.Generator
) -> tuple[Ints, Floats]:
    """How often the top event began in each mission, and when first (infinity for never).

    A row is a mission's start or one event's change of state, in order of mission and time.
    """
    drawn = [draw_history(law, hours, missions, random) for law in laws.values()]
    mission = np.concatenate([np.arange(missions), *(each.mission for each in drawn)])
    time = np.concatenate([np.zeros(missions), *(each.time for each in drawn)])
    source = np.repeat(np.arange(-1, len(drawn)), [missions, *(len(each.time) for each in drawn)])
    order = np.lexsort((time, mission))
    mission, time, source = mission[order], time[order], source[order]
    starts = source < 0
    before, after = {}, {}
    for index, (name, law) in enumerate(laws.items()):
        own, kind = source == index, underlying(law)
        if isinstance(kind, Momentary):
            before[name], after[name] = np.zeros_like(own), own
        elif isinstance(kind, Fixed) and kind.on_demand:
            before[name] = after[name] = random.random(len(own)) < law.at(np.zeros(1)).chance[0]
        else:
            flipped = np.logical_xor.accumulate(own)
            after[name] = flipped ^ (flipped[starts] ^ drawn[index].initial)[mission]
            before[name] = after[name] ^ own
    was, now = _top(tree, before, len(time)), _top(tree, after, len(time))
    begins = now & (starts | ~was)
    # A momentary event ends as it begins, so whichever way it turns the top event, that begins.
    momentary = [isinstance(underlying(law), Momentary) for law in laws.values()]
    begins |= was & ~now & np.array([*momentary, False])[source]
    first = np.full(missions, np.inf)
    np.minimum.at(first, mission[begins], time[begins])
    return np.bincount(mission[begins], minlength=missions), first


def _top(tree: FaultTree, events: dict[str, Flags], rows: int) -> Flags:
    state = events | {name: np.full(rows, on) for name, on in tree.houses.items()}
    joins: dict[str, Callable[[Any, Any], Any]] = {"and": and_, "nand": and_, "xor": xor}
    for name in tree.reached:
        if gate := tree.gates.get(name):
            inputs = [state[each] for each in gate.inputs]
            if gate.kind == "atleast":
                state[name] = sum(inputs, np.zeros(rows, np.int32)) >= gate.least
            else:
                joined = reduce(joins.get(gate.kind, or_), inputs)
                state[name] = ~joined if gate.kind in ("not", "nand", "nor") else joined
    return state[tree.top]


def _summary(counts: Ints, first: Floats, hours: float, seed: int) -> Simulation:
    missions, failed = len(counts), np.isfinite(first)

    def share(number: int) -> Estimate:
        part = int(number) / missions
        return Estimate(value=part, standard_error=math.sqrt(part * (1 - part) / missions))

    time_to_first = None
    if failures := int(failed.sum()):
        # A ratio of two means, so its error comes from what each mission leaves unexplained.
        watched = np.minimum(first, hours)
        mean = float(watched.sum()) / failures
        error = math.sqrt(float(((watched - mean * failed) ** 2).sum())) / failures
        time_to_first = Estimate(value=mean, standard_error=error)
    values, numbers = np.unique(counts, return_counts=True)
    spread = float(counts.std(ddof=1)) / math.sqrt(missions)
    return Simulation(
        missions=missions,
        seed=seed,
        events=Estimate(value=float(counts.mean()), standard_error=spread),
        distribution=[
            EventCount(events=int(value), **vars(share(number)))
            for value, number in zip(values, numbers, strict=True)
        ],
        reliability=[
            Reliability(hours=time, **vars(share((first > time).sum())))
            for time in np.linspace(0, hours, _TIMES_SHOWN + 1).tolist()
        ],
        time_to_first_event=time_to_first,
    )
