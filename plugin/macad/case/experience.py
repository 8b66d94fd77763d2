"""What the records say of each component beside its fit, worked out for the whole fleet at once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from macad.case.case import Note
from macad.common.arrays import Floats, group_max, group_sum
from macad.evidence.diagnostics import Diagnosis, diagnose
from macad.history.events import Event
from macad.history.lives import Lives
from macad.life.estimates import Estimates, estimate_all
from macad.wording.figures import counted

SURVIVORS_NEEDED = 3
# Beyond this share of failures missing from the fit, it is too rosy to extend on.
_MOST_FAILURES_LOST = 0.1


@dataclass(frozen=True, slots=True)
class Experience:
    """`renewed` is the share of failures that left the part as new."""

    estimates: Estimates = field(default_factory=dict)
    renewed: float = 1.0
    survived: float = 0.0
    lost_failures: int = 0
    diagnosis: Diagnosis = field(default_factory=Diagnosis)

    def doubts(self) -> list[tuple[Note, bool]]:
        """Each warning, and whether it forbids an extension."""
        doubts = [(each.note, each.forbids_extension) for each in self.diagnosis.findings]
        if lost := self.lost_failures:
            used = self.estimates[None].failures if self.estimates else 0
            text = (
                f"{counted(lost, 'failure record')} could not be used, so the part may look better "
                "than it is: see the data report."
            )
            doubts.append((Note("failures-set-aside", text), lost > _MOST_FAILURES_LOST * used))
        return doubts


class Experiences:
    def __init__(self, lives: Lives, families: Mapping[int, str]) -> None:
        self._lives, self._families = lives, families
        failures = np.bincount(lives.component[lives.failed], minlength=lives.components)
        mended = np.bincount(
            lives.component[lives.ended_by == Event.REPAIR], minlength=len(failures)
        )
        self._renewed = (1 - mended / np.maximum(failures, 1)).tolist()
        self._survived = _age_reached(lives, SURVIVORS_NEEDED).tolist()
        self._lost: Counter[int] = Counter()
        for note in lives.history.set_aside:
            if note.hides_failures:
                self._lost.update(note.component.codes[note.failure].tolist())

    def of(self, codes: list[int]) -> dict[int, Experience]:
        """Fits these components, all in one pass."""
        wanted = np.zeros(self._lives.components, bool)
        wanted[codes] = True
        estimates = estimate_all(self._lives, wanted, self._families)
        diagnoses, sound = diagnose(self._lives, wanted), Diagnosis()
        return {
            code: Experience(
                estimates.get(code, {}),
                self._renewed[code],
                self._survived[code],
                self._lost[code],
                diagnoses.get(code, sound),
            )
            for code in codes
        }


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
