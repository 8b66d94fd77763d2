"""All that `macad rules` gives."""

from collections.abc import Sequence
from pathlib import Path

from macad.case.setup import SiteSetup
from macad.pipeline.analysing import Progress
from macad.pipeline.fleet import analyse_fleet
from macad.pipeline.setup_loading import load_setup
from macad.review import Review, has_store
from macad.rulebook.describing import RulesInForce, rules_in_force
from macad.rulebook.examples import ExampleResult, run_examples
from macad.rulebook.trying import ChangedProposal, changed_proposals, with_tried
from macad.settings.model import Settings


class RulesReport(RulesInForce):
    """With files to try, the rules and examples are theirs, and `changes` is what they would do."""

    examples: list[ExampleResult]
    components: int | None = None
    changes: list[ChangedProposal] | None = None


def rules_report(
    settings: Settings, tried: Sequence[Path], progress: Progress | None = None
) -> tuple[RulesReport, SiteSetup]:
    changed = with_tried(settings, tried)
    setup = load_setup(changed)
    described, examples = vars(rules_in_force(setup)), run_examples(changed, setup.rules)
    if not tried:
        return RulesReport(**described, examples=examples), setup
    if has_store(settings):
        # A pass also goes by the pages' edits, the excluded records and its earlier analyses.
        with Review(settings) as review:
            before, after = review.preview([settings, changed], progress)
    else:
        before, after = (
            analyse_fleet(each, progress).result.components for each in (settings, changed)
        )
    changes = changed_proposals(before, after)
    return RulesReport(
        **described, examples=examples, components=len(before), changes=changes
    ), setup
