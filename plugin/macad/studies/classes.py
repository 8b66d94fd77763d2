"""The lives in classes of age, and the estimate that an engineer draws from them on paper."""

import math

import numpy as np

from macad.common.arrays import Floats
from macad.common.results import Result
from macad.statistics.kaplan_meier import Curve
from macad.statistics.observed import Observed
from macad.statistics.weibull import bounded_exp
from macad.studies.results import points

_ROUND_FIGURES = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


class AgeClass(Result):
    """`survivors` and `reliability` are at its end. `hazard` is None where no part reached it."""

    start: float
    end: float
    failures: float
    suspensions: float
    survivors: float
    density: float
    hazard: float | None
    reliability: float


class GraphicalEstimate(Result):
    shape: float
    scale: float


def age_classes(lives: Observed, curve: Curve, watched: float | None) -> list[AgeClass]:
    """1 + 3.3·log₁₀(failures) equal classes; or, for inspected lives, one for each inspection."""
    if not lives.failures:
        return []
    inspections = lives.inspection_ages()
    edges = _even_edges(lives, watched) if inspections is None else inspections
    reliability = curve.at(edges)
    failed = np.append(0.0, np.cumsum(curve.failures))[curve.age.searchsorted(edges, "right")]
    gone = np.append(0.0, np.cumsum(lives.count * ~lives.failed[0]))
    suspended = gone[lives.time[0].searchsorted(edges, "right")]
    density = np.abs(np.diff(reliability)) / np.diff(edges)
    with np.errstate(invalid="ignore", divide="ignore"):
        hazard = density / reliability[:-1]
    return points(
        AgeClass,
        start=edges[:-1],
        end=edges[1:],
        failures=np.diff(failed).round(6),
        suspensions=np.diff(suspended),
        survivors=(lives.lives - failed - suspended - lives.not_yet_entered(edges))[1:].round(6),
        density=density,
        hazard=hazard,
        reliability=reliability[1:],
    )


def graphical_estimate(classes: list[AgeClass]) -> GraphicalEstimate | None:
    """The line through the first and the last class that can be drawn on Weibull paper."""
    drawn = [each for each in classes if each.failures and 1e-9 < each.reliability < 1]
    if len(drawn) < 2:
        return None
    (x1, y1), (x2, y2) = (
        (math.log(each.end), math.log(-math.log(each.reliability)))
        for each in (drawn[0], drawn[-1])
    )
    if (shape := (y2 - y1) / (x2 - x1)) <= 0:
        return None
    return GraphicalEstimate(shape=shape, scale=bounded_exp(x1 - y1 / shape))


def _even_edges(lives: Observed, watched: float | None) -> Floats:
    oldest, classes = float(lives.time[0, -1]), round(1 + 3.3 * math.log10(lives.failures))
    width = _width((watched or _rounded_up(oldest)) / classes, oldest / classes)
    edges: Floats = width * np.arange(min(math.ceil(oldest / width - 1e-9), classes) + 1.0)
    edges[-1] = max(edges[-1], oldest)
    return edges


def _rounded_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next((each * power for each in _ROUND_FIGURES if each * power >= value), value)


def _width(wanted: float, least: float) -> float:
    """To three digits: down if the classes still hold every life, else up."""
    step = 10.0 ** (math.floor(math.log10(wanted)) - 2)
    down = math.floor(wanted / step + 1e-9) * step
    return down if down >= least * (1 - 1e-12) else down + step
