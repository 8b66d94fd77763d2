from pathlib import Path

import click

from macad.cli import options
from macad.cli.accounts import ROLES, opened_review, read_password, show_accounts


@click.group("users")
def command() -> None:
    """Say who may sign in to the pages.

    A viewer reads. A planner also decides and edits. An approver is needed for extensions and for
    safety-critical parts. A password is asked for, or read from standard input.
    """


@command.command("add")
@click.argument("name")
@click.option("--role", type=ROLES, default="planner", show_default=True)
@options.config
@options.output_format
def add(name: str, role: str, config: Path | None, output: str) -> None:
    """Add a user. From the first one on, the pages ask everybody to sign in."""
    from macad.review import Role

    with opened_review(config) as review:
        review.accounts.add_user(name, Role[role.upper()], read_password())
        show_accounts("users", review.accounts.users(), output, f"Added {name}, as {role}.")


@command.command("list")
@options.config
@options.output_format
def list_users(config: Path | None, output: str) -> None:
    """List the users and their roles."""
    with opened_review(config) as review:
        show_accounts("users", review.accounts.users(), output)


@command.command("password")
@click.argument("name")
@options.config
@options.output_format
def password(name: str, config: Path | None, output: str) -> None:
    """Set a user's password, and sign them out."""
    with opened_review(config) as review:
        review.accounts.set_password(name, read_password())
        show_accounts("users", review.accounts.users(), output, f"Changed the password of {name}.")


@command.command("role")
@click.argument("name")
@click.argument("role", type=ROLES)
@options.config
@options.output_format
def change_role(name: str, role: str, config: Path | None, output: str) -> None:
    """Give a user another role, and sign them out."""
    from macad.review import Role

    with opened_review(config) as review:
        review.accounts.set_role(name, Role[role.upper()])
        show_accounts(
            "users", review.accounts.users(), output, f"The role of {name} is now {role}."
        )


@command.command("remove")
@click.argument("name")
@options.config
@options.output_format
def remove(name: str, config: Path | None, output: str) -> None:
    """Remove a user. Their decisions stay in the log."""
    with opened_review(config) as review:
        review.accounts.remove_user(name)
        show_accounts("users", review.accounts.users(), output, f"Removed {name}.")
