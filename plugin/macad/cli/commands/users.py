from pathlib import Path
from typing import TYPE_CHECKING

import click

from macad.cli import options
from macad.cli.accounts import ROLES, opened_store, read_password, show_accounts

if TYPE_CHECKING:
    from macad.review.store.database import Store


@click.group("users")
def command() -> None:
    """Say who may sign in to the pages.

    A viewer reads. A planner also decides and edits. An approver is needed for extensions and for
    safety-critical parts. A password is asked for, or read from standard input.
    """


def _show(store: "Store", output: str, done: str = "") -> None:
    from macad.web import accounts, tables

    show_accounts("users", accounts.listing(store, tables.users), output, done)


@command.command("add")
@click.argument("name")
@click.option("--role", type=ROLES, default="planner", show_default=True)
@options.config
@options.output_format
def add(name: str, role: str, config: Path | None, output: str) -> None:
    """Add a user. From the first one on, the pages ask everybody to sign in."""
    from macad.web import accounts, roles

    with opened_store(config) as store:
        accounts.add_user(store, name, roles.Role[role.upper()], read_password())
        _show(store, output, f"Added {name}, as {role}.")


@command.command("list")
@options.config
@options.output_format
def list_users(config: Path | None, output: str) -> None:
    """List the users and their roles."""
    with opened_store(config) as store:
        _show(store, output)


@command.command("password")
@click.argument("name")
@options.config
@options.output_format
def password(name: str, config: Path | None, output: str) -> None:
    """Set a user's password, and sign them out."""
    from macad.web import accounts

    with opened_store(config) as store:
        accounts.set_password(store, name, read_password())
        _show(store, output, f"Changed the password of {name}.")


@command.command("role")
@click.argument("name")
@click.argument("role", type=ROLES)
@options.config
@options.output_format
def change_role(name: str, role: str, config: Path | None, output: str) -> None:
    """Give a user another role, and sign them out."""
    from macad.web import accounts, roles

    with opened_store(config) as store:
        accounts.set_role(store, name, roles.Role[role.upper()])
        _show(store, output, f"The role of {name} is now {role}.")


@command.command("remove")
@click.argument("name")
@options.config
@options.output_format
def remove(name: str, config: Path | None, output: str) -> None:
    """Remove a user. Their decisions stay in the log."""
    from macad.web import accounts

    with opened_store(config) as store:
        accounts.remove_user(store, name)
        _show(store, output, f"Removed {name}.")
