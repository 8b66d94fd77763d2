"""Meters that had to be mended, and last readings that look mistyped."""

from collections import defaultdict

import numpy as np

from macad.common.arrays import Flags, run_starts
from macad.evidence.finding import Found, warning
from macad.evidence.records import Dossier
from macad.history.lives import Lives
from macad.history.meter_track import Fault
from macad.wording.figures import span
from macad.wording.sentences import all_of, phrase

_LEAP, _FEWEST_BEFORE_A_LEAP = 5.0, 10
_FAULTS = {
    Fault.MISTYPED: "mistyped",
    Fault.ROLLED_OVER: "rolled-over",
    Fault.REPLACED: "replaced",
    Fault.ERRATIC: "erratic",
}


def find(dossier: Dossier) -> Found:
    lives = dossier.lives
    mended, leaps = lives.clock.mended, _leaping_meters(lives)
    faults = {
        asset: [phrase(f"warnings.piece--meter-{key}") for k, key in _FAULTS.items() if k in kinds]
        for asset, kinds in mended.faults.items()
    }
    if not any(faults.values()) and not leaps.any():
        return
    machines = run_starts(lives.component, lives.asset)
    assets_of = defaultdict(list)
    for component, asset in np.column_stack([lives.component, lives.asset])[machines].tolist():
        assets_of[component].append(asset)
    names = lives.history.asset.names
    for component, assets in assets_of.items():
        in_hours = bool(lives.clock.in_hours[component])
        if faulty := [asset for asset in assets if faults.get(asset)]:
            inferred = sum(mended.inferred[asset] for asset in faulty) / len(assets)
            among = phrase("warnings.piece--among-meters", meters=str(len(faulty)))
            found = warning(
                "meter-mended" if in_hours else "meter-mended--in-days",
                serious=in_hours and inferred > dossier.parameters.most_records_lost,
                asset=names[faulty[0]],
                faults=all_of(faults[faulty[0]]),
                among=among if faulty[1:] else "",
            )
            yield component, found
        if in_hours and (leaping := [asset for asset in assets if leaps[asset]]):
            asset, highest = names[leaping[0]], span(lives.clock.last[leaping[0], 1], "hours")
            yield component, warning("meter-leaps", serious=True, asset=asset, reading=highest)


def _leaping_meters(lives: Lives) -> Flags:
    """By asset: a highest reading, with no date to check it by, that dwarfs all the others."""
    history, highest = lives.history, lives.clock.last[:, 1]
    asset, assets = history.asset.codes, len(history.asset.names)
    top = np.flatnonzero(history.hours * _LEAP > highest[asset])
    alone: Flags = np.bincount(asset[top], minlength=assets) == 1
    if not alone.any():
        return alone
    undated = np.bincount(asset[top], np.isnan(history.date[top]), assets) == 1
    rows = np.flatnonzero((alone & undated)[asset] & (history.hours > 0))
    distinct = np.unique(asset[rows] + 1j * history.hours[rows]).real.astype(int)
    return np.bincount(distinct, minlength=assets) > _FEWEST_BEFORE_A_LEAP
