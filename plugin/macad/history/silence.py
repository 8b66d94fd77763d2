"""Assets whose records stop long before the history does."""

import numpy as np

from macad.common.arrays import Floats, Ints, group_max
from macad.history.ordering import order_by

_SILENT_DAYS, _FEWEST_BEFORE_SILENCE = 180.0, 20


def silent_assets(asset: Ints, date: Floats, assets: int) -> Floats:
    """By asset: the date at which its records stop, long before the others' do; else NaN.

    Long is over half a year, and over twice the longest pause between its own records.
    """
    last = group_max(asset, date, assets)
    silence = np.fmax.reduce(last, initial=np.nan) - last
    rows = np.flatnonzero((silence > _SILENT_DAYS)[asset] & ~np.isnan(date))
    rows = rows[order_by(asset[rows], date[rows])]
    own, pause = asset[rows[1:]], np.diff(date[rows])
    apart = (own == asset[rows[:-1]]) & (pause > 0)
    busy = np.bincount(own[apart], minlength=assets) >= _FEWEST_BEFORE_SILENCE
    longest = group_max(own[apart], pause[apart], assets)
    return np.where(busy & (silence > 2 * longest), last, np.nan)
