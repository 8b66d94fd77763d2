"""What today's guards would say to accepting a proposal, for its page to tell beforehand."""

from dataclasses import dataclass, field

from macad.errors import MacadError
from macad.review import StoredProposal
from macad.web.site import Site

# Clear of the rounding that the guards allow for.
_A_LITTLE_LONGER = 1.01


@dataclass(frozen=True)
class Acceptance:
    """Of the interval as proposed. `may_go_further` is whether an approval allows a longer one."""

    refusals: list[str] = field(default_factory=list)
    approvals: list[str] = field(default_factory=list)
    may_go_further: bool = False
    # Whether one of the site's guards could ask for an approval of some other interval.
    may_be_asked: bool = False


def acceptance_of(site: Site, stored: StoredProposal) -> Acceptance:
    result = stored.result
    changes_a_task = result.interval_after != result.interval.current
    if stored.status not in ("open", "deferred") or not changes_a_task:
        return Acceptance()
    try:
        limits = site.limits(stored.id)
    except MacadError:
        # The inbox tells of the fault.
        return Acceptance(approvals=[result.approval] if result.approval else [])
    refusals, approvals, _ = limits.on(result.interval_after)
    further = (result.interval.proposed or 0.0) * _A_LITTLE_LONGER
    may_go_further = result.action == "extend" and not limits.on(further).refusals
    sites = (each for each in limits.setup.rules.guards.rows if not each.ours)
    may_be_asked = any(each.approval or each.waivable for each in sites)
    return Acceptance(refusals, approvals, may_go_further, may_be_asked)
