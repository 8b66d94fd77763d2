"""Why a decision or an edit needs an approver. An empty list means that a planner may make it."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from macad.case.grid import SLACK
from macad.case.modes import DEFAULT_OPERATION, DEFAULT_SAFETY
from macad.case.setup import SiteSetup
from macad.settings.components import ComponentSettings
from macad.web.fields import FIELDS

Json = dict[str, Any]
# Each of these holds an interval down, and lets go as it rises; unstated, the first two hold none.
_LOOSER_WHEN_HIGHER = {"max_interval": math.inf, "maker_interval": math.inf, "min_interval": 0.0}
_ASSUMED_CLASS = {"safety": DEFAULT_SAFETY, "operation": DEFAULT_OPERATION}


def of_component(name: str, setup: SiteSetup, result: Json | None = None) -> list[str]:
    """By the settings now, and by those that `result` was made with: the stricter counts."""
    stated = setup.settings.of_component(name)
    indices = [
        setup.index_of("safety", each.safety, name)
        for each in (stated, *stated.modes.values())
        if each.safety is not None
    ]
    indices += [mode["significance"]["safety"] for mode in (result or {}).get("modes", ())]
    if max(indices, default=0.0) >= setup.settings.web.safety_critical:
        return [f"{name} is safety-critical."]
    return []


def of_decision(
    proposal: Json, decision: str, interval: float | None, setup: SiteSetup
) -> list[str]:
    """`proposal` is as stored, and `interval` the amended one, if any."""
    grounds = of_component(proposal["component"], setup, proposal["result"])
    current = proposal["current"]
    if decision == "accept":
        after = interval or proposal["proposed"] or current
        if _longer(None if proposal["action"] == "withdraw" and not interval else after, current):
            grounds.append("It extends the interval in force.")
    elif decision == "revert":
        if _longer(current, proposal["assigned"]):
            grounds.append("Reverting it makes the interval longer again.")
        elif {"on-condition", "modification"} & set(proposal["result"]["policy"]):
            grounds.append("Reverting it takes back a safeguard.")
    return grounds


def of_edit(
    name: str,
    changes: Mapping[str, Any],
    setup: SiteSetup,
    file: ComponentSettings,
    result: Callable[[], Json | None],
) -> list[str]:
    """`file` is what macad.toml says of the component, which holds again where a change is None.

    `result` fetches its latest analysis, which knows what stands in for a value never stated.
    """
    before = setup.settings.of_component(name)
    grounds = of_component(name, setup)
    for key, given in changes.items():
        old, new = getattr(before, key), getattr(file, key) if given is None else given
        if key in ("interval", "life") and old is None:
            weakens = new is not None and _weakens_unstated(key, new, result())
        else:
            weakens = _weakens(key, old, new, name, setup)
        if weakens:
            grounds.append(f"The change to “{FIELDS[key].label}” weakens a guard of {name}.")
    return grounds


def of_exclusion(name: str, record: Json, setup: SiteSetup, result: Json | None) -> list[str]:
    grounds = of_component(name, setup)
    if record["event"] in ("failure", "repair"):
        grounds.append("Leaving out a failure makes the part look better.")
    elif result is None or _assumes(result, "interval"):
        grounds.append("The interval in force is inferred from the records, and could grow.")
    return grounds


def _longer(after: float | None, before: float | None) -> bool:
    """None is no task at all, the longest interval of any."""
    return (after or math.inf) > (before or math.inf) * (1 + SLACK)


def _assumes(result: Json, key: str) -> bool:
    return any(note["name"] == key for note in result["assumed"])


def _weakens_unstated(key: str, new: float, result: Json | None) -> bool:
    """Against the value that the analysis took. Where that is not known, any value might."""
    if result is None:
        return True
    if key == "interval":
        return _longer(new, result["interval"]["current"])
    return not _assumes(result, "life") or _longer(result["limits"]["life"], new)


def _weakens(key: str, old: Any, new: Any, name: str, setup: SiteSetup) -> bool:
    if key in _LOOSER_WHEN_HIGHER:
        unstated = _LOOSER_WHEN_HIGHER[key]
        return bool((new or unstated) > (old or unstated))
    if key in ("hidden", "mandatory"):
        return bool(old and not new)
    if key in _ASSUMED_CLASS:
        old, new = (_ASSUMED_CLASS[key] if each is None else each for each in (old, new))
        return setup.index_of(key, new, name) < setup.index_of(key, old, name)
    if key == "interval":
        return _longer(new, old)
    # A shorter service life holds fewer failures, and so lowers the risk.
    return key == "life" and (new is None or new < old)
