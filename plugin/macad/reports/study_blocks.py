"""What `macad study` and `macad repairs` show."""

from collections.abc import Mapping
from functools import partial

from macad.reports import study_charts as charts
from macad.reports.blocks import (
    NOTHING,
    Block,
    Charts,
    Heading,
    Rows,
    Text,
    cell,
    share_cell,
    the_rest,
    without_empty_columns,
)
from macad.studies.life_study import TITLES, AsRepaired, LifeStudy
from macad.studies.repairs import DowntimeShare, RepairStudy
from macad.wording.figures import counted, figure
from macad.wording.sentences import Wording

_SYMBOLS = {"shape": "β", "scale": "η", "sd": "σ", "log_mean": "μ of ln", "log_sd": "σ of ln"}
_MOST_ROWS = 15


def study_blocks(result: LifeStudy, say: Wording) -> list[Block]:
    facts = f"{counted(result.failures, 'failure')} and "
    facts += counted(result.suspensions, "suspension")
    if found := result.found_at_inspection:
        facts += f"; {found:,} found only at an inspection"
    if result.mean:
        facts += f"; mean {figure(result.mean, 5)}"
    facts += f". {say('studies.ages-in', unit=result.unit)}" if result.unit else "."
    blocks: list[Block] = [Text(facts, "muted"), Text(result.summary, "advice")]
    blocks += [Text(note, "warning") for note in result.notes]
    if start := result.watched_from:
        blocks.append(Text(say("studies.watched-late", age=figure(start)), "warning"))
    if result.as_repaired:
        blocks.append(Text(_as_repaired(result.as_repaired, say), "warning"))
    if not result.failures:
        return blocks
    bics = {name: fit.bic for name, fit in result.distributions.items()}
    blocks += _distributions(result, "BIC", bics, say)
    blocks.append(Text(say("studies.reading-the-fits"), "muted"))
    draws = [charts.reliability_chart, charts.weibull_paper]
    blocks += [Charts([partial(draw, result) for draw in draws]), Heading("By classes of age")]
    headings = ["Age", "Failures", "Suspensions", "Survivors", "Density", "Hazard", "Reliability"]
    classes = result.classes[: 2 * _MOST_ROWS]
    rows = [
        [
            f"{cell(each.start, 4)} to {cell(each.end, 4)}",
            *map(cell, (each.failures, each.suspensions, each.survivors)),
            *map(cell, (each.density, each.hazard, each.reliability)),
        ]
        for each in classes
    ]
    blocks.append(Rows(headings, rows))
    blocks += the_rest(len(classes), len(result.classes), "classes")
    if line := result.graphical:
        parameters = _parameters({"shape": line.shape, "scale": line.scale})
        blocks.append(Text(say("studies.graphical-estimate", parameters=parameters)))
    draws_by_class = [partial(charts.class_chart, result, key) for key in ("density", "hazard")]
    return [*blocks, Charts(draws_by_class)]


def _as_repaired(process: AsRepaired, say: Wording) -> str:
    return say(
        "studies.as-repaired",
        watched=figure(process.watched),
        shape=cell(process.shape),
        laplace=cell(process.laplace),
        verdict=process.verdict,
        share=figure(process.mean_share_of_watch, 2),
    )


def _parameters(parameters: Mapping[str, float]) -> str:
    return ", ".join(f"{_SYMBOLS.get(key, key)} {figure(v, 4)}" for key, v in parameters.items())


def _distributions(
    result: LifeStudy | RepairStudy, heading: str, column: Mapping[str, float | None], say: Wording
) -> list[Block]:
    """`column` is the figure, by family, that stands under `heading`."""
    fits = result.distributions
    rows = [
        [
            TITLES[name].capitalize().replace("weibull", "Weibull")
            + (" (best)" if name == result.best else ""),
            _parameters(fit.parameters),
            f"{fit.log_likelihood:.2f}",
            NOTHING if column[name] is None else f"{column[name]:.1f}",
            cell(fit.anderson_darling),
            cell(fit.anderson_darling_p, 2),
            cell(fit.kolmogorov_smirnov),
            cell(fit.kolmogorov_smirnov_p, 2),
        ]
        for name, fit in fits.items()
        if fit.parameters
    ]
    headings = ["Distribution", "Parameters", "ln L", heading, "A–D A²", "p", "K–S D", "p"]
    missing = [
        Text(say("studies.no-fit", distribution=TITLES[name], reason=fit.reason), "muted")
        for name, fit in fits.items()
        if fit.reason
    ]
    return [Heading("Distributions"), *([Rows(headings, rows, 2)] if rows else []), *missing]


def repair_blocks(result: RepairStudy, say: Wording) -> list[Block]:
    hours = {
        "Mean": result.mean,
        "σ": result.sd,
        "Median": result.median,
        "90% within": result.time_90,
        "Total": result.total,
    }
    within = {name: fit.time_90 for name, fit in result.distributions.items()}
    blocks: list[Block] = [
        Text(result.summary, "advice"),
        *(Text(note, "warning") for note in result.notes),
        Rows(["", *hours], [["Hours", *(cell(each, 4) for each in hours.values())]]),
        Text(say("studies.suggested-operation", operation=result.suggested_operation)),
        *_distributions(result, "90% within, h", within, say),
    ]
    named: list[tuple[str, DowntimeShare]]
    if len(result.subsystems) > 1:
        kind, key = "subsystems", "component"
        named = [(each.component or "not stated", each) for each in result.subsystems]
    else:
        kind, key = "modes", "mode"
        named = [(each.mode or "not stated", each) for each in result.modes]
    bars = [(name, each.total) for name, each in named]
    bar_chart = partial(charts.bar_chart, bars, "Downtime, hours", f"Downtime by {key}")
    blocks.append(Charts([partial(charts.maintainability_chart, result), bar_chart]))

    parts = {**result.downtime, **{f"Active: {k}": v for k, v in result.phases.items()}}
    rows = [
        [name.capitalize(), cell(part.mean), share_cell(part.share)]
        for name, part in parts.items()
        if part
    ]
    if rows:
        blocks += [Heading("Where the time goes"), Rows(["Time", "Hours a repair", "Share"], rows)]
        if absent := [name for name, part in result.downtime.items() if not part]:
            text = say("studies.time-not-recorded", parts=" and ".join(absent))
            blocks.append(Text(text, "muted"))
    if len(named) > 1:
        weighted = any(abs(each.share - each.unweighted_share) > 1e-9 for _, each in named)
        rows = [
            [
                name,
                each.suggested_operation,
                *map(cell, (each.count, each.mean, each.total)),
                share_cell(each.share),
                share_cell(each.unweighted_share if weighted else None),
            ]
            for name, each in named[:_MOST_ROWS]
        ]
        headings = [key.title(), "Suggested operation", "Repairs", "Mean, h", "Total, h", "Share"]
        table = Rows([*headings, "Each repair once"], rows, 2)
        blocks += [Heading(f"By {key}"), without_empty_columns(table)]
        blocks += the_rest(len(rows), len(named), kind)
    return blocks
