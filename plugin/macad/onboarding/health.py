"""`macad check`: what the source holds, and whether it is enough. Changes nothing anywhere."""

from collections import defaultdict
from typing import Any

from macad.errors import InputError
from macad.history.events import SetAside
from macad.hosts import Adapter, Writer, adapter_name, open_adapter, source_of
from macad.io.databases import database_url, describe
from macad.pipeline.analysing import analyse_records
from macad.pipeline.setup_loading import load_setup
from macad.proposal.proposal import Proposal
from macad.settings.model import Settings

Json = dict[str, Any]
ROWS_SHOWN = 10
# From here on a proposal can have more than low confidence.
ENOUGH_FAILURES = 8


def check_source(settings: Settings, all_rows: bool = False) -> Json:
    if (source := source_of(settings)) is None:
        raise InputError(
            "There is nothing to check. Name a file or a database URL, as in `macad check "
            "history.csv`, or draft the settings with `macad init`."
        )
    setup = load_setup(settings)
    name = adapter_name(source)
    adapter = open_adapter(source)
    records = adapter.read()
    analysis = analyse_records(records, setup)
    history, most = analysis.lives.history, None if all_rows else ROWS_SHOWN
    place = describe(database_url(source.url, source.folder)) if source.is_database else source.url
    lost = _with_failures_set_aside(history.set_aside)
    components = sorted(
        (_component(each, each.case.component in lost) for each in analysis.proposals),
        key=lambda each: (-each["failures"], each["component"]),
    )
    return {
        "source": {"place": place, "adapter": name, "is_database": source.is_database},
        "data": analysis.lives.data_report(),
        "rows": {
            "set_aside": _rows(history.set_aside, most),
            "corrected": _rows(history.corrected, most),
        },
        "components": components,
        "tasks": len(records.tasks),
        "write_back": _write_back(adapter, bool(records.tasks)),
        "warnings": list(analysis.warnings),
    }


def _rows(notes: tuple[SetAside, ...], most: int | None) -> dict[str, list[Json]]:
    """By reason. A database's rows have no lasting numbers, so each comes with its id."""
    listed: dict[str, list[Json]] = defaultdict(list)
    for note in notes:
        listed[note.reason] += [
            {
                "row": int(note.row[index]),
                "id": note.id.at(index) or None,
                "component": note.component.at(index) or None,
            }
            for index in note.row.argsort()[:most].tolist()
        ]
    return {
        reason: sorted(rows, key=lambda each: each["row"])[:most]
        for reason, rows in sorted(listed.items())
    }


def _with_failures_set_aside(notes: tuple[SetAside, ...]) -> set[str]:
    return {
        note.component.names[code]
        for note in notes
        for code in set(note.component.codes[note.failure].tolist())
    }


def _component(proposal: Proposal, failures_set_aside: bool) -> Json:
    result = proposal.result().to_dict()
    whole, case = result["modes"][0], proposal.case
    if any(mode.stated and mode.stated.scale for mode in case.modes):
        enough, verdict = True, "life is stated"
    elif not whole["failures"]:
        enough, verdict = (
            False,
            "no usable failure yet" if failures_set_aside else "no failures yet",
        )
    elif whole["shape"] is None or result["action"] == "collect":
        enough, verdict = False, "not enough yet"
    elif whole["failures"] < ENOUGH_FAILURES:
        enough, verdict = False, "few failures: a rough estimate"
    else:
        enough, verdict = True, "enough, but see the warnings" if result["flags"] else "enough"
    return {
        "component": case.component,
        "unit": case.unit,
        "failures": whole["failures"],
        "suspensions": whole["suspensions"],
        "interval": case.current,
        "tasks": len(case.tasks),
        "interval_from": _origin(proposal),
        "enough": enough,
        "verdict": verdict,
        "flags": result["flags"],
        "assumed": [note.name for note in case.assumed],
    }


def _origin(proposal: Proposal) -> str | None:
    if proposal.case.current is None:
        return None
    if proposal.case.tasks:
        return "host"
    return "settings" if proposal.case.stated.interval else "records"


def _write_back(adapter: Adapter, has_tasks: bool) -> Json:
    sheet = "An accepted change is exported as a change sheet."
    if not isinstance(adapter, Writer):
        return {"set_up": False, "text": f"This source is only read. {sheet}"}
    if not adapter.can_write:
        return {"set_up": False, "text": f"Not set up. {sheet}"}
    if not has_tasks:
        return {"set_up": False, "text": f"Set up, but no task was found to change. {sheet}"}
    return {"set_up": True, "text": "Set up. It was not tried: a check writes nothing."}
