"""All that `macad tree` works out exactly, as JSON."""

import math
from typing import Any

import numpy as np

from macad.risk.fault_trees.cut_sets import CutSets
from macad.risk.fault_trees.fussell_vesely import fussell_vesely
from macad.risk.fault_trees.laws import Law, State
from macad.risk.fault_trees.limits import Budget, TooLarge
from macad.risk.fault_trees.mission import laws_of, onsets, probability_at, why_no_frequency
from macad.risk.fault_trees.model import FaultTree
from macad.risk.fault_trees.solution import Solution, states_of

Json = dict[str, Any]
CUT_SETS_LISTED = 100
# Ranks the cut sets of a momentary event, which have no probability, by its frequency.
_A_MOMENT = 1e-30


def exact_figures(
    tree: FaultTree,
    hours: float,
    budget: Budget,
    probability_only: bool = False,
    listed: int = CUT_SETS_LISTED,
) -> Json:
    """At the end of a mission of `hours`. What is not asked for, or does not exist, is None."""
    named = laws_of(tree)
    laws, reason = list(named.values()), why_no_frequency(tree, named)
    keys = "frequency expected_events cut_set_count cut_sets cut_set_figures importance"
    figures: Json = {"top": tree.top, "mission_time": hours, "probability": None}
    figures |= dict.fromkeys([*keys.split(), "fussell_vesely_exact"]) | {"no_frequency": reason}

    def work() -> Json:
        solution = Solution.of(tree, budget, not (reason or probability_only))
        figures["probability"] = probability_at(solution, laws, hours)
        if probability_only:
            return figures
        if not reason:
            figures["frequency"] = float(solution.frequency(laws, np.array([hours]), budget)[0])
            at_start = probability_at(solution, laws, 0.0)
            figures["expected_events"] = at_start + onsets(solution, laws, hours, budget)
        return figures | _causes(solution, laws, figures, listed, budget)

    try:
        return budget.run(work)
    except TooLarge as refusal:
        if figures["probability"] is None:
            raise
        found = f"--probability-only is within the limit, and gives {figures['probability']:.6g}."
        raise TooLarge(f"{refusal} {found}") from None


def _causes(solution: Solution, laws: list[Law], top: Json, listed: int, budget: Budget) -> Json:
    state = State(*(each[:, 0] for each in states_of(laws, np.array([top["mission_time"]]))))
    cut_sets, chance = CutSets.of(solution, budget), state.chance
    weights = np.where(chance > 0, chance, state.begins * _A_MOMENT)
    likeliest = [sorted(each) for each in cut_sets.likeliest(weights, listed)]
    birnbaum, structural = solution.birnbaum(np.column_stack([chance, 0 * chance + 0.5])).T
    in_cut_sets, exact = fussell_vesely(cut_sets, chance, budget)
    probability, frequency = top["probability"], top["frequency"]
    importance = {
        name: {
            "probability": float(chance[row]),
            "birnbaum": float(birnbaum[row]),
            "criticality": float(birnbaum[row] * chance[row] / probability) if probability else 0.0,
            "fussell_vesely": float(in_cut_sets[row]),
            "structural": float(structural[row]),
            "frequency_share": (
                float(max(birnbaum[row], 0) * state.begins[row] / frequency)
                if frequency and all(each.monotone for each in solution.modules)
                else None
            ),
        }
        for row, name in enumerate(solution.events)
    }
    return {
        "cut_set_count": cut_sets.count(),
        "cut_sets": [[solution.events[row] for row in rows] for rows in likeliest],
        "cut_set_figures": [_cut_set(rows, state, frequency is not None) for rows in likeliest],
        "importance": importance,
        "fussell_vesely_exact": exact,
    }


def _cut_set(rows: list[int], state: State, timed: bool) -> Json:
    probability, frequency = 1.0, 0.0
    for chance, begins in zip(
        state.chance[rows].tolist(), state.begins[rows].tolist(), strict=True
    ):
        probability, frequency = probability * chance, frequency * chance + probability * begins
    return {"probability": probability, "frequency": frequency if timed else None}


def by_importance(importance: Json) -> list[tuple[str, Json]]:
    """The events that matter most first, whether to the probability or to the frequency."""

    def weight(each: Json) -> float:
        return float(max(math.fabs(each["criticality"]), each["frequency_share"] or 0.0))

    return sorted(importance.items(), key=lambda pair: -round(weight(pair[1]), 12))
