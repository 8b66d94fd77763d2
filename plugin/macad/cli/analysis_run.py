"""What `analyse` and `demo` share: analyse, write, print."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from macad.cli.output import print_json, progress, warn
from macad.cli.proposal_text import print_analysis
from macad.pipeline.fleet import analyse_fleet
from macad.settings.model import Settings
from macad.wording.figures import counted


def analyse_and_show(settings: Settings, out: Path | None, output: str) -> None:
    with _no_collection():
        analysis, result = analyse_fleet(settings, progress)
    warn(analysis.warnings)
    orders = 0
    if out is not None:
        from macad.reports.folder import write_results

        orders = write_results(
            analysis, result, out, lambda each: progress(each, len(each), "Writing work orders")
        )
    if output == "json":
        with _no_collection():
            print_json(result)
    else:
        print_analysis(result, analysis.setup.say)
    if out is not None:
        click.echo(
            f"\nReport: {out / 'report.html'}\n"
            f"{counted(orders, 'work order')}: {out / 'work-orders'}",
            err=output == "json",
        )


@contextmanager
def _no_collection() -> Iterator[None]:
    """Results hold no reference cycles, and searching a fleet's worth for them is slow."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
