"""Failures that come more or less often as the years go by."""

import numpy as np

from macad.evidence.finding import Found, warning
from macad.evidence.fit import against
from macad.evidence.screening import Screening
from macad.statistics.trend import two_sided
from macad.wording.sentences import phrase
from macad_rules.engine.parameters import Parameters


def find(screening: Screening, parameters: Parameters) -> Found:
    trends = screening.trends()
    shown = two_sided(trends.score) < parameters.false_warning_rate
    large = np.abs(trends.seen - trends.expected) > parameters.least_departure / 2 * trends.expected
    for index in np.flatnonzero(shown & large).tolist():
        component, worse = int(screening.components[index]), bool(trends.score[index] > 0)
        key = "worsening-trend" if worse else "improving-trend"
        key += "--repaired" if screening.repaired[index] else ""
        in_days = screening.lives.unit(component) == "days"
        retired = phrase("warnings.piece--or-retired") if in_days else ""
        counts = against(trends.seen[index], trends.expected[index])
        yield component, warning(key, serious=worse, counts=counts, or_retired=retired)
