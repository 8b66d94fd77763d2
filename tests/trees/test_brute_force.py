"""Random small trees against their truth tables."""

import math
import random
from itertools import product

import numpy as np
import pytest
from pytest import approx

from macad.risk.fault_trees import fussell_vesely
from macad.risk.fault_trees.figures import exact_figures
from macad.risk.fault_trees.laws import Ageing, Fixed, Inspected, Momentary, Repairable, Share
from macad.risk.fault_trees.limits import Budget
from macad.risk.fault_trees.model import FaultTree, Gate
from macad.risk.fault_trees.simulation import simulate

HOURS = 100.0
COHERENT = ("and", "or", "atleast")
EVERY_KIND = (*COHERENT, *COHERENT, "not", "xor", "nand", "nor")


def random_tree(seed, kinds, law):
    dice = random.Random(seed)
    events = {f"e{index}": law(dice) for index in range(dice.randint(2, 7))}
    houses = {"on": True, "off": False} if dice.random() < 0.3 else {}
    names, gates = [*events, *houses], {}
    idle = list(names)
    for index in range(dice.randint(1, 8)):
        kind = dice.choice(kinds)
        count = 1 if kind == "not" else dice.randint(2, 4)
        # Mostly names not yet used, which makes modules; some used again, which breaks them.
        picks = [dice.choice(idle if idle and dice.random() < 0.7 else names) for _ in range(count)]
        inputs = tuple(dict.fromkeys(picks))
        least = dice.randint(1, len(inputs)) if kind == "atleast" else 0
        gates[f"g{index}"] = Gate(kind, inputs, least)
        names.append(f"g{index}")
        idle = [name for name in idle if name not in inputs] + names[-1:]
    return FaultTree("random", "", names[-1], gates, events, houses).checked()


def holds(tree, name, failed):
    if name not in tree.gates:
        return tree.houses.get(name, name in failed)
    gate = tree.gates[name]
    count, size = sum(holds(tree, each, failed) for each in gate.inputs), len(gate.inputs)
    return {
        "and": count == size,
        "or": count > 0,
        "atleast": count >= gate.least,
        "not": count == 0,
        "xor": count % 2 == 1,
        "nand": count < size,
        "nor": count == 0,
    }[gate.kind]


def repairable(dice):
    return Repairable(dice.uniform(0.001, 0.03), dice.choice([0, 0.01, 0.1]))


@pytest.mark.parametrize("kinds", [COHERENT, EVERY_KIND], ids=["coherent", "negated"])
def test_every_figure_agrees_with_the_truth_table(kinds):
    for seed in range(150):
        check_against_truth_table(random_tree(seed, kinds, repairable))


def check_against_truth_table(tree):
    laws = tree.used
    chance = {}
    for name, law in laws.items():
        both = law.rate + law.repair_rate
        chance[name] = law.rate / both * (1 - math.exp(-both * HOURS))
    weight = {
        frozenset(name for name, on in zip(laws, bits, strict=True) if on): math.prod(
            chance[name] if on else 1 - chance[name] for name, on in zip(laws, bits, strict=True)
        )
        for bits in product([False, True], repeat=len(laws))
    }
    top = {state for state in weight if holds(tree, tree.top, state)}
    minimal = {state for state in top if not any(other < state for other in top)}

    def union(sets):
        return sum(each for state, each in weight.items() if any(cut <= state for cut in sets))

    result = exact_figures(tree, HOURS, Budget("random"))
    probability = sum(weight[state] for state in top)
    assert result["probability"] == approx(probability)
    assert result["cut_set_count"] == len(result["cut_sets"]) == len(minimal)
    assert set(map(frozenset, result["cut_sets"])) == minimal
    likeliest = sorted((math.prod(map(chance.get, each)) for each in minimal), reverse=True)
    assert [each["probability"] for each in result["cut_set_figures"]] == approx(likeliest)
    first = exact_figures(tree, HOURS, Budget("random"), listed=2)["cut_set_figures"]
    assert [each["probability"] for each in first] == approx(likeliest[:2])
    assert (result["frequency"] or 0) == approx(
        sum(
            weight[state] * (law.repair_rate if name in state else law.rate)
            for state in weight.keys() - top
            for name, law in laws.items()
            if state ^ {name} in top
        )
    )
    for name, found in result["importance"].items():
        gain = {state: (state | {name} in top) - (state - {name} in top) for state in weight}
        birnbaum = sum(weight[state] * gain[state] for state in weight)
        with_it = union([each for each in minimal if name in each])
        assert found["birnbaum"] == approx(birnbaum)
        assert found["structural"] == approx(sum(gain.values()) / len(weight))
        assert found["criticality"] == approx(birnbaum * chance[name] / (probability or 1))
        assert found["fussell_vesely"] == approx(with_it / (union(minimal) or 1))


def test_in_a_large_module_fussell_vesely_is_an_upper_bound_and_says_so(monkeypatch):
    trees = [random_tree(seed, COHERENT, repairable) for seed in range(40)]
    exact = [exact_figures(tree, HOURS, Budget("random")) for tree in trees]
    monkeypatch.setattr(fussell_vesely, "MOST_EXACT_WORK", 0)
    for tree, truth in zip(trees, exact, strict=True):
        bound = exact_figures(tree, HOURS, Budget("random"))
        assert truth["fussell_vesely_exact"]
        assert not bound["fussell_vesely_exact"] or bound["probability"] in (0, 1)
        for name, each in bound["importance"].items():
            assert (
                truth["importance"][name]["fussell_vesely"] - 1e-12 <= each["fussell_vesely"] <= 1
            )


def any_law(dice):
    return dice.choice(
        [
            repairable(dice),
            Repairable(0.02, 0.05, initial=0.4),
            Fixed(0.3),
            Fixed(0.4, on_demand=True),
            Momentary(0.02),
            Inspected(0.02, 30, dice.choice([0, 7])),
            Ageing(dice.choice([0.5, 3]), 80, dice.choice([0, 10])),
            Share(Repairable(0.03, 0.02), 0.6),
        ]
    )


def test_simulation_scatters_round_the_exact_figure_by_its_standard_error():
    scores = []
    for seed in range(200):
        tree = random_tree(seed, EVERY_KIND if seed % 2 else COHERENT, any_law)
        exact = exact_figures(tree, HOURS, Budget("random"), listed=0)["expected_events"]
        events = simulate(tree, HOURS, 3000, seed, Budget("random"))["events"]
        if exact is not None and events["standard_error"] > 0.002:
            scores.append((events["value"] - exact) / events["standard_error"])
    assert len(scores) > 100
    assert np.abs(scores).max() < 4.5
    assert (np.mean(scores), np.std(scores)) == approx((0, 1), abs=0.3)


def test_simulated_reliability_and_time_to_first_event_of_one_part():
    tree = FaultTree("one", "", "top", {"top": Gate("or", ("a",))}, {"a": Repairable(0.01, 0.5)})
    result = simulate(tree, HOURS, 20_000, 3, Budget("one"))
    for point in result["reliability"]:
        exact = math.exp(-0.01 * point["hours"])
        assert point["value"] == approx(exact, abs=4 * point["standard_error"])
    first = result["time_to_first_event"]
    assert first["standard_error"] == approx(100 / math.sqrt(20_000 * -math.expm1(-1)), rel=0.05)
    assert first["value"] == approx(100, abs=4 * first["standard_error"])
    assert simulate(tree, HOURS, 20_000, 3, Budget("one")) == result
    assert simulate(tree, HOURS, 20_000, 4, Budget("one"))["events"] != result["events"]
