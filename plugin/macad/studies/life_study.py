"""`macad study`: one set of lives in depth, and the distribution that suits it best."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from macad.common.results import Result
from macad.errors import InputError, suggest
from macad.evidence.gathering import findings_in_fit
from macad.evidence.screening import Screening
from macad.history.lives import Lives
from macad.statistics.families import PARAMETERS, Fitted
from macad.statistics.fits import Reason
from macad.statistics.goodness import FEWEST_FOR_A_TEST, Goodness, goodness
from macad.statistics.kaplan_meier import kaplan_meier
from macad.statistics.observed import Observed
from macad.statistics.trend import laplace_trend, two_sided
from macad.studies.classes import AgeClass, GraphicalEstimate, age_classes, graphical_estimate
from macad.studies.results import Distribution, component_code, distribution, number, points
from macad.studies.trends import verdict
from macad.tables.lives import LifeTable
from macad.tables.table import folded
from macad.wording.figures import counted, figure, listed
from macad.wording.sentences import Wording
from macad_rules.engine.parameters import Parameters

TITLES = {
    "weibull": "Weibull",
    "weibull3": "three-parameter Weibull",
    "lognormal": "lognormal",
    "normal": "normal",
    "exponential": "exponential",
}
_FEWEST_FOR_A_THRESHOLD = 5
# A smaller difference of the information criterion is, in Kass and Raftery's scale, no evidence.
_CLOSE = 2.0
_AGES = (1e-50, 1e50)


class LifeDistribution(Distribution):
    bic: float | None


class SurvivalPoint(Result):
    """One step of the Kaplan–Meier curve, with 90% bounds."""

    age: float
    at_risk: float
    failures: float
    reliability: float
    lower: float | None
    upper: float | None


class AsRepaired(Result):
    """The times read as the ages of repaired machines. `shape` is the power law's."""

    watched: float
    mean_share_of_watch: float
    shape: float | None
    laplace: float | None
    p_value: float | None
    verdict: str


class LifeStudy(Result):
    """`distributions` are by family; `as_good` are those that the data cannot tell from `best`."""

    name: str
    unit: str | None
    failures: int
    suspensions: int
    found_at_inspection: int
    mean: float | None
    distributions: dict[str, LifeDistribution]
    best: str | None
    as_good: list[str]
    summary: str
    watched_from: float
    graphical: GraphicalEstimate | None
    classes: list[AgeClass]
    kaplan_meier: list[SurvivalPoint]
    notes: list[str]
    as_repaired: AsRepaired | None


def study_table(
    table: LifeTable,
    place: str,
    say: Wording,
    group: str | None = None,
    watched: float | None = None,
) -> LifeStudy:
    """`watched` says that the times are ages of repaired machines, each watched for so long."""
    rows, notes = np.ones(len(table.time), bool), []
    groups = [table.group.names[code] for code in np.unique(table.group.codes)]
    if group is not None:
        rows = table.group.codes == _code(group, list(table.group.names), place, "group")
    elif len(groups) > 1:
        notes.append(say("studies.groups-pooled", groups=str(len(groups))))
    columns = (table.time, table.failed, table.entry, table.count, table.since)
    if np.any((table.time > _AGES[1]) | ((table.time > 0) & (table.time < _AGES[0]))):
        raise InputError(f"{place}: an age lies outside 1e-50 to 1e50. Correct it.")
    lives = Observed.of(table.time[rows], table.failed[rows], *(c[rows] for c in columns[2:]))
    if not lives.lives:
        raise InputError(f"{place} has no life with a `time` and a `count` above 0. Add some.")
    if watched is not None and not lives.time.max() <= watched <= _AGES[1]:
        raise InputError(
            f"--watched {watched:g} does not cover the oldest time in {place}, "
            f"{lives.time.max():g}. Give the time for which each machine was watched."
        )
    return _study(lives, group or place, None, notes, say, watched)


def study_component(
    lives: Lives, component: str, say: Wording, parameters: Parameters, mode: str | None = None
) -> LifeStudy | None:
    """None where the component has no life of known age. Other modes' failures are suspensions."""
    code = component_code(lives, component)
    rows, name = lives.rows_of(code), lives.history.component.names[code]
    failed = lives.failed[rows]
    if mode is not None:
        recorded = np.unique(lives.mode[rows][failed])
        names = [lives.history.mode.names[each] for each in recorded]
        chosen = _code(mode, names, f"The component {name!r}", "failure mode")
        failed, name = failed & (lives.mode[rows] == recorded[chosen]), f"{name}: {names[chosen]}"
    observed = Observed.of(lives.time[rows], failed, lives.entry[rows])
    if not observed.lives:
        return None
    screening = Screening.of(lives, np.arange(lives.components) == code)
    notes = [each.note(say) for each in findings_in_fit(screening, parameters).get(code, ())]
    texts = [note.text for note in notes if note.name != "poor-fit"]
    return _study(observed, name, lives.unit(code), texts, say)


def _study(
    lives: Observed,
    name: str,
    unit: str | None,
    notes: list[str],
    say: Wording,
    watched: float | None = None,
) -> LifeStudy:
    curve = kaplan_meier(lives)
    classes = age_classes(lives, curve, watched)
    fits = {family: _distribution(family, lives, say) for family in PARAMETERS}
    bics = {family: fit.bic for family, fit in fits.items() if fit.bic is not None}
    ranked = sorted(bics, key=bics.__getitem__) if lives.failures >= FEWEST_FOR_A_TEST else []
    close = [family for family in ranked[1:] if bics[family] - bics[ranked[0]] < _CLOSE]
    complete = lives.failed.all() and not lives.found.any() and not lives.entry.any()
    return LifeStudy(
        name=name,
        unit=unit,
        failures=lives.failures,
        suspensions=lives.lives - lives.failures,
        found_at_inspection=int(lives.count @ lives.found[0]),
        mean=float(lives.count @ lives.time[0] / lives.lives) if complete else None,
        distributions=fits,
        best=ranked[0] if ranked else None,
        as_good=close,
        summary=_summary(lives.failures, fits, ranked, close, say),
        watched_from=float(lives.entry.min()),
        graphical=graphical_estimate(classes) if lives.entry.min() == 0 else None,
        classes=classes,
        kaplan_meier=points(SurvivalPoint, **vars(curve)),
        notes=notes,
        as_repaired=_as_repaired(lives, watched) if watched else None,
    )


def fitted_of(family: str, parameters: Mapping[str, float]) -> Fitted:
    """The distribution that a result describes."""
    if family in ("normal", "lognormal"):
        location, spread = parameters.values()
    else:
        location = math.log(parameters.get("scale") or parameters["mean"])
        spread = 1 / parameters.get("shape", 1.0)
    columns = np.array([location, spread, parameters.get("t0", 0.0), 0.0]).reshape(4, 1, 1)
    return Fitted(family, *columns)


def _distribution(family: str, lives: Observed, say: Wording) -> LifeDistribution:
    if family == "weibull3" and lives.failures < _FEWEST_FOR_A_THRESHOLD:
        tested = Goodness(Fitted(family, *np.full((4, 1, 1), np.nan)))
        reason = say("studies.no-fit-few-failures", fewest=str(_FEWEST_FOR_A_THRESHOLD))
    else:
        tested = goodness(family, lives)
        exact = len(np.unique(lives.time[lives.failed & ~lives.found])) > 1
        unbounded = family == "weibull3" and exact
        reason = say("studies.no-fit-unbounded" if unbounded else "studies.no-fit-no-peak")
    if lives.inspection_ages() is not None and _cells(lives) <= PARAMETERS[family]:
        # With as many parameters as inspections, any fit is perfect.
        tested = replace(tested, p_values=None, replicates=0)
    result = distribution(tested, reason if lives.failures else str(Reason.NO_FAILURE))
    level, penalty = result.log_likelihood, max(math.log(max(lives.failures, 1)), 2.0)
    bic = None if level is None else PARAMETERS[family] * penalty - 2 * level
    return LifeDistribution(**vars(result), bic=bic)


def _cells(lives: Observed) -> int:
    return len(np.unique(np.concatenate([[0.0], lives.time[0], lives.since[0]]))) - 1


def _summary(
    failures: int,
    fits: Mapping[str, Distribution],
    ranked: Sequence[str],
    close: Sequence[str],
    say: Wording,
) -> str:
    if not ranked:
        return say("studies.none-preferred", failures=counted(failures, "failure"))
    best, rivals = ranked[0], listed([f"the {TITLES[name]}" for name in close])
    opening = "studies.best-with-rivals" if close else "studies.best"
    sentences = [say(opening, distribution=TITLES[best], rivals=rivals)]
    for name in dict.fromkeys([best, "weibull"]):
        if fits[name].poor_fit and (p_value := fits[name].anderson_darling_p) is not None:
            poor = "studies.best-fits-poorly" if name == best else "studies.weibull-fits-poorly"
            sentences.append(say(poor, p=figure(p_value, 2)))
    return " ".join(sentences)


def _as_repaired(lives: Observed, watched: float) -> AsRepaired | None:
    """The power-law shape and Laplace's test, which do not depend on the number of machines."""
    failed = lives.failed[0]
    times = np.repeat(lives.time[0, failed], lives.count[failed].astype(int))
    if not len(times):
        return None
    group, ends = np.zeros(len(times), int), np.full(len(times), watched)
    score = laplace_trend(1, group, times, 0 * ends, ends).score
    spread = float(np.log(watched / times).sum())
    return AsRepaired(
        watched=watched,
        mean_share_of_watch=float(times.mean() / watched),
        shape=len(times) / spread if spread else None,
        laplace=number(score[0]),
        p_value=number(two_sided(score)[0]),
        verdict=verdict(float(score[0]), len(times)),
    )


def _code(name: str, names: list[str], place: str, kind: str) -> int:
    for code, each in enumerate(names):
        if each and folded(each) == folded(name):
            return code
    raise InputError(f"{place} has no {kind} {name!r}. {suggest(name, filter(None, names))}")
