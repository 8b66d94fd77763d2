"""What `users` and `tokens` share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from macad.cli import options
from macad.cli.output import print_json, print_table, printable, warn

if TYPE_CHECKING:
    from macad.review import Account, Review

ROLES = click.Choice(["viewer", "planner", "approver"])


@contextmanager
def opened_review(config: Path | None) -> Iterator["Review"]:
    from macad.review import Review

    settings = options.settings_from(config)
    if settings.file is None:
        # A user added to the wrong store would leave the real pages open.
        warn(["There is no macad.toml here, so this folder's own store is used. See --config."])
    with Review(settings) as review:
        yield review


def read_password() -> str:
    """Never an argument, which other users of the machine and the shell's history would see."""
    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n").removeprefix("\ufeff")


def show_accounts(kind: str, accounts: list["Account"], output: str, done: str = "") -> None:
    """Says what was `done`, or else lists the accounts. JSON always lists them."""
    if output == "json":
        print_json({kind: accounts})
    elif done or not accounts:
        click.echo(printable(done or f"There are no {kind}. Add one with `macad {kind} add NAME`."))
    else:
        rows = [[each.name, each.role, each.created] for each in accounts]
        print_table(["Name", "Role", "Added"], rows, 3)
