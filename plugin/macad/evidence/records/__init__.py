"""Signs that the records are incomplete or misread. Each module has `find(dossier)`."""

from dataclasses import dataclass

import numpy as np

from macad.common.arrays import Flags, Floats, Ints
from macad.history.lives import Lives
from macad_rules.engine.parameters import Parameters


@dataclass(frozen=True)
class Dossier:
    """`intervals` are by component code: those that a task or a setting states, or else NaN."""

    lives: Lives
    intervals: Floats
    parameters: Parameters

    def count(self, components: list[Ints]) -> Ints:
        """By component code: how often it stands in these."""
        codes = np.concatenate([np.zeros(0, int), *components])
        return np.bincount(codes, minlength=self.lives.components)


def components_where(flags: Flags) -> list[int]:
    """Code 0, the blank name, is no component."""
    return [code for code in np.flatnonzero(flags).tolist() if code]
