"""What a component's records say against the model behind its proposal, and its repair time."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macad.case.case import Note
from macad.common.arrays import Flags, group_sum
from macad.evidence.screening import Screening
from macad.history.lives import Lives
from macad.statistics.late_wear import late_wear
from macad.statistics.trend import two_sided
from macad.wording.figures import counted, figure

# How often each of the flags may be raised on a component that has nothing wrong.
FALSE_FLAG_RATE = 0.01
# Thousands of failures prove departures too small to matter; a flag needs this much as well.
_MATERIAL = 0.1
_FEWEST_ODD = 2
_PLAIN_WEAR = 1.5


class Finding(NamedTuple):
    note: Note
    forbids_extension: bool


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """`mean_downtime` is in hours, over the `timed_repairs` failures that state one above 0."""

    findings: tuple[Finding, ...] = ()
    mean_downtime: float | None = None
    timed_repairs: int = 0

    @property
    def suggested_operation(self) -> str | None:
        return None if self.mean_downtime is None else operation_class(self.mean_downtime)


def operation_class(downtime: float) -> str:
    """The class of significance that an outage of so many hours falls in: days, hours, or less."""
    if downtime >= 24:
        return "not available"
    return "partially available" if downtime >= 1 else "reduced performance"


def diagnose(lives: Lives, wanted: Flags) -> dict[int, Diagnosis]:
    """By component code. A component with nothing to report is left out."""
    findings = findings_of(Screening.of(lives, wanted))
    history = lives.history
    timed = history.is_failure & (history.downtime > 0)
    component = history.component.codes[timed]
    repairs = np.bincount(component, minlength=lives.components) * wanted
    hours = group_sum(component, history.downtime[timed], lives.components)
    return {
        code: Diagnosis(
            tuple(findings.get(code, ())),
            # Rounded, since the last bits of a sum depend on the order of the rows.
            float(f"{hours[code] / repairs[code]:.10g}") if repairs[code] else None,
            int(repairs[code]),
        )
        for code in sorted({*findings, *np.flatnonzero(repairs).tolist()})
    }


def findings_of(screening: Screening | None) -> dict[int, list[Finding]]:
    findings: dict[int, list[Finding]] = defaultdict(list)
    if screening is not None:
        for find in (_trends, _odd_units, _poor_fits, _late_wear):
            for index, finding in find(screening):
                findings[int(screening.components[index])].append(finding)
    return dict(findings)


def _trends(screening: Screening) -> Iterator[tuple[int, Finding]]:
    trends = screening.trends()
    material = np.abs(trends.seen - trends.expected) > _MATERIAL / 2 * trends.expected
    for index in np.flatnonzero((two_sided(trends.score) < FALSE_FLAG_RATE) & material).tolist():
        worse = bool(trends.score[index] > 0)
        counts = _against(trends.seen[index], trends.expected[index])
        if screening.repaired[index]:
            text = (
                f"Failures come {'more' if worse else 'less'} often as the machine ages: the "
                f"second half of the records holds {counts} at a steady rate."
            )
        else:
            text = (
                f"Parts fitted later fail {'sooner' if worse else 'later'} than the first ones "
                f"did: they had {counts}. "
            ) + (
                "Renewal may not leave them as new; look at spares, workmanship and duty."
                if worse
                else "The part may be better now than its older records show."
            )
        if not worse and screening.lives.unit(int(screening.components[index])) == "days":
            text += " An asset that left service without a `retire` row would look the same."
        yield index, Finding(Note("worsening-trend" if worse else "improving-trend", text), worse)


def _odd_units(screening: Screening) -> Iterator[tuple[int, Finding]]:
    history, families = screening.lives.history, screening.odd_units()
    p_values = np.nan_to_num([test.p_value for test, _, _ in families], nan=1.0)
    for index in np.flatnonzero(p_values.min(axis=0) < FALSE_FLAG_RATE).tolist():
        test, assets, positions = families[int(p_values[:, index].argmin())]
        seen, expected = test.seen[index], test.expected[index]
        if abs(seen - expected) < max(_MATERIAL * expected, _FEWEST_ODD):
            continue
        asset, position = (
            history.asset.names[assets[index]],
            history.position.names[positions[index]],
        )
        place = f'Position "{position}"' if position else f'The asset "{asset}"'
        place += f' of "{asset}"' if position and asset else ""
        worse = bool(seen > expected)
        text = f"{place} fails {'more' if worse else 'less'} than the rest: "
        text += f"{_against(seen, expected)}. "
        text += "Look for a cause there." if worse else "Check that its failures are recorded."
        yield index, Finding(Note("odd-position" if position else "odd-asset", text), worse)


def _poor_fits(screening: Screening) -> Iterator[tuple[int, Finding]]:
    misfits, lives = screening.misfits(), screening.lives
    for index in np.flatnonzero(misfits.p_value < FALSE_FLAG_RATE).tolist():
        seen, expected = misfits.seen[index], misfits.expected[index]
        if np.all(np.abs(seen - expected) <= 2 * _MATERIAL * expected):
            continue
        rows = lives.rows_of(int(screening.components[index]))
        modes = np.unique(lives.mode[rows][lives.failed[rows]])
        text = "One Weibull life fits these records poorly, so the figures are rough."
        # An extension leans on the oldest ages.
        too_rosy = bool(seen[-1] > (1 + 2 * _MATERIAL) * expected[-1])
        if too_rosy:
            text += f" The oldest parts had {_against(seen[-1], expected[-1])}."
        if modes[0] == 0:
            text += " Several failure modes may be mixed: record the mode of each failure."
        yield index, Finding(Note("poor-fit", text), too_rosy)


def _late_wear(screening: Screening) -> Iterator[tuple[int, Finding]]:
    score, late_shape = late_wear(screening.residuals, screening.shape)
    shown = (score > 0) & (two_sided(score) / 2 < FALSE_FLAG_RATE)
    hidden = (screening.shape < _PLAIN_WEAR) & (late_shape > _PLAIN_WEAR)
    text = (
        "Failures rise again among the oldest parts: early failures may hide wear-out from the "
        "fit. Record early failures and wear as separate modes."
    )
    for index in np.flatnonzero(shown & hidden).tolist():
        yield index, Finding(Note("late-wear", text), True)


def _against(seen: float, expected: float) -> str:
    return f"{counted(round(seen), 'failure')} against {figure(float(expected), 2)} expected"
