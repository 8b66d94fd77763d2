"""A stored proposal's work orders. The crew must read the interval that was really assigned."""

from typing import Any

from macad.reports.work_orders import work_orders
from macad.web.explanation import Explanation
from macad.web.site import Site
from macad.wording.figures import span

Json = dict[str, Any]


def amended_to(stored: Json) -> float | None:
    """The planner's own interval, where it is not the advised one."""
    advised = None if stored["action"] == "withdraw" else stored["proposed"] or stored["current"]
    return stored["assigned"] if stored["assigned"] != advised else None


def as_decided(site: Site, stored: Json) -> Json:
    """`orders`, the `result` that they state, and whether its effects are `figured` for it."""
    result, figured = stored["result"], True
    if assigned := amended_to(stored):
        current, replayed = stored["current"], Explanation.of_proposal(site, stored).proposal
        action = "introduce" if not current else "extend" if assigned > current else "shorten"
        others = [each for each in result["policy"] if each not in ("periodic", "corrective")]
        figured = replayed is not None
        result = {
            **result,
            "action": action,
            "interval": {"current": current, "proposed": assigned},
            "policy": ["periodic", *others],
            "effects": {**result["effects"], "after": replayed and replayed.effect_at(assigned)},
            "summary": (
                f"Renew {stored['component']} every {span(assigned, stored['unit'])}, as assigned "
                f"on review. The advice was: {result['summary']}"
            ),
        }
    return {"orders": work_orders(result, site.templates), "result": result, "figured": figured}
