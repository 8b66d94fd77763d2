from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from macad.cli import options
from macad.cli.output import print_json, print_table, say
from macad.wording.figures import counted, span

if TYPE_CHECKING:
    from macad.onboarding.health import ComponentHealth, Health, NotedRow
    from macad.wording.sentences import Wording

_COMPONENTS_SHOWN = 40
_WARNINGS_OF_A_KIND = 3
_ORIGINS = {"host": "the host's task", "settings": "the settings", "records": "inferred"}


@click.command("check")
@click.argument("source", required=False)
@click.option("--rows", is_flag=True, help="List every row set aside, component and warning.")
@options.config
@options.as_of
@options.output_format
def command(source: str | None, rows: bool, config: Path | None, output: str, **flags: Any) -> None:
    """Test the connection, and report on the data.

    SOURCE is a file or a database URL; by default the one in macad.toml. Nothing is created or
    changed, so a read-only account will do.
    """
    from macad.io.wording_files import load_wording
    from macad.onboarding.health import check_source

    settings = options.settings_from(config, source, **flags)
    report = check_source(settings, all_rows=rows)
    if output == "json":
        print_json(report)
        return
    wording = load_wording(settings)
    _show_rows(report, wording)
    _show_components(report.components, None if rows else _COMPONENTS_SHOWN, wording)
    _show_warnings(report, None if rows else _WARNINGS_OF_A_KIND, wording)
    _heading("Write-back")
    say(report.write_back.text, indent=2)


def _heading(text: str) -> None:
    say()
    say(text, "bold")


def _show_rows(report: "Health", wording: "Wording") -> None:
    source, data = report.source, report.data
    verb = "Connected to" if source.is_database else "Read"
    host = "" if source.adapter == "csv" else f" ({source.adapter})"
    say(f"{verb} {source.place}{host}.", "bold")
    counts = {"used": f"{data.used:,}", "set_aside": f"{data.rows - data.used:,}"}
    say(wording("studies.rows-checked", rows=counted(data.rows, "row"), **counts))
    for title, reasons, rows in (
        ("Set aside", data.set_aside, report.rows.set_aside),
        ("Used after a correction", data.corrected, report.rows.corrected),
    ):
        if reasons:
            _heading(title)
        for reason, count in sorted(reasons.items(), key=lambda item: -item[1]):
            listed = rows.get(reason, [])
            places = ", ".join(_place(row, source.is_database) for row in listed)
            more = ", … (--rows lists all)" if count > len(listed) else ""
            say(f"{count:,} × {reason}: {'row' if count == 1 else 'rows'} {places}{more}", indent=2)
    for unit, time in data.time_of_unknown_age.items():
        if time:
            say()
            say(wording("studies.before-first-renewal", time=span(time, unit)))


def _place(row: "NotedRow", is_database: bool) -> str:
    return f"{row.row} (id {row.id})" if is_database and row.id else str(row.row)


def _show_components(
    components: list["ComponentHealth"], most: int | None, wording: "Wording"
) -> None:
    enough = sum(each.enough for each in components)
    _heading(f"{counted(len(components), 'component')}, {enough:,} with enough data")
    if components:
        print_table(
            ["Component", "Data", "Interval in force", "Failures", "Suspensions"],
            map(_row, components[:most]),
            text_columns=3,
        )
    if hidden := len(components) - len(components[:most]):
        say(wording("studies.more-components", number=f"{hidden:,}"))
    if unclassed := sum("safety" in each.assumed for each in components):
        say(wording("studies.safety-assumed", number=f"{unclassed:,}"))


def _row(each: "ComponentHealth") -> list[str]:
    task = "no task"
    if each.interval and each.interval_from:
        task = f"{span(each.interval, each.unit)} ({_ORIGINS[each.interval_from]})"
    counts = f"{each.failures:,}", f"{each.suspensions:,}"
    return [each.component, each.verdict, task, *counts]


def _show_warnings(report: "Health", most: int | None, wording: "Wording") -> None:
    kinds: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for each in report.components:
        for flag in each.flags:
            kinds[flag.name][flag.text].append(each.component)
    if kinds or report.warnings:
        _heading("Warnings")
    for warning in report.warnings:
        say(f"• {warning}", indent=2)
    for texts in kinds.values():
        for text, names in list(texts.items())[:most]:
            others = len(names) - len(names[:most])
            who = ", ".join(names[:most]) + (f" and {others:,} more" if others else "")
            say(f"• {who}: {text}", indent=2)
        if rest := sum(map(len, list(texts.values())[most:])) if most else 0:
            say(wording("studies.more-warnings", number=f"{rest:,}"), "dim", indent=4)
