"""Records that one Weibull life does not follow."""

import numpy as np

from macad.evidence.finding import Found, warning
from macad.evidence.fit import against
from macad.evidence.screening import Screening
from macad.wording.sentences import phrase
from macad_rules.engine.parameters import Parameters


def find(screening: Screening, parameters: Parameters) -> Found:
    misfits, lives = screening.misfits(), screening.lives
    allowed = 2 * parameters.least_departure
    for index in np.flatnonzero(misfits.p_value < parameters.false_warning_rate).tolist():
        seen, expected = misfits.seen[index], misfits.expected[index]
        if np.all(np.abs(seen - expected) <= allowed * expected):
            continue
        rows = lives.rows_of(component := int(screening.components[index]))
        unlabelled = (lives.mode[rows][lives.failed[rows]] == 0).any()
        # An extension leans on the oldest ages.
        too_rosy = bool(seen[-1] > (1 + allowed) * expected[-1])
        found = warning(
            "poor-fit--oldest" if too_rosy else "poor-fit",
            serious=too_rosy,
            counts=against(seen[-1], expected[-1]),
            mixed=phrase("warnings.piece--modes-mixed") if unlabelled else "",
        )
        yield component, found
