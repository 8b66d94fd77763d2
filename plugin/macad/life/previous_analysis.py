"""Looking again after every failure, without multiplying false proposals.

A test that errs one time in twenty errs far oftener when it is repeated. So once a look has found
no wear-out, later looks need much stronger evidence of it; and once a look has found no saving,
later looks need a clearer one. Advice that stands keeps the usual limits, so it does not flip.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from macad.life.estimates import ENOUGH_FAILURES, Estimate
from macad.statistics.shape_evidence import ShapeRange

LATER_DOUBT = 0.002
LATER_SAVING = 0.01


class PreviousAnalysis(NamedTuple):
    action: str
    # The modes, None being the whole, whose records were fitted and showed no wear-out.
    unproven: frozenset[str | None]


def confirmed(
    last: PreviousAnalysis | None, mode: str | None, shapes: ShapeRange, estimate: Estimate
) -> bool:
    """Whether wear-out that the bounds show stands up to the earlier looks."""
    if last is None:
        return True
    if mode in last.unproven:
        return shapes.doubt <= LATER_DOUBT
    # Many more looks will follow the first fit, so that one gets no help from the weak prior.
    first_fit = estimate.failures == ENOUGH_FAILURES and not estimate.pooled
    return not (first_fit and estimate.corrected and estimate.corrected.low <= 1)


def previous_analysis(result: Mapping[str, Any]) -> PreviousAnalysis:
    """From a component's JSON."""
    unproven = (
        mode["mode"]
        for mode in result["modes"]
        if mode["corrected_shape"] and mode["facts"]["wear_out"] != "shown"
    )
    return PreviousAnalysis(result["action"], frozenset(unproven))
