"""Drawing when a basic event begins and ends, in many missions at once."""

from typing import NamedTuple

import numpy as np

from macad.common.arrays import Flags, Floats, Ints
from macad.risk.fault_trees.laws import (
    Ageing,
    Fixed,
    Inspected,
    Law,
    Momentary,
    Repairable,
    Share,
    underlying,
)


class Drawn(NamedTuple):
    """The state in which each mission starts, and the mission and time of every change."""

    initial: Flags
    mission: Ints
    time: Floats


def changes_expected(law: Law, hours: float) -> float:
    """In one mission; it may be too high, never much too low."""
    match underlying(law):
        case Momentary(frequency):
            return frequency * hours
        case Repairable(rate, repair_rate):
            return 2 * min(rate, repair_rate) * hours + min(rate * hours, 1)
        case Inspected(rate, every):
            return 2 * min(rate * hours, 1 + hours / every)
        case Ageing():
            return 1.0
    return 0.0


def draw_history(law: Law, hours: float, missions: int, random: np.random.Generator) -> Drawn:
    initial, everyone = np.zeros(missions, bool), np.arange(missions)
    match law:
        case Share(whole, share):
            initial, mission, time = draw_history(whole, hours, missions, random)
            applies = random.random(missions) < share
            return Drawn(initial & applies, mission[applies[mission]], time[applies[mission]])
        case Fixed(probability):
            return Drawn(random.random(missions) < probability, everyone[:0], np.zeros(0))
        case Momentary(frequency):
            mission = np.repeat(everyone, random.poisson(frequency * hours, missions))
            return Drawn(initial, mission, random.uniform(0, hours, len(mission)))
        case Ageing(shape, scale, t0):
            time = t0 + scale * random.weibull(shape, missions)
            return Drawn(initial, everyone[time <= hours], time[time <= hours])
        case Repairable():
            initial = random.random(missions) < law.initial
    mission, time, failed, changes = everyone, np.zeros(missions), initial, []
    while len(mission):
        time = _next_change(law, time, failed, random)
        # A test at the very end of the mission comes too late to count.
        inside = time < hours
        mission, time, failed = mission[inside], time[inside], ~failed[inside]
        changes.append((mission, time))
    return Drawn(initial, *(np.concatenate(each) for each in zip(*changes, strict=True)))


def _next_change(
    law: Repairable | Inspected, time: Floats, failed: Flags, random: np.random.Generator
) -> Floats:
    repair_rate = law.repair_rate if isinstance(law, Repairable) else 0.0
    with np.errstate(divide="ignore", over="ignore"):
        later = time + random.exponential(size=len(time)) / np.where(failed, repair_rate, law.rate)
    if isinstance(law, Repairable):
        return np.asarray(later)
    test = law.first + law.every * np.maximum(np.ceil((time - law.first) / law.every), 0)
    return np.where(failed, test, later)
