"""Failures that rise again among the oldest parts, which a flat fit does not show."""

from macad.evidence.finding import Found, warning
from macad.evidence.screening import Screening
from macad.statistics.late_wear import late_wear
from macad.statistics.trend import two_sided
from macad_rules.engine.parameters import Parameters


def find(screening: Screening, parameters: Parameters) -> Found:
    score, late_shape = late_wear(screening.residuals, screening.shape)
    shown = (score > 0) & (two_sided(score) / 2 < parameters.false_warning_rate)
    hidden = (screening.shape < parameters.mildest_wear) & (late_shape > parameters.mildest_wear)
    for component in screening.components[shown & hidden].tolist():
        yield component, warning("late-wear", serious=True)
