"""Open-PSA's expressions. An uncertain value is taken at its mean."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from macad.risk.fault_trees.laws import Ageing, Fixed, Inspected, Law, Repairable


def _folding(step: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda first, second, *rest: reduce(step, rest, step(first, second))


def _lognormal(first: float, second: float, level: float | None = None) -> float:
    """(μ, σ) of the logarithm; or the mean, an error factor and its level of confidence."""
    return math.exp(first + second**2 / 2) if level is None else first


_OF_ONE = "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh ceil floor"
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: (lambda x, name=name: getattr(math, name)(x)) for name in _OF_ONE.split()},
    **{name: getattr(operator, name) for name in ("neg", "abs", "eq", "lt", "gt")},
    "df": operator.ne,
    "leq": operator.le,
    "geq": operator.ge,
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
    "pi": lambda: math.pi,
    "add": _folding(operator.add),
    "sub": _folding(operator.sub),
    "mul": _folding(operator.mul),
    "div": _folding(operator.truediv),
    "min": _folding(min),
    "max": _folding(max),
    "mod": math.fmod,
    "pow": math.pow,
    "mean": lambda *values: sum(values) / len(values),
    "uniform-deviate": lambda low, high: (low + high) / 2,
    "normal-deviate": lambda mean, _deviation: mean,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": lambda shape, scale: shape * scale,
    "beta-deviate": lambda alpha, beta: alpha / (alpha + beta),
}
# Each takes a time as its last argument, after these.
LAWS: dict[str, Callable[..., Law]] = {
    "exponential": lambda rate: Repairable(rate),
    "GLM": lambda initial, rate, repair_rate: Repairable(rate, repair_rate, initial),
    "Weibull": lambda scale, shape, t0: Ageing(shape, scale, t0),
    "periodic-test": lambda rate, every, first: Inspected(rate, every, first),
}


def law_of(tag: str, arguments: Sequence[float]) -> Law:
    """Raises TypeError for the wrong number of arguments, and ValueError for impossible ones."""
    law = LAWS[tag](*arguments[:-1])
    match law:
        case Repairable(initial=initial) if initial > 1:
            raise ValueError(f"{initial:g} is no probability")
        case Ageing(shape=0) | Ageing(scale=0) | Inspected(every=0):
            raise ValueError("a shape, a scale or a test interval must be above 0")
    if not all(0 <= each < 1e100 for each in arguments):
        raise ValueError("rates and times lie between 0 and 1e100")
    return law


def chance_at(law: Law, hours: float) -> float:
    return law.probability if isinstance(law, Fixed) else float(law.at(np.array([hours]))[0][0])


def histogram_mean(start: float, bins: Sequence[tuple[float, float]]) -> float:
    """`bins` are (upper bound, weight)."""
    lower = [start, *(upper for upper, _ in bins)]
    moment = sum(
        (low + high) / 2 * weight for low, (high, weight) in zip(lower, bins, strict=False)
    )
    return moment / sum(weight for _, weight in bins)
