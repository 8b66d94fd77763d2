"""One meter's readings, made to run forwards: each fault is a typing slip, a rollover or a swap."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from macad.common.arrays import Flags, Floats, Ints

HOURS_A_DAY = 24.0
# A job is often entered some days after its meter was read.
DAYS_LATE = 7.0
_LONGEST_SLIP = 3
_FEWEST_FOR_ERRATIC = 5


class Fault(IntEnum):
    NONE = 0
    MISTYPED = 1
    ROLLED_OVER = 2
    REPLACED = 3
    OUT_OF_ORDER = 4
    ERRATIC = 5


@dataclass(frozen=True)
class Track:
    """By reading: hours on one unbroken scale (NaN where unusable), and what was wrong.

    `estimated` is the running time that was inferred across the changes of meter.
    """

    hours: Floats
    fault: Ints
    estimated: float = 0.0


def follow(date: Floats, hours: Floats) -> Track:
    """The readings are distinct, and in order of date, then hours."""
    # Hosts write 0 for "not read". A new meter's true 0 is found again from its later readings.
    read = np.flatnonzero((hours > 0) | (np.maximum.accumulate(hours) == 0))
    meter = _Meter(date[read], hours[read])
    breaks = np.flatnonzero(~meter.possible(np.diff(meter.date), np.diff(meter.hours))) + 1
    falls = int((meter.hours[breaks] < meter.hours[breaks - 1]).sum())
    if falls >= max(_FEWEST_FOR_ERRATIC, len(read) / 4):
        return Track(np.full(len(date), np.nan), np.full(len(date), Fault.ERRATIC))
    for at in breaks.tolist():
        meter.mend(at)
    mended = np.full(len(date), np.nan)
    mended[read] = meter.hours + np.cumsum(meter.shift)
    fault = np.full(len(date), Fault.MISTYPED)
    fault[read] = meter.fault
    mended[fault == Fault.MISTYPED] = np.nan
    fault[mended < np.fmax.accumulate(mended)] = Fault.OUT_OF_ORDER
    return Track(mended, fault, meter.estimated)


class _Meter:
    def __init__(self, date: Floats, hours: Floats) -> None:
        self.date, self.hours = date, hours
        self.fault = np.zeros(len(date), np.int8)
        self.shift = np.zeros(len(date))
        self.estimated = 0.0
        self._start = self._settled = 0
        days, run = np.diff(date), np.diff(hours)
        forward = (days > 0) & (run >= 0)
        slopes = np.sort(run[forward] / days[forward])
        middle = float(slopes[(len(slopes) - 1) // 2]) if len(slopes) else 0.0
        # A meter that usually gains more than 24 a day counts something else, such as kilometres.
        self.fastest = HOURS_A_DAY if middle <= 1.05 * HOURS_A_DAY else 5 * middle
        sound = forward & (run <= self.fastest * (days + DAYS_LATE))
        sound &= ~np.append(run[1:] < 0, False) & ~np.append(False, run[:-1] < 0) | (len(run) < 8)
        self.usual = float(run[sound].sum() / days[sound].sum()) if sound.any() else middle

    def possible(self, days: Floats, run: Floats) -> Flags:
        return (run >= -self.usual * DAYS_LATE) & (run <= self.fastest * (days + DAYS_LATE))

    def mend(self, at: int) -> None:
        """Explain the impossible step from the reading before `at`."""
        if at <= self._settled:
            return
        if slip := self._slip(at):
            self.fault[slip[0] + 1 : slip[1]] = Fault.MISTYPED
            self._settled = slip[1]
            return
        days, old, new = self.date[at] - self.date[at - 1], self.hours[at - 1], self.hours[at]
        expected = self.usual * days
        wrapped = 10.0 ** math.ceil(math.log10(old + 1)) - old + new
        if new < old and old > 5000 and abs(wrapped - expected) <= expected / 2 + self.fastest:
            self._change(at, wrapped, Fault.ROLLED_OVER)
        elif at == 1 and (new < old or len(self.date) > 2):
            self.fault[0] = Fault.MISTYPED
        elif at == len(self.date) - 1:
            # One reading cannot tell a new meter from a slip. The next one will.
            self.fault[at] = Fault.MISTYPED
        else:
            from_zero = new if new <= self.fastest * (days + 1) else 0.0
            self.estimated += max(expected - from_zero, 0.0)
            self._change(at, max(expected, from_zero), Fault.REPLACED)

    def _change(self, at: int, run: float, fault: Fault) -> None:
        self.shift[at] = self.hours[at - 1] + run - self.hours[at]
        self.fault[at] = fault
        self._start = at

    def _slip(self, at: int) -> tuple[int, int] | None:
        """The two sound readings around the fewest that, left out, let the meter run on."""
        for count in range(1, _LONGEST_SLIP + 1):
            pairs = [
                (before, before + count + 1)
                for before in range(max(at - count - 1, self._start), at)
                if before + count + 1 < len(self.date) and self.fault[before] != Fault.MISTYPED
            ]
            if fitting := [pair for pair in pairs if self._bridges(*pair)]:
                return min(fitting, key=lambda pair: self._oddness(*pair))
        return None

    def _bridges(self, before: int, after: int) -> bool:
        days, run = self.date[after] - self.date[before], self.hours[after] - self.hours[before]
        if not self.possible(days, run):
            return False
        # Sparse readings of a new meter catch up with the old one, but at its usual pace.
        inner = range(before, after)
        return self._oddness(before, after) <= 2 or all(self._oddness(i, i + 1) > 2 for i in inner)

    def _oddness(self, before: int, after: int) -> float:
        """How many times faster or slower than usual the meter ran between two readings."""
        margin = self.usual + 1
        expected = self.usual * (self.date[after] - self.date[before]) + margin
        run = self.hours[after] - self.hours[before] + margin
        return float(max(run / expected, expected / run)) if run > 0 else math.inf
