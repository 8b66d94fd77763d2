"""Where the operating configuration changes a component's zone or the advice on it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from macad.case.case import Case
from macad.proposal.effects import greatest_risk, zones_by
from macad.proposal.proposal import Proposal
from macad.proposal.result import ByConfiguration, ConfigurationOutcome, Interval
from macad.risk.zones import Criterion
from macad.wording.figures import change_of_interval
from macad.wording.sentences import Wording
from macad_rules.engine.actions import Action

Proposals = Mapping[str, Proposal]


def judged_for(name: str, proposal: Proposal, propose: Callable[[Case], Proposal]) -> Proposal:
    """The proposal if this configuration were the chosen one."""
    case = proposal.case
    governing = tuple(each for each in case.criteria if each.name == name) or case.criteria
    return proposal if governing == case.governing else propose(replace(case, governing=governing))


def with_differences(key: str, proposal: Proposal, others: Mapping[str, Proposals]) -> Proposal:
    """`others` are every component's proposals, by the configuration that they were judged for."""
    if len(proposal.case.criteria) < 2:
        return proposal
    outcomes = {
        each.name: _outcome(each, others[each.name][key]) for each in proposal.case.criteria
    }
    unit, say = proposal.case.unit, proposal.say
    if len({_describe("", each, unit, say) for each in outcomes.values()}) == 1:
        return proposal
    text = " ".join(_describe(name, each, unit, say) for name, each in outcomes.items())
    return replace(proposal, by_configuration=ByConfiguration(outcomes=outcomes, text=text))


def _outcome(criterion: Criterion, proposal: Proposal) -> ConfigurationOutcome:
    elffs = [each.elff or 0.0 for each in proposal.appraisal.judged]
    return ConfigurationOutcome(
        action=proposal.advice.action,
        interval=Interval(current=proposal.case.current, proposed=proposal.advice.proposed),
        zones=zones_by(criterion, greatest_risk(proposal.appraisal.judged, elffs)),
    )


def _describe(name: str, outcome: ConfigurationOutcome, unit: str, say: Wording) -> str:
    interval, zones, withdrawn = outcome.interval, outcome.zones, outcome.action == Action.WITHDRAW
    change = change_of_interval(interval.current, interval.proposed, unit, withdrawn)
    return say(
        "hazards.configuration--with-zones" if zones.safety else "hazards.configuration",
        name=name,
        advice=f"{outcome.action} {change}",
        safety=zones.safety or "",
        operation=zones.operation or "",
    )
