from pathlib import Path

import click

from macad.cli import options


@click.command("rules")
@click.argument("source", required=False)
@click.option(
    "--try",
    "tried",
    multiple=True,
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Show which proposals this rule file, or the [rules] of this settings file, would change. "
    "May be repeated.",
)
@options.config
@options.output_format
def command(source: str | None, tried: tuple[Path, ...], config: Path | None, output: str) -> None:
    """Show the rules in force, and run their examples.

    With --try, the records are analysed under the rules in force and under the changed ones; SOURCE
    is then a history file or a database URL, by default the one in macad.toml. Nothing is adopted
    or stored. It exits with 1 if an example fails.
    """
    from macad.cli.output import print_json, progress
    from macad.cli.rules_text import print_rules
    from macad.errors import MacadError
    from macad.rulebook.report import rules_report
    from macad.wording.figures import counted

    report, setup = rules_report(options.settings_from(config, source), tried, progress)
    if output == "json":
        print_json(report)
    else:
        print_rules(report, setup.say)
    if failed := sum(each.outcome == "failed" for each in report.examples):
        raise MacadError(f"{counted(failed, 'example')} failed. Correct the rule, or the example.")
