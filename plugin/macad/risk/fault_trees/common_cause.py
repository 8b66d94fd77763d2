"""Common-cause groups: a member fails alone, or with others in an event that they share."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import comb, prod

from macad.errors import InputError, suggest
from macad.risk.fault_trees.laws import Law, Share
from macad.risk.fault_trees.model import Event, Gate

MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
MOST_MEMBERS = 12


def first_level(model: str, members: int) -> int:
    """How many members fail together in the event that a model's first factor speaks of."""
    return {"beta-factor": members, "MGL": 2}.get(model, 1)


def expand(
    place: str, model: str, members: Sequence[str], law: Law, factors: Mapping[int, float]
) -> tuple[dict[str, Gate], dict[str, Event]]:
    """Each member becomes an OR of the events that fail it, named as in "[A B]"."""
    if model not in MODELS:
        raise InputError(f"{place}: there is no model {model!r}. {suggest(model, MODELS)}")
    if len(set(members)) < max(len(members), 2):
        raise InputError(f"{place}: a group needs two members or more, each named once.")
    if len(members) > MOST_MEMBERS and model != "beta-factor":
        raise InputError(f"{place}: {model} takes {MOST_MEMBERS} members at most. Use beta-factor.")
    events: dict[str, Event] = {}
    causes: dict[str, list[str]] = {member: [] for member in members}
    for size, share in _shares(place, model, len(members), factors).items():
        for failing in combinations(members, size):
            events[name := f"[{' '.join(failing)}]"] = Share(law, share)
            for member in failing:
                causes[member].append(name)
    return {member: Gate("or", tuple(names)) for member, names in causes.items()}, events


def _shares(place: str, model: str, size: int, factors: Mapping[int, float]) -> dict[int, float]:
    """By the number failing together: one such event's share of a member's total chance."""
    first = first_level(model, size)
    levels = list(range(first, first + len(factors)))
    if not factors or sorted(factors) != levels or levels[-1] > size:
        raise InputError(f"{place}: {model} needs one factor a level, from {first} up to {size}.")
    if not all(0 <= factor <= 1 for factor in factors.values()) or (
        first == 1 and abs(sum(factors.values()) - 1) > (1e-4 if model == "phi-factor" else 0.01)
    ):
        raise InputError(
            f"{place}: factors lie between 0 and 1{', and add up to 1' if first == 1 else ''}. "
            "Correct them."
        )
    if model == "beta-factor":
        return {1: 1 - factors[size], size: factors[size]}
    if model == "phi-factor":
        return dict(sorted(factors.items()))
    if model == "MGL":
        return {
            k: prod(factors[level] for level in range(2, k + 1))
            * (1 - factors.get(k + 1, 0.0))
            / comb(size - 1, k - 1)
            for k in (1, *levels)
        }
    mean = sum(k * alpha for k, alpha in factors.items())
    return {k: k * factors[k] / mean / comb(size - 1, k - 1) for k in levels}
