"""The JSON API, for the host. Every call carries a token."""

from typing import Any

from flask import Blueprint, request

from macad.common.results import plain
from macad.errors import InputError, suggest
from macad.review import Page, Role, checked_name
from macad.web.access import API_PREFIX, caller, needs
from macad.web.deciding import actions
from macad.web.explaining.explanation import Explanation
from macad.web.fleet.overview import is_stale
from macad.web.site import site
from macad.web.views.common import one_of

routes = Blueprint("api", __name__, url_prefix=f"{API_PREFIX}v1")
DEFAULT_LIMIT, MOST_ITEMS = 100, 1000
_FILTERS = ("search", "asset", "zone", "action")
_BODY_KEYS = {"accept": ("interval", "approval"), "defer": ("until",)}


def _takes(*known: str) -> None:
    """A misspelt parameter is refused, since ignoring it would answer another question."""
    for name in request.args.keys() - set(known):
        cure = suggest(name, known) if known else "This call takes none in its address."
        raise InputError(f"No parameter is named {name!r}. {cure}")


def _query(*names: str) -> dict[str, Any]:
    _takes(*names, "limit", "offset")
    query: dict[str, Any] = {name: request.args.get(name) or None for name in names}
    for name, default, most in (("limit", DEFAULT_LIMIT, MOST_ITEMS), ("offset", 0, 10**9)):
        query[name] = request.args.get(name, type=int) if name in request.args else default
        if query[name] is None or not 0 <= query[name] <= most:
            raise InputError(f"{name}: give a whole number from 0 to {most}.")
    return query


def _body(*names: str) -> dict[str, Any]:
    try:
        body = request.get_json(force=True, silent=True)
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        raise InputError('Send a JSON object, as in {"by": "chief-engineer"}.')
    for name, value in body.items():
        if name not in names:
            raise InputError(f"No key is named {name!r} here. {suggest(name, names)}")
        if name != "interval" and not isinstance(value, str | None):
            raise InputError(f"{name}: give text.")
    if not (body.get("by") or "").strip():
        raise InputError('"by" is needed. Name the person who decides.')
    return body


def _listed(name: str, page: Page[Any]) -> dict[str, object]:
    return {name: plain(page.items), "total": page.total}


@routes.get("/status")
@needs(Role.VIEWER)
def status() -> dict[str, object]:
    _takes()
    state = site().review.state()
    return {
        "last_read": state.last_read,
        "last_error": state.last_error,
        "counts": state.counts,
        "failed_writes": state.failed_writes,
        "conflicts": state.conflicts,
        "stale": is_stale(state, site().setup().settings.web),
    }


@routes.get("/proposals")
@needs(Role.VIEWER)
def proposals() -> dict[str, object]:
    query = _query(*_FILTERS, "status", "component")
    return _listed("proposals", site().review.proposals(**query))


@routes.get("/proposals/<int:id>")
@needs(Role.VIEWER)
def proposal(id: int) -> dict[str, object]:
    _takes()
    return site().review.proposal(id).to_dict()


@routes.get("/proposals/<int:id>/what-if")
@needs(Role.VIEWER)
def what_if(id: int) -> dict[str, object]:
    _takes("interval")
    explanation = Explanation.of_proposal(site(), site().review.proposal(id))
    return explanation.trial(request.args.get("interval")).to_dict()


@routes.post(f"/proposals/<int:id>/<{one_of(actions.DECISIONS)}:decision>")
@needs(Role.PLANNER)
def decide(id: int, decision: str) -> dict[str, object]:
    _takes()
    body = _body("by", "reason", *_BODY_KEYS.get(decision, ()))
    by = f"{checked_name(body['by'])} (token {caller().name})"
    return actions.decide(site(), caller(), by, id, decision, body).to_dict()


@routes.get("/log")
@needs(Role.VIEWER)
def log() -> dict[str, object]:
    return _listed("log", site().review.log(**_query("search", "component")))


@routes.post("/failures")
@needs(Role.VIEWER)
def failure_entered() -> tuple[dict[str, object], int]:
    """The host stays the only source of records, so the body is not read."""
    site().reading.start()
    return {"reading": True}, 202
