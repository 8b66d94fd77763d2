"""The result of analysing a history: every proposal, and what became of the rows."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from macad.case.setup import SiteSetup
from macad.common.results import Result
from macad.history.lives import DataReport, Lives
from macad.proposal.proposal import Proposal
from macad.proposal.result import ComponentResult, HazardFigures

if TYPE_CHECKING:
    from macad.risk.fault_trees.model import FaultTree


class CriterionResult(Result):
    upper: float
    lower: float
    years: float | None


class HazardEvent(Result):
    """A basic event that takes its figures from a component. `rate` is an hour."""

    component: str
    basis: str | None
    rate: float | None
    repair_hours: float | None


class HazardResult(HazardFigures):
    """`after` is with every proposal accepted."""

    events: dict[str, HazardEvent]


class WeighedHazard(NamedTuple):
    """`tree` has the figures of the intervals in force."""

    tree: "FaultTree"
    result: HazardResult


class Overview(Result):
    method: str
    configuration: str | None
    currency: str
    criteria: dict[str, CriterionResult]
    hazards: list[HazardResult]
    rule_version: str
    data: DataReport
    warnings: list[str]


class AnalysisResult(Overview):
    """What `macad analyse` gives. `components` are sorted worst risk first."""

    components: list[ComponentResult]


@dataclass(frozen=True)
class Analysis:
    """`proposals` are sorted worst risk first."""

    setup: SiteSetup
    lives: Lives
    proposals: list[Proposal]
    warnings: tuple[str, ...]
    hazards: tuple[WeighedHazard, ...] = ()

    def overview(self) -> Overview:
        settings = self.setup.settings
        return Overview(
            method=settings.method,
            configuration=settings.configuration,
            currency=settings.currency,
            criteria={
                each.name: CriterionResult(upper=each.upper, lower=each.lower, years=each.years)
                for each in self.setup.criteria
            },
            hazards=[each.result for each in self.hazards],
            rule_version=self.setup.rules.version,
            data=self.lives.data_report(),
            warnings=list(self.warnings),
        )

    def result(self) -> AnalysisResult:
        components = [each.result() for each in self.proposals]
        return AnalysisResult(components=components, **vars(self.overview()))
