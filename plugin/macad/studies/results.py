"""What the studies share in making their results."""

import math
from typing import Any, TypeVar

import numpy as np

from macad.common.arrays import Floats, Ints
from macad.common.results import Result
from macad.errors import InputError, suggest
from macad.history.lives import Lives
from macad.statistics.goodness import Goodness
from macad.tables.table import folded

MOST_POINTS = 500
# A fit is called poor, and a trend shown, below this p-value.
SIGNIFICANCE = 0.05

Point = TypeVar("Point", bound=Result)


class Distribution(Result):
    """A fit and its tests. `parameters` are the family's own; without them, `reason` says why."""

    parameters: dict[str, float] | None
    log_likelihood: float | None
    anderson_darling: float | None
    anderson_darling_p: float | None
    kolmogorov_smirnov: float | None
    kolmogorov_smirnov_p: float | None
    replicates: int
    poor_fit: bool | None
    reason: str | None


def number(value: Any) -> float | None:
    return float(value) if math.isfinite(value) else None


def points(point: type[Point], /, **columns: Floats) -> list[Point]:
    """A curve as one object a point; a long one at evenly spaced points, both ends included."""
    length = len(next(iter(columns.values())))
    kept: Ints = np.linspace(0, length - 1, min(length, MOST_POINTS)).round().astype(int)
    rows = zip(*(column[kept].tolist() for column in columns.values()), strict=True)
    return [point(**dict(zip(columns, map(number, row), strict=True))) for row in rows]


def distribution(tested: Goodness, reason: str | None = None) -> Distribution:
    fitted = tested.fitted
    square, gap = tested.distances or (None, None)
    square_p, gap_p = tested.p_values or (None, None)
    return Distribution(
        parameters=fitted.parameters() if fitted.exists else None,
        log_likelihood=number(fitted.log_likelihood[0, 0]),
        anderson_darling=square,
        anderson_darling_p=square_p,
        kolmogorov_smirnov=gap,
        kolmogorov_smirnov_p=gap_p,
        replicates=tested.replicates,
        poor_fit=None if square_p is None else square_p <= SIGNIFICANCE,
        reason=None if fitted.exists else reason,
    )


def find_component(lives: Lives, name: str) -> int | None:
    names = lives.history.component.names
    wanted = folded(name)
    return next((code for code in range(1, len(names)) if folded(names[code]) == wanted), None)


def component_code(lives: Lives, name: str) -> int:
    if (code := find_component(lives, name)) is None:
        cure = suggest(name, lives.history.component.names[1:])
        raise InputError(f"{lives.history.place} has no component {name!r}. {cure}")
    return code
