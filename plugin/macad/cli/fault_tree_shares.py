"""What `criteria` and `tree` share: the running time of the machines that a tree names."""

from pathlib import Path

from macad.case.fault_tree_setup import RunningShare
from macad.cli import options
from macad.cli.output import warn
from macad.hazards.criteria import has_meters, running_shares, unmetered
from macad.risk.fault_trees.model import FaultTree


def read_shares(tree: FaultTree, config: Path | None) -> dict[str, RunningShare]:
    if not has_meters(tree):
        return running_shares(tree, None)
    from macad.io.wording_files import load_wording

    lives, settings = None, options.settings_from(config)
    if settings.source.url:
        from macad.pipeline.analysing import lives_of, read_records

        lives = lives_of(read_records(settings), settings)
    shares = running_shares(tree, lives)
    warn(unmetered(tree, shares, lives, load_wording(settings)))
    return shares
