from pathlib import Path

import click

from macad.cli import options
from macad.cli.output import print_json, say
from macad.errors import InputError
from macad.wording.figures import counted, listed

_NAMES_SHOWN = 8
_KINDS = {"csv": "", "sql": " The database is of no known host."}


@click.command("init")
@click.argument("source")
@click.option(
    "--config",
    type=click.Path(path_type=Path),
    default="macad.toml",
    help="The settings file to write. Default: macad.toml.",
)
@click.option("--force", is_flag=True, help="Replace the settings file if it exists.")
@click.option("--adapter", metavar="NAME", help="The kind of host. Default: detected.")
@click.option("--sheet", metavar="NAME", help="The workbook's sheet that holds the history.")
@click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1251.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark.")
@click.option(
    "--date-order",
    type=click.Choice(["day-first", "month-first", "year-first"]),
    help="How to read 01/02/03.",
)
@options.output_format
def command(source: str, config: Path, force: bool, output: str, **keys: str | None) -> None:
    """Draft a commented macad.toml for a host or a file.

    SOURCE is a database URL, such as postgresql://reader@server/pms, or an exported history.
    The host is only read, and no password is written.
    """
    from macad.onboarding.draft import write_settings

    given = {key: value for key, value in keys.items() if value is not None}
    try:
        draft = write_settings(source, config, given, force)
    except InputError as error:
        # The readers name a setting, but there is no settings file to put it in yet.
        named = [key for key in keys if key not in given and f"{key} = " in str(error)]
        if not named:
            raise
        flag = named[0].replace("_", "-")
        raise InputError(f"{error}\nTo `macad init`, give it as --{flag}.") from None
    if output == "json":
        print_json(draft)
        return
    kind = _KINDS.get(draft.adapter, f" The host is {draft.adapter}.")
    say(f"Wrote {listed([draft.config, *draft.files])}.{kind}", "bold")
    if names := draft.components:
        more = ", …" if len(names) > _NAMES_SHOWN else "."
        say(f"Found {counted(len(names), 'component')}: {', '.join(names[:_NAMES_SHOWN])}{more}")
    say()
    say("Left to do", "bold")
    for number, step in enumerate(draft.to_do, 1):
        for index, line in enumerate(step.splitlines()):
            say(line if index else f"{number}. {line}", indent=4 if index else 2)
