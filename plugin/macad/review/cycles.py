"""Each component's changes, cycle by cycle, and whether each one worked."""

from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from typing import Any

import numpy as np

from macad.common.arrays import Floats
from macad.history.lives import Lives
from macad.life.forecast import Forecast, Rate
from macad.pipeline.analysing import lives_of, read_records
from macad.review.facade import Review
from macad.review.states import NotFound, Status
from macad.review.store import planner_edits
from macad.review.store.records import without_excluded
from macad.statistics.belief import Belief
from macad.statistics.weibull import Weibull
from macad.studies.follow_up import Change, Verdict, between, follow_up, with_remedy
from macad.tables.dates import day_number
from macad.tables.table import folded

Json = dict[str, Any]
_URGENCY = {Verdict.WORSE: 0, Verdict.WEARING: 0, Verdict.TOO_EARLY: 1, Verdict.WORKING: 2}


def cycles(review: Review, component: str | None = None, lives: Lives | None = None) -> Json:
    """Those gone wrong come first. Reads the host if it must, and `lives` are not given."""
    changes: dict[str, list[Json]] = defaultdict(list)
    if component is not None:
        changes[folded(review.component(component)["component"])] = []
    for change in review.cycles(component):
        changes[folded(change["component"])].append(change)
    if lives is None and any(each["applied_at"] for own in changes.values() for each in own):
        lives = _read_lives(review)
    names = lives.history.component.names if lives else []
    codes = {folded(name): code for code, name in enumerate(names)}
    results = []
    for key, own in changes.items():
        latest = {}
        with suppress(NotFound):
            latest = review.component(key)
        newer, code = latest.get("proposal"), codes.get(key, 0)
        shorter = bool(newer) and latest["action"] == "shorten"
        rows = [
            {**_cycle(change), **_judged(change, own[number + 1 :], lives, code, shorter)}
            for number, change in enumerate(own)
        ]
        last = rows[-1] if rows else _no_verdict("No change has been accepted yet.")
        named = latest or own[-1]
        results.append(
            {
                "component": named["component"],
                "unit": named["unit"],
                "verdict": last["verdict"],
                "text": last["text"],
                "newer_proposal": newer,
                "cycles": rows,
                "now": _now(latest, last),
            }
        )
    results.sort(key=lambda each: (_URGENCY.get(each["verdict"], 3), each["component"]))
    return {"components": results}


def _read_lives(review: Review) -> Lives:
    settings = review.settings()
    records = read_records(settings)
    with review.store.reading() as connection:
        excluded = planner_edits.excluded(connection)
    return lives_of(without_excluded(records, excluded), settings)


def _findings(result: Json) -> Json:
    """What an analysis found, at the interval that was then in force."""
    lead = next(mode for mode in result["modes"] if mode["mode"] == result["governing_mode"])
    life = lead["model"] and lead["basis"] != "too little data" and Weibull(**lead["model"])
    return {
        "interval": result["interval"]["current"],
        "predictability": life.predictability if life else None,
        "risk_index": result["risk_index"],
        "zone": result["zone"],
        "policy": result["policy"],
    }


def _now(component: Json, last: Json) -> Json | None:
    """None until an analysis has seen the last change, or its revert."""
    if (result := component.get("result")) is None or not component["up_to_date"]:
        return None
    unseen = result["interval"]["current"] == last.get("interval") != last.get("new_interval")
    return None if unseen and last.get("status") == Status.APPLIED else _findings(result)


def _cycle(change: Json) -> Json:
    return {
        "proposal": change["id"],
        **{key: change[key] for key in ("status", "action", "applied_at", "decided_by")},
        **_findings(change["result"]),
        "new_interval": change["assigned"],
    }


def _no_verdict(text: str, verdict: Verdict | None = None) -> Json:
    figures = dict.fromkeys(("failures", "service", "predicted_old", "predicted_new"))
    weighed = dict.fromkeys(("evidence_worse", "evidence_working", "evidence_needed"))
    return {"verdict": verdict and str(verdict), "text": text, **figures, **weighed}


def _judged(change: Json, later: list[Json], lives: Lives | None, code: int, shorter: bool) -> Json:
    """`shorter` says that a proposal to shorten the component waits."""
    if change["status"] == Status.REVERTED:
        return _no_verdict("The change was reverted.")
    if change["status"] == Status.CONFLICT:
        return _no_verdict(f"The change is not judged any more. {change['message']}")
    if not change["applied_at"] or lives is None:
        return _no_verdict("The change is accepted, but not yet in the host.")
    if not code:
        return _no_verdict("The history holds no record of this component.", Verdict.TOO_EARLY)
    if lives.unit(code) != change["unit"]:
        text = f"Ages were in {change['unit']} then, and are in {lives.unit(code)} now."
        return _no_verdict(text)
    start = _clock_at(change, lives, code)
    following = next((each for each in later if each["applied_at"]), None)
    end = _clock_at(following, lives, code) if following else np.full_like(start, np.inf)
    if (forecast := _forecast(change, lives, code, start)) is None:
        text = "Nothing was known of this part's life, so there is no prediction to check."
        return _no_verdict(text, Verdict.TOO_EARLY)
    made, since = _change(change, forecast), between(lives, code, start, end)
    return with_remedy(follow_up(made, since), made, since, shorter and not following)


def _clock_at(change: Json, lives: Lives, code: int) -> Floats:
    """By asset, when the change took effect: by its date where the records reach that far, but
    never before the last record that was read ahead of it. An asset added since starts afresh."""
    names, marks = lives.history.asset.names, change["marks"] or {}
    marks = {folded(name): time for name, time in marks.items()}
    marked = np.array([marks.get(folded(name), -np.inf) for name in names])
    day = np.full(len(names), day_number(datetime.fromisoformat(change["applied_at"]).date()))
    if lives.clock.in_hours[code]:
        return np.asarray(np.fmax(marked, lives.clock.meters.hours_at(np.arange(len(names)), day)))
    marked = np.where(np.isinf(marked), marked.max(), marked)
    return np.where(day <= lives.clock.last[:, 0], np.maximum(marked, day), marked)


def _forecast(change: Json, lives: Lives, code: int, start: Floats) -> Forecast | None:
    prediction = change["prediction"]
    stated = change["result"]["modes"][0]["basis"] == "stated"
    before = between(lives, code, np.full_like(start, -np.inf), start)
    if not stated and (forecast := Forecast.from_lives(before, prediction["renewed"])):
        return forecast
    life = prediction["whole_model"] or prediction["model"]
    return Forecast(Belief.certain(Weibull(**life)), prediction["renewed"]) if life else None


def _change(change: Json, forecast: Forecast) -> Change:
    """With the rates that the proposal promised, moved to the interval that was really set."""
    prediction, life = change["prediction"], change["prediction"]["life"]
    old, new = (min(change[key] or life, life) for key in ("current", "assigned"))
    proposed = life if change["action"] == "withdraw" else min(change["proposed"] or old, life)
    a_year = prediction["per_year"] * prediction["positions"]

    def rate(interval: float, side: str, promised_at: float) -> Rate:
        own, promised = forecast.rate(interval), prediction["failures_a_year"][side]
        if not promised or change["result"]["method"] == "published":
            return own
        return Rate(own.mean * promised / a_year / forecast.rate(promised_at).mean, own.weight)

    rates = rate(old, "before", old), rate(new, "after", proposed)
    return Change(old, new, *rates, forecast, prediction["positions"], change["unit"])
