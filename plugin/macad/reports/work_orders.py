"""A proposal as work orders: one for each policy that it puts in force."""

import json
from dataclasses import dataclass
from typing import Any

from macad.proposal.result import ComponentResult
from macad.reports.templates import Templates
from macad_rules.engine.actions import Action


@dataclass(frozen=True)
class WorkOrder:
    """`proposal` is as in the JSON, since templates read it."""

    kind: str
    title: str
    steps: list[str]
    proposal: dict[str, Any]

    def render(self, form: str, templates: Templates) -> str:
        """`form` is html, txt or json."""
        if form == "json":
            order = {"kind": self.kind, "title": self.title, "steps": self.steps, **self.proposal}
            return json.dumps(order, allow_nan=False, indent=2, ensure_ascii=False) + "\n"
        return templates.render(f"work_orders/order.{form}", order=self, proposal=self.proposal)


def work_orders(proposal: ComponentResult, templates: Templates) -> list[WorkOrder]:
    """Too little data orders no work."""
    if proposal.action == Action.COLLECT:
        return []
    orders, document = [], proposal.to_dict()
    for kind in proposal.policy:
        text = templates.render(f"work_orders/{kind}.txt", proposal=document)
        title, *steps = [line.strip() for line in text.splitlines() if line.strip()] or [kind]
        orders.append(WorkOrder(kind, title, steps, document))
    return orders
