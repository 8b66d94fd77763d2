"""How often each test of the studies cries wolf, and how often it finds a fault that is there.

    python benchmarks/false_alarms.py [--seed N]

Times are in units of the Weibull scale. All positions are new at time zero.
"""

import argparse
import math
import timeit
from time import process_time

import numpy as np

from macad import fit_weibull_groups
from macad.common.arrays import Labels
from macad.evidence.gathering import findings_in_fit
from macad.evidence.screening import Screening
from macad.history.events import Event, History
from macad.history.lives import build_lives
from macad.io.wording_files import load_wording, shipped_sentences
from macad.life.forecast import Forecast, Stretches
from macad.settings.model import Settings
from macad.statistics.goodness import goodness
from macad.statistics.observed import Observed
from macad.studies.follow_up import Change, Verdict, follow_up
from macad.studies.survey import survey
from macad.wording.sentences import Wording
from macad_rules.engine.parameters import settle_parameters

FLEETS = {
    "wear-out, renewed early": {"shape": 3, "interval": 0.7, "positions": 16, "end": 4},
    "wear-out, first cycles": {"shape": 3, "interval": 1, "positions": 16, "end": 1.5},
    "wear-out, run to failure": {"shape": 5, "assets": 2, "positions": 4, "end": 2.5},
    "random, renewed": {"shape": 1, "interval": 1, "assets": 2, "positions": 6, "end": 4},
    "early failures": {"shape": 0.7, "interval": 0.5, "assets": 3, "positions": 4, "end": 3},
    "rare failures": {"shape": 2, "assets": 10, "positions": 6, "end": 0.5},
    "only repaired": {"shape": 1, "assets": 3, "positions": 1, "end": 8, "mended": True},
}
FAULTS = {
    "life halves over the records": {"shape": 2, "stretch": lambda asset, now: 1 - now / 10},
    "one of four assets has half the life": {
        "shape": 2,
        "assets": 4,
        "positions": 4,
        "stretch": lambda asset, now: np.where(asset == 0, 0.5, 1),
    },
    "random failures and sharp wear, mixed": {"shape": 6, "random_rate": 0.5},
}
CHANGES = {
    "extended, as predicted": {"shape": 2.5, "old": 0.6, "new": 0.75},
    "extended, random failures": {"shape": 1, "old": 0.5, "new": 0.625},
    "extended, few failures before": {"shape": 3, "old": 0.35, "new": 0.44},
    "shortened, to no effect": {"shape": 1, "old": 1, "new": 0.5},
    "shortened, as predicted": {"shape": 3, "old": 1.2, "new": 0.5},
    "extended, and life falls by 40%": {"shape": 2.5, "old": 0.6, "new": 0.75, "stretch": 0.6},
}
SAMPLINGS = ("complete", "suspended", "late entry", "common inspections", "own inspections")


def fleet(
    rng,
    components,
    shape,
    interval=math.inf,
    assets=1,
    positions=16,
    end=5,
    mended=False,
    stretch=lambda asset, now: 1,
    random_rate=1e-12,
):
    slot = np.arange(components * assets * positions)
    now, age = np.zeros((2, len(slot)))
    rows = [(slot, now, np.full(len(slot), Event.INSTALL))]
    while len(slot):
        life = (age**shape + rng.exponential(size=len(slot))) ** (1 / shape)
        life *= stretch(slot // positions % assets, now)
        life = np.minimum(life, age + rng.exponential(1 / random_rate, len(slot)))
        failed, now = life < interval, now + np.minimum(life, interval) - age
        age = np.where(failed & mended, life, 0)
        slot, now, age, failed = (each[now < end] for each in (slot, now, age, failed))
        rows.append(
            (slot, now, np.where(failed, Event.REPAIR if mended else Event.FAILURE, Event.PM))
        )
    slot, hours, event = map(np.concatenate, zip(*rows, strict=True))
    readings, none = np.arange(assets) + 1, np.zeros(assets, int)

    def labels(codes, of_readings, count):
        names = ["", *(f"{code:05}" for code in range(count))]
        return Labels(np.append(codes + 1, of_readings), names)

    size = len(slot) + assets
    blank, unknown = Labels.blank(size), np.full(size, np.nan)
    history = History(
        place="simulated",
        row=np.arange(size),
        asset=labels(slot // positions % assets, readings, assets),
        component=labels(slot // (assets * positions), none, components),
        position=labels(slot % positions, none, positions),
        event=np.append(event, none + Event.READING),
        hours=np.append(hours, none + end),
        **dict.fromkeys(("date", "downtime", "cost"), unknown),
        **dict.fromkeys(("mode", "id", "text"), blank),
    )
    return build_lives(history)


def flags_of(lives):
    screening = Screening.of(lives, np.ones(lives.components, bool))
    return findings_in_fit(screening, settle_parameters())


def flag_rates(lives):
    """The shares of components with each flag, and with a trend in the survey."""
    found = flags_of(lives).values()
    names = [finding.name for each in found for finding in each]
    counts = {kind: sum(kind in name for name in names) for kind in ("trend", "odd", "fit", "late")}
    surveyed = survey(lives, Settings(), load_wording(Settings()), settle_parameters(), 0)
    trends = [each.trend for each in surveyed.components]
    counts["survey"] = sum(each.verdict in ("worsening", "improving") for each in trends)
    counts["plain Laplace"] = sum(abs(each.laplace or 0) > 1.96 for each in trends)
    return {kind: count / len(trends) for kind, count in counts.items()}


def sample(rng, sampling, size=40):
    entry = rng.uniform(0, 0.7, size) * (sampling == "late entry")
    life = np.sqrt(entry**2 + rng.exponential(size=size))
    end = np.full(size, np.inf if sampling == "complete" else 1.4)
    if sampling in ("suspended", "late entry"):
        end = entry + rng.uniform(0.2, 1.6, size)
    if "inspections" not in sampling:
        return Observed.of(np.minimum(life, end), life < end, entry)
    step = 1.4 / (7 if sampling == "common inspections" else rng.integers(4, 10, size))
    seen = np.ceil(life / step)
    time = np.where(life < end, seen * step, end).round(9)
    return Observed.of(time, life < end, since=((seen - 1) * step).round(9))


def poor_fit_rates(rng, sampling, runs):
    p_values = np.array([goodness("weibull", sample(rng, sampling)).p_values for _ in range(runs)])
    return dict(zip(("A²", "D"), (p_values <= 0.05).mean(axis=0).tolist(), strict=True))


def serve(rng, ages, shape, scale, interval, duration):
    """Each stretch's start in time, age then, age at its end, and whether it failed; last ages."""
    rows, now, ages = [], np.zeros(len(ages)), np.where(ages < interval, ages, 0)
    while (live := now < duration - 1e-9).any():
        life = scale * ((ages / scale) ** shape + rng.exponential(size=len(ages))) ** (1 / shape)
        leaves = np.minimum(np.minimum(life, interval), ages + duration - now)
        rows.append(np.array([now, ages, leaves, leaves == life])[:, live])
        now = now + leaves - ages
        ages = np.where(now < duration - 1e-9, 0, leaves)
    return np.hstack(rows), ages


def verdict_rates(rng, runs, shape, old, new, stretch=1.0, positions=16):
    """The shares of changes ever given each verdict, looking after each failure and each cycle."""
    parameters, say = settle_parameters(), Wording(shipped_sentences())
    ever = dict.fromkeys((Verdict.WORSE, Verdict.WORKING), 0)
    for _ in range(runs):
        (_, entry, time, failed), ages = serve(rng, np.zeros(positions), shape, 1, old, 6.5 * old)
        forecast = Forecast.from_lives(Stretches(entry, time, failed > 0))
        rates = forecast.rate(old), forecast.rate(new)
        change = Change(old, new, *rates, forecast, positions, "hours")
        (start, entry, time, failed), _ = serve(rng, ages, shape, stretch, new, 10 * new)
        ends, shown = start + time - entry, set()
        for now in [*ends[failed > 0], *(new * np.arange(1, 11))]:
            since = entry, np.minimum(time, entry + now - start), (failed > 0) & (ends <= now)
            served = Stretches(*(c[start < now] for c in since))
            shown.add(follow_up(change, served, parameters, say).verdict)
        for verdict in ever:
            ever[verdict] += verdict in shown
    return {str(verdict): count / runs for verdict, count in ever.items()}


def flag_cost(rng):
    lives = fleet(rng, 6000, shape=2, interval=0.7, assets=4, positions=4, end=6)
    jobs = (
        lambda: flags_of(lives),
        lambda: fit_weibull_groups(lives.component, lives.time, lives.failed),
    )
    flags, fits = (min(timeit.repeat(job, timer=process_time, number=1, repeat=3)) for job in jobs)
    return flags / fits


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    rng = np.random.default_rng(parser.parse_args().seed)

    def report(name, rates):
        print(f"  {name:40}", "  ".join(f"{key} {rate:.1%}" for key, rate in rates.items()))

    print("Flags (stated: 1% each) and the survey's trend (5%), of 4000 components")
    for name, kind in {**FLEETS, **FAULTS}.items():
        report(name, flag_rates(fleet(rng, 4000, **kind)))
    print("A study's poor fit (stated: 5%), of 500 Weibull samples of 40")
    for sampling in SAMPLINGS:
        report(sampling, poor_fit_rates(rng, sampling, 500))
    print("Verdicts ever shown (stated: a wrong one at most 5%), of 500 changes")
    for name, kind in CHANGES.items():
        report(name, verdict_rates(rng, 500, **kind))
    print(f"Flags for a million lives take {flag_cost(rng):.1f} times as long as their plain fits")


if __name__ == "__main__":
    main()
