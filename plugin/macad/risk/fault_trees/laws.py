"""How a basic event comes and goes. Times are in hours and rates are per hour."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macad.common.arrays import Floats


class State(NamedTuple):
    """At each time: the chance that an event holds, and how often it begins and ends."""

    chance: Floats
    begins: Floats
    ends: Floats


@dataclass(frozen=True, slots=True)
class Fixed:
    """Holds for a whole mission or not at all; if `on_demand`, each demand is a new trial."""

    probability: float
    on_demand: bool = False

    def at(self, hours: Floats) -> State:
        return State(np.full(len(hours), self.probability), 0 * hours, 0 * hours)


@dataclass(frozen=True, slots=True)
class Snapshot(Fixed):
    """A formula in time, of which only the value at the mission's end is known."""


@dataclass(frozen=True, slots=True)
class Repairable:
    """q(t) = λ/(λ+μ)·(1 − e^−(λ+μ)t) + q(0)·e^−(λ+μ)t. With μ = 0 it is never repaired."""

    rate: float
    repair_rate: float = 0.0
    initial: float = 0.0

    def at(self, hours: Floats) -> State:
        both = self.rate + self.repair_rate
        settled, fresh = -np.expm1(-both * hours), np.exp(-both * hours)
        down, up = (self.rate / both, self.repair_rate / both) if both else (0.0, 1.0)
        chance = down * settled + self.initial * fresh
        working = up * settled + (1 - self.initial) * fresh
        return State(chance, self.rate * working, self.repair_rate * chance)


@dataclass(frozen=True, slots=True)
class Momentary:
    """Happens at a frequency, and has no duration."""

    frequency: float

    def at(self, hours: Floats) -> State:
        often = np.full(len(hours), self.frequency)
        return State(0 * hours, often, often)


@dataclass(frozen=True, slots=True)
class Inspected:
    """Fails unseen, until a test finds it and it is made good at once."""

    rate: float
    every: float
    first: float

    def at(self, hours: Floats) -> State:
        since = (hours - self.first) % self.every
        # At the very moment of a test, the test is still to come.
        since = np.where(hours <= self.first, hours, np.where(since > 0, since, self.every))
        return State(
            -np.expm1(-self.rate * since), self.rate * np.exp(-self.rate * since), 0 * hours
        )

    def tests_until(self, hours: float) -> int:
        return max(math.ceil((hours - self.first) / self.every), 0)


@dataclass(frozen=True, slots=True)
class Ageing:
    """A Weibull life, never repaired."""

    shape: float
    scale: float
    t0: float = 0.0

    def at(self, hours: Floats) -> State:
        age = np.maximum(hours - self.t0, 0.0)
        with np.errstate(over="ignore"):
            hazard = np.minimum((age / self.scale) ** self.shape, 1e3)
        density = self.shape * hazard * np.exp(-hazard) / np.where(age > 0, age, 1.0)
        return State(-np.expm1(-hazard), density, 0 * hours)


@dataclass(frozen=True, slots=True)
class Share:
    """A part of another law's chance: one term of a common-cause group."""

    whole: "Law"
    share: float

    def at(self, hours: Floats) -> State:
        return State(*(self.share * each for each in self.whole.at(hours)))


Law = Fixed | Repairable | Momentary | Inspected | Ageing | Share


def underlying(law: Law) -> Law:
    return law.whole if isinstance(law, Share) else law


def describe(law: Law) -> str:
    match law:
        case Fixed(probability, on_demand):
            return f"{probability:.3g}{' on demand' if on_demand else ''}"
        case Repairable(rate, repair_rate):
            return f"{rate:.3g}/h, " + (f"{1 / repair_rate:.3g} h" if repair_rate else "no repair")
        case Momentary(frequency):
            return f"{frequency:.3g}/h, momentary"
        case Inspected(rate, every):
            return f"{rate:.3g}/h, test {every:g} h"
        case Ageing(shape, scale):
            return f"β {shape:.3g}, η {scale:.4g} h"
    return f"{law.share:.3g} × {describe(law.whole)}"
