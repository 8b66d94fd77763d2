"""The top event over a whole mission, from its exact frequency at each time."""

from collections.abc import Sequence

import numpy as np

from macad.common.arrays import Floats
from macad.errors import InputError
from macad.risk.fault_trees.laws import Ageing, Fixed, Inspected, Law, Snapshot, underlying
from macad.risk.fault_trees.limits import Budget
from macad.risk.fault_trees.model import FaultTree
from macad.risk.fault_trees.solution import Solution, states_of

MOST_TESTS = 200_000
# Things change fastest just after the start, so the steps begin small.
_STEPS = np.concatenate([[0.0], np.geomspace(1e-9, 1 / 16, 23), np.linspace(0, 1, 17)[2:]])
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def laws_of(tree: FaultTree) -> dict[str, Law]:
    """Refuses a tree whose events still wait for figures."""
    laws = {name: event for name, event in tree.used.items() if isinstance(event, Law)}
    for name in tree.unknowns:
        raise InputError(
            f"{tree.place}: the event {name!r} has the unknown x for its chance. Such a tree "
            "belongs under [criteria]."
        )
    for name, link in tree.links.items():
        raise InputError(
            f"{tree.place}: the event {name!r} needs the records of {link.component!r}. Give a "
            "history in macad.toml, or state rate and repair_hours."
        )
    return laws


def why_no_frequency(tree: FaultTree, laws: dict[str, Law]) -> str | None:
    for name, law in laws.items():
        if isinstance(underlying(law), Snapshot):
            return f"{name!r} follows a formula in time that gives no failure rate"
        if isinstance(underlying(law), Inspected) and name in tree.negated:
            return f"a test of {name!r} may itself bring about the top event"
    if all(isinstance(underlying(law), Fixed) for law in laws.values()):
        return "no event has a rate"
    return None


def probability_at(solution: Solution, laws: Sequence[Law], hours: float) -> float:
    return float(solution.probability(chances_at(laws, hours)))


def chances_at(laws: Sequence[Law], hours: float) -> Floats:
    return states_of(laws, np.array([hours])).chance[:, 0]


def onsets(solution: Solution, laws: Sequence[Law], hours: float, budget: Budget) -> float:
    """∫ frequency dt, by Gauss's rule between the moments at which a law jumps or bends."""
    edges = [hours * _STEPS]
    for law in set(map(underlying, laws)):
        if isinstance(law, Inspected):
            if (tests := law.tests_until(hours)) + sum(map(len, edges)) > MOST_TESTS:
                raise InputError(
                    f"{budget.place}: the period holds over {MOST_TESTS:,} periodic tests. "
                    "Shorten it, or check the hours between tests."
                )
            edges.append(law.first + law.every * np.arange(tests))
        elif isinstance(law, Ageing) and law.t0 < hours:
            # By steps of the cumulative hazard, which a steep or a falling rate needs.
            hazards = np.concatenate([[0.0], np.geomspace(1e-12, 40, 60)])
            with np.errstate(over="ignore"):
                edges.append(law.t0 + law.scale * hazards ** (1 / law.shape))
    cuts = np.unique(np.minimum(np.concatenate(edges), hours))
    half = np.diff(cuts)[:, None] / 2
    frequency = solution.frequency(laws, (cuts[:-1, None] + half * (1 + _POINTS)).ravel(), budget)
    return float(frequency @ (half * _WEIGHTS).ravel())
