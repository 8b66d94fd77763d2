"""What `criteria` and `tree` share: the running time of the machines that a tree names."""

from pathlib import Path

from macad.case.fault_tree_setup import RunningShare
from macad.cli import options
from macad.cli.output import warn
from macad.hazards.criteria import has_meters, running_shares, unmetered
from macad.risk.fault_trees.model import FaultTree


def read_shares(tree: FaultTree, config: Path | None) -> dict[str, RunningShare]:
    lives = None
    if has_meters(tree) and (settings := options.settings_from(config)).source.url:
        from macad.pipeline.analysing import lives_of, read_records

        lives = lives_of(read_records(settings), settings)
    shares = running_shares(tree, lives)
    warn(unmetered(tree, shares, lives))
    return shares
