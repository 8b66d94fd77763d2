"""`macad fit`: a Weibull fit for each group of a table of lives."""

from pathlib import Path

from macad.common.arrays import group_sum
from macad.common.results import Result
from macad.hosts import read_table
from macad.settings.source import SourceSettings
from macad.statistics.fits import Fit, FitResult, Reason
from macad.statistics.interval_mle import fit_inspected
from macad.statistics.mle import fit_mle
from macad.statistics.rank_regression import fit_rank_regression
from macad.statistics.samples import Samples
from macad.tables.lives import LifeTable, life_table


class GroupFit(FitResult):
    group: str | None


class TableFits(Result):
    fits: list[GroupFit]


def read_lives(path: Path, settings: SourceSettings) -> LifeTable:
    return life_table(read_table(path, settings), settings.decimal)


def fit_table(table: LifeTable, estimator: str) -> TableFits:
    group, groups = table.group.codes, len(table.group.names)
    used = (table.time > 0) & (table.count > 0)
    samples = Samples.of(
        groups,
        group[used],
        table.time[used],
        table.failed[used],
        table.entry[used],
        table.count[used],
    )
    fits = (fit_mle if estimator == "mle" else fit_rank_regression)(samples)
    inspected = group_sum(group, used & table.failed & (table.since < table.time), groups) > 0
    suspensions = group_sum(group, table.count * ~table.failed, groups)
    results = []
    for code in sorted(set(group.tolist())):
        fit = fits[code]
        if inspected[code] and estimator == "mle":
            rows = used & (group == code)
            fit = fit_inspected(
                table.time[rows],
                table.failed[rows],
                table.since[rows],
                table.entry[rows],
                table.count[rows],
            )
        elif inspected[code]:
            fit = Fit(reason=Reason.INSPECTED)
        counts = int(samples.failures[code]), int(suspensions[code])
        results.append(GroupFit(group=table.group.names[code] or None, **vars(fit.result(*counts))))
    return TableFits(fits=results)
