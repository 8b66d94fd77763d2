from pathlib import Path

import click

from macad.cli import options
from macad.cli.output import print_json, print_table, say, warn
from macad.common.results import Result
from macad.wording.figures import figure


class EventShare(Result):
    share: float
    source: str


class DerivedCriteria(Result):
    """`tolerated` is the top event's chance; `shares` are of the time running, by event."""

    upper: float
    lower: float
    years: float | None
    tolerated: float
    shares: dict[str, EventShare]


@click.command("criteria")
@click.argument("file", type=click.Path(path_type=Path))
@options.config
@options.output_format
def command(file: Path, config: Path | None, output: str) -> None:
    """Derive the risk criteria from a fault tree.

    Solves FILE for the chance x that each critical failure mode may have. An event that names an
    asset takes its share of running time from the history in macad.toml.
    """
    from macad.cli.fault_tree_shares import read_shares
    from macad.hazards.criteria import derive
    from macad.io.fault_tree_files import read_fault_tree

    tree = read_fault_tree(file)
    warn(tree.warnings())
    shares = read_shares(tree, config)
    criterion = derive(file.stem, tree, shares, None)
    assert tree.tolerated is not None
    if output == "json":
        result = DerivedCriteria(
            upper=criterion.upper,
            lower=criterion.lower,
            years=criterion.years,
            tolerated=tree.tolerated.probability,
            shares={name: EventShare(**each._asdict()) for name, each in shares.items()},
        )
        print_json(result)
        return
    upper, lower = figure(criterion.upper, 4), figure(criterion.lower, 4)
    period = f" within {figure(criterion.years)} years" if criterion.years else ""
    say(tree.title or tree.top, "bold")
    say(f"A chance of {tree.tolerated.probability:.4g}{period} is tolerated.")
    say(f"Upper criterion  {upper}   a risk index above it is unacceptable", indent=2)
    say(f"Lower criterion  {lower}   a risk index up to it is acceptable", indent=2)
    if shares:
        say()
        rows = [[name, each.source, f"{each.share:.0%}"] for name, each in shares.items()]
        print_table(["Event", "Share from", "Time running"], rows, text_columns=2)
