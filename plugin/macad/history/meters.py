"""Each asset's running hours as a function of the date."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from macad.common.arrays import Floats, Ints, run_ends, run_starts

DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Meters:
    """The rows that give both a date and hours, by asset and date; one a date."""

    asset: Ints
    date: Floats
    hours: Floats

    @classmethod
    def of(cls, asset: Ints, date: Floats, hours: Floats) -> Self:
        """From readings in order of asset, date and hours."""
        latest = run_ends(run_starts(asset, date))
        return cls(asset[latest], date[latest], hours[latest])

    def hours_at(self, asset: Ints, date: Floats) -> Floats:
        """Interpolated between readings; NaN outside them, where a guess could invent an age."""
        hours = np.full(len(asset), np.nan)
        if not len(self.asset) or not len(asset):
            return hours
        # Complex numbers sort by their real part first: here by asset, then by date.
        after = np.searchsorted(self.asset + 1j * self.date, asset + 1j * np.nan_to_num(date))
        after = np.minimum(after, len(self.asset) - 1)
        before = np.where(self.date[after] == date, after, np.maximum(after - 1, 0))
        inside = (self.asset[before] == asset) & (self.asset[after] == asset)
        inside &= (self.date[before] <= date) & (date <= self.date[after])
        before, after = before[inside], after[inside]
        span = self.date[after] - self.date[before]
        share = (date[inside] - self.date[before]) / np.where(span > 0, span, 1.0)
        hours[inside] = self.hours[before] + share * (self.hours[after] - self.hours[before])
        return hours

    def ends(self, assets: int) -> tuple[Floats, Floats]:
        """Assets × (first, last) of the readings' dates, and of their hours. NaN for none."""
        dates, hours = np.full((2, assets, 2), np.nan)
        first = run_starts(self.asset)
        for side, rows in enumerate((first, run_ends(first))):
            dates[self.asset[rows], side] = self.date[rows]
            hours[self.asset[rows], side] = self.hours[rows]
        return dates, hours
