from functools import partial
from pathlib import Path

import click

from macad.cli import options


@click.command("cycles")
@click.argument("component", required=False)
@options.config
@options.out
@options.output_format
def command(component: str | None, config: Path | None, out: Path | None, output: str) -> None:
    """Check whether each applied change worked, cycle by cycle.

    The failures since a change are set against those predicted under the old and the new interval.
    The verdict is "working", "too early to tell", "worse: revert", or "worse: do not revert" where
    a shortened part still wears out.
    """
    from macad.cli.study_output import show
    from macad.reports.cycle_blocks import cycle_blocks
    from macad.review import Review

    settings = options.settings_from(config)
    with Review(settings) as review:
        result = review.follow_up(component)
        blocks_of = partial(cycle_blocks, say=review.wording())
    show("Cycle by cycle", result, blocks_of, out and out / "cycles.html", output, settings)
