from pathlib import Path

import click

from macad.cli import options
from macad.cli.accounts import ROLES, opened_review, show_accounts
from macad.cli.output import print_json


@click.group("tokens")
def command() -> None:
    """Give programs access to the JSON API."""


@command.command("add")
@click.argument("name")
@click.option("--role", type=ROLES, default="viewer", show_default=True)
@options.config
@options.output_format
def add(name: str, role: str, config: Path | None, output: str) -> None:
    """Make a token and print it, once. A viewer's is enough for the webhook."""
    from macad.review import Role

    with opened_review(config) as review:
        token = review.accounts.add_token(name, Role[role.upper()])
    if output == "json":
        print_json({"name": name, "role": role, "token": token})
    else:
        click.echo(token)
    click.echo("Keep this token now: only its hash is stored.", err=True)


@command.command("list")
@options.config
@options.output_format
def list_tokens(config: Path | None, output: str) -> None:
    """List the tokens' names and roles."""
    with opened_review(config) as review:
        show_accounts("tokens", review.accounts.tokens(), output)


@command.command("remove")
@click.argument("name")
@options.config
@options.output_format
def remove(name: str, config: Path | None, output: str) -> None:
    """End a token at once."""
    with opened_review(config) as review:
        review.accounts.remove_token(name)
        show_accounts("tokens", review.accounts.tokens(), output, f"Removed {name}.")
