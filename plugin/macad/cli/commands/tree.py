import atexit
import math
import os
import sys
from dataclasses import replace
from pathlib import Path

import click

from macad.cli import options
from macad.cli.output import print_json, warn


def _finite(_context: click.Context, _option: click.Parameter, value: float) -> float:
    if math.isnan(value):
        raise click.BadParameter("give a number.")
    return value


def _leave_at_once(code: int) -> None:
    """One call of the diagram library may run on for minutes, and cannot be interrupted."""
    from macad.risk.fault_trees.limits import still_working

    if still_working():
        sys.stderr.flush()
        os._exit(code)


@click.command("tree")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--mission-time",
    type=click.FloatRange(0, 1e9, min_open=True),
    callback=_finite,
    default=8760.0,
    metavar="HOURS",
    help="The length of a mission. Default: 8760.",
)
@click.option("--probability-only", is_flag=True, help="Skip frequency, cut sets and importance.")
@click.option("--top", metavar="GATE", help="Take this gate as the top event.")
@click.option(
    "--cut-sets",
    type=click.IntRange(0, 100_000),
    metavar="N",
    help="List the N likeliest cut sets. Default: 20 as text, 100 as JSON.",
)
@click.option(
    "--simulate",
    type=click.IntRange(2, 10_000_000),
    is_flag=False,
    flag_value=10_000,
    metavar="[MISSIONS]",
    help="Also simulate so many missions. Default: 10,000.",
)
@click.option("--seed", type=click.IntRange(0), default=1, help="For the simulation. Default: 1.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0, min_open=True),
    callback=_finite,
    default=120.0,
    metavar="SECONDS",
    help="Refuse a tree that takes longer. Default: 120.",
)
@click.option(
    "--memory-limit",
    type=click.IntRange(10, 64_000),
    default=2000,
    metavar="MB",
    help="Refuse a tree whose diagrams take more. Default: 2000.",
)
@options.config
@options.out
@options.output_format
def command(
    file: Path,
    mission_time: float,
    probability_only: bool,
    top: str | None,
    cut_sets: int | None,
    simulate: int | None,
    seed: int,
    time_limit: float,
    memory_limit: int,
    config: Path | None,
    out: Path | None,
    output: str,
) -> None:
    """Solve a fault tree: probability, frequency, cut sets, importance.

    FILE is in TOML or Open-PSA XML. An event that names a component takes its figures from the
    history in macad.toml. With --out, the tree is drawn on a page, tree.html.
    """
    from macad.io.fault_tree_files import read_fault_tree
    from macad.risk.fault_trees.figures import CUT_SETS_LISTED, exact_figures
    from macad.risk.fault_trees.limits import Budget, TooLarge

    tree = read_fault_tree(file, mission_time, top)
    warn(tree.warnings())
    if tree.unknowns:
        from macad.cli.fault_tree_shares import read_shares
        from macad.risk.fault_trees.criteria import at_x, solve_for_x

        shares = {name: each.share for name, each in read_shares(tree, config).items()}
        tree = at_x(tree, x := solve_for_x(tree, shares), shares)
        warn([f"x is taken at its upper criterion, {x:.4g}: see `macad criteria`."])
    if tree.links:
        from macad.pipeline.analysing import fed_fault_tree

        tree, notes = fed_fault_tree(tree, options.settings_from(config))
        warn(notes)
    if cut_sets is None:
        cut_sets = CUT_SETS_LISTED if output == "json" else 20
    budget = Budget(tree.place, time_limit, memory_limit)
    try:
        figures = exact_figures(tree, mission_time, budget, probability_only, cut_sets)
    except (TooLarge, KeyboardInterrupt) as error:
        atexit.register(_leave_at_once, getattr(error, "exit_code", 1))
        raise
    if simulate:
        from macad.risk.fault_trees import simulation

        simulated = simulation.simulate(tree, mission_time, simulate, seed, budget)
        figures = replace(figures, simulation=simulated)
    if out is not None:
        from macad.reports.hazards import write_fault_tree_page

        page = write_fault_tree_page(tree, figures, options.settings_from(config), out)
        click.echo(f"Page: {page}", err=True)
    if output == "json":
        print_json(figures)
    else:
        from macad.cli.fault_tree_text import print_fault_tree

        print_fault_tree(tree, figures)
