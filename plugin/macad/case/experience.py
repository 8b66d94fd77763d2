"""What the records say of each component beside its fit, worked out for the whole fleet at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from macad.common.arrays import Floats, group_max, group_sum
from macad.evidence.finding import Finding
from macad.evidence.gathering import findings_in_fit, findings_in_records
from macad.evidence.records import Dossier
from macad.evidence.screening import Screening
from macad.history.events import Event
from macad.history.lives import Lives
from macad.life.estimates import Estimates, estimate_all


@dataclass(frozen=True, slots=True)
class Experience:
    """`renewed` is the share of failures that left the part as new; `mean_downtime` is in hours."""

    estimates: Estimates = field(default_factory=dict)
    renewed: float = 1.0
    survived: float = 0.0
    mean_downtime: float | None = None
    findings: Sequence[Finding] = ()


class Experiences:
    def __init__(self, dossier: Dossier, families: Mapping[int, str]) -> None:
        lives = self._lives = dossier.lives
        self._parameters, self._families = dossier.parameters, families
        failures = dossier.count([lives.component[lives.failed]])
        mended = dossier.count([lives.component[lives.ended_by == Event.REPAIR]])
        self._renewed = (1 - mended / np.maximum(failures, 1)).tolist()
        self._survived = _age_reached(lives, dossier.parameters.survivors_needed).tolist()
        self._downtime = _mean_downtimes(lives)
        self._findings = findings_in_records(dossier)

    def of(self, codes: list[int]) -> dict[int, Experience]:
        """Fits these components, all in one pass."""
        lives, parameters = self._lives, self._parameters
        wanted = np.zeros(lives.components, bool)
        wanted[codes] = True
        estimates = estimate_all(lives, wanted, self._families, parameters.enough_failures)
        of_fit = findings_in_fit(Screening.of(lives, wanted), parameters)
        return {
            code: Experience(
                estimates.get(code, {}),
                self._renewed[code],
                self._survived[code],
                self._downtime.get(code),
                (*of_fit.get(code, ()), *self._findings.get(code, ())),
            )
            for code in codes
        }


def _mean_downtimes(lives: Lives) -> dict[int, float]:
    """By component, over the failures that state one above 0."""
    history = lives.history
    timed = history.is_failure & (history.downtime > 0)
    component = history.component.codes[timed]
    repairs = np.bincount(component, minlength=lives.components)
    hours = group_sum(component, history.downtime[timed], lives.components)
    # Rounded, since the last bits of a sum depend on the order of the rows.
    return {c: float(f"{hours[c] / repairs[c]:.10g}") for c in np.flatnonzero(repairs).tolist()}


def _age_reached(lives: Lives, parts: int) -> Floats:
    """By component: the age that so many parts have reached; 0 where there are fewer."""
    component, age = lives.component[lives.part_ends], lives.time[lives.part_ends]
    reached, counted_so_far = np.zeros((2, lives.components))
    for _ in range(parts):
        oldest = group_max(component, age, lives.components)
        taken = age == oldest[component]
        counted_so_far += group_sum(component, taken, lives.components)
        reached = np.where((reached == 0) & (counted_so_far >= parts), oldest, reached)
        younger = ~taken & (reached == 0)[component]
        component, age = component[younger], age[younger]
    return reached
