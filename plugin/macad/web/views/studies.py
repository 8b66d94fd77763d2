"""Studies of the fleet and of a component, and the follow-up of applied changes."""

from collections.abc import Callable
from typing import Any

from flask import Blueprint, render_template
from markupsafe import Markup

from macad.errors import MacadError
from macad.review import Role
from macad.web.access import needs
from macad.web.explaining import studies
from macad.web.site import site
from macad.web.views.common import named_component, one_of, paged_list

routes = Blueprint("studies", __name__)
_SECONDS_TO_WAIT = 20


def _drawn(draw: Callable[[], Markup | None]) -> dict[str, Any]:
    try:
        return {"fragment": draw(), "fault": None}
    except MacadError as error:
        return {"fragment": None, "fault": str(error)}


@routes.get(f"/studies/<{one_of(studies.FLEET_STUDIES)}:kind>")
@needs(Role.VIEWER)
def of_fleet(kind: str) -> str:
    drawn = _drawn(lambda: studies.of_fleet(site(), kind))
    return render_template("pages/fleet_study.html", kind=kind, **drawn)


@routes.get(f"/component/<{one_of(studies.COMPONENT_STUDIES)}:kind>")
@needs(Role.VIEWER)
def of_component(kind: str) -> str:
    component = named_component()
    drawn = _drawn(lambda: studies.of_component(site(), kind, component.component))
    return render_template("pages/component_study.html", component=component, kind=kind, **drawn)


@routes.get("/follow-up")
@needs(Role.VIEWER)
def follow_up() -> str:
    page = paged_list(site().follow_up.verdicts(_SECONDS_TO_WAIT))
    done, fault = site().follow_up.errand.wait(0), site().follow_up.fault
    return render_template("pages/follow_up.html", page=page, fault=fault, done=done)
