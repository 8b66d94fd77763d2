"""Patterns in the lives that betray the way they were recorded."""

import numpy as np

from macad.common.arrays import Flags, Floats, Ints, group_max, group_sum
from macad.history.lives import Lives
from macad.history.ordering import order_by

# As shares of the mean time between failures, so that the unit of time plays no part.
_WINDOWS = tuple(2.0**power for power in range(-10, -3))
_FEWEST_SIGMAS = 3.0
# A stretch without failures is chance unless it is less likely than e^-9, about 1 in 8000.
_SURPRISE = 9.0
_SILENT_DAYS, _FEWEST_BEFORE_SILENCE = 180.0, 20
_LEAP, _FEWEST_BEFORE_A_LEAP = 5.0, 10


def clustered_orders(lives: Lives) -> tuple[Floats, Floats, Floats]:
    """By component: the longest of its suspiciously short gaps between failures, their number,
    and by how many standard deviations they are too many. All 0 where there are none.

    Early failures crowd towards age zero too. But down to a Weibull shape of 0.5, no more of them
    fall within a short window than in the three windows after it.
    """
    size = lives.components
    failures = np.bincount(lives.component[lives.failed], minlength=size)
    mean_gap = group_sum(lives.component, lives.time - lives.entry, size) / np.maximum(failures, 1)
    repeats = np.flatnonzero(lives.after_failure & lives.failed)
    component, gap = lives.component[repeats], lives.time[repeats] - lives.entry[repeats]
    close = gap <= 4 * _WINDOWS[-1] * mean_gap[component]
    component, gap = component[close], gap[close]
    chosen, count, greatest, sigmas = np.zeros((4, size))
    for share in _WINDOWS:
        window = share * mean_gap
        near = group_sum(component, gap <= window[component], size)
        beyond = group_sum(component, gap <= 4 * window[component], size) - near
        excess = near - beyond
        score = excess / np.sqrt(np.maximum(near + beyond, 1))
        shown = (score >= _FEWEST_SIGMAS) & (near >= failures / 20)
        sigmas = np.maximum(sigmas, score * shown)
        # A wider window swallows more true failures, so it must explain clearly more.
        better = shown & (excess > 1.25 * greatest)
        chosen[better], count[better], greatest[better] = (
            window[better],
            near[better],
            excess[better],
        )
    inside = gap <= chosen[component]
    return np.nan_to_num(group_max(component[inside], gap[inside], size)), count, sigmas


def late_start(lives: Lives) -> tuple[Flags, float, bool]:
    """The components in service through an implausible time without any failure on record.

    Also when the first failure came, and whether that is a date or a meter reading. Ages are
    compared like with like, as in a log-rank test, so new parts that wear out are no surprise.
    """
    history, nobody = lives.history, np.zeros(lives.components, bool)
    failures = np.flatnonzero(history.is_failure & history.is_job)
    dated = not np.isnan(history.date[failures]).any()
    start = float(
        np.fmin.reduce((history.date if dated else history.hours)[failures], initial=np.nan)
    )
    if np.isnan(start):
        return nobody, start, dated
    assets = len(history.asset.names)
    moments = np.full((assets, 2), np.nan)
    moments[:, 0 if dated else 1] = start
    if dated:
        moments[:, 1] = lives.clock.meters.hours_at(np.arange(assets), moments[:, 0])
    in_hours = lives.clock.in_hours[lives.component].astype(np.int8)
    # The quiet ends just before the first failure: rounded records hold many ties with it.
    age_then = np.minimum((moments[lives.asset, in_hours] - lives.born) * (1 - 1e-6), lives.time)
    before = np.flatnonzero(age_then > lives.entry)
    oldest = group_max(lives.component[before], age_then[before], lives.components)
    young = np.flatnonzero(lives.failed & (lives.time <= oldest[lives.component]))
    if len(young) < 3:
        return nobody, start, dated
    asked = lives.component[young] + 1j * lives.time[young]
    peers = np.flatnonzero(np.isin(lives.component, np.unique(lives.component[young])))

    def at_risk(rows: Ints, until: Floats) -> Ints:
        # Complex numbers sort by their real part first: here by component, then by age.
        entered, left = (
            np.searchsorted(np.sort(lives.component[rows] + 1j * ages[rows]), asked)
            for ages in (lives.entry, until)
        )
        return entered - left

    share = at_risk(before, age_then) / (at_risk(peers, lives.time) + 1)
    surprise = -np.log1p(-share).sum()
    return ~np.isnan(oldest) & (surprise > _SURPRISE), start, dated


def leaping_meters(lives: Lives) -> Flags:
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
