"""The fits as Python users call them: any array-like in, checked, and plain results out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from macad.common.arrays import Flags, Floats, Ints
from macad.errors import InputError, NoEstimate
from macad.statistics.fits import WeibullFits
from macad.statistics.mle import fit_mle
from macad.statistics.samples import Samples


@dataclass(frozen=True)
class WeibullFit:
    shape: float
    scale: float
    shape_bounds: tuple[float, float]


@dataclass(frozen=True)
class GroupFits:
    group: NDArray[Any]
    shape: Floats
    scale: Floats
    shape_bounds: Floats
    reason: list[str | None]


def fit_weibull(
    time: ArrayLike, failed: ArrayLike | None = None, entry: ArrayLike | None = None
) -> WeibullFit:
    """Fit lives by maximum likelihood, with 90% likelihood-ratio bounds on the shape.

    `failed` is false for a part that had not failed at `time`; `entry` is the age from which a
    part was watched. A life whose `time` is masked is left out. Raises NoEstimate, with the
    reason, where the likelihood has no maximum.
    """
    ages, masked = _numbers("time", time), _mask(time)
    fit = _fit(1, np.zeros(len(ages), int), ages, failed, entry, masked)[0]
    if fit.life is None or fit.shape_bounds is None:
        raise NoEstimate(f"No Weibull estimate exists: {fit.reason}.")
    return WeibullFit(fit.life.shape, fit.life.scale, fit.shape_bounds)


def fit_weibull_groups(
    group: ArrayLike, time: ArrayLike, failed: ArrayLike, entry: ArrayLike | None = None
) -> GroupFits:
    """`fit_weibull` for every group in one pass: arrays by sorted group, NaN for no estimate."""
    ages, masked = _numbers("time", time), _mask(time)
    names, codes = _groups(group, ages, masked)
    fits = _fit(len(names), codes, ages, failed, entry, masked)
    reasons = [reason and str(reason) for reason in fits.reason]
    return GroupFits(names, fits.shape, fits.scale, fits.shape_bounds, reasons)


def _groups(group: ArrayLike, time: Floats, masked: Flags) -> tuple[NDArray[Any], Ints]:
    labels = np.asarray(group)
    _same_length("group", labels, time)
    missing = _mask(group)
    if labels.dtype == object:
        missing = missing | np.array([label is None for label in labels], bool)
    _refuse_missing("group", missing, masked)
    try:
        if not missing.any():
            return np.unique(labels, return_inverse=True)
        codes = np.zeros(len(labels), int)
        names, codes[~missing] = np.unique(labels[~missing], return_inverse=True)
    except TypeError:
        raise InputError("`group` cannot be sorted. Give all text, or all numbers.") from None
    return names, codes


def _fit(
    groups: int,
    group: NDArray[Any],
    time: Floats,
    failed: ArrayLike | None,
    entry: ArrayLike | None,
    masked: Flags,
) -> WeibullFits:
    outcome = np.ones(len(time)) if failed is None else _numbers("failed", failed)
    entered = np.zeros(len(time)) if entry is None else _numbers("entry", entry)
    _same_length("failed", outcome, time)
    _same_length("entry", entered, time)
    _refuse_missing("failed", _mask(failed), masked)
    _refuse_missing("entry", _mask(entry), masked)
    if masked.any():
        outcome, entered = np.where(masked, 0.0, outcome), np.where(masked, 0.0, entered)
    _refuse("failed", outcome, (outcome != 0) & (outcome != 1), "give 1 or 0")
    _refuse("time", time, (time == 0) & (outcome == 1), "a failure needs an age above 0")
    _refuse("entry", entered, entered > time, "a part cannot enter after its `time`")
    if not (aged := time > 0).all():
        group, time, outcome, entered = group[aged], time[aged], outcome[aged], entered[aged]
    return fit_mle(Samples.of(groups, group, time, outcome == 1, entered))


def _numbers(name: str, values: ArrayLike) -> Floats:
    """With 0 for a masked value."""
    try:
        plain = values.filled(0) if isinstance(values, np.ma.MaskedArray) else values
        numbers = np.asarray(plain, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"`{name}` must hold numbers: {error}") from None
    if numbers.ndim != 1:
        raise InputError(f"`{name}` must be a flat list of numbers, one a life.")
    _refuse(name, numbers, ~np.isfinite(numbers) | (numbers < 0), "give a finite number, 0 or more")
    return numbers


def _mask(values: ArrayLike | None) -> Flags:
    if isinstance(values, np.ma.MaskedArray):
        return np.ma.getmaskarray(values)
    return np.zeros(1, bool)


def _refuse_missing(name: str, missing: Flags, masked: Flags) -> None:
    if missing.any() and (lost := missing & ~masked).any():
        raise InputError(f"{name}[{int(lost.argmax())}] is missing: give it, or drop that life.")


def _same_length(name: str, values: NDArray[Any], time: Floats) -> None:
    if values.shape != time.shape:
        raise InputError(f"`{name}` has {values.size} values and `time` has {time.size}.")


def _refuse(name: str, values: Floats, bad: Flags, cure: str) -> None:
    if bad.any():
        index = int(bad.argmax())
        raise InputError(f"{name}[{index}] is {values[index]:g}: {cure}.")
