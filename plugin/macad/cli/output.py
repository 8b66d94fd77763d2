"""Results to standard output; warnings and progress to standard error."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from rich.console import Console

Item = TypeVar("Item")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FEWEST_FOR_A_BAR = 200
_PIPED_WIDTH = 110


def printable(text: str) -> str:
    """Users' text without the control characters that would drive a terminal."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def print_json(document: object) -> None:
    # Several times quicker than the standard library on a fleet's worth of proposals.
    from pydantic_core import to_json

    from macad.common.results import plain

    document, indent = plain(document), 2 if sys.stdout.isatty() else None
    click.echo(
        to_json(
            document, indent=indent, inf_nan_mode="null", ensure_ascii=True, fallback=_python_number
        )
    )


def _python_number(value: Any) -> Any:
    """A numpy scalar as Python's own."""
    return value.item()


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        click.echo(f"Warning: {printable(message)}", err=True)


def console() -> "Console":
    """Markup is off: a component named [red] stays a name."""
    from rich.console import Console

    width = None if sys.stdout.isatty() else _PIPED_WIDTH
    return Console(markup=False, highlight=False, emoji=False, width=width)


def say(text: str = "", style: str = "", indent: int = 0) -> None:
    """A paragraph, wrapped to the terminal."""
    import shutil
    import textwrap

    width = min(shutil.get_terminal_size().columns, _PIPED_WIDTH)
    wrapped = textwrap.fill(
        printable(text),
        width if sys.stdout.isatty() else _PIPED_WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent and indent + 2),
        break_long_words=False,
        break_on_hyphens=False,
    )
    click.secho(wrapped, bold=style == "bold" or None, dim=style == "dim" or None)


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """The first `text_columns` are set left, and the figures after them right."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    colours = {"unacceptable": "red", "undesirable": "yellow", "acceptable": "green"}
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, heading in enumerate(headings):
        table.add_column(
            Text(printable(heading)),
            justify="left" if index < text_columns else "right",
            overflow="fold",
        )
    for row in rows:
        table.add_row(*(Text(printable(cell), colours.get(cell, "")) for cell in row))
    console().print(table)


def progress(
    items: Iterable[Item], total: int, label: str = "Analysing", fewest: int = _FEWEST_FOR_A_BAR
) -> Iterable[Item]:
    if total < fewest or not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, label, total, console=Console(stderr=True), transient=True)
