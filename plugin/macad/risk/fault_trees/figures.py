"""All that `macad tree` works out exactly."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from macad.common.results import Result
from macad.risk.fault_trees.cut_sets import CutSets
from macad.risk.fault_trees.fussell_vesely import fussell_vesely
from macad.risk.fault_trees.laws import Law, State
from macad.risk.fault_trees.limits import Budget, TooLarge
from macad.risk.fault_trees.mission import laws_of, onsets, probability_at, why_no_frequency
from macad.risk.fault_trees.model import FaultTree
from macad.risk.fault_trees.solution import Solution, states_of

if TYPE_CHECKING:
    from macad.risk.fault_trees.simulation import Simulation

CUT_SETS_LISTED = 100
# Ranks the cut sets of a momentary event, which have no probability, by its frequency.
_A_MOMENT = 1e-30


class CutSetFigures(Result):
    probability: float
    frequency: float | None


class Importance(Result):
    probability: float
    birnbaum: float
    criticality: float
    fussell_vesely: float
    structural: float
    frequency_share: float | None


class FaultTreeFigures(Result):
    """At the mission's end. What is not asked for, or does not exist, is None.

    `frequency` is an hour, and `no_frequency` says why the tree has none. `cut_sets` are the
    likeliest, in step with `cut_set_figures`. `importance` is by event.
    """

    top: str
    mission_time: float
    probability: float
    frequency: float | None = None
    expected_events: float | None = None
    cut_set_count: int | None = None
    cut_sets: list[list[str]] | None = None
    cut_set_figures: list[CutSetFigures] | None = None
    importance: dict[str, Importance] | None = None
    fussell_vesely_exact: bool | None = None
    no_frequency: str | None
    simulation: "Simulation | None" = None


def exact_figures(
    tree: FaultTree,
    hours: float,
    budget: Budget,
    probability_only: bool = False,
    listed: int = CUT_SETS_LISTED,
) -> FaultTreeFigures:
    named = laws_of(tree)
    laws, reason = list(named.values()), why_no_frequency(tree, named)
    probability: float | None = None

    def work() -> FaultTreeFigures:
        nonlocal probability
        solution = Solution.of(tree, budget, not (reason or probability_only))
        probability = probability_at(solution, laws, hours)
        top = FaultTreeFigures(
            top=tree.top, mission_time=hours, probability=probability, no_frequency=reason
        )
        if probability_only:
            return top
        if not reason:
            frequency = float(solution.frequency(laws, np.array([hours]), budget)[0])
            expected = probability_at(solution, laws, 0.0) + onsets(solution, laws, hours, budget)
            top = replace(top, frequency=frequency, expected_events=expected)
        return _with_causes(top, solution, laws, listed, budget)

    try:
        return budget.run(work)
    except TooLarge as refusal:
        if probability is None:
            raise
        found = f"--probability-only is within the limit, and gives {probability:.6g}."
        raise TooLarge(f"{refusal} {found}") from None


def _with_causes(
    top: FaultTreeFigures, solution: Solution, laws: list[Law], listed: int, budget: Budget
) -> FaultTreeFigures:
    state = State(*(each[:, 0] for each in states_of(laws, np.array([top.mission_time]))))
    cut_sets, chance = CutSets.of(solution, budget), state.chance
    weights = np.where(chance > 0, chance, state.begins * _A_MOMENT)
    likeliest = [sorted(each) for each in cut_sets.likeliest(weights, listed)]
    birnbaum, structural = solution.birnbaum(np.column_stack([chance, 0 * chance + 0.5])).T
    in_cut_sets, exact = fussell_vesely(cut_sets, chance, budget)
    probability, frequency = top.probability, top.frequency
    importance = {
        name: Importance(
            probability=float(chance[row]),
            birnbaum=float(birnbaum[row]),
            criticality=float(birnbaum[row] * chance[row] / probability) if probability else 0.0,
            fussell_vesely=float(in_cut_sets[row]),
            structural=float(structural[row]),
            frequency_share=(
                float(max(birnbaum[row], 0) * state.begins[row] / frequency)
                if frequency and all(each.monotone for each in solution.modules)
                else None
            ),
        )
        for row, name in enumerate(solution.events)
    }
    return replace(
        top,
        cut_set_count=cut_sets.count(),
        cut_sets=[[solution.events[row] for row in rows] for rows in likeliest],
        cut_set_figures=[_cut_set(rows, state, frequency is not None) for rows in likeliest],
        importance=importance,
        fussell_vesely_exact=exact,
    )


def _cut_set(rows: list[int], state: State, timed: bool) -> CutSetFigures:
    probability, frequency = 1.0, 0.0
    for chance, begins in zip(
        state.chance[rows].tolist(), state.begins[rows].tolist(), strict=True
    ):
        probability, frequency = probability * chance, frequency * chance + probability * begins
    return CutSetFigures(probability=probability, frequency=frequency if timed else None)


def by_importance(importance: Mapping[str, Importance]) -> list[tuple[str, Importance]]:
    """The events that matter most first, whether to the probability or to the frequency."""

    def weight(each: Importance) -> float:
        return max(abs(each.criticality), each.frequency_share or 0.0)

    return sorted(importance.items(), key=lambda pair: -round(weight(pair[1]), 12))
