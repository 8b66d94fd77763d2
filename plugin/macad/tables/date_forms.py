"""The spellings of a date and time, each read from a shape as seconds since 1970."""

import re

import numpy as np

from macad.common.arrays import Floats
from macad.tables.shapes import Shape

ORDERS = {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
DAY = 86_400
_MONTH_NAMES = (
    "january januar januari janvier enero gennaio janeiro jänner",
    "february februar februari février fevrier febrero febbraio fevereiro",
    "march märz maerz mrz mars maart mrt marts marzo março",
    "april avril abril aprile",
    "may mai mei maj mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus augusti août aout agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember desember décembre decembre diciembre dicembre dezembro",
)
# CST, IST and BST each name several zones, and are left unread.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2}
_ZONES |= {"eest": 3, "sgt": 8, "awst": 8, "jst": 9, "aest": 10, "aedt": 11, "est": -5, "edt": -4}
_ZONES |= {"mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_WEEKDAY = r"'?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<d>99?)(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<y>9999|99)"
_TIME = (
    r"(?:(?:t|,? (?:at |- )?|[_:])(?P<H>99?)(?:[:.h]?(?P<M>99)(?:[:.]?(?P<S>99)"
    r"(?:[.,](?P<fraction>9+))?)?)?(?: ?(?P<half>[ap])\.?m\.?)?)?"
    rf" ?(?P<zone>{'|'.join(_ZONES)})?"
    r"(?:(?P<sign>[-+−])(?P<ZH>99?)(?::?(?P<ZM>99))?)?(?: ?utc|\[.+\])?"
)
_FORMS = [
    re.compile(_WEEKDAY + form + _TIME, re.IGNORECASE)
    for form in (
        r"(?P<y>9999)(?:[-/. 年]|\. )(?P<m>99?)(?:[-/. 月]|\. )(?P<d>99?)[.日]?",
        r"(?P<y>9999)(?P<m>99)(?P<d>99)",
        rf"(?P<a>99?)(?:[-/. ]|\. )(?P<b>99?)(?:[-/. ]|\. ){_YEAR}\.?",
        rf"{_DAY}\.?(?:[-/ ]| of | de )?{_NAME}(?:[-/ ]|, | de )?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}(?:[-/ ,]|, ){_YEAR}",
        rf"(?P<y>9999)[-/ ]{_NAME}[-/ ]{_DAY}",
    )
]
_NUMBER = re.compile(r"(9{5}|9{9,10}|9{12,14})(?:[.,](9+))?")
_SPREADSHEET_1970 = 25_569
_LAST_SHORT_YEAR = 68


def form_of(shape: Shape) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(shape.text) for form in _FORMS)), None)


def seconds_of(shape: Shape, form: re.Match[str] | None, order: str = "dmy") -> Floats:
    """NaN where a cell is no date. `order` says how to take three bare numbers."""
    if form is None:
        if not (number := _NUMBER.fullmatch(shape.text)):
            return np.full(len(shape.cells), np.nan)
        fraction = shape.integer(*number.span(2)) / 10.0 ** len(number[2] or "")
        return seconds_of_numbers(shape.integer(*number.span(1)) + fraction)
    groups = {"y": "y", "m": "m", "d": "d"}
    if "a" in form.re.groupindex:
        groups = dict(zip(order, "aby", strict=True))
    year, day = (shape.integer(*form.span(groups[part])) for part in "yd")
    if len(form[groups["y"]]) <= 2:
        year += np.where(year > _LAST_SHORT_YEAR, 1900, 2000)
    if "name" in form.re.groupindex:
        month = np.full(len(year), _month(form["name"]))
    else:
        month = shape.integer(*form.span(groups["m"]))
    return _midnight(year, month, day) + _time_of_day(shape, form)


def seconds_of_numbers(values: Floats) -> Floats:
    """Dates held as numbers. The ranges of the several conventions do not overlap."""
    seconds = np.full(len(values), np.nan)
    serial = (values >= 18_264) & (values < 73_051)  # A spreadsheet's days, 1950 to 2099.
    seconds[serial] = np.round((values[serial] - _SPREADSHEET_1970) * DAY)
    for scale in (1, 1000):  # Unix time, 1980 to 2099.
        unix = (values >= 315_532_800 * scale) & (values < 4_102_444_800 * scale)
        seconds[unix] = values[unix] / scale
    for scale in (1, 1_000_000):  # 20240331, and 20240331143000.
        compact = (values >= 19_000_101 * scale) & (values < 21_000_101 * scale)
        day, clock = np.divmod(values[compact], scale)
        midnight = _midnight(day // 10_000, day // 100 % 100, day % 100)
        seconds[compact] = midnight + _clock(clock // 10_000, clock // 100 % 100, clock % 100)
    return seconds


def _month(name: str) -> float:
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(full.startswith(name.lower()) for full in names.split())
    ]
    return float(months[0]) if len(months) == 1 else 0.0


def _midnight(year: Floats, month: Floats, day: Floats) -> Floats:
    months = ((year - 1970) * 12 + month - 1).astype(np.int64)
    if not len(months):
        return np.zeros(0)
    calendar = np.arange(months.min(), months.max() + 2).astype("M8[M]").astype("M8[D]")
    starts, index = calendar.astype(np.int64), months - months.min()
    days = starts[index] + day - 1
    valid = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (days < starts[index + 1])
    return np.where(valid, days * DAY, np.nan)


def _clock(hour: Floats, minute: Floats, second: Floats) -> Floats:
    seconds = hour * 3600 + minute * 60 + second
    return np.where((seconds <= DAY) & (minute < 60) & (second <= 60), seconds, np.nan)


def _time_of_day(shape: Shape, form: re.Match[str]) -> Floats | float:
    if not (form["H"] or form["zone"] or form["sign"]):
        return 0.0
    hour, minute, second, fraction, zone_hours, zone_minutes = (
        shape.integer(*form.span(part)) for part in ("H", "M", "S", "fraction", "ZH", "ZM")
    )
    if form["half"]:
        hour = np.where(hour > 12, np.nan, hour % 12 + 12 * (form["half"].lower() == "p"))
    if form["sign"]:
        offset = np.where(zone_hours > 14, np.nan, zone_hours * 3600 + zone_minutes * 60)
        offset *= 1 if form["sign"] == "+" else -1
    else:
        offset = np.full(len(hour), 3600.0 * _ZONES[(form["zone"] or "z").lower()])
    return _clock(hour, minute, second) + fraction / 10.0 ** len(form["fraction"] or "") - offset
