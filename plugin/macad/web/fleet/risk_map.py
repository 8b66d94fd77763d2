"""The SI–ELFF chart laid out for a page, where each point is a link and names itself."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from macad.proposal.result import ComponentResult
from macad.reports.drawing import short
from macad.risk.zones import Criterion
from macad.wording.figures import figure

WIDTH, HEIGHT = 310.0, 280.0
MOST_POINTS = 400
_MOST_NAMED = 5
_FEW = 4
_LEAST = 1e-9


class Point(NamedTuple):
    """`after` is the ELFF once the advice is followed."""

    name: str
    significance: float
    elff: float
    after: float | None = None


@dataclass
class Dot:
    point: Point
    x: float
    y: float
    zone: str
    x_after: float | None
    others: int = 0
    label: str = ""


@dataclass(frozen=True)
class RiskMap:
    """`upper` and `lower` are the heights of each criterion's line at the left and right edges."""

    criterion: Criterion
    dots: list[Dot]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    upper: tuple[float, float]
    lower: tuple[float, float]
    zones: dict[str, int]


def point_of(result: ComponentResult) -> Point | None:
    """Where a component's result puts it: at the mode whose risk speaks for it."""
    before, after = result.effects.before.elff, result.effects.after.elff
    if not before or not result.risk_index:
        return None
    return Point(result.component, result.risk_index / before, before, after)


def risk_map(points: Sequence[Point], criterion: Criterion) -> RiskMap | None:
    """Points that would cover each other are drawn once, as the worst of them."""
    if not points:
        return None
    points = sorted(points, key=lambda each: -each.significance * each.elff)
    across = [_log(elff) for each in points for elff in (each.elff, each.after) if elff]
    up = [_log(each.significance) for each in points]
    left, right = min(math.floor(min(across) - 0.2), -1), max(math.ceil(max(across) + 0.3), 2)
    bottom, top = min(math.floor(min(up) - 0.3), -5), max(math.ceil(max(up) + 0.3), 0)

    def x(power: float) -> float:
        return round(WIDTH * (power - left) / (right - left), 1)

    def y(power: float) -> float:
        return round(HEIGHT * (top - power) / (top - bottom), 1)

    def line(limit: float) -> tuple[float, float]:
        return y(math.log10(limit) - left), y(math.log10(limit) - right)

    zones = dict.fromkeys(("unacceptable", "undesirable", "acceptable"), 0)
    dots: dict[tuple[float, float, str], Dot] = {}
    for point in points:
        zone = str(criterion.zone(point.significance * point.elff))
        zones[zone] += 1
        at = x(_log(point.elff)), y(_log(point.significance))
        if (cell := (at[0] // 4, at[1] // 4, zone)) in dots:
            dots[cell].others += 1
        elif len(dots) < MOST_POINTS:
            after = x(_log(point.after)) if point.after and len(points) <= _FEW else at[0]
            dots[cell] = Dot(point, *at, zone, after if abs(after - at[0]) > 2 else None)
    _name_the_worst(list(dots.values())[:_MOST_NAMED])
    return RiskMap(
        criterion,
        list(dots.values()),
        [(x(power), figure(10.0**power)) for power in _powers(left, right)],
        [(y(power), figure(10.0**power)) for power in _powers(bottom, top)],
        line(criterion.upper),
        line(criterion.lower),
        zones,
    )


def _name_the_worst(dots: list[Dot]) -> None:
    for dot in dots:
        if not any(d.label and abs(d.x - dot.x) < 140 and abs(d.y - dot.y) < 18 for d in dots):
            dot.label = short(dot.point.name, 22)


def _log(value: float) -> float:
    return math.log10(max(value, _LEAST))


def _powers(low: int, high: int) -> range:
    return range(high, low - 1, -1 - (high - low) // 7)
