"""The fleet at a glance, for the inbox and the list of components."""

import heapq
from typing import Any

from macad.common.results import Result
from macad.review import SiteState
from macad.risk.zones import Criterion
from macad.settings.web import WebSettings
from macad.web.filters import seconds_since
from macad.web.fleet.assumptions import Sway
from macad.web.fleet.briefs import Brief
from macad.web.fleet.risk_map import RiskMap, risk_map
from macad.web.site import Site

_MOST_UNCHANGED = 3


def is_stale(state: SiteState, web: WebSettings) -> bool:
    return not state.last_read or seconds_since(state.last_read) > web.stale_hours * 3600


def criterion_shown(site: Site, fleet: list[Brief], configuration: str | None) -> Criterion | None:
    """Unless one is chosen: that with the most components, then that with the worst risk."""
    wanted = configuration or site.setup().settings.configuration

    def claim(criterion: Criterion) -> tuple[bool, int, float, float]:
        risks = [each.risk_index for each in fleet if criterion.name in each.configurations]
        return criterion.name == wanted, len(risks), max(risks, default=0.0), -criterion.upper

    return max(site.criteria(), key=claim, default=None)


def fleet_map(site: Site, fleet: list[Brief], criterion: Criterion) -> RiskMap | None:
    def draw() -> RiskMap | None:
        points = [each.point for each in fleet if criterion.name in each.configurations]
        return risk_map([point for point in points if point], criterion)

    return site.drawings.get(("fleet", criterion), fleet, draw)


class Tally(Result):
    """`unchanged` are the riskiest of those with no change proposed, lest they be out of sight."""

    components: int
    unacceptable: int
    in_doubt: int
    broken: int
    unchanged: list[Brief]


def tally(site: Site, fleet: list[Brief]) -> Tally:
    def count() -> Tally:
        kept = (each for each in fleet if each.action and not each.changes)
        return Tally(
            components=len(fleet),
            unacceptable=sum(each.zone == "unacceptable" for each in fleet),
            in_doubt=sum(each.doubt.sway >= Sway.MEDIUM for each in fleet),
            broken=sum(bool(each.error) for each in fleet),
            unchanged=heapq.nlargest(_MOST_UNCHANGED, kept, key=lambda each: each.risk_index),
        )

    return site.drawings.get("tally", fleet, count)


def chosen_components(site: Site, assumed: str | None, filters: dict[str, Any]) -> list[Brief]:
    """`assumed` names an assumption that they must rest on, or is "any"."""
    chosen = site.fleet()
    if assumed:
        chosen = [each for each in chosen if each.assumed and assumed in ("any", *each.assumed)]
    if any(filters.values()):
        names = {row.component for row in site.review.components(**filters).items}
        chosen = [each for each in chosen if each.name in names]
    return chosen
