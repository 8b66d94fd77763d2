"""What `macad study` and `macad repairs` show."""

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
from macad.studies.life_study import TITLES
from macad.studies.results import Json
from macad.wording.figures import counted, figure

_SYMBOLS = {"shape": "β", "scale": "η", "sd": "σ", "log_mean": "μ of ln", "log_sd": "σ of ln"}
_MOST_ROWS = 15


def study_blocks(result: Json) -> list[Block]:
    facts = f"{counted(result['failures'], 'failure')} and "
    facts += counted(result["suspensions"], "suspension")
    if found := result["found_at_inspection"]:
        facts += f"; {found:,} found only at an inspection"
    if result["mean"]:
        facts += f"; mean {figure(result['mean'], 5)}"
    facts += f". Ages are in {result['unit']}." if result["unit"] else "."
    blocks: list[Block] = [Text(facts, "muted"), Text(result["summary"], "advice")]
    blocks += [Text(note, "warning") for note in result["notes"]]
    if start := result["watched_from"]:
        text = f"No part was watched before age {figure(start)}: curves and classes start there."
        blocks.append(Text(text, "warning"))
    if result["as_repaired"]:
        blocks.append(Text(_as_repaired(result["as_repaired"]), "warning"))
    if not result["failures"]:
        return blocks
    blocks += _distributions(result, "BIC", "bic")
    blocks.append(
        Text(
            "The lowest BIC is best: it is the likelihood, less a charge for each parameter. A p "
            "of 0.05 or less marks a poor fit; it allows for fitted parameters and suspensions.",
            "muted",
        )
    )
    draws = [charts.reliability_chart, charts.weibull_paper]
    blocks += [Charts([partial(draw, result) for draw in draws]), Heading("By classes of age")]
    keys = ("failures", "suspensions", "survivors", "density", "hazard", "reliability")
    classes = result["classes"][: 2 * _MOST_ROWS]
    rows = [
        [f"{cell(each['start'], 4)} to {cell(each['end'], 4)}", *(cell(each[key]) for key in keys)]
        for each in classes
    ]
    blocks.append(Rows(["Age", *(key.title() for key in keys)], rows))
    blocks += the_rest(len(classes), len(result["classes"]), "classes")
    if line := result["graphical"]:
        text = "The graphical estimate, a line through the first and the last class on Weibull "
        blocks.append(Text(f"{text}paper: {_parameters(line)}."))
    draws_by_class = [partial(charts.class_chart, result, key) for key in ("density", "hazard")]
    return [*blocks, Charts(draws_by_class)]


def _as_repaired(process: Json) -> str:
    return (
        f"These are ages of repaired machines, each watched for {figure(process['watched'])}, and "
        f"not lives. As a power-law process they give β {cell(process['shape'])} and Laplace's U "
        f"{cell(process['laplace'])}: {process['verdict']}. A Weibull shape above 1 below is "
        f"therefore no proof of wear. The mean time is "
        f"{figure(process['mean_share_of_watch'], 2)} of the time watched."
    )


def _parameters(parameters: Json) -> str:
    return ", ".join(f"{_SYMBOLS.get(key, key)} {figure(v, 4)}" for key, v in parameters.items())


def _distributions(result: Json, heading: str, key: str) -> list[Block]:
    fits = result["distributions"]
    rows = [
        [
            TITLES[name].capitalize().replace("weibull", "Weibull")
            + (" (best)" if name == result["best"] else ""),
            _parameters(fit["parameters"]),
            f"{fit['log_likelihood']:.2f}",
            NOTHING if fit[key] is None else f"{fit[key]:.1f}",
            cell(fit["anderson_darling"]),
            cell(fit["anderson_darling_p"], 2),
            cell(fit["kolmogorov_smirnov"]),
            cell(fit["kolmogorov_smirnov_p"], 2),
        ]
        for name, fit in fits.items()
        if fit["parameters"]
    ]
    headings = ["Distribution", "Parameters", "ln L", heading, "A–D A²", "p", "K–S D", "p"]
    missing = [
        Text(f"No {TITLES[name]} fit: {fit['reason']}.", "muted")
        for name, fit in fits.items()
        if fit["reason"]
    ]
    return [Heading("Distributions"), *([Rows(headings, rows, 2)] if rows else []), *missing]


def repair_blocks(result: Json) -> list[Block]:
    keys = {
        "mean": "Mean",
        "sd": "σ",
        "median": "Median",
        "time_90": "90% within",
        "total": "Total",
    }
    blocks: list[Block] = [
        Text(result["summary"], "advice"),
        *(Text(note, "warning") for note in result["notes"]),
        Rows(["", *keys.values()], [["Hours", *(cell(result[key], 4) for key in keys)]]),
        Text(f'Outages of this length suggest operation = "{result["suggested_operation"]}".'),
        *_distributions(result, "90% within, h", "time_90"),
    ]
    kind, key = ("subsystems", "component") if len(result["subsystems"]) > 1 else ("modes", "mode")
    named = [(each[key] or "not stated", each) for each in result[kind]]
    bars = [(name, each["total"]) for name, each in named]
    bar_chart = partial(charts.bar_chart, bars, "Downtime, hours", f"Downtime by {key}")
    blocks.append(Charts([partial(charts.maintainability_chart, result), bar_chart]))

    parts = {**result["downtime"], **{f"Active: {k}": v for k, v in result["phases"].items()}}
    rows = [
        [name.capitalize(), cell(part["mean"]), share_cell(part["share"])]
        for name, part in parts.items()
        if part
    ]
    if rows:
        blocks += [Heading("Where the time goes"), Rows(["Time", "Hours a repair", "Share"], rows)]
        if absent := [name for name, part in result["downtime"].items() if not part]:
            blocks.append(Text(f"Not recorded: {' and '.join(absent)} time.", "muted"))
    if len(named) > 1:
        weighted = any(abs(each["share"] - each["unweighted_share"]) > 1e-9 for _, each in named)
        rows = [
            [
                name,
                each["suggested_operation"],
                *(cell(each[figure_key]) for figure_key in ("count", "mean", "total")),
                share_cell(each["share"]),
                share_cell(each["unweighted_share"] if weighted else None),
            ]
            for name, each in named[:_MOST_ROWS]
        ]
        headings = [key.title(), "Suggested operation", "Repairs", "Mean, h", "Total, h", "Share"]
        table = Rows([*headings, "Each repair once"], rows, 2)
        blocks += [Heading(f"By {key}"), without_empty_columns(table)]
        blocks += the_rest(len(rows), len(named), kind)
    return blocks
