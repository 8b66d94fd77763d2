"""Assets whose records stop. In days, their parts would age on until the history's last date."""

import numpy as np

from macad.common.arrays import run_starts
from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier
from macad.history.silence import silent_assets
from macad.wording.dates import day_of


def find(dossier: Dossier) -> Found:
    lives = dossier.lives
    history, in_days = lives.history, ~lives.clock.in_hours
    if not in_days[1:].any():
        return
    stopped = silent_assets(history.asset.codes, history.date, len(history.asset.names))
    silent = ~np.isnan(stopped) & ~lives.clock.retired
    rows = np.flatnonzero(silent[lives.asset] & in_days[lives.component])
    for row in rows[run_starts(lives.component[rows])].tolist():
        name, day = history.asset.names[lives.asset[row]], day_of(stopped[lives.asset[row]])
        found = warning("asset-silent", serious=True, asset=name, day=str(day))
        yield int(lives.component[row]), found
