"""Where the operating configuration changes a component's zone or the advice on it."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from macad.case.case import Case
from macad.proposal.proposal import Json, Proposal
from macad.wording.figures import interval_change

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
        each.name: _outcome(each.name, others[each.name][key]) for each in proposal.case.criteria
    }
    texts = {name: _describe(each, proposal.case.unit) for name, each in outcomes.items()}
    if len(set(texts.values())) == 1:
        return proposal
    text = " ".join(f"For {n} alone: {t}." for n, t in texts.items())
    found = {"outcomes": outcomes, "text": text}
    return replace(proposal, extras={**proposal.extras, "by_configuration": found})


def _outcome(name: str, proposal: Proposal) -> Json:
    criterion = next(each for each in proposal.case.criteria if each.name == name)
    zones = {
        kind: max(
            (
                criterion.zone(getattr(each.mode.significance, kind) * (each.elff or 0.0))
                for each in proposal.judged
            ),
            default=None,
        )
        for kind in ("safety", "operation")
    }
    return {
        "action": str(proposal.advice.action),
        "interval": {"current": proposal.case.current, "proposed": proposal.advice.proposed},
        "zones": {kind: None if zone is None else str(zone) for kind, zone in zones.items()},
    }


def _describe(outcome: Json, unit: str) -> str:
    zones = ", ".join(f"{kind} {zone}" for kind, zone in outcome["zones"].items() if zone)
    advice = f"{outcome['action']} {interval_change({**outcome, 'unit': unit})}"
    return f"{advice} ({zones})" if zones else advice
