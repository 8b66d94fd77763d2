from pathlib import Path
from typing import TYPE_CHECKING

import click

from macad.cli import options

if TYPE_CHECKING:
    from macad.errors import MacadError
    from macad.review import PassResult, Review


@click.command("watch")
@options.config
@click.option(
    "--poll",
    type=float,
    default=60.0,
    metavar="SECONDS",
    help="How long to wait between looks at the host. Default: 60.",
)
@options.output_format
def command(config: Path | None, poll: float, output: str) -> None:
    """Keep the stored proposals up to date, until stopped.

    It notices late, edited and deleted records, and changed tasks, settings and rules. A host that
    is down is tried again, at longer and longer intervals. JSON comes as one line a pass.
    """
    import signal
    from contextlib import suppress

    from macad.pipeline.setup_loading import load_setup
    from macad.review import Review

    if not 0.01 <= poll <= 86_400 * 31:
        raise click.BadParameter("give seconds, from 0.01 to a month.", param_hint="--poll")
    # Safe at any moment: every step is a transaction.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), Review.open(config) as review:
        load_setup(review.settings())
        click.echo(f"Watching, every {poll:g} s. Stop with Ctrl+C.", err=True)
        review.watch(poll, listener=_Reporter(review, output))


class _Reporter:
    """Silent while nothing happens, so that the service's log stays readable."""

    def __init__(self, review: "Review", output: str) -> None:
        self.review, self.output = review, output
        self.warned: list[str] = []
        self.speak = True

    def __call__(self, outcome: "PassResult | MacadError", wait: float) -> None:
        import json
        from dataclasses import asdict

        from macad.cli.output import printable, warn
        from macad.cli.review_text import pass_summary, pass_warnings
        from macad.common.results import plain
        from macad.review import now

        if isinstance(outcome, Exception):
            warn([f"{now()} {outcome} Next try in {wait:g} s."])
            self.speak = True
            return
        warnings = pass_warnings(outcome)
        warn(each for each in warnings if each not in self.warned)
        self.warned = warnings
        if not (outcome.analysed or self.speak):
            return
        self.speak = False
        opened = self.review.proposals(status="open").items if outcome.opened else []
        new = set(outcome.opened)
        opened = [each for each in opened if each.id in new]
        if self.output == "json":
            click.echo(json.dumps({"at": now(), "proposals": plain(opened), **asdict(outcome)}))
            return
        click.echo(f"{now()} {pass_summary(outcome)}")
        for each in opened:
            click.echo(printable(f"  {each.id}: {each.summary}"))
